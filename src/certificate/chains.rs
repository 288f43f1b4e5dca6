//! Long chains of updates. Each table of a chain gets its own sums and facts, linked to its neighbour's, so
//! that no obligation splits on which of the written indices coincide.

use super::accumulation::Accumulation;
use super::binders::rewrite;
use super::ground::is_table;
use super::prover::{Fact, Prover};
use super::step::Rule;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::engine::{Engine, Outcome};
use crate::term::{BagOp, Op, SetOp, TermId, TermStore};
use crate::tuning::FEWEST_CHAINED_UPDATES;

/// While `premise` holds, two tables agree but at `exception`.
#[derive(Clone, Copy)]
struct Link {
    older: TermId,
    newer: TermId,
    premise: TermId,
    exception: Option<TermId>,
}

fn links_of(terms: &mut TermStore, term: TermId) -> Vec<Link> {
    let args = terms.copy_args(term);
    let link = |older, premise, exception| Link { older, newer: term, premise, exception };
    let point = |at: usize| {
        matches!(terms.op(args[at]), Op::Set(SetOp::Singleton) | Op::Bag(BagOp::Make))
            .then(|| terms.args(args[at])[0])
    };
    match terms.op(term) {
        Op::Store => vec![link(args[0], TermId::TRUE, Some(args[1]))],
        Op::Ite if is_table(terms, term) => {
            vec![link(args[1], args[0], None), link(args[2], terms.node(Op::Not, &[args[0]]), None)]
        }
        Op::Eq if is_table(terms, args[0]) => {
            let newer = usize::from(terms.as_constant(args[0]).is_none());
            vec![Link { newer: args[newer], ..link(args[1 - newer], term, None) }]
        }
        Op::Set(SetOp::Union | SetOp::Minus) | Op::Bag(BagOp::UnionDisjoint | BagOp::DifferenceSubtract)
            if point(1).is_some() =>
        {
            vec![link(args[0], TermId::TRUE, point(1))]
        }
        Op::Set(SetOp::Union) | Op::Bag(BagOp::UnionDisjoint) if point(0).is_some() => {
            vec![link(args[1], TermId::TRUE, point(0))]
        }
        _ => Vec::new(),
    }
}

/// The links that are connected with `table`.
fn chain_of(links: &[Link], table: TermId) -> (Vec<Link>, Vec<TermId>) {
    let mut neighbours: Map<TermId, Vec<TermId>> = Map::default();
    for link in links {
        neighbours.entry(link.older).or_default().push(link.newer);
        neighbours.entry(link.newer).or_default().push(link.older);
    }
    let (mut tables, mut seen, mut next) = (vec![table], Set::from_iter([table]), 0);
    while let Some(table) = tables.get(next) {
        tables.extend(neighbours.remove(table).into_iter().flatten().filter(|&other| seen.insert(other)));
        next += 1;
    }
    (links.iter().copied().filter(|link| seen.contains(&link.older)).collect(), tables)
}

