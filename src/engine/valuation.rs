//! The engine's model, and the values of quantifier-free terms in it.
//!
//! This serves the solvers. The check of a final answer uses `model::Evaluator`, which shares nothing with it.

use std::collections::BTreeMap;

use super::Engine;
use crate::base::{Map, Set, deep};
use crate::budget::{Budget, Stop};
use crate::model::{ArrayValue, Interpretation, Model, Value};
use crate::number::{Int, Rational};
use crate::term::{FunId, Hidden, Op, SortId, TermId, TermStore};
use crate::theory::euf::Label;

#[derive(Clone, Debug)]
pub struct Valuation {
    model: Model,
    cache: Map<TermId, Value>,
    /// During `within`: the limits, or the one that has been met.
    limits: Option<Result<Budget, Stop>>,
}

impl Engine {
    /// The candidate, right after `Outcome::Sat`. Quantifiers and products have the values that the search gave them.
    pub fn valuation(&self, terms: &TermStore) -> Valuation {
        let mut valuation = Valuation::new(self.model_shape(terms));
        for (formula, &(lit, _)) in self.literals.iter() {
            let value = Value::Bool(self.sat.assignment().is_true(lit));
            if let Some(constant) = terms.as_constant(formula) {
                valuation.define(constant, value);
            } else if terms.op(formula).is_quantifier() {
                valuation.cache.insert(formula, value);
            }
        }
        for (leaf, value) in self.leaf_values() {
            if let Some(constant) = terms.as_constant(leaf) {
                valuation.define(constant, value);
            } else if matches!(terms.op(leaf), Op::Mul | Op::Div | Op::Mod | Op::Quotient) {
                valuation.cache.insert(leaf, value);
            }
        }
        let euf = &self.theories.euf;
        for node in euf.nodes() {
            let Some(value) = &self.node_values[node] else { continue };
            if let Some(constant) = terms.as_constant(self.node_terms[node]) {
                valuation.define(constant, value.clone());
            } else if let Label::Function(function) = euf.label(node) {
                let table =
                    valuation.model.functions.entry(function).or_insert_with(|| Interpretation::Table {
                        entries: BTreeMap::new(),
                        default: Value::default_of(terms, terms.function(function).result),
                    });
                if let Interpretation::Table { entries, .. } = table {
                    let args = euf.args(node).iter().filter_map(|&arg| self.node_values[arg].clone());
                    entries.insert(args.collect(), value.clone());
                }
            }
        }
        valuation
    }
}

impl Valuation {
    pub fn new(model: Model) -> Valuation {
        Valuation { model, cache: Map::default(), limits: None }
    }

    /// Runs `task` on terms that may be too deep, or their values too long. After a stop the values are wrong, so
    /// it takes the valuation with it.
    pub fn within<T>(
        mut self,
        budget: &Budget,
        task: impl FnOnce(&mut Valuation) -> Result<T, Stop>,
    ) -> Result<(Valuation, T), Stop> {
        self.limits = Some(Ok(budget.clone()));
        let result = task(&mut self)?;
        self.limits.take().transpose()?;
        Ok((self, result))
    }

