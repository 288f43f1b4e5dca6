//! Datatypes.

use crate::budget::Stop;
use crate::engine::{Desk, Reasoner, Stage, View};
use crate::term::TermId;

#[derive(Clone, Default)]
pub struct Datatypes {}

impl Reasoner for Datatypes {
    fn name(&self) -> &'static str {
        "datatypes"
    }

    fn is_idle(&self) -> bool {
        true
    }

    fn notice(&mut self, _: &[TermId], _: &mut Desk) -> Result<(), Stop> {
        Ok(())
    }

    fn review(&mut self, _: &mut Stage, _: &View, _: &mut Desk) -> Result<(), Stop> {
        Ok(())
    }
}
