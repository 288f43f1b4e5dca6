//! S-expressions as views of a flat arena, so that neither building nor dropping one recurses.

use std::fmt;

use super::{Error, Result, Token, print};

/// A list's items follow it directly in the arena.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub token: Token,
    /// The bytes of the token, within the command.
    pub start: u32,
    pub end: u32,
    /// How many nodes the expression has, with this one.
    pub size: u32,
}

#[derive(Clone, Copy)]
pub struct Sexp<'a> {
    pub(super) command: &'a str,
    pub(super) nodes: &'a [Node],
}

/// The items of a list that have not been taken yet.
#[derive(Clone)]
pub struct Items<'a>(Sexp<'a>);

impl<'a> Iterator for Items<'a> {
    type Item = Sexp<'a>;

    #[inline]
    fn next(&mut self) -> Option<Sexp<'a>> {
        let (item, rest) = self.0.nodes.split_at(self.0.nodes.first()?.size as usize);
        self.0.nodes = rest;
        Some(Sexp { command: self.0.command, nodes: item })
    }
}

impl<'a> Sexp<'a> {
    #[inline]
    pub fn token(self) -> Token {
        self.nodes[0].token
    }

    /// The token as written.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.command[self.nodes[0].start as usize..self.nodes[0].end as usize]
    }

    /// An atom has no items.
    #[inline]
    pub fn items(self) -> Items<'a> {
        Items(Sexp { command: self.command, nodes: &self.nodes[1..] })
    }

    /// The expression and all that it holds, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Sexp<'a>> {
        let at = move |(place, node): (usize, &Node)| Sexp {
            nodes: &self.nodes[place..][..node.size as usize],
            ..self
        };
        self.nodes.iter().enumerate().map(at)
    }

    /// The items of a list that has exactly `N`.
    pub fn exactly<const N: usize>(self) -> Option<[Sexp<'a>; N]> {
        let (mut items, mut found) = (self.items(), [self; N]);
        for slot in &mut found {
            *slot = items.next()?;
        }
        (self.token() == Token::Open && items.next().is_none()).then_some(found)
    }

    /// As `exactly`, or an error that shows the right `form`.
    pub fn shaped<const N: usize>(self, form: &str) -> Result<[Sexp<'a>; N]> {
        self.exactly().ok_or_else(|| self.expected(form))
    }

    pub fn list(self, what: &str) -> Result<Items<'a>> {
        if self.token() == Token::Open { Ok(self.items()) } else { Err(self.expected(what)) }
    }

    /// The first token of a list, as written.
    pub fn head(self) -> Option<&'a str> {
        self.items().next().map(Sexp::text)
    }

    /// The name of a symbol, without bars.
    #[inline]
    pub fn as_symbol(self) -> Option<&'a str> {
        let text = self.text();
        match self.token() {
            Token::Symbol => Some(text),
            Token::QuotedSymbol => Some(&text[1..text.len() - 1]),
            _ => None,
        }
    }

    pub fn symbol(self) -> Result<&'a str> {
        self.as_symbol().ok_or_else(|| self.expected("a symbol"))
    }

    pub fn keyword(self) -> Result<&'a str> {
        if self.token() == Token::Keyword { Ok(self.text()) } else { Err(self.expected("a keyword")) }
    }

    pub fn string(self) -> Result<String> {
        let text = self.text();
        match self.token() {
            Token::String => Ok(text[1..text.len() - 1].replace("\"\"", "\"")),
            _ => Err(self.expected("a string")),
        }
    }

    pub fn boolean(self) -> Result<bool> {
        self.text().parse().map_err(|_| self.expected("true or false"))
    }

    pub fn natural(self) -> Result<u64> {
        match self.token() {
            Token::Numeral => self.text().parse().map_err(|_| self.expected("a numeral below 2^64")),
            _ => Err(self.expected("a numeral")),
        }
    }

    #[cold]
    pub fn error(self, message: impl Into<Box<str>>) -> Error {
        Error::new(self.nodes[0].start, message)
    }

    #[cold]
    pub fn expected(self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", print::shortened(self.to_string())))
    }
}

/// On one line, without comments.
impl fmt::Display for Sexp<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list_ends = Vec::new();
        let mut separator = "";
        for (place, node) in self.nodes.iter().enumerate() {
            write!(out, "{separator}{}", &self.command[node.start as usize..node.end as usize])?;
            separator = " ";
            if node.token == Token::Open {
                list_ends.push(place + node.size as usize);
                separator = "";
            }
            while list_ends.pop_if(|end| *end == place + 1).is_some() {
                out.write_str(")")?;
                separator = " ";
            }
        }
        Ok(())
    }
}
