//! Values and definitions of a model, in a size that follows the number of runs.

use std::collections::BTreeMap;

use super::{integer, is_symbol_character, real, sort, spaced, symbol};
use crate::base::{Map, deep};
use crate::budget::Budget;
use crate::model::{ArrayValue, Domain, Evaluator, Interpretation, Model, Value};
use crate::number::Int;
use crate::term::{Family, FunId, Op, Sort, SortId, TermId, TermStore};

/// This many cells are listed one by one, however long their runs are.
const FEW_CELLS: usize = 32;
/// A longer text that a definition needs twice gets a name.
const LONGEST_REPEAT: usize = 60;

pub struct ValuePrinter<'a> {
    pub terms: &'a TermStore,
    pub model: &'a Model,
    /// The script keeps to the standard theories, so its model should too, at some cost in length.
    pub standard: bool,
}

impl ValuePrinter<'_> {
    pub fn definition(&self, name: &str, function: FunId, interpretation: &Interpretation) -> String {
        let signature = self.terms.function(function);
        self.header(name, &signature.parameters, signature.result, &self.body(function, interpretation))
    }

    /// A function's value at `x!0`, `x!1` and so on.
    fn body(&self, function: FunId, interpretation: &Interpretation) -> String {
        let signature = self.terms.function(function);
        let (sorts, result) = (&signature.parameters, signature.result);
        match interpretation {
            Interpretation::Constant(value) => self.value(value, result),
            Interpretation::Pointwise(array) => self.cases(array, sorts[0], result),
            Interpretation::Defined { parameters, body } => self.expression(parameters, *body),
            Interpretation::Table { entries, default } => {
                let cases =
                    entries.iter().filter(|&(_, value)| value != default).map(|(arguments, value)| {
                        let test = |(place, argument)| {
                            format!("(= x!{place} {})", self.value(argument, sorts[place]))
                        };
                        (
                            nested("and", arguments.iter().enumerate().map(test).collect()),
                            self.value(value, result),
                        )
                    });
                conditional(cases, self.value(default, result))
            }
        }
    }

    /// A quantifier-free term over `parameters`, with each shared subterm written once.
    fn expression(&self, parameters: &[TermId], body: TermId) -> String {
        let (terms, budget) = (self.terms, Budget::default());
        let (subterms, mut uses) = (terms.subterms(&[body]), Map::<TermId, usize>::default());
        subterms
            .iter()
            .flat_map(|&term| terms.args(term))
            .for_each(|&arg| *uses.entry(arg).or_default() += 1);
        let mut evaluator = Evaluator::new(terms, self.model, &budget);
        let (mut texts, mut bindings) = (Map::<TermId, String>::default(), Vec::new());
        for term in subterms {
            let args = spaced(terms.args(term).iter().map(|arg| &texts[arg]));
            let value = if terms.has_variable(term) { None } else { evaluator.observe(term).ok().flatten() };
            let mut text = match (parameters.iter().position(|&it| it == term), value, terms.op(term)) {
                (Some(place), ..) => format!("x!{place}"),
                (_, Some(value), _) => self.value(&value, terms.sort_of(term)),
                // The other function may be nameless, or printed after this one.
                (.., Op::Apply(function)) => {
                    let meaning = self.model.canonical_interpretation(terms, function);
                    let body =
                        meaning.map(|meaning| deep(|| self.body(function, &meaning))).unwrap_or_default();
                    let pairs = terms
                        .args(term)
                        .iter()
                        .enumerate()
                        .map(|(place, arg)| format!("(x!{place} {})", texts[arg]));
                    format!("(let ({}) {body})", spaced(pairs))
                }
                _ => format!("({} {args})", super::terms::head(terms, term)),
            };
            if uses.get(&term) > Some(&1) && text.len() > LONGEST_REPEAT {
                let name = format!("t!{}", bindings.len());
                bindings.push(format!("(({name} {}))", std::mem::replace(&mut text, name.clone())));
            }
            texts.insert(term, text);
        }
        bindings.extend(texts.remove(&body));
        nested("let", bindings)
    }

    /// The definition of a function that is kept as `value`, an array of `arity` dimensions.
    pub fn curried_definition(&self, name: &str, value: &Value, mut result: SortId, arity: usize) -> String {
        let (mut sorts, mut body) = (Vec::new(), self.value(value, result));
        for place in 0..arity {
            let (index, element) = self.terms.array_sorts(result);
            body = match value {
                Value::Array(array) if arity == 1 => self.cases(array, index, element),
                _ => format!("(select {body} x!{place})"),
            };
            sorts.push(index);
            result = element;
        }
        self.header(name, &sorts, result, &body)
    }

    fn header(&self, name: &str, sorts: &[SortId], result: SortId, body: &str) -> String {
        let parameters =
            sorts.iter().enumerate().map(|(place, &it)| format!("(x!{place} {})", sort(self.terms, it)));
        format!("(define-fun {} ({}) {} {body})", symbol(name), spaced(parameters), sort(self.terms, result))
    }

    pub fn value(&self, value: &Value, id: SortId) -> String {
        match (value, self.terms.sort(id)) {
            (Value::Real(number), _) => real(number),
            (Value::Data(..), _) => {
                let mut text = String::new();
                self.construction(value, id, &mut text);
                text
            }
            (Value::Bool(truth), _) => truth.to_string(),
            (Value::Int(number), _) => integer(number),
            (Value::Element(number), _) => {
                format!("(as @{}_{number} {})", self.stem(id), sort(self.terms, id))
            }
            (Value::Array(array), &Sort::Set(member)) => self.set(array, id, member),
            (Value::Array(array), &Sort::Bag(member)) => self.bag(array, id, member),
            (Value::Array(array), _) => {
                let (index, element) = self.terms.array_sorts(id);
                deep(|| self.array(array, index, element))
            }
        }
    }

    /// Appends a value, so that a long list takes time in proportion to its length.
    fn construction(&self, value: &Value, id: SortId, text: &mut String) {
        let Value::Data(constructor, fields) = value else { return text.push_str(&self.value(value, id)) };
        let signature = self.terms.function(*constructor);
        text.push_str(if fields.is_empty() { "" } else { "(" });
        match self.terms.origin(id) {
            Some((Family::Declared(_), arguments)) if !arguments.is_empty() => {
                *text += &format!("(as {} {})", symbol(&signature.name), sort(self.terms, id));
            }
            _ => *text += &symbol(&signature.name),
        }
        for (field, &field_sort) in fields.iter().zip(&signature.parameters) {
            text.push(' ');
            deep(|| self.construction(field, field_sort, text));
        }
        text.push_str(if fields.is_empty() { "" } else { ")" });
    }

    /// A declared sort's name, fit for a simple symbol.
    fn stem(&self, id: SortId) -> String {
        sort(self.terms, id).chars().filter(|&it| is_symbol_character(it)).collect()
    }

    fn position(&self, position: &Int, index: SortId) -> String {
        self.value(&Value::at(index, position.clone()), index)
    }

    /// The set of a declared sort's members that are numbered below `end`.
    fn prefix(&self, end: &Int, member: SortId) -> String {
        format!("(as @{}_below_{end} (Set {}))", self.stem(member), sort(self.terms, member))
    }

    /// The indices whose elements differ from `default`, with those elements, if they are few.
    fn cells<'v>(
        &self,
        array: &'v ArrayValue,
        index: SortId,
        default: &Value,
    ) -> Option<Vec<(String, &'v Value)>> {
        if !self.terms.sort(index).has_positions() {
            let cells = self.model.support(self.terms, array, index, default)?;
            return Some(cells.iter().map(|(at, _)| (self.value(at, index), array.get(at))).collect());
        }
        let domain = self.model.domain(self.terms, index);
        let most = (4 * array.steps().len()).max(FEW_CELLS)
            + if self.standard { self.terms.term_count() } else { 0 };
        let mut cells = Vec::new();
        for (Domain { start, end }, _) in array.runs(&domain).filter(|&(_, element)| element != default) {
            let (mut position, end) = (start?, end?);
            if &end - &position + Int::from(cells.len()) > most.into() {
                return None;
            }
            while position < end {
                cells.push((self.position(&position, index), array.at(&position)));
                position += Int::ONE;
            }
        }
        Some(cells)
    }

    /// The element that is not listed cell by cell: that of the most cells.
    fn background(&self, array: &ArrayValue, index: SortId) -> Value {
        // A reader of standard models is not told a sort's size. With the last member's element as the
        // default of every array, more members would only be copies of that one.
        if self.standard && matches!(self.terms.sort(index), Sort::Declared { .. }) {
            return array.steps().last().map_or(array.first(), |(_, element)| element).clone();
        }
        let domain = self.model.domain(self.terms, index);
        let mut frequencies: BTreeMap<&Value, Int> = BTreeMap::new();
        for (run, element) in array.runs(&domain) {
            let Domain { start: Some(start), end: Some(end) } = run else { return element.clone() };
            *frequencies.entry(element).or_default() += end - start;
        }
        let commonest = frequencies.into_iter().rev().max_by(|a, b| a.1.cmp(&b.1));
        commonest.map_or(array.first(), |(element, _)| element).clone()
    }

    fn array(&self, array: &ArrayValue, index: SortId, element: SortId) -> String {
        let default = self.background(array, index);
        let index_sort = sort(self.terms, index);
        let Some(cells) = self.cells(array, index, &default) else {
            return format!("(lambda ((x!0 {index_sort})) {})", self.cases(array, index, element));
        };
        let mut text = "(store ".repeat(cells.len());
        text += &format!(
            "((as const (Array {index_sort} {})) {})",
            sort(self.terms, element),
            self.value(&default, element)
        );
        for (at, value) in cells {
            text += &format!(" {at} {})", self.value(value, element));
        }
        text
    }

    /// The element of `array` at the variable `x!0`.
    fn cases(&self, array: &ArrayValue, index: SortId, element: SortId) -> String {
        let default = self.background(array, index);
        if let Some(cells) = self.cells(array, index, &default) {
            let cases =
                cells.into_iter().map(|(at, value)| (format!("(= x!0 {at})"), self.value(value, element)));
            return conditional(cases, self.value(&default, element));
        }
        let mut current = array.first();
        let cases: Vec<_> = (array.steps().iter())
            .map(|(end, next)| {
                let test = match index {
                    SortId::INT => format!("(< x!0 {})", integer(end)),
                    _ => format!("(set.member x!0 {})", self.prefix(end, index)),
                };
                (test, self.value(std::mem::replace(&mut current, next), element))
            })
            .collect();
        conditional(cases.into_iter(), self.value(current, element))
    }

    fn set(&self, array: &ArrayValue, id: SortId, member: SortId) -> String {
        let domain = self.model.domain(self.terms, member);
        let range = |(run, inside): (Domain, &Value)| {
            let (start, end) = (run.start.filter(|_| *inside == Value::Bool(true))?, run.end?);
            let last = &end - Int::ONE;
            Some(match member {
                _ if start == last => format!("(set.singleton {})", self.position(&start, member)),
                SortId::INT => format!("(set.range {} {})", integer(&start), integer(&last)),
                _ if start.is_zero() => self.prefix(&end, member),
                _ => format!("(set.minus {} {})", self.prefix(&end, member), self.prefix(&start, member)),
            })
        };
        let parts: Vec<String> = match self.cells(array, member, &Value::Bool(false)) {
            Some(cells) => cells.into_iter().map(|(at, _)| format!("(set.singleton {at})")).collect(),
            None if !self.terms.sort(member).has_positions() => {
                let test = self.cases(array, member, SortId::BOOL);
                return format!("(set.comprehension ((x!0 {})) {test} x!0)", sort(self.terms, member));
            }
            None => array.runs(&domain).filter_map(range).collect(),
        };
        if parts.is_empty() {
            format!("(as set.empty {})", sort(self.terms, id))
        } else {
            nested("set.union", parts)
        }
    }

    fn bag(&self, array: &ArrayValue, id: SortId, member: SortId) -> String {
        let part = |(at, count)| format!("(bag {at} {})", self.value(count, SortId::INT));
        match self.cells(array, member, &Value::Int(Int::ZERO)) {
            Some(cells) if cells.is_empty() => format!("(as bag.empty {})", sort(self.terms, id)),
            Some(cells) => nested("bag.union_disjoint", cells.into_iter().map(part).collect()),
            None => format!("(bag.from-array {})", self.array(array, member, SortId::INT)),
        }
    }
}

/// `(operator a (operator b c))`: cvc5's operators on sets and bags are binary.
fn nested(operator: &str, mut parts: Vec<String>) -> String {
    let last = parts.pop().unwrap_or_default();
    parts.iter().flat_map(|part| ["(", operator, " ", part, " "]).collect::<String>()
        + &last
        + &")".repeat(parts.len())
}

fn conditional(cases: impl Iterator<Item = (String, String)>, otherwise: String) -> String {
    nested("ite", cases.map(|(test, value)| format!("{test} {value}")).chain([otherwise]).collect())
}
