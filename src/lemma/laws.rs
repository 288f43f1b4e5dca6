//! The laws that relate sums whose cells do not line up.
//!
//! A lemma may name an unbounded sum that is not finite. It then stands for the sum over one large window, which
//! holds every finite support and every named index. A law that is false for such a sum says what must be finite.

use super::statement::Statement;
use super::summation::{Summation, replace};
use crate::number::Int;
use crate::term::{Op, TermId, TermStore};

/// A sum whose indices are sorted by the value of `key`, a term over its variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grouping {
    pub sum: Summation,
    pub key: TermId,
}

/// Every `witness` is a new constant.
#[derive(Clone, Debug)]
pub enum Law {
    /// The body is identically `Σ factor · part`, with closed factors, so the sum is too.
    Factor { sum: Summation, parts: Vec<(TermId, TermId)> },
    /// The body is identically this other one, unless a closed condition holds.
    Rewrite { sum: Summation, body: TermId, unless: TermId },
    /// For a body `f div d` with a closed `d` other than 0: `Σ f = d · Σ (f div d) + Σ (f mod d)`.
    Divide { sum: Summation },
    /// A bounded sum taken over `offset + i`, or over `offset - i`.
    Shift { sum: Summation, offset: TermId, is_reversed: bool },
    /// A bounded sum split at `cut`, below which alone `atom` has the value `below`.
    Split { sum: Summation, atom: TermId, cut: TermId, below: bool },
    /// A bounded sum split by the remainder of its index.
    Stride { sum: Summation, modulus: u32 },
    /// The closed form of a bounded sum whose body is this power of the index, at most the third.
    Power { sum: Summation, exponent: usize },
    /// The body of `outer` is `inner`, whose range is closed. One of them is bounded; or else `outer` is finite,
    /// and they can be swapped unless the inner body is negative at the two `witnesses`.
    Swap { outer: Summation, inner: Summation, witnesses: Option<[TermId; 2]> },
    /// Two sums differ by their shares at all `witnesses` but the last, unless they also differ at the last.
    Frame { sums: [Summation; 2], witnesses: Vec<TermId> },
    /// If the first sum exceeds the second, it does so in some group. A sum that is not keyed by its index is finite.
    Regroup { groupings: [Grouping; 2], witness: TermId },
    /// A count of at least one or two has that many different indices.
    Members { count: Summation, witnesses: [TermId; 2] },
    /// `value(hi) - value(lo)` is the bounded sum of the steps, unless one of the steps is another.
    Telescope { steps: Summation, value: TermId, witness: TermId },
}

/// `denominator · Σ_{i < x} i^k`, as the coefficients of `x`, `x²`, ...
pub const POWER_SUMS: [(i64, &[i64]); 4] = [(1, &[1]), (2, &[-1, 1]), (6, &[1, -3, 2]), (4, &[0, 1, -2, 1])];

impl Grouping {
    /// What the indices with this key add up to.
    pub fn group(&self, terms: &mut TermStore, key: TermId) -> TermId {
        match self.factored(terms, key) {
            None => self.sum.share(terms, key),
            Some((factor, members)) => terms.mul(&[factor, members.term]),
        }
    }

    /// A group as a closed factor times a sum, unless each index is its own key.
    pub fn factored(&self, terms: &mut TermStore, key: TermId) -> Option<(TermId, Summation)> {
        let Grouping { sum, key: own } = *self;
        if own == sum.variable {
            return None;
        }
        let (belongs, element) = (terms.equal(own, key), replace(terms, sum.body, own, key));
        let (factor, weight) = if terms.subterms(&[element]).contains(&sum.variable) {
            (TermId::ONE, sum.body)
        } else {
            (element, TermId::ONE)
        };
        let body = terms.ite(belongs, weight, TermId::ZERO);
        Some((factor, sum.with_body(terms, body)))
    }
}

fn plus(terms: &mut TermStore, term: TermId, amount: i64) -> TermId {
    terms.weighted_sum(&[Int::ONE, amount.into()], &[term, TermId::ONE])
}

fn bounds(sum: &Summation) -> [TermId; 2] {
    sum.range.expect("the law is applied to bounded sums only")
}

/// That `sum` equals `value` if its range is not reversed.
fn when_ordered(terms: &mut TermStore, sum: &Summation, equation: TermId) -> TermId {
    let [lo, hi] = bounds(sum);
    let is_ordered = terms.le(lo, hi);
    terms.implies(is_ordered, equation)
}

