//! The simplex of Dutertre and de Moura on a sparse tableau with integer rows.
//!
//! Bounds are integers, and so is the value of every non-basic variable, which always lies within its
//! bounds. A basic variable's value is its row's `total / scale`, so no fraction is ever reduced.
//! Backtracking restores bounds only.
//!
//! A basic slack has a row only from when it breaks a bound until a pivot would have to rewrite that row.
//! Most constraints hold most of the time, and so cost a pivot nothing.

mod estimate;
mod feasibility;
mod form;
mod optimize;
mod tableau;

pub use form::{Form, add_multiple, content, evaluate};
pub use optimize::Extreme;
pub use tableau::Row;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::base::index_type;
use crate::number::{Int, Rational};
use estimate::Estimate;
use tableau::{Occurrence, RowId};

index_type!(
    /// An integer variable of the simplex.
    Unknown
);
index_type!(BoundId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline]
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side of `x` that bounds `coefficient · x` on this side.
    #[inline]
    pub fn through(self, coefficient: &Int) -> Side {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// How a value that breaks a bound on this side compares with it.
    #[inline]
    pub fn beyond(self) -> Ordering {
        if self == Side::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

#[derive(Clone)]
pub struct Bound<R> {
    pub value: Int,
    pub reason: R,
    unknown: Unknown,
    side: Side,
    replaced: Option<BoundId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    NonBasic,
    Basic(RowId),
    /// A basic slack without a row. Its definition gives the row when it is needed.
    Detached,
}

#[derive(Clone)]
struct State {
    place: Place,
    /// Meaningful while non-basic.
    value: Int,
    bounds: [Option<BoundId>; 2],
    suspect: bool,
    moved: bool,
    is_slack: bool,
    /// The last check that shifted the unknown instead of pivoting.
    shifted_in: u64,
}

/// `R` is what a bound gives as its reason.
#[derive(Clone)]
pub struct Simplex<R> {
    states: Vec<State>,
    /// For a slack, the form that it stands for, over unknowns that are not slacks.
    definitions: Vec<Arc<[(Unknown, Int)]>>,
    rows: Vec<Row>,
    free_rows: Vec<RowId>,
    columns: Vec<Vec<Occurrence>>,
    bounds: Vec<Bound<R>>,
    /// For an unknown that is not a slack, the slacks defined over it.
    users: Vec<Vec<Unknown>>,
    estimates: Vec<Estimate>,
    /// Unknowns whose estimate is out of date.
    moved: Vec<Unknown>,
    /// While nothing has `moved`, holds every unknown that breaks a bound.
    suspects: BinaryHeap<Reverse<Unknown>>,
    checks: u64,
    /// Scratch: each unknown's position in the row being rewritten.
    positions: Vec<u32>,
    /// After a failure, the reasons of bounds that cannot hold together.
    pub conflict: Vec<R>,
    pub pivots: u64,
    /// Entries touched so far: a clock that does not depend on the machine.
    pub work: u64,
}

impl<R> Default for Simplex<R> {
    fn default() -> Self {
        Simplex {
            states: Vec::new(),
            definitions: Vec::new(),
            rows: Vec::new(),
            free_rows: Vec::new(),
            columns: Vec::new(),
            bounds: Vec::new(),
            users: Vec::new(),
            estimates: Vec::new(),
            moved: Vec::new(),
            suspects: BinaryHeap::new(),
            checks: 0,
            positions: Vec::new(),
            conflict: Vec::new(),
            pivots: 0,
            work: 0,
        }
    }
}

impl<R: Copy> Simplex<R> {
    pub fn add_unknown(&mut self) -> Unknown {
        self.add(Place::NonBasic, Arc::default())
    }

    pub fn add_slack(&mut self, definition: Arc<[(Unknown, Int)]>) -> Unknown {
        self.add(Place::Detached, definition)
    }

    fn add(&mut self, place: Place, definition: Arc<[(Unknown, Int)]>) -> Unknown {
        let is_slack = place == Place::Detached;
        self.states.push(State {
            place,
            value: Int::ZERO,
            bounds: [None; 2],
            suspect: false,
            moved: false,
            is_slack,
            shifted_in: 0,
        });
        let unknown = Unknown::new(self.states.len() - 1);
        definition.iter().for_each(|(part, _)| self.users[*part].push(unknown));
        self.users.push(Vec::new());
        self.estimates.push(Estimate { value: 0.0, is_integer: true });
        self.definitions.push(definition);
        self.columns.push(Vec::new());
        self.positions.push(tableau::NOWHERE);
        unknown
    }

    pub fn unknowns(&self) -> impl Iterator<Item = Unknown> + use<R> {
        (0..self.states.len()).map(Unknown::new)
    }

    #[inline]
    pub fn is_slack(&self, unknown: Unknown) -> bool {
        self.states[unknown].is_slack
    }

    /// Empty unless `unknown` is a slack.
    #[inline]
    pub fn definition(&self, unknown: Unknown) -> &[(Unknown, Int)] {
        &self.definitions[unknown]
    }

    /// `unknown` over the unknowns that are not slacks.
    pub fn expand(&self, unknown: Unknown) -> Form {
        if self.is_slack(unknown) { self.definition(unknown).to_vec() } else { vec![(unknown, Int::ONE)] }
    }

    #[inline]
    pub fn bound(&self, unknown: Unknown, side: Side) -> Option<&Bound<R>> {
        self.states[unknown].bounds[side as usize].map(|id| &self.bounds[id])
    }

    #[inline]
    pub fn is_free(&self, unknown: Unknown) -> bool {
        self.states[unknown].bounds == [None; 2]
    }

    /// The value, if the bounds leave only one.
    pub fn fixed(&self, unknown: Unknown) -> Option<&Int> {
        let (lower, upper) = (self.bound(unknown, Side::Lower)?, self.bound(unknown, Side::Upper)?);
        (lower.value == upper.value).then_some(&lower.value)
    }

    pub fn reasons(&self, unknown: Unknown) -> impl Iterator<Item = R> {
        self.states[unknown].bounds.into_iter().flatten().map(|id| self.bounds[id].reason)
    }

    #[inline]
    pub fn row_of(&self, unknown: Unknown) -> Option<&Row> {
        match self.states[unknown].place {
            Place::Basic(row) => Some(&self.rows[row]),
            _ => None,
        }
    }

    pub fn is_non_basic(&self, unknown: Unknown) -> bool {
        self.states[unknown].place == Place::NonBasic
    }

    /// The value of a non-basic unknown.
    #[inline]
    pub fn resting_value(&self, unknown: Unknown) -> &Int {
        &self.states[unknown].value
    }

    pub fn value(&self, unknown: Unknown) -> Rational {
        match self.states[unknown].place {
            Place::NonBasic => self.states[unknown].value.clone().into(),
            Place::Basic(row) => Rational::new(self.rows[row].total.clone(), self.rows[row].scale.clone()),
            Place::Detached => self.value_of_form(self.definition(unknown)),
        }
    }

    pub fn value_of_form(&self, form: &[(Unknown, Int)]) -> Rational {
        form.iter()
            .fold(Rational::ZERO, |sum, (part, factor)| sum + self.value(*part).scaled(factor, &Int::ONE))
    }

    /// How the value of `unknown` compares with `limit`.
    #[inline]
    pub fn compare(&self, unknown: Unknown, limit: &Int) -> Ordering {
        match self.states[unknown].place {
            Place::NonBasic => self.states[unknown].value.cmp(limit),
            Place::Basic(row) => self.rows[row].total.cmp(&(limit * &self.rows[row].scale)),
            Place::Detached => self.compare_detached(unknown, self.estimate(unknown), limit),
        }
    }

    /// Whether a non-basic unknown rests on its bound on `side`.
    #[inline]
    pub fn is_at(&self, unknown: Unknown, side: Side) -> bool {
        self.bound(unknown, side).is_some_and(|bound| bound.value == self.states[unknown].value)
    }

    /// Whether the bound in force is at least as tight as `value`.
    #[inline]
    fn implies(&self, unknown: Unknown, side: Side, value: &Int) -> bool {
        self.bound(unknown, side).is_some_and(|old| old.value.cmp(value) != side.beyond())
    }

    /// Adds a bound. Returns `false`, with `conflict` set, if it crosses the opposite one.
    pub fn tighten(&mut self, unknown: Unknown, side: Side, value: Int, reason: R) -> bool {
        if self.implies(unknown, side, &value) {
            return true;
        }
        if let Some(other) = self.bound(unknown, side.opposite())
            && other.value.cmp(&value) == side.beyond()
        {
            let other = other.reason;
            self.conflict.clear();
            self.conflict.extend([reason, other]);
            return false;
        }
        match self.states[unknown].place {
            Place::NonBasic if self.states[unknown].value.cmp(&value) == side.beyond() => {
                self.shift(unknown, &(&value - &self.states[unknown].value));
            }
            Place::NonBasic => {}
            Place::Basic(_) | Place::Detached => self.suspect(unknown),
        }
        let replaced = self.states[unknown].bounds[side as usize].replace(BoundId::new(self.bounds.len()));
        self.bounds.push(Bound { value, reason, unknown, side, replaced });
        true
    }

    /// The number of bounds in force or shadowed, which `retract` takes as a mark.
    pub fn bound_count(&self) -> usize {
        self.bounds.len()
    }

    pub fn retract(&mut self, mark: usize) {
        for bound in self.bounds.drain(mark..).rev() {
            self.states[bound.unknown].bounds[bound.side as usize] = bound.replaced;
        }
    }

    #[inline]
    fn suspect(&mut self, unknown: Unknown) {
        if !std::mem::replace(&mut self.states[unknown].suspect, true) {
            self.suspects.push(Reverse(unknown));
        }
    }

    #[inline]
    fn note_move(&mut self, unknown: Unknown) {
        let state = &mut self.states[unknown];
        if !state.is_slack && !std::mem::replace(&mut state.moved, true) {
            self.moved.push(unknown);
        }
        if state.place != Place::NonBasic && state.bounds != [None; 2] {
            self.suspect(unknown);
        }
    }

    /// The slacks defined over `unknown`.
    pub fn users(&self, unknown: Unknown) -> &[Unknown] {
        &self.users[unknown]
    }

    /// Moves a non-basic unknown by `delta`, and the basic ones with it.
    pub fn shift(&mut self, unknown: Unknown, delta: &Int) {
        self.states[unknown].value += delta;
        self.note_move(unknown);
        self.work += self.columns[unknown].len() as u64;
        for position in 0..self.columns[unknown].len() {
            let occurrence = self.columns[unknown][position];
            let row = &mut self.rows[occurrence.row];
            row.total += &row.entries[occurrence.position as usize].coefficient * delta;
            let basic = row.basic;
            self.note_move(basic);
        }
    }

    /// The rows in which a non-basic unknown occurs, each with its coefficient. Only after
    /// `attach_bounded` do they include every bounded unknown that moves with it.
    pub fn column(&self, unknown: Unknown) -> impl ExactSizeIterator<Item = (&Row, &Int)> {
        self.columns[unknown].iter().map(|occurrence| {
            let row = &self.rows[occurrence.row];
            (row, &row.entries[occurrence.position as usize].coefficient)
        })
    }

    /// Moves to an integer point that keeps every bound. `point` is indexed by the unknowns that are not slacks.
    pub fn move_to(&mut self, point: &[Int]) {
        for unknown in self.unknowns() {
            if self.is_non_basic(unknown) {
                let delta = evaluate(&self.expand(unknown), point) - &self.states[unknown].value;
                if !delta.is_zero() {
                    self.shift(unknown, &delta);
                }
            }
        }
    }
}
