//! The rules of sums.
//!
//! Their terms are lowered: a sum has become a constant or a difference of prefix values, and a subset a guard.
//! A sum without bounds is taken over a *window*: a finite set of indices that holds the value of every term in
//! use and the support of every finite sum. So no rule depends on a sum being finite.

use super::statement::Statement;
use crate::number::Int;
use crate::term::{Op, TermId, TermStore};

#[derive(Clone, Debug)]
pub enum Claim {
    /// `normal · u <= 0`
    Halfspace(Vec<Int>),
    /// `modulus` divides `normal · u`.
    Congruence { normal: Vec<Int>, modulus: Int },
    /// `u = 0`
    Empty,
}

/// A property of vectors that 0 has, and that adding a summand keeps: on all the faces, the claim holds.
#[derive(Clone, Debug)]
pub struct Invariant {
    /// Each stands for `normal · u = 0`. No summand on the faces before it has `normal · x > 0`.
    pub faces: Vec<Vec<Int>>,
    pub claim: Claim,
}

#[derive(Clone, Debug)]
pub enum SumRule {
    /// A true guard has a true `body`, which is its formula at some index, or on the tails.
    Instance { guard: TermId, body: TermId },
    /// A false guard has a false `body`, which is its formula at a new constant.
    Witness { guard: TermId, body: TermId },
    /// An equality of arrays or a quantifier says the same as a guard or as its few cases.
    Unfolding { atom: TermId, meaning: TermId },
    /// A formula implies its lowered spelling.
    Spelling { formula: TermId, image: TermId },
    /// What the language says of a bag or a choice, or what a new name stands for.
    Definition { formula: TermId },
    /// What ties the new name of an image to the set or bag that it comes from.
    Image { law: TermId },
    /// The universe of their sort holds the sets that the assertions under `guard` name.
    Universe { guard: TermId, inclusions: TermId },
    /// A count, a cardinality or the size of a bag is not negative.
    Natural { total: TermId },
    /// Under the premises every summand keeps the invariant, so their sum `totals` has it.
    Accumulation { premises: Vec<TermId>, invariant: Invariant, totals: Vec<TermId> },
    /// If `total`, a sum over some cells, is positive, so is `summand`, the body at a new index among them.
    /// `naming` equates new constants with the bodies there.
    Summand { is_ordered: TermId, total: TermId, is_among: TermId, summand: TermId, naming: TermId },
    /// A range of as many indices as there are `cells` sums to those.
    Unrolling { lo: TermId, hi: TermId, total: TermId, cells: Vec<TermId> },
    /// Sums whose bodies agree at every index under the premise are equal under it.
    Congruence { premise: TermId, totals: [TermId; 2] },
    /// If a fact holds of an array and of all that is then written, which is `keeps`, it holds of any cell of
    /// the result, which is `body`.
    Update { keeps: TermId, body: TermId },
    /// `ite(c, a, b)` is `b + k·ite(c, (a - b) / k, 0)`, which is `opened`.
    Choice { choice: TermId, opened: TermId },
    /// New constants describe the summands in one cell of a power atom, and the rest is a sum of the others.
    Part { formula: TermId },
    /// A new constant says whether an index repeats an earlier one.
    Repetition { premise: TermId, conclusion: TermId },
    /// A window has room for `used` indices.
    Room { size: TermId, used: TermId },
    /// Under the premise the totals of a power atom are a known sum of its points.
    Member { premise: TermId, guard: TermId },
}

impl Invariant {
    /// Formulas of which one holds if `vector` has the property.
    pub fn cases(&self, terms: &mut TermStore, vector: &[TermId]) -> Vec<TermId> {
        let mut cases = Vec::new();
        for face in &self.faces {
            let height = terms.weighted_sum(face, vector);
            cases.push(terms.lt(height, TermId::ZERO));
        }
        cases.push(match &self.claim {
            Claim::Halfspace(normal) => {
                let height = terms.weighted_sum(normal, vector);
                terms.le(height, TermId::ZERO)
            }
            Claim::Congruence { normal, modulus } => {
                let operands = [terms.weighted_sum(normal, vector), terms.numeral(modulus.clone())];
                let residue = terms.build(Op::Mod, &operands);
                terms.equal(residue, TermId::ZERO)
            }
            Claim::Empty => {
                let zeros: Vec<TermId> =
                    vector.iter().map(|&entry| terms.equal(entry, TermId::ZERO)).collect();
                terms.and(&zeros)
            }
        });
        cases
    }
}

impl SumRule {
    pub fn formula(&self, terms: &mut TermStore) -> TermId {
        let (premise, conclusion) = match *self {
            SumRule::Definition { formula } | SumRule::Image { law: formula } | SumRule::Part { formula } => {
                return formula;
            }
            SumRule::Unfolding { atom, meaning } => return terms.equal(atom, meaning),
            SumRule::Choice { choice, opened } => return terms.equal(choice, opened),
            SumRule::Natural { total } => return terms.le(TermId::ZERO, total),
            SumRule::Room { size, used } => return terms.le(used, size),
            SumRule::Accumulation { ref premises, ref invariant, ref totals } => {
                let mut clause: Vec<TermId> = premises.iter().map(|&premise| terms.not(premise)).collect();
                clause.extend(invariant.cases(terms, totals));
                return terms.or(&clause);
            }
            SumRule::Instance { guard, body }
            | SumRule::Universe { guard, inclusions: body }
            | SumRule::Update { keeps: guard, body } => (guard, body),
            SumRule::Witness { guard, body: premise } | SumRule::Member { premise, guard } => {
                (premise, guard)
            }
            SumRule::Spelling { formula, image } => (formula, image),
            SumRule::Repetition { premise, conclusion } => (premise, conclusion),
            SumRule::Congruence { premise, totals: [a, b] } => (premise, terms.equal(a, b)),
            SumRule::Summand { is_ordered, total, is_among, summand, naming } => {
                let [sum, summand] = [total, summand].map(|term| terms.lt(TermId::ZERO, term));
                let (premise, conclusion) = (terms.and(&[is_ordered, sum]), terms.and(&[is_among, summand]));
                let witnessed = terms.implies(premise, conclusion);
                return terms.and(&[naming, witnessed]);
            }
            SumRule::Unrolling { lo, hi, total, ref cells } => {
                let (length, count, sum) = (terms.sub(hi, lo), terms.numeral(cells.len()), terms.add(cells));
                let length = terms.weighted_sum(&[Int::ONE], &[length]);
                (terms.equal(length, count), terms.equal(total, sum))
            }
        };
        terms.implies(premise, conclusion)
    }

    pub(super) fn statement(&self, terms: &mut TermStore) -> Statement {
        Statement::fact(self.formula(terms))
    }
}
