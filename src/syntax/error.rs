//! Errors in a command, and where they are.

use std::fmt;

use super::print;
use crate::budget::Stop;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub struct Error {
    /// In bytes from the start of the command.
    pub offset: u32,
    pub message: Box<str>,
    /// The limit that was reached, if that is the cause.
    pub stop: Option<Stop>,
}

impl Error {
    #[cold]
    pub fn new(offset: u32, message: impl Into<Box<str>>) -> Error {
        Error { offset, message: message.into(), stop: None }
    }
}

impl From<Stop> for Error {
    #[cold]
    fn from(stop: Stop) -> Error {
        let message = match stop {
            Stop::Timeout => "the time limit was reached in this command",
            Stop::Memout => "the memory limit was reached in this command",
            Stop::OutOfWork => "the resource limit was reached in this command",
            Stop::Interrupted => "this command was interrupted",
        };
        Error { stop: Some(stop), ..Error::new(0, message) }
    }
}

/// An error with its place in the input. Lines and columns count from 1, and columns count characters.
#[derive(Debug)]
pub struct Diagnostic {
    pub error: Error,
    pub line: usize,
    pub column: usize,
    /// The source line, and under it a caret.
    pub excerpt: String,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {} column {}: {}", self.line, self.column, self.error.message)
    }
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let tolerance = match name.len() {
        0..=2 | 65.. => 0,
        3..=5 => 1,
        _ => 2,
    };
    let folded = name.to_ascii_lowercase();
    // Bounds the cost of an error among very many names.
    let alike =
        candidates.take(20_000).filter(|it| it.len().abs_diff(name.len()) <= tolerance && it.len() < 99);
    let scored = alike.map(|it| (strsim::osa_distance(&folded, &it.to_ascii_lowercase()), it));
    scored.filter(|&(distance, _)| distance <= tolerance).min().map(|(_, candidate)| candidate)
}

/// The end of a message about an unknown `name`.
pub fn suggestion<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> String {
    nearest(name, candidates)
        .map_or_else(String::new, |near| format!("; did you mean {}?", print::cited(near)))
}
