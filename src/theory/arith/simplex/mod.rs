//! The simplex of Dutertre and de Moura on a sparse tableau with integer rows.
//!
//! Bounds are integers, and so is the value of every non-basic variable, which always lies within its
//! bounds. A basic variable's value is its row's `total / scale`, so no fraction is ever reduced.
//! Backtracking restores bounds only.
//!
//! A basic slack has a row only from when it breaks a bound until a pivot would have to rewrite that row.
//! Most constraints hold most of the time, and so cost a pivot nothing.

mod bounds;
mod estimate;
mod feasibility;
mod form;
mod optimize;
mod potentials;
mod reals;
mod tableau;

pub use bounds::Side;
pub use form::{Form, add_multiple, content, evaluate};
pub use optimize::Extreme;
pub use tableau::Row;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::base::index_type;
use crate::number::{Int, Rational};
use bounds::{Bound, BoundId};
use estimate::Estimate;
use tableau::{Occurrence, RowId};

index_type!(
    /// A variable of the simplex: an integer, or a real counted in small steps.
    Unknown
);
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
    /// For a slack, whether any of its parts is.
    is_real: bool,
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
    /// How many bounds there were when longest paths last found no conflict.
    levelled: usize,
    /// The steps in which a real counts one grain; `None` while there is no real.
    fineness: Option<Int>,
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
            levelled: 0,
            fineness: None,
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
            is_real: definition.iter().any(|(part, _)| self.states[*part].is_real),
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
