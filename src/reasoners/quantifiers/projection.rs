//! Terms for the values of a counterexample, chosen from the equations and bounds that make it one.
//!
//! A number moves to its nearest bound, as in the procedures of Cooper and of Ferrante and Rackoff. No comparison
//! changes its value on the way, and a formula has finitely many bounds, so the choices are finitely many.

use crate::base::{Map, Set, deep};
use crate::engine::Valuation;
use crate::number::{Int, Rational};
use crate::term::{Linear, Op, SortId, Substitution, TermId, TermStore};

/// Literals that are true in `values` and give `formula` the value that it has there.
pub fn implicant(terms: &mut TermStore, formula: TermId, values: &mut Valuation) -> TermId {
    let (mut pending, mut seen, mut literals) = (vec![formula], Set::default(), Vec::new());
    while let Some(formula) = pending.pop() {
        if !seen.insert(formula) {
            continue;
        }
        let (op, args, value) = (terms.op(formula), terms.copy_args(formula), values.holds(terms, formula));
        match op {
            Op::And | Op::Or if value == (op == Op::Or) => {
                pending.extend(args.iter().find(|&&arg| values.holds(terms, arg) == value))
            }
            Op::Not | Op::And | Op::Or => pending.extend(args),
            Op::Ite => pending.extend([args[0], args[if values.holds(terms, args[0]) { 1 } else { 2 }]]),
            _ => literals.push(if value { formula } else { terms.not(formula) }),
        }
    }
    terms.and(&literals)
}

/// A term for each of `unknowns`, constants of `body` that have `values`. Where the body suggests none, that
/// is its `fallback`.
pub fn project(
    terms: &mut TermStore,
    mut body: TermId,
    unknowns: &[TermId],
    fallback: &[TermId],
    values: &mut Valuation,
) -> Vec<TermId> {
    let mut chosen = unknowns.to_vec();
    let mut open: Vec<usize> = (0..unknowns.len()).collect();
    open.sort_by_key(|&place| {
        (terms.sort_of(unknowns[place]).is_numeric(), terms.sort_of(unknowns[place]) == SortId::INT)
    });
    while !open.is_empty() {
        let equated = open
            .iter()
            .enumerate()
            .find_map(|(at, &place)| Some((at, equated(terms, body, unknowns[place])?)));
        let place = open.remove(equated.map_or(0, |(at, _)| at));
        let unknown = unknowns[place];
        let image = equated.map(|(_, term)| term).or_else(|| Bounds::nearest(terms, body, unknown, values));
        let mut substitution = Substitution::new([(unknown, image.unwrap_or(fallback[place]))]);
        body = substitution.apply(terms, body);
        chosen.iter_mut().for_each(|term| *term = substitution.apply(terms, *term));
    }
    chosen.into_iter().map(|term| terms.flattened(term)).collect()
}

/// The other side of a conjunct `unknown = t`.
fn equated(terms: &TermStore, body: TermId, unknown: TermId) -> Option<TermId> {
    let conjuncts = if terms.op(body) == Op::And { terms.args(body) } else { std::slice::from_ref(&body) };
    conjuncts.iter().filter(|&&conjunct| terms.op(conjunct) == Op::Eq).find_map(|&equation| {
        let sides = terms.args(equation);
        let other = sides[1 - sides.iter().position(|&side| side == unknown)?];
        (!terms.has_extension(other) && !terms.subterms(&[other]).contains(&unknown)).then_some(other)
    })
}

struct Bounds<'a> {
    terms: &'a mut TermStore,
    values: &'a mut Valuation,
    unknown: TermId,
    holds_unknown: Map<TermId, bool>,
    /// Moving the unknown by this keeps every remainder.
    period: Int,
}

