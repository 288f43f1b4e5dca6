//! The assertions and assumptions in force, and what they state beside their meaning: that their sums are finite,
//! and that the universe holds their sets.

use super::chains::with_witnesses;
use super::definitions::Definitions;
use super::lower::{Lowering, Notes};
use crate::base::{Map, Set, deep};
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Outcome};
use crate::lemma::sums::SumRule;
use crate::term::{BagOp, Op, SetOp, SortId, TermId, TermStore};

#[derive(Clone, Copy)]
pub(super) struct Input {
    guard: TermId,
    pub original: TermId,
    /// With the definitions substituted and the side conditions added.
    pub formula: TermId,
    /// Whether it may read arrays, and needs no translation.
    pub is_verbatim: bool,
}

#[derive(Clone, Default)]
pub(super) struct Inputs {
    assertions: Vec<Input>,
    assumptions: Vec<Input>,
    /// For each open scope, how many assertions and definitions came before it.
    marks: Vec<(usize, usize)>,
    pub definitions: Definitions,
    pub has_collections: bool,
    /// Whether inputs may lose constants or gain some. A certificate must speak of the script's own terms.
    pub may_substitute: bool,
    /// The sorts whose universe has been used.
    universes: Set<SortId>,
    searched: Set<TermId>,
    conditions: Map<TermId, TermId>,
}

impl Inputs {
    pub fn all(&self) -> impl Iterator<Item = &Input> {
        self.assertions.iter().chain(&self.assumptions)
    }

    pub fn open_scope(&mut self) {
        self.marks.push((self.assertions.len(), self.definitions.count()));
    }

    pub fn close_scope(&mut self) {
        let (assertions, definitions) = self.marks.pop().unwrap_or_default();
        self.assertions.truncate(assertions);
        if definitions < self.definitions.count() {
            self.definitions.truncate(definitions);
            self.conditions.clear();
        }
    }

    /// Takes in new assertions, which are all of the innermost scope, and the assumptions; and rewrites both.
    pub fn admit(
        &mut self,
        lowering: &mut Lowering,
        assertions: &mut [(TermId, TermId)],
        assumptions: &mut [TermId],
    ) -> Result<(), Stop> {
        let new: Vec<TermId> = assertions.iter().map(|&(_, formula)| formula).collect();
        let mut extended = [&new[..], assumptions].concat();
        extended.retain(|&formula| lowering.terms.has_collection(formula));
        self.has_collections |= !extended.is_empty();
        if self.may_substitute && !extended.is_empty() && !new.is_empty() {
            let (earlier, known) = (
                self.assertions.iter().map(|input| input.original).collect::<Vec<_>>(),
                self.definitions.count(),
            );
            self.definitions.find(lowering.terms, &new, &earlier, lowering.budget)?;
            if known < self.definitions.count() {
                self.conditions.clear();
            }
        }
        if self.finds_universe(lowering.terms, extended) {
            self.conditions.clear();
            for Input { guard, original, .. } in self.assertions.clone() {
                let inclusions = self.conditions(lowering, original)?;
                lowering.notes.axioms.push(SumRule::Universe { guard, inclusions });
            }
        }
        for (guard, formula) in assertions {
            let input = self.rewrite(lowering, *guard, formula)?;
            self.assertions.push(input);
        }
        let assumed = assumptions.iter_mut().map(|formula| self.rewrite(lowering, TermId::TRUE, formula));
        self.assumptions = assumed.collect::<Result<_, _>>()?;
        Ok(())
    }

    fn rewrite(
        &mut self,
        lowering: &mut Lowering,
        guard: TermId,
        formula: &mut TermId,
    ) -> Result<Input, Stop> {
        let original = *formula;
        let (expanded, conditions) =
            (self.definitions.expand(lowering.terms, original), self.conditions(lowering, original)?);
        let expanded = if self.may_substitute { with_witnesses(lowering.terms, expanded) } else { expanded };
        *formula =
            if conditions == TermId::TRUE { expanded } else { lowering.terms.and(&[expanded, conditions]) };
        let is_verbatim = lowering.terms.has_application(*formula) && !lowering.terms.has_extension(*formula);
        // The engine should not hold a second spelling of a chain of updates.
        if is_verbatim && (self.has_collections || lowering.notes.opening.is_some()) {
            *formula = lowering.lower(*formula)?;
        }
        Ok(Input { guard, original, formula: *formula, is_verbatim })
    }

