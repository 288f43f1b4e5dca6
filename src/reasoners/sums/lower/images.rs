//! Images, comprehensions and folds. An image gets a name, which quantifiers define; a fold that adds is a sum.

use super::{Lowered, Lowering};
use crate::base::deep;
use crate::budget::Stop;
use crate::lemma::sums::SumRule;
use crate::term::{BagOp, Op, SetOp, SortId, TermId};

impl Lowering<'_> {
    /// The set or bag of an array. It gets a name unless it is pointwise, so that facts about it stay so.
    pub(super) fn gather(&mut self, term: TermId, op: Op, args: &[TermId]) -> Lowered {
        let collection = self.terms.node(op, args);
        if self.is_dependent(collection) {
            return Ok(collection);
        }
        self.prefer_finite(term)?;
        let (element, cursor) = (self.read_at_cursor(collection)?, self.cursor(self.index_sort(collection)));
        if self.generic(element, cursor)?.is_some() { Ok(collection) } else { self.fresh_name(collection) }
    }

    /// The name of an image, and whether it is new.
    fn image_name(&mut self, term: TermId, args: &[TermId]) -> Result<(TermId, bool), Stop> {
        let array = self.terms.node(self.terms.op(term), args);
        let array = self.canonical(array)?;
        if let Some(&name) = self.notes.images.get(&array) {
            return Ok((name, false));
        }
        let name = self.terms.fresh(self.terms.sort_of(term));
        self.notes.images.insert(array, name);
        self.blame(term);
        Ok((name, true))
    }

    /// `∀ variable. formula` as an atom, with the formula lowered as far as it can be.
    fn quantify(&mut self, variable: TermId, formula: TermId, trigger: Option<TermId>) -> Lowered {
        let cursor = self.cursor(self.terms.sort_of(variable));
        let at_cursor = self.lower_at(variable, formula, cursor)?;
        let mut body = self.replace(at_cursor, cursor, variable);
        if let Some(trigger) = trigger {
            let trigger = self.terms.node(Op::Trigger, &[trigger]);
            body = self.terms.node(Op::Guided, &[body, trigger]);
        }
        Ok(self.terms.node(Op::Forall, &[variable, body]))
    }

    /// Every member has its image in the result, each of the result has an origin, and those are no more.
    pub(super) fn set_image(&mut self, term: TermId, function: TermId, set: TermId) -> Lowered {
        let (name, is_new) = self.image_name(term, &[function, set])?;
        if !is_new {
            return Ok(name);
        }
        let (from, to) = self.terms.array_sorts(self.terms.sort_of(function));
        let terms = &mut *self.terms;
        let (x, y, origin) =
            (terms.variable("x", from), terms.variable("y", to), terms.declare("", &[to], from));
        let origin = terms.node(Op::Apply(origin), &[y]);
        let [image, is_member, back, is_origin, is_image] =
            [[function, x], [set, x], [function, origin], [set, origin], [name, y]]
                .map(|read| terms.node(Op::Select, &read));
        let (is_hit, returns) = (terms.node(Op::Select, &[name, image]), terms.equal(back, y));
        let has_origin = terms.and(&[is_origin, returns]);
        let (onward, backward) = (terms.implies(is_member, is_hit), terms.implies(is_image, has_origin));
        let sizes = [name, set].map(|set| terms.node(Op::Set(SetOp::Card), &[set]));
        let is_smaller = terms.le(sizes[0], sizes[1]);
        let laws = [
            self.quantify(x, onward, None)?,
            self.quantify(y, backward, Some(is_image))?,
            self.lower(is_smaller)?,
        ];
        self.notes.axioms.extend(laws.map(|law| SumRule::Image { law }));
        Ok(name)
    }

    /// The count of an image is the sum of the counts of its origins, so the size stays.
    pub(super) fn bag_image(&mut self, term: TermId, function: TermId, bag: TermId) -> Lowered {
        let (name, is_new) = self.image_name(term, &[function, bag])?;
        if !is_new {
            return Ok(name);
        }
        let (from, to) = self.terms.array_sorts(self.terms.sort_of(function));
        let terms = &mut *self.terms;
        let (x, y) = (terms.variable("x", from), terms.variable("y", to));
        let [image, count, gathered] =
            [[function, x], [bag, x], [name, y]].map(|read| terms.node(Op::Select, &read));
        let (is_origin, at_image) = (terms.equal(image, y), terms.node(Op::Select, &[name, image]));
        let share = terms.ite(is_origin, count, TermId::ZERO);
        let shares = terms.node(Op::Lambda, &[x, share]);
        let total = terms.node(Op::Sum, &[shares]);
        let sizes = [name, bag].map(|bag| terms.node(Op::Bag(BagOp::Card), &[bag]));
        let (counts, onward, keeps_size) =
            (terms.equal(gathered, total), terms.le(count, at_image), terms.equal(sizes[0], sizes[1]));
        let laws = [
            self.quantify(y, counts, Some(gathered))?,
            self.quantify(x, onward, None)?,
            self.lower(keeps_size)?,
        ];
        self.notes.axioms.extend(laws.map(|law| SumRule::Image { law }));
        Ok(name)
    }

    pub(super) fn fold(
        &mut self,
        term: TermId,
        function: TermId,
        start: TermId,
        collection: TermId,
    ) -> Lowered {
        let (sort, index) = (self.terms.sort_of(start), self.index_sort(collection));
        let (cursor, accumulator) = (self.cursor(index), self.bound_constant(sort));
        let step = self.read(function, cursor)?;
        let next = self.read(step, accumulator)?;
        let Some(increment) = sort.is_numeric().then(|| self.increment(next, accumulator)).flatten() else {
            return Ok(self.image_name(term, &[function, start, collection])?.0);
        };
        let count = self.read(collection, cursor)?;
        let weight = match self.terms.sort_of(count) {
            SortId::BOOL => self.terms.ite(count, increment, TermId::ZERO),
            _ => self.terms.mul(&[count, increment]),
        };
        let variable = self.terms.variable("x", index);
        let weight = self.replace(weight, cursor, variable);
        let weights = self.terms.node(Op::Lambda, &[variable, weight]);
        let total = self.sum_over(term, weights, None, false)?;
        Ok(self.terms.add(&[start, total]))
    }

    /// `next - accumulator`, if that does not hold the accumulator.
    fn increment(&mut self, next: TermId, accumulator: TermId) -> Option<TermId> {
        self.budget.tick().ok()?;
        let increment = match (self.terms.op(next), self.terms.args(next)) {
            (Op::Ite, &[condition, then, otherwise]) => {
                let [then, otherwise] =
                    [then, otherwise].map(|case| deep(|| self.increment(case, accumulator)));
                self.terms.ite(condition, then?, otherwise?)
            }
            _ => {
                let difference = self.terms.sub(next, accumulator);
                self.flatten(difference)
            }
        };
        (!self.dependent_subterms(increment).contains(&accumulator)).then_some(increment)
    }
}
