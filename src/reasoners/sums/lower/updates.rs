//! One spelling for each update, and reads of updated arrays.

use super::Lowering;
use crate::base::{Map, Set, deep};
use crate::number::Int;
use crate::term::{Args, BagOp, Op, SetOp, SortId, TermId};
use crate::tuning::{FEW_INDICES, LARGEST_OPENING, MANY_WRITTEN, SHORT_SUM};

/// Reads are taken through every update, so that the engine sees no chain. That suits a search for a model in which
/// nearly all indices are known to be equal or known to differ.
#[derive(Clone, Default)]
pub struct Opening {
    /// Indices that an assertion sets apart for good.
    apart: Set<TermId>,
    elements: Map<(TermId, TermId), TermId>,
}

impl Lowering<'_> {
    /// Opens reads from here on, if that suits `assertions`, which are never taken back.
    pub fn consider_opening(&mut self, assertions: &[TermId]) {
        let terms = &*self.terms;
        let distinct = assertions.iter().filter(|&&formula| terms.op(formula) == Op::Distinct);
        let apart: Set<TermId> = distinct
            .map(|&it| terms.args(it))
            .max_by_key(|args| args.len())
            .into_iter()
            .flatten()
            .copied()
            .collect();
        let (mut writes, mut indices) = (0, Set::default());
        for term in terms.subterms(assertions) {
            let (position, is_write) = match terms.op(term) {
                op @ (Op::Store | Op::Select) => (1, op == Op::Store),
                Op::Set(SetOp::Singleton) | Op::Bag(BagOp::Make) => (0, true),
                Op::Set(SetOp::Member) | Op::Bag(BagOp::Count) => (0, false),
                _ => continue,
            };
            writes += usize::from(is_write);
            indices.extend(Some(terms.args(term)[position]).filter(|&index| !terms.has_variable(index)));
        }
        let suits = writes >= MANY_WRITTEN
            && indices.difference(&apart).count() <= FEW_INDICES
            && writes * indices.len() <= LARGEST_OPENING;
        self.notes.opening = suits.then(|| Opening { apart, elements: Map::default() });
    }

    /// As `TermStore::build`. Also, copying a cell to another does not change it, as in a swap.
    pub(super) fn build(&mut self, op: Op, args: &[TermId]) -> TermId {
        let (Op::Select, &[array, index]) = (op, args) else { return self.terms.build(op, args) };
        if let (Op::Store, &[older, _, element]) = (self.terms.op(array), self.terms.args(array))
            && self.terms.op(element) == Op::Select
            && self.terms.args(element) == [older, index]
        {
            return element;
        }
        let opens =
            self.notes.opening.is_some() && !self.is_dependent(index) && !self.terms.has_variable(index);
        if opens { self.open(array, index) } else { self.terms.select(array, index) }
    }

    fn open(&mut self, mut array: TermId, index: TermId) -> TermId {
        let Some(Opening { apart, elements }) = &self.notes.opening else {
            return self.terms.select(array, index);
        };
        while let (Op::Store, &[older, written, _]) = (self.terms.op(array), self.terms.args(array))
            && written != index
            && apart.contains(&written)
            && apart.contains(&index)
        {
            array = older;
        }
        if let Some(&element) = elements.get(&(array, index)) {
            return element;
        }
        let (condition, then, otherwise) = match (self.terms.op(array), self.terms.args(array)) {
            (Op::Store, &[older, written, element]) if written != index && !self.is_array(written) => {
                (self.terms.equal(written, index), element, older)
            }
            (Op::Ite, &[condition, a, b]) => (condition, deep(|| self.open(a, index)), b),
            _ => return self.terms.select(array, index),
        };
        let otherwise = deep(|| self.open(otherwise, index));
        let element = self.terms.ite(condition, then, otherwise);
        self.notes
            .opening
            .iter_mut()
            .for_each(|opening| _ = opening.elements.insert((array, index), element));
        element
    }

    /// Cancels what a chain of updates adds to a cell and takes from it again.
    pub(super) fn shorten(&mut self, element: TermId) -> TermId {
        if self.terms.sort_of(element) != SortId::INT {
            return element;
        }
        let mut linear = self.terms.linear(element);
        if linear.monomials.len() > SHORT_SUM {
            return element;
        }
        for (leaf, _) in &mut linear.monomials {
            if let (Op::Ite, &[condition, then, otherwise]) = (self.terms.op(*leaf), self.terms.args(*leaf)) {
                let (condition, cases) =
                    (self.normal_condition(condition), [then, otherwise].map(|case| self.flatten(case)));
                *leaf = self.terms.ite(condition, cases[0], cases[1]);
            }
        }
        self.terms.linear_term(&linear)
    }

    /// The condition of an update in a normal form. Preprocessing respells only some of the formulas that hold it.
    pub fn normal_condition(&mut self, condition: TermId) -> TermId {
        let (op, args) = (self.terms.op(condition), self.terms.copy_args(condition));
        match (op, &args[..]) {
            _ if self.is_dependent(condition) => condition,
            (Op::Not | Op::And | Op::Or, _) => {
                let mut parts = Args::new();
                for part in args.iter().map(|&arg| self.normal_condition_once(arg)).collect::<Args>() {
                    match self.terms.op(part) == op && op != Op::Not {
                        true => parts.extend_from_slice(self.terms.args(part)),
                        false => parts.push(part),
                    }
                }
                self.terms.build(op, &parts)
            }
            (Op::Le, &[a, b]) if self.terms.sort_of(a) == SortId::INT => {
                let mut linear = self.terms.difference(a, b);
                let limit = -std::mem::take(&mut linear.constant);
                let is_negated = linear.monomials.first().is_some_and(|monomial| monomial.1.is_negative());
                linear
                    .monomials
                    .iter_mut()
                    .filter(|_| is_negated)
                    .for_each(|monomial| monomial.1 = -&monomial.1);
                let (form, limit) = (
                    self.terms.linear_term(&linear),
                    self.terms.numeral(if is_negated { -limit - Int::ONE } else { limit }),
                );
                let atom = self.terms.le(form, limit);
                if is_negated { self.terms.not(atom) } else { atom }
            }
            _ => condition,
        }
    }

    fn normal_condition_once(&mut self, condition: TermId) -> TermId {
        if let Some(&known) = self.notes.conditions.get(&condition) {
            return known;
        }
        let normal = deep(|| self.normal_condition(condition));
        self.notes.conditions.insert(condition, normal);
        normal
    }
}
