//! Text that reads back: symbols, strings, sorts, terms and models.

mod terms;
mod values;

pub use terms::{head, term};
pub use values::ValuePrinter;

use std::borrow::Cow;
use std::fmt::Display;

use crate::base::deep;
use crate::number::{Int, Rational};
use crate::term::{Sort, SortId, TermStore};

/// Command names with a hyphen are recognised by their first word.
const RESERVED: &str = "! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING \
                        assert echo exit pop push reset";
const COMMAND_PREFIXES: [&str; 6] = ["check-sat", "declare-", "define-", "get-", "reset-", "set-"];

fn is_symbol_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(character)
}

/// Between bars if it has to be.
pub fn symbol(name: &str) -> Cow<'_, str> {
    let simple = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(is_symbol_character)
        && !RESERVED.split(' ').any(|word| word == name)
        && !COMMAND_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
    if simple { name.into() } else { format!("|{name}|").into() }
}

pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

pub fn integer(number: &Int) -> String {
    if number.is_negative() { format!("(- {})", -number) } else { number.to_string() }
}

pub fn real(number: &Rational) -> String {
    let size = match (number.numerator().abs(), number.denominator()) {
        (whole, _) if number.is_integer() => format!("{whole}.0"),
        (numerator, denominator) => format!("(/ {numerator}.0 {denominator}.0)"),
    };
    if number.is_negative() { format!("(- {size})") } else { size }
}

pub fn sort(terms: &TermStore, id: SortId) -> String {
    let inner = |id: &SortId| deep(|| sort(terms, *id));
    match terms.sort(id) {
        Sort::Bool => "Bool".into(),
        Sort::Int => "Int".into(),
        Sort::Real => "Real".into(),
        Sort::Declared { name, .. } | Sort::Datatype { name, .. } => name.to_string(),
        Sort::Array { index, element } => format!("(Array {} {})", inner(index), inner(element)),
        Sort::Set(member) => format!("(Set {})", inner(member)),
        Sort::Bag(member) => format!("(Bag {})", inner(member)),
    }
}

pub fn spaced(items: impl IntoIterator<Item = impl Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(" ")
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A name within a message.
pub fn cited(name: &str) -> String {
    format!("'{}'", shortened(name.into()))
}

/// The most characters of input that a message repeats.
const LONGEST_QUOTATION: usize = 160;

pub fn shortened(mut text: String) -> String {
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_QUOTATION) {
        text.replace_range(cut.., "...");
    }
    text
}
