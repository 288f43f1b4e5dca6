//! Adds, beside a top-level disjunction, the equalities that every one of its branches implies.
//!
//! A chain of such diamonds has exponentially many paths, and the search could refute them only one by one,
//! since no atom speaks of the diamonds' ends.

use std::collections::BTreeMap;

use super::problem::Problem;
use super::rewrite::is_closed;
use crate::budget::{Budget, Stop};
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::MOST_BRANCH_EQUALITIES;

/// Each term's representative; a term that is absent is alone in its class.
type Partition = BTreeMap<TermId, TermId>;

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    problem.transform(terms, |terms, formula| {
        budget.tick()?;
        if is_closed(terms, formula) {
            return Ok(formula);
        }
        let mut parts = vec![formula];
        for conjunct in conjuncts(terms, &formula).to_vec() {
            let learned =
                common_partition(terms, conjunct).into_iter().filter(|(member, class)| member != class);
            parts.extend(learned.map(|(member, class)| terms.equal(member, class)));
        }
        Ok(terms.and(&parts))
    })
}

fn conjuncts<'a>(terms: &'a TermStore, formula: &'a TermId) -> &'a [TermId] {
    if terms.op(*formula) == Op::And { terms.args(*formula) } else { std::slice::from_ref(formula) }
}

fn common_partition(terms: &TermStore, formula: TermId) -> Partition {
    let branches = if terms.op(formula) == Op::Or { terms.args(formula) } else { &[] };
    let mut branches = branches.iter().map(|&branch| implied_by(terms, branch));
    let mut common = branches.next().unwrap_or_default();
    while let Some(branch) = branches.next().filter(|_| !common.is_empty()) {
        common = intersect(&common, &branch);
    }
    common
}

fn implied_by(terms: &TermStore, branch: TermId) -> Partition {
    let mut partition = Partition::new();
    for &conjunct in conjuncts(terms, &branch).iter().take(MOST_BRANCH_EQUALITIES) {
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
