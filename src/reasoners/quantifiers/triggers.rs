//! Choosing triggers: those given, and those inferred from the body.

use super::instances::Tuple;
use super::pattern::{Pattern, Trigger, application, solvable_slots};
use super::shape::{Occurrences, Shape, Slots, each_slot};
use crate::base::{Map, Set, deep};
use crate::engine::Temper;
use crate::term::{BagOp, Op, SetOp, SortId, TermId, TermStore};
use crate::tuning::{LARGEST_PATTERN, MOST_MULTI_TRIGGERS, MOST_PATTERN_CANDIDATES, SPARE_TRIGGER_PENALTY};

/// How a quantifier is matched.
#[derive(Clone)]
pub struct Plan {
    pub occurrences: Occurrences,
    pub triggers: Vec<Trigger>,
    /// Variables that a premise of the body equates with a term over the others.
    pub definitions: Vec<(usize, TermId)>,
    /// The variables that a trigger must bind.
    pub needed: Slots,
    /// A value for each variable, which serves if the body does not use it.
    fillers: Vec<TermId>,
}

/// A subterm that could be a pattern.
struct Candidate {
    term: TermId,
    pattern: Pattern,
    /// The quantifier's own variables that it binds.
    slots: Slots,
    size: usize,
    /// It has no arithmetic, no inner variable, and no larger instance in the body.
    is_safe: bool,
}

impl Plan {
    /// The triggers that are used from the start.
    pub fn new(terms: &mut TermStore, shape: &Shape, temper: Temper) -> Plan {
        let mut occurrences = Occurrences::new(shape);
        let needed = occurrences.slots(terms, shape.body) & shape.own_slots();
        let filler = |(slot, &variable): (usize, &TermId)| {
            if needed >> slot & 1 == 0 { terms.fresh(terms.sort_of(variable)) } else { variable }
        };
        let fillers = shape.variables.iter().enumerate().map(filler).collect();
        let mut plan = Plan { occurrences, triggers: Vec::new(), definitions: Vec::new(), needed, fillers };
        plan.find_definitions(terms, shape);
        for &guide in shape.guides.iter().filter(|&&guide| terms.op(guide) == Op::Trigger) {
            let parts = terms.args(guide).iter().map(|&part| Pattern::of(terms, &mut plan.occurrences, part));
            let patterns: Box<[Pattern]> = parts.filter(|part| !matches!(part, Pattern::Ground(_))).collect();
            let bound = patterns.iter().fold(0, |all, pattern| all | plan.binds(terms, pattern));
            let is_usable =
                !patterns.is_empty() && patterns.iter().all(|part| matches!(part, Pattern::Application(..)));
            if is_usable && plan.needed & !bound == 0 {
                plan.triggers.push(Trigger { patterns, penalty: 0 });
            }
        }
        if plan.triggers.is_empty() {
            let candidates = plan.candidates(terms, shape);
            let mut safe: Vec<_> = candidates.iter().filter(|it| it.is_safe).collect();
            if temper == Temper::Narrow
                && let Some(&largest) = safe.iter().rfind(|it| it.slots == plan.needed)
            {
                safe = vec![largest];
            }
            plan.infer(terms, &safe, 0);
            if plan.triggers.is_empty() {
                plan.infer(terms, &candidates.iter().collect::<Vec<_>>(), 1);
            }
        }
        if temper == Temper::Bold {
            // With a lower penalty, a trigger does not count as spare.
            plan.widen(terms, shape, SPARE_TRIGGER_PENALTY - 1);
        }
        plan
    }

    /// Adds the spare triggers, also those that may loop.
    pub fn widen(&mut self, terms: &mut TermStore, shape: &Shape, penalty: u32) {
        let candidates = self.candidates(terms, shape);
        let (safe, risky): (Vec<_>, Vec<_>) = candidates.iter().partition(|it| it.is_safe);
        self.infer(terms, &safe, penalty);
        self.infer(terms, &risky, penalty);
        let partial = candidates.iter().filter(|it| self.needed & !it.slots != 0);
        self.infer(terms, &partial.collect::<Vec<_>>(), penalty);
    }

