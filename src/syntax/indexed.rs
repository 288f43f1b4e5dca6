//! Indexed identifiers: `(_ name index ...)`.

use super::call::Call;
use super::functions::blame;
use super::{Elaborator, Result, Sexp, Token, print};
use crate::number::Int;
use crate::term::{Op, SortId, TermId};

const FUNCTIONS: &str = "map divisible at-most at-least pble pbge pbeq is update tuple.select tuple.update";

fn integer(sexp: Sexp) -> Result<Int> {
    let number = matches!(sexp.token(), Token::Numeral | Token::Symbol).then(|| sexp.text().parse().ok());
    number.flatten().ok_or_else(|| sexp.expected("a numeral"))
}

impl Elaborator<'_, '_> {
    /// One that is not applied.
    #[inline(never)]
    pub(super) fn indexed(&mut self, sexp: Sexp) -> Result<TermId> {
        match sexp.exactly().map(|[_, name, index]| (name.text(), index)) {
            Some(("as-array", function)) => self.identifier(function),
            Some((name, _)) if FUNCTIONS.split(' ').any(|known| known == name) => {
                Err(sexp.error(format!("'{name}' needs arguments")))
            }
            _ => Err(sexp.error(format!("{} is not supported", print::shortened(sexp.to_string())))),
        }
    }

    /// `application` is `head` at `args`.
    pub(super) fn indexed_application(
        &mut self,
        application: Sexp,
        head: Sexp,
        args: &[TermId],
    ) -> Result<TermId> {
        let parts: Vec<Sexp> = head.items().skip(1).collect();
        let Some((name, indices)) = parts.split_first() else { return self.indexed(head) };
        let mut call = Call::new(self.terms, name.text(), args);
        let checked = match (call.name, indices) {
            ("divisible", &[divisor]) => {
                let positive = integer(divisor).ok().filter(Int::is_positive);
                let divisor =
                    call.terms.numeral(positive.ok_or_else(|| divisor.expected("a positive numeral"))?);
                call.signature(&[SortId::INT]).map(|()| {
                    let remainder = call.terms.node(Op::Mod, &[args[0], divisor]);
                    call.terms.node(Op::Eq, &[remainder, TermId::ZERO])
                })
            }
            ("at-most" | "at-least", &[bound]) | ("pble" | "pbge" | "pbeq", &[bound, ..]) => {
                let weights = match call.name {
                    "at-most" | "at-least" => vec![Int::ONE; args.len()],
                    _ => indices[1..].iter().map(|&weight| integer(weight)).collect::<Result<_>>()?,
                };
                let bound = call.terms.numeral(integer(bound)?);
                call.weighted_count(weights).map(|count| match call.name {
                    "at-most" | "pble" => call.terms.node(Op::Le, &[count, bound]),
                    "at-least" | "pbge" => call.terms.node(Op::Le, &[bound, count]),
                    _ => call.terms.node(Op::Eq, &[count, bound]),
                })
            }
            ("is", &[constructor]) => {
                // Z3 writes the constructor with its rank.
                call.test(constructor.exactly::<3>().map_or(constructor, |[name, ..]| name).symbol()?)
            }
            ("update" | "update-field", &[field]) => {
                call.selector_named(field.symbol()?).and_then(|it| call.update(it))
            }
            ("tuple.update", &[place]) => {
                call.tuple_selector(place.natural()?).and_then(|it| call.update(it))
            }
            ("tuple.select", &[place]) => call
                .tuple_selector(place.natural()?)
                .and_then(|selector| call.exactly(1).map(|()| call.terms.node(Op::Field(selector), args))),
            _ => return Err(head.error(format!("{} is not supported", print::shortened(head.to_string())))),
        };
        checked.map_err(|mismatch| blame(application, *mismatch))
    }
}
