//! The rules of datatypes.

use super::statement::Statement;
use crate::term::TermStore;

#[derive(Clone, Debug)]
pub enum DatatypeRule {}

impl DatatypeRule {
    pub(super) fn statement(&self, _: &mut TermStore) -> Statement {
        match *self {}
    }
}
