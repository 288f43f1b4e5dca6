//! The cell of a point: the literals that make some formulas true there, with each `ite` resolved.

use crate::base::{Map, Set, deep};
use crate::engine::Valuation;
use crate::number::Int;
use crate::term::{Linear, Op, SortId, TermId, TermStore};

/// `linear <= 0`, or `linear = 0`.
pub(super) struct Row {
    pub linear: Linear,
    pub is_equation: bool,
}

/// The leaves of its rows are constants, quotients by numerals, and terms that are not arithmetic.
#[derive(Default)]
pub(super) struct Cell {
    pub literals: Vec<TermId>,
    pub rows: Vec<Row>,
    /// What each coordinate is throughout the cell.
    pub coordinates: Vec<Linear>,
}

/// How far each leaf moves in one step along a ray.
pub(super) type Direction = Map<TermId, Int>;

pub(super) fn slope(linear: &Linear, direction: &Direction) -> Int {
    linear.monomials.iter().filter_map(|(leaf, coefficient)| Some(direction.get(leaf)? * coefficient)).sum()
}

impl Cell {
    /// The cell of `point`, at which all of `formulas` hold.
    pub fn around(
        terms: &mut TermStore,
        point: &mut Valuation,
        formulas: &[TermId],
        coordinates: &[TermId],
    ) -> Cell {
        let mut tracer =
            Tracer { terms, point, cell: Cell::default(), explained: Set::default(), leaves: Map::default() };
        formulas.iter().for_each(|&formula| tracer.explain(formula));
        tracer.cell.coordinates = coordinates.iter().map(|&term| tracer.linearise(term)).collect();
        tracer.cell
    }

    pub fn recedes_along(&self, direction: &Direction) -> bool {
        self.rows.iter().all(|row| {
            let slope = slope(&row.linear, direction);
            slope.is_zero() || (slope.is_negative() && !row.is_equation)
        })
    }

    pub fn leaves(&self) -> Vec<TermId> {
        let linears = self.rows.iter().map(|row| &row.linear).chain(&self.coordinates);
        let mut leaves: Vec<TermId> = linears.flat_map(|linear| &linear.monomials).map(|m| m.0).collect();
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }
}

/// The divisor of a quotient or remainder by a numeral other than 0.
pub(super) fn constant_divisor(terms: &TermStore, term: TermId) -> Option<Int> {
    let (Op::Div | Op::Mod, &[_, divisor]) = (terms.op(term), terms.args(term)) else { return None };
    terms.as_numeral(divisor).filter(|divisor| !divisor.is_zero()).cloned()
}

/// Whether a term multiplies two that are not numerals.
pub(super) fn is_product(terms: &TermStore, term: TermId) -> bool {
    terms.op(term) == Op::Mul
        && terms.args(term).iter().filter(|&&arg| terms.as_numeral(arg).is_none()).count() > 1
}

struct Tracer<'a> {
    terms: &'a mut TermStore,
    point: &'a mut Valuation,
    cell: Cell,
    explained: Set<TermId>,
    /// The linear term that each leaf equals in the cell.
    leaves: Map<TermId, TermId>,
}

impl Tracer<'_> {
    /// Adds literals that give `formula` the value it has at the point.
    fn explain(&mut self, formula: TermId) {
        if self.explained.insert(formula) {
            deep(|| self.explain_once(formula));
        }
    }

    fn explain_once(&mut self, formula: TermId) {
        let holds = self.point.holds(self.terms, formula);
        let args = self.terms.copy_args(formula);
        let sort = args.first().map(|&arg| self.terms.sort_of(arg));
        match (self.terms.op(formula), &args[..]) {
            (Op::True | Op::False, _) => {}
            (op @ (Op::And | Op::Or), _) if holds == (op == Op::Or) => {
                let reason = args.iter().find(|&&arg| self.point.holds(self.terms, arg) == holds);
                reason.into_iter().for_each(|&arg| self.explain(arg));
            }
            (Op::Ite, _) => {
                let branch = self.branch(&args);
                self.explain(branch);
            }
            (Op::Not | Op::And | Op::Or | Op::Eq, _) if sort == Some(SortId::BOOL) => {
                args.iter().for_each(|&arg| self.explain(arg));
            }
            (Op::Eq, &[a, b]) if sort == Some(SortId::INT) && !holds => {
                for (low, high) in [(a, b), (b, a)] {
                    let ordered = self.terms.le(low, high);
                    if !self.point.holds(self.terms, ordered) {
                        self.explain(ordered);
                    }
                }
            }
            (op, _) => {
                self.cell.literals.push(if holds { formula } else { self.terms.not(formula) });
                if let (Op::Le | Op::Eq, Some(SortId::INT), &[a, b]) = (op, sort, &args[..]) {
                    let (a, b) = (self.resolve(a), self.resolve(b));
                    let (low, high) = if holds { (a, b) } else { (self.terms.add(&[b, TermId::ONE]), a) };
                    self.require(low, high, op == Op::Eq);
                }
            }
        }
    }

    fn branch(&mut self, ite: &[TermId]) -> TermId {
        self.explain(ite[0]);
        if self.point.holds(self.terms, ite[0]) { ite[1] } else { ite[2] }
    }

    fn require(&mut self, low: TermId, high: TermId, is_equation: bool) {
        self.cell.rows.push(Row { linear: self.terms.difference(low, high), is_equation });
    }

    fn linearise(&mut self, term: TermId) -> Linear {
        let resolved = self.resolve(term);
        self.terms.linear(resolved)
    }

    /// A term without `ite` and `mod` that equals `term` in the cell.
    fn resolve(&mut self, term: TermId) -> TermId {
        if let Some(&resolved) = self.leaves.get(&term) {
            return resolved;
        }
        let resolved = deep(|| self.resolve_once(term));
        self.leaves.insert(term, resolved);
        resolved
    }

    fn resolve_once(&mut self, term: TermId) -> TermId {
        let mut args = self.terms.copy_args(term);
        match (self.terms.op(term), constant_divisor(self.terms, term)) {
            (Op::Ite, _) => {
                let branch = self.branch(&args);
                self.resolve(branch)
            }
            (op @ (Op::Add | Op::Mul), _) if !is_product(self.terms, term) => {
                args.iter_mut().for_each(|arg| *arg = self.resolve(*arg));
                self.terms.build(op, &args)
            }
            (Op::Div, Some(divisor)) => {
                let (dividend, floor) = (self.resolve(args[0]), self.terms.scale(&divisor, term));
                let spread = self.terms.numeral(divisor.abs() - Int::ONE);
                let ceiling = self.terms.add(&[floor, spread]);
                self.require(floor, dividend, false);
                self.require(dividend, ceiling, false);
                term
            }
            (Op::Mod, Some(divisor)) => {
                let quotient = self.terms.build(Op::Div, &args);
                let floor = self.terms.scale(&divisor, quotient);
                let remainder = self.terms.sub(args[0], floor);
                self.resolve(remainder)
            }
            _ => term,
        }
    }
}
