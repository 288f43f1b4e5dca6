//! The versions of arrays, the states of a family, and when a fact holds of a state.

use super::carry::equalities;
use crate::base::{Map, Set, deep};
use crate::budget::Stop;
use crate::engine::View;
use crate::lemma::sums::SumRule;
use crate::reasoners::sums::lower::{FactId, Lowering};
use crate::term::{Op, TermId, TermStore};
use crate::tuning::{READS_PER_STATE, SUSPECT_WRITES};

/// Which arrays come from which: by a `store`, an `ite`, or an equality that may hold.
#[derive(Default)]
pub(super) struct History {
    /// For a base, each equality that makes it another array, with that array.
    aliases: Map<TermId, Vec<(TermId, TermId)>>,
    successors: Map<TermId, Vec<TermId>>,
    summed: Set<TermId>,
    /// The number of reads of arrays that come from others.
    pub reads: usize,
}

fn is_update(terms: &TermStore, array: TermId) -> bool {
    matches!(terms.op(array), Op::Store | Op::Ite)
}

impl History {
    pub fn of(lowering: &mut Lowering) -> History {
        let mut history = History::default();
        for (guard, mut sides) in equalities(lowering) {
            sides.sort_unstable_by_key(|&side| (!is_update(lowering.terms, side), side));
            if matches!(lowering.terms.op(sides[1]), Op::Apply(_) | Op::Select | Op::Field(_)) {
                history.aliases.entry(sides[1]).or_default().push((guard, sides[0]));
            }
        }
        for (weight, cursor, _) in lowering.notes.sums.written.clone() {
            history.summed.extend(lowering.arrays_read(weight, cursor));
        }
        let (terms, read_at) = (&*lowering.terms, &lowering.notes.registry.read_at);
        let (mut pending, mut seen): (Vec<TermId>, Set<TermId>) = Default::default();
        pending.extend(read_at.keys().chain(&history.summed));
        while let Some(array) = pending.pop() {
            if !seen.insert(array) {
                continue;
            }
            let sources: Vec<TermId> = match (terms.op(array), terms.args(array)) {
                (Op::Store, args) => args[..1].to_vec(),
                (Op::Ite, args) => args[1..].to_vec(),
                _ => history.aliases.get(&array).into_iter().flatten().map(|alias| alias.1).collect(),
            };
            history.reads += read_at.get(&array).filter(|_| !sources.is_empty()).map_or(0, Vec::len);
            sources.iter().for_each(|&source| history.successors.entry(source).or_default().push(array));
            pending.extend(sources);
        }
        history
    }

    /// Whether a base may equal an array that is older.
    pub fn is_version(&self, base: TermId) -> bool {
        self.aliases.contains_key(&base)
    }

    /// The base, then the arrays that come from it and are read or summed, oldest first.
    fn versions(&self, lowering: &Lowering, base: TermId) -> Vec<TermId> {
        let (mut pending, mut seen) = (vec![base], Set::from_iter([base]));
        let mut versions = Vec::new();
        while let Some(array) = pending.pop() {
            let new = self.successors.get(&array).into_iter().flatten().filter(|&&next| seen.insert(next));
            new.for_each(|&next| {
                pending.push(next);
                versions.push(next);
            });
        }
        versions.retain(|array| {
            self.summed.contains(array) || lowering.notes.registry.read_at.contains_key(array)
        });
        versions.sort_unstable();
        [vec![base], versions].concat()
    }
}

/// How a state comes from earlier ones, which are given by their positions.
#[derive(Clone)]
enum Step {
    /// It has the family's own bases.
    Start,
    Write {
        before: usize,
        index: TermId,
    },
    Branch {
        condition: TermId,
        cases: [usize; 2],
    },
    /// Under each of these equalities it is that state.
    Aliases(Vec<(TermId, usize)>),
}

#[derive(Clone)]
pub(super) struct State {
    versions: Vec<TermId>,
    step: Step,
    /// Where it is read, or written next.
    pub indices: Vec<TermId>,
    /// Whether it is the last of a chain, or the script sums it.
    pub is_tip: bool,
}

