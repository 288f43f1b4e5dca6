//! Hash-consed terms and sorts.
//!
//! A term's arguments always have smaller ids than the term, so ascending id order is a topological order.

mod binders;
mod build;
mod consistency;
mod cycles;
mod datatypes;
mod features;
mod instance;
mod linear;
mod map;
mod op;
mod recursion;
mod sort;
mod sorting;
mod store;
mod substitution;
mod termination;
mod walk;

pub use binders::{Binders, rewrite};
pub use datatypes::{Constructor, Family};
pub use linear::Linear;
pub use map::TermMap;
pub use op::{BagOp, FunId, Op, SetOp};
pub use sort::{Sort, SortId};
pub use store::{Args, Heading, Hidden, Mark, Recursion, TermId, TermStore};
pub use substitution::Substitution;
