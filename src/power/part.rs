//! Exact descriptions of some of an atom's summands, in the main problem.

use super::combination::linear_image;
use super::hilbert::Semilinear;
use super::polyhedron::{Affine, Polyhedron};
use super::vector::{advance, all_zero, dot};
use super::{Env, Share, Summands};
use crate::engine::Valuation;
use crate::number::Int;
use crate::term::{Op, SortId, Substitution, TermId, TermStore};

/// A value for each local, and what the main problem must satisfy if a summand has them.
pub(super) struct Element {
    pub values: Vec<TermId>,
    pub requirement: TermId,
}

impl Element {
    /// Fresh constants that satisfy `formula`, with the substitution that leads to them.
    pub fn symbolic(env: &mut Env, locals: &[TermId], formula: TermId) -> (Element, Substitution) {
        let values: Vec<TermId> = locals.iter().map(|&l| env.terms.fresh(env.terms.sort_of(l))).collect();
        let pairs = locals.iter().copied().zip(values.iter().copied());
        env.copies.extend(&values);
        let mut copy = Substitution::new(pairs);
        (Element { requirement: copy.apply(env.terms, formula), values }, copy)
    }
}

/// How the totals of a polyhedron's unknowns are dealt out to the summands.
#[derive(Clone)]
enum Spread {
    /// Summand `j` of `k` takes `⌊(total + j) / k⌋`, which keeps all bounds and differences.
    Even(Vec<TermId>),
    /// Each base and period, with its multiplier.
    Semilinear { bases: Vec<(Vec<Int>, TermId)>, periods: Vec<(Vec<Int>, TermId)> },
}

#[derive(Clone)]
pub(super) struct Part {
    /// Satisfied by all zeros, and by the summands of any sum that lie in the part's set.
    pub constraint: TermId,
    /// What the part adds to each total.
    pub sums: Vec<TermId>,
    pub count: TermId,
    element: Vec<TermId>,
    /// The leaves that differ from `element`, in terms of the unknowns.
    moving: Vec<(TermId, Affine)>,
    spread: Spread,
}

impl Part {
    /// One summand or none, anywhere in `formula`.
    pub fn single(env: &mut Env, set: &Summands, formula: TermId) -> Part {
        let (element, mut copy) = Element::symbolic(env, &set.locals, formula);
        let terms = &mut *env.terms;
        let present = terms.fresh(SortId::BOOL);
        let mut if_present = |terms: &mut TermStore, coordinate| {
            let value = copy.apply(terms, coordinate);
            if set.locals.contains(&coordinate) { value } else { terms.ite(present, value, TermId::ZERO) }
        };
        let mut integers = element.values.clone();
        integers.retain(|&value| terms.sort_of(value) == SortId::INT);
        let blank = all_zero(terms, &integers);
        Part {
            constraint: terms.ite(present, element.requirement, blank),
            sums: set.coordinates.iter().map(|&coordinate| if_present(terms, coordinate)).collect(),
            count: if_present(terms, TermId::ONE),
            element: element.values,
            moving: Vec::new(),
            spread: Spread::Even(Vec::new()),
        }
    }

    /// Any number of points of a polyhedron of bounds and differences: `A·u <= k·b`.
    pub fn differences(terms: &mut TermStore, polyhedron: Polyhedron, element: Element) -> Part {
        let totals: Vec<TermId> = polyhedron.unknowns.iter().map(|_| terms.fresh(SortId::INT)).collect();
        let count = terms.fresh(SortId::INT);
        let homogeneous = [&totals[..], &[count]].concat();
        let mut constraints = vec![terms.le(TermId::ZERO, count)];
        for row in &polyhedron.rows {
            let height = terms.weighted_sum(row, &homogeneous);
            constraints.push(terms.le(height, TermId::ZERO));
        }
        Part::assemble(terms, polyhedron, element, homogeneous, constraints, Spread::Even(totals))
    }

