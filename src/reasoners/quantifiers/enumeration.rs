//! Instances at known terms, the likeliest first, for quantifiers that no trigger reaches. One that the
//! assignment falsifies is taken before any other, and one that it satisfies is passed over.

use super::instances::{Generation, Proposal, QuantifierId};
use super::pattern::application;
use super::round::Round;
use super::shape::each_slot;
use crate::base::Set;
use crate::budget::Stop;
use crate::number::Int;
use crate::term::{Op, SetOp, Sort, SortId, TermId};
use crate::theory::euf::NodeId;
use crate::tuning::{ENUMERATED_PER_ROUND, ENUMERATION_STEPS, MOST_COMBINED_SETS};

type Domain = Vec<(TermId, Generation)>;

impl Round<'_, '_> {
    pub fn enumerate(&mut self, id: QuantifierId) -> Result<Vec<Proposal>, Stop> {
        let Some(needed) = self.memory.catalogue.all[id].plan.as_ref().map(|plan| plan.needed) else {
            return Ok(Vec::new());
        };
        let slots: Vec<usize> = each_slot(needed).collect();
        let domains: Vec<Domain> = slots.iter().map(|&slot| self.domain(id, slot)).collect();
        let (mut conflicting, mut open) = (Vec::new(), Vec::new());
        for picks in tuples(domains.iter().map(Vec::len).collect()).take(ENUMERATION_STEPS) {
            self.desk.budget.tick()?;
            let quantifier = &self.memory.catalogue.all[id];
            let (mut values, mut generation) = (vec![None; quantifier.shape.variables.len()], 0);
            for ((&slot, domain), pick) in slots.iter().zip(&domains).zip(picks) {
                (values[slot], generation) = (Some(domain[pick].0), generation.max(domain[pick].1));
            }
            let Some(values) = quantifier
                .plan
                .as_ref()
                .and_then(|plan| plan.complete(self.desk.terms, &quantifier.shape, &mut values))
            else {
                break;
            };
            let proposal = Proposal { quantifier: id, values, generation: generation + 1, support: None };
            let quota = if slots.len() == 1 { 3 * ENUMERATED_PER_ROUND } else { ENUMERATED_PER_ROUND };
            match self.verdict(&proposal) {
                Some(false) if self.is_new(&proposal) => conflicting.push(proposal),
                None if open.len() < quota && self.is_new(&proposal) => open.push(proposal),
                _ => {}
            }
            if conflicting.len() >= quota {
                break;
            }
        }
        Ok(if conflicting.is_empty() { open } else { conflicting })
    }

    /// Terms for one variable: those that stand where it does, its bounds, and then any of its sort.
    fn domain(&mut self, id: QuantifierId, slot: usize) -> Domain {
        let (variable, body) = (self.shape(id).variables[slot], self.shape(id).body);
        let sort = self.desk.terms.sort_of(variable);
        if sort == SortId::BOOL {
            return vec![(TermId::FALSE, 0), (TermId::TRUE, 0)];
        }
        let loose = self.loose_matches(id).into_iter();
        let mut likely: Domain =
            loose.filter_map(|(values, generation)| Some((values[slot]?, generation))).collect();
        for term in self.desk.terms.subterms(&[body]) {
            likely
                .extend(self.desk.terms.as_constant(term).filter(|_| !sort.is_numeric()).map(|_| (term, 0)));
            self.neighbours(term, variable, &mut likely);
        }
        likely.sort_by_key(|&(_, generation)| generation);
        let mut rest: Domain = self.memory.relevancy.nodes.iter().map(|&node| self.aged(node)).collect();
        rest.extend(&self.memory.collections.all);
        let is_fit = |&(term, _): &(TermId, Generation)| self.desk.terms.sort_of(term) == sort;
        likely.retain(is_fit);
        rest.retain(is_fit);
        rest.sort_unstable_by_key(|&(term, generation)| (generation, term));
        let (mut domain, mut seen) = ([likely, rest].concat(), Set::default());
        domain.retain(|&(term, _)| {
            seen.insert(self.view.node(term).map(|node| self.memory.snapshot.class(node)).ok_or(term))
        });
        if matches!(self.desk.terms.sort(sort), Sort::Set(_)) {
            self.combine_sets(&mut domain);
            domain.sort_by_key(|&(_, generation)| generation);
        }
        if domain.is_empty() {
            domain.push((
                if sort.is_numeric() { self.desk.terms.zero(sort) } else { self.desk.terms.fresh(sort) },
                0,
            ));
        }
        domain
    }

    fn aged(&self, node: NodeId) -> (TermId, Generation) {
        (self.view.term(node), self.memory.relevancy.generation(node))
    }

    /// What `variable` could be, going by its place as an argument of `term`.
    fn neighbours(&mut self, term: TermId, variable: TermId, found: &mut Domain) {
        let (graph, snapshot, args) =
            (self.view.graph(), &self.memory.snapshot, self.desk.terms.copy_args(term));
        let Some(place) = args.iter().position(|&arg| arg == variable) else { return };
        if let Some((label, args)) = application(self.desk.terms, term) {
            for place in (0..args.len()).filter(|&place| args[place] == variable) {
                let generation = |node| self.memory.relevancy.generation(node);
                found.extend(
                    snapshot
                        .applications(label)
                        .iter()
                        .map(|&node| (self.view.term(graph.args(node)[place]), generation(node))),
                );
            }
        } else if let (op @ (Op::Eq | Op::Le | Op::Lt), 2) = (self.desk.terms.op(term), args.len()) {
            let (terms, other) = (&mut *self.desk.terms, args[1 - place]);
            if !terms.has_variable(other) {
                let step = if op == Op::Lt && terms.sort_of(other) == SortId::INT {
                    2 * place as i64 - 1
                } else {
                    0
                };
                let moved = if step == 0 {
                    other
                } else {
                    terms.weighted_sum(&[Int::ONE, step.into()], &[other, TermId::ONE])
                };
                found.push((terms.close_over(moved, &mut Default::default()), 0));
            } else if let Some((label, _)) = application(terms, other).filter(|_| op == Op::Eq) {
                found.extend(snapshot.applications(label).iter().map(|&node| self.aged(node)));
            }
        }
    }

    /// Adds the sets one operator away from the script's own.
    fn combine_sets(&mut self, domain: &mut Domain) {
        let terms = &mut *self.desk.terms;
        let plain = domain
            .iter()
            .filter(|&&(set, generation)| generation == 0 && !terms.has_collection_operator(set));
        let plain: Vec<TermId> = plain.map(|&(set, _)| set).take(MOST_COMBINED_SETS).collect();
        for op in [SetOp::Minus, SetOp::Inter, SetOp::Union] {
            for &a in &plain {
                let others = plain.iter().filter(|&&b| a < b || (a != b && op == SetOp::Minus));
                domain.extend(others.map(|&b| (terms.node(Op::Set(op), &[a, b]), 0)));
            }
        }
    }
}

/// Every tuple of positions below `sizes`, by ascending sum, so that no variable comes before another.
pub fn tuples(sizes: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let mut queue = std::collections::VecDeque::from([(vec![0; sizes.len()], 0)]);
    std::iter::from_fn(move || {
        let (picks, first) = queue.pop_front()?;
        for place in (first..sizes.len()).filter(|&place| picks[place] + 1 < sizes[place]) {
            let mut next = picks.clone();
            next[place] += 1;
            queue.push_back((next, place));
        }
        Some(picks)
    })
}
