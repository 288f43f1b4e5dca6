//! Certificates for `unsat`: steps that reduce a script to obligations without sums, sets or quantifiers.
//!
//! The steps are found anew, in the checker's own terms, so that no pass or reasoner has to justify itself.
//! Only instances and a few laws are taken from the search that gave the answer. Nothing here is trusted.
//! `docs/certificates.md` has the format and the rules.

mod accumulation;
mod chains;
mod cuts;
mod facts;
mod gaps;
mod ground;
mod group;
mod hints;
mod history;
mod laws;
mod lemmas;
mod prover;
mod reals;
mod regrouping;
mod reshaping;
mod search;
mod step;
mod text;
mod twins;

use crate::budget::{Budget, Stop};
use crate::engine::Config;
use crate::lemma::Lemma;
use crate::term::{Op, TermId, TermStore};
use crate::tuning::{LAWLESS_WIDENINGS, WIDENINGS};
use prover::Prover;
use search::Search;
use step::Step;

/// The certificate that `formulas`, which are the script's check number `check`, are unsatisfiable.
pub fn certify(
    terms: &mut TermStore,
    formulas: &[TermId],
    check: u64,
    log: &[Lemma],
    config: &Config,
    budget: &Budget,
) -> String {
    let steps = steps(terms, formulas, log, &config.nested(), budget)
        .unwrap_or_else(|_| vec![Step::Hole("a limit was reached before the steps were found")]);
    text::text(terms, check, &steps)
}

fn steps(
    terms: &mut TermStore,
    formulas: &[TermId],
    log: &[Lemma],
    config: &Config,
    budget: &Budget,
) -> Result<Vec<Step>, Stop> {
    let is_standard = |&term: &TermId| match terms.op(term) {
        Op::ConstArray(_) => false,
        Op::Apply(function) if terms.recursion(function).is_some() => false,
        _ => !terms.has_extension(term),
    };
    let subterms = terms.subterms(formulas);
    if subterms.iter().all(is_standard) {
        return Ok(Vec::new());
    }
    if subterms.iter().any(|&term| ground::holds_sets_in_fields(terms, terms.sort_of(term))) {
        return Ok(vec![Step::Hole("no steps are sought where a datatype holds a set or a bag")]);
    }
    let chained = Prover::new(terms, config, budget).chained_tables(formulas);
    let mut attempt = |log: &[Lemma], sealed: &[TermId], widenings| {
        let mut prover = Prover::new(terms, config, budget);
        sealed.iter().for_each(|&table| prover.ground.seal(prover.terms, table));
        formulas.iter().for_each(|&formula| prover.assert(formula));
        prover.fill_universes(formulas);
        prover.replay(formulas, log)?;
        if !chained.is_empty() {
            prover.follow_chains(formulas)?;
        }
        prover.tie_to_prefixes();
        Search::new(prover).run(widenings)
    };
    // Each law brings sums of its own, and most refutations need none.
    let lawless: Vec<Lemma> = log.iter().filter(|lemma| !matches!(lemma, Lemma::Law(_))).cloned().collect();
    if !chained.is_empty()
        && let Ok(steps) = attempt(&lawless, &chained, LAWLESS_WIDENINGS)?
    {
        return Ok(steps);
    }
    if lawless.len() < log.len()
        && let Ok(steps) = attempt(&lawless, &[], LAWLESS_WIDENINGS)?
    {
        return Ok(steps);
    }
    Ok(attempt(log, &[], WIDENINGS)?.unwrap_or_else(|reason| vec![Step::Hole(reason)]))
}