    /// Any number of points of a polyhedron whose unknowns have these solutions.
    pub fn semilinear(
        terms: &mut TermStore,
        polyhedron: Polyhedron,
        element: Element,
        solutions: Semilinear,
    ) -> Part {
        let [bases, periods] = [solutions.bases, solutions.periods]
            .map(|vectors| vectors.into_iter().map(|v| (v, terms.fresh(SortId::INT))).collect::<Vec<_>>());
        let all = bases.iter().chain(&periods);
        let multipliers: Vec<TermId> = all.clone().map(|generator| generator.1).collect();
        let constraints = multipliers.iter().map(|&multiplier| terms.le(TermId::ZERO, multiplier)).collect();
        let mut homogeneous = linear_image(terms, all.map(|g| &g.0), &multipliers, polyhedron.unknowns.len());
        homogeneous.push(terms.add(&multipliers[..bases.len()]));
        let spread = Spread::Semilinear { bases, periods };
        Part::assemble(terms, polyhedron, element, homogeneous, constraints, spread)
    }

    /// `homogeneous` is the total of each unknown, then the number of summands.
    fn assemble(
        terms: &mut TermStore,
        polyhedron: Polyhedron,
        element: Element,
        homogeneous: Vec<TermId>,
        mut constraints: Vec<TermId>,
        spread: Spread,
    ) -> Part {
        let (totals, count) = (&homogeneous[..homogeneous.len() - 1], homogeneous[homogeneous.len() - 1]);
        let (used, nothing) = (terms.le(TermId::ONE, count), all_zero(terms, totals));
        constraints.extend([terms.implies(used, element.requirement), terms.or(&[used, nothing])]);
        Part {
            constraint: terms.and(&constraints),
            sums: polyhedron.coordinates.iter().map(|form| terms.weighted_sum(form, &homogeneous)).collect(),
            count,
            element: element.values,
            moving: polyhedron.leaves,
            spread,
        }
    }

    pub fn shares(&self, terms: &mut TermStore, locals: &[TermId], model: &mut Valuation) -> Vec<Share> {
        let count = model.int(terms, self.count);
        if !count.is_positive() {
            return Vec::new();
        }
        let mut shares = Vec::new();
        for (mut unknowns, times) in self.spread.deal(&count, |term| model.int(terms, term)) {
            unknowns.push(Int::ONE);
            let mut element = self.element.clone();
            for (leaf, form) in &self.moving {
                let (local, index) = match (terms.op(*leaf), terms.args(*leaf)) {
                    (Op::Select, &[array, index]) => (array, Some(index)),
                    _ => (*leaf, None),
                };
                let Some(position) = locals.iter().position(|&other| other == local) else { continue };
                let value = terms.numeral(dot(form, &unknowns));
                element[position] =
                    index.map_or(value, |i| terms.node(Op::Store, &[element[position], i, value]));
            }
            shares.push(Share { element, times });
        }
        shares
    }
}

impl Spread {
    /// The unknowns of `count` summands, with how often each vector occurs.
    fn deal(&self, count: &Int, mut value: impl FnMut(TermId) -> Int) -> Vec<(Vec<Int>, Int)> {
        match self {
            Spread::Even(totals) => {
                let totals: Vec<Int> = totals.iter().map(|&total| value(total)).collect();
                let mut steps: Vec<Int> =
                    totals.iter().map(|total| count - total.rem_euclid(count)).collect();
                steps.extend([Int::ZERO, count.clone()]);
                steps.sort_unstable();
                steps.dedup();
                let summand = |j: &Int| totals.iter().map(|total| (total + j).div_floor(count)).collect();
                steps.windows(2).map(|run| (summand(&run[0]), &run[1] - &run[0])).collect()
            }
            Spread::Semilinear { bases, periods } => {
                let mut dealt: Vec<_> =
                    bases.iter().map(|(base, times)| (base.clone(), value(*times))).collect();
                dealt.retain(|(_, times)| times.is_positive());
                dealt[0].1 -= Int::ONE;
                let mut moved = dealt[0].0.clone();
                periods.iter().for_each(|(period, steps)| advance(&mut moved, &value(*steps), period));
                dealt.push((moved, Int::ONE));
                dealt
            }
        }
    }
}
