//! Choosing what functions do where no term constrains them, so that a candidate has a chance to be a model.

use std::collections::BTreeMap;

use super::shape::Shape;
use crate::base::{Map, Set};
use crate::model::{ArrayValue, Domain, Interpretation, Model, Value};
use crate::term::{FunId, Op, SortId, TermId, TermStore};

pub fn complete<'a>(terms: &mut TermStore, model: &mut Model, shapes: impl Iterator<Item = &'a Shape>) {
    let (mut applied, mut definitions) = (Set::default(), Definitions::default());
    for shape in shapes {
        let open = terms.subterms(&[shape.body]).into_iter().filter(|&term| terms.has_variable(term));
        applied.extend(open.filter_map(|term| function_of(terms, term)));
        definitions.consider(terms, shape);
    }
    for function in applied {
        if let Some(meaning) = model.functions.get_mut(&function) {
            extend(meaning, &terms.function(function).parameters);
        }
    }
    let is_free =
        |function: &FunId| !matches!(model.functions.get(function), Some(Interpretation::Pointwise(_)));
    definitions.meanings.retain(|function, _| is_free(function));
    model.functions.extend(definitions.meanings);
}

fn function_of(terms: &TermStore, term: TermId) -> Option<FunId> {
    match terms.op(term) {
        Op::Apply(function) if !terms.args(term).is_empty() => Some(function),
        _ => None,
    }
}

/// A function of one integer keeps each value up to the next entry, which keeps orders. Any other table gets
/// its commonest value as the default.
fn extend(meaning: &mut Interpretation, parameters: &[SortId]) {
    let Interpretation::Table { entries, default } = meaning else { return };
    let Some(first) = entries.values().next() else { return };
    if parameters == [SortId::INT] {
        let runs = entries.iter().filter_map(|(key, value)| Some((key[0].position()?, value.clone())));
        let array = ArrayValue::from_runs(first.clone(), runs, &Domain { start: None, end: None });
        *meaning = Interpretation::Pointwise(array);
        return;
    }
    let mut counts: BTreeMap<&Value, usize> = BTreeMap::new();
    entries.values().for_each(|value| *counts.entry(value).or_default() += 1);
    if let Some((&commonest, _)) = counts.iter().rev().max_by_key(|&(_, count)| count) {
        *default = commonest.clone();
    }
}

/// Quantifiers of the form `f(x, y) = t`, read as definitions.
#[derive(Default)]
struct Definitions {
    meanings: Map<FunId, Interpretation>,
    /// The functions that each definition applies. They form no cycle.
    uses: Map<FunId, Vec<FunId>>,
}

impl Definitions {
    fn consider(&mut self, terms: &mut TermStore, shape: &Shape) {
        let [(literal, value)] = shape.literals(terms)[..] else { return };
        let sides = match (terms.op(literal), terms.args(literal)) {
            (Op::Eq, &[a, b]) if value => vec![(a, b), (b, a)],
            (Op::Apply(_), _) => vec![(literal, terms.boolean(value))],
            _ => return,
        };
        for (head, body) in sides {
            let Some(function) = function_of(terms, head) else { continue };
            let parameters: Box<[TermId]> = terms.args(head).into();
            let inside = terms.subterms(&[body]);
            let is_variable = |term: &&TermId| matches!(terms.op(**term), Op::Var(_));
            let uses: Vec<FunId> = inside.iter().filter_map(|&term| function_of(terms, term)).collect();
            if parameters.iter().filter(is_variable).collect::<Set<_>>().len() == parameters.len()
                && inside.iter().filter(is_variable).all(|variable| parameters.contains(variable))
                && !terms.has_extension(body)
                && terms.recursion(function).is_none()
                && !self.meanings.contains_key(&function)
                && !self.leads_to(&uses, function)
            {
                self.meanings.insert(function, Interpretation::Defined { parameters, body });
                self.uses.insert(function, uses);
                return;
            }
        }
    }

    fn leads_to(&self, starts: &[FunId], target: FunId) -> bool {
        let (mut pending, mut seen) = (starts.to_vec(), Set::default());
        while let Some(function) = pending.pop() {
            pending.extend(self.uses.get(&function).filter(|_| seen.insert(function)).into_iter().flatten());
            if function == target {
                return true;
            }
        }
        false
    }
}