    fn has_room_for(&mut self, bits: u64) -> bool {
        if let Some(Ok(budget)) = &self.limits
            && let Err(stop) = budget.check_number(bits).and_then(|()| budget.check_room(0))
        {
            self.limits = Some(Err(stop));
        }
        !matches!(self.limits, Some(Err(_)))
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn into_model(self) -> Model {
        self.model
    }

    /// Sets a constant that occurs in no term evaluated so far.
    pub fn define(&mut self, constant: FunId, value: Value) {
        self.interpret(constant, Interpretation::Constant(value));
    }

    /// The same for any symbol.
    pub fn interpret(&mut self, symbol: FunId, meaning: Interpretation) {
        self.model.functions.insert(symbol, meaning);
    }

    pub fn holds(&mut self, terms: &TermStore, formula: TermId) -> bool {
        self.value(terms, formula) == Value::Bool(true)
    }

    pub fn int(&mut self, terms: &TermStore, term: TermId) -> Int {
        self.value(terms, term).position().unwrap_or_default()
    }

    /// The value of an integer or a real.
    pub fn number(&mut self, terms: &TermStore, term: TermId) -> Rational {
        match self.value(terms, term) {
            Value::Real(value) => value,
            other => other.position().unwrap_or_default().into(),
        }
    }

    pub fn value(&mut self, terms: &TermStore, term: TermId) -> Value {
        if let Some(value) = terms.as_numeral(term) {
            return Value::Int(value.clone());
        }
        if let Some(value) = self.cache.get(&term) {
            return value.clone();
        }
        if !self.has_room_for(0) {
            return Value::default_of(terms, terms.sort_of(term));
        }
        let value = deep(|| self.compute(terms, term));
        self.cache.insert(term, value.clone());
        value
    }

    fn apply(&mut self, terms: &TermStore, function: Option<FunId>, args: Vec<Value>, sort: SortId) -> Value {
        match function.and_then(|function| self.model.functions.get(&function)) {
            Some(Interpretation::Constant(value)) => value.clone(),
            Some(Interpretation::Table { entries, default }) => entries.get(&args).unwrap_or(default).clone(),
            Some(Interpretation::Pointwise(array)) => array.get(&args[0]).clone(),
            Some(&Interpretation::Defined { ref parameters, body }) => {
                let outer =
                    std::mem::replace(&mut self.cache, parameters.iter().copied().zip(args).collect());
                let value = self.value(terms, body);
                self.cache = outer;
                value
            }
            None => Value::default_of(terms, sort),
        }
    }

    /// Reads through stores one by one, so that a long chain is not built up as a value at every link.
    fn read(&mut self, terms: &TermStore, mut array: TermId, index: &Value) -> Value {
        loop {
            match (terms.op(array), terms.args(array)) {
                (Op::Store, &[_, written, element]) if self.value(terms, written) == *index => {
                    return self.value(terms, element);
                }
                (Op::Store, &[base, ..]) => array = base,
                _ => return self.array(terms, array).get(index).clone(),
            }
        }
    }

    /// Builds a chain of stores in one pass, down to the first link whose value is known.
    fn stores(&mut self, terms: &TermStore, mut array: TermId) -> ArrayValue {
        let domain = self.model.domain(terms, terms.array_sorts(terms.sort_of(array)).0);
        let mut cells = BTreeMap::new();
        while let (Op::Store, &[base, index, element]) = (terms.op(array), terms.args(array))
            && !self.cache.contains_key(&array)
        {
            cells.entry(self.value(terms, index)).or_insert_with(|| self.value(terms, element));
            array = base;
        }
        self.array(terms, array).overwrite(cells, &domain)
    }

    fn array(&mut self, terms: &TermStore, term: TermId) -> ArrayValue {
        match self.value(terms, term) {
            Value::Array(array) => array,
            _ => unreachable!("the term was checked to be an array"),
        }
    }

    fn compute_real(&mut self, terms: &TermStore, op: Op, args: &[TermId]) -> Value {
        let values: Vec<Rational> = args.iter().map(|&arg| self.number(terms, arg)).collect();
        let (first, rest) = (values[0].clone(), &values[1..]);
        Value::Real(match op {
            Op::Le => return Value::Bool(first <= rest[0]),
            Op::Lt => return Value::Bool(first < rest[0]),
            Op::ToInt => return Value::Int(first.floor()),
            Op::Quotient if rest[0].is_zero() => {
                let function = terms.find_hidden(Hidden::QuotientByZero);
                return self.apply(terms, function, vec![Value::Real(first)], SortId::REAL);
            }
            Op::Mul | Op::Quotient if !self.has_room_for(values.iter().map(Rational::bits).sum()) => {
                Int::ZERO.into()
            }
            Op::Quotient => &first / &rest[0],
            Op::Add => rest.iter().fold(first, |sum, next| &sum + next),
            Op::Mul => rest.iter().fold(first, |product, next| &product * next),
            Op::Sub => &first - &rest[0],
            Op::Neg => -&first,
            Op::Abs => first.abs(),
            _ => unreachable!("the operator is not one of arithmetic"),
        })
    }

    /// The value of the term's operator at the values of its arguments.
    pub fn compute(&mut self, terms: &TermStore, term: TermId) -> Value {
        use Value::{Array, Bool, Int as Number};
        let (op, sort) = (terms.op(term), terms.sort_of(term));
        match (op, terms.args(term)) {
            (Op::True | Op::False, _) => Bool(op == Op::True),
            (Op::Not, &[p]) => Bool(!self.holds(terms, p)),
            (Op::And, args) => Bool(args.iter().all(|&arg| self.holds(terms, arg))),
            (Op::Or, args) => Bool(args.iter().any(|&arg| self.holds(terms, arg))),
            (Op::Implies, &[p, q]) => Bool(!self.holds(terms, p) || self.holds(terms, q)),
            (Op::Eq, &[a, b]) => Bool(self.value(terms, a) == self.value(terms, b)),
            (Op::Distinct | Op::Xor, args) => {
                let mut seen = Set::default();
                Bool(args.iter().all(|&arg| seen.insert(self.value(terms, arg))))
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                let taken = if self.holds(terms, condition) { then } else { otherwise };
                self.value(terms, taken)
            }
            (Op::Forall | Op::Exists, _) => Bool(false),
            (Op::Ratio(_), _) => Value::Real(terms.as_ratio(term).cloned().unwrap_or(Int::ZERO.into())),
            (Op::ToReal, &[a]) => Value::Real(self.int(terms, a).into()),
            (
                Op::Add | Op::Mul | Op::Neg | Op::Abs | Op::Sub | Op::Le | Op::Lt | Op::Quotient | Op::ToInt,
                args,
            ) if terms.sort_of(args[0]) == SortId::REAL => self.compute_real(terms, op, args),
            (Op::Construct(constructor), args) => {
                Value::Data(constructor, args.iter().map(|&arg| self.value(terms, arg)).collect())
            }
            (Op::Is(constructor), &[a]) => {
                Bool(matches!(self.value(terms, a), Value::Data(own, _) if own == constructor))
            }
            (Op::Field(selector), &[a]) => match (self.value(terms, a), terms.selected(selector)) {
                (Value::Data(own, fields), (constructor, position)) if own == constructor => {
                    fields[position].clone()
                }
                (other, _) => self.apply(terms, Some(selector), vec![other], sort),
            },
            (Op::Add, args) => Number(args.iter().map(|&arg| self.int(terms, arg)).sum()),
            (Op::Mul, args) => Number(args.iter().fold(Int::ONE, |product, &arg| {
                let factor = self.int(terms, arg);
                if self.has_room_for(product.bits() + factor.bits()) { product * factor } else { Int::ZERO }
            })),
            (Op::Neg, &[a]) => Number(-self.int(terms, a)),
            (Op::Abs, &[a]) => Number(self.int(terms, a).abs()),
            (Op::Sub, &[a, b]) => Number(self.int(terms, a) - self.int(terms, b)),
            (Op::Le, &[a, b]) => Bool(self.int(terms, a) <= self.int(terms, b)),
            (Op::Lt, &[a, b]) => Bool(self.int(terms, a) < self.int(terms, b)),
            (Op::Div | Op::Mod, &[a, b]) => match (self.int(terms, a), self.int(terms, b)) {
                (a, b) if b.is_zero() => {
                    let function =
                        terms.find_hidden(if op == Op::Div { Hidden::DivByZero } else { Hidden::ModByZero });
                    self.apply(terms, function, vec![Number(a)], sort)
                }
                (a, b) => Number(if op == Op::Div { a.div_euclid(&b) } else { a.rem_euclid(&b) }),
            },
            (Op::Apply(function), args) => {
                let args = args.iter().map(|&arg| self.value(terms, arg)).collect();
                self.apply(terms, Some(function), args, sort)
            }
            (Op::ConstArray(_), &[element]) => Array(ArrayValue::constant(self.value(terms, element))),
            (Op::Select, &[array, index]) => {
                let index = self.value(terms, index);
                self.read(terms, array, &index)
            }
            (Op::Store, _) => Array(self.stores(terms, term)),
            _ => unreachable!("the term lies beyond the engine's language"),
        }
    }
}
