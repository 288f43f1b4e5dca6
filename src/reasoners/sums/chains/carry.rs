//! Equal arrays have equal sums. So the laws also reach updates that are made under a condition.

use crate::base::Map;
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::reasoners::sums::lower::{Guard, Lowering};
use crate::term::TermId;
use crate::tuning::MOST_TRANSPORTS;

/// Each equality of native arrays, with its sides.
pub(super) fn equalities(lowering: &Lowering) -> Vec<(TermId, [TermId; 2])> {
    let facts = lowering.notes.facts.all.iter().filter(|fact| matches!(fact.kind, Guard::Equality { .. }));
    facts.filter_map(|fact| Some((fact.guard, lowering.terms.args(fact.guard).try_into().ok()?))).collect()
}

/// States it for each body that reads one of the arrays alone.
pub(super) fn carry_sums(lowering: &mut Lowering) -> Result<(), Stop> {
    let mut equals: Map<TermId, Vec<(TermId, TermId)>> = Map::default();
    for (guard, [a, b]) in equalities(lowering) {
        equals.entry(a).or_default().push((guard, b));
        equals.entry(b).or_default().push((guard, a));
    }
    for next in (0..MOST_TRANSPORTS).take_while(|_| !equals.is_empty()) {
        let Some(&(sum, range)) = lowering.notes.sums.uses.get(next) else { break };
        let (weight, cursor) = (lowering.notes.sums.all[sum].weight, lowering.notes.sums.all[sum].cursor);
        let [array] = lowering.arrays_read(weight, cursor)[..] else { continue };
        for &(guard, other) in equals.get(&array).into_iter().flatten() {
            let moved = lowering.moved(weight, cursor, array, other)?;
            let totals = [lowering.total(weight, cursor, range)?, lowering.total(moved, cursor, range)?];
            let totals = totals.map(|total| lowering.flatten(total));
            let is_ordered = range.map_or(TermId::TRUE, |(lo, hi)| lowering.terms.le(lo, hi));
            let premise = lowering.terms.and(&[guard, is_ordered]);
            lowering.notes.axioms.push(SumRule::Congruence { premise, totals });
        }
    }
    Ok(())
}
