//! Small sets of coordinates on which a cut is sought first.
//!
//! Of many quorums a goal names two or three. A search in all dimensions can take exponentially many columns to
//! find the inequality that relates those.

use super::Summands;
use crate::base::Set;
use crate::term::{TermId, TermStore};
use crate::tuning::{FEW_CONDITIONS, MOST_NEIGHBOURHOODS, PROJECTED_DIMENSION};

/// For the coordinates that combine the most locals: the positions of all that speak only of those locals, and of
/// the ones that a few conditions tie them to.
pub(super) fn neighbourhoods(terms: &TermStore, set: &Summands) -> Vec<Vec<usize>> {
    if set.coordinates.len() < PROJECTED_DIMENSION {
        return Vec::new();
    }
    let all: Set<TermId> = set.locals.iter().copied().collect();
    let locals_of = |term: TermId| -> Vec<TermId> {
        terms.subterms(&[term]).into_iter().filter(|subterm| all.contains(subterm)).collect()
    };
    let coordinates: Vec<Vec<TermId>> = set.coordinates.iter().map(|&it| locals_of(it)).collect();
    let conditions: Vec<Vec<TermId>> = set.conditions.iter().map(|it| locals_of(it.inner)).collect();
    let mut centres: Vec<&Vec<TermId>> = coordinates.iter().filter(|locals| locals.len() > 1).collect();
    centres.sort_by_key(|locals| std::cmp::Reverse(locals.len()));
    let mut found = Vec::new();
    for centre in centres.into_iter().take(MOST_NEIGHBOURHOODS) {
        let mut near: Set<TermId> = centre.iter().copied().collect();
        for local in centre {
            let ties: Vec<_> = conditions.iter().filter(|locals| locals.contains(local)).collect();
            if ties.len() <= FEW_CONDITIONS {
                near.extend(ties.into_iter().flatten());
            }
        }
        let is_near = |&axis: &usize| coordinates[axis].iter().all(|local| near.contains(local));
        let axes: Vec<usize> = (0..coordinates.len()).filter(is_near).collect();
        if 2 * axes.len() <= coordinates.len() && !found.contains(&axes) {
            found.push(axes);
        }
    }
    found
}
