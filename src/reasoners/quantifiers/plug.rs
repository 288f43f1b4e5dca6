//! Putting a model's meanings in place of the symbols of a formula, so that only its variables stay open.
//!
//! What cannot be put in stays uninterpreted. So if the result is unsatisfiable, the model falsifies the formula.

use std::collections::BTreeMap;

use crate::base::{Map, deep};
use crate::model::{ArrayValue, Interpretation, Model, Value};
use crate::number::Int;
use crate::term::{Args, BagOp, FunId, Hidden, Op, SetOp, Sort, SortId, TermId, TermStore};
use crate::tuning::{LARGEST_PLUGGED_SORT, MOST_EXPANDED_CASES};

pub struct Plug<'a> {
    model: &'a Model,
    /// A new constant for each element of a declared sort.
    elements: BTreeMap<SortId, Vec<TermId>>,
    positions: Map<TermId, usize>,
    done: Map<TermId, Option<TermId>>,
    expanded: usize,
    /// Whether some value could tell the listed elements from a larger sort, as an array over it can.
    needs_closure: bool,
}

impl<'a> Plug<'a> {
    pub fn new(model: &'a Model) -> Plug<'a> {
        let (elements, positions, done) = Default::default();
        Plug { model, elements, positions, done, expanded: 0, needs_closure: false }
    }

    /// What must be assumed of the elements in the results so far.
    pub fn axioms(&mut self, terms: &mut TermStore) -> Option<Vec<TermId>> {
        let mut axioms = Vec::new();
        for sort in terms.declared_sorts().filter(|_| self.needs_closure).collect::<Vec<_>>() {
            let variable = terms.variable("x", sort);
            let is_listed = self.is_listed(terms, variable)?;
            axioms.push(terms.node(Op::Forall, &[variable, is_listed]));
        }
        for (&sort, elements) in self.elements.iter().filter(|(_, all)| all.len() > 1) {
            // Numbering them sets them apart in linear space.
            let numbering = terms.declare("", &[sort], SortId::INT);
            for (position, &element) in elements.iter().enumerate() {
                let sides = [terms.node(Op::Apply(numbering), &[element]), terms.numeral(position)];
                axioms.push(terms.equal(sides[0], sides[1]));
            }
        }
        Some(axioms)
    }

    pub fn elements(&mut self, terms: &mut TermStore, sort: SortId) -> Option<&[TermId]> {
        if !self.elements.contains_key(&sort) {
            let size = self.model.sizes.get(&sort)?.to_i64().filter(|&size| size <= LARGEST_PLUGGED_SORT)?;
            let all: Vec<TermId> = (0..size).map(|_| terms.fresh(sort)).collect();
            self.positions.extend(all.iter().copied().zip(0..));
            self.elements.insert(sort, all);
        }
        self.elements.get(&sort).map(Vec::as_slice)
    }

    /// That a variable, or a constant that stands for one, has a value of the model.
    pub fn is_listed(&mut self, terms: &mut TermStore, term: TermId) -> Option<TermId> {
        let sort = terms.sort_of(term);
        if !matches!(terms.sort(sort), Sort::Declared { .. }) {
            self.needs_closure |= !sort.is_numeric() && sort != SortId::BOOL;
            return Some(TermId::TRUE);
        }
        let cases: Vec<TermId> =
            self.elements(terms, sort)?.iter().map(|&element| terms.equal(term, element)).collect();
        Some(terms.or(&cases))
    }

    pub fn value(&mut self, terms: &mut TermStore, value: &Value, sort: SortId) -> Option<TermId> {
        spell(terms, value, sort, &mut |terms, value, sort| match value {
            Value::Element(position) => {
                self.elements(terms, sort)?.get(usize::try_from(position.to_i64()?).ok()?).copied()
            }
            _ => None,
        })
    }

    pub fn apply(&mut self, terms: &mut TermStore, term: TermId) -> Option<TermId> {
        if let Some(&image) = self.done.get(&term) {
            return image;
        }
        let image = deep(|| self.apply_once(terms, term));
        self.done.insert(term, image);
        image
    }

    fn apply_once(&mut self, terms: &mut TermStore, term: TermId) -> Option<TermId> {
        let (op, before) = (terms.op(term), terms.copy_args(term));
        match (op, before.len()) {
            (Op::Guided, _) => return self.apply(terms, before[0]),
            (Op::Forall | Op::Exists, _) => return self.quantify(terms, op, before[0], before[1]),
            // An engine would assume their side conditions, which this model may break.
            (Op::Sum | Op::Count | Op::Bag(BagOp::FromArray) | Op::Set(SetOp::FromArray), 1)
            | (Op::Set(SetOp::Universe(_) | SetOp::Complement), _) => return None,
            _ => self.needs_closure |= op.is_collection(),
        }
        let args: Args = before.iter().map(|&arg| self.apply(terms, arg)).collect::<Option<_>>()?;
        let by_zero = |hidden: Hidden, this: &mut Self, terms: &mut TermStore| {
            let (function, is_zero) = (terms.hidden(hidden), terms.equal(args[1], TermId::ZERO));
            let (exception, usual) = (this.call(terms, function, &args[..1])?, terms.build(op, &args));
            Some(terms.ite(is_zero, exception, usual))
        };
        Some(match op {
            Op::Apply(function) if terms.recursion(function).is_none() => {
                self.call(terms, function, &args)?
            }
            Op::Div => by_zero(Hidden::DivByZero, self, terms)?,
            Op::Mod => by_zero(Hidden::ModByZero, self, terms)?,
            Op::Quotient => by_zero(Hidden::QuotientByZero, self, terms)?,
            Op::Field(selector) => {
                let fits = terms.build(Op::Is(terms.selected(selector).0), &args);
                let (usual, exception) = (terms.build(op, &args), self.call(terms, selector, &args)?);
                terms.ite(fits, usual, exception)
            }
            Op::Eq => self.equal(terms, args[0], args[1]),
            Op::Select if terms.op(args[0]) == Op::Lambda => {
                let (variable, body) = (terms.args(args[0])[0], terms.args(args[0])[1]);
                terms.instantiate(body, &[(variable, args[1])])
            }
            _ if args.is_empty() => term,
            _ => terms.build(op, &args),
        })
    }

    fn quantify(&mut self, terms: &mut TermStore, op: Op, variable: TermId, body: TermId) -> Option<TermId> {
        let (body, sort) = (self.apply(terms, body)?, terms.sort_of(variable));
        let is_listed = self.is_listed(terms, variable)?;
        let elements =
            self.elements.get(&sort).filter(|all| (self.expanded + 1) * all.len() <= MOST_EXPANDED_CASES);
        if let Some(elements) = elements {
            self.expanded += elements.len();
            let case =
                |&element: &TermId| terms.close_over(body, &mut [(variable, element)].into_iter().collect());
            let cases: Vec<TermId> = elements.iter().map(case).collect();
            return Some(if op == Op::Forall { terms.and(&cases) } else { terms.or(&cases) });
        }
        let body =
            if op == Op::Forall { terms.implies(is_listed, body) } else { terms.and(&[is_listed, body]) };
        Some(if terms.has_variable(body) { terms.node(op, &[variable, body]) } else { body })
    }

    fn equal(&mut self, terms: &mut TermStore, a: TermId, b: TermId) -> TermId {
        let sort = terms.sort(terms.sort_of(a));
        self.needs_closure |= sort.as_array().is_some() || matches!(sort, Sort::Datatype { .. });
        match (self.positions.get(&a), self.positions.get(&b)) {
            (Some(i), Some(j)) => terms.boolean(i == j),
            _ => terms.equal(a, b),
        }
    }

    fn call(&mut self, terms: &mut TermStore, function: FunId, args: &[TermId]) -> Option<TermId> {
        let sort = terms.function(function).result;
        match self.model.functions.get(&function) {
            None => self.value(terms, &Value::default_of(terms, sort), sort),
            Some(Interpretation::Constant(value)) => self.value(terms, value, sort),
            Some(Interpretation::Defined { parameters, body }) => {
                let body = self.apply(terms, *body)?;
                Some(terms.instantiate(
                    body,
                    &parameters.iter().copied().zip(args.iter().copied()).collect::<Vec<_>>(),
                ))
            }
            Some(Interpretation::Pointwise(array)) => {
                let whole = terms.intern_sort(Sort::Array { index: terms.sort_of(args[0]), element: sort });
                let array = self.value(terms, &Value::Array(array.clone()), whole)?;
                Some(match (terms.op(array), terms.args(array)) {
                    (Op::Lambda, &[variable, body]) => terms.instantiate(body, &[(variable, args[0])]),
                    _ => terms.select(array, args[0]),
                })
            }
            Some(Interpretation::Table { entries, default }) => {
                let mut result = self.value(terms, default, sort)?;
                for (key, value) in entries.iter().filter(|&(_, value)| value != default) {
                    let mut tests = Args::new();
                    for (at, &arg) in key.iter().zip(args) {
                        let at = self.value(terms, at, terms.sort_of(arg))?;
                        tests.push(self.equal(terms, arg, at));
                    }
                    let (is_here, value) = (terms.and(&tests), self.value(terms, value, sort)?);
                    result = terms.ite(is_here, value, result);
                }
                Some(result)
            }
        }
    }
}

/// Gives a term of its own choosing for a value, or leaves it to be spelled out.
pub type Namer<'a> = dyn FnMut(&mut TermStore, &Value, SortId) -> Option<TermId> + 'a;

/// A term with this value. `None` if it holds an element that `name` has no term for.
pub fn spell(terms: &mut TermStore, value: &Value, sort: SortId, name: &mut Namer) -> Option<TermId> {
    if let Some(term) = name(terms, value, sort) {
        return Some(term);
    }
    deep(|| match value {
        Value::Bool(value) => Some(terms.boolean(*value)),
        Value::Int(value) => Some(terms.numeral(value.clone())),
        Value::Real(value) => Some(terms.ratio(value.clone())),
        Value::Element(_) => None,
        Value::Data(constructor, fields) => {
            let sorts = terms.function(*constructor).parameters.clone();
            let args: Args = fields
                .iter()
                .zip(sorts)
                .map(|(field, sort)| spell(terms, field, sort, name))
                .collect::<Option<_>>()?;
            Some(terms.node(Op::Construct(*constructor), &args))
        }
        Value::Array(array) => spell_array(terms, array, sort, name),
    })
}

fn spell_array(terms: &mut TermStore, array: &ArrayValue, sort: SortId, name: &mut Namer) -> Option<TermId> {
    let (index, element) = terms.array_sorts(sort);
    let mut cells: Vec<(Value, &Value)> =
        array.exceptions().iter().map(|(at, value)| (at.clone(), value)).collect();
    for (place, (start, value)) in
        array.steps().iter().enumerate().filter(|(_, step)| step.1 != *array.first())
    {
        let end = array.steps().get(place + 1).map(|(end, _)| end - start);
        match end.and_then(|length| length.to_i64()).filter(|&length| length <= 4 || index != SortId::INT) {
            Some(length) if length <= LARGEST_PLUGGED_SORT => {
                cells.extend((0..length).map(|step| (Value::at(index, start + Int::from(step)), value)))
            }
            _ if index == SortId::INT => return spell_runs(terms, array, sort, name),
            // The last run of a finite sort ends with the sort.
            _ => {
                let positions = (0..LARGEST_PLUGGED_SORT).map(|step| start + Int::from(step));
                let inside = positions.take_while(|at| {
                    if index == SortId::BOOL {
                        at.is_one()
                    } else {
                        name(terms, &Value::Element(at.clone()), index).is_some()
                    }
                });
                cells.extend(inside.map(|at| (Value::at(index, at), value)));
            }
        }
    }
    // A term that has a count's value in this model may be negative in another.
    let is_bag = matches!(terms.sort(sort), Sort::Bag(_));
    let spell_element = |terms: &mut TermStore, value: &Value, name: &mut Namer| {
        let term = spell(terms, value, element, name)?;
        let is_valid = if is_bag { terms.le(TermId::ZERO, term) } else { TermId::TRUE };
        Some(if is_valid == TermId::TRUE { term } else { terms.ite(is_valid, term, TermId::ZERO) })
    };
    let first = spell_element(terms, array.first(), name)?;
    let mut result = terms.node(Op::ConstArray(sort), &[first]);
    for (at, value) in cells {
        let args = [result, spell(terms, &at, index, name)?, spell_element(terms, value, name)?];
        result = terms.node(Op::Store, &args);
    }
    Some(result)
}

fn spell_runs(terms: &mut TermStore, array: &ArrayValue, sort: SortId, name: &mut Namer) -> Option<TermId> {
    let Sort::Array { element, .. } = *terms.sort(sort) else { return None };
    let (variable, mut body) =
        (terms.variable("i", SortId::INT), spell(terms, array.first(), element, name)?);
    for (start, value) in array.steps() {
        let (start, value) = (terms.numeral(start.clone()), spell(terms, value, element, name)?);
        let has_begun = terms.le(start, variable);
        body = terms.ite(has_begun, value, body);
    }
    Some(terms.node(Op::Lambda, &[variable, body]))
}
