//! The theories that work by lemmas. None imports another.

mod arrays;
mod datatypes;
mod laws;
mod products;
mod quantifiers;
mod recursion;
mod sums;

pub use quantifiers::decide as decide_in_model;
pub use sums::infinite_sums;

use crate::engine::Reasoner;

/// Every reasoner, in the order in which it is asked.
pub fn all() -> Vec<Box<dyn Reasoner>> {
    vec![
        Box::new(datatypes::Datatypes::default()),
        Box::new(arrays::Arrays::default()),
        Box::new(products::Products::default()),
        Box::new(recursion::Recursion::default()),
        Box::new(sums::Sums::default()),
        Box::new(quantifiers::Quantifiers::default()),
        Box::new(laws::Laws::default()),
    ]
}
