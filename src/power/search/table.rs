//! Pricing by a truth table. Where many counts speak of few sets, the oracle would go through every row as well.

use super::Ground;
use crate::base::{Map, deep};
use crate::engine::Valuation;
use crate::model::{Model, Value};
use crate::number::Int;
use crate::term::{FunId, Op, SortId, TermId, TermStore};
use crate::tuning::TABLED_SETS;

/// A row gives each constant the value of one bit of its number.
pub(super) struct Table<'a> {
    terms: &'a TermStore,
    constants: Vec<FunId>,
    /// The value of each formula in every row.
    truths: Map<TermId, Vec<bool>>,
}

/// The highest of the points that satisfy the assumptions.
pub(super) enum Highest {
    Positive(Box<Valuation>),
    NotPositive,
    NoPoint,
}

impl<'a> Table<'a> {
    /// `None` if the terms hold many Boolean constants.
    pub fn over(terms: &'a TermStore, roots: &[TermId]) -> Option<Table<'a>> {
        let mut constants = Vec::new();
        for term in terms.subterms(roots) {
            constants.extend(terms.as_constant(term).filter(|_| terms.sort_of(term) == SortId::BOOL));
        }
        (constants.len() <= TABLED_SETS).then(|| Table { terms, constants, truths: Map::default() })
    }

    fn rows(&self) -> std::ops::Range<usize> {
        0..1 << self.constants.len()
    }

    fn truth(&mut self, formula: TermId) -> Option<&[bool]> {
        if !self.truths.contains_key(&formula) {
            let truth = deep(|| self.compute(formula))?;
            self.truths.insert(formula, truth);
        }
        Some(&self.truths[&formula])
    }

    fn compute(&mut self, formula: TermId) -> Option<Vec<bool>> {
        let (op, args) = (self.terms.op(formula), self.terms.args(formula));
        let (start, rule): (bool, fn(bool, bool) -> bool) = match op {
            Op::Apply(symbol) => {
                let bit = self.constants.iter().position(|&constant| constant == symbol)?;
                return Some(self.rows().map(|row| row >> bit & 1 == 1).collect());
            }
            Op::True | Op::And => (true, |a, b| a && b),
            Op::False | Op::Or => (false, |a, b| a || b),
            Op::Not => (true, |_, b| !b),
            Op::Eq if self.terms.sort_of(args[0]) == SortId::BOOL => (true, |a, b| a == b),
            _ => return None,
        };
        let mut truth = vec![start; self.rows().len()];
        for &arg in args {
            truth.iter_mut().zip(self.truth(arg)?).for_each(|(row, &next)| *row = rule(*row, next));
        }
        Some(truth)
    }

    /// `normal · coordinates` in every row. `None` unless each coordinate is a count and the normal is small.
    fn heights(&mut self, normal: &[Int], coordinates: &[TermId]) -> Option<Vec<i128>> {
        let mut heights = vec![0; self.rows().len()];
        for (weight, &coordinate) in normal.iter().zip(coordinates).filter(|pair| !pair.0.is_zero()) {
            let (condition, counted) = match (self.terms.op(coordinate), self.terms.args(coordinate)) {
                _ if coordinate == TermId::ONE => (TermId::TRUE, true),
                (Op::Ite, &[condition, TermId::ONE, TermId::ZERO]) => (condition, true),
                (Op::Ite, &[condition, TermId::ZERO, TermId::ONE]) => (condition, false),
                _ => return None,
            };
            let weight = i128::from(weight.to_i64()?);
            heights
                .iter_mut()
                .zip(self.truth(condition)?)
                .filter(|row| *row.1 == counted)
                .for_each(|row| *row.0 += weight);
        }
        Some(heights)
    }

    /// `None` if an assumption or a coordinate is beyond a table.
    pub fn highest(
        &mut self,
        normal: &[Int],
        coordinates: &[TermId],
        formulas: &[TermId],
        grounds: &[Ground],
    ) -> Option<Highest> {
        let mut rows: Vec<usize> = self.rows().collect();
        for (&formula, ground) in formulas.iter().zip(grounds) {
            if let Ground::Face(face, _) = ground {
                let heights = self.heights(face, coordinates)?;
                rows.retain(|&row| heights[row] >= 0);
            } else {
                let truth = self.truth(formula)?;
                rows.retain(|&row| truth[row]);
            }
        }
        let heights = self.heights(normal, coordinates)?;
        let Some(best) = rows.into_iter().max_by_key(|&row| (heights[row], row.count_zeros())) else {
            return Some(Highest::NoPoint);
        };
        if heights[best] <= 0 {
            return Some(Highest::NotPositive);
        }
        let mut point = Valuation::new(Model::default());
        for (bit, &constant) in self.constants.iter().enumerate() {
            point.define(constant, Value::Bool(best >> bit & 1 == 1));
        }
        Some(Highest::Positive(Box::new(point)))
    }
}