    /// Values for all the quantifier's variables, if `values` has those that are needed.
    pub fn complete(
        &self,
        terms: &mut TermStore,
        shape: &Shape,
        values: &mut [Option<TermId>],
    ) -> Option<Tuple> {
        if each_slot(self.needed).any(|slot| values[slot].is_none()) {
            return None;
        }
        for &(slot, definition) in &self.definitions {
            let known = shape
                .variables
                .iter()
                .zip(&*values)
                .filter_map(|(&variable, value)| Some((variable, (*value)?)));
            let image = terms.close_over(definition, &mut known.collect());
            values[slot] = Some(terms.flattened(image));
        }
        Some(self.fillers.iter().zip(&*values).map(|(&filler, value)| value.unwrap_or(filler)).collect())
    }

    fn find_definitions(&mut self, terms: &TermStore, shape: &Shape) {
        let (mut used, mut defined): (Slots, Slots) = (0, 0);
        for (literal, _) in shape.literals(terms).into_iter().filter(|&(_, value)| !value) {
            let (Op::Eq, &[a, b]) = (terms.op(literal), terms.args(literal)) else { continue };
            for (variable, value) in [(a, b), (b, a)] {
                let (slot, inside) =
                    (self.occurrences.slots(terms, variable), self.occurrences.slots(terms, value));
                if matches!(terms.op(variable), Op::Var(_))
                    && slot & (inside | used | defined) == 0
                    && inside & defined == 0
                {
                    self.definitions.push((slot.trailing_zeros() as usize, value));
                    (used, defined) = (used | inside, defined | slot);
                    break;
                }
            }
        }
        self.needed &= !defined;
    }

    fn binds(&mut self, terms: &TermStore, pattern: &Pattern) -> Slots {
        let mut interpreted = Vec::new();
        pattern.interpreted(&mut interpreted);
        interpreted.into_iter().fold(pattern.bound_slots(), |bound, term| {
            let open = self.occurrences.slots(terms, term) & !bound;
            if open.count_ones() == 1 {
                bound | open & solvable_slots(terms, &mut self.occurrences, term)
            } else {
                bound
            }
        })
    }

    /// The smallest first.
    fn candidates(&mut self, terms: &mut TermStore, shape: &Shape) -> Vec<Candidate> {
        let banned = shape.guides.iter().filter(|&&guide| terms.op(guide) == Op::NoTrigger);
        let banned: Set<TermId> = banned.map(|&guide| terms.args(guide)[0]).collect();
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![shape.body], Set::default());
        while let Some(term) = pending.pop() {
            if self.occurrences.slots(terms, term) & shape.own_slots() == 0 || !seen.insert(term) {
                continue;
            }
            let args = terms.copy_args(term);
            pending.extend(if terms.op(term) == Op::Guided { &args[..1] } else { &args[..] });
            if let Some(reads) = opened_read(terms, term) {
                pending.extend(reads);
            } else if application(terms, term).is_some() && !banned.contains(&term) {
                found.extend(bounded_size(terms, term, LARGEST_PATTERN).map(|size| (size, term)));
            }
        }
        found.sort_unstable();
        found.truncate(MOST_PATTERN_CANDIDATES);
        let mut candidates = Vec::new();
        for &(size, term) in &found {
            let (pattern, all) =
                (Pattern::of(terms, &mut self.occurrences, term), self.occurrences.slots(terms, term));
            let mut interpreted = Vec::new();
            pattern.interpreted(&mut interpreted);
            let loops = found.iter().any(|&(larger, other)| {
                larger > size
                    && self.occurrences.slots(terms, other) == all
                    && generalises(terms, term, other, &mut Map::default())
            });
            let is_safe = interpreted.is_empty() && all & !shape.own_slots() == 0 && !loops;
            let slots = self.binds(terms, &pattern) & self.needed;
            candidates.extend((slots != 0).then_some(Candidate { term, pattern, slots, size, is_safe }));
        }
        candidates
    }

    /// The least candidates that bind every variable alone, or else a few sets that do together.
    fn infer(&mut self, terms: &TermStore, candidates: &[&Candidate], penalty: u32) {
        let holds = |outer: &Candidate, inner: &Candidate| {
            inner.size < outer.size && inner.slots == outer.slots && is_within(terms, inner.term, outer.term)
        };
        // A bare constructor or selector is seldom among the terms, so what surrounds it is kept too.
        let is_weak =
            |it: &Candidate| matches!(terms.op(it.term), Op::Construct(_) | Op::Is(_) | Op::ConstArray(_));
        let mut least: Vec<&Candidate> = candidates.to_vec();
        least.retain(|outer| !candidates.iter().any(|inner| !is_weak(inner) && holds(outer, inner)));
        let whole: Vec<_> = least.iter().filter(|it| it.slots == self.needed).map(|it| vec![*it]).collect();
        let mut choices = whole;
        if choices.is_empty() {
            least.sort_by_key(|it| (std::cmp::Reverse(it.slots.count_ones()), it.size));
            for first in &least {
                let mut choice = vec![*first];
                let mut bound = first.slots;
                // Sharing a variable keeps the number of matches from multiplying.
                let merit =
                    |it: &Candidate, bound: Slots| ((it.slots & !bound).count_ones(), it.slots & bound != 0);
                while let Some(next) =
                    least.iter().rev().filter(|it| it.slots & !bound != 0).max_by_key(|it| merit(it, bound))
                {
                    choice.push(next);
                    bound |= next.slots;
                }
                choice.sort_by_key(|it| it.term);
                let is_new =
                    |old: &Vec<&Candidate>| !old.iter().map(|it| it.term).eq(choice.iter().map(|it| it.term));
                if bound == self.needed && choices.len() < MOST_MULTI_TRIGGERS && choices.iter().all(is_new) {
                    choices.push(choice);
                }
            }
        }
        for choice in choices {
            let patterns: Box<[Pattern]> = choice.iter().map(|it| it.pattern.clone()).collect();
            if self.triggers.iter().all(|known| known.patterns != patterns) {
                self.triggers.push(Trigger { patterns, penalty });
            }
        }
    }
}

