//! Answering the objections to a candidate with new atoms and clauses.

use super::Engine;
use super::clausify::Polarity;
use super::combine::Objection;
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::sat::Lit;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::theory::array::Lemma;
use crate::theory::euf::NodeId;

impl Engine {
    pub(super) fn answer(
        &mut self,
        terms: &mut TermStore,
        objections: Vec<Objection>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        self.sat.backtrack(0, &mut self.theories);
        let mut seen = Set::default();
        for objection in objections.iter().filter(|&objection| seen.insert(objection)) {
            self.counters.lemmas += 1;
            match *objection {
                Objection::Undecided(a, b) | Objection::Array(Lemma::Split(a, b)) => {
                    let equal =
                        self.same(terms, self.node_terms[a], self.node_terms[b], Polarity::BOTH, budget)?;
                    self.sat.prefer(equal);
                }
                Objection::Unparted(position) => self.part(terms, position),
                Objection::Array(Lemma::Constant { array, index }) => {
                    let element = terms.args(self.node_terms[array])[0];
                    let read = self.read(terms, array, index);
                    let equal = self.same(terms, read, element, Polarity::POSITIVE, budget)?;
                    self.sat.add_clause(&[equal]);
                }
                Objection::Array(Lemma::Unchanged { from, to, ref stores, index }) => {
                    let (before, after) = (self.read(terms, from, index), self.read(terms, to, index));
                    let mut clause = vec![self.same(terms, before, after, Polarity::POSITIVE, budget)?];
                    if let Some(index) = index {
                        for &store in stores {
                            let written = terms.args(self.node_terms[store])[1];
                            clause.push(self.same(
                                terms,
                                self.node_terms[index],
                                written,
                                Polarity::BOTH,
                                budget,
                            )?);
                        }
                    }
                    self.sat.add_clause(&clause);
                }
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
        self.literal(terms, equal, polarity, budget)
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
