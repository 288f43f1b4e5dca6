//! The steps so far, and the engine that holds the last obligation.

use super::accumulation::Accumulation;
use super::ground::{Ground, index_sort, is_table};
use super::step::{Rule, Step};
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Outcome};
use crate::term::{BagOp, Op, SetOp, SortId, TermId, TermStore};
use crate::tuning::SIDE_CONDITION_EFFORT;

/// While `atom` holds, the rule concludes something of every index.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fact {
    pub atom: TermId,
    pub rule: Rule,
    pub source: TermId,
    pub sort: SortId,
}

/// What the formulas in the engine hold, in the order of their arrival. All but `indices` are script terms.
#[derive(Default)]
pub struct Inventory {
    pub facts: Vec<Fact>,
    pub sums: Vec<TermId>,
    pub powers: Vec<TermId>,
    pub applications: Vec<TermId>,
    /// The lowered indices and arguments, each with the sort that it has in the script.
    pub indices: Vec<(SortId, TermId)>,
    /// The lowered indices at which each lowered table is read.
    pub reads: Map<Op, Vec<TermId>>,
    scanned: Set<TermId>,
    known_indices: Set<TermId>,
}

struct Taken {
    step: Step,
    /// The constant under which the lowered conclusion holds.
    selector: TermId,
    conclusion: TermId,
}

pub struct Prover<'a> {
    pub terms: &'a mut TermStore,
    pub config: &'a Config,
    pub budget: &'a Budget,
    pub ground: Ground,
    pub engine: Engine,
    pub inventory: Inventory,
    /// The lowered conjuncts of the assertions.
    pub conjuncts: Vec<TermId>,
    /// The atom that says so, for the constant of each sum that is not known to be finite.
    finiteness: Map<TermId, TermId>,
    steps: Vec<Taken>,
    /// The constant for all steps that are taken now, if they share one.
    bundle: Option<TermId>,
    concluded: Set<TermId>,
    bounded: Set<TermId>,
}

impl<'a> Prover<'a> {
    pub fn new(terms: &'a mut TermStore, config: &'a Config, budget: &'a Budget) -> Self {
        let (ground, inventory, conjuncts, finiteness, steps, concluded, bounded) = Default::default();
        let engine = Engine::new(config);
        Prover {
            terms,
            config,
            budget,
            ground,
            engine,
            inventory,
            conjuncts,
            finiteness,
            steps,
            bundle: None,
            concluded,
            bounded,
        }
    }

    pub fn lower(&mut self, term: TermId) -> TermId {
        self.ground.lower(self.terms, term)
    }

    pub fn lift(&mut self, term: TermId) -> TermId {
        self.ground.lift(self.terms, term)
    }

    pub fn assert(&mut self, formula: TermId) {
        let lowered = self.lower(formula);
        self.assert_lowered(lowered);
    }

    pub fn assert_lowered(&mut self, formula: TermId) {
        let mut pending = vec![formula];
        while let Some(formula) = pending.pop() {
            match (self.terms.op(formula), self.terms.args(formula)) {
                _ if !self.concluded.insert(formula) => {}
                (Op::And, args) => pending.extend(args),
                _ => {
                    self.conjuncts.push(formula);
                    self.tell(formula);
                    self.scan(formula);
                }
            }
        }
    }

