//! Passes that make a problem easier before it becomes clauses.
//!
//! Local passes keep each formula's meaning, so they serve any scope. Global passes see all the assertions
//! of one check and keep only satisfiability; they leave what is needed to repair a model. Assumptions are
//! rewritten in place and never used as facts, so a core of rewritten assumptions is a core of the originals.

mod case_splits;
mod cell_axioms;
mod constant_ite;
mod definitions;
mod ite_chains;
mod ite_offsets;
mod loose_bounds;
mod origin;
mod problem;
mod reach;
mod rewrite;
mod simplify;
mod switch;
mod symmetry;
mod tables;
#[cfg(test)]
mod tests;
mod transitivity;

pub use problem::Problem;

use crate::budget::{Budget, Stop};
use crate::engine::Config;
use crate::term::{TermMap, TermStore};
use crate::tuning::{DEFINITION_ROUNDS, TABLE_ROUNDS};

/// What a pass may assume of the problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// More assertions may follow, so each formula must keep its meaning.
    Part,
    /// These are all the formulas of a check.
    Whole,
}

struct Pass {
    /// Its switch, and its counter of the formulas that it changed, added or dropped.
    name: &'static str,
    needs: Extent,
    /// It runs again while it finds something, up to this many times in all.
    rounds: usize,
    run: fn(&mut TermStore, &mut Problem, &Budget) -> Result<(), Stop>,
}

/// Tables come before any definition is taken out of the problem, so that they see every use of a symbol.
/// Symmetry comes early: eliminating a constant by one of its many symmetric definitions would hide it.
const PASSES: [Pass; 12] = [
    Pass { name: "simplify", needs: Extent::Part, rounds: 1, run: simplify::run },
    Pass { name: "tables", needs: Extent::Whole, rounds: TABLE_ROUNDS, run: tables::run },
    Pass { name: "cell-axioms", needs: Extent::Whole, rounds: 1, run: cell_axioms::run },
    Pass { name: "symmetry", needs: Extent::Whole, rounds: 1, run: symmetry::run },
    Pass { name: "case-splits", needs: Extent::Whole, rounds: 1, run: case_splits::run },
    Pass { name: "origin", needs: Extent::Whole, rounds: 1, run: origin::run },
    Pass { name: "definitions", needs: Extent::Whole, rounds: DEFINITION_ROUNDS, run: definitions::run },
    Pass { name: "ite-offsets", needs: Extent::Part, rounds: 1, run: ite_offsets::run },
    Pass { name: "constant-ite", needs: Extent::Part, rounds: 1, run: constant_ite::run },
    Pass { name: "ite-chains", needs: Extent::Part, rounds: 1, run: ite_chains::run },
    Pass { name: "transitivity", needs: Extent::Part, rounds: 1, run: transitivity::run },
    Pass { name: "loose-bounds", needs: Extent::Part, rounds: 1, run: loose_bounds::run },
];

/// The names by which passes are switched off.
pub fn pass_names() -> impl Iterator<Item = &'static str> {
    PASSES.iter().map(|pass| pass.name)
}

impl Problem {
    /// Runs every pass that suits `extent` and is not switched off.
    pub fn simplify(
        &mut self,
        extent: Extent,
        terms: &mut TermStore,
        config: &Config,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let suits = |pass: &&Pass| {
            (pass.needs == Extent::Part || extent == Extent::Whole) && config.is_enabled(pass.name)
        };
        for pass in PASSES.iter().filter(suits) {
            for _ in 0..pass.rounds {
                let before: TermMap<()> = self.roots().into_iter().map(|formula| (formula, ())).collect();
                let (asserted, eliminated) = (self.assertions.len(), self.eliminated.len());
                (pass.run)(terms, self, budget)?;
                let new = self.roots().iter().filter(|formula| !before.contains_key(formula)).count();
                let changes = new + self.eliminated.len() - eliminated;
                let dropped = asserted.saturating_sub(self.assertions.len());
                config.statistics.count(pass.name, changes.max(dropped) as u64);
                if changes == 0 {
                    break;
                }
            }
        }
        Ok(())
    }
}
