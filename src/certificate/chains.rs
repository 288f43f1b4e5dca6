//! Long chains of updates. Each state of a chain gets its own sums and facts, linked to those of the state before,
//! so that no obligation splits on which of the written indices coincide.

use super::ground::{index_sort, is_table, or_zero};
use super::history::{Change, History, Link, State};
use super::lemmas::{Arguments, Claim, Lemmas};
use super::prover::Prover;
use super::step::Rule;
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::term::{BagOp, Binders, Op, SetOp, TermId, TermStore, rewrite};
use crate::tuning::FEWEST_CHAINED_UPDATES;

/// A sum or a fact, to be stated of each state that its tables go through.
pub struct Chain {
    /// The sum or fact, with `variables` in place of the tables in `start`.
    pattern: TermId,
    variables: Vec<TermId>,
    start: State,
    links: Vec<Link>,
}

impl Chain {
    /// `None` if the tables are seldom written.
    fn of(
        terms: &mut TermStore,
        binders: &mut Binders,
        history: &History,
        subject: TermId,
        looks_back: bool,
    ) -> Option<Chain> {
        let is_constant =
            |op| matches!(op, Op::ConstArray(_) | Op::Set(SetOp::Empty(_)) | Op::Bag(BagOp::Empty(_)));
        let is_slot = |terms: &TermStore, term| history.has(term) && !is_constant(terms.op(term));
        let mut enters = |terms: &TermStore, term| {
            term == subject
                || !binders.is_closed(terms, term)
                || (is_table(terms, term) && terms.op(term).is_collection())
        };
        let (mut pending, mut seen, mut start) = (vec![subject], Set::default(), Vec::new());
        while let Some(term) = pending.pop() {
            match seen.insert(term) {
                true if is_slot(terms, term) && terms.op(term) != Op::Lambda => start.push(term),
                true if enters(terms, term) => pending.extend(terms.args(term)),
                _ => {}
            }
        }
        let links = history.links(&start, looks_back);
        if links.iter().filter(|link| matches!(link.change, Change::Write(_))).count()
            < FEWEST_CHAINED_UPDATES
        {
            return None;
        }
        let variables: Vec<TermId> =
            start.iter().map(|&table| terms.variable("t", terms.sort_of(table))).collect();
        let mut images = start.iter().copied().zip(variables.iter().copied()).collect();
        Some(Chain { pattern: rewrite(terms, subject, &mut images, &mut enters), variables, start, links })
    }

    fn states(&self) -> impl Iterator<Item = &State> {
        let mut seen = Set::default();
        self.links
            .iter()
            .flat_map(|link| [&link.before, &link.after])
            .filter(move |&state| seen.insert(state))
    }

    /// The states that come from no other, and those that no other comes from.
    fn ends(&self) -> impl Iterator<Item = &State> {
        let (left, entered): (Set<&State>, Set<&State>) =
            self.links.iter().map(|link| (&link.before, &link.after)).unzip();
        self.states().filter(move |state| !left.contains(state) || !entered.contains(state))
    }
}

