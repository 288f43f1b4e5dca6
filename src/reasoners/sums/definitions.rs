//! Asserted equations that define an array, a set or a bag, or give an integer its value.
//!
//! With these substituted, a chain of updates is one term to which the laws of sums apply. Only a constant that no
//! earlier assertion holds is replaced, so the engine never meets it while its equation is in scope.

use crate::base::{Map, Set, deep};
use crate::budget::{Budget, Stop};
use crate::model::{Evaluator, Interpretation, Model};
use crate::term::{Args, Op, TermId, TermStore};

#[derive(Clone, Default)]
pub(super) struct Definitions {
    /// Acyclic.
    bodies: Map<TermId, TermId>,
    /// The defined constants, oldest first.
    constants: Vec<TermId>,
    expanded: Map<TermId, TermId>,
    /// Power atoms, each with its expansion.
    atoms: Map<TermId, TermId>,
}

impl Definitions {
    /// Each pair is a constant, and a term with none of those constants.
    pub fn of(pairs: Vec<(TermId, TermId)>) -> Definitions {
        let constants = pairs.iter().map(|pair| pair.0).collect();
        Definitions { bodies: pairs.into_iter().collect(), constants, ..Definitions::default() }
    }

    pub fn count(&self) -> usize {
        self.constants.len()
    }

    pub fn truncate(&mut self, count: usize) {
        if count < self.count() {
            self.constants.drain(count..).for_each(|constant| _ = self.bodies.remove(&constant));
            self.expanded.clear();
        }
    }

    /// Adds those in `assertions`, but for the constants of `earlier` ones.
    pub fn find(
        &mut self,
        terms: &mut TermStore,
        assertions: &[TermId],
        earlier: &[TermId],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut bodies, mut constants): (Map<TermId, TermId>, Vec<TermId>) = Default::default();
        let (mut pending, mut seen): (Vec<TermId>, Set<TermId>) = Default::default();
        pending.extend(assertions.iter().rev());
        while let Some(formula) = pending.pop() {
            match (terms.op(formula), terms.args(formula)) {
                (Op::And, args) if seen.insert(formula) => pending.extend(args.iter().rev()),
                (Op::Eq, &[a, b]) => {
                    let defines = |&(constant, body): &(TermId, TermId)| {
                        let is_array = terms.sort(terms.sort_of(body)).as_array().is_some();
                        terms.as_constant(constant).is_some()
                            && !bodies.contains_key(&constant)
                            && (is_array || terms.as_numeral(body).is_some())
                    };
                    if let Some((constant, body)) =
                        [(a.max(b), a.min(b)), (a.min(b), a.max(b))].into_iter().find(defines)
                    {
                        bodies.insert(constant, body);
                        constants.push(constant);
                    }
                }
                _ => {}
            }
        }
        let Some(&oldest) = constants.iter().min() else { return Ok(()) };
        // Triggers must keep their shape, and a recursive function's body is out of reach.
        let mut holders: Vec<TermId> = earlier.iter().copied().filter(|&formula| formula >= oldest).collect();
        for term in terms.subterms(assertions) {
            match terms.op(term) {
                Op::Trigger => holders.push(term),
                Op::Apply(function) if terms.recursion(function).is_some() => return Ok(()),
                _ => {}
            }
        }
        terms.subterms(&holders).iter().for_each(|term| _ = bodies.remove(term));
        constants.retain(|constant| bodies.contains_key(constant));
        terms.break_cycles(&mut bodies, constants.iter().copied(), budget)?;
        self.constants.extend(constants.into_iter().filter(|constant| bodies.contains_key(constant)));
        self.bodies.extend(bodies);
        self.expanded.clear();
        Ok(())
    }

    pub fn expand(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        if self.bodies.is_empty() {
            return term;
        }
        if let Some(&image) = self.expanded.get(&term) {
            return image;
        }
        let image = deep(|| match self.bodies.get(&term) {
            Some(&body) => self.expand(terms, body),
            None => {
                let args: Args = terms.copy_args(term).iter().map(|&arg| self.expand(terms, arg)).collect();
                let is_spent = terms.op(term) == Op::Eq && args[0] == args[1];
                if is_spent { TermId::TRUE } else { terms.node(terms.op(term), &args) }
            }
        });
        if matches!(terms.op(term), Op::Power(_) | Op::Star(_)) {
            self.atoms.insert(term, image);
        }
        self.expanded.insert(term, image);
        image
    }

    /// Gives `model` the defined constants, and the verdicts on the power atoms that hold one. Returns a
    /// definition that has no value, if there is one.
    pub fn complete(
        &mut self,
        terms: &mut TermStore,
        model: &mut Model,
        budget: &Budget,
    ) -> Result<Option<TermId>, Stop> {
        let bodies: Vec<TermId> = self.constants.clone().into_iter().map(|c| self.expand(terms, c)).collect();
        let (mut evaluator, mut values) = (Evaluator::new(terms, model, budget), Vec::new());
        for (&constant, body) in self.constants.iter().zip(bodies) {
            let Some(value) = evaluator.value(body)? else { return Ok(Some(body)) };
            values
                .extend(terms.as_constant(constant).map(|symbol| (symbol, Interpretation::Constant(value))));
        }
        model.functions.extend(values);
        for (atom, image) in &self.atoms {
            if let Some(witness) = model.witnesses.get(image) {
                model.witnesses.insert(*atom, witness.clone());
            }
            if model.refuted.contains(image) {
                model.refuted.insert(*atom);
            }
        }
        Ok(None)
    }
}
