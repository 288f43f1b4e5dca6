//! Lemmas about one wrong monomial, or about two that are related.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use super::point::Point;
use crate::base::Map;
use crate::engine::View;
use crate::lemma::products::{Monomial, Polynomial, ProductRule, Sign, divided};
use crate::number::{Int, Rational};
use crate::term::{Op, TermId};
use crate::theory::euf::Label;
use crate::tuning::{ORDER_PARTNERS, TANGENT_BITS};

/// The ways to take one factor off.
pub fn splits(monomial: &[TermId]) -> impl Iterator<Item = (TermId, Monomial)> {
    let factors = monomial.chunk_by(|a, b| a == b).map(|run| run[0]);
    factors.filter_map(|factor| Some((factor, divided(monomial, &[factor])?)))
}

/// The product at the value of a factor that is known to equal a numeral, as a verifier's boxed literal is.
pub fn literal_factor(point: &mut Point, view: &View, monomial: &[TermId]) -> Option<ProductRule> {
    let graph = view.graph();
    let is_literal =
        |factor| view.node(factor).is_some_and(|node| graph.label(graph.root(node)) == Label::Value);
    splits(monomial).filter(|split| is_literal(split.0)).find_map(|(factor, rest)| {
        let excess = Polynomial::monomial(&[factor]).less(&point.number(factor));
        point.broken_signs(excess, Polynomial::monomial(&rest), usize::MAX)
    })
}

/// Signs, zeros, and for integers that a product is at least as large as its factors.
pub fn signs(point: &mut Point, monomial: &[TermId]) -> Option<ProductRule> {
    splits(monomial).find_map(|(factor, rest)| {
        let [factor, rest] = [&[factor][..], &rest].map(Polynomial::monomial);
        let units = [Rational::ONE, -&Rational::ONE].map(|unit| factor.clone().less(&unit));
        let unit = units.into_iter().find(|excess| point.value(excess).is_zero());
        let by_sign = point.broken_signs(factor, rest.clone(), usize::MAX);
        by_sign.or_else(|| point.broken_signs(unit?, rest, usize::MAX))
    })
}

/// Terms of one operator whose arguments have equal values, and which differ.
pub fn congruences(point: &mut Point, monomials: &[Monomial], divisions: &[TermId]) -> Vec<ProductRule> {
    let mut applications: Vec<(TermId, Vec<(Rational, TermId)>)> = Vec::new();
    for monomial in monomials {
        let mut args: Vec<_> = monomial.iter().map(|&factor| (point.number(factor), factor)).collect();
        args.sort();
        applications.push((point.known[monomial], args));
    }
    for &term in divisions {
        applications
            .push((term, point.terms.args(term).iter().map(|&arg| (point.number(arg), arg)).collect()));
    }
    let mut seen: Map<(Op, Vec<&Rational>), usize> = Map::default();
    let mut rules = Vec::new();
    for (position, (term, args)) in applications.iter().enumerate() {
        match seen.entry((point.terms.op(*term), args.iter().map(|(value, _)| value).collect())) {
            Entry::Vacant(entry) => _ = entry.insert(position),
            Entry::Occupied(entry) => {
                let (twin, others) = &applications[*entry.get()];
                if point.number(*term) != point.number(*twin) {
                    let pairs = std::iter::zip(args, others).map(|(own, other)| [own.1, other.1]);
                    rules.push(ProductRule::Congruence([*term, *twin], pairs.collect()));
                }
            }
        }
    }
    rules
}

/// Monotonicity between monomials that differ in one factor, and between squares.
pub fn orders(point: &mut Point, monomials: &[Monomial], wrong: &[&Monomial]) -> Vec<ProductRule> {
    let mut partners: Map<Monomial, Vec<TermId>> = Map::default();
    for (factor, rest) in monomials.iter().flat_map(|monomial| splits(monomial)) {
        partners.entry(rest).or_default().push(factor);
    }
    let roots: Vec<TermId> =
        monomials.iter().filter(|it| it.len() == 2 && it[0] == it[1]).map(|it| it[0]).collect();
    let single = |factor: TermId| Polynomial::monomial(&[factor]);
    let mut rules = Vec::new();
    for monomial in wrong {
        for (x, rest) in splits(monomial) {
            let mut others = partners[&rest].iter().filter(|&&y| y != x).take(ORDER_PARTNERS);
            rules.extend(others.find_map(|&y| {
                point.broken_signs(single(x).minus(&single(y)), Polynomial::monomial(&rest), 1)
            }));
        }
        let &[x, y] = &monomial[..] else { continue };
        let others = if x == y { &roots[..] } else { &[y] };
        for &y in others.iter().filter(|&&y| y != x).take(ORDER_PARTNERS) {
            let sides = [single(x).minus(&single(y)), single(x).plus(&Rational::ONE, &single(y))];
            rules.extend(point.broken_signs(sides[0].clone(), sides[1].clone(), 0));
            let broken =
                sides.into_iter().filter(|side| point.broken_signs(side.clone(), side.clone(), 0).is_some());
            rules.extend(broken.map(ProductRule::Square));
        }
    }
    rules
}

