//! Bound propagation over the slacks' definitions, which are short and do not change as the tableau does.
//!
//! A definition gives two inequalities, `±(Σ coefficient · part - slack) <= 0`. If all terms of one but the
//! last have a least value, the last has a greatest. This works in machine words, and passes over the bounds
//! and definitions that do not fit.

use std::collections::VecDeque;
use std::ops::Range;

use super::simplex::{Side, Unknown};
use crate::base::index_type;
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Assignment, Lit, Var};

/// With coefficients and bounds this small, no sum of products overflows 128 bits.
const COEFFICIENT_BITS: u64 = 32;
const BOUND_LIMIT: u64 = 1 << 61;
const ABSENT: i64 = i64::MIN;

index_type!(InequalityId);
index_type!(
    /// `x` or `-x`, so that every bound is a lower one and every coefficient is positive.
    View
);

impl View {
    fn of(unknown: Unknown, side: Side) -> View {
        View::new(2 * unknown.index() + side as usize)
    }

    fn unknown(self) -> Unknown {
        Unknown::new(self.index() / 2)
    }

    fn is_negated(self) -> bool {
        self.index() % 2 == 1
    }

    fn opposite(self) -> View {
        View::new(self.index() ^ 1)
    }
}

#[derive(Clone, Copy)]
struct Floor {
    value: i64,
    /// `Lit::TRUE` at the root level.
    reason: Lit,
}

/// `Σ terms <= 0`; the slack is the first term.
#[derive(Clone)]
struct Inequality {
    terms: Range<u32>,
    /// How much more the terms' least values can rise before anything follows; negative while queued.
    /// Backtracking only adds to the true figure, so this one stays safe.
    headroom: i64,
}

#[derive(Clone, Default)]
pub struct Propagator {
    /// By unknown. A real's floor counts half grains, and an odd one is strict.
    is_real: Vec<bool>,
    floors: Vec<Floor>,
    root_floors: Vec<i64>,
    trail: Vec<(View, Floor)>,
    inequalities: Vec<Inequality>,
    terms: Vec<(View, u32)>,
    occurrences: Vec<Vec<(InequalityId, u32)>>,
    queue: Vec<InequalityId>,
    reasons: Vec<Lit>,
    reason_of: Vec<Range<u32>>,
    pub work: u64,
}

#[derive(Clone, Copy)]
pub struct Mark {
    floors: usize,
    reasons: usize,
}

/// The atoms of one unknown by ascending limit. Generated scripts add them at either end.
pub type Ladder = VecDeque<(Int, Var)>;

impl Propagator {
    pub fn add_unknown(&mut self, is_real: bool) {
        self.is_real.push(is_real);
        self.floors.extend([Floor { value: ABSENT, reason: Lit::TRUE }; 2]);
        self.root_floors.extend([ABSENT; 2]);
        self.occurrences.extend([Vec::new(), Vec::new()]);
    }

    pub fn add_slack(&mut self, slack: Unknown, definition: &[(Unknown, Int)], is_real: bool) {
        self.add_unknown(is_real);
        if definition.iter().any(|(_, coefficient)| coefficient.bits() > COEFFICIENT_BITS) {
            return;
        }
        for side in [Side::Lower, Side::Upper] {
            let (id, start) = (InequalityId::new(self.inequalities.len()), self.terms.len() as u32);
            // Any new bound on the slack itself uses up all headroom.
            self.occurrences[View::of(slack, side.opposite())].push((id, 0));
            self.terms.push((View::of(slack, side.opposite()), 1));
            for (part, coefficient) in definition {
                let view = View::of(*part, side.through(coefficient));
                let weight = coefficient.abs().to_i64().unwrap_or_default() as u32;
                self.occurrences[view].push((id, weight));
                self.terms.push((view, weight));
            }
            self.inequalities.push(Inequality { terms: start..self.terms.len() as u32, headroom: 0 });
        }
    }

