//! The built-in functions on sets and bags.

use super::call::{Call, Checked, Collection};
use super::numbers;
use crate::base::{Map, deep};
use crate::term::{Args, BagOp, Op, SetOp, Sort, SortId, TermId, TermStore};

const BOOL: SortId = SortId::BOOL;
const INT: SortId = SortId::INT;

/// How the arguments of such a function are checked and combined.
#[derive(Clone, Copy)]
pub enum Form {
    /// Of one set or bag.
    Unary(Op),
    /// Of two sets or bags.
    Inclusion(Op),
    /// Of two or more sets or bags.
    Combination(Op),
    /// Of a member and a set or bag.
    Lookup(Op),
    /// Of a predicate and a set or bag, as are the next two.
    Filter(Op),
    All(Op),
    Any(Op),
    Singleton,
    Insert,
    IsEmpty,
    IsSingleton,
    MakeBag,
    BagMember,
    BagFromArray,
    Image(Op),
    Fold(Op),
}

fn kind_of(op: Op) -> Collection {
    if let Op::Set(_) = op { Collection::Set } else { Collection::Bag }
}

impl Call<'_> {
    pub fn build_collection(&mut self, form: Form) -> Checked<TermId> {
        use Form::*;
        if let Some(term) = self.on_predicates(form)? {
            return Ok(term);
        }
        let op = match form {
            Unary(op) => self.exactly(1).and_then(|()| self.collection(0, kind_of(op))).map(|_| op)?,
            Inclusion(op) => return self.exactly(2).and_then(|()| self.build_collection(Combination(op))),
            Combination(op) => {
                self.at_least(2)?;
                self.collection(0, kind_of(op))?;
                return self.uniform().map(|()| self.fold(op));
            }
            Lookup(op) => {
                self.exactly(2)?;
                self.expect(0, self.collection(1, kind_of(op))?).map(|()| op)?
            }
            Filter(op) => {
                self.exactly(2)?;
                let index = self.collection(1, kind_of(op))?;
                let predicate = self.terms.intern_sort(Sort::Array { index, element: BOOL });
                self.expect(0, predicate).map(|()| op)?
            }
            All(op) => {
                return self
                    .build_collection(Filter(op))
                    .map(|kept| self.terms.node(Op::Eq, &[kept, self.args[1]]));
            }
            Any(op) => {
                let kept = self.build_collection(Filter(op))?;
                let none = self.emptiness(kept, kind_of(op));
                return Ok(self.terms.node(Op::Not, &[none]));
            }
            Singleton => self.exactly(1).map(|()| Op::Set(SetOp::Singleton))?,
            Insert => {
                self.at_least(2)?;
                let last = self.args.len() - 1;
                let member = self.collection(last, Collection::Set)?;
                return (0..last).rev().try_fold(self.args[last], |set, argument| {
                    self.expect(argument, member)?;
                    let singleton = self.terms.node(Op::Set(SetOp::Singleton), &[self.args[argument]]);
                    Ok(self.terms.node(Op::Set(SetOp::Union), &[singleton, set]))
                });
            }
            IsEmpty => {
                self.exactly(1)?;
                return self
                    .collection(0, Collection::Set)
                    .map(|_| self.emptiness(self.args[0], Collection::Set));
            }
            IsSingleton => {
                let size = self.build_collection(Unary(Op::Set(SetOp::Card)))?;
                return Ok(self.terms.node(Op::Eq, &[size, TermId::ONE]));
            }
            MakeBag => {
                self.exactly(2)?;
                self.signature(&[self.sort(0), INT]).map(|()| Op::Bag(BagOp::Make))?
            }
            BagMember => {
                let count = self.build_collection(Lookup(Op::Bag(BagOp::Count)))?;
                return Ok(self.terms.node(Op::Le, &[TermId::ONE, count]));
            }
            BagFromArray => {
                self.exactly(1).and_then(|()| self.array_of(0, INT)).map(|_| Op::Bag(BagOp::FromArray))?
            }
            Image(op) => {
                self.exactly(2)?;
                let (index, (_, element)) = (self.collection(1, kind_of(op))?, self.array(0)?);
                let function = self.terms.intern_sort(Sort::Array { index, element });
                self.expect(0, function).map(|()| op)?
            }
            Fold(op) => return self.fold_over(op),
        };
        Ok(self.terms.node(op, &self.args))
    }

    fn emptiness(&mut self, collection: TermId, kind: Collection) -> TermId {
        let sort = self.terms.sort_of(collection);
        let empty =
            if kind == Collection::Set { Op::Set(SetOp::Empty(sort)) } else { Op::Bag(BagOp::Empty(sort)) };
        let empty = self.terms.node(empty, &[]);
        self.terms.node(Op::Eq, &[collection, empty])
    }

    /// Z3's reading of a set operator on Boolean arrays, if the call is one.
    fn on_predicates(&mut self, form: Form) -> Checked<Option<TermId>> {
        let (Form::Unary(Op::Set(op @ SetOp::Complement))
        | Form::Inclusion(Op::Set(op))
        | Form::Combination(Op::Set(op))) = form
        else {
            return Ok(None);
        };
        let first = self.args.first().map(|_| self.terms.sort(self.sort(0)));
        let Some(&Sort::Array { index, element: BOOL }) = first.filter(|_| !self.name.contains('.')) else {
            return Ok(None);
        };
        match form {
            Form::Unary(_) => self.exactly(1)?,
            Form::Inclusion(_) => self.exactly(2)?,
            _ => {}
        }
        self.alike(0)?;
        let terms = &mut *self.terms;
        let variable = terms.variable("i", index);
        let mut reads: Args = self.args.iter().map(|&array| applied(terms, array, variable)).collect();
        if op == SetOp::Minus {
            reads[1..].iter_mut().for_each(|read| *read = terms.node(Op::Not, &[*read]));
        }
        let (binder, connective) = match op {
            SetOp::Subset => (Op::Forall, Op::Implies),
            SetOp::Complement => (Op::Lambda, Op::Not),
            SetOp::Union => (Op::Lambda, Op::Or),
            _ => (Op::Lambda, Op::And),
        };
        let body = terms.node(connective, &reads);
        Ok(Some(terms.node(binder, &[variable, body])))
    }

    /// A fold, as its start plus a sum if the function adds a term of the member to the accumulator.
    fn fold_over(&mut self, op: Op) -> Checked<TermId> {
        self.exactly(3)?;
        let index = self.collection(2, kind_of(op))?;
        let sort = self.terms.sort(self.array(0)?.1).as_array().map_or(self.sort(1), |(total, _)| total);
        let element = self.terms.intern_sort(Sort::Array { index: sort, element: sort });
        let function = self.terms.intern_sort(Sort::Array { index, element });
        self.signature(&[function, sort, self.sort(2)])?;
        let (terms, [function, start, collection]) = (&mut *self.terms, [0, 1, 2].map(|it| self.args[it]));
        if !sort.is_numeric() {
            return Ok(terms.node(op, &self.args));
        }
        let (member, total) = (terms.variable("x", index), terms.variable("total", sort));
        let step = applied(terms, function, member);
        let step = applied(terms, step, total);
        if coefficient(terms, step, total, &mut Map::default()) != Some(1) {
            return Ok(terms.node(op, &self.args));
        }
        let at_sort =
            |terms: &mut TermStore, term| if sort == INT { term } else { numbers::to_real(terms, term) };
        let zero = at_sort(terms, TermId::ZERO);
        let summand = terms.instantiate(step, &[(total, zero)]);
        let body = if kind_of(op) == Collection::Set {
            let inside = terms.node(Op::Set(SetOp::Member), &[member, collection]);
            terms.node(Op::Ite, &[inside, summand, zero])
        } else {
            let count = terms.node(Op::Bag(BagOp::Count), &[member, collection]);
            let count = at_sort(terms, count);
            terms.node(Op::Mul, &[count, summand])
        };
        let summands = terms.node(Op::Lambda, &[member, body]);
        let sum = terms.node(Op::Sum, &[summands]);
        Ok(terms.node(Op::Add, &[start, sum]))
    }
}

