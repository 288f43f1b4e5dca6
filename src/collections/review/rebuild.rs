//! The model: named cells from the candidate, anonymous ones from the witnesses, and the tails.

use std::collections::BTreeMap;

use super::regions::Segment;
use super::{Claim, Review, Subject};
use crate::base::{Map, Set, deep};
use crate::budget::Stop;
use crate::collections::lower::{BaseId, Holder, Side};
use crate::model::{ArrayValue, Domain, Interpretation, Model, Summand, Value};
use crate::number::Int;
use crate::power::Share;
use crate::term::{FunId, Op, Sort, SortId, TermId};

/// Where the elements of a run of cells come from.
#[derive(Clone, Copy)]
enum Source {
    Named(TermId),
    /// With the term for its element.
    Share(TermId),
    Tail(Side),
}

/// The segments of one group in order, with their witnesses.
type Segments<'a> = Vec<(&'a Segment, &'a [Share])>;

struct Builder<'a, 'b, 'c> {
    review: &'a mut Review<'b, 'c>,
    model: Model,
    /// The values in use of each declared sort, numbered anew from 0.
    numbering: Map<(SortId, Value), Int>,
    groups: Map<BaseId, &'a Segments<'a>>,
    values: Map<TermId, Value>,
}

impl Review<'_, '_> {
    /// `None` if two arrays that must differ have come out equal; their equality is then a new fact.
    pub(super) fn rebuild(
        &mut self,
        claims: &[Claim],
        witnesses: &[Vec<Share>],
        refuted: Set<TermId>,
    ) -> Result<Option<Model>, Stop> {
        let (mut layouts, mut memberships): (BTreeMap<_, Segments>, Vec<_>) = Default::default();
        for (claim, shares) in claims.iter().zip(witnesses) {
            match &claim.subject {
                Subject::Segment(segment) => layouts.entry(claim.owner).or_default().push((segment, shares)),
                Subject::Membership(position, _) => memberships.push((*position, shares)),
            }
        }
        let groups =
            layouts.values().flat_map(|all| all[0].0.group.bases.iter().map(move |&base| (base, all)));
        let (extent, model) = (self.extent(), Model { refuted, ..Model::default() });
        let (numbering, values) = Default::default();
        let mut builder = Builder { review: self, model, numbering, groups: groups.collect(), values };
        builder.number_elements();
        builder.define_symbols()?;
        memberships.into_iter().for_each(|(position, shares)| builder.add_witness(position, shares));
        let facts = builder.review.state.notes.facts.all.iter().filter(|fact| fact.body.is_none());
        let hints: Vec<_> = facts.filter_map(|f| Some((f.guard, f.variable, f.counterexample?))).collect();
        for (guard, variable, index) in hints {
            if !builder.review.holds(guard) {
                let value = builder.value(index);
                builder.model.choices.insert(variable, value);
            }
        }
        let model = builder.model;
        Ok((extent == self.extent() && self.state.notes.axioms.is_empty()).then_some(model))
    }
}

impl<'a> Builder<'a, '_, '_> {
    fn number_elements(&mut self) {
        let mut sorts = self.review.state.notes.registry.elements.clone();
        for &sort in self.review.state.sizes.keys() {
            sorts.entry(sort).or_default();
        }
        for (sort, elements) in sorts {
            let earlier = self.numbering.len();
            for element in elements {
                let next = self.numbering.len() - earlier;
                self.numbering.entry((sort, self.review.value(element))).or_insert(next.into());
            }
            if let Some(&size) = self.review.state.sizes.get(&sort) {
                self.model.sizes.insert(sort, self.review.int(size));
            } else {
                self.model.sizes.insert(sort, (self.numbering.len() - earlier).into());
            }
        }
    }

