//! Adds, beside a top-level disjunction, the equalities and the bounds that every one of its branches implies.
//!
//! A chain of such diamonds has exponentially many paths, and the search could refute them only one by one,
//! since no atom speaks of the diamonds' ends. A list of values gives no range to the scout or the overload check.

use std::collections::BTreeMap;

use super::problem::Problem;
use super::rewrite::{is_closed, non_positive};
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
            if let Some((subject, [least, most])) = listed_range(terms, conjunct) {
                parts.extend(
                    [[least, subject], [subject, most]]
                        .map(|[a, b]| non_positive(terms, terms.difference(a, b))),
                );
            }
        }
        Ok(terms.and(&parts))
    })
}

fn conjuncts<'a>(terms: &'a TermStore, formula: &'a TermId) -> &'a [TermId] {
    if terms.op(*formula) == Op::And { terms.args(*formula) } else { std::slice::from_ref(formula) }
}

/// The integer term that each branch equates with a numeral, and the least and the greatest of those.
fn listed_range(terms: &TermStore, formula: TermId) -> Option<(TermId, [TermId; 2])> {
    let case = |&branch: &TermId| {
        let (Op::Eq, &[a, b]) = (terms.op(branch), terms.args(branch)) else { return None };
        [(a, b), (b, a)]
            .into_iter()
            .find_map(|(subject, numeral)| Some((subject, terms.as_numeral(numeral)?, numeral)))
    };
    let branches = (terms.op(formula) == Op::Or).then(|| terms.args(formula))?;
    let cases: Vec<_> = branches.iter().map(case).collect::<Option<_>>()?;
    // With different subjects, the first and the last in this order differ in theirs.
    let (&(subject, _, least), &(other, _, most)) = (cases.iter().min()?, cases.iter().max()?);
    (subject == other).then_some((subject, [least, most]))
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
