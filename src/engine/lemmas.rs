//! Answering the objections to a candidate with new atoms and clauses.

use super::Engine;
use super::clausify::Polarity;
use super::combine::Objection;
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::sat::Lit;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::theory::array::{Clash, Stretch};
use crate::theory::euf::{Label, NodeId};

/// Two reads can clash along exponentially many paths, so after this many the reads are carried along instead.
const DIRECT_LEMMAS: u32 = 2;

impl Engine {
    pub(super) fn answer(
        &mut self,
        terms: &mut TermStore,
        objections: Vec<Objection>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut seen = Set::default();
        let objections: Vec<(&Objection, Option<Vec<Lit>>)> =
            (objections.iter().filter(|&objection| seen.insert(objection)))
                .map(|objection| match objection {
                    Objection::Array(clash) => (objection, self.links(clash)),
                    _ => (objection, None),
                })
                .collect();
        self.sat.backtrack(0, &mut self.theories);
        let mut carried = Set::default();
        for (objection, links) in objections {
            self.counters.lemmas += 1;
            match (objection, links) {
                (&Objection::Torn(a, b), _) => {
                    _ = self.same(terms, self.node_terms[a], self.node_terms[b], Polarity::NONE, budget)?
                }
                (&Objection::Undecided(a, b), _) => {
                    let equal = self.split(terms, a, b, budget)?;
                    self.sat.set_phase(equal);
                }
                (&Objection::Unparted(position), _) => self.part(terms, position),
                (Objection::Array(clash), Some(links)) => self.equate_reads(terms, clash, &links, budget)?,
                (Objection::Array(clash), None) => {
                    self.settle_ends(terms, clash, budget)?;
                    for stretch in clash.path.iter().filter(|&stretch| carried.insert((stretch, clash.index)))
                    {
                        self.carry_read(terms, stretch, clash.index, budget)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// If one lemma should span the whole path: the literals that now join its stretches.
    fn links(&mut self, clash: &Clash) -> Option<Vec<Lit>> {
        let euf = &mut self.theories.euf;
        let count = self
            .clashes
            .entry([clash.ends[0].min(clash.ends[1]), clash.ends[0].max(clash.ends[1])])
            .or_default();
        *count += 1;
        if *count > DIRECT_LEMMAS || clash.ends.iter().any(|&end| euf.label(end) != Label::Select) {
            return None;
        }
        let [first, last] = clash.ends.map(|read| euf.args(read)[0]);
        let arrivals = std::iter::once(first).chain(clash.path.iter().map(|stretch| stretch.to));
        let departures = clash.path.iter().map(|stretch| stretch.from).chain([last]);
        Some(euf.explain_equal(&arrivals.zip(departures).collect::<Vec<_>>()))
    }

    /// `a = b`, for the search to decide.
    fn split(&mut self, terms: &mut TermStore, a: NodeId, b: NodeId, budget: &Budget) -> Result<Lit, Stop> {
        self.same(terms, self.node_terms[a], self.node_terms[b], Polarity::BOTH, budget)
    }

    /// `index = k` for the index `k` of each store.
    fn overwritten(
        &mut self,
        terms: &mut TermStore,
        stores: &[NodeId],
        index: Option<NodeId>,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Stop> {
        let Some(index) = index.map(|index| self.node_terms[index]) else { return Ok(Vec::new()) };
        let cases = stores.iter().map(|&store| {
            let written = terms.args(self.node_terms[store])[1];
            self.same(terms, index, written, Polarity::BOTH, budget)
        });
        cases.collect()
    }

    /// `links ∧ i = j ⇒ a[i] = b[j]`, unless a store on the path writes there. It needs no new read.
    fn equate_reads(
        &mut self,
        terms: &mut TermStore,
        clash: &Clash,
        links: &[Lit],
        budget: &Budget,
    ) -> Result<(), Stop> {
        let [i, j] = clash.ends.map(|read| self.theories.euf.args(read)[1]);
        let [a, b] = clash.ends.map(|read| self.node_terms[read]);
        let mut clause =
            vec![!self.split(terms, i, j, budget)?, self.same(terms, a, b, Polarity::NONE, budget)?];
        clause.extend(links.iter().map(|&link| !link));
        for stretch in &clash.path {
            clause.extend(self.overwritten(terms, &stretch.stores, clash.index, budget)?);
        }
        self.sat.add_clause(&clause);
        Ok(())
    }

    /// `from[index] = to[index]`, unless a store between them writes there.
    fn carry_read(
        &mut self,
        terms: &mut TermStore,
        stretch: &Stretch,
        index: Option<NodeId>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (before, after) = (self.read(terms, stretch.from, index), self.read(terms, stretch.to, index));
        let mut clause = self.overwritten(terms, &stretch.stores, index, budget)?;
        clause.push(self.same(terms, before, after, Polarity::NONE, budget)?);
        self.sat.add_clause(&clause);
        Ok(())
    }

    /// Ties the reads that are carried along the path to its ends: `const(v)[index] = v`, or a split on
    /// whether a read is at `index`.
    fn settle_ends(&mut self, terms: &mut TermStore, clash: &Clash, budget: &Budget) -> Result<(), Stop> {
        for end in clash.ends {
            if let (&[_, own], Some(index)) = (self.theories.euf.args(end), clash.index) {
                self.split(terms, own, index, budget)?;
            } else {
                let (read, element) =
                    (self.read(terms, end, clash.index), terms.args(self.node_terms[end])[0]);
                let equal = self.same(terms, read, element, Polarity::POSITIVE, budget)?;
                self.sat.add_clause(&[equal]);
            }
        }
        Ok(())
    }

    /// `a = b`, such that congruence closure sees both terms.
    fn same(
        &mut self,
        terms: &mut TermStore,
        a: TermId,
        b: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        if terms.sort_of(a) != SortId::BOOL && a != b {
            return self.equality(terms, a, b, polarity, budget);
        }
        let equal = terms.equal(a, b);
        self.literal(terms, equal, Polarity::BOTH, budget)
    }

    /// The element of `array` at `index`, or with no index its default.
    fn read(&mut self, terms: &mut TermStore, array: NodeId, index: Option<NodeId>) -> TermId {
        let array = self.node_terms[array];
        if let Some(index) = index {
            return terms.node(Op::Select, &[array, self.node_terms[index]]);
        }
        let sort = terms.sort_of(array);
        let default = *self
            .defaults
            .entry(sort)
            .or_insert_with(|| terms.declare("", &[sort], terms.array_sorts(sort).1));
        terms.node(Op::Apply(default), &[array])
    }

    /// Makes the falsehood of an equality show in the values: integers are ordered one way or the other,
    /// and arrays differ at a new index.
    fn part(&mut self, terms: &mut TermStore, position: usize) {
        let equality = self.equalities[position];
        if let Some(halves) = equality.halves {
            return halves.into_iter().for_each(|half| self.enforce(half, Polarity::BOTH));
        }
        let [a, b] = equality.sides.map(|side| self.node_terms[side]);
        let witness = terms.fresh(terms.array_sorts(terms.sort_of(a)).0);
        let [left, right] = [a, b].map(|array| terms.node(Op::Select, &[array, witness]));
        let cases = [terms.equal(a, b), terms.differ(left, right)];
        let lemma = terms.or(&cases);
        self.assert(terms, lemma);
    }
}
