//! Guesses that most written indices are equal.
//!
//! A read past `n` stores at unrelated indices costs the engine `n` lemmas, so a model of a long chain of
//! updates is found in quadratic time at best. Most such chains also have a model that touches few cells.

use crate::base::{Map, Set};
use crate::term::{Op, TermId, TermStore};
use crate::tuning::MANY_WRITTEN;

/// That constants which `formulas` write at are equal, so that about `cells` per sort are left. Constants that
/// an atom sets apart stay apart. `None` if that gains little.
pub(super) fn merge_indices(terms: &mut TermStore, formulas: &[TermId], cells: usize) -> Option<TermId> {
    let mut written = Vec::new();
    // For each term, the lists of terms that the script may require to differ from it.
    let mut rivals: Map<TermId, Vec<&[TermId]>> = Map::default();
    for term in terms.subterms(formulas) {
        let apart = match (terms.op(term), terms.args(term)) {
            (Op::Store, &[_, index, _]) => {
                written.extend(terms.as_constant(index).map(|_| index));
                continue;
            }
            (Op::Distinct, args) => args,
            (Op::Not, &[atom]) if matches!(terms.op(atom), Op::Eq | Op::Le) => terms.args(atom),
            _ => continue,
        };
        apart.iter().for_each(|&member| rivals.entry(member).or_default().push(apart));
    }
    let mut seen = Set::default();
    written.retain(|&index| terms.sort(terms.sort_of(index)).as_array().is_none() && seen.insert(index));
    let (mut kept, mut merged, mut images) = (Vec::new(), Vec::new(), Map::default());
    for (turn, &index) in written.iter().enumerate() {
        let others = rivals.get(&index).into_iter().flatten().copied().flatten();
        let taken: Set<TermId> = others.filter_map(|other| images.get(other).copied()).collect();
        let fits = |other: &&TermId| terms.sort_of(**other) == terms.sort_of(index) && !taken.contains(other);
        let image = kept.iter().filter(fits).nth(turn % cells).copied();
        images.insert(index, image.unwrap_or(index));
        match image {
            Some(image) => merged.push((index, image)),
            None if kept.len() < MANY_WRITTEN => kept.push(index),
            None => return None,
        }
    }
    let equalities: Vec<TermId> = merged.into_iter().map(|(a, b)| terms.equal(a, b)).collect();
    (written.len() >= MANY_WRITTEN && equalities.len() > kept.len()).then(|| terms.and(&equalities))
}
