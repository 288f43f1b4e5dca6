//! Literals for single values, so that a disequality of two enumerated unknowns strikes values out of the middle
//! of a range, where bounds cannot.

use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::sat::{Lit, Probe, Sat};
use crate::theory::arith::propagate::Ladder;
use crate::theory::arith::simplex::{Simplex, Unknown};
use crate::tuning::{MOST_VALUE_CLAUSES, WIDEST_HOLE};

#[derive(Clone, Default)]
pub struct Values {
    literals: Map<(Unknown, Int), Lit>,
    /// The pairs that already have a clause.
    parted: Set<[Lit; 2]>,
}

/// A value that the clauses forbid to a slack over two unknowns, while `support` holds.
#[derive(Clone)]
pub struct Hole {
    slack: Unknown,
    forbidden: Int,
    support: Vec<Lit>,
}

/// Each narrow gap between neighbouring atoms of such a slack: its least value, how many more it has, and the
/// literals that say "within it".
fn gaps(simplex: &Simplex<Lit>, ladders: &[Ladder]) -> impl Iterator<Item = (Unknown, Int, i64, [Lit; 2])> {
    simplex.unknowns().filter(|&unknown| simplex.definition(unknown).len() == 2).flat_map(|slack| {
        let ladder = &ladders[slack.index()];
        std::iter::zip(ladder, ladder.iter().skip(1)).filter_map(move |((below, lower), (top, upper))| {
            let least = below + Int::ONE;
            let width = (top - &least).to_i64().filter(|&width| width < WIDEST_HOLE)?;
            Some((slack, least, width, [lower.lit(false), upper.lit(true)]))
        })
    })
}

pub fn has_gap(simplex: &Simplex<Lit>, ladders: &[Ladder]) -> bool {
    gaps(simplex, ladders).next().is_some()
}

/// None if they would take too many clauses.
pub fn holes(
    simplex: &Simplex<Lit>,
    ladders: &[Ladder],
    sat: &mut Sat,
    budget: &Budget,
) -> Result<Vec<Hole>, Stop> {
    let (mut holes, mut clauses) = (Vec::new(), 0);
    for (slack, least, width, within) in gaps(simplex, ladders) {
        budget.tick()?;
        let is_open = !within.iter().any(|&lit| sat.assignment().is_false(lit));
        if is_open && let Probe::Refuted(support) = sat.probe(&within) {
            for offset in 0..=width {
                holes.push(Hole { slack, forbidden: &least + Int::from(offset), support: support.clone() });
                clauses += ladders[simplex.definition(slack)[0].0.index()].len();
            }
        }
        if clauses > MOST_VALUE_CLAUSES {
            return Ok(Vec::new());
        }
    }
    Ok(holes)
}

impl Values {
    /// The literal for `unknown = value`, if atoms enclose just that value.
    fn literal(&mut self, sat: &mut Sat, ladder: &Ladder, unknown: Unknown, value: Int) -> Option<Lit> {
        let rung = ladder.binary_search_by(|(limit, _)| limit.cmp(&value)).ok()?;
        let (_, lower) = ladder.get(rung.checked_sub(1)?).filter(|(below, _)| below + Int::ONE == value)?;
        let sides = [lower.lit(false), ladder[rung].1.lit(true)];
        Some(*self.literals.entry((unknown, value)).or_insert_with(|| {
            let lit = sat.new_var().lit(true);
            sides.iter().for_each(|&side| sat.add_clause(&[!lit, side]));
            sat.add_clause(&[lit, !sides[0], !sides[1]]);
            sat.prefer(lit);
            lit
        }))
    }

    /// Forbids the pairs of values that would fall into a hole.
    pub fn part(
        &mut self,
        holes: Vec<Hole>,
        simplex: &Simplex<Lit>,
        ladders: &[Ladder],
        sat: &mut Sat,
        budget: &Budget,
    ) -> Result<(), Stop> {
        for Hole { slack, forbidden, support } in holes {
            budget.check()?;
            let [(x, p), (y, q)] = simplex.definition(slack) else { continue };
            for (value, _) in &ladders[x.index()] {
                let rest = &forbidden - p * value;
                if rest.rem_euclid(q).is_zero()
                    && let Some(own) = self.literal(sat, &ladders[x.index()], *x, value.clone())
                    && let Some(other) = self.literal(sat, &ladders[y.index()], *y, rest.div_exact(q))
                    && self.parted.insert([own, other])
                {
                    let clause: Vec<Lit> = support.iter().chain([&own, &other]).map(|&lit| !lit).collect();
                    sat.add_clause(&clause);
                }
            }
        }
        Ok(())
    }
}
