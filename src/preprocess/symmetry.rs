//! Breaks the symmetry between interchangeable constants (Déharbe, Fontaine, Merz and Woltzenlogel Paleo).
//!
//! Suppose the assertions are invariant under all permutations of some constants, and say that each of some
//! terms equals one of them. Take the terms in turn, and call a constant used once it occurs in a term so far
//! or is the value of one. If the next term equals an unused constant, a permutation of the unused ones makes
//! that the first of them. So some model has the constants come into use in their order.

use std::collections::BTreeMap;

use super::problem::Problem;
use super::reach::Reach;
use crate::base::{Map, Set};
use crate::budget::{Budget, Stop};
use crate::term::{Args, Op, Sort, TermId, TermStore};
use crate::tuning::{MOST_SYMMETRY_SUBJECTS, MOST_SYMMETRY_TESTS};

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    // Which assumptions hold is not fixed, so no symmetry can be relied on.
    if !problem.assumptions.is_empty()
        || problem.assertions.iter().any(|&formula| terms.has_extension(formula))
    {
        return Ok(());
    }
    let mut ranges: BTreeMap<Vec<TermId>, Vec<TermId>> = BTreeMap::new();
    for (subject, constants) in problem.assertions.iter().filter_map(|&formula| as_range(terms, formula)) {
        ranges.entry(constants).or_default().push(subject);
    }
    let mut candidates: Vec<_> = ranges.into_iter().collect();
    candidates.sort_by_key(|(constants, subjects)| std::cmp::Reverse(constants.len() * subjects.len()));
    for (constants, subjects) in candidates.into_iter().take(MOST_SYMMETRY_TESTS) {
        let reach = Reach::of(terms, &problem.assertions, budget)?;
        if constants.iter().any(|&constant| reach.is_pinned(constant)) {
            continue;
        }
        let swap = [(constants[0], constants[1]), (constants[1], constants[0])].into_iter().collect();
        let rotation = constants.iter().copied().zip(constants.iter().copied().cycle().skip(1)).collect();
        if is_invariant(terms, &problem.assertions, swap, budget)?
            && is_invariant(terms, &problem.assertions, rotation, budget)?
        {
            confine(terms, problem, &constants, subjects, budget)?;
        }
    }
    Ok(())
}

/// The term and the ascending constants of `t = c1 ∨ t = c2 ∨ ...`.
fn as_range(terms: &TermStore, formula: TermId) -> Option<(TermId, Vec<TermId>)> {
    let disjuncts = terms.args(formula);
    if terms.op(formula) != Op::Or || disjuncts.iter().any(|&disjunct| terms.op(disjunct) != Op::Eq) {
        return None;
    }
    let is_common = |side: &&TermId| disjuncts.iter().all(|&disjunct| terms.args(disjunct).contains(side));
    let subject = *terms.args(disjuncts[0]).iter().find(is_common)?;
    let sides = disjuncts.iter().flat_map(|&disjunct| terms.args(disjunct));
    let mut constants: Vec<TermId> = sides.copied().filter(|&side| side != subject).collect();
    constants.sort_unstable();
    let plain = constants.iter().all(|&constant| terms.as_constant(constant).is_some());
    (plain && constants.len() > 1 && matches!(terms.sort(terms.sort_of(subject)), Sort::Declared { .. }))
        .then_some((subject, constants))
}

/// Compares the assertions with their images, both with nested connectives merged and operands in order.
fn is_invariant(
    terms: &mut TermStore,
    assertions: &[TermId],
    permutation: Map<TermId, TermId>,
    budget: &Budget,
) -> Result<bool, Stop> {
    let subterms = terms.subterms(assertions);
    let mut normal_forms = |mut images: Map<TermId, TermId>| {
        for &term in &subterms {
            budget.tick()?;
            let op = terms.op(term);
            let mut args = Args::new();
            for image in terms.args(term).iter().map(|arg| images.get(arg).unwrap_or(arg)) {
                let merges = matches!(op, Op::And | Op::Or)
                    && terms.op(*image) == op
                    && terms.args(*image).len() < 1000;
                args.extend_from_slice(if merges { terms.args(*image) } else { std::slice::from_ref(image) });
            }
            if op == Op::Distinct {
                args.sort_unstable();
            }
            if !args.is_empty() {
                images.insert(term, terms.build(op, &args));
            }
        }
        Ok(assertions.iter().map(|formula| *images.get(formula).unwrap_or(formula)).collect::<Set<TermId>>())
    };
    Ok(normal_forms(Map::default())? == normal_forms(permutation)?)
}

fn confine(
    terms: &mut TermStore,
    problem: &mut Problem,
    constants: &[TermId],
    subjects: Vec<TermId>,
    budget: &Budget,
) -> Result<(), Stop> {
    let uses = super::rewrite::count_uses(terms, &problem.assertions, budget)?;
    // Spend few constants, on terms that constrain much.
    let needed = |subject: TermId| {
        let inside = terms.subterms(&[subject]);
        inside.iter().filter_map(|term| constants.binary_search(term).ok()).max().map_or(0, |last| last + 1)
    };
    let mut order: Vec<_> = subjects.into_iter().map(|subject| (needed(subject), subject)).collect();
    order.sort_by_key(|&(needed, subject)| (needed, std::cmp::Reverse(uses[&subject]), subject));
    order.dedup();
    order.truncate(MOST_SYMMETRY_SUBJECTS);
    // The constants that occur in the terms so far, and the most that can be in use.
    let (mut written, mut most_used) = (0, 0);
    for (turn, &(needed, subject)) in order.iter().enumerate() {
        budget.check()?;
        written = written.max(needed);
        most_used = constants.len().min(most_used.max(written) + 1);
        for allowed in written + 1..=most_used.min(constants.len() - 1) {
            // The subject is among the first `allowed` constants, unless an earlier one took the last of them.
            let mut cases: Vec<TermId> =
                constants[..allowed].iter().map(|&constant| terms.equal(subject, constant)).collect();
            if allowed < most_used {
                cases.extend(
                    order[..turn].iter().map(|&(_, earlier)| terms.equal(earlier, constants[allowed - 1])),
                );
            }
            problem.assertions.push(terms.or(&cases));
        }
    }
    Ok(())
}