impl Bounds<'_> {
    fn nearest(
        terms: &mut TermStore,
        body: TermId,
        unknown: TermId,
        values: &mut Valuation,
    ) -> Option<TermId> {
        let sort = Some(terms.sort_of(unknown)).filter(|sort| sort.is_numeric())?;
        let subterms = terms.subterms(&[body]);
        let mut bounds = Bounds { terms, values, unknown, holds_unknown: Map::default(), period: Int::ONE };
        let mut points = Vec::new();
        for term in subterms {
            let args = bounds.terms.copy_args(term);
            let holds_it = term == unknown || args.iter().any(|arg| bounds.holds_unknown[arg]);
            bounds.holds_unknown.insert(term, holds_it);
            match (bounds.terms.op(term), &args[..]) {
                _ if !holds_it || bounds.terms.has_variable(term) || bounds.terms.has_extension(term) => {}
                (Op::Le | Op::Lt | Op::Eq, &[a, b]) if bounds.terms.sort_of(a).is_numeric() => {
                    let difference = bounds.terms.sub(a, b);
                    points.extend(bounds.thresholds(difference).into_iter().flatten());
                }
                _ => {}
            }
        }
        let Bounds { terms, values, period, .. } = bounds;
        let value = values.number(terms, unknown);
        let mut points: Vec<(Rational, TermId)> =
            points.into_iter().map(|point| (values.number(terms, point), point)).collect();
        points.sort();
        let (below, above) = points.split_at(points.partition_point(|(point, _)| *point < value));
        let nearest = above.first().filter(|(point, _)| *point == value).or(below.last()).or(above.first());
        if sort == SortId::INT {
            let origin = (Int::ZERO.into(), TermId::ZERO);
            let (point, term) = nearest.or((!period.is_one()).then_some(&origin))?;
            let gap = (&value - point).floor();
            let step = if gap.is_negative() { -(-gap).rem_euclid(&period) } else { gap.rem_euclid(&period) };
            return Some(terms.weighted_sum(&[Int::ONE, step], &[*term, TermId::ONE]));
        }
        Some(match (nearest?, above.first()) {
            ((point, term), _) if *point == value => *term,
            ((point, high), _) if *point > value => terms.sub(*high, TermId::ONE),
            (&(_, low), None) => terms.add(&[low, TermId::ONE]),
            (&(_, low), Some(&(_, high))) => {
                let sum = terms.add(&[low, high]);
                terms.scale_real(&Rational::new(Int::ONE, 2.into()), sum)
            }
        })
    }

    /// The values of the unknown around which `difference` changes its sign.
    fn thresholds(&mut self, difference: TermId) -> Option<Vec<TermId>> {
        let (slope, rest) = self.line(difference).filter(|(slope, _)| !slope.is_zero())?;
        let factor = &Rational::from(Int::MINUS_ONE) / &slope;
        let root =
            self.terms.rational_combination(rest.into_iter().map(|(term, weight)| (term, &weight * &factor)));
        let is_real = |(leaf, _): &(TermId, Rational)| self.terms.sort_of(*leaf) == SortId::REAL;
        let floor = if self.terms.sort_of(self.unknown) == SortId::REAL {
            return Some(vec![self.terms.rational_term(&root, SortId::REAL)]);
        } else if root.monomials.iter().any(is_real) {
            let root = self.terms.rational_term(&root, SortId::REAL);
            self.terms.floor(root)
        } else {
            let (numerator, denominator): (Linear, Int) = root.cleared();
            let operands = [self.terms.linear_term(&numerator), self.terms.numeral(denominator)];
            self.terms.build(Op::Div, &operands)
        };
        Some(
            [-1, 0, 1]
                .map(|step| self.terms.weighted_sum(&[Int::ONE, step.into()], &[floor, TermId::ONE]))
                .into(),
        )
    }

    /// A term as a multiple of the unknown plus weighted terms, while remainders and conditions keep their values.
    fn line(&mut self, term: TermId) -> Option<(Rational, Vec<(TermId, Rational)>)> {
        let linear = self.terms.rational_linear(term);
        let (mut slope, mut rest) = (Rational::from(Int::ZERO), vec![(TermId::ONE, linear.constant)]);
        for (leaf, weight) in linear.monomials {
            let (inner_slope, inner_rest) = deep(|| self.leaf_line(leaf))?;
            slope = &slope + &(&inner_slope * &weight);
            rest.extend(inner_rest.into_iter().map(|(part, inner)| (part, &inner * &weight)));
        }
        Some((slope, rest))
    }

    fn leaf_line(&mut self, leaf: TermId) -> Option<(Rational, Vec<(TermId, Rational)>)> {
        let (op, args, one) = (self.terms.op(leaf), self.terms.copy_args(leaf), Rational::from(Int::ONE));
        match op {
            _ if leaf == self.unknown => Some((one, Vec::new())),
            _ if self.holds_unknown.get(&leaf) == Some(&false) => Some((Int::ZERO.into(), vec![(leaf, one)])),
            Op::Ite => {
                let branch = args[if self.values.holds(self.terms, args[0]) { 1 } else { 2 }];
                self.line(branch)
            }
            Op::Div | Op::Mod => {
                let divisor = self.terms.as_numeral(args[1]).filter(|it| !it.is_zero())?.clone();
                let remainder = Rational::from(self.values.int(self.terms, args[0]).rem_euclid(&divisor));
                let (slope, mut rest) = self.line(args[0])?;
                let scale = Rational::new(Int::ONE, divisor);
                self.period = self.period.lcm((&slope * &scale).denominator());
                if op == Op::Mod {
                    return Some((Int::ZERO.into(), vec![(TermId::ONE, remainder)]));
                }
                rest.push((TermId::ONE, -&remainder));
                Some((
                    &slope * &scale,
                    rest.into_iter().map(|(part, weight)| (part, &weight * &scale)).collect(),
                ))
            }
            _ => None,
        }
    }
}
