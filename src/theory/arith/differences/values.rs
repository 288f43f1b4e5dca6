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

/// Each gap between neighbouring atoms: its least and greatest value, and the literals that say "within it".
fn gaps(ladder: &Ladder) -> impl Iterator<Item = (Int, &Int, [Lit; 2])> {
    std::iter::zip(ladder, ladder.iter().skip(1))
        .map(|((below, lower), (top, upper))| (below + Int::ONE, top, [lower.lit(false), upper.lit(true)]))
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

    /// For each value that the clauses forbid to a slack over two unknowns, forbids the pairs that would give it.
    pub fn part(
        &mut self,
        simplex: &Simplex<Lit>,
        ladders: &[Ladder],
        sat: &mut Sat,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut holes = Vec::new();
        for slack in simplex.unknowns().filter(|&unknown| simplex.definition(unknown).len() == 2) {
            budget.tick()?;
            for (least, greatest, within) in gaps(&ladders[slack.index()]) {
                let width = (greatest - &least).to_i64().filter(|&width| width < WIDEST_HOLE);
                let is_open = !within.iter().any(|&lit| sat.assignment().is_false(lit));
                if let Some(width) = width.filter(|_| is_open)
                    && let Probe::Refuted(support) = sat.probe(&within)
                {
                    holes.extend(
                        (0..=width).map(|offset| (slack, &least + Int::from(offset), support.clone())),
                    );
                }
            }
        }
        let size = |slack: Unknown| ladders[simplex.definition(slack)[0].0.index()].len();
        if holes.iter().map(|hole| size(hole.0)).sum::<usize>() > MOST_VALUE_CLAUSES {
            return Ok(());
        }
        for (slack, forbidden, support) in holes {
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
