//! The search for models. Once all factors of a product but one have few values, cases make it linear.

use super::point::{Fact, Point};
use crate::base::{Map, Set};
use crate::lemma::products::{Monomial, Polynomial, ProductRule, Sign, divided};
use crate::number::{Int, Rational};
use crate::term::{TermId, TermStore};
use crate::tuning::{LARGE_PARTIAL_QUOTIENT, NARROW_FACTOR, PINNED_BITS};

/// The least and greatest whole value of each factor that the settled facts bound.
#[derive(Default)]
pub struct Ranges(Map<TermId, [Option<Int>; 2]>);

impl Ranges {
    pub fn note(&mut self, (polynomial, sign): &Fact) {
        let mut parts = polynomial.iter().peekable();
        let constant =
            parts.next_if(|(monomial, _)| monomial.is_empty()).map_or(Rational::ZERO, |it| it.1.clone());
        let (Some((monomial, weight)), None) = (parts.next(), parts.next()) else { return };
        let &[factor] = &monomial[..] else { return };
        let (edge, [lower, upper]) = (&-&constant / weight, self.0.entry(factor).or_default());
        if weight.is_positive() || *sign == Sign::Zero {
            *lower = lower.take().max(Some(if *sign == Sign::Positive {
                edge.floor() + Int::ONE
            } else {
                edge.ceil()
            }));
        }
        if weight.is_negative() || *sign == Sign::Zero {
            *upper = upper.take().into_iter().chain([edge.floor()]).min();
        }
    }

    fn narrow_width(&self, factor: TermId) -> Option<i64> {
        let [Some(lower), Some(upper)] = self.0.get(&factor)? else { return None };
        (upper - lower).to_i64().filter(|width| (0..=NARROW_FACTOR).contains(width))
    }

    /// All the factor's values if they are few, else `width + 1` of them as near to zero as its bounds allow.
    pub fn window(&self, factor: TermId, width: i64) -> Vec<Rational> {
        let width = self.narrow_width(factor).unwrap_or(width);
        let [lower, upper] = self.0.get(&factor).cloned().unwrap_or_default();
        let start =
            upper.map(|upper| upper - Int::from(width)).into_iter().chain([Int::from(-width / 2)]).min();
        let start = start.max(lower).unwrap_or_default();
        (0..=width).map(|offset| (&start + Int::from(offset)).into()).collect()
    }
}

/// The continued fraction up to its first large term. Tangents approach a rational root but never reach it.
fn simplified(value: Rational) -> Rational {
    let (mut previous, mut present) = ((Int::ONE, Int::ZERO), (value.floor(), Int::ONE));
    let mut rest = &value - Rational::from(value.floor());
    while !rest.is_zero()
        && present.1.bits() < PINNED_BITS
        && (Rational::ONE / &rest).floor() < LARGE_PARTIAL_QUOTIENT.into()
    {
        let inverse = Rational::ONE / rest;
        let whole = inverse.floor();
        let next = (&whole * &present.0 + &previous.0, &whole * &present.1 + &previous.1);
        (previous, present, rest) = (present, next, inverse - Rational::from(whole));
    }
    Rational::new(present.0, present.1)
}

/// Factors whose values make every monomial linear, and the order in which to take them off.
pub struct Cover {
    pub factors: Vec<TermId>,
    /// A chosen factor, and what it multiplies.
    steps: Vec<(TermId, Monomial)>,
}

impl Cover {
    /// Greedy. It prefers factors with few values, then constants, since other terms grow with what is in them.
    pub fn new(terms: &TermStore, monomials: &[&Monomial], ranges: &Ranges) -> Cover {
        let mut uses: Map<TermId, usize> = Map::default();
        monomials.iter().copied().flatten().for_each(|&factor| *uses.entry(factor).or_default() += 1);
        let (mut cover, mut chosen) = (Cover { factors: Vec::new(), steps: Vec::new() }, Set::default());
        let mut seen = Set::default();
        for &monomial in monomials {
            let mut rest = monomial.clone();
            while rest.len() > 1 && seen.insert(rest.clone()) {
                let merit = |&&factor: &&TermId| {
                    let is_narrow = ranges.narrow_width(factor).is_some();
                    (
                        is_narrow,
                        chosen.contains(&factor),
                        terms.args(factor).is_empty(),
                        uses[&factor],
                        factor,
                    )
                };
                let factor = rest.iter().max_by_key(merit).copied().unwrap_or(rest[0]);
                cover.factors.extend(chosen.insert(factor).then_some(factor));
                rest = divided(&rest, &[factor]).unwrap_or_default();
                cover.steps.push((factor, rest.clone()));
            }
        }
        cover
    }

    /// The values that the factors have in the candidate, or short fractions very near to them.
    pub fn present(&self, point: &mut Point) -> Map<TermId, Vec<Rational>> {
        self.factors.iter().map(|&factor| (factor, vec![simplified(point.number(factor))])).collect()
    }

    pub fn case_count(&self, values: &Map<TermId, Vec<Rational>>) -> usize {
        self.steps.iter().map(|(factor, _)| values[factor].len()).sum()
    }

    pub fn cases(&self, values: &Map<TermId, Vec<Rational>>) -> impl Iterator<Item = ProductRule> {
        self.steps.iter().flat_map(|(factor, rest)| {
            let case = |value| {
                ProductRule::annulment(
                    Polynomial::monomial(&[*factor]).less(value),
                    Polynomial::monomial(rest),
                )
            };
            values[factor].iter().map(case)
        })
    }

    /// The formula by which each factor has one of its `values`, which ascend by 1.
    pub fn demand(&self, terms: &mut TermStore, values: &Map<TermId, Vec<Rational>>) -> TermId {
        let mut parts = Vec::new();
        for &factor in &self.factors {
            let sort = terms.sort_of(factor);
            let numbers: Vec<TermId> =
                values[&factor].iter().map(|value| terms.number(value.clone(), sort)).collect();
            parts.extend([terms.le(numbers[0], factor), terms.le(factor, numbers[numbers.len() - 1])]);
            for pair in numbers.windows(2) {
                let sides = [terms.le(factor, pair[0]), terms.le(pair[1], factor)];
                parts.extend(terms.is_real(factor).then(|| terms.or(&sides)));
            }
        }
        terms.and(&parts)
    }
}
