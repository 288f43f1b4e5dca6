//! The non-linear terms of a search, and which lemmas about them it has.

use std::collections::BTreeSet;

use super::point::Fact;
use super::refine::splits;
use crate::base::{Map, Set};
use crate::engine::{Comparison, Desk, View};
use crate::lemma::products::{Monomial, Polynomial, ProductRule, Sign};
use crate::number::{Int, Rational};
use crate::term::{Op, TermId, TermStore};
use crate::tuning::{EAGER_EXPANSION, LARGEST_MODULUS, LONGEST_FACT, NEW_MONOMIALS};

#[derive(Clone, Default)]
pub struct Table {
    /// In the order of arrival.
    pub monomials: Vec<Monomial>,
    pub known: Map<Monomial, TermId>,
    pub divisions: Vec<TermId>,
    /// The small numbers by which the formula divides, or of which an equation says that something is a multiple.
    pub moduli: BTreeSet<Int>,
    /// Products that only lemmas from here have mentioned. A model need not get them right.
    derived: Set<TermId>,
    /// Monomials from before a scope was closed that the formula no longer holds. They are left alone.
    stale: Set<TermId>,
    /// Products of sums that are not yet multiplied out.
    unexpanded: Vec<TermId>,
    given: Set<ProductRule>,
    /// Each comparison's `right - left`. `None` if it is too long, or came from a lemma of this reasoner.
    polynomials: Map<TermId, Option<Polynomial>>,
}

fn is_constant(terms: &TermStore, term: TermId) -> bool {
    terms.rational_linear(term).monomials.is_empty()
}

fn modulus(number: &Rational) -> Option<Int> {
    let size = number.floor().abs().to_i64().filter(|size| (2..=LARGEST_MODULUS).contains(size));
    size.filter(|_| number.is_integer()).map(Int::from)
}

impl Table {
    /// Whether the formula itself holds the monomial.
    pub fn is_needed(&self, monomial: &Monomial) -> bool {
        !self.derived.contains(&self.known[monomial]) && !self.is_stale(monomial)
    }

    pub fn is_stale(&self, monomial: &Monomial) -> bool {
        self.stale.contains(&self.known[monomial])
    }

    /// Marks as stale the first `old` monomials that have a factor outside `inputs`, and as derived those that are
    /// not in them themselves.
    pub fn retire(&mut self, old: usize, inputs: &[TermId], terms: &mut TermStore) {
        let mut live: Set<TermId> = terms.subterms(inputs).into_iter().collect();
        let mut products = Set::default();
        for term in live.clone() {
            let product = match (terms.op(term), &terms.copy_args(term)[..]) {
                (Op::Mul, _) => term,
                (op @ (Op::Div | Op::Mod | Op::Quotient), args) if !is_constant(terms, args[1]) => {
                    let quotient = terms.node(if op == Op::Mod { Op::Div } else { op }, args);
                    live.insert(quotient);
                    terms.mul(&[args[1], quotient])
                }
                _ => continue,
            };
            products.insert(Polynomial::factored(terms, product).1);
        }
        self.stale.clear();
        for monomial in &self.monomials[..old] {
            let term = self.known[monomial];
            if products.contains(monomial) {
                self.derived.remove(&term);
            } else {
                self.derived.insert(term);
                self.stale.extend((!monomial.iter().all(|factor| live.contains(factor))).then_some(term));
            }
        }
    }

    /// Counts every monomial as part of the formula again.
    pub fn revive(&mut self) {
        self.stale.clear();
        self.derived.clear();
    }

    /// The greatest degree of a new monomial, unless lemmas have added enough of them.
    pub fn room_for_multiples(&self) -> Option<usize> {
        let degrees = || self.monomials.iter().filter(|it| self.is_needed(it)).map(|it| it.len());
        degrees()
            .max()
            .map(|degree| degree + 1)
            .filter(|_| self.monomials.len() < NEW_MONOMIALS + 4 * degrees().count())
    }

    pub fn notice(&mut self, term: TermId, desk: &mut Desk) {
        match (desk.terms.op(term), desk.terms.args(term)) {
            (Op::Mul, _) => self.notice_product(term, desk),
            (Op::Div | Op::Mod | Op::Quotient, &[_, divisor]) if !is_constant(desk.terms, divisor) => {
                self.divisions.push(term);
                desk.learn(ProductRule::Division(term));
            }
            (Op::Div | Op::Mod, &[_, divisor]) => {
                self.moduli.extend(modulus(&desk.terms.rational_linear(divisor).constant))
            }
            _ => {}
        }
    }