#[derive(Clone)]
pub(super) struct States {
    bases: Vec<TermId>,
    pub all: Vec<State>,
    positions: Map<Vec<TermId>, usize>,
    guards: Map<(usize, FactId), TermId>,
}

impl States {
    /// `None` if no base is updated. A state past the first `limit` is taken to keep no fact.
    pub fn of(
        lowering: &mut Lowering,
        history: &History,
        bases: Vec<TermId>,
        limit: usize,
    ) -> Result<Option<States>, Stop> {
        let versions: Vec<Vec<TermId>> = bases.iter().map(|&base| history.versions(lowering, base)).collect();
        let slots = versions.iter().enumerate();
        let mut wanted: Vec<(TermId, usize)> =
            slots.flat_map(|(slot, all)| all[1..].iter().map(move |&v| (v, slot))).collect();
        wanted.sort_unstable();
        let mut states = States { bases, all: Vec::new(), positions: Map::default(), guards: Map::default() };
        let (mut covered, mut done) = (Set::default(), 0);
        while let Some((version, slot)) = wanted.pop().filter(|_| states.all.len() < limit) {
            if covered.contains(&version) {
                continue;
            }
            let mut tip: Vec<TermId> =
                versions.iter().map(|all| all[all[1..].partition_point(|&v| v < version)]).collect();
            tip[slot] = version;
            let tip = states.intern(tip);
            states.all[tip].is_tip = true;
            while done < states.all.len().min(limit) {
                lowering.budget.tick()?;
                covered.extend(states.all[done].versions.iter().copied());
                states.all[done].step = states.step(lowering.terms, history, done);
                done += 1;
            }
        }
        for state in &mut states.all {
            for (version, base) in state.versions.iter().zip(&states.bases) {
                if version != base || states.bases.len() == 1 {
                    state.indices.extend(
                        lowering
                            .notes
                            .registry
                            .read_at
                            .get(version)
                            .into_iter()
                            .flatten()
                            .take(READS_PER_STATE),
                    );
                    state.is_tip |= history.summed.contains(version);
                }
            }
            state.indices.sort_unstable();
            state.indices.dedup();
        }
        Ok((!states.all.is_empty()).then_some(states))
    }

    fn intern(&mut self, versions: Vec<TermId>) -> usize {
        *self.positions.entry(versions).or_insert_with_key(|versions| {
            self.all.push(State {
                versions: versions.clone(),
                step: Step::Aliases(Vec::new()),
                indices: Vec::new(),
                is_tip: false,
            });
            self.all.len() - 1
        })
    }

    /// Undoes the newest update, in all the arrays that it has changed: a fact may not hold half way through it.
    fn step(&mut self, terms: &TermStore, history: &History, state: usize) -> Step {
        let versions = self.all[state].versions.clone();
        let changed = || (0..versions.len()).filter(|&slot| versions[slot] != self.bases[slot]);
        let Some(slot) = changed().max_by_key(|&slot| (!is_update(terms, versions[slot]), versions[slot]))
        else {
            return Step::Start;
        };
        let (op, args) = (terms.op(versions[slot]), terms.args(versions[slot]));
        let mut undone = |key: usize, source: usize| {
            let is_alike = |version: TermId| terms.op(version) == op && terms.args(version)[key] == args[key];
            self.intern(
                versions.iter().map(|&v| if is_alike(v) { terms.args(v)[source] } else { v }).collect(),
            )
        };
        match op {
            Op::Store => {
                let before = undone(1, 0);
                self.all[before].indices.push(args[1]);
                Step::Write { before, index: args[1] }
            }
            Op::Ite => Step::Branch { condition: args[0], cases: [undone(0, 1), undone(0, 2)] },
            _ => {
                let aliases = history.aliases.get(&versions[slot]).into_iter().flatten();
                let with = |other| [&versions[..slot], &[other], &versions[slot + 1..]].concat();
                Step::Aliases(aliases.map(|&(guard, other)| (guard, self.intern(with(other)))).collect())
            }
        }
    }

