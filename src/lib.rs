//! Summit, an SMT solver for arrays with sums, sets, bags and linear integer arithmetic.

mod base;
mod budget;
mod model;
mod number;
mod solver;
mod term;
