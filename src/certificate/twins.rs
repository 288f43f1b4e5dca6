//! Sums that differ only in their closed terms, and by a few indices at the ends of their ranges.
//!
//! A cut would relate them too, but one over many such sums splits on all their parameters at once.

use super::accumulation::Accumulation;
use super::ground::is_table;
use super::prover::Prover;
use crate::base::Map;
use crate::engine::Valuation;
use crate::model::Value;
use crate::term::{Op, TermId};
use crate::tuning::{LARGEST_TWIN, MOST_STRAY_INDICES};

/// A part of a sum's body, in prefix order.
#[derive(PartialEq, Eq, Hash)]
enum Token {
    Node(Op, usize),
    Table(TermId),
    /// What the candidate makes of a closed term.
    Parameter(Value),
}

struct Twin {
    sum: TermId,
    /// Lowered, as are the bounds.
    parameters: Vec<TermId>,
    bounds: Vec<TermId>,
}

impl Prover<'_> {
    /// Relates each sum to the first that is its twin in the candidate, if that has their values wrong.
    pub fn match_twins(&mut self, candidate: &mut Valuation) {
        let mut families: Map<Vec<Token>, Vec<Twin>> = Map::default();
        for sum in self.inventory.sums.clone() {
            let Some((tokens, twin)) = self.dissect(sum, candidate) else { continue };
            let family = families.entry(tokens).or_default();
            for elder in family.iter() {
                if self.relate_twins([elder, &twin], candidate) {
                    break;
                }
            }
            family.push(twin);
        }
    }

    fn dissect(&mut self, sum: TermId, candidate: &mut Valuation) -> Option<(Vec<Token>, Twin)> {
        let spelling = self.ground.spelling(self.terms, sum);
        let args = self.terms.copy_args(spelling);
        let (Op::Lambda, &[variable, body]) = (self.terms.op(args[0]), self.terms.args(args[0])) else {
            return None;
        };
        let (mut pending, mut parameters) = (vec![body], Vec::new());
        let mut tokens =
            vec![Token::Node(self.terms.op(sum), args.len()), Token::Node(self.terms.op(variable), 0)];
        while let Some(term) = pending.pop() {
            let (op, is_closed) = (self.terms.op(term), self.ground.binders.is_closed(self.terms, term));
            if tokens.len() > LARGEST_TWIN || (!is_closed && op.bound_variables() > 0) {
                return None;
            }
            tokens.push(if !is_closed {
                pending.extend(self.terms.args(term));
                Token::Node(op, self.terms.args(term).len())
            } else if is_table(self.terms, term) {
                Token::Table(term)
            } else {
                parameters.push(self.lower(term));
                Token::Parameter(candidate.value(self.terms, parameters[parameters.len() - 1]))
            });
        }
        Some((tokens, Twin { sum, parameters, bounds: args[1..].iter().map(|&it| self.lower(it)).collect() }))
    }

    /// Whether their ranges are near enough.
    fn relate_twins(&mut self, [elder, twin]: [&Twin; 2], candidate: &mut Valuation) -> bool {
        let mut equal: Vec<_> = elder.parameters.iter().zip(&twin.parameters).collect();
        let mut exceptions = Vec::new();
        for (a, b) in elder.bounds.iter().zip(&twin.bounds) {
            let gap = self.terms.difference(*a, *b);
            let size = gap
                .constant
                .abs()
                .to_i64()
                .filter(|&size| gap.monomials.is_empty() && size <= MOST_STRAY_INDICES);
            let lesser = if gap.constant.is_negative() { *a } else { *b };
            match size {
                Some(size) => exceptions.extend(
                    (0..size)
                        .map(|at| self.terms.weighted_sum(&[1.into(), at.into()], &[lesser, TermId::ONE])),
                ),
                None if candidate.int(self.terms, *a) == candidate.int(self.terms, *b) => equal.push((a, b)),
                None => return false,
            }
        }
        let sums = [elder.sum, twin.sum];
        if self.are_plain(&sums) {
            let equations: Vec<TermId> = equal.into_iter().map(|(&a, &b)| self.terms.equal(a, b)).collect();
            let both = Accumulation {
                premise: self.terms.and(&equations),
                ..Accumulation::plain(&sums, &exceptions)
            };
            let (step, conclusion) = self.accumulate(both, |terms, totals| terms.equal(totals[0], totals[1]));
            if !candidate.holds(self.terms, conclusion) {
                self.add_quietly(step, conclusion);
            }
        }
        true
    }
}
