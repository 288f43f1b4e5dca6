//! Each pass alone, on random problems of the shape that it looks for. The answer must stay the same, and a
//! repaired model must satisfy the original.

mod binders;
mod generator;

use super::*;
use crate::engine::{Engine, Outcome, Valuation};
use crate::term::TermId;
use generator::Generator;

type Run = fn(&mut TermStore, &mut Problem, &Budget) -> Result<(), Stop>;

fn solve(terms: &mut TermStore, problem: &Problem) -> Option<Valuation> {
    let (mut engine, budget) = (Engine::new(&Config::default()), Budget::default());
    problem.assertions.iter().for_each(|&formula| engine.assert(terms, formula));
    let outcome = engine.check(terms, &problem.assumptions, &budget).unwrap();
    (outcome == Outcome::Sat).then(|| problem.repair(terms, engine.valuation(terms), &budget).unwrap())
}

fn fuzz(pass: Run, generate: fn(&mut Generator) -> Vec<TermId>) {
    const ROUNDS: usize = 400;
    let (mut satisfiable, mut changed) = (0, 0);
    for seed in 0..ROUNDS {
        let mut generator = Generator::new(seed as u64);
        let mut assertions = generate(&mut generator);
        let assumptions = assertions.split_off(assertions.len() - usize::from(seed % 4 == 0));
        let (terms, original) = (&mut generator.terms, Problem::new(assertions, assumptions));
        let mut problem = original.clone();
        pass(terms, &mut problem, &Budget::default()).unwrap();
        changed += usize::from(terms.subterms(&problem.roots()) != terms.subterms(&original.roots()));
        let model = solve(terms, &problem);
        assert_eq!(model.is_some(), solve(terms, &original).is_some(), "seed {seed}");
        if let Some(mut model) = model {
            satisfiable += 1;
            assert!(original.roots().iter().all(|&formula| model.holds(terms, formula)), "seed {seed}");
        }
    }
    assert!(changed > ROUNDS / 4, "the pass changed only {changed} problems");
    assert!((ROUNDS / 10..ROUNDS * 9 / 10).contains(&satisfiable), "{satisfiable} were satisfiable");
}

#[test]
fn simplify_keeps_answers() {
    fuzz(simplify::run, Generator::mixed);
    fuzz(simplify::run, Generator::distances);
}

#[test]
fn tables_keep_answers() {
    fuzz(tables::run, Generator::tables);
}

#[test]
fn definitions_keep_answers() {
    fuzz(definitions::run, Generator::defined);
}

#[test]
fn constant_ite_keeps_answers() {
    fuzz(constant_ite::run, Generator::switches);
}

#[test]
fn ite_offsets_keep_answers() {
    fuzz(ite_offsets::run, Generator::wrapped);
}

#[test]
fn transitivity_keeps_answers() {
    fuzz(transitivity::run, Generator::diamonds);
    fuzz(transitivity::run, Generator::listed_values);
}

#[test]
fn case_splits_keep_answers() {
    fuzz(case_splits::run, Generator::split_definitions);
}

#[test]
fn ite_chains_keep_answers() {
    fuzz(ite_chains::run, Generator::chain);
}

#[test]
fn loose_bounds_keep_answers() {
    fuzz(|terms, problem, budget| loose_bounds::drop_if_many(1, terms, problem, budget), Generator::bounds);
}

#[test]
fn origin_keeps_answers() {
    fuzz(origin::run, Generator::differences);
}

#[test]
fn symmetry_keeps_answers() {
    fuzz(symmetry::run, Generator::finite_model);
}

#[test]
fn all_passes_together_keep_answers() {
    for generate in [
        Generator::defined,
        Generator::switches,
        Generator::wrapped,
        Generator::finite_model,
        Generator::split_definitions,
        Generator::chain,
        Generator::real,
        Generator::tables,
    ] {
        fuzz(
            |terms, problem, budget| problem.simplify(Extent::Whole, terms, &Config::default(), budget),
            generate,
        );
    }
}
