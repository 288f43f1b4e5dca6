//! Summit, an SMT solver for arrays with sums, sets, bags and linear integer arithmetic.
//!
//! Start at [`Solver`].

mod api;
mod base;
mod budget;
mod certificate;
#[doc(hidden)]
pub mod cli;
mod engine;
mod lemma;
mod model;
mod number;
mod power;
mod preprocess;
mod reasoners;
mod sat;
mod script;
mod solver;
mod syntax;
mod term;
mod theory;
mod tuning;

pub use api::{Answer, Error, Solver, Sort, Term, Value};
