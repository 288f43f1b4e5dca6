//! The rules of quantifiers. An `exists` is read as the negation of a `forall`.

use super::statement::Statement;
use crate::term::{Op, TermId, TermStore};

/// In both rules `values` stand for the leading variables of a chain of quantifiers of one kind.
#[derive(Clone, Debug)]
pub enum QuantifierRule {
    /// A true `forall` has a true body at any values, and a false `exists` a false one.
    Instance { quantifier: TermId, values: Box<[TermId]> },
    /// A false `forall` has a false body at these new constants, and a true `exists` a true one.
    Witness { quantifier: TermId, values: Box<[TermId]> },
}

impl QuantifierRule {
    /// The premise and the conclusion.
    pub fn sides(&self, terms: &mut TermStore) -> [TermId; 2] {
        let (QuantifierRule::Instance { quantifier, values }
        | QuantifierRule::Witness { quantifier, values }) = self;
        let body = terms.open_quantifier(*quantifier, values);
        let is_positive =
            (terms.op(*quantifier) == Op::Forall) == matches!(self, QuantifierRule::Instance { .. });
        [*quantifier, body].map(|side| if is_positive { side } else { terms.not(side) })
    }

    pub(super) fn statement(&self, terms: &mut TermStore) -> Statement {
        let [premise, conclusion] = self.sides(terms);
        Statement::Implication { premise, conclusion }
    }
}
