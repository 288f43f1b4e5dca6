//! SMT-LIB text: bytes to tokens to S-expressions to sorted terms, and back.

mod abstract_values;
mod annotations;
mod builtins;
mod call;
mod collections;
mod decode;
mod elaborate;
mod error;
mod functions;
mod indexed;
mod numbers;
pub mod print;
mod products;
mod reader;
mod sexp;
mod sorts;
mod symbols;
mod token;

pub use elaborate::Elaborator;
pub use error::{Diagnostic, Error, Result, nearest, suggestion};
pub use reader::{Item, Reader};
pub use sexp::Sexp;
pub use symbols::{Mark, Meaning, Symbols};
pub use token::Token;