impl Law {
    pub(super) fn statement(&self, terms: &mut TermStore) -> Statement {
        Statement::fact(self.formula(terms))
    }

    /// Whether it rests on an assertion's claim that a sum is finite.
    pub fn needs_finiteness(&self) -> bool {
        match self {
            Law::Swap { witnesses, .. } => witnesses.is_some(),
            Law::Regroup { groupings, .. } => {
                groupings.iter().any(|it| it.key != it.sum.variable && it.sum.range.is_none())
            }
            _ => false,
        }
    }

    pub fn witnesses(&self) -> &[TermId] {
        match self {
            Law::Frame { witnesses, .. } => witnesses,
            Law::Members { witnesses, .. } | Law::Swap { witnesses: Some(witnesses), .. } => witnesses,
            Law::Regroup { witness, .. } | Law::Telescope { witness, .. } => std::slice::from_ref(witness),
            Law::Factor { .. }
            | Law::Rewrite { .. }
            | Law::Divide { .. }
            | Law::Shift { .. }
            | Law::Split { .. } => &[],
            Law::Stride { .. } | Law::Power { .. } | Law::Swap { witnesses: None, .. } => &[],
        }
    }

    pub fn formula(&self, terms: &mut TermStore) -> TermId {
        match self {
            &Law::Rewrite { sum, body, unless } => {
                let other = sum.with_body(terms, body).term;
                let cases = [unless, terms.equal(sum.term, other)];
                terms.or(&cases)
            }
            Law::Factor { sum, parts } => {
                let scaled = |&(factor, part): &(TermId, TermId)| {
                    let total = sum.with_body(terms, part).term;
                    terms.mul(&[factor, total])
                };
                let totals: Vec<TermId> = parts.iter().map(scaled).collect();
                let total = terms.add(&totals);
                terms.equal(sum.term, total)
            }
            Law::Divide { sum } => {
                let operands = terms.copy_args(sum.body);
                let remainder = terms.node(Op::Mod, &operands);
                let [whole, rest] = [operands[0], remainder].map(|body| sum.with_body(terms, body).term);
                let parts = [terms.mul(&[operands[1], sum.term]), rest];
                let total = terms.add(&parts);
                let cases = [terms.equal(operands[1], TermId::ZERO), terms.equal(whole, total)];
                terms.or(&cases)
            }
            &Law::Shift { sum, offset, is_reversed } => {
                let ([lo, hi], after) = (bounds(&sum), plus(terms, offset, 1));
                let (index, range) = match is_reversed {
                    true => (terms.sub(offset, sum.variable), [hi, lo].map(|bound| terms.sub(after, bound))),
                    false => {
                        (terms.sub(sum.variable, offset), [lo, hi].map(|bound| terms.add(&[bound, offset])))
                    }
                };
                let body = sum.put(terms, sum.body, index);
                let moved = Summation::new(terms, sum.variable, body, Some(range));
                terms.equal(sum.term, moved.term)
            }
            &Law::Split { sum, atom, cut, below } => {
                let [lo, hi] = bounds(&sum);
                let (is_early, is_late) = (terms.le(cut, lo), terms.le(hi, cut));
                let capped = terms.ite(is_late, hi, cut);
                let middle = terms.ite(is_early, lo, capped);
                let halves = [(below, [lo, middle]), (!below, [middle, hi])].map(|(value, range)| {
                    let body = replace(terms, sum.body, atom, terms.boolean(value));
                    Summation::new(terms, sum.variable, body, Some(range)).term
                });
                let total = terms.add(&halves);
                let equation = terms.equal(sum.term, total);
                when_ordered(terms, &sum, equation)
            }
            &Law::Stride { sum, modulus } => stride(terms, sum, modulus.into()),
            &Law::Power { sum, exponent } => {
                let (denominator, coefficients) = POWER_SUMS[exponent];
                let [before, through] = bounds(&sum).map(|bound| {
                    let powers: Vec<TermId> =
                        (1..=coefficients.len()).map(|power| terms.mul(&vec![bound; power])).collect();
                    terms.weighted_sum(&coefficients.iter().map(|&it| it.into()).collect::<Vec<_>>(), &powers)
                });
                let sides = [terms.scale(&denominator.into(), sum.term), terms.sub(through, before)];
                let equation = terms.equal(sides[0], sides[1]);
                when_ordered(terms, &sum, equation)
            }
            &Law::Swap { outer, inner, witnesses } => {
                let column = outer.with_body(terms, inner.body).term;
                let swapped = inner.with_body(terms, column).term;
                let mut cases = vec![terms.equal(outer.term, swapped)];
                if let Some([row, column]) = witnesses {
                    let body = outer.put(terms, inner.body, row);
                    let element = inner.put(terms, body, column);
                    cases.push(terms.lt(element, TermId::ZERO));
                }
                terms.or(&cases)
            }
            Law::Frame { sums, witnesses } => frame(terms, sums, witnesses),
            &Law::Regroup { groupings, witness } => regroup(terms, groupings, witness),
            &Law::Members { count, witnesses } => {
                let apart = terms.differ(witnesses[0], witnesses[1]);
                let claims = [(0, TermId::TRUE), (1, apart)].map(|(place, is_new)| {
                    let (share, known) = (count.share(terms, witnesses[place]), terms.numeral(place));
                    let found = [terms.equal(share, TermId::ONE), is_new];
                    let cases = [terms.le(count.term, known), terms.and(&found)];
                    terms.or(&cases)
                });
                terms.and(&claims)
            }
            &Law::Telescope { steps, value, witness } => {
                let ([lo, hi], next) = (bounds(&steps), plus(terms, witness, 1));
                let [whole, single] = [[lo, hi], [witness, next]].map(|ends| {
                    let [from, to] = ends.map(|end| steps.put(terms, value, end));
                    terms.sub(to, from)
                });
                let step = steps.put(terms, steps.body, witness);
                let strays = [steps.contains(terms, witness), terms.differ(single, step)];
                let cases = [terms.equal(whole, steps.term), terms.and(&strays)];
                let either = terms.or(&cases);
                when_ordered(terms, &steps, either)
            }
        }
    }
}

