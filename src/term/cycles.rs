//! Making a set of definitions free of cycles.

use super::{TermId, TermStore};
use crate::base::{Map, deep};
use crate::budget::{Budget, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Open,
    Acyclic,
}

struct Walk<'a> {
    terms: &'a TermStore,
    definitions: &'a mut Map<TermId, TermId>,
    visits: Map<TermId, Visit>,
    budget: &'a Budget,
}

impl TermStore {
    /// Drops one definition from every cycle. `constants` lists the defined ones, in the order in which to visit them.
    pub fn break_cycles(
        &self,
        definitions: &mut Map<TermId, TermId>,
        constants: impl IntoIterator<Item = TermId>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut walk = Walk { terms: self, definitions, visits: Map::default(), budget };
        constants.into_iter().try_for_each(|constant| walk.visit(constant).map(drop))
    }
}

impl Walk<'_> {
    /// False if `term` leads back to an open term. The nearest definition above then gives way.
    fn visit(&mut self, term: TermId) -> Result<bool, Stop> {
        if let Some(&visit) = self.visits.get(&term) {
            return Ok(visit == Visit::Acyclic);
        }
        self.budget.tick()?;
        self.visits.insert(term, Visit::Open);
        if let Some(&definition) = self.definitions.get(&term)
            && !deep(|| self.visit(definition))?
        {
            self.definitions.remove(&term);
        }
        for &arg in self.terms.args(term) {
            if !deep(|| self.visit(arg))? {
                self.visits.remove(&term);
                return Ok(false);
            }
        }
        self.visits.insert(term, Visit::Acyclic);
        Ok(true)
    }
}
