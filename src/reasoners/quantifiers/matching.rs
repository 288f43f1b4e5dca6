//! E-matching: the ways in which a trigger's patterns occur in a snapshot, up to congruence.

use smallvec::SmallVec;

use super::instances::{Generation, Tuple};
use super::judge::{Judge, Known};
use super::pattern::{Pattern, Trigger};
use super::relevancy::Relevancy;
use super::shape::{Shape, each_slot};
use super::snapshot::{Class, Snapshot};
use super::triggers::Plan;
use crate::base::{Map, deep};
use crate::engine::View;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::theory::euf::{Label, NodeId};
use crate::tuning::{MATCH_STEPS, OFFSET_PENALTY, STEPS_PER_JOINED_MATCH};

pub struct Match {
    pub values: Tuple,
    /// The greatest among the matched nodes, with any penalty.
    pub generation: Generation,
    pub support: NodeId,
}

/// Matches the triggers of one quantifier.
pub struct Matcher<'a, 't> {
    terms: &'t mut TermStore,
    view: &'a View<'a>,
    snapshot: &'a Snapshot,
    relevancy: &'a Relevancy,
    shape: &'a Shape,
    plan: &'a Plan,
    bindings: Vec<Option<NodeId>>,
    /// Subpatterns still to match, each with its node, and whether that is an array that is read.
    goals: Vec<(&'a Pattern, NodeId, bool)>,
    /// The patterns of the trigger that have no node yet.
    unplaced: SmallVec<[&'a Pattern; 4]>,
    postponed: Vec<(&'a Pattern, NodeId)>,
    /// The applications matched so far, and those among them that are the top of a pattern.
    matched: Vec<NodeId>,
    tops: Vec<NodeId>,
    /// The classes of the ground subpatterns that are no nodes themselves.
    nodeless: Map<TermId, Option<Class>>,
    penalty: Generation,
    pub steps: usize,
    pub allowance: usize,
    pub found: Vec<Match>,
}

impl<'a, 't> Matcher<'a, 't> {
    pub fn new(
        terms: &'t mut TermStore,
        (view, snapshot, relevancy): (&'a View<'a>, &'a Snapshot, &'a Relevancy),
        shape: &'a Shape,
        plan: &'a Plan,
    ) -> Self {
        let (goals, unplaced, postponed, matched, tops, found) = Default::default();
        let bindings = Vec::new();
        Matcher {
            terms,
            view,
            snapshot,
            relevancy,
            shape,
            plan,
            bindings,
            goals,
            unplaced,
            postponed,
            matched,
            tops,
            nodeless: Map::default(),
            penalty: 0,
            steps: 0,
            allowance: MATCH_STEPS,
            found,
        }
    }

    pub fn is_spent(&self) -> bool {
        self.steps > self.allowance
    }

    /// With `only_changes`, leaves out matches that the snapshot before had too.
    pub fn run(&mut self, trigger: &'a Trigger, only_changes: bool) {
        self.bindings.resize(self.plan.occurrences.variables.len(), None);
        let lists: SmallVec<[&[NodeId]; 2]> = trigger.patterns.iter().map(|it| self.candidates(it)).collect();
        if lists.iter().any(|nodes| nodes.is_empty()) {
            return;
        }
        self.penalty = trigger.penalty;
        let rarest = (0..lists.len()).min_by_key(|&place| lists[place].len());
        for (place, seed) in
            trigger.patterns.iter().enumerate().filter(|&(place, _)| only_changes || Some(place) == rarest)
        {
            self.unplaced = trigger.patterns.iter().collect();
            self.unplaced.remove(place);
            let depth = seed.depth();
            for &node in lists[place] {
                if !only_changes || self.snapshot.has_changed(node, depth) {
                    self.place(seed, node);
                }
            }
        }
    }

    fn place(&mut self, pattern: &'a Pattern, node: NodeId) {
        self.tops.push(node);
        self.descend(pattern, node);
        self.tops.pop();
    }

    /// Matches the arguments of an application, and then all that is left.
    fn descend(&mut self, pattern: &'a Pattern, node: NodeId) {
        let Pattern::Application(label, patterns) = pattern else { return };
        self.steps += 1;
        if self.view.graph().label(node) != *label || self.is_spent() {
            return;
        }
        let height = self.goals.len();
        let pairs = patterns.iter().zip(self.view.graph().args(node)).enumerate().rev();
        self.goals.extend(
            pairs.map(|(place, (pattern, &arg))| (pattern, arg, place == 0 && *label == Label::Select)),
        );
        // What needs no search goes first.
        self.goals[height..].sort_by_key(|goal| !matches!(goal.0, Pattern::Application(..)));
        self.matched.push(node);
        deep(|| self.advance());
        self.matched.pop();
        self.goals.truncate(height);
    }

    fn advance(&mut self) {
        let Some(goal @ (pattern, node, is_read)) = self.goals.pop() else { return self.join() };
        let (snapshot, class) = (self.snapshot, self.snapshot.class(node));
        let own = [class];
        let classes = is_read.then(|| snapshot.family(class)).flatten().unwrap_or(&own);
        match pattern {
            Pattern::Slot(slot) if self.bindings[*slot].is_none() => {
                if self.terms.sort_of(self.view.term(node))
                    == self.terms.sort_of(self.plan.occurrences.variables[*slot])
                {
                    self.bindings[*slot] = Some(node);
                    self.advance();
                    self.bindings[*slot] = None;
                }
            }
            Pattern::Slot(_) | Pattern::Ground(_) => {
                if self.class_of(pattern).is_some_and(|wanted| classes.contains(&wanted)) {
                    self.advance();
                }
            }
            Pattern::Application(..) => {
                for &member in classes.iter().flat_map(|&class| snapshot.members(class)) {
                    self.descend(pattern, member);
                }
            }
            Pattern::Interpreted(..) => {
                self.postponed.push((pattern, node));
                self.advance();
                self.postponed.pop();
            }
        }
        self.goals.push(goal);
    }

    /// The class of a pattern whose variables are all bound, if it has one.
    fn class_of(&mut self, pattern: &Pattern) -> Option<Class> {
        match pattern {
            Pattern::Slot(slot) => Some(self.snapshot.class(self.bindings[*slot]?)),
            &Pattern::Ground(term) => match self.view.node(term) {
                Some(node) => Some(self.snapshot.class(node)),
                None => *self.nodeless.entry(term).or_insert_with(|| {
                    let flat = self.terms.flattened(term);
                    let sought = if self.view.node(flat).is_some() { flat } else { term };
                    match Judge::new(self.terms, self.view, self.snapshot).value(sought)? {
                        Known::Class(class) => Some(class),
                        Known::Number(_) => None,
                    }
                }),
            },
            Pattern::Application(..) | Pattern::Interpreted(..) => None,
        }
    }

    /// Places the next pattern of the trigger, among the fewest applications that could match it.
    fn join(&mut self) {
        let choices = (0..self.unplaced.len()).map(|place| (self.candidates(self.unplaced[place]), place));
        let Some((nodes, place)) = choices.min_by_key(|(nodes, _)| nodes.len()) else { return self.finish() };
        let pattern = self.unplaced.remove(place);
        nodes.iter().for_each(|&node| self.place(pattern, node));
        self.unplaced.insert(place, pattern);
    }

    fn candidates(&mut self, pattern: &Pattern) -> &'a [NodeId] {
        let Pattern::Application(label, args) = pattern else { return &[] };
        let snapshot = self.snapshot;
        let mut fewest = snapshot.applications(*label);
        for (place, arg) in args.iter().enumerate() {
            if let Some(class) = self.class_of(arg)
                && (place > 0 || *label != Label::Select || snapshot.family(class).is_none())
                && snapshot.parents(class).len() < fewest.len()
            {
                fewest = snapshot.parents(class);
            }
        }
        fewest
    }

    fn finish(&mut self) {
        self.steps += if self.tops.len() > 1 { STEPS_PER_JOINED_MATCH } else { 2 };
        let eldest = |node: NodeId| {
            let eldest = self.snapshot.eldest(self.snapshot.class(node)).unwrap_or(node);
            // An equality of numbers may be an accident of this candidate, and the instance should outlast it.
            let is_number = self.terms.sort_of(self.view.term(node)).is_numeric();
            self.view.term(if is_number { node } else { eldest })
        };
        let mut values: SmallVec<[Option<TermId>; 8]> =
            self.bindings.iter().map(|node| node.map(eldest)).collect();
        let matched = self.matched.iter().map(|&node| self.relevancy.generation(node));
        let mut generation = matched.max().unwrap_or(0) + self.penalty;
        for position in 0..self.postponed.len() {
            let Some(penalty) = self.settle(self.postponed[position], &mut values) else { return };
            generation += penalty;
        }
        let Some(&support) = self.tops.iter().max() else { return };
        let Some(values) = self.plan.complete(self.terms, self.shape, &mut values) else { return };
        self.found.push(Match { values, generation, support });
    }

    /// Compares an interpreted term with its node, or solves it for its one open variable. Returns a penalty.
    fn settle(
        &mut self,
        (pattern, node): (&Pattern, NodeId),
        values: &mut [Option<TermId>],
    ) -> Option<Generation> {
        let &Pattern::Interpreted(term, slots) = pattern else { return None };
        let (variables, target) = (&self.plan.occurrences.variables, self.view.term(node));
        if self.terms.sort_of(term) != self.terms.sort_of(target) {
            return None;
        }
        let mut images: Map<TermId, TermId> =
            each_slot(slots).filter_map(|slot| Some((variables[slot], values[slot]?))).collect();
        let mut open = each_slot(slots).filter(|&slot| values[slot].is_none());
        let Some(slot) = open.next() else {
            let closed = self.terms.close_over(term, &mut images);
            let closed = self.terms.flattened(closed);
            let known = Judge::new(self.terms, self.view, self.snapshot).value(closed);
            return (closed == target || known == Some(Known::Class(self.snapshot.class(node)))).then_some(0);
        };
        if open.next().is_some() || self.terms.sort_of(term) != SortId::INT {
            return None;
        }
        let mut rest = self.terms.linear(term);
        let position = rest.monomials.iter().position(|(leaf, _)| *leaf == variables[slot])?;
        let (_, slope) = rest.monomials.remove(position);
        let rest = self.terms.linear_term(&rest);
        if self.terms.subterms(&[rest]).contains(&variables[slot]) {
            return None;
        }
        let rest = self.terms.close_over(rest, &mut images);
        let solution = self.terms.linear_term(&self.terms.difference(target, rest).divided(&slope)?);
        values[slot] = Some(solution);
        // Peeling an offset that the term has ends. Making one up can go on for ever.
        let is_simpler = self.view.node(solution).is_some()
            || self.terms.args(solution).len() < self.terms.args(target).len()
                && self.terms.op(target) == Op::Add;
        Some(if is_simpler { 0 } else { OFFSET_PENALTY })
    }
}
