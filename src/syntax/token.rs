//! The tokens of SMT-LIB. One that the text cuts short runs to the text's end, so the reader can tell.

use logos::{Lexer, Logos};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
// Beyond the standard's white space: form feed, DOS's end mark, no-break space and byte-order mark.
#[logos(skip r"[ \t\n\x0c\x1a\u{a0}\u{feff}]+")]
#[logos(subpattern letter = r"[a-zA-Z~!@$%^&*_+=<>.?/-]")]
#[logos(subpattern word = r"(?&letter)|[0-9]")]
pub enum Token {
    /// In an S-expression, the whole list.
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+", priority = 3)]
    Numeral,
    #[regex(r"[0-9]+\.[0-9]+", priority = 3)]
    Decimal,
    #[regex("#x[0-9a-fA-F]+|#b[01]+", priority = 3)]
    Bits,
    #[regex("[0-9#](?&word)*", priority = 1)]
    Malformed,
    #[regex("(?&letter)(?&word)*")]
    Symbol,
    #[token("|", |lexer| skip_past(lexer, b'|'))]
    QuotedSymbol,
    #[regex(":(?&word)*")]
    Keyword,
    #[token("\"", string)]
    String,
    #[token(";", |lexer| { skip_past(lexer, b'\n'); })]
    Comment,
}

/// Takes everything up to and including `end`; false if that is missing.
fn skip_past(lexer: &mut Lexer<Token>, end: u8) -> bool {
    let found = memchr::memchr(end, lexer.remainder().as_bytes());
    lexer.bump(found.map_or(lexer.remainder().len(), |place| place + 1));
    found.is_some()
}

fn string(lexer: &mut Lexer<Token>) -> bool {
    while skip_past(lexer, b'"') {
        if !lexer.remainder().starts_with('"') {
            return true;
        }
        lexer.bump(1);
    }
    false
}
