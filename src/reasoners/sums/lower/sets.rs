//! Set and bag operators as pointwise terms. Adding or removing one element is a `store`.

use smallvec::smallvec;

use super::{Lowered, Lowering};
use crate::term::{BagOp, Hidden, Op, SetOp, TermId};

impl Lowering<'_> {
    pub(super) fn set_operator(&mut self, term: TermId, op: SetOp, args: &[TermId]) -> Lowered {
        let sort = self.terms.sort_of(term);
        Ok(match (op, args) {
            (SetOp::Empty(_), _) => self.constant_array(sort, TermId::FALSE),
            (SetOp::Universe(_), _) => {
                let universe = self.terms.hidden(Hidden::Universe(sort));
                self.apply(Op::Apply(universe), smallvec![])?
            }
            (SetOp::Complement, &[set]) => {
                let universe = self.set_operator(term, SetOp::Universe(sort), &[])?;
                self.set_operator(term, SetOp::Minus, &[universe, set])?
            }
            (SetOp::Singleton, &[element]) => {
                let args = [self.constant_array(sort, TermId::FALSE), self.name(element)?, TermId::TRUE];
                self.terms.node(Op::Store, &args)
            }
            (SetOp::Union, &[set, single] | &[single, set]) | (SetOp::Minus, &[set, single])
                if self.is_single(single, TermId::FALSE) && self.terms.args(single)[2] == TermId::TRUE =>
            {
                let args = [set, self.terms.args(single)[1], self.terms.boolean(op == SetOp::Union)];
                self.terms.node(Op::Store, &args)
            }
            (SetOp::Member, &[element, set]) => {
                let element = self.name(element)?;
                self.read(set, element)?
            }
            (SetOp::Subset, &[a, b]) => self.everywhere(Op::Implies, a, b)?,
            (SetOp::Card, &[set]) => self.cardinality(term, set)?,
            (SetOp::Choose, &[set]) => self.choose(term, set, TermId::FALSE)?,
            (SetOp::Map, &[function, set]) => self.set_image(term, function, set)?,
            (SetOp::Fold, &[function, start, set]) => self.fold(term, function, start, set)?,
            (SetOp::FromArray, _) => self.gather(term, Op::Set(op), args)?,
            _ => self.terms.node(Op::Set(op), args),
        })
    }

    pub(super) fn bag_operator(&mut self, term: TermId, op: BagOp, args: &[TermId]) -> Lowered {
        let sort = self.terms.sort_of(term);
        Ok(match (op, args) {
            (BagOp::Empty(_), _) => self.constant_array(sort, TermId::ZERO),
            (BagOp::Make, &[element, count]) => {
                let args =
                    [self.constant_array(sort, TermId::ZERO), self.name(element)?, self.natural(count)];
                self.terms.node(Op::Store, &args)
            }
            (BagOp::UnionDisjoint, &[bag, single] | &[single, bag])
            | (BagOp::DifferenceSubtract, &[bag, single])
                if self.is_single(single, TermId::ZERO) =>
            {
                let element = self.terms.args(single)[1];
                let count = self.read_bag(op, args, element)?;
                self.terms.node(Op::Store, &[bag, element, count])
            }
            (BagOp::Count, &[element, bag]) => {
                let element = self.name(element)?;
                self.read(bag, element)?
            }
            (BagOp::Subbag, &[a, b]) => self.everywhere(Op::Le, a, b)?,
            (BagOp::Card, &[bag]) => self.cardinality(term, bag)?,
            (BagOp::Choose, &[bag]) => self.choose(term, bag, TermId::ZERO)?,
            (BagOp::Map, &[function, bag]) => self.bag_image(term, function, bag)?,
            (BagOp::Fold, &[function, start, bag]) => self.fold(term, function, start, bag)?,
            (BagOp::FromArray, _) => self.gather(term, Op::Bag(op), args)?,
            _ => self.terms.node(Op::Bag(op), args),
        })
    }

    /// Whether `array` is one `store` into an array that is `blank` everywhere.
    fn is_single(&self, array: TermId, blank: TermId) -> bool {
        let (Op::Store, &[older, ..]) = (self.terms.op(array), self.terms.args(array)) else { return false };
        matches!(self.terms.op(older), Op::ConstArray(_)) && self.terms.args(older) == [blank]
    }

    fn choose(&mut self, term: TermId, collection: TermId, blank: TermId) -> Lowered {
        let sort = self.terms.sort_of(self.terms.args(term)[0]);
        let choose = self.terms.hidden(Hidden::Choose(sort));
        let chosen = self.apply(Op::Apply(choose), smallvec![collection])?;
        let (empty, element) = (self.constant_array(sort, blank), self.read(collection, chosen)?);
        let options = [self.equal(collection, empty)?, self.terms.differ(element, blank)];
        let is_member = self.terms.or(&options);
        self.define(is_member);
        Ok(chosen)
    }

    fn natural(&mut self, value: TermId) -> TermId {
        let is_natural = self.terms.le(TermId::ZERO, value);
        self.terms.ite(is_natural, value, TermId::ZERO)
    }

    pub(super) fn read_set(&mut self, op: SetOp, args: &[TermId], index: TermId) -> Lowered {
        if op == SetOp::Range {
            let bounds = [self.terms.le(args[0], index), self.terms.le(index, args[1])];
            return Ok(self.terms.and(&bounds));
        }
        if op == SetOp::FromArray {
            return self.read(args[0], index);
        }
        let (a, b) = (self.read(args[0], index)?, self.read(args[1], index)?);
        let b = if op == SetOp::Minus { self.terms.not(b) } else { b };
        Ok(if op == SetOp::Union { self.terms.or(&[a, b]) } else { self.terms.and(&[a, b]) })
    }

    pub(super) fn read_bag(&mut self, op: BagOp, args: &[TermId], index: TermId) -> Lowered {
        let (a, b) = (self.read(args[0], index)?, self.read(args[args.len() - 1], index)?);
        let (condition, then, otherwise) = match op {
            BagOp::FromArray => return Ok(self.natural(a)),
            BagOp::UnionDisjoint => return Ok(self.terms.add(&[a, b])),
            BagOp::UnionMax => (self.terms.le(a, b), b, a),
            BagOp::InterMin => (self.terms.le(a, b), a, b),
            BagOp::DifferenceSubtract => (self.terms.le(a, b), TermId::ZERO, self.terms.sub(a, b)),
            BagOp::DifferenceRemove => (self.terms.le(b, TermId::ZERO), a, TermId::ZERO),
            BagOp::SetOf => (self.terms.le(a, TermId::ZERO), TermId::ZERO, TermId::ONE),
            _ => (a, b, TermId::ZERO),
        };
        Ok(self.terms.ite(condition, then, otherwise))
    }
}
