//! The rules of laws.

use super::statement::Statement;
use crate::term::TermStore;

#[derive(Clone, Debug)]
pub enum Law {}

impl Law {
    pub(super) fn statement(&self, _: &mut TermStore) -> Statement {
        match *self {}
    }
}
