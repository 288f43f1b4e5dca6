//! What a rule concludes, in the two forms that the engine takes.

use crate::term::{TermId, TermStore};

pub enum Statement {
    /// The premise has no collection outside a quantifier. The conclusion may be any closed formula.
    Implication { premise: TermId, conclusion: TermId },
    /// If all premises hold, so does a case or the conclusion. Each is an atom or its negation, without
    /// collections. The search decides the cases; an equality elsewhere it only propagates.
    Clause { premises: Vec<TermId>, cases: Vec<TermId>, conclusion: TermId },
}

impl Statement {
    pub fn fact(conclusion: TermId) -> Statement {
        Statement::Implication { premise: TermId::TRUE, conclusion }
    }

    pub fn formula(&self, terms: &mut TermStore) -> TermId {
        match self {
            Statement::Implication { premise, conclusion } => terms.implies(*premise, *conclusion),
            Statement::Clause { premises, cases, conclusion } => {
                let mut parts: Vec<TermId> = premises.iter().map(|&premise| terms.not(premise)).collect();
                parts.extend(cases.iter().chain([conclusion]));
                terms.or(&parts)
            }
        }
    }
}