    /// Takes in a bound. `reason` is `Lit::TRUE` at the root level.
    #[inline]
    pub fn note_bound(&mut self, unknown: Unknown, side: Side, value: &Int, reason: Lit) {
        let Some(value) = value.to_i64().filter(|value| value.unsigned_abs() < BOUND_LIMIT) else { return };
        let (view, value) = (View::of(unknown, side), if side == Side::Lower { value } else { -value });
        if value <= self.floors[view].value {
            return;
        }
        let old = std::mem::replace(&mut self.floors[view], Floor { value, reason });
        if reason == Lit::TRUE {
            self.root_floors[view] = value;
        } else {
            self.trail.push((view, old));
        }
        let rise = value.saturating_sub(old.value);
        self.work += self.occurrences[view].len() as u64 / 4;
        for &(id, weight) in &self.occurrences[view] {
            let headroom = &mut self.inequalities[id].headroom;
            if *headroom >= 0 && (*headroom < i64::MAX || weight == 0) {
                *headroom = if weight == 0 { -1 } else { *headroom - rise.saturating_mul(weight.into()) };
                if *headroom < 0 {
                    self.queue.push(id);
                }
            }
        }
    }

    pub fn reason(&self, var: Var) -> &[Lit] {
        let range = &self.reason_of[var];
        &self.reasons[range.start as usize..range.end as usize]
    }

    pub fn mark(&self) -> Mark {
        Mark { floors: self.trail.len(), reasons: self.reasons.len() }
    }

    pub fn retract(&mut self, mark: Mark) {
        self.reasons.truncate(mark.reasons);
        self.trail.drain(mark.floors..).rev().for_each(|(view, old)| self.floors[view] = old);
        self.queue.drain(..).for_each(|id| self.inequalities[id].headroom = 0);
    }

    /// Returns `false` on a conflict.
    pub fn run(
        &mut self,
        ladders: &[Ladder],
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        self.reason_of.resize(assignment.var_count(), 0..0);
        while let Some(id) = self.queue.pop() {
            self.inequalities[id].headroom = 0;
            let slack = self.terms[self.inequalities[id].terms.start as usize].0.unknown();
            let holds = if self.is_real[slack] {
                self.visit_real(id, ladders, assignment, conflict)
            } else {
                self.visit(id, ladders, assignment, conflict)
            };
            if !holds {
                return Ok(false);
            }
            budget.tick()?;
        }
        Ok(true)
    }

    fn visit(
        &mut self,
        id: InequalityId,
        ladders: &[Ladder],
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
    ) -> bool {
        let range = self.inequalities[id].terms.clone();
        let terms = &self.terms[range.start as usize..range.end as usize];
        let slack = terms[0].0;
        let settled = terms.len() > 4 && {
            let ladder = &ladders[slack.unknown().index()];
            ladder.len() <= 4 && ladder.iter().all(|(_, var)| assignment.root_value(var.lit(true)).is_some())
        };
        if settled && self.floors[slack].value == ABSENT {
            self.inequalities[id].headroom = i64::MAX;
            return true;
        }
        let (mut room, mut unbounded) = (0i128, None);
        for (position, &(view, weight)) in terms.iter().enumerate() {
            match self.floors[view].value {
                ABSENT if unbounded.is_some() => return true,
                ABSENT => unbounded = Some(position),
                value => room -= i128::from(value) * i128::from(weight),
            }
        }
        self.work += 4 + terms.len() as u64;
        let causes =
            || terms.iter().map(|&(view, _)| self.floors[view].reason).filter(|&reason| reason != Lit::TRUE);
        if room < 0 && unbounded.is_none() {
            conflict.extend(causes());
            return false;
        }
        let mut all_causes: Option<Range<u32>> = None;
        let mut widest = 0i128;
        for &(view, weight) in unbounded.map_or(&terms[usize::from(settled)..], |only| &terms[only..=only]) {
            let weight = i128::from(weight);
            let (floor, ceiling) = (self.floors[view], -i128::from(self.floors[view.opposite()].value));
            let base = if unbounded.is_some() { 0 } else { i128::from(floor.value) };
            widest = widest.max((-i128::from(self.root_floors[view.opposite()]) - base) * weight);
            if (ceiling - base) * weight <= room {
                continue;
            }
            let greatest = base + if weight == 1 { room } else { room.div_euclid(weight) };
            let Some(lit) = strongest_atom(ladders, view, greatest).filter(|&lit| assignment.is_open(lit))
            else {
                continue;
            };
            let shared = all_causes.clone().filter(|_| floor.reason == Lit::TRUE);
            self.reason_of[lit.var()] = shared.unwrap_or_else(|| {
                let start = self.reasons.len() as u32;
                self.reasons.extend(causes().filter(|&cause| cause != floor.reason));
                let own = start..self.reasons.len() as u32;
                all_causes = all_causes.take().or_else(|| (floor.reason == Lit::TRUE).then(|| own.clone()));
                own
            });
            assignment.imply(lit);
        }
        if settled && unbounded.is_none() {
            self.inequalities[id].headroom = (room - widest).clamp(0, i128::from(i64::MAX - 1)) as i64;
        }
        true
    }

