//! What the passes share: counting the uses of subterms, and the normal form of comparisons.

use crate::budget::{Budget, Stop};
use crate::number::{Int, Rational};
use crate::term::{Linear, Op, SortId, TermId, TermMap, TermStore};

/// Whether passes leave the term as it is. Rewriting a quantifier could spoil its triggers, and rewriting around a
/// collection could drop a term that states finiteness or enlarges the universe.
pub fn is_closed(terms: &TermStore, term: TermId) -> bool {
    terms.op(term).bound_variables() > 0 || terms.has_collection(term)
}

/// How many times each subterm of `roots` that is not closed, nor inside such a term, is an argument or a root.
pub fn count_uses(terms: &TermStore, roots: &[TermId], budget: &Budget) -> Result<TermMap<u32>, Stop> {
    let mut uses = TermMap::default();
    let mut pending = roots.to_vec();
    while let Some(term) = pending.pop() {
        budget.tick()?;
        if !is_closed(terms, term)
            && uses.insert(term, uses.get(&term).map_or(1, |count| count + 1)).is_none()
        {
            pending.extend_from_slice(terms.args(term));
        }
    }
    Ok(uses)
}

/// Divides the coefficients by their gcd, negated if the first is negative, and returns that divisor.
fn make_primitive(linear: &mut Linear) -> Int {
    let divisor = if linear.monomials[0].1.is_negative() { -linear.content() } else { linear.content() };
    linear.monomials.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_exact(&divisor));
    divisor
}

fn is_integral(terms: &TermStore, linear: &Linear) -> bool {
    linear.monomials.iter().all(|(leaf, _)| !terms.is_real(*leaf))
}

/// `linear <= 0`, as a comparison of a sum with a number. The sum's first coefficient is positive, and over the
/// integers the sum is on the left.
pub fn non_positive(terms: &mut TermStore, mut linear: Linear) -> TermId {
    if linear.monomials.is_empty() {
        return terms.boolean(!linear.constant.is_positive());
    }
    let divisor = make_primitive(&mut linear);
    if !is_integral(terms, &linear) {
        let limit = Rational::new(-std::mem::take(&mut linear.constant), divisor.clone());
        let (sum, limit) = (terms.linear_term(&linear), terms.ratio(limit));
        return if divisor.is_negative() { terms.le(limit, sum) } else { terms.le(sum, limit) };
    }
    let limit = (-std::mem::take(&mut linear.constant)).div_floor(&divisor.abs());
    let sum = terms.linear_term(&linear);
    let limit = terms.numeral(if divisor.is_negative() { -limit - Int::ONE } else { limit });
    let atom = terms.node(Op::Le, &[sum, limit]);
    if divisor.is_negative() { terms.not(atom) } else { atom }
}

/// `linear = 0`, with the negative terms moved across so that congruence closure can use `x = y`.
pub fn zero(terms: &mut TermStore, mut linear: Linear) -> TermId {
    if linear.monomials.is_empty() {
        return terms.boolean(linear.constant.is_zero());
    }
    let divisor = make_primitive(&mut linear);
    let offset = Rational::new(-&linear.constant, divisor);
    let sort = if is_integral(terms, &linear) { SortId::INT } else { SortId::REAL };
    if sort == SortId::INT && !offset.is_integer() {
        return TermId::FALSE;
    }
    let (left, right): (Vec<_>, Vec<_>) =
        linear.monomials.into_iter().partition(|(_, factor)| factor.is_positive());
    let right = right.into_iter().map(|(leaf, factor)| (leaf, Rational::from(-factor))).collect();
    let left = terms.linear_term(&Linear { monomials: left, constant: Int::ZERO });
    let right = terms.rational_term(&Linear { monomials: right, constant: offset }, sort);
    terms.equal(left, right)
}

/// The formula under a negation, if any, and whether it stands positively.
pub fn split_sign(terms: &TermStore, formula: TermId) -> (TermId, bool) {
    if terms.op(formula) == Op::Not { (terms.args(formula)[0], false) } else { (formula, true) }
}

/// The term that an integer `equation` makes equal to `leaf`, whose coefficient in it is 1 or -1.
pub fn solved_for(terms: &mut TermStore, equation: TermId, leaf: TermId) -> TermId {
    let [a, b] = [0, 1].map(|side| terms.args(equation)[side]);
    let is_positive = terms.difference(a, b).monomials.contains(&(leaf, Int::ONE));
    let (own, other) = if is_positive { (a, b) } else { (b, a) };
    let rest = terms.linear_combination([(leaf, Int::ONE), (own, Int::MINUS_ONE), (other, Int::ONE)]);
    terms.linear_term(&rest)
}
