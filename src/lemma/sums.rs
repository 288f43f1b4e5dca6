//! The rules of sums.

use super::statement::Statement;
use crate::term::TermStore;

#[derive(Clone, Debug)]
pub enum SumRule {}

impl SumRule {
    pub(super) fn statement(&self, _: &mut TermStore) -> Statement {
        match *self {}
    }
}
