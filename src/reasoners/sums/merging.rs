//! Guesses that most written indices are equal.
//!
//! A read past `n` stores at unrelated indices costs the engine `n` lemmas, so a model of a long chain of
//! updates is found in quadratic time at best. Most such chains also have a model that touches few cells.

use super::Sums;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Desk, Engine, Outcome, View};
use crate::term::{Op, Substitution, TermId, TermStore};
use crate::tuning::{MANY_WRITTEN, MERGING_EFFORT};

impl Sums {
    /// Solves the inputs apart with most written constants replaced by one or two, and offers a model of that.
    pub(super) fn try_merging(&mut self, view: &View, desk: &mut Desk) -> Result<(), Stop> {
        if self.stores < MANY_WRITTEN {
            return Ok(());
        }
        let suspects = self.chains.suspects(view);
        let guesses = [(1, &suspects[..]), (1, &[]), (2, &[])];
        for (cells, spared) in guesses.into_iter().skip(usize::from(suspects.is_empty())) {
            let Some(merged) = merge_indices(desk.terms, &self.state.roots, cells, spared) else { continue };
            let (mut substitution, mut engine) =
                (Substitution::new(merged.iter().copied()), Engine::new(&desk.config.nested()));
            for input in self.inputs.all() {
                let formula = substitution.apply(desk.terms, input.formula);
                engine.assert(desk.terms, formula);
            }
            if engine.check_within(desk.terms, &[], desk.budget, MERGING_EFFORT)? != Some(Outcome::Sat) {
                continue;
            }
            let mut model = engine.model(desk.terms);
            for (constant, image) in merged {
                let value =
                    desk.terms.as_constant(image).and_then(|image| model.functions.get(&image).cloned());
                model.functions.extend(desk.terms.as_constant(constant).zip(value));
            }
            if self.rejected(&mut model, desk)?.is_none() {
                desk.offer(model);
                break;
            }
        }
        Ok(())
    }
}

/// Pairs of a constant that `formulas` write at and one to put in its place, so that about `cells` per sort are left
/// beside the `spared` ones. Constants that an atom sets apart stay apart. `None` if that gains little.
fn merge_indices(
    terms: &TermStore,
    formulas: &[TermId],
    cells: usize,
    spared: &[TermId],
) -> Option<Vec<(TermId, TermId)>> {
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
    written.retain(|&index| {
        terms.sort(terms.sort_of(index)).as_array().is_none()
            && !spared.contains(&index)
            && seen.insert(index)
    });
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
    (written.len() >= MANY_WRITTEN && merged.len() > kept.len()).then_some(merged)
}