    /// As `visit`, for a definition that holds a real.
    fn visit_real(
        &mut self,
        id: InequalityId,
        ladders: &[Ladder],
        assignment: &mut Assignment,
        conflict: &mut Vec<Lit>,
    ) -> bool {
        let range = self.inequalities[id].terms.clone();
        let terms = &self.terms[range.start as usize..range.end as usize];
        // The greatest value that the view is known to reach, and 1 if it must even pass it.
        let infimum = |view: View| {
            let value = Some(self.floors[view].value).filter(|&value| value != ABSENT)?;
            let strict = if self.is_real[view.unknown()] { value & 1 } else { 0 };
            Some((i128::from(value - strict), strict))
        };
        let (mut room, mut strict_count, mut unbounded) = (0i128, 0, None);
        for (position, &(view, weight)) in terms.iter().enumerate() {
            match infimum(view) {
                None if unbounded.is_some() => return true,
                None => unbounded = Some(position),
                Some((value, strict)) => {
                    room -= value * i128::from(weight);
                    strict_count += strict;
                }
            }
        }
        self.work += 4 + terms.len() as u64;
        let causes =
            || terms.iter().map(|&(view, _)| self.floors[view].reason).filter(|&reason| reason != Lit::TRUE);
        if room < i128::from(strict_count > 0) && unbounded.is_none() {
            conflict.extend(causes());
            return false;
        }
        for &(view, weight) in unbounded.map_or(terms, |only| &terms[only..=only]) {
            let (weight, (base, own)) = (i128::from(weight), infimum(view).unwrap_or_default());
            let (most, strict) = (room + base * weight, i128::from(strict_count > own));
            let greatest = if self.is_real[view.unknown()] {
                let grains = most.div_euclid(2 * weight);
                2 * grains + if grains * 2 * weight == most { -strict } else { 1 }
            } else {
                (most - strict).div_euclid(weight)
            };
            if -i128::from(self.floors[view.opposite()].value) <= greatest {
                continue;
            }
            if let Some(lit) = strongest_atom(ladders, view, greatest).filter(|&lit| assignment.is_open(lit))
            {
                let start = self.reasons.len() as u32;
                self.reasons.extend(causes().filter(|&cause| cause != self.floors[view].reason));
                self.reason_of[lit.var()] = start..self.reasons.len() as u32;
                assignment.imply(lit);
            }
        }
        true
    }
}

/// The strongest literal that follows from `view <= greatest`.
#[inline]
fn strongest_atom(ladders: &[Ladder], view: View, greatest: i128) -> Option<Lit> {
    let ladder = &ladders[view.unknown().index()];
    let bound = i64::try_from(if view.is_negated() { -greatest } else { greatest }).ok()?;
    let rung = ladder.partition_point(|(limit, _)| {
        limit.to_i64().map_or_else(|| limit.is_negative(), |limit| limit < bound)
    });
    let (_, var) = ladder.get(if view.is_negated() { rung.checked_sub(1)? } else { rung })?;
    Some(var.lit(!view.is_negated()))
}