    fn define_symbols(&mut self) -> Result<(), Stop> {
        let (terms, notes) = (&*self.review.env.terms, &self.review.state.notes);
        let is_arithmetic = |function: FunId| {
            let function = terms.function(function);
            function
                .parameters
                .iter()
                .chain([&function.result])
                .all(|&s| matches!(s, SortId::INT | SortId::BOOL))
        };
        let kept =
            self.review.candidate.model().functions.iter().filter(|(symbol, _)| is_arithmetic(**symbol));
        self.model.functions.extend(kept.map(|(symbol, meaning)| (*symbol, meaning.clone())));
        let mut tables = notes.registry.applications.clone();
        tables.retain(|&function, _| !is_arithmetic(function));
        let mut constants: Vec<TermId> = notes.registry.elements.values().flatten().copied().collect();
        let mut pointwise = Vec::new();
        for (id, base) in notes.bodies.bases.iter().enumerate() {
            match base.holder {
                Holder::Array(array) => constants.push(array),
                Holder::Function(function) => pointwise.push((function, BaseId::new(id))),
            }
        }
        for constant in constants {
            self.review.env.budget.tick()?;
            if let Some(symbol) = self.review.env.terms.as_constant(constant) {
                let value = self.value(constant);
                self.model.functions.insert(symbol, Interpretation::Constant(value));
            }
        }
        for (function, applications) in tables {
            self.tabulate(function, &applications)?;
        }
        for (function, base) in pointwise {
            if let Some(&segments) = self.groups.get(&base) {
                let array = self.lay_out(base, segments);
                self.model.functions.insert(function, Interpretation::Pointwise(array));
            }
        }
        Ok(())
    }

    fn tabulate(&mut self, function: FunId, applications: &[TermId]) -> Result<(), Stop> {
        let mut firsts: BTreeMap<Vec<Value>, TermId> = BTreeMap::new();
        for &application in applications {
            self.review.env.budget.tick()?;
            let args = self.review.env.terms.copy_args(application);
            let first =
                *firsts.entry(args.iter().map(|&arg| self.value(arg)).collect()).or_insert(application);
            if self.value(first) != self.value(application) {
                for (&a, b) in args.iter().zip(self.review.env.terms.copy_args(first)) {
                    self.review.lowering().equal(a, b)?;
                }
            }
        }
        let entries = firsts.into_iter().map(|(args, application)| (args, self.value(application))).collect();
        let terms = &*self.review.env.terms;
        let default = Value::default_of(terms, terms.function(function).result);
        self.model.functions.insert(function, Interpretation::Table { entries, default });
        Ok(())
    }

    fn add_witness(&mut self, position: usize, shares: &[Share]) {
        let membership = self.review.state.notes.memberships.all[position].clone();
        let mut summands = Vec::new();
        for share in shares {
            let (point, chosen) = share.element.split_at(membership.point.len());
            let choices =
                membership.variables.iter().map(|&(variable, at)| (variable, self.value(chosen[at])));
            summands.push(Summand {
                choices: choices.collect(),
                point: point.iter().map(|&term| self.review.int(term)).collect(),
                times: share.times.clone(),
            });
        }
        self.model.witnesses.extend(membership.atoms.iter().map(|&atom| (atom, summands.clone())));
    }

    /// The final value of a registered term.
    fn value(&mut self, term: TermId) -> Value {
        let sort = self.review.env.terms.sort_of(term);
        match self.review.env.terms.sort(sort) {
            Sort::Bool | Sort::Int => self.review.value(term),
            Sort::Declared { .. } => Value::Element(
                self.numbering.get(&(sort, self.review.value(term))).cloned().unwrap_or_default(),
            ),
            _ => {
                if !self.values.contains_key(&term) {
                    let array = deep(|| self.array(term));
                    self.values.insert(term, array);
                }
                self.values[&term].clone()
            }
        }
    }

    fn array(&mut self, term: TermId) -> Value {
        let terms = &*self.review.env.terms;
        let (args, (index, element)) = (terms.copy_args(term), terms.array_sorts(terms.sort_of(term)));
        let (domain, default) = (self.model.domain(terms, index), Value::default_of(terms, element));
        let base = self.review.state.notes.bodies.base_ids.get(&Holder::Array(term)).copied();
        Value::Array(match (terms.op(term), base) {
            (Op::Ite, _) => {
                let branch = if self.review.holds(args[0]) { args[1] } else { args[2] };
                return self.value(branch);
            }
            (Op::ConstArray(_), _) => ArrayValue::constant(self.value(args[0])),
            (Op::Store, _) => match self.value(args[0]) {
                Value::Array(older) => {
                    older.overwrite([(self.value(args[1]), self.value(args[2]))].into(), &domain)
                }
                other => return other,
            },
            (_, Some(base)) if self.groups.contains_key(&base) => self.lay_out(base, self.groups[&base]),
            (_, Some(base)) if index == SortId::INT => {
                let indices = self.review.lowering().indices(base);
                let named = self.positions(&indices);
                self.overlay(base, BTreeMap::from([(Int::ZERO, Source::Tail(Side::Right))]), named, &domain)
            }
            (_, Some(base)) => {
                let indices = self.review.lowering().indices(base);
                ArrayValue::from_cells(default, self.cells(base, indices), &domain)
            }
            (_, None) => ArrayValue::constant(default),
        })
    }

