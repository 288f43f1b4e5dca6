//! What the passes must leave alone, and their switches.

use crate::budget::Budget;
use crate::engine::Config;
use crate::preprocess::{Extent, Problem};
use crate::term::{Op, Recursion, Sort, SortId, TermId, TermStore};

fn simplified(terms: &mut TermStore, assertions: &[TermId], config: &Config) -> Vec<TermId> {
    let mut problem = Problem::new(assertions.to_vec(), Vec::new());
    problem.simplify(Extent::Whole, terms, config, &Budget::default()).unwrap();
    problem.assertions
}

#[test]
fn a_definition_reaches_into_a_trigger_and_keeps_its_shape() {
    let mut terms = TermStore::default();
    let (c, i) = (terms.fresh(SortId::INT), terms.variable("i", SortId::INT));
    let predicate = terms.declare("p", &[SortId::INT], SortId::BOOL);
    let [before, after] = [c, TermId::ZERO].map(|offset| {
        let index = terms.node(Op::Sub, &[i, offset]);
        let atom = terms.node(Op::Apply(predicate), &[index]);
        let trigger = terms.node(Op::Trigger, &[atom]);
        let body = terms.node(Op::Guided, &[atom, trigger]);
        terms.node(Op::Forall, &[i, body])
    });
    let definition = terms.equal(c, TermId::ZERO);
    let config = Config::default();
    assert_eq!(simplified(&mut terms, &[definition, before], &config), [after]);
    assert!(config.statistics.totals().any(|(name, count)| name == "definitions" && count > 0));

    let config = Config { disabled: ["definitions".into()].into(), ..Config::default() };
    assert_eq!(simplified(&mut terms, &[definition, before], &config), [definition, before]);
}

#[test]
fn a_sum_survives_in_a_formula_that_is_true_anyway() {
    let mut terms = TermStore::default();
    let sort = terms.intern_sort(Sort::Array { index: SortId::INT, element: SortId::INT });
    let array = terms.fresh(sort);
    let sum = terms.node(Op::Sum, &[array]);
    let formula = terms.node(Op::Le, &[sum, sum]);
    assert_eq!(simplified(&mut terms, &[formula], &Config::default()), [formula]);
}

#[test]
fn a_constant_of_a_recursive_body_stays() {
    let mut terms = TermStore::default();
    let (c, n) = (terms.fresh(SortId::BOOL), terms.variable("n", SortId::INT));
    let [outer, inner] = ["f", "g"].map(|name| terms.declare(name, &[SortId::INT], SortId::BOOL));
    let body = terms.node(Op::Apply(inner), &[n]);
    terms.define_recursive(outer, Recursion { parameters: [n].into(), body });
    terms.define_recursive(inner, Recursion { parameters: [n].into(), body: c });
    let call = terms.node(Op::Apply(outer), &[TermId::ONE]);
    assert_eq!(simplified(&mut terms, &[c, call], &Config::default()), [c, call]);
}
