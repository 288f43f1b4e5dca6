//! The engine's model, and the values of quantifier-free terms in it.
//!
//! This serves the solvers. The check of a final answer uses `model::Evaluator`, which shares nothing with it.

use std::collections::BTreeMap;

use super::Engine;
use crate::base::{Map, Set, deep};
use crate::model::{ArrayValue, Interpretation, Model, Value};
use crate::number::Int;
use crate::term::{FunId, Hidden, Op, SortId, TermId, TermStore};
use crate::theory::euf::Label;

#[derive(Clone, Debug)]
pub struct Valuation {
    model: Model,
    cache: Map<TermId, Value>,
}

impl Engine {
    /// The model, right after `Outcome::Sat`.
    pub fn valuation(&self, terms: &TermStore) -> Valuation {
        let mut valuation = Valuation::new(self.model_shape(terms));
        for (formula, &(lit, _)) in self.literals.iter() {
            if let Some(constant) = terms.as_constant(formula) {
                valuation.define(constant, Value::Bool(self.sat.assignment().is_true(lit)));
            }
        }
        for (leaf, &unknown) in self.unknowns.iter() {
            if let Some(constant) = terms.as_constant(leaf) {
                valuation.define(constant, Value::Int(self.theories.arith.value(&[(unknown, Int::ONE)])));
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
        Valuation { model, cache: Map::default() }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn into_model(self) -> Model {
        self.model
    }

    /// Sets a constant that occurs in no term evaluated so far.
    pub fn define(&mut self, constant: FunId, value: Value) {
        self.model.functions.insert(constant, Interpretation::Constant(value));
    }

    pub fn holds(&mut self, terms: &TermStore, formula: TermId) -> bool {
        self.value(terms, formula) == Value::Bool(true)
    }

    pub fn int(&mut self, terms: &TermStore, term: TermId) -> Int {
        self.value(terms, term).position().unwrap_or_default()
    }

    pub fn value(&mut self, terms: &TermStore, term: TermId) -> Value {
        if let Some(value) = terms.as_numeral(term) {
            return Value::Int(value.clone());
        }
        if let Some(value) = self.cache.get(&term) {
            return value.clone();
        }
        let value = deep(|| self.compute(terms, term));
        self.cache.insert(term, value.clone());
        value
    }

    fn apply(&self, terms: &TermStore, function: Option<FunId>, args: Vec<Value>, sort: SortId) -> Value {
        match function.and_then(|function| self.model.functions.get(&function)) {
            Some(Interpretation::Constant(value)) => value.clone(),
            Some(Interpretation::Table { entries, default }) => entries.get(&args).unwrap_or(default).clone(),
            Some(Interpretation::Pointwise(array)) => array.get(&args[0]).clone(),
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

    fn compute(&mut self, terms: &TermStore, term: TermId) -> Value {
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
            (Op::Add, args) => Number(args.iter().map(|&arg| self.int(terms, arg)).sum()),
            (Op::Mul, args) => {
                Number(args.iter().fold(Int::ONE, |product, &arg| product * self.int(terms, arg)))
            }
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