/// The reads that a read of a compound set, bag or array comes down to.
fn opened_read(terms: &mut TermStore, term: TermId) -> Option<Vec<TermId>> {
    let (array, index) = match (terms.op(term), terms.args(term)) {
        (Op::Set(SetOp::Member) | Op::Bag(BagOp::Count), &[index, array]) | (Op::Select, &[array, index]) => {
            (array, index)
        }
        _ => return None,
    };
    let (op, mut parts) = (terms.op(array), terms.copy_args(array));
    if op == Op::Lambda {
        return Some(vec![terms.instantiate(parts[1], &[(parts[0], index)])]);
    }
    let is_over_index =
        |sort: SortId| terms.sort(sort).as_array().is_some_and(|sorts| sorts.0 == terms.sort_of(index));
    parts.retain(|part| is_over_index(terms.sort_of(*part)));
    (op.is_collection() || op == Op::Ite)
        .then(|| parts.iter().map(|&part| terms.node(Op::Select, &[part, index])).collect())
}

/// The size of the part of `term` that has variables, as a tree, if it is at most `limit`.
fn bounded_size(terms: &TermStore, term: TermId, limit: usize) -> Option<usize> {
    let args = if terms.has_variable(term) { terms.args(term) } else { &[] };
    args.iter()
        .try_fold(1, |size, &arg| Some(size + bounded_size(terms, arg, limit.checked_sub(size)?)?))
        .filter(|&size| size <= limit)
}

fn is_within(terms: &TermStore, inner: TermId, outer: TermId) -> bool {
    inner == outer
        || (terms.has_variable(outer) && terms.args(outer).iter().any(|&arg| is_within(terms, inner, arg)))
}

/// Whether `instance` arises from `general` by putting terms for its variables.
fn generalises(
    terms: &TermStore,
    general: TermId,
    instance: TermId,
    images: &mut Map<TermId, TermId>,
) -> bool {
    match terms.op(general) {
        Op::Var(_) => {
            terms.sort_of(general) == terms.sort_of(instance)
                && *images.entry(general).or_insert(instance) == instance
        }
        _ if !terms.has_variable(general) => general == instance,
        op => {
            let (left, right) = (terms.args(general), terms.args(instance));
            op == terms.op(instance)
                && left.len() == right.len()
                && std::iter::zip(left, right).all(|(&a, &b)| deep(|| generalises(terms, a, b, images)))
        }
    }
}
