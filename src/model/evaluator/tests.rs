//! Models that no solver should hand in. Right models are tested through scripts, in `tests/front`.

use super::Evaluator;
use crate::budget::Budget;
use crate::model::{ArrayValue, Domain, Interpretation, Model, Summand, Value};
use crate::term::{Hidden, Op, SetOp, Sort, SortId, TermId, TermStore};

fn truth(terms: &TermStore, model: &Model, formula: TermId) -> Option<bool> {
    let value = Evaluator::new(terms, model, &Budget::default()).value(formula).unwrap();
    value.map(|value| value == Value::Bool(true))
}

fn constant(terms: &mut TermStore, model: &mut Model, sort: SortId, value: Value) -> TermId {
    let function = terms.declare("c", &[], sort);
    model.functions.insert(function, Interpretation::Constant(value));
    terms.node(Op::Apply(function), &[])
}

fn set_from(start: i32, end: Option<i32>) -> Value {
    let steps = [(start.into(), Value::Bool(true))]
        .into_iter()
        .chain(end.map(|end| (end.into(), Value::Bool(false))));
    Value::Array(ArrayValue::from_runs(Value::Bool(false), steps, &Domain { start: None, end: None }))
}

#[test]
fn a_power_atom_needs_a_witness_that_is_right_in_every_way() {
    // 7 is a sum of 3 integers that are each at least 2.
    let mut terms = TermStore::default();
    let x = terms.variable("x", SortId::INT);
    let [two, three, seven] = [2, 3, 7].map(|number| terms.numeral(number));
    let formula = terms.node(Op::Le, &[two, x]);
    let atom = terms.node(Op::Power(1), &[x, formula, three, seven]);
    let with = |summands: &[(i32, i32)]| {
        let summand = |&(point, times): &(i32, i32)| Summand {
            point: vec![point.into()],
            times: times.into(),
            choices: Default::default(),
        };
        let mut model = Model::default();
        model.witnesses.insert(atom, summands.iter().map(summand).collect());
        truth(&terms, &model, atom)
    };
    assert_eq!(with(&[(2, 2), (3, 1)]), Some(true));
    assert_eq!(with(&[(2, 3)]), None, "wrong sum");
    assert_eq!(with(&[(7, 1)]), None, "wrong count");
    assert_eq!(with(&[(1, 1), (3, 2)]), None, "a summand breaks the formula");
    assert_eq!(with(&[(3, 4), (5, -1)]), None, "negative multiplicity");
    assert_eq!(truth(&terms, &Model::default(), atom), None);
}

#[test]
fn a_broken_side_condition_counts_in_an_idle_branch() {
    let (mut terms, mut model) = (TermStore::default(), Model::default());
    let array = terms.intern_sort(Sort::Array { index: SortId::INT, element: SortId::BOOL });
    let set = terms.intern_sort(Sort::Set(SortId::INT));
    for (sort, op) in [(array, Op::Count), (set, Op::Set(SetOp::Card))] {
        for (end, expected) in [(Some(9), Some(true)), (None, None)] {
            let collection = constant(&mut terms, &mut model, sort, set_from(0, end));
            let size = terms.node(op, &[collection]);
            let idle = terms.node(Op::Le, &[size, TermId::ZERO]);
            let formula = terms.node(Op::Or, &[TermId::TRUE, idle]);
            assert_eq!(truth(&terms, &model, formula), expected);
        }
    }
}

#[test]
fn the_universe_must_hold_every_named_set() {
    let (mut terms, mut model) = (TermStore::default(), Model::default());
    let sort = terms.intern_sort(Sort::Set(SortId::INT));
    let set = constant(&mut terms, &mut model, sort, set_from(0, Some(5)));
    let universe = terms.node(Op::Set(SetOp::Universe(sort)), &[]);
    let members = [set, universe].map(|set| terms.node(Op::Set(SetOp::Member), &[TermId::ONE, set]));
    let formula = terms.and(&members);
    for (end, expected) in [(5, Some(true)), (4, None)] {
        model
            .functions
            .insert(terms.hidden(Hidden::Universe(sort)), Interpretation::Constant(set_from(0, Some(end))));
        assert_eq!(truth(&terms, &model, formula), expected);
    }
}

#[test]
fn the_size_of_a_declared_sort_decides_equality_and_bounds_its_members() {
    let (mut terms, mut model) = (TermStore::default(), Model::default());
    let index = terms.intern_sort(Sort::Declared { name: "U".into(), serial: 0 });
    let array = terms.intern_sort(Sort::Array { index, element: SortId::INT });
    let [zeros, ones] =
        [TermId::ZERO, TermId::ONE].map(|element| terms.node(Op::ConstArray(array), &[element]));
    let [first, second] =
        [0, 1].map(|number| constant(&mut terms, &mut model, index, Value::Element(number.into())));
    let [by_first, by_second] = [first, second].map(|member| {
        let written = terms.node(Op::Store, &[zeros, member, TermId::ONE]);
        terms.node(Op::Eq, &[written, ones])
    });
    assert_eq!(truth(&terms, &model, by_first), Some(false));
    model.sizes.insert(index, 1.into());
    assert_eq!(truth(&terms, &model, by_first), Some(true));
    assert_eq!(truth(&terms, &model, by_second), None);
}
