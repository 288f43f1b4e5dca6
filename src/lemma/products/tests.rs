//! Every rule is true at every point of a small grid, and says enough to be false where a product is wrong.

use fastrand::Rng;

use super::*;
use crate::engine::Valuation;
use crate::model::{Model, Value};
use crate::number::Rational;
use crate::term::{SortId, Substitution};

struct Grid {
    terms: TermStore,
    /// Two integers and a real.
    constants: [TermId; 3],
}

impl Grid {
    fn new() -> Grid {
        let mut terms = TermStore::default();
        Grid { constants: [SortId::INT, SortId::INT, SortId::REAL].map(|sort| terms.fresh(sort)), terms }
    }

    fn is_valid(&self, formula: TermId) -> bool {
        (0..216).all(|point: i64| {
            let [x, y, z] = [point % 6, point / 6 % 6, point / 36].map(|digit| Int::from(digit - 2));
            let values = [Value::Int(x), Value::Int(y), Value::Real(Rational::new(z, 2.into()))];
            let mut valuation = Valuation::new(Model::default());
            for (&constant, value) in self.constants.iter().zip(values) {
                valuation.define(self.terms.as_constant(constant).unwrap(), value);
            }
            valuation.holds(&self.terms, formula)
        })
    }

    /// The rule holds, and fails if `subject` is off by one in some direction.
    fn assert_pins(&mut self, rule: &ProductRule, subject: TermId) {
        let formula = rule.formula(&mut self.terms);
        assert!(self.is_valid(formula), "{rule:?}");
        let fails = [1, -1].map(|error| {
            let parts = [subject, self.terms.numeral(error)];
            let wrong = self.terms.add(&parts);
            let changed = Substitution::new([(subject, wrong)]).apply(&mut self.terms, formula);
            !self.is_valid(changed)
        });
        assert!(fails.contains(&true), "{rule:?} says nothing");
    }

    fn polynomial(&self, rng: &mut Rng) -> Polynomial {
        (0..3).fold(Polynomial::default(), |sum, _| {
            let mut factors: Monomial = (0..rng.u8(..3)).map(|_| self.constants[rng.usize(..3)]).collect();
            factors.sort_unstable();
            sum.plus(
                &Rational::new(rng.i64(-2..3).into(), rng.i64(1..3).into()),
                &Polynomial::monomial(&factors),
            )
        })
    }
}

#[test]
fn signs_and_squares_are_valid() {
    let (mut grid, mut rng) = (Grid::new(), Rng::with_seed(0));
    let signs = [Sign::Zero, Sign::NotNegative, Sign::Positive];
    for case in 0..90 {
        let [u, v] = [(); 2].map(|()| grid.polynomial(&mut rng));
        for rule in [
            ProductRule::Square(u.clone()),
            ProductRule::Signs([(u, signs[case % 3]), (v, signs[case / 3 % 3])]),
        ] {
            let formula = rule.formula(&mut grid.terms);
            assert!(grid.is_valid(formula), "{rule:?}");
        }
    }
    let [x, y, _] = grid.constants;
    let product = grid.terms.mul(&[x, y]);
    for sign in signs {
        grid.assert_pins(&ProductRule::Signs([x, y].map(|it| (Polynomial::monomial(&[it]), sign))), product);
    }
}

#[test]
fn normal_forms_equal_their_products() {
    let (mut grid, mut rng) = (Grid::new(), Rng::with_seed(1));
    for _ in 0..40 {
        let factors = [(); 3].map(|()| grid.polynomial(&mut rng).term(&mut grid.terms));
        let factors = factors.map(|factor| grid.terms.real(factor));
        let product = grid.terms.node(Op::Mul, &factors);
        let (weight, monomial) = Polynomial::factored(&grid.terms, product);
        let expanded = Polynomial::expanded(&grid.terms, &grid.terms.rational_linear(product), 30).unwrap();
        for normal in [expanded, Polynomial::default().plus(&weight, &Polynomial::monomial(&monomial))] {
            let formula = ProductRule::Normal(product, normal).formula(&mut grid.terms);
            assert!(grid.is_valid(formula));
        }
    }
}

#[test]
fn divisions_residues_and_congruence_pin_their_terms() {
    let mut grid = Grid::new();
    let [x, y, z] = grid.constants;
    let real = grid.terms.real(x);
    for (op, args) in [(Op::Div, [x, y]), (Op::Mod, [x, y]), (Op::Quotient, [real, z])] {
        let term = grid.terms.node(op, &args);
        grid.assert_pins(&ProductRule::Division(term), term);
    }
    let (product, square) = (grid.terms.mul(&[x, y]), grid.terms.mul(&[x, x]));
    for residues in 0..9 {
        let factors = vec![(x, Int::from(residues % 3)), (y, Int::from(residues / 3))];
        grid.assert_pins(&ProductRule::Residue { factors, modulus: 3.into() }, product);
    }
    grid.assert_pins(&ProductRule::Congruence([product, square], vec![[x, x], [y, x]]), product);
}
