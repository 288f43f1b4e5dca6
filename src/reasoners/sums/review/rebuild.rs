//! The model: named cells from the candidate, anonymous ones from the witnesses, and the tails.

use std::collections::{BTreeMap, BTreeSet};

use super::regions::Segment;
use super::{Layout, Review, Subject};
use crate::base::{Map, deep};
use crate::budget::Stop;
use crate::model::{ArrayValue, Domain, Interpretation, Model, Summand, Value};
use crate::number::Int;
use crate::power::Share;
use crate::reasoners::sums::extent::Extent;
use crate::reasoners::sums::lower::{BaseId, Holder, Side};
use crate::term::{FunId, Op, Sort, SortId, TermId};
use crate::tuning::MOST_PLACED;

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
    model: &'a mut Model,
    /// The values in use of each declared sort, numbered anew from 0.
    numbering: Map<(SortId, Value), Int>,
    groups: Map<BaseId, &'a Segments<'a>>,
    values: Map<TermId, Value>,
}

impl Review<'_, '_> {
    /// Puts the arrays into `model`. False if two that must differ have come out equal; their equality is then a
    /// new fact.
    pub fn rebuild(&mut self, layout: Layout, model: &mut Model) -> Result<bool, Stop> {
        let Layout { claims, witnesses, refuted } = &layout;
        let (mut layouts, mut memberships): (BTreeMap<_, Segments>, Vec<_>) = Default::default();
        for (claim, shares) in claims.iter().zip(witnesses) {
            match &claim.subject {
                Subject::Segment(segment) => layouts.entry(claim.owner).or_default().push((segment, shares)),
                Subject::Membership(position, _) => memberships.push((*position, shares)),
            }
        }
        let groups =
            layouts.values().flat_map(|all| all[0].0.group.bases.iter().map(move |&base| (base, all)));
        let extent = self.extent();
        model.refuted.extend(refuted);
        let (numbering, values) = Default::default();
        let mut builder = Builder { review: self, model, numbering, groups: groups.collect(), values };
        builder.number_elements();
        builder.define_symbols()?;
        memberships.into_iter().for_each(|(position, shares)| builder.add_witness(position, shares));
        Ok(extent == self.extent() && self.state.notes.axioms.is_empty())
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
            let values: BTreeSet<Value> =
                elements.into_iter().map(|element| self.review.value(element)).collect();
            self.numbering
                .extend(values.into_iter().enumerate().map(|(number, value)| ((sort, value), number.into())));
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
            function.parameters.iter().chain([&function.result]).all(|&s| s == SortId::BOOL || s.is_numeric())
        };
        let mut tables = notes.registry.applications.clone();
        tables.retain(|&function, _| !is_arithmetic(function) && terms.recursion(function).is_none());
        let mut constants: Vec<TermId> =
            notes.registry.elements.values().flatten().chain(&notes.registry.data).copied().collect();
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
            Sort::Bool | Sort::Int | Sort::Real => self.review.value(term),
            Sort::Datatype { .. } => {
                let value = self.review.value(term);
                self.data(value)
            }
            Sort::Declared { .. } => Value::Element(
                self.numbering.get(&(sort, self.review.value(term))).cloned().unwrap_or_default(),
            ),
            Sort::Array { .. } | Sort::Set(_) | Sort::Bag(_) => {
                if !self.values.contains_key(&term) {
                    let array = deep(|| self.array(term));
                    self.values.insert(term, array);
                }
                self.values[&term].clone()
            }
        }
    }

    /// The candidate's value of a datatype, with the final value of each array in it that a term names.
    fn data(&mut self, value: Value) -> Value {
        let Value::Data(constructor, fields) = &value else { return value };
        let (mut rebuilt, selectors) =
            (Vec::new(), self.review.env.terms.constructor(*constructor).fields.clone());
        for (position, (field, &selector)) in fields.iter().zip(&selectors).enumerate() {
            let array = matches!(field, Value::Array(_))
                .then(|| self.field_term(&value, selector, position))
                .flatten();
            rebuilt.push(deep(|| match array {
                Some(array) => self.value(array),
                None => self.data(field.clone()),
            }));
        }
        Value::Data(*constructor, rebuilt.into())
    }

    fn field_term(&mut self, data: &Value, selector: FunId, position: usize) -> Option<TermId> {
        let (terms, notes) = (&*self.review.env.terms, &self.review.state.notes);
        let fields = notes.bodies.bases.iter().filter_map(|base| match base.holder {
            Holder::Array(field) if terms.op(field) == Op::Field(selector) => {
                Some((terms.args(field)[0], field))
            }
            _ => None,
        });
        let built = notes
            .registry
            .constructions
            .iter()
            .filter(|&&c| terms.op(c) == Op::Construct(terms.selected(selector).0));
        let mut named =
            fields.chain(built.map(|&construction| (construction, terms.args(construction)[position])));
        named.find(|&(whole, _)| self.review.candidate.value(terms, whole) == *data).map(|pair| pair.1)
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
                let default = self.value(self.review.state.notes.bodies.bases[base].tail(Side::Right));
                let cells = self.cells(base, indices);
                self.model.tabulate(self.review.env.terms, default, cells, index)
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
        if !terms.sort(group.sort).has_positions() {
            return self.scatter(base, slot, segments[0]);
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

    /// The array over a sort whose values lie on no line. Its default is the tail, or in a finite sort the most
    /// common summand; each other summand gets an index of its own. The evaluator has the last word.
    fn scatter(&mut self, base: BaseId, slot: usize, (segment, shares): (&Segment, &[Share])) -> ArrayValue {
        let (group, mut shares) = (&segment.group, shares.to_vec());
        shares.sort_by(|a, b| a.times.cmp(&b.times));
        let common =
            shares.pop_if(|_| matches!(group.extent, Extent::Finite(_))).map(|share| share.element[slot]);
        let default =
            self.value(common.unwrap_or(self.review.state.notes.bodies.bases[base].tail(Side::Right)));
        let mut cells = self.cells(base, group.indices.clone());
        let times = |share: &Share| share.times.to_i64().map_or(MOST_PLACED, |times| times as usize);
        let elements = shares.iter().flat_map(|share| std::iter::repeat_n(share.element[slot], times(share)));
        let elements: Vec<TermId> = elements.take(MOST_PLACED).collect();
        let free =
            self.model.values(self.review.env.terms, group.sort).filter(|index| !cells.contains_key(index));
        let free: Vec<Value> = free.take(elements.len()).collect();
        cells.extend(free.into_iter().zip(elements).map(|(index, element)| (index, self.value(element))));
        self.model.tabulate(self.review.env.terms, default, cells, group.sort)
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
