//! The engine against brute force, on formulas whose symbols have few values.

use std::collections::BTreeSet;

use super::{Config, Engine, Outcome, Report, Route, Scout, Valuation};
use crate::budget::Budget;
use crate::model::{ArrayValue, Domain, Model, Value};
use crate::number::Int;
use crate::term::{Op, Sort, SortId, TermId, TermStore};

/// Checks `formulas` one more at a time, and compares with trying every value in `ranges`.
fn compare(terms: &mut TermStore, ranges: &[(TermId, Vec<Value>)], formulas: &[TermId]) -> usize {
    let mut survivors = vec![Valuation::new(Model::default())];
    for (symbol, values) in ranges {
        let symbol = terms.as_constant(*symbol).unwrap();
        let extend = |base: &Valuation, value: &Value| {
            let mut extended = base.clone();
            extended.define(symbol, value.clone());
            extended
        };
        survivors =
            survivors.iter().flat_map(|base| values.iter().map(|value| extend(base, value))).collect();
    }
    let mut engine = Engine::new(&Config::default());
    for (position, &formula) in formulas.iter().enumerate() {
        engine.assert(terms, formula);
        survivors.retain_mut(|candidate| candidate.holds(terms, formula));
        let budget = &Budget::default();
        engine.check_within(terms, &[], budget, 0).unwrap();
        for route in [Route::Usual, Route::Detour(position as u64)] {
            let Some(mut scout) = Scout::new(&engine, route, terms, budget).unwrap() else { continue };
            match scout.advance(terms, &[], 1_000_000, budget).unwrap() {
                Report::Decided(Outcome::Unsat) => assert!(survivors.is_empty()),
                Report::Decided(Outcome::Sat) => {
                    let mut model = scout.engine().valuation(terms);
                    assert!(formulas[..=position].iter().all(|&formula| model.holds(terms, formula)));
                }
                Report::Undecided | Report::Exhausted => assert!(!scout.is_exact()),
            }
        }
        let outcome = engine.check(terms, &[], budget).unwrap();
        assert_eq!(outcome == Outcome::Sat, !survivors.is_empty());
        if outcome == Outcome::Unsat {
            return position;
        }
        let mut model = engine.valuation(terms);
        assert!(formulas[..=position].iter().all(|&formula| model.holds(terms, formula)));
    }
    formulas.len()
}

fn combination(terms: &mut TermStore, rng: &mut fastrand::Rng, symbols: &[TermId], size: i64) -> TermId {
    let parts: Vec<TermId> = symbols.iter().map(|&x| terms.scale(&rng.i64(-size..=size).into(), x)).collect();
    terms.add(&parts)
}

#[test]
fn bounded_integer_problems_match_brute_force() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut refuted = 0;
    for _ in 0..150 {
        let terms = &mut TermStore::default();
        let symbols: Vec<TermId> = (0..3).map(|_| terms.fresh(SortId::INT)).collect();
        let (low, high) = (terms.numeral(-4), terms.numeral(4));
        let bounds: Vec<TermId> =
            symbols.iter().flat_map(|&x| [terms.le(low, x), terms.le(x, high)]).collect();
        let mut formulas = vec![terms.and(&bounds)];
        for _ in 0..5 {
            let mut atom = |rng: &mut fastrand::Rng| {
                let mut left = combination(terms, rng, &symbols, 9);
                if rng.u8(..4) == 0 {
                    let divisor = terms.numeral(rng.i64(2..6) * [1, -1][rng.usize(..2)]);
                    left = terms.node([Op::Div, Op::Mod][rng.usize(..2)], &[left, divisor]);
                }
                let right = terms.numeral(rng.i64(-9..9));
                terms.node([Op::Le, Op::Lt, Op::Eq, Op::Distinct][rng.usize(..4)], &[left, right])
            };
            let atoms: Vec<TermId> = (0..rng.usize(1..3)).map(|_| atom(&mut rng)).collect();
            formulas.push(terms.or(&atoms));
        }
        let values: Vec<Value> = (-4..=4).map(|value: i32| Value::Int(value.into())).collect();
        let ranges: Vec<_> = symbols.iter().map(|&x| (x, values.clone())).collect();
        refuted += usize::from(compare(terms, &ranges, &formulas) < formulas.len());
    }
    assert!((20..130).contains(&refuted), "{refuted} refuted");
}

/// A small triangle, hidden by a change of basis and extended without end in two more dimensions.
#[test]
fn unbounded_problems_end_with_the_answer_of_their_bounded_core() {
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..60 {
        let terms = &mut TermStore::default();
        let mut basis: Vec<TermId> = (0..4).map(|_| terms.fresh(SortId::INT)).collect();
        for _ in 0..12 {
            let (target, source) = (rng.usize(..4), rng.usize(1..4));
            let multiple = terms.scale(&rng.i64(-3..4).into(), basis[(target + source) % 4]);
            basis[target] = terms.add(&[basis[target], multiple]);
        }
        // The triangle around (1/2, 1/2) holds an integer point only with the looser third side.
        let third = if round % 2 == 0 { (5, 6, 10) } else { (5, 6, 11) };
        let mut formulas = Vec::new();
        for (a, b, limit) in [(-7, 2, -1), (2, -7, -1), third] {
            let parts = [terms.scale(&Int::from(a), basis[0]), terms.scale(&Int::from(b), basis[1])];
            let (sum, limit) = (terms.add(&parts), terms.numeral(limit));
            formulas.push(terms.le(sum, limit));
        }
        formulas.push(terms.lt(basis[2], basis[3]));
        let mut engine = Engine::new(&Config::default());
        formulas.iter().for_each(|&formula| engine.assert(terms, formula));
        let outcome = engine.check(terms, &[], &Budget::default()).unwrap();
        assert_eq!(outcome == Outcome::Sat, round % 2 == 1);
        assert!(
            outcome == Outcome::Unsat || formulas.iter().all(|&f| engine.valuation(terms).holds(terms, f))
        );
    }
}

