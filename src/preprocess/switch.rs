//! An `ite` tree over numerals as a flat list of guarded outcomes.
//!
//! Only subtrees that something else uses stay closed. On the way down, what the conditions say about a term's
//! value settles later conditions on it, and narrows it where it is itself an outcome.

use std::collections::BTreeMap;

use crate::base::deep;
use crate::number::Int;
use crate::term::{Op, TermId, TermMap, TermStore};
use crate::tuning::LONGEST_TREE_PATH;

/// The tree equals `outcome` if `guard` holds. The outcome is a numeral or another tree, which then has
/// none of the `excluded` values.
pub struct Case {
    pub guard: TermId,
    pub outcome: TermId,
    pub excluded: Vec<Int>,
}

/// A condition `subject = value`.
fn as_test(terms: &TermStore, condition: TermId) -> Option<(TermId, TermId)> {
    let (Op::Eq, &[a, b]) = (terms.op(condition), terms.args(condition)) else { return None };
    [(a, b), (b, a)].into_iter().find(|&(_, value)| terms.as_numeral(value).is_some())
}

/// One condition on the path from the root.
#[derive(Clone, Copy)]
struct Step {
    condition: TermId,
    taken: bool,
    /// The conjunction of the path up to and including this step.
    guard: TermId,
}

struct Walk<'a> {
    uses: &'a TermMap<u32>,
    path: Vec<Step>,
    found: BTreeMap<TermId, (Vec<TermId>, Vec<Int>)>,
}

pub fn cases(terms: &mut TermStore, tree: TermId, uses: &TermMap<u32>) -> Vec<Case> {
    let mut walk = Walk { uses, path: Vec::new(), found: BTreeMap::new() };
    walk.open(terms, tree);
    let found = walk.found.into_iter();
    found.map(|(outcome, (guards, excluded))| Case { guard: terms.or(&guards), outcome, excluded }).collect()
}

impl Walk<'_> {
    /// The values that the path's tests compare `subject` with, where they came out as `taken`.
    fn tested<'t>(
        &'t self,
        terms: &'t TermStore,
        subject: TermId,
        taken: bool,
    ) -> impl Iterator<Item = TermId> + 't {
        let tests = self
            .path
            .iter()
            .filter(move |step| step.taken == taken)
            .filter_map(|step| as_test(terms, step.condition));
        tests.filter(move |&(other, _)| other == subject).map(|(_, value)| value)
    }

    fn known(&self, terms: &TermStore, condition: TermId) -> Option<bool> {
        self.path.iter().find(|step| step.condition == condition).map(|step| step.taken).or_else(|| {
            let (subject, value) = as_test(terms, condition)?;
            Some(self.tested(terms, subject, true).next()? == value)
        })
    }

    fn open(&mut self, terms: &mut TermStore, tree: TermId) {
        let args = terms.copy_args(tree);
        let condition = args[0];
        if let Some(taken) = self.known(terms, condition) {
            return self.visit(terms, args[if taken { 1 } else { 2 }]);
        }
        for (taken, branch) in [(true, args[1]), (false, args[2])] {
            // A test that holds implies that the tests of the same subject just before it failed.
            let subject = as_test(terms, condition).filter(|_| taken).map(|(subject, _)| subject);
            let is_implied = |step: &&Step| {
                subject.is_some() && as_test(terms, step.condition).map(|test| test.0) == subject
            };
            let before =
                self.path.iter().rev().find(|step| !is_implied(step)).map_or(TermId::TRUE, |step| step.guard);
            let own = if taken { condition } else { terms.not(condition) };
            self.path.push(Step { condition, taken, guard: terms.and(&[before, own]) });
            self.visit(terms, branch);
            self.path.pop();
        }
    }

    fn visit(&mut self, terms: &mut TermStore, term: TermId) {
        if terms.op(term) == Op::Ite
            && self.uses.get(&term) == Some(&1)
            && self.path.len() < LONGEST_TREE_PATH
        {
            return deep(|| self.open(terms, term));
        }
        let outcome = self.tested(terms, term, true).next().unwrap_or(term);
        let excluded: Vec<Int> =
            self.tested(terms, outcome, false).filter_map(|value| terms.as_numeral(value).cloned()).collect();
        let guard = self.path.last().map_or(TermId::TRUE, |step| step.guard);
        let (guards, common) = self.found.entry(outcome).or_insert_with(|| (Vec::new(), excluded.clone()));
        guards.push(guard);
        common.retain(|value| excluded.contains(value));
    }
}
