//! How many values a sort has, and terms for them if they are few.

use crate::base::deep;
use crate::number::Int;
use crate::term::{Op, Sort, SortId, TermId, TermStore};
use crate::tuning::{FEW_MEMBERS, LARGEST_EXPONENT};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    Finite(Int),
    Infinite,
    /// It depends on the size of a declared sort, or is too large to write down.
    Open,
}

impl Extent {
    pub fn of(terms: &TermStore, sort: SortId) -> Extent {
        Extent::within(terms, sort, &mut Vec::new())
    }

    /// `outer` are the datatypes that hold the sort.
    fn within(terms: &TermStore, sort: SortId, outer: &mut Vec<SortId>) -> Extent {
        deep(|| match *terms.sort(sort) {
            Sort::Bool => Extent::Finite(2.into()),
            Sort::Int | Sort::Real | Sort::Bag(_) => Extent::Infinite,
            Sort::Declared { .. } => Extent::Open,
            Sort::Set(member) => Extent::Finite(2.into()).power(Extent::within(terms, member, outer)),
            Sort::Array { index, element } => {
                Extent::within(terms, element, outer).power(Extent::within(terms, index, outer))
            }
            Sort::Datatype { .. } if outer.contains(&sort) => Extent::Infinite,
            Sort::Datatype { .. } => {
                outer.push(sort);
                let mut all = Extent::Finite(Int::ZERO);
                for constructor in terms.constructors(sort) {
                    let fields = constructor
                        .fields
                        .iter()
                        .map(|&f| Extent::within(terms, terms.function(f).result, outer));
                    all = all.join(
                        fields.fold(Extent::Finite(Int::ONE), |a, b| a.join(b, |a, b| a * b)),
                        |a, b| a + b,
                    );
                }
                outer.pop();
                all
            }
        })
    }

    fn join(self, other: Extent, rule: fn(Int, Int) -> Int) -> Extent {
        match (self, other) {
            (Extent::Finite(a), Extent::Finite(b)) => Extent::Finite(rule(a, b)),
            (Extent::Infinite, _) | (_, Extent::Infinite) => Extent::Infinite,
            _ => Extent::Open,
        }
    }

    fn power(self, exponent: Extent) -> Extent {
        match (self, exponent) {
            (Extent::Finite(base), _) if base.is_one() => Extent::Finite(base),
            (Extent::Infinite, _) | (Extent::Finite(_), Extent::Infinite) => Extent::Infinite,
            (Extent::Finite(base), Extent::Finite(times)) => match times.to_i64() {
                Some(times @ ..=LARGEST_EXPONENT) => {
                    Extent::Finite((0..times).fold(Int::ONE, |power, _| power * &base))
                }
                _ => Extent::Open,
            },
            _ => Extent::Open,
        }
    }
}

/// The first `count` ways to take one item from each list.
fn choices<T: Clone>(lists: impl IntoIterator<Item = Vec<T>>, count: usize) -> Vec<Vec<T>> {
    lists.into_iter().fold(vec![Vec::new()], |starts, list| {
        let longer = list
            .iter()
            .flat_map(|item| starts.iter().map(|start| [&start[..], std::slice::from_ref(item)].concat()));
        longer.take(count).collect()
    })
}

/// A term for each value of a sort, if they are few.
pub fn few_members(terms: &mut TermStore, sort: SortId) -> Option<Vec<TermId>> {
    if !matches!(Extent::of(terms, sort), Extent::Finite(size) if size <= FEW_MEMBERS.into()) {
        return None;
    }
    let mut members = Vec::new();
    if sort == SortId::BOOL {
        members.extend([TermId::FALSE, TermId::TRUE]);
    } else if let Some((index, element)) = terms.sort(sort).as_array() {
        let elements = deep(|| few_members(terms, element))?;
        let blank = terms.node(Op::ConstArray(sort), &elements[..1]);
        let indices = if elements.len() == 1 { Vec::new() } else { deep(|| few_members(terms, index))? };
        for cells in choices(indices.iter().map(|_| elements.clone()), FEW_MEMBERS) {
            members.push(
                indices
                    .iter()
                    .zip(cells)
                    .fold(blank, |array, (&at, cell)| terms.node(Op::Store, &[array, at, cell])),
            );
        }
    }
    for constructor in terms.constructors(sort).to_vec() {
        let fields =
            constructor.fields.iter().map(|&field| deep(|| few_members(terms, terms.function(field).result)));
        let fields: Vec<Vec<TermId>> = fields.collect::<Option<_>>()?;
        members.extend(
            choices(fields, FEW_MEMBERS)
                .iter()
                .map(|args| terms.node(Op::Construct(constructor.symbol), args)),
        );
    }
    Some(members)
}
