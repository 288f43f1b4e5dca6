//! How a term depends on one variable.

use crate::base::Set;
use crate::lemma::Range;
use crate::number::Int;
use crate::term::{BagOp, Op, SetOp, SortId, TermId, TermStore};

pub struct Body {
    pub variable: TermId,
    /// The subterms that hold the variable, arguments first.
    pub dependent: Vec<TermId>,
    members: Set<TermId>,
}

/// `offset + variable`, or `offset - variable`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Line {
    pub offset: TermId,
    pub is_reversed: bool,
}

impl Body {
    pub fn new(terms: &TermStore, term: TermId, variable: TermId) -> Body {
        let (mut dependent, mut members) = (terms.subterms(&[term]), Set::default());
        dependent.retain(|&term| {
            (term == variable || terms.args(term).iter().any(|arg| members.contains(arg)))
                && members.insert(term)
        });
        Body { variable, dependent, members }
    }

    pub fn depends(&self, term: TermId) -> bool {
        self.members.contains(&term)
    }

    /// The arguments that hold the variable and at which an array, set or function is read, each with its reader.
    pub fn reads(&self, terms: &TermStore) -> Vec<(TermId, TermId)> {
        let indices = self.dependent.iter().flat_map(|&read| {
            let indices = match (terms.op(read), terms.args(read)) {
                (Op::Select, args) => &args[1..],
                (Op::Set(SetOp::Member) | Op::Bag(BagOp::Count), args) => &args[..1],
                (Op::Apply(_), args) => args,
                _ => &[],
            };
            indices.iter().map(move |&index| (index, read))
        });
        indices.filter(|&(index, _)| self.depends(index)).collect()
    }

    /// Whether the decision procedure takes it as it is.
    pub fn is_pointwise(&self, terms: &TermStore) -> bool {
        self.dependent.iter().all(|&term| {
            let varying = || terms.args(term).iter().filter(|&&arg| terms.as_number(arg).is_none()).count();
            match terms.op(term) {
                Op::Mul | Op::Div | Op::Mod | Op::Quotient => varying() <= 1,
                op => {
                    op.bound_variables() == 0
                        && !matches!(op, Op::Sum | Op::Count | Op::Set(SetOp::Card) | Op::Bag(BagOp::Card))
                }
            }
        }) && self.reads(terms).iter().all(|&(index, read)| {
            index == self.variable
                && (terms.op(read) == Op::Select
                    || !matches!(terms.op(read), Op::Apply(_))
                    || terms.args(read).len() == 1)
        })
    }

    /// An integer term as a line, if its offset is closed.
    pub fn line(&self, terms: &mut TermStore, term: TermId) -> Option<Line> {
        let mut linear = (terms.sort_of(term) == SortId::INT).then(|| terms.linear(term))?;
        let place =
            linear.monomials.iter().position(|(leaf, slope)| *leaf == self.variable && slope.is_unit())?;
        let (_, slope) = linear.monomials.remove(place);
        let is_closed = linear.monomials.iter().all(|&(leaf, _)| !terms.has_variable(leaf));
        is_closed.then(|| Line { offset: terms.linear_term(&linear), is_reversed: slope.is_negative() })
    }

    /// The cut below which alone an inequality has the value beside it.
    pub fn threshold(&self, terms: &mut TermStore, atom: TermId) -> Option<(TermId, bool)> {
        let (op @ (Op::Le | Op::Lt), &[a, b]) = (terms.op(atom), terms.args(atom)) else { return None };
        let difference = (terms.sort_of(a) == SortId::INT).then(|| terms.sub(a, b))?;
        let (Line { offset, is_reversed }, strict) = (self.line(terms, difference)?, i64::from(op == Op::Lt));
        let weights: [Int; 2] =
            if is_reversed { [1.into(), strict.into()] } else { [(-1).into(), (1 - strict).into()] };
        Some((terms.weighted_sum(&weights, &[offset, TermId::ONE]), !is_reversed))
    }

    /// The range to which these literals confine the variable when each has the value beside it.
    pub fn range(&self, terms: &mut TermStore, literals: &[(TermId, bool)]) -> Range {
        let mut ends = [None; 2];
        for &(atom, value) in literals {
            if let Some((cut, below)) = self.threshold(terms, atom) {
                ends[usize::from(below == value)].get_or_insert(cut);
            }
        }
        Some([ends[0]?, ends[1]?])
    }
}

/// The atoms that a formula with this value is made of, each with the value that it has if it matters.
pub fn atoms(terms: &TermStore, formula: TermId, value: bool) -> Vec<(TermId, bool)> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![(formula, value)], Set::default());
    while let Some((formula, value)) = pending.pop() {
        match (terms.op(formula), terms.args(formula)) {
            _ if !seen.insert((formula, value)) => {}
            (Op::Not, &[inner]) => pending.push((inner, !value)),
            (Op::Implies, &[premise, conclusion]) => pending.extend([(conclusion, value), (premise, !value)]),
            (Op::And | Op::Or, args) => pending.extend(args.iter().rev().map(|&arg| (arg, value))),
            (Op::Ite, args) => pending.extend(args[1..].iter().map(|&arg| (arg, value))),
            (Op::Guided, args) => pending.push((args[0], value)),
            _ => found.push((formula, value)),
        }
    }
    found
}
