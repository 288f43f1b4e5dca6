//! SMT-LIB text: bytes to tokens to S-expressions to sorted terms, and back.

mod abstract_values;
mod builtins;
mod call;
mod decode;
mod elaborate;
mod error;
mod functions;
pub mod print;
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
