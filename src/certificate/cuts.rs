//! Invariants of a group's sums that a candidate breaks.

use std::collections::BTreeMap;

use super::accumulation::Accumulation;
use super::group::{Anatomy, Group};
use super::prover::Prover;
use super::reals::{Halfspace, dot, lies_below};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::Valuation;
use crate::model::Value;
use crate::number::{Int, Rational};
use crate::power::{Assumptions, Cut, Env, Pool, Sample, Separation, Stages};
use crate::term::{Op, SortId, Substitution, TermId, TermStore};
use crate::tuning::{MOST_COMPARED_PARAMETERS, SPARSE_INVARIANTS};

/// What a search for an invariant takes into account. Each level adds to those before it, and costs more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// The facts, and the order of the bounds.
    Facts,
    Lengths,
    /// The assertions, in place of the candidate's opinion of the parameters.
    Assertions,
    /// The named cells are taken out, and the parameters are ordered as in the candidate.
    Cells,
    /// Faces and congruences.
    Integers,
    Values,
}

#[derive(Default)]
pub struct Oracles {
    /// By the first summand of a group.
    pools: Map<TermId, (Pool, usize)>,
    /// A constant for each read at the cursor, which leaves the oracle plain arithmetic.
    locals: Map<TermId, TermId>,
}

pub enum Progress {
    Step,
    /// The sums are a rational combination of these, which are over `summands`.
    Gap {
        sums: Vec<TermId>,
        summands: Vec<TermId>,
        samples: Vec<Sample>,
    },
    None,
}

enum Invariant {
    Whole(Cut),
    Real(Halfspace),
}

fn whole(vector: &[Rational]) -> Vec<Int> {
    vector.iter().map(Rational::floor).collect()
}

impl Invariant {
    fn grounds(&self) -> &[TermId] {
        match self {
            Invariant::Whole(cut) => cut.grounds(),
            Invariant::Real(halfspace) => &halfspace.grounds,
        }
    }

    fn notices(&self, summand: &[Rational]) -> bool {
        match self {
            Invariant::Whole(cut) => cut.notices(&whole(summand)),
            Invariant::Real(halfspace) => !dot(&halfspace.normal, summand).is_zero(),
        }
    }

    fn formula(&self, terms: &mut TermStore, totals: &[TermId]) -> TermId {
        match self {
            Invariant::Whole(cut) => cut.inductive_form(terms, totals),
            Invariant::Real(halfspace) => lies_below(terms, &halfspace.normal, totals),
        }
    }
}

