//! Formulas to clauses. A connective is defined only in the directions in which the input uses it.

use smallvec::SmallVec;

use super::{BYTES_PER_ATOM, Engine};
use crate::base::deep;
use crate::budget::{Budget, Stop};
use crate::sat::Lit;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::{PAIRWISE_INTEGERS, PAIRWISE_LIMIT, WORK_PER_ENCODED_FORMULA};

/// Which values of a literal must be faithful to its formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Polarity {
    pub when_true: bool,
    pub when_false: bool,
}

impl Polarity {
    pub const POSITIVE: Polarity = Polarity { when_true: true, when_false: false };
    pub const BOTH: Polarity = Polarity { when_true: true, when_false: true };
    pub const NONE: Polarity = Polarity { when_true: false, when_false: false };

    /// Itself if `keep`, else the polarity under a negation.
    fn signed(self, keep: bool) -> Polarity {
        if keep { self } else { Polarity { when_true: self.when_false, when_false: self.when_true } }
    }

    pub fn has(self, value: bool) -> bool {
        if value { self.when_true } else { self.when_false }
    }

    /// The values that must be faithful.
    pub fn values(self) -> impl Iterator<Item = bool> {
        [(self.when_true, true), (self.when_false, false)]
            .into_iter()
            .filter(|pair| pair.0)
            .map(|pair| pair.1)
    }
}

impl Engine {
    /// Turns the queued formulas, and the definitions that they bring, into clauses.
    pub(super) fn clausify_queue(&mut self, terms: &mut TermStore, budget: &Budget) -> Result<(), Stop> {
        while !self.queue.is_empty() {
            for formula in std::mem::take(&mut self.queue) {
                self.assert_signed(terms, formula, true, budget)?;
            }
        }
        Ok(())
    }

    fn assert_signed(
        &mut self,
        terms: &mut TermStore,
        formula: TermId,
        value: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        if self.asserted[usize::from(value)].contains_key(&formula) {
            return Ok(());
        }
        let args = terms.copy_args(formula);
        match (terms.op(formula), value) {
            (Op::Not, _) => deep(|| self.assert_signed(terms, args[0], !value, budget))?,
            (Op::And, true) | (Op::Or, false) => {
                args.iter().try_for_each(|&arg| deep(|| self.assert_signed(terms, arg, value, budget)))?;
            }
            (Op::Distinct, true) if args.len() > self.pairwise_limit(terms.sort_of(args[0])) => {
                let numbering = terms.declare("", &[terms.sort_of(args[0])], SortId::INT);
                for (number, &arg) in args.iter().enumerate() {
                    let (image, number) = (terms.node(Op::Apply(numbering), &[arg]), terms.numeral(number));
                    let numbered = terms.equal(image, number);
                    self.enqueue(terms, numbered);
                }
            }
            _ if self.literals.contains_key(&formula) => {
                let lit = self.signed_literal(terms, formula, value, budget)?;
                self.sat.add_clause(&[lit]);
            }
            _ => self.define(terms, Lit::TRUE, formula, value, budget)?,
        }
        self.asserted[usize::from(value)].insert(formula, ());
        Ok(())
    }

    fn pairwise_limit(&self, sort: SortId) -> usize {
        if sort == SortId::INT && !self.has_applications { PAIRWISE_INTEGERS } else { PAIRWISE_LIMIT }
    }

    /// A literal that, when true, gives `formula` this value.
    fn signed_literal(
        &mut self,
        terms: &mut TermStore,
        formula: TermId,
        value: bool,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        Ok(self.literal(terms, formula, Polarity::POSITIVE.signed(value), budget)?.signed(value))
    }

    pub(super) fn literal(
        &mut self,
        terms: &mut TermStore,
        formula: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        let known = self.literals.get(&formula).copied();
        let done = known.map_or(Polarity::NONE, |(_, done)| done);
        let missing = Polarity {
            when_true: polarity.when_true && !done.when_true,
            when_false: polarity.when_false && !done.when_false,
        };
        if let Some((lit, _)) = known.filter(|_| missing == Polarity::NONE) {
            return Ok(lit);
        }
        budget.tick()?;
        self.counters.review_work += WORK_PER_ENCODED_FORMULA;
        if terms.op(formula) == Op::Not {
            return Ok(!deep(|| {
                self.literal(terms, terms.args(formula)[0], polarity.signed(false), budget)
            })?);
        }
        let lit = deep(|| {
            if !self.is_connective(terms, formula) {
                return self.atom(terms, formula, missing, budget);
            }
            let lit = known.map_or_else(|| self.sat.new_var().lit(true), |(lit, _)| lit);
            missing
                .values()
                .try_for_each(|value| self.define(terms, lit.signed(value), formula, value, budget))?;
            Ok(lit)
        })?;
        let done = Polarity {
            when_true: done.when_true || missing.when_true,
            when_false: done.when_false || missing.when_false,
        };
        self.literals.insert(formula, (lit, done));
        budget.tick().map(|()| lit)
    }

