//! Products of variables and division by a variable, by lemmas about the values that candidates give them.
//! This is sound but need not end, so the search gives up after a number of rounds.

use crate::base::Map;
use crate::budget::Stop;
use crate::engine::{Desk, Event, Reasoner, Stage, Valuation, View, division_by};
use crate::lemma::products::ProductRule;
use crate::number::Int;
use crate::term::{FunId, Op, TermId, TermStore};
use crate::tuning::PRODUCT_ROUNDS;

#[derive(Clone, Default)]
pub struct Products {
    products: Vec<TermId>,
    /// The uninterpreted stand-in for each non-linear operator and number of arguments.
    product_functions: Map<(Op, usize), FunId>,
    rounds: u32,
}

impl Reasoner for Products {
    fn name(&self) -> &'static str {
        "products"
    }

    fn is_idle(&self) -> bool {
        self.products.is_empty()
    }

    fn notice(&mut self, news: &[TermId], desk: &mut Desk) -> Result<(), Stop> {
        for &term in news {
            let (terms, args) = (&*desk.terms, desk.terms.args(term));
            let varies = |&&arg: &&TermId| !terms.linear(arg).monomials.is_empty();
            let is_product = match terms.op(term) {
                Op::Mul => args.iter().filter(varies).count() > 1,
                Op::Div | Op::Mod => varies(&&args[1]),
                _ => false,
            };
            if is_product {
                let facts = self.open_product(desk.terms, term);
                desk.learn(ProductRule::Valid(facts));
            }
        }
        Ok(())
    }

    fn review(&mut self, stage: &mut Stage, _: &View, desk: &mut Desk) -> Result<(), Stop> {
        let Stage::Candidate(candidate) = stage else { return Ok(()) };
        self.rounds += 1;
        for &term in &self.products {
            if candidate.value(desk.terms, term) == candidate.compute(desk.terms, term) {
                continue;
            } else if self.rounds > PRODUCT_ROUNDS {
                desk.give_up(Some(term));
            } else {
                let lemma = lemma(desk.terms, term, candidate);
                desk.learn(ProductRule::Valid(lemma));
            }
        }
        Ok(())
    }

    fn mark(&mut self, event: Event) {
        if event == Event::Check {
            self.rounds = 0;
        }
    }
}

impl Products {
    /// Takes note of a non-linear term, and returns what is known of it from the start.
    fn open_product(&mut self, terms: &mut TermStore, term: TermId) -> TermId {
        self.products.push(term);
        let args = terms.copy_args(term);
        // Read as a function, the term at least gives equal results for equal arguments.
        let key = (terms.op(term), args.len());
        let sorts = vec![terms.sort_of(term); args.len()];
        let function =
            *self.product_functions.entry(key).or_insert_with(|| terms.declare("", &sorts, sorts[0]));
        let image = terms.node(Op::Apply(function), &args);
        let mut facts = vec![terms.equal(term, image)];
        match (key.0, &args[..]) {
            (Op::Mul, &[a, b]) if a == b => facts.push(terms.le(TermId::ZERO, term)),
            (Op::Mod, &[_, divisor]) => {
                let size = terms.build(Op::Abs, &[divisor]);
                let range = [terms.le(TermId::ZERO, term), terms.lt(term, size)];
                let cases = [terms.equal(divisor, TermId::ZERO), terms.and(&range)];
                facts.push(terms.or(&cases));
            }
            _ => {}
        }
        terms.and(&facts)
    }
}

/// What `term` is while all its arguments but one keep their present values.
pub fn lemma(terms: &mut TermStore, term: TermId, valuation: &mut Valuation) -> TermId {
    let args = terms.copy_args(term);
    let values: Vec<Int> = args.iter().map(|&arg| valuation.int(terms, arg)).collect();
    let numerals: Vec<TermId> = values.iter().map(|value| terms.numeral(value.clone())).collect();
    let pinned: Vec<TermId> =
        std::iter::zip(&args, &numerals).map(|(&arg, &value)| terms.equal(arg, value)).collect();
    if terms.op(term) != Op::Mul {
        let meaning = division_by(terms, term, args[0], &values[1]);
        return terms.implies(pinned[1], meaning);
    }
    let mut lemmas = Vec::new();
    for free in 0..args.len() {
        let (mut factors, mut premises) = (numerals.clone(), pinned.clone());
        (factors[free], premises[free]) = (args[free], TermId::TRUE);
        let (product, premise) = (terms.mul(&factors), terms.and(&premises));
        let equal = terms.equal(term, product);
        lemmas.push(terms.implies(premise, equal));
    }
    if let (&[x, y], [a, b]) = (&args[..], &values[..]) {
        lemmas.extend(tangent_planes(terms, term, [x, y], [a, b]));
    }
    terms.and(&lemmas)
}

/// `(x - a)(y - b)` is linear in `x`, `y` and their product, and its sign is known in each quadrant around the point.
pub fn tangent_planes(
    terms: &mut TermStore,
    product: TermId,
    [x, y]: [TermId; 2],
    [a, b]: [&Int; 2],
) -> [TermId; 4] {
    let excess = terms.weighted_sum(&[Int::ONE, -b, -a, a * b], &[product, x, y, TermId::ONE]);
    let [a, b] = [a, b].map(|value| terms.numeral(value.clone()));
    let mut signs = |term, pivot| [terms.le(pivot, term), terms.le(term, pivot)];
    let (first, second, result) = (signs(x, a), signs(y, b), signs(excess, TermId::ZERO));
    [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| {
        let quadrant = terms.and(&[first[i], second[j]]);
        terms.implies(quadrant, result[i ^ j])
    })
}
