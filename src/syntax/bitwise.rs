//! Bitwise operations on integers, as solc writes them: `(bv2nat (bvand ((_ int2bv 8) x) ((_ int2bv 8) y)))`.
//!
//! Within a `bv2nat` a word is read as the number that it stands for, so no term has a bit-vector sort.

use super::{Elaborator, Result, Sexp, print};
use crate::base::deep;
use crate::number::Int;
use crate::term::{Args, Op, SortId, TermId};

const WIDEST_WORD: u64 = 1024;

#[derive(Clone, Copy)]
struct Word {
    /// From 0 to below 2 to the power of `width`.
    number: TermId,
    width: u64,
}

fn powers_of_two() -> impl Iterator<Item = Int> {
    std::iter::successors(Some(Int::ONE), |power| Some(power + power))
}

impl<'a> Elaborator<'_, 'a> {
    #[inline(never)]
    pub(super) fn word_as_number(&mut self, sexp: Sexp<'a>) -> Result<TermId> {
        Ok(self.word(sexp.shaped::<2>("(bv2nat term)")?[1])?.number)
    }

    fn word(&mut self, sexp: Sexp<'a>) -> Result<Word> {
        self.poll()?;
        let items: Vec<Sexp> = sexp.items().collect();
        let name = sexp.head().filter(|name| self.is_unclaimed(name));
        deep(|| match (name, &items[..]) {
            (Some("("), &[head, number])
                if head.exactly::<3>().is_some_and(|[_, it, _]| it.text() == "int2bv") =>
            {
                let [.., written] = head.shaped::<3>("(_ int2bv width)")?;
                let width = Some(written.natural()?).filter(|width| (1..=WIDEST_WORD).contains(width));
                let width =
                    width.ok_or_else(|| written.expected(&format!("a width from 1 to {WIDEST_WORD}")))?;
                let number = self.term_of_sort(number, SortId::INT)?;
                Ok(self.wrapped(number, width))
            }
            (Some("ite"), &[_, condition, then, otherwise]) => {
                let condition = self.term_of_sort(condition, SortId::BOOL)?;
                let [then, otherwise] = self.words(then, otherwise)?;
                Ok(Word {
                    number: self.terms.node(Op::Ite, &[condition, then.number, otherwise.number]),
                    ..then
                })
            }
            (Some(name @ ("bvneg" | "bvnot")), &[_, operand]) => {
                let Word { number, width } = self.word(operand)?;
                let base = self.terms.numeral(-i32::from(name == "bvnot"));
                let number = self.terms.node(Op::Sub, &[base, number]);
                Ok(self.wrapped(number, width))
            }
            (Some("bvand"), &[_, a, b]) => self.words(a, b).map(|words| self.bit_by_bit(Op::And, words)),
            (Some("bvor"), &[_, a, b]) => self.words(a, b).map(|words| self.bit_by_bit(Op::Or, words)),
            (Some("bvxor"), &[_, a, b]) => self.words(a, b).map(|words| self.bit_by_bit(Op::Xor, words)),
            _ => {
                Err(sexp
                    .error(format!("the bit-vector {} is not supported", print::shortened(sexp.to_string()))))
            }
        })
    }

    fn words(&mut self, a: Sexp<'a>, b: Sexp<'a>) -> Result<[Word; 2]> {
        let words = [self.word(a)?, self.word(b)?];
        if words[0].width == words[1].width {
            Ok(words)
        } else {
            Err(b.expected(&print::counted(words[0].width as usize, "bit")))
        }
    }

    fn wrapped(&mut self, number: TermId, width: u64) -> Word {
        let modulus = self.terms.numeral(powers_of_two().nth(width as usize).unwrap_or_default());
        Word { number: self.terms.node(Op::Mod, &[number, modulus]), width }
    }

    fn bit_by_bit(&mut self, connective: Op, words: [Word; 2]) -> Word {
        let (terms, width) = (&mut *self.terms, words[0].width);
        let summand = |power: Int| {
            let [weight, modulus] = [power.clone(), &power + &power].map(|it| terms.numeral(it));
            let bits = words.map(|word| {
                let low = terms.node(Op::Mod, &[word.number, modulus]);
                terms.node(Op::Le, &[weight, low])
            });
            let bit = terms.node(connective, &bits);
            terms.node(Op::Ite, &[bit, weight, TermId::ZERO])
        };
        let summands: Args = powers_of_two().take(width as usize).map(summand).collect();
        Word { number: terms.node(Op::Add, &summands), width }
    }
}
