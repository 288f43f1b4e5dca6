//! Numeric terms to linear forms, and comparisons to atoms.

use super::clausify::Polarity;
use super::{Engine, View};
use crate::budget::{Budget, Stop};
use crate::model::Value;
use crate::number::{Int, Rational};
use crate::sat::Lit;
use crate::term::{Hidden, Linear, Op, TermId, TermStore};
use crate::theory::arith::{Form, Unknown};

fn constant_value(terms: &TermStore, term: TermId) -> Option<Rational> {
    let linear = terms.rational_linear(term);
    linear.monomials.is_empty().then_some(linear.constant)
}

/// Whether two numbers differ by a constant that is not 0.
pub(super) fn are_apart(terms: &TermStore, a: TermId, b: TermId) -> bool {
    let difference = terms.cleared_difference(a, b);
    difference.monomials.is_empty() && !difference.constant.is_zero()
}

/// What a numeric node is to arithmetic.
#[derive(Clone)]
pub(super) struct Meaning {
    form: Form,
    constant: Int,
    /// For a real, what the rest is divided by.
    denominator: Option<Int>,
}

impl Meaning {
    pub fn is_constant(&self) -> bool {
        self.form.is_empty()
    }
}

/// An atom `<=`, `<` or `=` over numbers, with a value on which the formula may depend.
pub struct Comparison {
    pub atom: TermId,
    pub holds: bool,
    /// Whether the value follows from the assumptions alone.
    pub is_settled: bool,
}

