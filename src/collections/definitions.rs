//! Top-level equations that define an array, a set or a bag, or give an integer its value.
//!
//! With these substituted, a chain of updates is one term to which the laws of sums apply.

use crate::base::{Map, Set, deep};
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::term::{Args, FunId, Op, TermId, TermStore};

#[derive(Default)]
pub(super) struct Definitions {
    /// Acyclic.
    bodies: Map<TermId, TermId>,
    expanded: Map<TermId, TermId>,
    values: Vec<(FunId, TermId)>,
}

impl Definitions {
    /// Those in `assertions`, and the `extra` ones for constants that they leave open.
    pub fn find(
        terms: &mut TermStore,
        assertions: &[TermId],
        extra: Vec<(TermId, TermId)>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut definitions = Definitions::default();
        let mut constants = Vec::new();
        let (mut pending, mut seen): (Vec<TermId>, Set<TermId>) = Default::default();
        pending.extend(assertions.iter().rev());
        while let Some(formula) = pending.pop() {
            match (terms.op(formula), terms.args(formula)) {
                (Op::And, args) if seen.insert(formula) => pending.extend(args.iter().rev()),
                (Op::Eq, &[a, b]) => {
                    let defines = |&(constant, body): &(TermId, TermId)| {
                        let is_array = terms.sort(terms.sort_of(body)).as_array().is_some();
                        terms.as_constant(constant).is_some()
                            && !definitions.bodies.contains_key(&constant)
                            && (is_array || terms.as_numeral(body).is_some())
                    };
                    if let Some((constant, body)) = [(a, b), (b, a)].into_iter().find(defines) {
                        definitions.bodies.insert(constant, body);
                        constants.push(constant);
                    }
                }
                _ => {}
            }
        }
        for (constant, body) in extra {
            definitions.bodies.entry(constant).or_insert_with(|| {
                constants.push(constant);
                body
            });
        }
        terms.break_cycles(&mut definitions.bodies, constants.iter().copied(), budget)?;
        for constant in constants {
            let value = definitions.expand(terms, constant);
            let symbol = terms.as_constant(constant).filter(|_| value != constant);
            definitions.values.extend(symbol.map(|symbol| (symbol, value)));
        }
        Ok(definitions)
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
                terms.node(terms.op(term), &args)
            }
        });
        self.expanded.insert(term, image);
        image
    }

    /// Each defined constant, with a term over the other symbols.
    pub fn values(&self) -> &[(FunId, TermId)] {
        &self.values
    }

    /// Gives the power atoms among `originals` what `model` says of their expansions.
    pub fn restore_atoms(&self, terms: &TermStore, originals: &[TermId], model: &mut Model) {
        for &atom in originals.iter().filter(|&&term| matches!(terms.op(term), Op::Power(_) | Op::Star(_))) {
            let Some(image) = self.expanded.get(&atom) else { continue };
            if let Some(witness) = model.witnesses.get(image) {
                model.witnesses.insert(atom, witness.clone());
            }
            if model.refuted.contains(image) {
                model.refuted.insert(atom);
            }
        }
    }
}