/// The remainder that an integer monomial must leave, by the first of `moduli` at which the candidate errs.
pub fn residue(point: &mut Point, monomial: &[TermId], moduli: &BTreeSet<Int>) -> Option<ProductRule> {
    if monomial.iter().any(|&factor| point.terms.is_real(factor)) {
        return None;
    }
    let error = (point.monomial(monomial) - point.true_product(monomial)).floor();
    let modulus = moduli.iter().find(|modulus| !error.rem_euclid(modulus).is_zero())?.clone();
    let factors = monomial.iter().map(|&factor| (factor, point.number(factor).floor().rem_euclid(&modulus)));
    Some(ProductRule::Residue { factors: factors.collect(), modulus })
}

/// The planes through the candidate's point that bound the monomial on the side where it is wrong. They make it
/// exact along both axes. Reals take a nearby point with a short fraction, if one excludes the candidate too.
pub fn tangents(point: &mut Point, monomial: &[TermId]) -> Vec<ProductRule> {
    let mut rules = Vec::new();
    let factors = [&monomial[..1], &monomial[1..]];
    if factors[1].len() > 1 && !point.known.contains_key(factors[1]) || point.is_wrong(factors[1]) {
        rules.extend(tangents(point, factors[1]));
    }
    let [a, b] = factors.map(|factor| point.monomial(factor));
    let error = point.monomial(monomial) - &a * &b;
    let is_short = |value: &Rational| value.numerator().bits() <= TANGENT_BITS;
    let Some(([a, b], steps)) =
        nearby(&a, &b, &error, factors[0] == factors[1]).filter(|(place, _)| place.iter().all(is_short))
    else {
        return rules;
    };
    let (u, v) = (Polynomial::monomial(factors[0]).less(&a), Polynomial::monomial(factors[1]).less(&b));
    let plane =
        |u: Polynomial, v: Polynomial| ProductRule::Signs([(u, Sign::NotNegative), (v, Sign::NotNegative)]);
    if u == v && error.is_positive() {
        // Above a square lie its secants, here to the next points of the grid.
        let step = Rational::new(Int::MINUS_ONE, steps);
        let beyond = |u: &Polynomial| u.negated().less(&step);
        rules.extend([u.clone(), u.negated()].map(|u| plane(beyond(&u), u)));
    } else if u == v {
        rules.push(ProductRule::Square(u));
    } else {
        let v = if error.is_positive() { v.negated() } else { v };
        rules.extend([plane(u.negated(), v.negated()), plane(u, v)]);
    }
    rules
}

/// A point on a grid of powers of 2, on the side where a plane applies, and near enough for it to cut, with the
/// steps of that grid in 1. Exact points would double their digits in every round.
fn nearby(a: &Rational, b: &Rational, error: &Rational, is_square: bool) -> Option<([Rational; 2], Int)> {
    let grid = |value: &Rational, steps: &Int, up: bool| {
        let scaled = value.scaled(steps, &Int::ONE);
        Rational::new(if up { scaled.ceil() } else { scaled.floor() }, steps.clone())
    };
    let grids = std::iter::successors(Some(Int::ONE), |steps| Some(steps * Int::from(4))).take(16);
    let is_secant = is_square && error.is_positive();
    let mut places = grids
        .map(|steps| ([grid(a, &steps, false), grid(b, &steps, error.is_positive() && !is_secant)], steps));
    places.find(|([p, q], steps)| {
        let q = if is_secant { q + Rational::new(Int::ONE, steps.clone()) } else { q.clone() };
        ((a - p) * (b - q)).abs().scaled(&2.into(), &Int::ONE) <= error.abs()
    })
}