impl Prover<'_> {
    pub fn follow_chains(&mut self, formulas: &[TermId]) -> Result<(), Stop> {
        let mut subterms = self.terms.subterms(formulas);
        subterms.retain(|&term| self.ground.binders.is_closed(self.terms, term));
        let links: Vec<Link> = subterms.iter().flat_map(|&term| links_of(self.terms, term)).collect();
        let mut followed = Set::default();
        for sum in self.inventory.sums.clone() {
            let Some(table) = self.only_table(sum) else { continue };
            let (chain, tables) = chain_of(&links, table);
            if chain.iter().filter(|link| link.exception.is_some()).count() < FEWEST_CHAINED_UPDATES
                || followed.contains(&sum)
            {
                continue;
            }
            let sums = self.copies(sum, table, &tables);
            followed.extend(sums.values().copied());
            self.link_sums(&chain, &sums)?;
            let mut reads: Vec<(TermId, TermId)> = Vec::new();
            for &read in subterms.iter().filter(|&&term| self.terms.op(term) == Op::Select) {
                let (table, index) = (self.terms.args(read)[0], self.terms.args(read)[1]);
                reads.extend(sums.contains_key(&table).then_some((table, index)));
            }
            for fact in self.inventory.facts.clone().into_iter().filter(|fact| fact.rule == Rule::Instance) {
                let is_quantifier = self.terms.op(fact.source).is_quantifier();
                if let Some(table) =
                    self.only_table(fact.source).filter(|it| is_quantifier && sums.contains_key(it))
                {
                    let facts = self.copies(fact.source, table, &tables);
                    if followed.insert(fact.source) {
                        self.link_facts(&chain, &facts, &reads)?;
                    }
                    self.bound_cells(
                        fact,
                        sums[&table],
                        reads.iter().map(|&(it, index)| (sums[&it], facts[&it], index)),
                    )?;
                }
            }
        }
        Ok(())
    }

    /// The one largest closed table under a sum or a quantifier.
    fn only_table(&mut self, binder: TermId) -> Option<TermId> {
        let bound = self.terms.op(binder).bound_variables();
        let (mut pending, mut seen, mut found) =
            (vec![self.terms.args(binder)[bound]], Set::default(), Vec::new());
        while let Some(term) = pending.pop() {
            let is_closed = self.ground.binders.is_closed(self.terms, term);
            match self.terms.op(term) {
                _ if !seen.insert(term) => {}
                Op::Lambda => pending.push(self.terms.args(term)[1]),
                _ if is_closed => found.extend(is_table(self.terms, term).then_some(term)),
                _ => pending.extend(self.terms.args(term)),
            }
        }
        found.pop().filter(|_| found.is_empty())
    }

    /// The binder with each of `tables` where its body reads `table`.
    fn copies(&mut self, binder: TermId, table: TermId, tables: &[TermId]) -> Map<TermId, TermId> {
        let (op, mut args) = (self.terms.op(binder), self.terms.copy_args(binder));
        let (at, binders) = (op.bound_variables(), &mut self.ground.binders);
        let body = args[at];
        let mut enters =
            |terms: &TermStore, term| terms.op(term) == Op::Lambda || !binders.is_closed(terms, term);
        let copy = |&other: &TermId| {
            args[at] = rewrite(self.terms, body, &mut Map::from_iter([(table, other)]), &mut enters);
            (other, self.terms.node(op, &args))
        };
        tables.iter().map(copy).collect()
    }

    fn link_sums(&mut self, chain: &[Link], sums: &Map<TermId, TermId>) -> Result<(), Stop> {
        for link in chain {
            self.budget.tick()?;
            let pair = [sums[&link.older], sums[&link.newer]];
            pair.into_iter().for_each(|sum| self.doubt_finiteness(sum));
            let exceptions: Vec<TermId> = link.exception.iter().map(|&index| self.lower(index)).collect();
            let (premise, cursor) = (self.lower(link.premise), self.sum_cursor(pair[0]));
            let is_equation = self.terms.op(link.premise) == Op::Eq
                && is_table(self.terms, self.terms.args(link.premise)[0]);
            let steps = Vec::from_iter(is_equation.then(|| Rule::Instance.at(&[link.premise, cursor])));
            let over = |sums| Accumulation { sums, exceptions: &exceptions, premise, steps: steps.clone() };
            self.bound_support(pair[0], &over(&pair[1..]));
            self.bound_support(pair[1], &over(&pair[..1]));
            let (step, conclusion) =
                self.accumulate(over(&pair), |terms, totals| terms.equal(totals[0], totals[1]));
            self.add_quietly(step, conclusion);
        }
        Ok(())
    }

    fn link_facts(
        &mut self,
        chain: &[Link],
        facts: &Map<TermId, TermId>,
        reads: &[(TermId, TermId)],
    ) -> Result<(), Stop> {
        let mut witnesses: Map<TermId, TermId> = Map::default();
        let mut wanted = reads.to_vec();
        for link in chain {
            self.budget.tick()?;
            let newer = self.fact(facts[&link.newer]);
            let witness = *witnesses.entry(link.newer).or_insert_with(|| {
                let witness = self.terms.fresh(newer.sort);
                let (step, conclusion) = self.witness(newer, witness);
                self.add_quietly(step, conclusion);
                witness
            });
            wanted.push((link.older, witness));
        }
        for (table, index) in wanted {
            let fact = self.fact(facts[&table]);
            let (step, conclusion) = self.instance(fact, index);
            self.add_quietly(step, conclusion);
        }
        Ok(())
    }

    /// If `fact` keeps the summands of `sum` from being negative: that no cell exceeds its sum, for each copy.
    fn bound_cells(
        &mut self,
        fact: Fact,
        sum: TermId,
        copies: impl Iterator<Item = (TermId, TermId, TermId)>,
    ) -> Result<(), Stop> {
        let cursor = self.sum_cursor(sum);
        if fact.sort != self.terms.sort_of(cursor) {
            return Ok(());
        }
        let summand = self.ground.summand(self.terms, sum, cursor);
        let denial = [self.case(fact, cursor), self.terms.lt(summand, TermId::ZERO)];
        if Engine::new(self.config).check(self.terms, &denial, self.budget)? == Outcome::Sat {
            return Ok(());
        }
        for (sum, source, index) in copies {
            self.budget.tick()?;
            let (premise, steps) = (self.fact(source).atom, vec![Rule::Instance.at(&[source, cursor])]);
            let others = Accumulation { sums: &[sum], exceptions: &[self.lower(index)], premise, steps };
            let (step, conclusion) =
                self.accumulate(others, |terms, totals| terms.le(TermId::ZERO, totals[0]));
            self.add_quietly(step, conclusion);
        }
        Ok(())
    }
}
