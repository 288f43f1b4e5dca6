//! Reads one top-level S-expression at a time, and never waits for input beyond its last parenthesis.

use std::io::{self, Read};

use logos::Logos;

use super::decode::Decoder;
use super::sexp::Node;
use super::{Diagnostic, Error, Sexp, Token, print};
use crate::budget::Budget;

const DEEPEST_NESTING: usize = 1_000_000;
const LONGEST_NUMERAL: usize = 200_000;
const LONGEST_COMMAND: usize = 1 << 30;
const CHUNK: usize = 64 << 10;
/// How many characters an excerpt shows on each side of its caret.
const EXCERPT: usize = 60;

pub enum Item {
    /// See `Reader::expression`.
    Expression,
    /// An expression that was skipped, with its first symbol.
    Flawed {
        diagnostic: Diagnostic,
        head: String,
        /// The token after that.
        name: String,
    },
    /// What could be read of a flawed expression, now that it has ended. See `Reader::expression`.
    Remains,
    End,
}

/// A byte offset in the buffer, with its line and column.
#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    line: usize,
    column: usize,
}

impl Place {
    fn advance(self, text: &str, offset: usize) -> Place {
        let passed = &text[self.offset..offset];
        let line = self.line + memchr::memchr_iter(b'\n', passed.as_bytes()).count();
        let column = match passed.rsplit_once('\n') {
            Some((_, last)) => 1 + last.chars().count(),
            None => self.column + passed.chars().count(),
        };
        Place { offset, line, column }
    }
}

/// Why scanning the buffer ended.
enum Scan {
    Complete,
    Hungry,
    BadToken(Error),
    Flaw(Error),
}

pub struct Reader<R> {
    input: R,
    chunk: Vec<u8>,
    decoder: Decoder,
    exhausted: bool,
    text: String,
    /// `place.offset <= start <= position`: a known place, the current expression and the next token.
    place: Place,
    start: usize,
    position: usize,
    nodes: Vec<Node>,
    open_lists: Vec<u32>,
    /// How many lists of a flawed expression remain to be skipped.
    skipping: usize,
    /// The expression has a bad token, which was reported. It is read on for the sake of its names.
    is_salvaging: bool,
}

impl<R: Read> Reader<R> {
    pub fn new(input: R) -> Self {
        Reader {
            input,
            chunk: vec![0; CHUNK],
            decoder: Decoder::default(),
            exhausted: false,
            text: String::new(),
            place: Place { offset: 0, line: 1, column: 1 },
            start: 0,
            position: 0,
            nodes: Vec::new(),
            open_lists: Vec::new(),
            skipping: 0,
            is_salvaging: false,
        }
    }