impl<'a> View<'a> {
    /// The inputs but for those of scopes that are gone, whose guard is false for good.
    pub fn live_inputs(&self, terms: &'a TermStore) -> impl Iterator<Item = TermId> + 'a {
        let engine = self.0;
        let is_escape = move |&part: &TermId| {
            let guard =
                (terms.op(part) == Op::Not).then(|| engine.literals.get(&terms.args(part)[0])).flatten();
            guard.is_some_and(|&(lit, polarity)| {
                polarity.has(false) && engine.sat.assignment().root_value(lit) == Some(false)
            })
        };
        self.inputs()
            .filter(move |&input| terms.op(input) != Op::Or || !terms.args(input).iter().any(is_escape))
    }

    pub fn comparisons(&self, terms: &'a TermStore) -> impl Iterator<Item = Comparison> + 'a {
        let (engine, assignment) = (self.0, self.0.sat.assignment());
        let is_comparison = |atom: TermId| {
            matches!(terms.op(atom), Op::Le | Op::Lt | Op::Eq)
                && terms.sort_of(terms.args(atom)[0]).is_numeric()
        };
        let encoded = engine.literals.iter().filter_map(move |(atom, &(lit, polarity))| {
            let holds = assignment.is_true(lit);
            let is_settled = assignment.level_of(lit.var()) <= engine.assumed.len();
            (!assignment.is_open(lit) && polarity.has(holds)).then_some(Comparison {
                atom,
                holds,
                is_settled,
            })
        });
        // An asserted equation may have become two bounds, and have no literal.
        let asserted = engine.asserted[1].iter().filter(|(atom, ())| !engine.literals.contains_key(atom));
        let asserted = asserted.map(|(atom, ())| Comparison { atom, holds: true, is_settled: true });
        encoded.chain(asserted).filter(move |comparison| is_comparison(comparison.atom))
    }
}

impl Engine {
    pub(super) fn meaning(
        &mut self,
        terms: &mut TermStore,
        term: TermId,
        budget: &Budget,
    ) -> Result<Meaning, Stop> {
        let (linear, denominator) = if terms.is_real(term) {
            let (linear, factor) = terms.rational_linear(term).cleared();
            (linear, Some(factor))
        } else {
            (terms.linear(term), None)
        };
        Ok(Meaning { form: self.form(terms, &linear, budget)?, constant: linear.constant, denominator })
    }

    /// A new unknown for an application.
    pub(super) fn leaf_meaning(&mut self, terms: &TermStore, term: TermId) -> Meaning {
        let form = vec![(self.add_unknown(terms, term), Int::ONE)];
        Meaning { form, constant: Int::ZERO, denominator: terms.is_real(term).then_some(Int::ONE) }
    }

    fn add_unknown(&mut self, terms: &TermStore, leaf: TermId) -> Unknown {
        let arith = &mut self.theories.arith;
        let unknown = if terms.is_real(leaf) { arith.add_real() } else { arith.add_unknown() };
        self.unknowns.insert(leaf, unknown);
        unknown
    }

    pub(super) fn number_value(&self, meaning: &Meaning) -> Value {
        let (arith, Meaning { form, constant, denominator }) = (&self.theories.arith, meaning);
        match denominator {
            None => Value::Int(arith.value(form) + constant),
            Some(denominator) => Value::Real(
                (arith.rational_value(form) + Rational::from(constant.clone()))
                    .scaled(&Int::ONE, denominator),
            ),
        }
    }

    /// The value of each term that has an unknown of its own.
    pub(super) fn leaf_values(&self) -> impl Iterator<Item = (TermId, Value)> {
        let value = |unknown| match (&self.theories.arith, [(unknown, Int::ONE)]) {
            (arith, form) if arith.is_real_form(&form) => Value::Real(arith.rational_value(&form)),
            (arith, form) => Value::Int(arith.value(&form)),
        };
        self.unknowns.iter().map(move |(leaf, &unknown)| (leaf, value(unknown)))
    }

    /// Moves each number by up to `reach`, if the constraints allow it.
    pub(super) fn nudge(&mut self, meanings: &[Meaning], reach: i64, budget: &Budget) -> Result<(), Stop> {
        if !meanings.is_empty() {
            self.theories.arith.prepare_nudges(budget)?;
        }
        for Meaning { form, .. } in meanings {
            budget.check()?;
            self.theories.arith.nudge(form[self.rng.usize(..form.len())].0, reach, &mut self.rng);
        }
        Ok(())
    }

    pub(super) fn form(
        &mut self,
        terms: &mut TermStore,
        linear: &Linear,
        budget: &Budget,
    ) -> Result<Form, Stop> {
        let mut form = Form::with_capacity(linear.monomials.len());
        for (leaf, coefficient) in &linear.monomials {
            form.push((self.unknown(terms, *leaf, budget)?, coefficient.clone()));
        }
        form.sort_unstable();
        Ok(form)
    }

    /// The unknown for a term that is not a sum. What the term means is queued as a formula.
    fn unknown(&mut self, terms: &mut TermStore, leaf: TermId, budget: &Budget) -> Result<Unknown, Stop> {
        if let Some(&unknown) = self.unknowns.get(&leaf) {
            return Ok(unknown);
        }
        if matches!(terms.op(leaf), Op::Apply(_) | Op::Select | Op::Field(_)) && !terms.args(leaf).is_empty()
        {
            self.node(terms, leaf, budget)?;
            return Ok(self.unknowns[&leaf]);
        }
        let unknown = self.add_unknown(terms, leaf);
        let definition = self.definition(terms, leaf);
        self.enqueue(terms, definition);
        self.news.push(leaf);
        Ok(unknown)
    }

    fn definition(&mut self, terms: &mut TermStore, leaf: TermId) -> TermId {
        let (op, args) = (terms.op(leaf), terms.copy_args(leaf));
        match (op, &args[..]) {
            (Op::Ite, _) => self.choice_definition(terms, leaf),
            (Op::Abs, _) => {
                let choice = terms.build(op, &args);
                terms.equal(leaf, choice)
            }
            (Op::Div | Op::Mod, &[dividend, divisor]) => match constant_value(terms, divisor) {
                Some(divisor) => division_by(terms, leaf, dividend, &divisor.floor()),
                None => TermId::TRUE,
            },
            (Op::Quotient, &[dividend, divisor]) => match constant_value(terms, divisor) {
                Some(divisor) => quotient_by(terms, leaf, dividend, &divisor),
                None => TermId::TRUE,
            },
            (Op::ToInt, &[real]) => {
                let next = terms.add(&[leaf, TermId::ONE]);
                let range = [terms.le(leaf, real), terms.lt(real, next)];
                terms.and(&range)
            }
            (Op::Mul, _) => {
                let sort = terms.sort_of(leaf);
                let constants = args.iter().map(|&arg| constant_value(terms, arg)).collect::<Vec<_>>();
                if constants.iter().filter(|constant| constant.is_none()).count() > 1 {
                    return TermId::TRUE;
                }
                let factors = std::iter::zip(constants, args)
                    .map(|(value, arg)| value.map_or(arg, |value| terms.number(value, sort)));
                let factors: Vec<TermId> = factors.collect();
                let product = terms.mul(&factors);
                terms.equal(leaf, product)
            }
            _ => TermId::TRUE,
        }
    }

    /// Makes the simplex and the search respect `lit` in the directions that `polarity` names.
    pub(super) fn enforce(&mut self, lit: Lit, polarity: Polarity) {
        if lit.var() != Lit::TRUE.var() && polarity != Polarity::NONE {
            self.sat.require(lit.var());
            polarity.values().for_each(|value| self.enforce_value(lit.signed(value)));
        }
    }

    pub(super) fn enforce_value(&mut self, lit: Lit) {
        if let Some(level) = self.theories.arith.enforce(lit, self.sat.assignment()) {
            self.sat.backtrack(level, &mut self.theories);
        }
    }

    /// `a <= b`
    pub(super) fn comparison(
        &mut self,
        terms: &mut TermStore,
        a: TermId,
        b: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        let difference = terms.cleared_difference(a, b);
        let form = self.form(terms, &difference, budget)?;
        let lit = self.theories.arith.at_most(&mut self.sat, form, &-difference.constant);
        self.enforce(lit, polarity);
        Ok(lit)
    }

    /// `a <= b` and `a >= b`, not yet enforced.
    pub(super) fn halves(
        &mut self,
        terms: &mut TermStore,
        a: TermId,
        b: TermId,
        budget: &Budget,
    ) -> Result<[Lit; 2], Stop> {
        let difference = terms.cleared_difference(a, b);
        let form = self.form(terms, &difference, budget)?;
        let (arith, limit) = (&mut self.theories.arith, -difference.constant);
        let at_most = arith.at_most(&mut self.sat, form.clone(), &limit);
        Ok([at_most, arith.at_least(&mut self.sat, form, &limit)])
    }

    /// Adds clauses by which `guard` gives `a = b` this value.
    pub(super) fn define_equation(
        &mut self,
        terms: &mut TermStore,
        guard: Lit,
        a: TermId,
        b: TermId,
        value: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let halves = self.halves(terms, a, b, budget)?.map(|half| half.signed(value));
        halves.iter().for_each(|&half| self.enforce(half, Polarity::POSITIVE));
        if value {
            halves.iter().for_each(|&half| self.sat.add_clause(&[!guard, half]));
        } else {
            self.sat.add_clause(&[!guard, halves[0], halves[1]]);
        }
        Ok(())
    }
}

/// What a division of reals means for this value of its divisor.
fn quotient_by(terms: &mut TermStore, term: TermId, dividend: TermId, divisor: &Rational) -> TermId {
    let image = if divisor.is_zero() {
        let function = terms.hidden(Hidden::QuotientByZero);
        terms.node(Op::Apply(function), &[dividend])
    } else {
        terms.scale_real(&(Rational::ONE / divisor), dividend)
    };
    terms.equal(term, image)
}

/// What a `div` or `mod` term means for this value of its divisor.
fn division_by(terms: &mut TermStore, term: TermId, dividend: TermId, divisor: &Int) -> TermId {
    let is_quotient = terms.op(term) == Op::Div;
    if divisor.is_zero() {
        let function = terms.hidden(if is_quotient { Hidden::DivByZero } else { Hidden::ModByZero });
        let image = terms.node(Op::Apply(function), &[dividend]);
        return terms.equal(term, image);
    }
    let numeral = terms.numeral(divisor.clone());
    let quotient = if is_quotient { term } else { terms.node(Op::Div, &[dividend, numeral]) };
    let multiple = terms.scale(divisor, quotient);
    let remainder = terms.sub(dividend, multiple);
    if !is_quotient {
        return terms.equal(term, remainder);
    }
    let largest = terms.numeral(divisor.abs() - Int::ONE);
    let range = [terms.le(TermId::ZERO, remainder), terms.le(remainder, largest)];
    terms.and(&range)
}
