//! LIA^card: is a vector a sum of points of a Presburger set?
//!
//! The caller runs the main search and shows each candidate to an [`Atom`], which answers with a witness,
//! a lemma that the candidate breaks, or a gap. A gap is narrowed by `Atom::attempt` and `Atom::deepen`.
//! `docs/procedure.md` gives the method and the argument for termination.

mod atom;
mod cell;
mod combination;
mod cone;
mod cut;
mod hilbert;
mod lattice;
mod neighbourhoods;
mod part;
mod polyhedron;
mod pool;
mod search;
mod shape;
mod simplex;
#[cfg(test)]
mod tests;
mod vector;

pub use atom::{Atom, Verdict};
pub use cone::{separating_normals, simple_cuts};
pub use cut::Cut;
pub use lattice::left_inverse;
pub use pool::Pool;
pub use search::invariant::{Assumptions, Sample, Separation};

use crate::budget::Budget;
use crate::engine::Config;
use crate::number::Int;
use crate::term::{TermId, TermStore};

/// What every step needs.
pub struct Env<'a> {
    pub terms: &'a mut TermStore,
    /// For the oracles.
    pub config: &'a Config,
    pub budget: &'a Budget,
    pub stages: Stages,
    /// The constants of the main problem that copy a local. The caller drains this.
    pub copies: Vec<TermId>,
}

impl<'a> Env<'a> {
    pub fn new(terms: &'a mut TermStore, config: &'a Config, budget: &'a Budget, stages: Stages) -> Self {
        Env { terms, config, budget, stages, copies: Vec::new() }
    }
}

/// The shortcuts that come before Hilbert bases. None of them changes an answer.
#[derive(Clone, Copy, Debug)]
pub struct Stages {
    /// Integer combinations of the columns.
    pub columns: bool,
    pub summands: bool,
    pub lattices: bool,
    pub differences: bool,
}

impl Default for Stages {
    fn default() -> Stages {
        Stages::ALL
    }
}

impl Stages {
    pub const ALL: Stages = Stages { columns: true, summands: true, lattices: true, differences: true };
}

/// While `outer` holds in the main problem, every summand satisfies `inner`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition {
    pub inner: TermId,
    pub outer: TermId,
}

/// The set from which summands come, and when the sum is claimed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Summands {
    /// Formulas of the main problem under which the atom holds.
    pub premises: Vec<TermId>,
    /// The constants that take a value of their own in each summand. Any other symbol is a parameter.
    pub locals: Vec<TermId>,
    pub conditions: Vec<Condition>,
    /// What a summand adds to each total. The coordinate `TermId::ONE` counts the summands.
    pub coordinates: Vec<TermId>,
}

/// Equal summands of a witness.
#[derive(Clone, Debug)]
pub struct Share {
    /// For each local, a term of the main problem that has its value.
    pub element: Vec<TermId>,
    pub times: Int,
}
