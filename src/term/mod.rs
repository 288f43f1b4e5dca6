//! Hash-consed terms and sorts.
//!
//! A term's arguments always have smaller ids than the term, so ascending id order is a topological order.

mod build;
mod cycles;
mod linear;
mod map;
mod op;
mod sort;
mod sorting;
mod store;
mod substitution;
mod walk;

pub use linear::Linear;
pub use map::TermMap;
pub use op::{BagOp, Op, SetOp};
pub use sort::{Sort, SortId};
pub use store::{Args, FunId, Hidden, Mark, TermId, TermStore};
pub use substitution::Substitution;