impl Prover<'_> {
    /// The tables that sums reach through long chains. The formulas need not have been asserted.
    pub fn chained_tables(&mut self, formulas: &[TermId]) -> Vec<TermId> {
        let (_, sums) = self.chained_sums(formulas);
        sums.iter().flat_map(|chain| &chain.links).flat_map(|link| link.after.iter().copied()).collect()
    }

    fn chained_sums(&mut self, formulas: &[TermId]) -> (History, Vec<Chain>) {
        let mut closed = self.terms.subterms(formulas);
        let is_sum = |op| matches!(op, Op::Sum | Op::Count | Op::Set(SetOp::Card) | Op::Bag(BagOp::Card));
        let has_sums = closed.iter().any(|&term| is_sum(self.terms.op(term)));
        closed.retain(|&term| has_sums && self.ground.binders.is_closed(self.terms, term));
        let history = History::of(self.terms, &closed);
        let (mut chains, mut reached) = (Vec::new(), Set::default());
        for sum in closed {
            if is_sum(self.terms.op(sum))
                && !reached.contains(&self.ground.spelling(self.terms, sum))
                && let Some(chain) = Chain::of(self.terms, &mut self.ground.binders, &history, sum, true)
            {
                for state in chain.states() {
                    let copy = self.stated_of(&chain, state);
                    reached.insert(self.ground.spelling(self.terms, copy));
                }
                chains.push(chain);
            }
        }
        (history, chains)
    }

    pub fn follow_chains(&mut self, formulas: &[TermId]) -> Result<(), Stop> {
        let ((history, sums), mut lemmas) = (self.chained_sums(formulas), Lemmas::default());
        let summed: Vec<Set<TermId>> =
            sums.iter().map(|chain| chain.states().flatten().copied().collect()).collect();
        for chain in &sums {
            self.bundled(|this| this.carry_sum(&mut lemmas, chain))?;
        }
        let (mut facts, mut reached) = (self.inventory.facts.clone(), Set::default());
        facts.retain(|fact| {
            !sums.is_empty() && fact.rule == Rule::Instance && !history.is_alias(self.terms, fact.source)
        });
        facts.sort_by_key(|fact| fact.source);
        for fact in facts {
            let chain = Chain::of(self.terms, &mut self.ground.binders, &history, fact.source, false);
            let is_summed =
                |chain: &Chain| summed.iter().any(|all| chain.start.iter().any(|it| all.contains(it)));
            let Some(chain) = chain.filter(|chain| is_summed(chain) && !reached.contains(&fact.source))
            else {
                continue;
            };
            reached.extend(chain.states().map(|state| self.stated_of(&chain, state)));
            self.bundled(|this| this.carry_fact(&mut lemmas, &chain, &history))?;
            for (sum, tables) in sums.iter().zip(&summed).filter(|entry| entry.0.start.len() == 1) {
                let is_alike = index_sort(self.terms, self.terms.args(sum.pattern)[0]) == fact.sort;
                if let Some(slot) = chain.start.iter().position(|table| is_alike && tables.contains(table)) {
                    self.bundled(|this| this.bound_cells(&mut lemmas, (&chain, slot), sum, &history))?;
                }
            }
        }
        if self.ground.has_seals() {
            // These would join all the states of a chain in one group.
            let aliases: Set<Change> =
                sums.iter().flat_map(|chain| &chain.links).map(|link| link.change).collect();
            self.inventory.facts.retain(|fact| !aliases.contains(&Change::Alias(fact.source)));
        }
        Ok(())
    }

    fn stated_of(&mut self, chain: &Chain, state: &[TermId]) -> TermId {
        let mut images = chain.variables.iter().copied().zip(state.iter().copied()).collect();
        let binders = &mut self.ground.binders;
        rewrite(self.terms, chain.pattern, &mut images, &mut |terms, term| !binders.is_closed(terms, term))
    }

    fn across(&mut self, chain: &Chain, link: &Link) -> [TermId; 2] {
        [&link.before, &link.after].map(|state| self.stated_of(chain, state))
    }

    /// Leaves the sum or fact of each first and last state to the search for further steps.
    fn note_ends(&mut self, chain: &Chain) {
        for state in chain.ends() {
            let copy = self.stated_of(chain, state);
            self.doubt_finiteness(copy);
            let lowered = self.lower(copy);
            self.scan(lowered);
        }
    }

    fn carry_sum(&mut self, lemmas: &mut Lemmas, chain: &Chain) -> Result<(), Stop> {
        let by_state = || chain.links.chunk_by(|a, b| a.after == b.after);
        let has_joins = self.ground.has_seals() && by_state().any(|links| links.len() > 1);
        let mut totals: Map<&State, TermId> = Map::default();
        for links in by_state() {
            let total = has_joins.then(|| self.total_after(chain, links, &totals)).flatten();
            totals.extend(total.map(|total| (&links[0].after, total)));
            let total = total.filter(|_| links.len() > 1).map(|total| self.lift(total));
            for link in links {
                let mut arguments = Arguments::default();
                let general = lemmas.general_link(self.terms, &mut arguments, link);
                let any_total = total.map(|total| lemmas.parameter(self.terms, &mut arguments, total));
                let claims = [(&general, any_total), (link, total)].map(|(link, total)| Claim::Sums {
                    sums: self.across(chain, link),
                    change: link.change,
                    total,
                });
                self.apply_lemma(lemmas, claims, arguments)?;
            }
        }
        self.note_ends(chain);
        Ok(())
    }

    /// The lowered sum of the state to which `links` lead, as that of the first state plus what was written.
    fn total_after(&mut self, chain: &Chain, links: &[Link], totals: &Map<&State, TermId>) -> Option<TermId> {
        let mut values = Vec::new();
        for link in links {
            let sums = self.across(chain, link);
            let parts = [
                totals.get(&link.before).copied().unwrap_or(self.lower(sums[0])),
                self.growth(sums, link.change),
            ];
            let value = self.terms.add(&parts);
            values.push(self.flattened(value));
        }
        match (links[0].change, &values[..]) {
            _ if values.iter().all(|&value| value == values[0]) => Some(values[0]),
            (Change::Branch(condition, true), &[then, otherwise]) => {
                let (condition, gap) = (self.lower(condition), self.terms.sub(then, otherwise));
                let gap = self.flattened(gap);
                let gap = or_zero(self.terms, condition, gap);
                Some(self.terms.add(&[otherwise, gap]))
            }
            _ => None,
        }
    }

    fn carry_fact(&mut self, lemmas: &mut Lemmas, chain: &Chain, history: &History) -> Result<(), Stop> {
        for link in &chain.links {
            let mut arguments = Arguments::default();
            let general = lemmas.general_link(self.terms, &mut arguments, link);
            let claims = [&general, link]
                .map(|link| Claim::Facts { facts: self.across(chain, link), change: link.change });
            self.apply_lemma(lemmas, claims, arguments)?;
        }
        for state in chain.states() {
            let source = self.stated_of(chain, state);
            let fact = self.fact(source);
            for &index in state.iter().flat_map(|&table| history.reads(table)) {
                if self.terms.sort_of(index) == fact.sort {
                    let (step, conclusion) = self.instance(fact, index);
                    self.add_quietly(step, conclusion);
                }
            }
        }
        self.note_ends(chain);
        Ok(())
    }

    /// If a fact keeps the summands from being negative: that no cell which is read exceeds the sum of its state.
    fn bound_cells(
        &mut self,
        lemmas: &mut Lemmas,
        (fact, slot): (&Chain, usize),
        sum: &Chain,
        history: &History,
    ) -> Result<(), Stop> {
        let sort = index_sort(self.terms, self.terms.args(sum.pattern)[0]);
        for state in fact.states() {
            for &index in history.reads(state[slot]) {
                if self.terms.sort_of(index) != sort {
                    continue;
                }
                let mut arguments = Arguments::default();
                let general: State =
                    state.iter().map(|&it| lemmas.parameter(self.terms, &mut arguments, it)).collect();
                let any_index = lemmas.parameter(self.terms, &mut arguments, index);
                let claims = [(&general, any_index), (state, index)].map(|(state, index)| Claim::Cell {
                    fact: self.stated_of(fact, state),
                    sum: self.stated_of(sum, &state[slot..=slot]),
                    index,
                });
                self.apply_lemma(lemmas, claims, arguments)?;
            }
        }
        Ok(())
    }
}
