//! Any sum, count or cardinality as one variable, one numeric body and a range.

use crate::base::{Map, deep};
use crate::number::Int;
use crate::term::{Args, BagOp, Linear, Op, SetOp, SortId, TermId, TermStore};

/// `lo <= i < hi`, or every index.
pub type Range = Option<[TermId; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summation {
    /// The sum as a term.
    pub term: TermId,
    pub variable: TermId,
    pub body: TermId,
    pub range: Range,
}

impl Summation {
    pub fn of(terms: &mut TermStore, term: TermId) -> Option<Summation> {
        let (op, args) = (terms.op(term), terms.copy_args(term));
        if !matches!(op, Op::Sum | Op::Count | Op::Set(SetOp::Card) | Op::Bag(BagOp::Card)) {
            return None;
        }
        let variable = terms.variable("i", terms.array_sorts(terms.sort_of(args[0])).0);
        let element = match op {
            Op::Set(_) => terms.node(Op::Set(SetOp::Member), &[variable, args[0]]),
            Op::Bag(_) => terms.node(Op::Bag(BagOp::Count), &[variable, args[0]]),
            _ => terms.node(Op::Select, &[args[0], variable]),
        };
        let element = tidy(terms, element);
        let body = if terms.sort_of(element) == SortId::BOOL { indicator(terms, element) } else { element };
        Some(Summation { term, variable, body, range: (args.len() == 3).then(|| [args[1], args[2]]) })
    }

    pub fn new(terms: &mut TermStore, variable: TermId, body: TermId, range: Range) -> Summation {
        let body = tidy(terms, body);
        let range =
            range.map(|bounds| bounds.map(|bound| tidy(terms, bound)).map(|bound| terms.flattened(bound)));
        let is_count = terms.op(body) == Op::Ite && terms.args(body)[1..] == [TermId::ONE, TermId::ZERO];
        let (op, element) = if is_count { (Op::Count, terms.args(body)[0]) } else { (Op::Sum, body) };
        let args: Args = [terms.node(Op::Lambda, &[variable, element])]
            .into_iter()
            .chain(range.into_iter().flatten())
            .collect();
        let term = if body == TermId::ZERO { body } else { terms.node(op, &args) };
        Summation { term, variable, body, range }
    }

    /// The sum of another body over the same indices.
    pub fn with_body(&self, terms: &mut TermStore, body: TermId) -> Summation {
        Summation::new(terms, self.variable, body, self.range)
    }

    /// A term over the variable, at an index.
    pub fn put(&self, terms: &mut TermStore, term: TermId, index: TermId) -> TermId {
        let instance = terms.instantiate(term, &[(self.variable, index)]);
        tidy(terms, instance)
    }

    pub fn contains(&self, terms: &mut TermStore, index: TermId) -> TermId {
        let Some([lo, hi]) = self.range else { return TermId::TRUE };
        let bounds = [terms.le(lo, index), terms.lt(index, hi)];
        terms.and(&bounds)
    }

    /// What an index adds to the sum: nothing if it lies outside the range.
    pub fn share(&self, terms: &mut TermStore, index: TermId) -> TermId {
        let (is_inside, element) = (self.contains(terms, index), self.put(terms, self.body, index));
        terms.ite(is_inside, element, TermId::ZERO)
    }
}

fn indicator(terms: &mut TermStore, formula: TermId) -> TermId {
    terms.ite(formula, TermId::ONE, TermId::ZERO)
}

/// `term` with `image` for a subterm that holds a variable, outside inner binders.
pub fn replace(terms: &mut TermStore, term: TermId, original: TermId, image: TermId) -> TermId {
    rebuild(terms, term, &mut [(original, image)].into_iter().collect())
}

/// Reduces reads of lambdas, flattens indices and takes multiples out of divisions. Inner binders stay as they are.
pub fn tidy(terms: &mut TermStore, term: TermId) -> TermId {
    rebuild(terms, term, &mut Map::default())
}

fn rebuild(terms: &mut TermStore, term: TermId, done: &mut Map<TermId, TermId>) -> TermId {
    let (op, before) = (terms.op(term), terms.copy_args(term));
    if let Some(&image) = done.get(&term).or((before.is_empty() || op.bound_variables() > 0).then_some(&term))
    {
        return image;
    }
    let mut args: Args = before.iter().map(|&arg| deep(|| rebuild(terms, arg, done))).collect();
    if matches!(op, Op::Apply(_) | Op::Select | Op::Div | Op::Mod) {
        args.iter_mut().for_each(|arg| *arg = terms.flattened(*arg));
    }
    let image = match (op, &args[..]) {
        (Op::Select, &[array, index]) if terms.op(array) == Op::Lambda => {
            let element = terms.instantiate(terms.args(array)[1], &[(terms.args(array)[0], index)]);
            deep(|| rebuild(terms, element, done))
        }
        (Op::Div | Op::Mod, &[dividend, divisor]) => divide(terms, op, dividend, divisor),
        _ => terms.build(op, &args),
    };
    done.insert(term, image);
    image
}

fn divide(terms: &mut TermStore, op: Op, dividend: TermId, divisor: TermId) -> TermId {
    let Some(size) = terms.as_numeral(divisor).filter(|size| !size.is_zero()).cloned() else {
        return terms.build(op, &[dividend, divisor]);
    };
    let Linear { monomials, constant } = terms.linear(dividend);
    let (whole, monomials): (Vec<_>, Vec<_>) =
        monomials.into_iter().partition(|(_, weight)| weight.rem_euclid(&size).is_zero());
    let rest = terms.linear_term(&Linear { monomials, constant });
    let result = terms.build(op, &[rest, divisor]);
    let quotients =
        whole.into_iter().filter(|_| op == Op::Div).map(|(leaf, weight)| (leaf, weight.div_exact(&size)));
    let linear = terms.linear_combination(quotients.chain([(result, Int::ONE)]));
    terms.linear_term(&linear)
}
