//! The search for steps: the engine proposes a model of the last obligation, and the cheapest kind of step
//! that can exclude it is taken.

use super::cuts::{Level, Oracles, Progress};
use super::gaps::Additions;
use super::ground::{index_sort, is_table};
use super::group::Group;
use super::prover::{Fact, Prover};
use super::step::{Rule, Step};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::Valuation;
use crate::term::{Op, SortId, TermId};
use crate::tuning::{CERTIFICATE_ROUNDS, MOST_BLIND_INSTANCES, MOST_COMPARED_PARAMETERS};

pub struct Search<'a> {
    pub prover: Prover<'a>,
    oracles: Oracles,
    additions: Additions,
    /// The facts that have a witness, the atoms that are expanded and the applications that are unfolded.
    settled: Set<TermId>,
    is_pointwise: Map<Fact, bool>,
    inhabited: Set<SortId>,
    framed: Set<[TermId; 2]>,
    widenings: usize,
}

impl<'a> Search<'a> {
    pub fn new(prover: Prover<'a>) -> Self {
        let (oracles, additions, settled, is_pointwise, inhabited, framed) = Default::default();
        Search { prover, oracles, additions, settled, is_pointwise, inhabited, framed, widenings: 0 }
    }

    /// The steps, or the reason for a hole.
    pub fn run(&mut self, most_widenings: usize) -> Result<Result<Vec<Step>, &'static str>, Stop> {
        for _ in 0..CERTIFICATE_ROUNDS {
            if let Some(steps) = self.prover.refutation()? {
                return Ok(Ok(steps));
            }
            let mut candidate = self.prover.engine.valuation(self.prover.terms);
            if !self.object(&mut candidate, most_widenings)? {
                break;
            }
        }
        let inventory = &self.prover.inventory;
        Ok(Err(match (inventory.powers.is_empty(), inventory.sums.is_empty()) {
            (false, _) => "no steps were found for the star and power atoms",
            (_, false) => "no steps were found for the sums",
            _ => "no steps were found for the quantifiers, arrays and definitions",
        }))
    }

    /// Whether a step was taken.
    fn object(&mut self, candidate: &mut Valuation, most_widenings: usize) -> Result<bool, Stop> {
        let progress = |prover: &Prover| (prover.step_count(), prover.inventory.indices.len());
        let before = progress(&self.prover);
        let is_done = |search: &Self| progress(&search.prover) != before;
        let mut facts = self.prover.inventory.facts.clone();
        self.settle(candidate);
        facts.retain(|fact| candidate.holds(self.prover.terms, fact.atom));
        let (pointwise, others): (Vec<Fact>, Vec<Fact>) =
            facts.iter().partition(|&&fact| self.is_pointwise(fact));
        self.instantiate(&pointwise, usize::MAX, candidate)?;
        if is_done(self) {
            return Ok(true);
        }
        self.prover.match_twins(candidate);
        if is_done(self) {
            return Ok(true);
        }
        let groups = self.groups(&facts, candidate);
        let mut gaps = Vec::new();
        for level in [Level::Facts, Level::Lengths, Level::Assertions, Level::Cells, Level::Integers] {
            for group in groups.iter().filter(|group| level < Level::Integers || !group.sums.is_empty()) {
                if let Progress::Gap { sums, summands, samples } =
                    self.prover.cut(&mut self.oracles, group, level, candidate)?
                {
                    gaps.push((group.cursor, sums, summands, samples));
                }
            }
            if is_done(self) {
                return Ok(true);
            }
        }
        self.widenings += 1;
        if self.widenings > most_widenings {
            return Ok(false);
        }
        self.name_more(&groups, candidate);
        if is_done(self) || self.widenings == 1 {
            return Ok(true);
        }
        self.instantiate(&others, MOST_BLIND_INSTANCES, candidate)?;
        self.unfold();
        groups.iter().for_each(|group| self.prover.scale(&mut self.additions, group));
        for group in &groups {
            self.prover.cut(&mut self.oracles, group, Level::Values, candidate)?;
        }
        for (cursor, sums, summands, samples) in gaps.iter().filter(|_| !is_done(self)).collect::<Vec<_>>() {
            self.prover.split(&mut self.additions, *cursor, (sums, summands), samples);
        }
        Ok(is_done(self))
    }

    /// Names a counterexample of each false fact, and the summands of each true atom.
    fn settle(&mut self, candidate: &mut Valuation) {
        let prover = &mut self.prover;
        for fact in prover.inventory.facts.clone() {
            if !candidate.holds(prover.terms, fact.atom) && self.settled.insert(fact.source) {
                let index = prover.terms.fresh(fact.sort);
                let (step, conclusion) = prover.witness(fact, index);
                prover.add(step, conclusion);
            }
        }
        for atom in prover.inventory.powers.clone() {
            let constant = prover.lower(atom);
            if candidate.holds(prover.terms, constant) && self.settled.insert(atom) {
                prover.expand(atom);
            }
        }
    }

    fn is_pointwise(&mut self, fact: Fact) -> bool {
        let prover = &mut self.prover;
        *self.is_pointwise.entry(fact).or_insert_with(|| {
            let cursor = prover.ground.cursor(prover.terms, fact.sort);
            let case = prover.case(fact, cursor);
            !prover.terms.op(fact.source).is_quantifier() || prover.anatomy(cursor, &[case]).is_pointwise()
        })
    }

    /// Takes the instances at known indices that the candidate breaks, the oldest indices first.
    fn instantiate(
        &mut self,
        facts: &[Fact],
        mut most: usize,
        candidate: &mut Valuation,
    ) -> Result<(), Stop> {
        let prover = &mut self.prover;
        let is_native = |prover: &mut Prover, fact: &Fact| {
            let args = prover.terms.copy_args(fact.source);
            prover.terms.op(fact.source) == Op::Eq
                && !args.iter().any(|&it| prover.ground.hides_lambda(prover.terms, it))
        };
        let facts: Vec<Fact> = facts.iter().copied().filter(|fact| !is_native(prover, fact)).collect();
        for (sort, index) in prover.inventory.indices.clone() {
            let index = prover.lift(index);
            for &fact in facts.iter().filter(|fact| fact.sort == sort) {
                prover.budget.tick()?;
                let ((step, conclusion), before) = (prover.instance(fact, index), prover.step_count());
                if most > 0
                    && !(candidate.holds(prover.terms, conclusion) && prover.is_scanned_within(conclusion))
                {
                    prover.add(step, conclusion);
                    most -= prover.step_count() - before;
                }
            }
        }
        Ok(())
    }

    fn groups(&mut self, facts: &[Fact], candidate: &mut Valuation) -> Vec<Group> {
        let prover = &mut self.prover;
        let mut sums: Vec<(SortId, TermId)> = Vec::new();
        for sum in prover.inventory.sums.clone() {
            let is_finite = prover.are_finite(&[sum]);
            if candidate.holds(prover.terms, is_finite) {
                sums.push((index_sort(prover.terms, prover.terms.args(sum)[0]), sum));
            }
        }
        let mut sorts: Vec<SortId> =
            sums.iter().map(|sum| sum.0).chain(facts.iter().map(|fact| fact.sort)).collect();
        sorts.sort_unstable();
        sorts.dedup();
        let mut groups = Vec::new();
        for sort in sorts {
            let sums: Vec<TermId> = sums.iter().filter(|sum| sum.0 == sort).map(|sum| sum.1).collect();
            let facts: Vec<Fact> = facts.iter().copied().filter(|fact| fact.sort == sort).collect();
            let (reals, integers): (Vec<TermId>, Vec<TermId>) =
                sums.iter().partition(|&&sum| prover.terms.is_real(sum));
            groups.extend(prover.groups(sort, &integers, &facts));
            if !reals.is_empty() {
                groups.extend(
                    prover.groups(sort, &reals, &facts).into_iter().filter(|group| !group.sums.is_empty()),
                );
            }
        }
        groups
    }

    /// Brings in what no term names: an index of each sort, the tails, and where tables in arguments differ.
    fn name_more(&mut self, groups: &[Group], candidate: &mut Valuation) {
        let is_late = self.widenings > 1;
        let prover = &mut self.prover;
        for group in groups {
            let sort = prover.terms.sort_of(group.cursor);
            if sort == SortId::INT {
                prover.name_tails(&mut self.additions, group, candidate);
                prover.shift(&mut self.additions, group, candidate);
            }
            prover.frame(&mut self.framed, group);
            let mut members = group.anatomy.points.clone();
            if is_late {
                for &bound in &group.anatomy.bounds {
                    members.extend([bound, prover.terms.sub(bound, TermId::ONE)]);
                }
            }
            if self.inhabited.insert(sort) {
                let constructors = prover.terms.constructors(sort).to_vec();
                let constants = constructors.iter().filter(|it| it.fields.is_empty());
                members.extend(constants.map(|it| prover.terms.node(Op::Construct(it.symbol), &[])));
                members.extend([TermId::FALSE, TermId::TRUE].into_iter().filter(|_| sort == SortId::BOOL));
                if members.is_empty() && prover.inventory.indices.iter().all(|index| index.0 != sort) {
                    let any = prover.terms.fresh(sort);
                    members.push(prover.lower(any));
                }
            }
            members.into_iter().for_each(|member| prover.note_index(member));
        }
        let tables: Vec<_> =
            prover.inventory.indices.iter().copied().filter(|it| is_table(prover.terms, it.1)).collect();
        for (position, &(sort, a)) in tables.iter().enumerate().take(MOST_COMPARED_PARAMETERS) {
            for &(_, b) in tables[..position].iter().filter(|other| other.0 == sort) {
                let sides = [prover.lift(a), prover.lift(b)];
                let equation = prover.terms.node(Op::Eq, &sides);
                if sides.iter().any(|&it| prover.terms.has_collection(it)) && self.settled.insert(equation) {
                    let fact = prover.fact(equation);
                    let index = prover.terms.fresh(fact.sort);
                    let (step, conclusion) = prover.witness(Fact { rule: Rule::Instance, ..fact }, index);
                    prover.add(step, conclusion);
                }
            }
        }
    }

    fn unfold(&mut self) {
        for application in self.prover.inventory.applications.clone().into_iter().take(MOST_BLIND_INSTANCES) {
            if self.settled.insert(application)
                && let Some((step, conclusion)) = self.prover.unfold(application)
            {
                self.prover.add(step, conclusion);
            }
        }
    }
}