    fn is_connective(&self, terms: &TermStore, formula: TermId) -> bool {
        match terms.op(formula) {
            Op::And | Op::Or | Op::Xor | Op::Implies | Op::Ite | Op::Distinct => true,
            Op::Eq => match terms.sort_of(terms.args(formula)[0]) {
                SortId::BOOL => true,
                // An equality that began as a gate stays one.
                SortId::INT | SortId::REAL => {
                    !self.has_applications
                        || self
                            .literals
                            .get(&formula)
                            .is_some_and(|&(lit, _)| !self.theories.euf.owns(lit.var()))
                }
                _ => false,
            },
            _ => false,
        }
    }

    fn atom(
        &mut self,
        terms: &mut TermStore,
        formula: TermId,
        polarity: Polarity,
        budget: &Budget,
    ) -> Result<Lit, Stop> {
        Ok(match (terms.op(formula), &terms.copy_args(formula)[..]) {
            (Op::True, _) => Lit::TRUE,
            (Op::False, _) => Lit::FALSE,
            (Op::Le, &[a, b]) => self.comparison(terms, a, b, polarity, budget)?,
            (Op::Lt, &[a, b]) => !self.comparison(terms, b, a, polarity.signed(false), budget)?,
            (Op::Eq, &[a, b]) => self.equality(terms, a, b, polarity, budget)?,
            (op, args) if args.is_empty() || op.is_quantifier() => match self.literals.get(&formula) {
                Some(&(lit, _)) => lit,
                None => {
                    self.news.push(formula);
                    self.sat.new_var().lit(true)
                }
            },
            _ => {
                let node = self.node(terms, formula, budget)?;
                self.theories.euf.literal(node)
            }
        })
    }

    /// Adds clauses by which `guard` gives `formula` this value.
    fn define(
        &mut self,
        terms: &mut TermStore,
        guard: Lit,
        formula: TermId,
        value: bool,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (op, args) = (terms.op(formula), terms.copy_args(formula));
        let mut clause = |terms: &mut TermStore, parts: &mut dyn Iterator<Item = (TermId, bool)>| {
            let mut lits: SmallVec<[Lit; 8]> = smallvec::smallvec![!guard];
            for (part, value) in parts {
                lits.push(self.signed_literal(terms, part, value, budget)?);
            }
            self.sat.add_clause(&lits);
            Ok(())
        };
        match (op, &args[..]) {
            (Op::And | Op::Or, _) if value == (op == Op::Or) => {
                clause(terms, &mut args.iter().map(|&arg| (arg, value)))
            }
            (Op::And | Op::Or, _) => {
                args.iter().try_for_each(|&arg| clause(terms, &mut [(arg, value)].into_iter()))
            }
            (Op::Ite, &[condition, then, otherwise]) => {
                clause(terms, &mut [(condition, false), (then, value)].into_iter())?;
                clause(terms, &mut [(condition, true), (otherwise, value)].into_iter())
            }
            (Op::Eq, &[a, b]) if terms.sort_of(a) == SortId::BOOL => {
                clause(terms, &mut [(a, false), (b, value)].into_iter())?;
                clause(terms, &mut [(a, true), (b, !value)].into_iter())
            }
            (Op::Xor | Op::Implies, _) => {
                let plain = terms.build(op, &args);
                clause(terms, &mut [(plain, value)].into_iter())
            }
            (Op::Distinct, _) => {
                budget.check_room(args.len().saturating_pow(2).saturating_mul(BYTES_PER_ATOM / 2))?;
                let mut pairs = Vec::new();
                for (position, &a) in args.iter().enumerate() {
                    budget.check()?;
                    pairs.extend(args[..position].iter().map(|&b| terms.differ(a, b)));
                }
                let all = terms.node(Op::And, &pairs);
                self.define(terms, guard, all, value, budget)
            }
            _ if self.is_connective(terms, formula) => {
                self.define_equation(terms, guard, args[0], args[1], value, budget)
            }
            _ => {
                let lit = self.signed_literal(terms, formula, value, budget)?;
                self.sat.add_clause(&[!guard, lit]);
                Ok(())
            }
        }
    }
}