    /// Whether the formulas use the universe of a sort for the first time.
    fn finds_universe(&mut self, terms: &TermStore, mut pending: Vec<TermId>) -> bool {
        let known = self.universes.len();
        while let Some(term) = pending.pop() {
            if terms.has_collection_operator(term) && self.searched.insert(term) {
                if matches!(terms.op(term), Op::Set(SetOp::Universe(_) | SetOp::Complement)) {
                    self.universes.insert(terms.sort_of(term));
                }
                pending.extend(terms.args(term));
            }
        }
        known < self.universes.len()
    }

    /// The lowered side conditions of the closed subterms of `term`.
    fn conditions(&mut self, lowering: &mut Lowering, term: TermId) -> Result<TermId, Stop> {
        if !lowering.terms.has_collection(term) {
            return Ok(TermId::TRUE);
        }
        if let Some(&known) = self.conditions.get(&term) {
            return Ok(known);
        }
        let mut parts = Vec::new();
        for arg in lowering.terms.copy_args(term) {
            parts.push(deep(|| self.conditions(lowering, arg))?);
        }
        let (op, sort) = (lowering.terms.op(term), lowering.terms.sort_of(term));
        let is_named =
            matches!(op, Op::Apply(_) | Op::Select | Op::Field(_)) && self.universes.contains(&sort);
        let chooses = matches!(op, Op::Set(SetOp::Choose) | Op::Bag(BagOp::Choose));
        if lowering.claims_finiteness(term) {
            let claim = self.definitions.expand(lowering.terms, term);
            parts.push(lowering.finiteness(claim)?);
        } else if (is_named || chooses) && lowering.notes.binders.is_closed(lowering.terms, term) {
            let expanded = self.definitions.expand(lowering.terms, term);
            // A choice is lowered even if nothing reads it, since the model must make a lawful one.
            let set = lowering.lower(expanded)?;
            if is_named {
                let universe = lowering.terms.node(Op::Set(SetOp::Universe(sort)), &[]);
                let inclusion = lowering.terms.node(Op::Set(SetOp::Subset), &[set, universe]);
                parts.push(lowering.lower(inclusion)?);
            }
        }
        let all = lowering.terms.and(&parts);
        self.conditions.insert(term, all);
        Ok(all)
    }
}

/// Sums and bags in `formulas` that cannot all be finite, whatever the formulas say.
pub fn infinite_sums(
    terms: &mut TermStore,
    formulas: &[TermId],
    config: &Config,
    budget: &Budget,
) -> Result<Option<Vec<TermId>>, Stop> {
    let (mut pending, mut seen, mut notes) = (formulas.to_vec(), Set::default(), Notes::default());
    let (mut lowering, mut claims) = (Lowering { terms, budget, notes: &mut notes }, Vec::new());
    while let Some(term) = pending.pop() {
        if lowering.terms.has_collection_operator(term) && seen.insert(term) {
            pending.extend(lowering.terms.args(term));
            // An infinite comprehension makes its assertion false, as in cvc5.
            if lowering.claims_finiteness(term) && !matches!(lowering.terms.op(term), Op::Set(_)) {
                claims.push((term, lowering.finiteness(term)?));
            }
        }
    }
    claims.retain(|claim| claim.1 != TermId::TRUE);
    if claims.is_empty() {
        return Ok(None);
    }
    claims.sort_unstable();
    let conditions: Vec<TermId> = claims.iter().map(|claim| claim.1).collect();
    let mut engine = Engine::new(&super::oracle_config(config));
    for axiom in notes.axioms {
        let formula = axiom.formula(terms);
        engine.assert(terms, formula);
    }
    if engine.check(terms, &conditions, budget)? == Outcome::Sat {
        return Ok(None);
    }
    Ok(Some(
        claims.into_iter().filter(|claim| engine.core().contains(&claim.1)).map(|claim| claim.0).collect(),
    ))
}