fn regroup(terms: &mut TermStore, groupings: [Grouping; 2], witness: TermId) -> TermId {
    let groups = groupings.map(|grouping| grouping.group(terms, witness));
    let cases = [terms.le(groupings[0].sum.term, groupings[1].sum.term), terms.lt(groups[1], groups[0])];
    let mut claims = vec![terms.or(&cases)];
    // The linear facts about the products that a proof will need: a group of none, of one, and groups alike.
    let factored = groupings.map(|grouping| grouping.factored(terms, witness));
    let mut links: Vec<[TermId; 4]> = Vec::new();
    for (group, (factor, members)) in
        groups.into_iter().zip(factored).filter_map(|(group, it)| Some((group, it?)))
    {
        links.extend([
            [members.term, TermId::ZERO, group, TermId::ZERO],
            [members.term, TermId::ONE, group, factor],
        ]);
    }
    if let [Some((a, left)), Some((b, right))] = factored
        && a == b
    {
        links.push([left.term, right.term, groups[0], groups[1]]);
    }
    for [size, value, group, total] in links {
        let (premise, conclusion) = (terms.equal(size, value), terms.equal(group, total));
        claims.push(terms.implies(premise, conclusion));
    }
    terms.and(&claims)
}

fn stride(terms: &mut TermStore, sum: Summation, modulus: i64) -> TermId {
    let class = |remainder: i64| {
        let index = terms.weighted_sum(&[modulus.into(), remainder.into()], &[sum.variable, TermId::ONE]);
        let range = bounds(&sum).map(|bound| {
            let operands = [plus(terms, bound, modulus - 1 - remainder), terms.numeral(modulus)];
            terms.build(Op::Div, &operands)
        });
        let body = sum.put(terms, sum.body, index);
        Summation::new(terms, sum.variable, body, Some(range)).term
    };
    let classes: Vec<TermId> = (0..modulus).map(class).collect();
    let total = terms.add(&classes);
    terms.equal(sum.term, total)
}

/// The claim for each length of the list: a witness is new and a place of difference, or the ones before explain all.
fn frame(terms: &mut TermStore, sums: &[Summation; 2], witnesses: &[TermId]) -> TermId {
    let (mut gap, mut cases) = (terms.sub(sums[0].term, sums[1].term), Vec::new());
    let mut found = TermId::TRUE;
    for (place, &witness) in witnesses.iter().enumerate() {
        let is_explained = terms.equal(gap, TermId::ZERO);
        cases.push(terms.and(&[found, is_explained]));
        let [left, right] = sums.map(|sum| sum.share(terms, witness));
        let mut claims: Vec<TermId> =
            witnesses[..place].iter().map(|&earlier| terms.differ(earlier, witness)).collect();
        claims.extend([found, terms.differ(left, right)]);
        let change = terms.sub(left, right);
        (found, gap) = (terms.and(&claims), terms.sub(gap, change));
    }
    cases.push(found);
    terms.or(&cases)
}
