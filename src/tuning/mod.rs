//! Every constant that was chosen by trial, with its reason. None changes an answer from `sat` to `unsat`.

mod arith;
mod certificate;
mod front;
mod search;
mod sums;

pub use arith::*;
pub use certificate::*;
pub use front::*;
pub use search::*;
pub use sums::*;
