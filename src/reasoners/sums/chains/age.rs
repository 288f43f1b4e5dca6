//! The order in which assertions are lowered.
//!
//! A state pairs the versions of several arrays by the order of their lowered terms. That must be the order in which
//! the script built them, whichever it asserts something of first.

use crate::term::{Op, TermId, TermMap, TermStore};

/// Sorts the guarded formulas that hold an update by their newest one. The others keep their places.
pub fn order_by_age(terms: &TermStore, assertions: &mut [(TermId, TermId)]) {
    let formulas: Vec<TermId> = assertions.iter().map(|assertion| assertion.1).collect();
    let mut newest: TermMap<TermId> = TermMap::default();
    for term in terms.subterms(&formulas) {
        let is_update = matches!(terms.op(term), Op::Ite | Op::Store);
        let own = (is_update && terms.sort(terms.sort_of(term)).as_array().is_some()).then_some(term);
        if let Some(update) = own.or(terms.args(term).iter().filter_map(|arg| newest.get(arg).copied()).max())
        {
            newest.insert(term, update);
        }
    }
    let places: Vec<usize> = (0..formulas.len()).filter(|&at| newest.contains_key(&formulas[at])).collect();
    let mut moved: Vec<_> = places.iter().map(|&at| assertions[at]).collect();
    moved.sort_by_key(|assertion| newest[&assertion.1]);
    std::iter::zip(places, moved).for_each(|(at, assertion)| assertions[at] = assertion);
}
