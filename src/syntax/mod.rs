//! SMT-LIB text: bytes to tokens to S-expressions to sorted terms, and back.

mod abstract_values;
mod annotations;
mod bitwise;
mod builtins;
mod call;
mod collections;
mod datatypes;
mod declarations;
mod decode;
mod elaborate;
mod error;
mod functions;
mod generics;
mod indexed;
mod instances;
mod matching;
mod numbers;
pub mod print;
mod products;
mod reader;
mod rejected;
mod sexp;
mod sorts;
mod symbols;
mod token;

pub use elaborate::Elaborator;
pub use error::{Diagnostic, Error, Result, nearest, suggestion};
pub use reader::{Item, Reader};
pub use sexp::Sexp;
pub use symbols::{Label, Mark, Meaning, Symbols};
pub use token::Token;
