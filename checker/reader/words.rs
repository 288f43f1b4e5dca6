//! Bitwise operations on integers, as solc writes them. Within a `bv2nat`, a word is the number it stands for.

use super::Reader;
use crate::Result;
use crate::sexp::Sexp;
use crate::sorts::{BOOL, INT};
use crate::terms::Term;

const WIDEST: usize = 1024;

fn doubled(digits: &str) -> String {
    let digit = |at: usize| digits.as_bytes().get(at).map_or(0, |byte| byte - b'0');
    let rest = (0..digits.len()).map(|at| char::from(b'0' + digit(at) * 2 % 10 + digit(at + 1) / 5));
    (digit(0) >= 5).then_some('1').into_iter().chain(rest).collect()
}

impl<'a> Reader<'a> {
    /// The number of a word, and the powers of two up to the one of its width, which the number is below.
    pub(super) fn word(&mut self, sexp: &Sexp<'a>) -> Result<(Term, Vec<Term>)> {
        let name = Some(sexp.head()).filter(|name| !self.is_declared(name));
        let (number, powers) = match (name, &sexp.items[..]) {
            (_, [head, number]) if head.head() == "_" && head.exactly::<3>()?[1].text == "int2bv" => {
                let width = head.items[2].count()?;
                if !(1..=WIDEST).contains(&width) {
                    return head.fail(format!("expected a width from 1 to {WIDEST}"));
                }
                let powers = std::iter::successors(Some("1".to_owned()), |power| Some(doubled(power)));
                let powers = powers.take(width + 1).map(|power| self.terms.numeral(&power));
                let powers = powers.collect::<Result<Vec<_>>>()?;
                (self.term_of(number, INT)?, powers)
            }
            (Some(name @ ("bvneg" | "bvnot")), [_, operand]) => {
                let (number, powers) = self.word(operand)?;
                let base = self.terms.numeral(if name == "bvnot" { "-1" } else { "0" })?;
                (self.terms.call("-", &[base, number])?, powers)
            }
            (Some("ite"), [_, condition, a, b]) => {
                let (condition, ([a, b], powers)) = (self.term_of(condition, BOOL)?, self.words(a, b)?);
                return Ok((self.terms.call("ite", &[condition, a, b])?, powers));
            }
            (Some(name @ ("bvand" | "bvor" | "bvxor")), [_, a, b]) => {
                let ((numbers, powers), terms, mut summands) =
                    (self.words(a, b)?, &mut self.terms, Vec::new());
                for pair in powers.windows(2) {
                    let mut bit = |number| {
                        let low = terms.call("mod", &[number, pair[1]])?;
                        terms.call("<=", &[pair[0], low])
                    };
                    let bits = [bit(numbers[0])?, bit(numbers[1])?];
                    let is_set = terms.operator(&name["bv".len()..], &bits)?;
                    summands.push(terms.or_zero(is_set, pair[0])?);
                }
                return Ok((terms.call("+", &summands)?, powers));
            }
            _ => return sexp.fail("cannot read this bit-vector"),
        };
        Ok((self.terms.call("mod", &[number, powers[powers.len() - 1]])?, powers))
    }

    fn words(&mut self, a: &Sexp<'a>, b: &Sexp<'a>) -> Result<([Term; 2], Vec<Term>)> {
        let ((first, powers), (second, others)) = (self.word(a)?, self.word(b)?);
        if powers == others { Ok(([first, second], powers)) } else { b.fail("the widths differ") }
    }
}
