//! The lemmas that answer a clash.

use super::graph::{Clash, Stretch};
use crate::base::{Map, Set};
use crate::engine::{Desk, View};
use crate::lemma::{ArrayRule, Cell};
use crate::term::{FunId, SortId, TermId};
use crate::theory::euf::{Explainer, Label, NodeId};
use crate::tuning::DIRECT_ARRAY_LEMMAS;

#[derive(Clone, Default)]
pub struct Clashes {
    /// How often each pair of reads has clashed.
    counts: Map<[NodeId; 2], u32>,
    /// For each array sort, the function that gives an array's default element.
    defaults: Map<SortId, FunId>,
    explainer: Explainer,
}

fn stores<'a>(view: &View, stretches: impl IntoIterator<Item = &'a Stretch>) -> Vec<TermId> {
    stretches.into_iter().flat_map(|stretch| &stretch.stores).map(|&store| view.term(store)).collect()
}

impl Clashes {
    pub fn answer(&mut self, clashes: &[Clash], view: &View, desk: &mut Desk) {
        let mut carried = Set::default();
        for clash @ &Clash { ends: [a, b], .. } in clashes {
            let count = self.counts.entry([a.min(b), a.max(b)]).or_default();
            *count += 1;
            let are_reads = [a, b].iter().all(|&end| view.graph().label(end) == Label::Select);
            match clash.index.filter(|_| are_reads && *count <= DIRECT_ARRAY_LEMMAS) {
                Some(index) => self.span(clash, view.term(index), view, desk),
                None => self.carry(clash, &mut carried, view, desk),
            }
        }
    }

    /// One lemma for the whole path, which needs no new read.
    fn span(&mut self, clash: &Clash, index: TermId, view: &View, desk: &mut Desk) {
        let [first, last] = clash.ends.map(|read| view.graph().args(read)[0]);
        let arrivals = std::iter::once(first).chain(clash.path.iter().map(|stretch| stretch.to));
        let departures = clash.path.iter().map(|stretch| stretch.from).chain([last]);
        let links =
            view.explain(desk.terms, &mut self.explainer, &arrivals.zip(departures).collect::<Vec<_>>());
        let reads = clash.ends.map(|read| view.term(read));
        desk.learn(ArrayRule::Path { reads, links, stores: stores(view, &clash.path), index });
    }

    /// A read at each joint of the path, tied to its ends.
    fn carry<'a>(
        &mut self,
        clash: &'a Clash,
        carried: &mut Set<(&'a Stretch, Cell)>,
        view: &View,
        desk: &mut Desk,
    ) {
        let cell = match clash.index {
            Some(index) => Cell::At(view.term(index)),
            None => {
                let sort = desk.terms.sort_of(view.term(clash.ends[0]));
                let declare = || desk.terms.declare("", &[sort], desk.terms.array_sorts(sort).1);
                Cell::Default(*self.defaults.entry(sort).or_insert_with(declare))
            }
        };
        for end in clash.ends {
            match (view.graph().args(end), cell) {
                (&[_, own], Cell::At(index)) => desk.split(view.term(own), index),
                _ => desk.learn(ArrayRule::Constant { array: view.term(end), cell }),
            }
        }
        for stretch in clash.path.iter().filter(|&stretch| carried.insert((stretch, cell))) {
            let ends = [stretch.from, stretch.to].map(|array| view.term(array));
            desk.learn(ArrayRule::Carry { ends, stores: stores(view, [stretch]), cell });
        }
    }
}