#[test]
fn boolean_arrays_match_brute_force() {
    let mut rng = fastrand::Rng::with_seed(6);
    let domain = Domain { start: Some(Int::ZERO), end: Some(2.into()) };
    let truths = [Value::Bool(false), Value::Bool(true)];
    let array_of = |a: &Value, b: &Value| {
        Value::Array(ArrayValue::from_runs(a.clone(), [(Int::ONE, b.clone())], &domain))
    };
    let tables: Vec<Value> = truths.iter().flat_map(|a| truths.iter().map(|b| array_of(a, b))).collect();
    let mut refuted = 0;
    for _ in 0..200 {
        let terms = &mut TermStore::default();
        let sort = terms.intern_sort(Sort::Array { index: SortId::BOOL, element: SortId::BOOL });
        let mut arrays: Vec<TermId> = (0..3).map(|_| terms.fresh(sort)).collect();
        let mut bits: Vec<TermId> = (0..3).map(|_| terms.fresh(SortId::BOOL)).collect();
        let ranges: Vec<_> = arrays
            .iter()
            .map(|&a| (a, tables.clone()))
            .chain(bits.iter().map(|&p| (p, truths.to_vec())))
            .collect();
        for _ in 0..14 {
            let [a, b] = [(); 2].map(|()| arrays[rng.usize(..arrays.len())]);
            let [p, q] = [(); 2].map(|()| bits[rng.usize(..bits.len())]);
            match rng.u8(..8) {
                0 | 1 => arrays.push(terms.node(Op::Store, &[a, p, q])),
                2 => arrays.push(terms.node(Op::ConstArray(sort), &[p])),
                3 => arrays.push(terms.node(Op::Ite, &[p, a, b])),
                4 | 5 => bits.push(terms.node(Op::Select, &[a, p])),
                _ => bits.push(terms.equal(a, b)),
            }
        }
        let formulas: Vec<TermId> =
            bits[3..].iter().map(|&p| if rng.bool() { p } else { terms.not(p) }).collect();
        refuted += usize::from(compare(terms, &ranges, &formulas) < formulas.len());
    }
    assert!((20..180).contains(&refuted), "{refuted} refuted");
}

/// Tokens lie in a row, and each step applies one of a few permutations, as an equality for each place.
/// The oracle lists the rows that can be reached.
#[test]
fn shortcuts_keep_the_answers_of_shell_games() {
    const PLACES: usize = 8;
    let mut rng = fastrand::Rng::with_seed(7);
    let (config, mut refuted) = (Config::default(), 0);
    let token = Sort::Declared { name: "Token".into(), serial: 0 };
    for round in 0..3 {
        let terms = &mut TermStore::default();
        let sort = if round % 3 == 0 { SortId::INT } else { terms.intern_sort(token.clone()) };
        let colour = terms.declare("colour", &[sort], sort);
        let new_row = |terms: &mut TermStore| [(); PLACES].map(|()| terms.fresh(sort));
        let first = new_row(terms);
        let colours = first.map(|token| terms.node(Op::Apply(colour), &[token]));
        let mut formulas = vec![terms.node(Op::Distinct, &colours)];
        let places: [usize; PLACES] = std::array::from_fn(|place| place);
        let (mut row, mut reachable) = (first, BTreeSet::from([places]));
        for _ in 0..12 {
            let (next, mut moves) = (new_row(terms), [places; 2]);
            moves.iter_mut().for_each(|sources| rng.shuffle(sources));
            let cases = moves.map(|sources| {
                let copies = places.map(|place| terms.equal(next[place], row[sources[place]]));
                terms.and(&copies)
            });
            formulas.push(terms.or(&cases));
            reachable =
                reachable.iter().flat_map(|old| moves.map(|it| it.map(|source| old[source]))).collect();
            row = next;
        }
        let mut engine = Engine::new(&config);
        formulas.iter().for_each(|&formula| engine.assert(terms, formula));
        for _ in 0..6 {
            let mut goal = *reachable.iter().nth(rng.usize(..reachable.len())).unwrap();
            goal.swap(0, rng.usize(..3));
            let shown = row.map(|token| terms.node(Op::Apply(colour), &[token]));
            let wanted = places.map(|place| terms.equal(shown[place], colours[goal[place]]));
            let outcome = engine.check(terms, &wanted, &Budget::default()).unwrap();
            assert_eq!(outcome == Outcome::Sat, reachable.contains(&goal));
            refuted += usize::from(outcome == Outcome::Unsat);
        }
    }
    let made = config.statistics.totals().find(|&(name, _)| name == "shortcuts");
    assert!(made.is_some() && (4..15).contains(&refuted), "{made:?}, {refuted} refuted");
}
