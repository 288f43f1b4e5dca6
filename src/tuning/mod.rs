//! Every constant that was chosen by trial, with its reason. None changes an answer from `sat` to `unsat`.

mod arith;
mod front;
mod search;
mod sums;

pub use arith::*;
pub use front::*;
pub use search::*;
pub use sums::*;