    fn tell(&mut self, formula: TermId) {
        self.engine.assert(self.terms, formula);
        let mut pending = vec![formula];
        while let Some(term) = pending.pop().filter(|_| !self.ground.counts.is_empty()) {
            if self.bounded.insert(term) {
                pending.extend(self.terms.args(term));
                if self.ground.counts.contains(&term) {
                    let natural = self.terms.le(TermId::ZERO, term);
                    self.engine.assert(self.terms, natural);
                }
            }
        }
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Takes a step, and looks no further into what its lowered conclusion holds.
    pub fn add_quietly(&mut self, step: Step, conclusion: TermId) {
        if conclusion != TermId::TRUE && self.concluded.insert(conclusion) {
            let selector = self.bundle.unwrap_or_else(|| self.terms.fresh(SortId::BOOL));
            let guarded = self.terms.implies(selector, conclusion);
            self.tell(guarded);
            self.steps.push(Taken { step, selector, conclusion });
        }
    }

    pub fn add(&mut self, step: Step, conclusion: TermId) {
        self.add_quietly(step, conclusion);
        self.scan(conclusion);
    }

    /// The steps that `take` adds are used all together or not at all. With a constant for each link of a chain,
    /// every clause that the engine learns of a state would hold those of all the links before it.
    pub fn bundled<T>(&mut self, take: impl FnOnce(&mut Self) -> T) -> T {
        self.bundle = Some(self.terms.fresh(SortId::BOOL));
        let result = take(self);
        self.bundle = None;
        result
    }

    /// The steps that a refutation uses, if there is one.
    pub fn refutation(&mut self) -> Result<Option<Vec<Step>>, Stop> {
        let mut selectors: Vec<TermId> = self.steps.iter().map(|taken| taken.selector).collect();
        selectors.dedup();
        if self.engine.check(self.terms, &selectors, self.budget)? == Outcome::Sat {
            return Ok(None);
        }
        let core: Set<TermId> = self.engine.core().iter().copied().collect();
        let stand_ins = |conclusions: &[TermId]| {
            self.terms.subterms(conclusions).into_iter().filter(|it| self.ground.origins.contains_key(it))
        };
        let used = self.steps.iter().filter(|taken| core.contains(&taken.selector));
        let mentioned: Set<TermId> =
            stand_ins(&used.map(|taken| taken.conclusion).collect::<Vec<_>>()).collect();
        // The search takes a shifted sum to be finite, which the checker learns only from the shift.
        let is_kept = |taken: &&Taken| {
            core.contains(&taken.selector)
                || (matches!(taken.step, Step::Shift { .. })
                    && stand_ins(&[taken.conclusion]).any(|sum| mentioned.contains(&sum)))
        };
        Ok(Some(self.steps.iter().filter(is_kept).map(|taken| taken.step.clone()).collect()))
    }

    /// Notes that the script does not state `sum`, so that it is finite only by its form or by a step.
    pub fn doubt_finiteness(&mut self, sum: TermId) {
        let constant = self.lower(sum);
        let is_unbounded = matches!((self.terms.op(sum), self.terms.args(sum)), (Op::Sum | Op::Count, [_]));
        if is_unbounded
            && !self.inventory.scanned.contains(&constant)
            && !self.finiteness.contains_key(&constant)
        {
            let function = self.terms.declare("@finite", &[self.terms.sort_of(sum)], SortId::BOOL);
            let atom = self.terms.fresh(SortId::BOOL);
            self.ground.origins.insert(atom, self.terms.node(Op::Apply(function), &[sum]));
            self.finiteness.insert(constant, atom);
        }
    }

    pub fn are_finite(&mut self, sums: &[TermId]) -> TermId {
        let constants: Vec<TermId> = sums.iter().map(|&sum| self.lower(sum)).collect();
        let atoms: Vec<TermId> = constants.iter().filter_map(|it| self.finiteness.get(it).copied()).collect();
        self.terms.and(&atoms)
    }

    /// Some of the lowered formulas that contradict each other, if that is easy to see.
    pub fn conflict(&mut self, formulas: &[TermId]) -> Result<Option<Vec<TermId>>, Stop> {
        let mut engine = Engine::new(self.config);
        for term in self.terms.subterms(formulas).into_iter().filter(|it| self.ground.counts.contains(it)) {
            let natural = self.terms.le(TermId::ZERO, term);
            engine.assert(self.terms, natural);
        }
        let outcome = engine.check_within(self.terms, formulas, self.budget, SIDE_CONDITION_EFFORT)?;
        Ok((outcome == Some(Outcome::Unsat)).then(|| engine.core().to_vec()))
    }

    pub fn scan(&mut self, formula: TermId) {
        let mut pending = vec![formula];
        while let Some(term) = pending.pop() {
            // The script does not state such a sum, so its finiteness takes a step.
            if let Some(&[sum, size]) = self.ground.preimages.get(&term)
                && !self.inventory.scanned.contains(&term)
                && !self.varies(term)
            {
                self.doubt_finiteness(sum);
                self.bound_support(sum, &Accumulation::plain(&[size], &[]));
            }
            if !self.inventory.scanned.insert(term) {
                continue;
            }
            let args = self.terms.copy_args(term);
            pending.extend(&args);
            match self.terms.op(term) {
                Op::Select | Op::Store => {
                    self.inventory.reads.entry(self.terms.op(args[0])).or_default().push(args[1]);
                    self.note_index(args[1]);
                }
                Op::Eq if is_table(self.terms, args[0]) => {
                    let source = self.lift(term);
                    self.inventory
                        .facts
                        .push(Fact { atom: term, ..self.fact_on(Rule::Instance, source, args[0]) });
                }
                Op::Construct(_) => {
                    for field in args {
                        let source = self.lift(field);
                        if self.ground.hides_lambda(self.terms, source) {
                            self.inventory.facts.push(self.fact_on(Rule::Read, source, source));
                        }
                    }
                }
                Op::Apply(_) => {
                    args.iter().for_each(|&arg| self.note_index(arg));
                    let source = self.lift(term);
                    self.note_symbol(source);
                }
                _ => {}
            }
        }
    }

    /// Whether every quantifier, sum and equation of tables in a lowered formula is in the inventory.
    pub fn is_scanned_within(&self, formula: TermId) -> bool {
        let (mut pending, mut seen) = (vec![formula], Set::default());
        while let Some(term) = pending.pop() {
            if !self.inventory.scanned.contains(&term) && seen.insert(term) {
                let args = self.terms.args(term);
                if self.ground.origins.contains_key(&term)
                    || (self.terms.op(term) == Op::Eq && is_table(self.terms, args[0]))
                {
                    return false;
                }
                pending.extend(args);
            }
        }
        true
    }

    pub fn note_index(&mut self, index: TermId) {
        if self.inventory.known_indices.insert(index) {
            let source = self.lift(index);
            self.inventory.indices.push((self.terms.sort_of(source), index));
        }
    }

    fn fact_on(&self, rule: Rule, source: TermId, table: TermId) -> Fact {
        let table = if self.terms.op(source) == Op::Eq { self.terms.args(source)[0] } else { table };
        Fact { atom: TermId::TRUE, rule, source, sort: index_sort(self.terms, table) }
    }

    /// The fact of a quantifier, an inclusion or an equation of tables. That of an `exists` is its negation.
    pub fn fact(&mut self, source: TermId) -> Fact {
        let (op, first, atom) = (self.terms.op(source), self.terms.args(source)[0], self.lower(source));
        let sort = if op.is_quantifier() { self.terms.sort_of(first) } else { index_sort(self.terms, first) };
        Fact {
            atom: if op == Op::Exists { self.terms.not(atom) } else { atom },
            rule: Rule::Instance,
            source,
            sort,
        }
    }

    fn note_symbol(&mut self, source: TermId) {
        let fact = match self.terms.op(source) {
            Op::Forall | Op::Exists | Op::Set(SetOp::Subset) | Op::Bag(BagOp::Subbag) => self.fact(source),
            Op::Set(SetOp::FromArray) | Op::Bag(BagOp::FromArray) => self.fact_on(Rule::Read, source, source),
            Op::Set(SetOp::Choose) | Op::Bag(BagOp::Choose) => {
                let (collection, chosen) = (self.terms.args(source)[0], self.lower(source));
                self.note_index(chosen);
                self.fact_on(Rule::Choose, source, collection)
            }
            Op::Sum | Op::Count | Op::Set(SetOp::Card) | Op::Bag(BagOp::Card) => {
                return self.inventory.sums.push(source);
            }
            Op::Power(_) | Op::Star(_) => return self.inventory.powers.push(source),
            Op::Apply(function) if self.terms.recursion(function).is_some() => {
                return self.inventory.applications.push(source);
            }
            _ => return,
        };
        self.inventory.facts.push(fact);
    }
}
