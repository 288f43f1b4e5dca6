//! The rules of products.

use super::statement::Statement;
use crate::term::{TermId, TermStore};

#[derive(Clone, Debug)]
pub enum ProductRule {
    /// A formula that is valid in non-linear arithmetic.
    Valid(TermId),
}

impl ProductRule {
    pub(super) fn statement(&self, _: &mut TermStore) -> Statement {
        let ProductRule::Valid(formula) = self;
        Statement::fact(*formula)
    }
}
