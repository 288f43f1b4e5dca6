//! A complete search for an integer point of a conjunction.
//!
//! After the equations are solved, the constraints split into those whose form is bounded over the region
//! and the rest. The bounded ones decide the question (Bromberger's transformation): in reduced coordinates
//! they confine some unknowns to a finite range, where branching ends, and once those are fixed the rest
//! leave room for a unit cube.

use super::basis::Basis;
use super::branch_and_bound::Relaxation;
use super::cube;
use super::diophantine::Elimination;
use super::effort::{Effort, Halt};
use super::outcome::Verdict;
use super::system::{Constraint, Limit, System};
use crate::base::Set;
use crate::number::{Int, Rational};
use crate::sat::Lit;
use crate::theory::arith::simplex::{Extreme, Unknown};

pub fn solve(mut system: System, effort: &mut Effort) -> Result<Verdict, Halt> {
    let refuted = |system: &System, failed: Constraint| {
        Verdict::Refuted(system.supports.literals(failed.sides().map(|(_, limit)| limit.support)))
    };
    // A refutation that does without the fixed values teaches the search much more, so it is sought first.
    let mut elimination = Elimination::keeping_fixed();
    if let Some(failed) = elimination.run(&mut system, effort)? {
        return Ok(refuted(&system, failed));
    }
    if !elimination.is_empty()
        && system.constraints.iter().any(|constraint| constraint.width().is_some_and(|width| width.is_zero()))
        && let Err(verdict) = Relaxation::new(&system, effort)?
    {
        return Ok(verdict);
    }
    elimination.keeps_fixed = false;
    if let Some(failed) = elimination.run(&mut system, effort)? {
        return Ok(refuted(&system, failed));
    }
    let mut verdict = match cube::find_point(&system, effort)? {
        Some(point) => Verdict::Point(point),
        None => solve_inequalities(&system, effort)?,
    };
    if let Verdict::Point(point) = &mut verdict {
        elimination.restore(point);
    }
    Ok(verdict)
}

fn solve_inequalities(system: &System, effort: &mut Effort) -> Result<Verdict, Halt> {
    let mut relaxation = match Relaxation::new(system, effort)? {
        Ok(relaxation) => relaxation,
        Err(verdict) => return Ok(verdict),
    };
    let mut unknowns: Vec<Unknown> = system
        .constraints
        .iter()
        .flat_map(|constraint| &constraint.form)
        .map(|(unknown, _)| *unknown)
        .collect();
    unknowns.sort_unstable();
    unknowns.dedup();
    // Reduction is cubic, so a large system gets it only once the allowance has grown to match.
    if (unknowns.len() as u64).saturating_pow(2).saturating_mul(system.constraints.len() as u64)
        > 4 * effort.allowed
    {
        return relaxation.search(system, effort);
    }
    let widths = measure_widths(system, &mut relaxation, effort)?;
    let basis = Basis::reduced(system, unknowns, &widths, effort)?;
    let mut reduced = basis.transform(system);

    let mut core = reduced.clone();
    let mut is_bounded = widths.iter().map(Option::is_some);
    core.constraints.retain(|_| is_bounded.next() == Some(true));
    let verdict = match Relaxation::new(&core, effort)? {
        Ok(relaxation) => relaxation.search(&core, effort)?,
        Err(verdict) => verdict,
    };
    let Verdict::Point(values) = verdict else { return Ok(verdict) };

    let support = reduced.supports.leaf(Lit::TRUE);
    for (index, value) in values.into_iter().enumerate().take(basis.bounded) {
        let limit = Some(Limit { value, support });
        reduced
            .constraints
            .push(Constraint { form: vec![(Unknown::new(index), Int::ONE)], limits: [limit.clone(), limit] });
    }
    let mut elimination = Elimination::default();
    if elimination.run(&mut reduced, effort)?.is_some() {
        return Err(Halt::Exhausted);
    }
    let mut point = cube::find_point(&reduced, effort)?.ok_or(Halt::Exhausted)?;
    elimination.restore(&mut point);
    Ok(Verdict::Point(basis.restore(system, &point)))
}

/// For each constraint, how far its form can lie from its limit; `None` if there is no end to that.
fn measure_widths(
    system: &System,
    relaxation: &mut Relaxation,
    effort: &mut Effort,
) -> Result<Vec<Option<f64>>, Halt> {
    let mut unbounded: Set<Unknown> = Set::default();
    let mut widths = Vec::new();
    for (constraint, &row) in system.constraints.iter().zip(&relaxation.rows) {
        let mut width = constraint.width().map(|width| width.to_f64());
        if let Some((side, limit)) =
            constraint.sides().next().filter(|_| width.is_none() && !unbounded.contains(&row))
        {
            match relaxation.simplex.extreme(row, side.opposite(), effort.budget)? {
                Extreme::Finite(far) => {
                    width = Some((far - Rational::from(limit.value.clone())).to_f64().abs())
                }
                Extreme::Unbounded(along) => unbounded.extend(along),
            }
            effort.spend(std::mem::take(&mut relaxation.simplex.work))?;
        }
        widths.push(width.map(|width| width.min(1e100)));
    }
    Ok(widths)
}
