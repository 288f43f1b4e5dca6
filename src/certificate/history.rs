//! Which tables come from which, and the states through which several tables go together.

use super::ground::{is_table, written_point};
use crate::base::{Map, Set, deep};
use crate::term::{BagOp, Op, SetOp, TermId, TermStore};
use crate::tuning::STATES_PER_VERSION;

/// A version of each of some tables.
pub type State = Vec<TermId>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Change {
    /// The tables agree but at this index.
    Write(TermId),
    /// They agree while the condition of their `ite` has this value.
    Branch(TermId, bool),
    /// They agree while this equation of theirs holds.
    Alias(TermId),
}

#[derive(Clone)]
pub struct Link {
    pub before: State,
    pub change: Change,
    pub after: State,
}

#[derive(Default)]
pub struct History {
    sources: Map<TermId, Vec<(Change, TermId)>>,
    successors: Map<TermId, Vec<TermId>>,
    /// The youngest term among a table's sources, and its distance from it. This orders tables as a program made them.
    ages: Map<TermId, (TermId, usize)>,
    reads: Map<TermId, Vec<TermId>>,
}

impl History {
    pub fn of(terms: &TermStore, closed_terms: &[TermId]) -> History {
        let mut history = History::default();
        let is_name = |table: TermId| matches!(terms.op(table), Op::Apply(_) | Op::Select | Op::Field(_));
        for &term in closed_terms {
            if let Some((older, index)) = written_point(terms, term) {
                history.note(older, Change::Write(index), term);
            }
            match (terms.op(term), terms.args(term)) {
                (Op::Ite, &[condition, then, otherwise]) if is_table(terms, term) => {
                    history.note(then, Change::Branch(condition, true), term);
                    history.note(otherwise, Change::Branch(condition, false), term);
                }
                (Op::Eq, &[a, b]) if is_table(terms, a) && a != b && (is_name(a) || is_name(b)) => {
                    let (older, newer) = if (is_name(a), a) < (is_name(b), b) { (a, b) } else { (b, a) };
                    history.note(older, Change::Alias(term), newer);
                }
                (Op::Select, &[table, index])
                | (Op::Set(SetOp::Member) | Op::Bag(BagOp::Count), &[index, table]) => {
                    history.reads.entry(table).or_default().push(index)
                }
                _ => {}
            }
        }
        for &term in closed_terms.iter().filter(|&&term| is_table(terms, term)) {
            history.date(term);
        }
        history
    }

    fn note(&mut self, older: TermId, change: Change, newer: TermId) {
        self.sources.entry(newer).or_default().push((change, older));
        self.successors.entry(older).or_default().push(newer);
    }

    fn date(&mut self, table: TermId) -> (TermId, usize) {
        if !self.ages.contains_key(&table) {
            // Equations may make a table its own source.
            self.ages.insert(table, (table, 0));
            let sources = self.sources(table).to_vec();
            let youngest = sources.iter().map(|source| deep(|| self.date(source.1))).max();
            self.ages.insert(table, youngest.map_or((table, 0), |age| (age.0, age.1 + 1).max((table, 0))));
        }
        self.ages[&table]
    }

    fn sources(&self, table: TermId) -> &[(Change, TermId)] {
        self.sources.get(&table).map_or(&[], Vec::as_slice)
    }

    pub fn has(&self, table: TermId) -> bool {
        self.sources.contains_key(&table) || self.successors.contains_key(&table)
    }

    pub fn is_alias(&self, terms: &TermStore, equation: TermId) -> bool {
        let mut sources = terms.args(equation).iter().flat_map(|&side| self.sources(side));
        sources.any(|source| source.0 == Change::Alias(equation))
    }

    /// The indices at which the script reads a table.
    pub fn reads(&self, table: TermId) -> &[TermId] {
        self.reads.get(&table).map_or(&[], Vec::as_slice)
    }

    /// The table, then all that come from it by age.
    fn versions(&self, table: TermId) -> Vec<TermId> {
        let (mut versions, mut seen, mut next) = (vec![table], Set::from_iter([table]), 0);
        while let Some(version) = versions.get(next) {
            let successors = self.successors.get(version).into_iter().flatten();
            versions.extend(successors.filter(|&&other| seen.insert(other)));
            next += 1;
        }
        versions[1..].sort_by_key(|version| self.ages[version]);
        versions
    }

    /// The links to the states that come from `start`, and with `looks_back` also to those that it comes from.
    /// The links to one state are adjacent, and follow those to the states before it.
    pub fn links(&self, start: &[TermId], looks_back: bool) -> Vec<Link> {
        let versions: Vec<Vec<TermId>> = start.iter().map(|&table| self.versions(table)).collect();
        let mut wanted: Vec<(TermId, usize)> = Vec::new();
        for (slot, all) in versions.iter().enumerate() {
            wanted.extend(all[1..].iter().map(|&version| (version, slot)));
        }
        wanted.sort_by_key(|entry| self.ages[&entry.0]);
        let mut walk = Walk {
            history: self,
            floor: if looks_back { &[] } else { start },
            room: STATES_PER_VERSION * self.sources.len(),
            seen: Set::default(),
            covered: Set::default(),
            links: Vec::new(),
        };
        walk.visit(start);
        for &(version, slot) in wanted.iter().rev() {
            if !walk.covered.contains(&(version, slot)) {
                let current = |all: &Vec<TermId>| {
                    all[all[1..].partition_point(|it| self.ages[it] < self.ages[&version])]
                };
                let mut last: State = versions.iter().map(current).collect();
                last[slot] = version;
                walk.visit(&last);
            }
        }
        walk.links
    }
}

/// A walk from some states back to their first ones.
struct Walk<'a> {
    history: &'a History,
    /// The version of each table that is not undone.
    floor: &'a [TermId],
    room: usize,
    seen: Set<State>,
    covered: Set<(TermId, usize)>,
    links: Vec<Link>,
}

impl Walk<'_> {
    fn visit(&mut self, state: &[TermId]) {
        if self.seen.len() < self.room && self.seen.insert(state.to_vec()) {
            self.covered.extend(state.iter().copied().zip(0..));
            let links = self.undo(state);
            links.iter().for_each(|link| deep(|| self.visit(&link.before)));
            self.links.extend(links);
        }
    }

    /// Undoes the youngest change in all the tables that it has touched: a fact may not hold half way through it.
    fn undo(&self, state: &[TermId]) -> Vec<Link> {
        let history = self.history;
        let sources = |slot: usize| match self.floor.get(slot) {
            Some(&floor) if floor == state[slot] => &[],
            _ => history.sources(state[slot]),
        };
        let changed = || (0..state.len()).filter(|&slot| !sources(slot).is_empty());
        let Some(youngest) = changed().max_by_key(|&slot| history.ages[&state[slot]]) else {
            return Vec::new();
        };
        let hides_the_same = |&(change, older): &(Change, TermId)| {
            matches!(change, Change::Alias(_))
                && history.sources(older).first().is_some_and(|source| source.0 == sources(youngest)[0].0)
        };
        let leader = changed().find(|&slot| sources(slot).iter().any(hides_the_same)).unwrap_or(youngest);
        let link = |&(change, _): &(Change, TermId)| {
            let older =
                |slot: usize| sources(slot).iter().find(|it| it.0 == change).map_or(state[slot], |it| it.1);
            Link { before: (0..state.len()).map(older).collect(), change, after: state.to_vec() }
        };
        sources(leader).iter().map(link).collect()
    }
}