    /// A body over the family's bases, as one over the versions of a state.
    pub fn about(
        &self,
        lowering: &mut Lowering,
        state: usize,
        body: TermId,
        cursor: TermId,
    ) -> Result<TermId, Stop> {
        let mut pairs = Vec::new();
        for (&base, &version) in
            self.bases.iter().zip(&self.all[state].versions).filter(|pair| pair.0 != pair.1)
        {
            pairs.push((lowering.terms.select(base, cursor), lowering.read(version, cursor)?));
        }
        Ok(lowering.replace_all(body, &pairs))
    }

    fn cell_keeps(
        &self,
        lowering: &mut Lowering,
        state: usize,
        fact: FactId,
        index: TermId,
    ) -> Result<TermId, Stop> {
        let body = &lowering.notes.facts.all[fact].body;
        let (at_cursor, cursor) = (body.at_cursor, body.cursor);
        let at_cursor = self.about(lowering, state, at_cursor, cursor)?;
        Ok(lowering.instance(at_cursor, index))
    }

    /// A formula under which a fact holds of a state.
    pub fn keeps(&mut self, lowering: &mut Lowering, state: usize, fact: FactId) -> Result<TermId, Stop> {
        if let Some(&guard) = self.guards.get(&(state, fact)) {
            return Ok(guard);
        }
        lowering.budget.tick()?;
        // Equalities can lead round in a circle.
        self.guards.insert((state, fact), TermId::FALSE);
        let guard = deep(|| match self.all[state].step.clone() {
            Step::Start => Ok(lowering.notes.facts.all[fact].guard),
            Step::Write { before, index } => {
                let parts =
                    [self.keeps(lowering, before, fact)?, self.cell_keeps(lowering, state, fact, index)?];
                Ok(lowering.terms.and(&parts))
            }
            Step::Branch { condition, cases } => {
                let cases = [self.keeps(lowering, cases[0], fact)?, self.keeps(lowering, cases[1], fact)?];
                Ok(lowering.terms.ite(condition, cases[0], cases[1]))
            }
            Step::Aliases(aliases) => {
                let mut options = Vec::new();
                for (equality, other) in aliases {
                    let keeps = self.keeps(lowering, other, fact)?;
                    options.push(lowering.terms.and(&[equality, keeps]));
                }
                Ok(lowering.terms.or(&options))
            }
        })?;
        self.guards.insert((state, fact), guard);
        Ok(guard)
    }

    /// On the way that the assignment takes to the newest state, the indices written around the first step at
    /// which it has a fact fail.
    pub fn suspects(&self, facts: &[FactId], terms: &TermStore, view: &View) -> Option<Vec<TermId>> {
        let truth = |formula: TermId| match (terms.op(formula), terms.args(formula)) {
            (Op::Not, &[atom]) => view.truth(atom).map(|truth| !truth),
            _ => view.truth(formula),
        };
        let (mut writes, mut next) = (Vec::new(), Some(0));
        for _ in 0..self.all.len() {
            let Some(state) = next else { break };
            next = match self.all[state].step {
                Step::Start => None,
                Step::Write { before, index } => {
                    let guards = facts.iter().filter_map(|&fact| self.guards.get(&(state, fact)));
                    writes.push((index, guards.copied().any(|guard| truth(guard) == Some(false))));
                    Some(before)
                }
                Step::Branch { condition, cases } => Some(cases[usize::from(truth(condition) != Some(true))]),
                Step::Aliases(ref aliases) => {
                    aliases.iter().find(|alias| truth(alias.0) == Some(true)).map(|alias| alias.1)
                }
            };
        }
        writes.reverse();
        let first = writes.iter().position(|write| write.1)?;
        Some(writes[first.saturating_sub(1)..].iter().take(SUSPECT_WRITES).map(|write| write.0).collect())
    }

    /// States each fact of each cell that is read, oldest state first.
    pub fn state_facts(&mut self, lowering: &mut Lowering, facts: &[FactId]) -> Result<(), Stop> {
        for state in (0..self.all.len()).rev() {
            for &fact in facts {
                let keeps = self.keeps(lowering, state, fact)?;
                for &index in self.all[state].indices.iter().filter(|_| keeps != TermId::FALSE) {
                    lowering.budget.tick()?;
                    let body = self.cell_keeps(lowering, state, fact, index)?;
                    lowering.notes.axioms.push(SumRule::Update { keeps, body });
                }
            }
        }
        Ok(())
    }
}
