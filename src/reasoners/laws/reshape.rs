//! The one law that takes a sum a step towards bodies that read their arrays at the index itself.

use std::collections::BTreeMap;

use super::body::{Body, Line};
use crate::base::deep;
use crate::lemma::laws::Law;
use crate::lemma::{Summation, replace};
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::{LARGEST_STRIDE, MOST_MONOMIALS};

/// For each sorted list of factors that hold the variable, its closed coefficient.
type Polynomial = BTreeMap<Vec<TermId>, TermId>;

pub fn law_for(terms: &mut TermStore, sum: Summation) -> Option<Law> {
    let body = Body::new(terms, sum.body, sum.variable);
    let reads = body.reads(terms);
    let is_number = |&term: &TermId| term == sum.variable;
    let adds_index = body.dependent.iter().any(|&term| {
        matches!(terms.op(term), Op::Mul | Op::Div | Op::Mod | Op::Ite | Op::Add)
            && terms.args(term).iter().any(is_number)
    });
    if body.is_pointwise(terms) && !adds_index && sum.body != sum.variable {
        return None;
    }
    let polynomial = expand(terms, &body, sum.body)?;
    // Its parts would be infinite, which is sound but hides every model.
    if sum.range.is_none() && polynomial.contains_key(&Vec::new()) && terms.sort_of(sum.variable).is_numeric()
    {
        return None;
    }
    let parts: Vec<(TermId, TermId)> =
        polynomial.iter().map(|(factors, &weight)| (weight, product(terms, factors))).collect();
    if parts != [(TermId::ONE, sum.body)] {
        return Some(Law::Factor { sum, parts });
    }
    if terms.op(sum.body) == Op::Div && !body.depends(terms.args(sum.body)[1]) && !reads.is_empty() {
        return Some(Law::Divide { sum });
    }
    sum.range?;
    let factors = polynomial.keys().next()?;
    if factors.len() <= 3 && factors.iter().all(is_number) && terms.sort_of(sum.body) == SortId::INT {
        return Some(Law::Power { sum, exponent: factors.len() });
    }
    split(terms, sum, &body)
        .or_else(|| stride(terms, sum, &body))
        .or_else(|| wrap(terms, sum, &body))
        .or_else(|| {
            // The oldest array decides, so that two spellings of one sum meet.
            let rank = |&(index, read): &(TermId, TermId)| {
                (terms.args(read).iter().copied().find(|&arg| !body.depends(arg)), index != sum.variable)
            };
            let (index, _) =
                reads.into_iter().filter(|read| terms.sort_of(read.0) == SortId::INT).min_by_key(rank)?;
            let Line { offset, is_reversed } = body.line(terms, index).filter(|_| index != sum.variable)?;
            Some(Law::Shift { sum, offset, is_reversed })
        })
}

fn product(terms: &mut TermStore, factors: &[TermId]) -> TermId {
    if factors.is_empty() { TermId::ONE } else { terms.mul(factors) }
}

fn expand(terms: &mut TermStore, body: &Body, term: TermId) -> Option<Polynomial> {
    if !body.depends(term) {
        return Some([(Vec::new(), term)].into());
    }
    let (args, mut result) = (terms.copy_args(term), Polynomial::new());
    let mut add = |terms: &mut TermStore, factors: Vec<TermId>, weight: TermId| {
        let total = result.entry(factors).or_insert(TermId::ZERO);
        *total = terms.add(&[*total, weight]);
    };
    match terms.op(term) {
        Op::Add => {
            for arg in args {
                deep(|| expand(terms, body, arg))?
                    .into_iter()
                    .for_each(|(factors, weight)| add(terms, factors, weight));
            }
        }
        Op::Mul => {
            let mut monomials = vec![(Vec::new(), TermId::ONE)];
            for arg in args {
                let factor = deep(|| expand(terms, body, arg))
                    .filter(|it| it.len() * monomials.len() <= MOST_MONOMIALS)?;
                let pairs = monomials.iter().flat_map(|left| factor.iter().map(move |right| (left, right)));
                monomials =
                    pairs.map(|((a, p), (b, q))| ([&a[..], b].concat(), terms.mul(&[*p, *q]))).collect();
            }
            for (mut factors, weight) in monomials {
                factors.sort_unstable();
                add(terms, factors, weight);
            }
        }
        // A guard stays with the part that varies, so that closed factors can leave it.
        Op::Ite
            if args[2] == TermId::ZERO
                && (terms.op(args[1]) == Op::Mul || !body.depends(args[1]))
                && args[1] != TermId::ONE =>
        {
            for (factors, weight) in deep(|| expand(terms, body, args[1]))? {
                let inner = product(terms, &factors);
                let guarded = terms.ite(args[0], inner, TermId::ZERO);
                add(terms, vec![guarded], weight);
            }
        }
        _ => add(terms, vec![term], TermId::ONE),
    }
    result.retain(|_, weight| *weight != TermId::ZERO);
    (result.len() <= MOST_MONOMIALS).then_some(result)
}

/// Atoms under an inner binder are out of reach of a replacement.
fn is_exposed(terms: &mut TermStore, sum: &Summation, subterm: TermId) -> bool {
    let other = terms.fresh(terms.sort_of(subterm));
    replace(terms, sum.body, subterm, other) != sum.body
}

fn split(terms: &mut TermStore, sum: Summation, body: &Body) -> Option<Law> {
    body.dependent.iter().find_map(|&atom| {
        let (cut, below) = body.threshold(terms, atom)?;
        is_exposed(terms, &sum, atom).then_some(Law::Split { sum, atom, cut, below })
    })
}

fn stride(terms: &mut TermStore, sum: Summation, body: &Body) -> Option<Law> {
    let modulus = body.dependent.iter().find_map(|&term| {
        let (Op::Div | Op::Mod, &[dividend, divisor]) = (terms.op(term), terms.args(term)) else {
            return None;
        };
        let is_on_index = terms.linear(dividend).monomials.iter().any(|(leaf, _)| *leaf == sum.variable);
        let modulus = u32::try_from(terms.as_numeral(divisor)?.to_i64()?).ok()?;
        (is_on_index && (2..=LARGEST_STRIDE).contains(&modulus) && is_exposed(terms, &sum, term))
            .then_some(modulus)
    })?;
    Some(Law::Stride { sum, modulus })
}

/// A ring buffer's index `(i + k) mod n` is `i + k` or `i + k - n` on its first two laps, and else a new term.
fn wrap(terms: &mut TermStore, sum: Summation, body: &Body) -> Option<Law> {
    let &remainder = body.dependent.iter().find(|&&term| terms.op(term) == Op::Mod)?;
    let (index, size) = (terms.args(remainder)[0], terms.args(remainder)[1]);
    body.line(terms, index).filter(|_| !terms.has_variable(size) && is_exposed(terms, &sum, remainder))?;
    let (quotient, wrapped) = (terms.node(Op::Div, &[index, size]), terms.sub(index, size));
    let multiple = terms.mul(&[size, quotient]);
    let mut cases = terms.sub(index, multiple);
    for lap in [wrapped, index] {
        let bounds = [terms.le(TermId::ZERO, lap), terms.lt(lap, size)];
        let is_inside = terms.and(&bounds);
        cases = terms.ite(is_inside, lap, cases);
    }
    let (is_void, part) = (terms.equal(size, TermId::ZERO), replace(terms, sum.body, remainder, cases));
    Some(Law::Rewrite { sum, unless: is_void, body: part })
}