    fn cells(&mut self, base: BaseId, indices: Vec<TermId>) -> BTreeMap<Value, Value> {
        let mut cells = BTreeMap::new();
        for index in indices {
            let read = self.review.lowering().read_base(base, index);
            cells.insert(self.value(index), self.value(read));
        }
        cells
    }

    fn lay_out(&mut self, base: BaseId, segments: &'a Segments) -> ArrayValue {
        let group = &segments[0].0.group;
        let slot = group.bases.partition_point(|&other| other < base);
        let terms = &*self.review.env.terms;
        let domain = self.model.domain(terms, group.sort);
        let blank = Value::default_of(terms, terms.sort_of(self.review.state.notes.bodies.bases[base].local));
        if terms.sort(group.sort).as_array().is_some() {
            // There are no positions to hand out, so one summand stands for all; the evaluator has the last word.
            let common = segments[0].1.iter().max_by_key(|share| &share.times);
            let default = common.map_or(blank, |share| self.value(share.element[slot]));
            return ArrayValue::from_cells(default, self.cells(base, group.indices.clone()), &domain);
        }
        let mut runs: BTreeMap<Int, Source> = BTreeMap::new();
        let mut named = Vec::new();
        for (segment, shares) in segments {
            let inside = self.positions(&segment.named);
            place_shares(segment, shares, slot, &inside, &mut runs);
            named.extend(inside);
        }
        self.overlay(base, runs, named, &domain)
    }

    /// Indices with their positions, in ascending order.
    fn positions(&mut self, indices: &[TermId]) -> Vec<(Int, TermId)> {
        let mut placed: Vec<_> =
            indices.iter().filter_map(|&i| Some((self.value(i).position()?, i))).collect();
        placed.sort_unstable();
        placed
    }

    /// The array with the `named` cells on top of `runs`, which start after the left tail.
    fn overlay(
        &mut self,
        base: BaseId,
        mut runs: BTreeMap<Int, Source>,
        named: Vec<(Int, TermId)>,
        domain: &Domain,
    ) -> ArrayValue {
        for (position, index) in named.into_iter().rev() {
            let next = &position + Int::ONE;
            let resumed = runs.range(..=&next).next_back().map_or(Source::Tail(Side::Left), |run| *run.1);
            runs.extend([(next, resumed), (position, Source::Named(index))]);
        }
        let mut element = |source| {
            let term = match source {
                Source::Named(index) => self.review.lowering().read_base(base, index),
                Source::Share(element) => element,
                Source::Tail(side) => self.review.state.notes.bodies.bases[base].tail(side),
            };
            self.value(term)
        };
        let first = element(Source::Tail(Side::Left));
        ArrayValue::from_runs(first, runs.into_iter().map(|(start, source)| (start, element(source))), domain)
    }
}

/// Gives each share a run with as many anonymous cells as it has summands, and the rest to a tail.
fn place_shares(
    segment: &Segment,
    shares: &[Share],
    slot: usize,
    named: &[(Int, TermId)],
    runs: &mut BTreeMap<Int, Source>,
) {
    let room = || shares.iter().map(|share| share.times.clone()).sum::<Int>() + Int::from(named.len());
    let extent = &segment.extent;
    let mut position =
        extent.start.clone().or_else(|| Some(extent.end.as_ref()? - room())).unwrap_or_default();
    let mut ahead = named[named.partition_point(|cell| cell.0 < position)..].iter().peekable();
    for share in shares {
        runs.insert(position.clone(), Source::Share(share.element[slot]));
        position += &share.times;
        while ahead.next_if(|cell| cell.0 < position).is_some() {
            position += Int::ONE;
        }
    }
    runs.insert(position, Source::Tail(if extent.end.is_some() { Side::Left } else { Side::Right }));
}