    pub fn expression(&self) -> Sexp<'_> {
        Sexp { command: &self.text[self.start..self.position], nodes: &self.nodes }
    }

    /// The line on which the current expression starts.
    pub fn line(&mut self) -> usize {
        self.place = self.place.advance(&self.text, self.start);
        self.place.line
    }

    pub fn advance(&mut self, budget: &Budget) -> io::Result<Item> {
        if !self.is_salvaging {
            self.nodes.clear();
            self.nodes.shrink_to(CHUNK);
        }
        loop {
            let flaw = match self.scan() {
                Scan::Complete if std::mem::take(&mut self.is_salvaging) => return Ok(Item::Remains),
                Scan::Hungry if self.exhausted && self.is_salvaging => return Ok(Item::End),
                Scan::BadToken(_) if self.is_salvaging => continue,
                Scan::BadToken(error) => {
                    self.is_salvaging = !self.open_lists.is_empty();
                    return Ok(self.flawed(error));
                }
                Scan::Complete => return Ok(Item::Expression),
                Scan::Flaw(error) => error,
                Scan::Hungry if self.exhausted && self.nodes.is_empty() => return Ok(Item::End),
                Scan::Hungry if self.exhausted => {
                    Error::new(0, "the parenthesis that opens here is never closed")
                }
                Scan::Hungry if self.text.len() - self.start > LONGEST_COMMAND => {
                    self.position = self.text.len();
                    Error::new(0, "a command may take at most 1 GiB")
                }
                Scan::Hungry => match budget.check() {
                    Err(stop) if self.nodes.len() > CHUNK => stop.into(),
                    _ => {
                        self.refill()?;
                        continue;
                    }
                },
            };
            self.skipping = std::mem::take(&mut self.open_lists).len();
            if !std::mem::take(&mut self.is_salvaging) {
                return Ok(self.flawed(flaw));
            }
            self.nodes.clear();
        }
    }

    fn flawed(&mut self, flaw: Error) -> Item {
        let text = |node: &Node| self.text[self.start..][node.start as usize..node.end as usize].to_owned();
        let [head, name] = [1, 2].map(|place| self.nodes.get(place).map(text).unwrap_or_default());
        Item::Flawed { diagnostic: self.locate(flaw), head, name }
    }

    fn scan(&mut self) -> Scan {
        let (base, available) = (self.position, self.text.len());
        let mut lexer = Token::lexer(&self.text[base..]);
        loop {
            let token = lexer.next();
            let (start, end) = (base + lexer.span().start, base + lexer.span().end);
            let cut_short =
                end == available && !self.exhausted && !matches!(token, Some(Ok(Token::Open | Token::Close)));
            self.position = if cut_short { start } else { end };
            if self.nodes.is_empty() {
                self.start = start;
            }
            let Some(token) = token.filter(|_| !cut_short) else { return Scan::Hungry };
            let (start, end) = ((start - self.start) as u32, (end - self.start) as u32);
            match token {
                Ok(Token::Comment) => continue,
                _ if self.skipping > 0 => {
                    self.skipping += usize::from(token == Ok(Token::Open));
                    self.skipping -= usize::from(token == Ok(Token::Close));
                    continue;
                }
                Ok(Token::Close) => {
                    let Some(list) = self.open_lists.pop() else {
                        return Scan::Flaw(Error::new(start, "this parenthesis closes nothing"));
                    };
                    self.nodes[list as usize].size = self.nodes.len() as u32 - list;
                }
                Ok(Token::Numeral | Token::Decimal) if (end - start) as usize > LONGEST_NUMERAL => {
                    return Scan::BadToken(Error::new(
                        start,
                        format!("a numeral may have at most {LONGEST_NUMERAL} digits"),
                    ));
                }
                Ok(Token::Malformed) | Err(()) => {
                    self.nodes.push(Node { token: Token::Malformed, start, end, size: 1 });
                    return Scan::BadToken(Error::new(start, bad_token(lexer.slice())));
                }
                Ok(token) => {
                    if token == Token::Open {
                        self.open_lists.push(self.nodes.len() as u32);
                        if self.open_lists.len() > DEEPEST_NESTING {
                            return Scan::Flaw(Error::new(
                                start,
                                format!("lists may nest at most {DEEPEST_NESTING} deep"),
                            ));
                        }
                    }
                    self.nodes.push(Node { token, start, end, size: 1 });
                }
            }
            if self.open_lists.is_empty() {
                return Scan::Complete;
            }
        }
    }

    /// Forgets the text of past expressions, and reads until the token at hand can have ended.
    fn refill(&mut self) -> io::Result<()> {
        self.place = self.place.advance(&self.text, self.start);
        let past = (0..=self.start.saturating_sub(4 * EXCERPT)).rfind(|&at| self.text.is_char_boundary(at));
        if let Some(past @ 1..) = past {
            self.text.drain(..past);
            self.text.shrink_to(4 * CHUNK.max(self.text.len()));
            for offset in [&mut self.place.offset, &mut self.start, &mut self.position] {
                *offset -= past;
            }
        }
        let enders: &[char] = match self.text.as_bytes().get(self.position) {
            Some(b';') => &['\n'],
            Some(b'|') if self.text.len() - self.position > CHUNK && !self.text.ends_with('|') => &['|'],
            Some(b'"') if self.text.len() - self.position > CHUNK && !self.text.ends_with('"') => &['"'],
            _ => &[' ', '\n', '(', ')'],
        };
        // A comment that already has its line end needs only to be scanned again.
        let ended = self.text.ends_with('\n');
        loop {
            let length = match self.input.read(&mut self.chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                result => result?,
            };
            let known = self.text.len();
            self.decoder.decode(&self.chunk[..length], &mut self.text);
            self.exhausted = length == 0;
            if self.exhausted
                || ended
                || self.text[known..].contains(enders)
                || known - self.start > LONGEST_COMMAND
            {
                return Ok(());
            }
        }
    }

    /// Places an error of the current expression.
    pub fn locate(&mut self, error: Error) -> Diagnostic {
        self.place = self.place.advance(&self.text, self.start);
        let Place { offset, line, column } =
            self.place.advance(&self.text, self.start + error.offset as usize);
        let (before, after) = self.text.split_at(offset);
        let visible = |character: char| if character.is_control() { ' ' } else { character };
        let before: Vec<char> = before.chars().rev().take_while(|&it| it != '\n').take(EXCERPT).collect();
        let after = after.chars().take_while(|&it| it != '\n').take(EXCERPT);
        let shown: String = before.iter().rev().copied().chain(after).map(visible).collect();
        Diagnostic { error, line, column, excerpt: format!("{shown}\n{:>1$}", "^", before.len() + 1) }
    }
}

impl<'a> Reader<&'a [u8]> {
    /// A reader that stands at the only expression of `text`.
    pub fn sole(text: &'a str) -> Result<Self, Diagnostic> {
        let step = |reader: &mut Self, wants_expression| match reader.advance(&Budget::default()) {
            Ok(Item::Flawed { diagnostic, .. }) => Err(diagnostic),
            Ok(item) if matches!(item, Item::Expression) == wants_expression => Ok(()),
            _ => Err(reader.locate(Error::new(0, "expected exactly one expression"))),
        };
        let [mut scout, mut reader] = [text.as_bytes(); 2].map(Reader::new);
        step(&mut scout, true)?;
        step(&mut scout, false)?;
        step(&mut reader, true).map(|()| reader)
    }
}

#[cold]
fn bad_token(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        '"' => "the string that starts here is never closed".into(),
        '|' => "the quoted symbol that starts here is never closed".into(),
        '0'..='9' | '#' => format!("{} is neither a number nor a symbol", print::shortened(text.into())),
        other if other.is_control() => format!("unexpected character U+{:04X}", u32::from(other)),
        other => format!("unexpected character '{other}'; a symbol that holds it goes between bars"),
    }
}
