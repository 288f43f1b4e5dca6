//! What the integer techniques conclude.

use crate::number::Int;
use crate::sat::Lit;
use crate::theory::arith::simplex::Form;

pub enum Step {
    Integral,
    /// These true literals have no integer solution.
    Conflict(Vec<Lit>),
    /// Decide `form <= limit`, which the current point misses either way.
    Split {
        form: Form,
        limit: Int,
        first: bool,
    },
    /// The premises imply `form <= limit`, which the current point breaks.
    Cut {
        premises: Vec<Lit>,
        form: Form,
        limit: Int,
    },
}

pub enum Verdict {
    Point(Vec<Int>),
    Refuted(Vec<Lit>),
}
