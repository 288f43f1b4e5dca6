//! A printed model, asserted beside its script or put in place of its declarations, gives `sat` again.

use crate::read_back::{assert_readable, expressions, items};
use crate::support::responses;

/// Asserts that `definition` gives its symbol's value.
fn as_assertion(definition: &str) -> String {
    let [_, name, parameters, _, body] = items(definition)[..] else {
        panic!("not a definition: {definition}")
    };
    let arguments: Vec<&str> = items(parameters).into_iter().map(|parameter| items(parameter)[0]).collect();
    match arguments[..] {
        [] => format!("(assert (= {name} {body}))"),
        _ => format!("(assert (forall {parameters} (= ({name} {}) {body})))", arguments.join(" ")),
    }
}

fn round_trip(declarations: &str, assertions: &str) -> String {
    let output = responses(format!("(declare-sort U 0){declarations}{assertions}(check-sat)(get-model)"));
    assert_readable(&output);
    let ["sat", model] = expressions(&output)[..] else { panic!("{assertions}: {output}") };
    assert!(model.len() < 3000, "not compact: {model}");
    let definitions = items(model);
    let asserted: String = definitions.iter().map(|definition| as_assertion(definition)).collect();
    for script in [format!("{declarations}{assertions}{asserted}"), definitions.concat() + assertions] {
        assert_eq!(responses(format!("(declare-sort U 0){script}(check-sat)")), "sat\n", "{script}");
    }
    model.into()
}

const HUGE: &str = "1000000000000000000";

#[test]
fn a_standard_model_is_stores_over_a_constant() {
    let model = round_trip(
        "(declare-const a (Array Int (Array U Bool)))(declare-const |x y| U)(declare-const z U)(declare-fun f (U) Int)",
        "(assert (distinct (select (select a 1) |x y|) (select (select a 1) z)))(assert (< (f z) (f |x y|) 0))",
    );
    assert!(model.contains("(store ") && !model.contains("lambda"), "{model}");
}

#[test]
fn long_runs_are_compact_over_any_index_sort() {
    for index in ["Int", "U"] {
        round_trip(
            &format!("(declare-const a (Array {index} Int))(declare-const k {index})"),
            &format!(
                "(assert (forall ((i {index})) (<= 0 (select a i) 2)))(assert (= (array.sum a) {HUGE}))(assert (= (select a k) 1))"
            ),
        );
        round_trip(
            &format!("(declare-const s (Set {index}))(declare-const t (Set {index}))"),
            &format!(
                "(assert (= (set.card (set.minus s t)) (set.card (set.minus t s)) (set.card (set.inter s t)) {HUGE}))"
            ),
        );
        let bag = round_trip(
            &format!("(declare-const b (Bag {index}))"),
            &format!("(assert (= (bag.card (bag.setof b)) {HUGE}))"),
        );
        assert!(bag.contains("bag.from-array"), "{bag}");
    }
}

#[test]
fn a_sort_may_be_finite_and_huge() {
    let assertions = format!("(assert (forall ((n U)) (= (select w n) 1)))(assert (= (array.sum w) {HUGE}))");
    assert!(
        round_trip("(declare-const w (Array U Int))", &assertions)
            .contains(&format!("cardinality of U is {HUGE}"))
    );
}