/// The element of an array; of a lambda, its body there.
fn applied(terms: &mut TermStore, array: TermId, index: TermId) -> TermId {
    match (terms.op(array), terms.args(array)) {
        (Op::Lambda, &[variable, body]) => terms.instantiate(body, &[(variable, index)]),
        _ => terms.node(Op::Select, &[array, index]),
    }
}

/// The `c` for which `term` is `c * variable` plus something independent of the variable, if there plainly is one.
fn coefficient(
    terms: &TermStore,
    term: TermId,
    variable: TermId,
    known: &mut Map<TermId, Option<i64>>,
) -> Option<i64> {
    if term == variable || !terms.has_variable(term) {
        return Some((term == variable).into());
    }
    if let Some(&result) = known.get(&term) {
        return result;
    }
    let parts = terms.args(term).iter().map(|&arg| deep(|| coefficient(terms, arg, variable, known)));
    let parts: Vec<i64> = parts.collect::<Option<_>>()?;
    let result = match (terms.op(term), &parts[..]) {
        _ if parts.iter().all(|&part| part == 0) => Some(0),
        (Op::Add, _) => parts.iter().try_fold(0, |sum: i64, &part| sum.checked_add(part)),
        (Op::Sub, &[a, b]) => a.checked_sub(b),
        (Op::Neg, &[a]) => a.checked_neg(),
        (Op::Ite, &[0, a, b]) if a == b => Some(a),
        _ => None,
    };
    known.insert(term, result);
    result
}
