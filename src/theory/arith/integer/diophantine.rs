//! Solving the equations of a system over the integers, and tightening the inequalities that remain.
//!
//! An equation with a unit coefficient eliminates that unknown. Any other is first reduced, as in Euclid's
//! algorithm, by changes of variable that map the integer points one to one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::effort::{Effort, Halt};
use super::system::{Constraint, Support, System};
use crate::base::Map;
use crate::number::{Int, Rational};
use crate::theory::arith::simplex::{Form, Side, Unknown, add_multiple, evaluate};

/// The old value of `unknown` is its new value plus `offset + change`, over the new unknowns.
struct Substitution {
    unknown: Unknown,
    change: Form,
    offset: Int,
}

#[derive(Default)]
pub struct Elimination {
    /// Whether an equation in one unknown stays a pair of bounds.
    pub keeps_fixed: bool,
    log: Vec<Substitution>,
    /// For each unknown, the constraints that hold it or once did.
    users: Vec<Vec<usize>>,
    /// Equations, shortest first.
    equations: BinaryHeap<Reverse<(usize, usize)>>,
}

fn coefficient_of(form: &Form, unknown: Unknown) -> Option<&Int> {
    form.binary_search_by_key(&unknown, |(other, _)| *other).ok().map(|position| &form[position].1)
}

impl Elimination {
    /// An elimination whose results do not rest on the values at which the search has fixed unknowns.
    pub fn keeping_fixed() -> Elimination {
        Elimination { keeps_fixed: true, ..Elimination::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.log.is_empty()
    }

    fn is_equation(&self, constraint: &Constraint) -> bool {
        constraint.form.len() > usize::from(self.keeps_fixed)
            && constraint.width().is_some_and(|width| width.is_zero())
    }

    /// Leaves `system` with distinct, normalised inequalities, or returns a constraint that cannot hold.
    pub fn run(&mut self, system: &mut System, effort: &mut Effort) -> Result<Option<Constraint>, Halt> {
        loop {
            effort.spend(8 * system.size())?;
            if let Some(failed) = merge_parallel(system) {
                return Ok(Some(failed));
            }
            self.users = vec![Vec::new(); system.dimension];
            for (index, constraint) in system.constraints.iter().enumerate() {
                constraint.form.iter().for_each(|(unknown, _)| self.users[*unknown].push(index));
                if self.is_equation(constraint) {
                    self.equations.push(Reverse((constraint.form.len(), index)));
                }
            }
            if self.equations.is_empty() {
                return Ok(None);
            }
            while let Some(Reverse((_, index))) = self.equations.pop() {
                while self.is_equation(&system.constraints[index]) {
                    let (substitution, support) = self.next_substitution(system, index);
                    if let Some(failed) = self.apply(system, &substitution, support, effort)? {
                        self.log.push(substitution);
                        return Ok(Some(failed));
                    }
                    self.log.push(substitution);
                }
            }
        }
    }

    fn next_substitution(&self, system: &mut System, index: usize) -> (Substitution, Option<Support>) {
        let Constraint { form, limits: [Some(lower), Some(upper)] } = &system.constraints[index] else {
            unreachable!("an equation has both limits")
        };
        let smallest = form.iter().min_by_key(|(unknown, factor)| (factor.abs(), self.users[*unknown].len()));
        let (unknown, pivot) = smallest.expect("an equation has a term").clone();
        if pivot.is_unit() {
            let change = add_multiple(Form::new(), &-&pivot, form);
            let support = system.supports.union(lower.support, upper.support);
            return (Substitution { unknown, change, offset: &lower.value * pivot }, Some(support));
        }
        let others = form.iter().filter(|(other, _)| *other != unknown);
        let change =
            others.map(|(other, factor)| (*other, -Rational::new(factor.clone(), pivot.clone()).round()));
        let change = change.filter(|(_, quotient)| !quotient.is_zero()).collect();
        (Substitution { unknown, change, offset: Int::ZERO }, None)
    }

    fn apply(
        &mut self,
        system: &mut System,
        substitution: &Substitution,
        support: Option<Support>,
        effort: &mut Effort,
    ) -> Result<Option<Constraint>, Halt> {
        for index in self.users[substitution.unknown].clone() {
            let constraint = &mut system.constraints[index];
            let Some(factor) = coefficient_of(&constraint.form, substitution.unknown).cloned() else {
                continue;
            };
            effort.spend(
                (constraint.form.len() + substitution.change.len()) as u64 * (2 + factor.bits() / 16),
            )?;
            for (unknown, _) in &substitution.change {
                if coefficient_of(&constraint.form, *unknown).is_none()
                    && !self.users[*unknown].contains(&index)
                {
                    self.users[*unknown].push(index);
                }
            }
            let was_equation = self.is_equation(constraint);
            constraint.form =
                add_multiple(std::mem::take(&mut constraint.form), &factor, &substitution.change);
            for limit in constraint.limits.iter_mut().flatten() {
                limit.value -= &factor * &substitution.offset;
                if let Some(support) = support {
                    limit.support = system.supports.union(limit.support, support);
                }
            }
            if !constraint.normalize() {
                return Ok(Some(constraint.clone()));
            }
            if !was_equation && self.is_equation(constraint) {
                self.equations.push(Reverse((constraint.form.len(), index)));
            }
        }
        Ok(None)
    }

    /// Turns a solution of the reduced system into one of the original.
    pub fn restore(&self, point: &mut [Int]) {
        for Substitution { unknown, change, offset } in self.log.iter().rev() {
            let delta = evaluate(change, point) + offset;
            point[unknown.index()] += delta;
        }
    }

    /// A form over the unknowns that remain, as one over the original unknowns.
    pub fn pull_back(&self, mut form: Form) -> Form {
        for Substitution { unknown, change, .. } in self.log.iter().rev() {
            if let Some(factor) = coefficient_of(&form, *unknown).map(|factor| -factor) {
                form = add_multiple(form, &factor, change);
            }
        }
        form
    }
}

/// Normalises the constraints and joins those with one form. Returns one that cannot hold, if any.
fn merge_parallel(system: &mut System) -> Option<Constraint> {
    let mut positions: Map<Form, usize> = Map::default();
    for mut constraint in std::mem::take(&mut system.constraints) {
        if !constraint.normalize() {
            return Some(constraint);
        }
        if constraint.form.is_empty() {
            continue;
        }
        let Some(&position) = positions.get(&constraint.form) else {
            positions.insert(constraint.form.clone(), system.constraints.len());
            system.constraints.push(constraint);
            continue;
        };
        let kept = &mut system.constraints[position];
        for side in [Side::Lower, Side::Upper] {
            let old = &mut kept.limits[side as usize];
            if let Some(new) = constraint.limits[side as usize].take()
                && old.as_ref().is_none_or(|old| old.value.cmp(&new.value) == side.beyond())
            {
                *old = Some(new);
            }
        }
        if !kept.normalize() {
            return Some(kept.clone());
        }
    }
    None
}
