//! How a value behaves as a sweep moves on: it changes by a fixed slope for some number of cells.

use crate::model::{ArrayValue, Value};
use crate::number::Int;

crate::base::index_type!(
    /// The depth of a sweep, from 1.
    Level
);

impl Level {
    /// The level of what no sweep moves.
    pub const STILL: Level = Level::new(0);
}

/// For how many cells, the current one included, a result holds. Shorter is less.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// One cell, because the term is not piecewise linear. Only such steps can go on for ever.
    Crawl,
    Cells(Int),
    Endless,
}

impl Reach {
    #[inline]
    pub fn shorten(&mut self, other: Reach) {
        if other < *self {
            *self = other;
        }
    }

    /// While `gap + slope * step <= 0` keeps its truth value.
    pub fn of_at_most_zero(gap: &Int, slope: &Int) -> Reach {
        if gap.is_positive() && slope.is_negative() {
            Reach::Cells(gap.div_ceil(&-slope))
        } else if !gap.is_positive() && slope.is_positive() {
            Reach::Cells((-gap).div_floor(slope) + Int::ONE)
        } else {
            Reach::Endless
        }
    }

    /// While `gap + slope * step` keeps its sign.
    pub fn of_sign(gap: &Int, slope: &Int) -> Reach {
        Reach::of_at_most_zero(gap, slope).min(Reach::of_at_most_zero(&-gap, &-slope))
    }

    /// While `index` stays in its run of `array`.
    pub fn of_run(array: &ArrayValue, index: &Point) -> Reach {
        let Some(position) = index.value.position().filter(|_| index.moves()) else { return Reach::Endless };
        let next = array.steps().partition_point(|(start, _)| *start <= position);
        let edge = if index.slope.is_positive() { Some(next) } else { next.checked_sub(1) };
        match edge.and_then(|edge| array.steps().get(edge)) {
            Some((start, _)) => Reach::of_at_most_zero(&(start - position), &-&index.slope),
            None => Reach::Endless,
        }
    }
}

/// A value, and what each step of the sweep adds to its position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub value: Value,
    pub slope: Int,
}

impl Point {
    #[inline]
    pub fn moves(&self) -> bool {
        !self.slope.is_zero()
    }
}

impl From<Value> for Point {
    #[inline]
    fn from(value: Value) -> Point {
        Point { value, slope: Int::ZERO }
    }
}

impl From<bool> for Point {
    fn from(truth: bool) -> Point {
        Value::Bool(truth).into()
    }
}

impl From<Int> for Point {
    fn from(number: Int) -> Point {
        Value::Int(number).into()
    }
}

impl From<ArrayValue> for Point {
    fn from(array: ArrayValue) -> Point {
        Value::Array(array).into()
    }
}

/// The result of a term, and how far it reaches in the sweep of `level`.
#[derive(Clone, Debug)]
pub struct Trace {
    pub point: Option<Point>,
    pub reach: Reach,
    pub level: Level,
}

impl Trace {
    #[inline]
    pub fn still(value: Option<Value>) -> Trace {
        Trace { point: value.map(Point::from), reach: Reach::Endless, level: Level::STILL }
    }
}