impl Prover<'_> {
    pub fn cut(
        &mut self,
        oracles: &mut Oracles,
        group: &Group,
        level: Level,
        candidate: &mut Valuation,
    ) -> Result<Progress, Stop> {
        let (anatomy, cursor) = (&group.anatomy, self.lower(group.cursor));
        let is_parametric = !anatomy.parameters.is_empty() || !anatomy.points.is_empty();
        let mut bounds = anatomy.bounds.clone();
        bounds.sort_by_cached_key(|&bound| candidate.int(self.terms, bound));
        let named = if level >= Level::Cells { self.named_cells(group, candidate) } else { Vec::new() };
        let adds_nothing = match level {
            Level::Facts | Level::Integers => false,
            Level::Lengths => bounds.len() < 2,
            Level::Assertions => !is_parametric,
            Level::Cells => named.is_empty() && !is_parametric,
            Level::Values => anatomy.parameters.is_empty() && !anatomy.is_computed,
        };
        if adds_nothing {
            return Ok(Progress::None);
        }
        let mut sums = group.sums.clone();
        let mut target: Vec<Rational> = Vec::new();
        for &sum in &group.sums {
            let constant = self.lower(sum);
            target.push(candidate.number(self.terms, constant));
        }
        for pair in bounds.windows(2).filter(|_| level >= Level::Lengths) {
            let length = candidate.int(self.terms, pair[1]) - candidate.int(self.terms, pair[0]);
            if length.is_positive() {
                sums.push(self.length(pair[0], pair[1]));
                target.push(length.into());
            }
        }
        let mut shares = Vec::new();
        for &index in &named {
            let index = self.lift(index);
            let summands: Vec<TermId> =
                sums.iter().map(|&sum| self.ground.summand(self.terms, sum, index)).collect();
            let share: Vec<Rational> =
                summands.iter().map(|&summand| candidate.number(self.terms, summand)).collect();
            target.iter_mut().zip(&share).for_each(|(total, part)| *total = &*total - part);
            shares.push(share);
        }
        if target.iter().all(Rational::is_zero) {
            return Ok(Progress::None);
        }

        let links = self.locals(oracles, group);
        let mut localise = Substitution::new(links.iter().copied());
        let summands: Vec<TermId> =
            sums.iter().map(|&sum| self.ground.summand(self.terms, sum, group.cursor)).collect();
        // Away from the points, an updated table is the old one even under a function that the oracle cannot see into.
        let points = if level >= Level::Cells {
            self.anatomy(group.cursor, &group.summands)
        } else {
            Anatomy::default()
        };
        let mut simplify = Substitution::new(points.equations.iter().map(|&it| (it, TermId::FALSE)));
        let mut coordinates = Vec::new();
        for &summand in &summands {
            let summand = simplify.apply(self.terms, summand);
            coordinates.push(localise.apply(self.terms, summand));
        }
        let laws: Vec<TermId> =
            group.laws.iter().map(|law| localise.apply(self.terms, law.formula)).collect();
        let elsewhere: Vec<TermId> = named.iter().map(|&index| self.terms.differ(cursor, index)).collect();
        let mut assumptions = self.knowledge(group, &bounds, level, candidate);
        let known: Set<TermId> = assumptions.iter().flatten().copied().collect();
        assumptions[0].extend(&laws);
        assumptions[2].extend(&elsewhere);
        if matches!(level, Level::Assertions | Level::Values) {
            assumptions[1].extend(links.iter().map(|&(read, local)| self.terms.equal(read, local)));
        }
        let invariant = if sums.iter().any(|&sum| self.terms.is_real(sum)) {
            let Some(halfspace) = self.separate_reals((&coordinates, &target), &assumptions)? else {
                return Ok(Progress::None);
            };
            Invariant::Real(halfspace)
        } else {
            let (pool, cuts) =
                oracles.pools.entry(coordinates[0]).or_insert_with(|| (Pool::new(TermId::TRUE), 0));
            let mut env = Env::new(self.terms, self.config, self.budget, Stages::ALL);
            let manner = (*cuts >= SPARSE_INVARIANTS, level >= Level::Integers);
            match pool.separate(&mut env, (&coordinates, &whole(&target)), &assumptions, manner)? {
                Separation::Invariant(cut) => {
                    *cuts += 1;
                    Invariant::Whole(cut)
                }
                Separation::Inside(samples) if samples.is_empty() => return Ok(Progress::None),
                Separation::Inside(mut samples) => {
                    let mut restore = Substitution::new(links.iter().map(|&(read, local)| (local, read)));
                    let literals = samples.iter_mut().flat_map(|sample| &mut sample.literals);
                    literals.for_each(|literal| *literal = restore.apply(self.terms, *literal));
                    return Ok(Progress::Gap { sums, summands, samples });
                }
            }
        };

        let grounds = invariant.grounds();
        let used = || group.laws.iter().zip(&laws).filter(|law| grounds.contains(law.1)).map(|law| law.0);
        let premises =
            used().map(|law| law.premise).chain(grounds.iter().copied().filter(|it| known.contains(it)));
        let premise = self.terms.and(&premises.collect::<Vec<_>>());
        let matters = |&at: &usize| grounds.contains(&elsewhere[at]) || invariant.notices(&shares[at]);
        let mut exceptions = points.points;
        let others: Vec<TermId> = (0..named.len()).filter(matters).map(|at| named[at]).collect();
        exceptions.extend(others.into_iter().filter(|it| !exceptions.contains(it)).collect::<Vec<_>>());
        let steps: Vec<_> = used().filter_map(|law| law.step.clone()).collect();
        let before = self.step_count();
        let accumulation = Accumulation { sums: &sums, exceptions: &exceptions, premise, steps };
        let (step, conclusion) =
            self.accumulate(accumulation, |terms, totals| invariant.formula(terms, totals));
        // The summands at the exceptions may hold sums of their own.
        if anatomy.nested.is_empty() {
            self.add_quietly(step, conclusion)
        } else {
            self.add(step, conclusion)
        }
        let mentioned: Set<TermId> = self.terms.subterms(&[conclusion]).into_iter().collect();
        for &length in &sums[group.sums.len()..] {
            if mentioned.contains(&self.lower(length)) {
                let (step, conclusion) = self.measure(length);
                self.add_quietly(step, conclusion);
            }
        }
        Ok(if self.step_count() > before { Progress::Step } else { Progress::None })
    }

    fn locals(&mut self, oracles: &mut Oracles, group: &Group) -> Vec<(TermId, TermId)> {
        let mut links = Vec::new();
        for &read in group.anatomy.reads.iter().filter(|_| group.anatomy.is_pointwise()) {
            let (sort, holder) = (self.terms.sort_of(read), self.holder(read));
            let is_alone =
                group.anatomy.reads.iter().all(|&other| other == read || self.holder(other) != holder);
            if is_alone && matches!(sort, SortId::INT | SortId::BOOL) {
                links.push((read, *oracles.locals.entry(read).or_insert_with(|| self.terms.fresh(sort))));
            }
        }
        links
    }

    /// One term for each value that the candidate gives an index.
    fn named_cells(&mut self, group: &Group, candidate: &mut Valuation) -> Vec<TermId> {
        let sort = self.terms.sort_of(group.cursor);
        let indices = self.inventory.indices.iter().filter(|index| index.0 == sort).map(|index| index.1);
        // Nothing ties the other cells of a sealed table to the script.
        let reads =
            group.anatomy.reads.iter().filter_map(|&read| self.inventory.reads.get(&self.holder(read)));
        let read: Option<Set<TermId>> = self.ground.has_seals().then(|| reads.flatten().copied().collect());
        let indices = indices.filter(|index| read.as_ref().is_none_or(|read| read.contains(index)));
        let mut firsts: BTreeMap<Value, TermId> = BTreeMap::new();
        for index in indices.chain(group.anatomy.points.iter().copied()) {
            firsts.entry(candidate.value(self.terms, index)).or_insert(index);
        }
        let mut named: Vec<TermId> = firsts.into_values().collect();
        named.sort_unstable();
        named
    }

    /// Formulas without the cursor that hold in the candidate. `bounds` are in its order.
    fn knowledge(
        &mut self,
        group: &Group,
        bounds: &[TermId],
        level: Level,
        candidate: &mut Valuation,
    ) -> Assumptions {
        let (anatomy, terms) = (&group.anatomy, &mut *self.terms);
        let mut known = Assumptions::default();
        let fixed = [&anatomy.parameters[..], bounds, &anatomy.points].concat();
        let symbols: Set<TermId> = terms.subterms(&fixed).into_iter().collect();
        for &conjunct in self.conjuncts.iter().filter(|_| !fixed.is_empty()) {
            let is_about_parameters = || {
                let is_foreign =
                    |&term: &TermId| terms.as_constant(term).is_some() && !symbols.contains(&term);
                !terms.has_application(conjunct) && !terms.subterms(&[conjunct]).iter().any(is_foreign)
            };
            if matches!(level, Level::Assertions | Level::Values) || is_about_parameters() {
                known[1].push(conjunct);
            }
        }
        let mut order = |terms: &mut TermStore, sorted: &[TermId]| {
            for pair in sorted.windows(2) {
                known[2].extend([terms.le(pair[0], pair[1]), terms.le(pair[1], pair[0])]);
            }
        };
        order(terms, bounds);
        if level >= Level::Cells {
            let mut integers: Vec<TermId> =
                fixed.iter().copied().filter(|&it| terms.sort_of(it) == SortId::INT).collect();
            integers.push(TermId::ZERO);
            integers.sort_by_cached_key(|&it| candidate.int(terms, it));
            order(terms, &integers);
            let others: Vec<TermId> =
                fixed.iter().copied().filter(|&it| terms.sort_of(it) != SortId::INT).collect();
            for (position, &a) in others.iter().enumerate() {
                let peers = others[..position].iter().filter(|_| others.len() <= MOST_COMPARED_PARAMETERS);
                let peers: Vec<TermId> =
                    peers.copied().filter(|&b| terms.sort_of(a) == terms.sort_of(b)).collect();
                match terms.sort_of(a) {
                    SortId::BOOL => known[2].push(a),
                    _ => known[2].extend(peers.into_iter().map(|b| terms.equal(a, b))),
                }
            }
            for &integer in integers.iter().filter(|_| level == Level::Values) {
                let value = terms.numeral(candidate.int(terms, integer));
                known[3].extend([terms.le(integer, value), terms.le(value, integer)]);
            }
        }
        known[1].retain(|&conjunct| candidate.holds(terms, conjunct));
        for formula in known[2..].iter_mut().flatten() {
            *formula = if candidate.holds(terms, *formula) { *formula } else { terms.not(*formula) };
        }
        known.iter_mut().for_each(|tier| tier.retain(|&formula| terms.op(formula) != Op::True));
        known
    }
}