    fn notice_product(&mut self, term: TermId, desk: &mut Desk) {
        if desk.terms.args(term).iter().filter(|&&arg| !is_constant(desk.terms, arg)).count() < 2 {
            return;
        }
        let is_needed = !self.derived.contains(&term);
        let (weight, monomial) = Polynomial::factored(desk.terms, term);
        let plain = desk.terms.mul(&monomial);
        if is_needed {
            self.need(desk.terms, plain);
        }
        if plain != term {
            let normal = Polynomial::default().plus(&weight, &Polynomial::monomial(&monomial));
            return desk.learn(ProductRule::Normal(term, normal));
        }
        self.known.insert(monomial.clone(), term);
        if monomial
            .iter()
            .any(|&factor| matches!(desk.terms.op(factor), Op::Add | Op::Sub | Op::Neg | Op::Mul))
            && !self.expand(term, EAGER_EXPANSION, desk)
        {
            self.unexpanded.push(term);
        }
        if monomial.chunk_by(|a, b| a == b).all(|run| run.len() % 2 == 0) {
            let root: Monomial = monomial.iter().copied().step_by(2).collect();
            self.give(ProductRule::Square(Polynomial::monomial(&root)), desk);
        }
        // These also bring the factors into the search.
        for (factor, rest) in splits(&monomial).filter(|_| is_needed) {
            let [factor, rest] = [&[factor][..], &rest].map(Polynomial::monomial);
            self.give(ProductRule::annulment(factor, rest), desk);
        }
        self.monomials.push(monomial);
    }

    /// Marks a product and those among its factors' terms as part of the formula.
    fn need(&mut self, terms: &TermStore, product: TermId) {
        self.derived.remove(&product);
        for &arg in terms.args(product) {
            terms.rational_linear(arg).monomials.iter().for_each(|(leaf, _)| _ = self.derived.remove(leaf));
        }
    }

    fn expand(&mut self, product: TermId, size: usize, desk: &mut Desk) -> bool {
        let normal = Polynomial::expanded(desk.terms, &desk.terms.rational_linear(product), size);
        normal.map(|normal| self.give(ProductRule::Normal(product, normal), desk)).is_some()
    }

    /// Multiplies out the remaining products that take at most `size` monomials.
    pub fn expand_all(&mut self, size: usize, desk: &mut Desk) {
        std::mem::take(&mut self.unexpanded)
            .into_iter()
            .for_each(|product| _ = self.expand(product, size, desk));
    }

    /// Learns the lemma, unless the search has it. Returns whether it is new.
    pub fn give(&mut self, rule: ProductRule, desk: &mut Desk) -> bool {
        if !self.given.insert(rule.clone()) {
            return false;
        }
        // A term that the store did not have is in no other formula so far.
        let old = desk.terms.term_count();
        rule.formula(desk.terms);
        for term in (old..desk.terms.term_count()).map(TermId::new) {
            match desk.terms.op(term) {
                Op::Mul => _ = self.derived.insert(term),
                Op::Le => _ = self.polynomials.insert(term, None),
                _ => {}
            }
        }
        desk.learn(rule);
        true
    }

    /// The comparisons that hold and came from elsewhere, each with whether it holds throughout the check.
    pub fn facts(&mut self, view: &View, terms: &TermStore) -> Vec<(Fact, bool)> {
        let factors: Set<TermId> = self.monomials.iter().flatten().copied().collect();
        self.derived.retain(|&product| view.node(product).is_none());
        let mut facts = Vec::new();
        for Comparison { atom, holds, is_settled } in view.comparisons(terms) {
            let polynomial = self.polynomials.entry(atom).or_insert_with(|| {
                let sides = terms.args(atom);
                let linear =
                    terms.rational_combination([(sides[1], Rational::ONE), (sides[0], -&Rational::ONE)]);
                linear.monomials.iter().for_each(|(leaf, _)| _ = self.derived.remove(leaf));
                Polynomial::expanded(terms, &linear, LONGEST_FACT)
            });
            let is_related = |it: &&Polynomial| {
                it.iter().flat_map(|(monomial, _)| monomial).any(|it| factors.contains(it))
            };
            let Some(polynomial) = polynomial.as_ref().filter(is_related) else { continue };
            let fact = match (terms.op(atom), holds) {
                (Op::Eq, true) => (polynomial.clone(), Sign::Zero),
                (Op::Le, true) => (polynomial.clone(), Sign::NotNegative),
                (Op::Lt, true) => (polynomial.clone(), Sign::Positive),
                (Op::Le, false) => (polynomial.negated(), Sign::Positive),
                (Op::Lt, false) => (polynomial.negated(), Sign::NotNegative),
                _ => continue,
            };
            if fact.1 == Sign::Zero
                && fact.0.size() <= 3
                && fact.0.iter().any(|(monomial, _)| monomial.len() > 1)
            {
                let multiples = fact.0.iter().filter(|(monomial, _)| monomial.len() == 1);
                self.moduli.extend(multiples.filter_map(|(_, weight)| modulus(weight)));
            }
            facts.push((fact, is_settled));
        }
        facts
    }
}
