//! S-expressions, with their places.

use std::fmt;

use crate::{DEEPEST, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    List,
    /// A simple symbol, a keyword or a number.
    Word,
    Quoted,
    Text,
}

pub struct Sexp<'a> {
    pub kind: Kind,
    /// Without bars or quotes.
    pub text: &'a str,
    pub items: Vec<Sexp<'a>>,
    line: usize,
    column: usize,
}

impl<'a> Sexp<'a> {
    pub fn place(&self) -> String {
        format!("line {} column {}", self.line, self.column)
    }

    pub fn fail<T>(&self, message: impl fmt::Display) -> Result<T> {
        Err(format!("{}: {message}", self.place()))
    }

    /// The text of an unquoted word, or nothing.
    pub fn word(&self) -> &'a str {
        if self.kind == Kind::Word { self.text } else { "" }
    }

    pub fn head(&self) -> &'a str {
        self.items.first().map_or("", Sexp::word)
    }

    pub fn symbol(&self) -> Result<&'a str> {
        match self.kind {
            Kind::Word if !self.text.starts_with(|c: char| c.is_ascii_digit() || c == ':') => Ok(self.text),
            Kind::Quoted => Ok(self.text),
            _ => self.fail("expected a symbol"),
        }
    }

    pub fn list(&self) -> Result<&[Sexp<'a>]> {
        if self.kind == Kind::List { Ok(&self.items) } else { self.fail("expected a list") }
    }

    pub fn exactly<const N: usize>(&self) -> Result<&[Sexp<'a>; N]> {
        self.list()?.try_into().or_else(|_| self.fail(format!("expected a list of {N}")))
    }

    pub fn count(&self) -> Result<usize> {
        self.word().parse().or_else(|_| self.fail("expected a small numeral"))
    }
}

pub fn parse(source: &str) -> Result<Vec<Sexp<'_>>> {
    let mut open = vec![Sexp { kind: Kind::List, text: "", items: Vec::new(), line: 1, column: 1 }];
    let (mut at, mut line, mut line_start) = (0, 1, 0);
    while let Some(&byte) = source.as_bytes().get(at) {
        let rest = &source[at..];
        let mut sexp =
            Sexp { kind: Kind::List, text: "", items: Vec::new(), line, column: at - line_start + 1 };
        let length = match byte {
            b'(' | b')' | b' ' | b'\t' | b'\r' | b'\n' => Some(1),
            b';' => Some(rest.find(['\n', '\r']).unwrap_or(rest.len())),
            b'|' => rest[1..].find('|').map(|end| end + 2),
            b'"' => string_length(rest),
            _ => Some(rest.find(|c| "() \t\r\n;|\"".contains(c)).unwrap_or(rest.len())),
        };
        let Some(length) = length else { return sexp.fail("this quotation never ends") };
        let token = &rest[..length];
        for (offset, _) in token.match_indices('\n') {
            (line, line_start) = (line + 1, at + offset + 1);
        }
        at += length;
        match byte {
            b'(' if open.len() > DEEPEST => return sexp.fail("lists are nested too deeply"),
            b'(' => {
                open.push(sexp);
                continue;
            }
            b')' if open.len() == 1 => return sexp.fail("this parenthesis closes nothing"),
            b')' => sexp = open.remove(open.len() - 1),
            b'|' => (sexp.kind, sexp.text) = (Kind::Quoted, &token[1..length - 1]),
            b'"' => (sexp.kind, sexp.text) = (Kind::Text, &token[1..length - 1]),
            b';' | b' ' | b'\t' | b'\r' | b'\n' => continue,
            _ => (sexp.kind, sexp.text) = (Kind::Word, token),
        }
        let parent = open.len() - 1;
        open[parent].items.push(sexp);
    }
    if open.len() > 1 { open[1].fail("this list is never closed") } else { Ok(open.remove(0).items) }
}

/// Two quotes in a row stand for one.
fn string_length(text: &str) -> Option<usize> {
    let mut end = 0;
    while text[end..].starts_with('"') {
        end += text[end + 1..].find('"')? + 2;
    }
    Some(end)
}
