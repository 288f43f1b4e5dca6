//! Sets, bags, sums, counts and pointwise facts, reduced to power atoms.
//!
//! `lower` turns a formula into a quantifier-free one for the engine, and notes what it has left out.
//! `review` holds each of the engine's candidates against those notes, until one becomes a model.

mod binders;
mod definitions;
mod lower;
mod merging;
mod review;
mod search;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Outcome};
use crate::model::Model;
use crate::power::{Env, Stages};
use crate::term::{Op, SetOp, SortId, TermId, TermStore};
use definitions::Definitions;
use lower::{Lowering, Notes};
use search::{Conclusion, Patience, Search};

pub enum Decision {
    Sat(Model),
    /// With assumptions that suffice.
    Unsat(Vec<TermId>),
    /// With a term outside the decided fragment, if one is to blame.
    Incomplete(Option<TermId>),
    /// These sums and counts cannot all be finite.
    InfiniteSums(Vec<TermId>),
}

pub fn decide(
    terms: &mut TermStore,
    assertions: &[TermId],
    assumptions: &[TermId],
    config: &Config,
    budget: &Budget,
) -> Result<Decision, Stop> {
    decide_in(&mut Env::new(terms, config, budget, Stages::ALL), assertions, assumptions)
}

fn decide_in(env: &mut Env, assertions: &[TermId], assumptions: &[TermId]) -> Result<Decision, Stop> {
    let subterms = env.terms.subterms(&[assertions, assumptions].concat());
    let assertions = [assertions, &universe_axioms(env.terms, &subterms)].concat();
    let problem = Problem { assertions: &assertions, assumptions, subterms: &subterms };
    for cells in [1, 2] {
        if let Some(merged) = merging::merge_indices(env.terms, &subterms, cells)
            && let Conclusion::Sat(model) = problem.solve(env, merged, Patience::Brief)?
        {
            return Ok(Decision::Sat(model));
        }
    }
    Ok(match problem.solve(env, Vec::new(), Patience::Endless)? {
        Conclusion::Sat(model) => Decision::Sat(model),
        Conclusion::Unsat(core) => match infinite_sums(env, &subterms)? {
            Some(sums) => Decision::InfiniteSums(sums),
            None => Decision::Unsat(core.into_iter().map(|position| assumptions[position]).collect()),
        },
        Conclusion::Incomplete(culprit) => Decision::Incomplete(culprit),
    })
}

struct Problem<'a> {
    assertions: &'a [TermId],
    assumptions: &'a [TermId],
    subterms: &'a [TermId],
}

impl Problem<'_> {
    /// Searches with the first constant of each `merged` pair replaced by the second.
    fn solve(
        &self,
        env: &mut Env,
        merged: Vec<(TermId, TermId)>,
        patience: Patience,
    ) -> Result<Conclusion, Stop> {
        let mut definitions = Definitions::find(env.terms, self.assertions, merged, env.budget)?;
        let [assertions, assumptions] = [self.assertions, self.assumptions]
            .map(|formulas| formulas.iter().map(|&f| definitions.expand(env.terms, f)).collect::<Vec<_>>());
        let mut conclusion =
            Search::new(env, &assertions, &assumptions, definitions.values())?.run(patience)?;
        if let Conclusion::Sat(model) = &mut conclusion {
            definitions.restore_atoms(env.terms, self.subterms, model);
        }
        Ok(conclusion)
    }
}

/// That each universe in use contains the sets of its sort that no set operator builds.
fn universe_axioms(terms: &mut TermStore, subterms: &[TermId]) -> Vec<TermId> {
    let uses_universe =
        |&&t: &&TermId| matches!(terms.op(t), Op::Set(SetOp::Universe(_) | SetOp::Complement));
    let mut sorts: Vec<SortId> = subterms.iter().filter(uses_universe).map(|&t| terms.sort_of(t)).collect();
    sorts.sort_unstable();
    sorts.dedup();
    let (mut axioms, mut binders) = (Vec::new(), binders::Binders::default());
    for &term in subterms {
        let sort = terms.sort_of(term);
        let is_named = matches!(terms.op(term), Op::Apply(_) | Op::Select | Op::Field(_));
        if is_named && sorts.contains(&sort) && binders.is_closed(terms, term) {
            let universe = terms.node(Op::Set(SetOp::Universe(sort)), &[]);
            axioms.push(terms.node(Op::Set(SetOp::Subset), &[term, universe]));
        }
    }
    axioms
}

/// Sums among `subterms` whose finiteness conditions contradict each other.
fn infinite_sums(env: &mut Env, subterms: &[TermId]) -> Result<Option<Vec<TermId>>, Stop> {
    let mut notes = Notes::default();
    let mut lowering = Lowering { terms: env.terms, budget: env.budget, notes: &mut notes };
    let sums = lowering.finiteness_claims(subterms);
    if sums.is_empty() {
        return Ok(None);
    }
    let conditions = sums.iter().map(|&sum| lowering.finiteness(sum)).collect::<Result<Vec<_>, _>>()?;
    let mut engine = Engine::new(env.config);
    notes.axioms.into_iter().for_each(|axiom| engine.assert(env.terms, axiom));
    if engine.check(env.terms, &conditions, env.budget)? == Outcome::Sat {
        return Ok(None);
    }
    let blamed = sums.into_iter().zip(conditions).filter(|(_, condition)| engine.core().contains(condition));
    Ok(Some(blamed.map(|(sum, _)| sum).collect()))
}
