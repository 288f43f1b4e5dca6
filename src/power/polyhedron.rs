//! The part of a cell that moves the coordinates, as a polyhedron over as few unknowns as is easy.

use super::cell::Cell;
use super::shape::Shape;
use super::vector::{advance, negated};
use crate::base::{Map, Set};
use crate::engine::Valuation;
use crate::number::Int;
use crate::term::{Linear, TermId, TermStore};

/// Coefficients of the unknowns, then a constant.
pub(super) type Affine = Vec<Int>;

pub(super) struct Polyhedron {
    /// The leaf that each unknown stands for.
    pub unknowns: Vec<TermId>,
    /// Each is at most 0.
    pub rows: Vec<Affine>,
    pub coordinates: Vec<Affine>,
    /// Every leaf that moves, eliminated or not.
    pub leaves: Vec<(TermId, Affine)>,
    /// What the polyhedron assumes beyond its cell.
    pub literals: Vec<TermId>,
    /// Whether that includes the value of a parameter or of an opaque term.
    pub is_guess: bool,
}

impl Polyhedron {
    pub fn of(terms: &mut TermStore, shape: &Shape, cell: &Cell, point: &mut Valuation) -> Polyhedron {
        let moves = |leaf: &TermId| shape.is_mobile(terms, *leaf);
        let (rows, leaves) = connected(cell, moves);
        let (unknowns, rigid): (Vec<TermId>, Vec<TermId>) = leaves.into_iter().partition(moves);
        let mut affine = |linear: &Linear| {
            let mut form = vec![Int::ZERO; unknowns.len()];
            form.push(linear.constant.clone());
            for (leaf, coefficient) in &linear.monomials {
                match unknowns.binary_search(leaf) {
                    Ok(axis) => form[axis] = coefficient.clone(),
                    Err(_) => form[unknowns.len()] += coefficient * point.int(terms, *leaf),
                }
            }
            form
        };
        let (equations, inequalities): (Vec<_>, Vec<_>) =
            rows.into_iter().map(|row| &cell.rows[row]).partition(|row| row.is_equation);
        let equations = equations.iter().map(|row| affine(&row.linear)).collect();
        let mut polyhedron = Polyhedron {
            rows: inequalities.iter().map(|row| affine(&row.linear)).collect(),
            coordinates: cell.coordinates.iter().map(&mut affine).collect(),
            leaves: unknowns.iter().map(|&leaf| (leaf, affine(&terms.linear(leaf)))).collect(),
            literals: Vec::new(),
            is_guess: !rigid.is_empty(),
            unknowns,
        };
        for leaf in rigid {
            let value = point.int(terms, leaf);
            let value = terms.numeral(value);
            polyhedron.literals.push(terms.equal(leaf, value));
        }
        polyhedron.eliminate(equations);
        polyhedron.tighten();
        polyhedron
    }

    fn forms(&mut self) -> impl Iterator<Item = &mut Affine> {
        let leaves = self.leaves.iter_mut().map(|leaf| &mut leaf.1);
        self.rows.iter_mut().chain(&mut self.coordinates).chain(leaves)
    }

    /// Solves each equation that has a unit coefficient; the others become two rows.
    fn eliminate(&mut self, mut equations: Vec<Affine>) {
        while let Some(mut equation) = equations.pop() {
            divide_by_content(&mut equation);
            let Some(axis) = equation[..self.unknowns.len()].iter().position(Int::is_unit) else {
                self.rows.extend([negated(&equation), equation]);
                continue;
            };
            for form in self.forms().chain(&mut equations) {
                let factor = -(&form[axis] * &equation[axis]);
                advance(form, &factor, &equation);
                form.remove(axis);
            }
            self.unknowns.remove(axis);
        }
    }

    /// Keeps the strongest of parallel rows, and no constant one.
    fn tighten(&mut self) {
        let dimension = self.unknowns.len();
        self.rows.retain(|row| row[..dimension].iter().any(|entry| !entry.is_zero()));
        self.rows.iter_mut().for_each(|row| divide_by_content(row));
        self.rows.sort_unstable_by(|a, b| b.cmp(a));
        self.rows.dedup_by(|a, b| a[..dimension] == b[..dimension]);
    }

    /// Whether every row is a bound on one unknown or on the difference of two.
    pub fn has_only_differences(&self) -> bool {
        self.rows.iter().all(|row| match &support(row)[..] {
            [_] => true,
            &[a, b] => row[a].is_unit() && row[a] == -&row[b],
            _ => false,
        })
    }

    /// Measures each unknown from one of its bounds, so that all are natural. An unknown with no bound
    /// keeps the sign that it has at `point`.
    pub fn move_to_orthant(&mut self, terms: &mut TermStore, point: &mut Valuation) {
        let dimension = self.unknowns.len();
        for axis in 0..dimension {
            let (sign, origin) = match self.rows.iter().find(|row| support(row) == [axis]) {
                Some(bound) => (-&bound[axis], -(&bound[axis] * &bound[dimension])),
                None if point.int(terms, self.unknowns[axis]).is_negative() => {
                    self.literals.push(terms.le(self.unknowns[axis], TermId::ZERO));
                    (Int::MINUS_ONE, Int::ZERO)
                }
                None => {
                    self.literals.push(terms.le(TermId::ZERO, self.unknowns[axis]));
                    (Int::ONE, Int::ZERO)
                }
            };
            for form in self.forms() {
                form[dimension] = &form[dimension] + &form[axis] * &origin;
                form[axis] *= &sign;
            }
        }
    }
}

fn support(form: &Affine) -> Vec<usize> {
    (0..form.len() - 1).filter(|&axis| !form[axis].is_zero()).collect()
}

/// Rounds the constant up, which keeps the integer solutions of `form <= 0`.
fn divide_by_content(form: &mut [Int]) {
    let content = form[..form.len() - 1].iter().fold(Int::ZERO, |common, entry| common.gcd(entry));
    if !content.is_zero() {
        form.iter_mut().for_each(|entry| *entry = entry.div_ceil(&content));
    }
}

/// The rows that a chain of moving leaves links to a coordinate, and the leaves of both.
fn connected(cell: &Cell, moves: impl Fn(&TermId) -> bool) -> (Vec<usize>, Vec<TermId>) {
    let mut rows_of: Map<TermId, Vec<usize>> = Map::default();
    for (position, row) in cell.rows.iter().enumerate() {
        for (leaf, _) in row.linear.monomials.iter().filter(|monomial| moves(&monomial.0)) {
            rows_of.entry(*leaf).or_default().push(position);
        }
    }
    let (mut rows, mut leaves, mut taken) = (Vec::new(), Vec::new(), Set::default());
    let mut pending: Vec<&Linear> = cell.coordinates.iter().collect();
    while let Some(linear) = pending.pop() {
        for (leaf, _) in &linear.monomials {
            leaves.push(*leaf);
            for row in rows_of.remove(leaf).into_iter().flatten().filter(|&row| taken.insert(row)) {
                rows.push(row);
                pending.push(&cell.rows[row].linear);
            }
        }
    }
    leaves.sort_unstable();
    leaves.dedup();
    (rows, leaves)
}
