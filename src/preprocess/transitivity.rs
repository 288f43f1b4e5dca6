//! Asserts the equalities that every branch of an asserted disjunction implies.
//!
//! A chain of such diamonds has exponentially many paths, and the search could refute them only one by one,
//! since no atom speaks of the diamonds' ends.

use std::collections::BTreeMap;

use super::Problem;
use crate::budget::{Budget, Stop};
use crate::term::{Op, SortId, TermId, TermStore};

/// Each term's representative; a term that is absent is alone in its class.
type Partition = BTreeMap<TermId, TermId>;

const MOST_EQUALITIES: usize = 64;

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    for formula in problem.assertions.clone() {
        budget.tick()?;
        if terms.op(formula) != Op::Or {
            continue;
        }
        let mut branches = terms.args(formula).iter().map(|&branch| implied_by(terms, branch));
        let mut common = branches.next().unwrap_or_default();
        while let Some(branch) = branches.next().filter(|_| !common.is_empty()) {
            common = intersect(&common, &branch);
        }
        drop(branches);
        let learned = common.into_iter().filter(|(member, representative)| member != representative);
        problem
            .assertions
            .extend(learned.map(|(member, representative)| terms.equal(member, representative)));
    }
    Ok(())
}

fn implied_by(terms: &TermStore, branch: TermId) -> Partition {
    let conjuncts =
        if terms.op(branch) == Op::And { terms.args(branch) } else { std::slice::from_ref(&branch) };
    let mut partition = Partition::new();
    for &conjunct in conjuncts.iter().take(MOST_EQUALITIES) {
        if let (Op::Eq, &[a, b]) = (terms.op(conjunct), terms.args(conjunct))
            && terms.sort_of(a) != SortId::BOOL
        {
            let [kept, absorbed] = [a, b].map(|term| *partition.entry(term).or_insert(term));
            partition.values_mut().filter(|class| **class == absorbed).for_each(|class| *class = kept);
        }
    }
    partition
}

fn intersect(left: &Partition, right: &Partition) -> Partition {
    let mut representatives = BTreeMap::new();
    let shared = left.iter().filter_map(|(&term, &class)| Some((term, (class, *right.get(&term)?))));
    shared.map(|(term, classes)| (term, *representatives.entry(classes).or_insert(term))).collect()
}
