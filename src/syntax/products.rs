//! The built-in datatypes: tuples and `RoundingMode`.

use super::print;
use crate::term::{Constructor, Family, Op, Sort, SortId, TermId, TermStore};

const ROUNDING_MODES: [[&str; 2]; 5] = [
    ["RNE", "roundNearestTiesToEven"],
    ["RNA", "roundNearestTiesToAway"],
    ["RTP", "roundTowardPositive"],
    ["RTN", "roundTowardNegative"],
    ["RTZ", "roundTowardZero"],
];

pub fn rounding_sort(terms: &mut TermStore) -> SortId {
    let make = |serial| Sort::Datatype { name: "RoundingMode".into(), serial };
    let sort = terms.instance((Family::RoundingMode, [].into()), make);
    if terms.constructors(sort).is_empty() {
        let constant =
            |[name, _]: [&str; 2]| Constructor { symbol: terms.declare(name, &[], sort), fields: [].into() };
        let constructors = ROUNDING_MODES.map(constant).into();
        terms.define_datatype(sort, constructors);
    }
    sort
}

pub fn rounding_mode(terms: &mut TermStore, name: &str) -> TermId {
    let place = ROUNDING_MODES.iter().position(|names| names.contains(&name));
    let sort = rounding_sort(terms);
    let symbol = terms.constructors(sort)[place.expect("the name is that of a rounding mode")].symbol;
    terms.node(Op::Construct(symbol), &[])
}

pub fn tuple_sort(terms: &mut TermStore, sorts: &[SortId]) -> SortId {
    let (name, constructor) = match sorts {
        [] => ("UnitTuple".into(), "tuple.unit"),
        _ => (format!("(Tuple {})", print::spaced(sorts.iter().map(|&it| print::sort(terms, it)))), "tuple"),
    };
    let sort =
        terms.instance((Family::Tuple, sorts.into()), |serial| Sort::Datatype { name: name.into(), serial });
    if terms.constructors(sort).is_empty() {
        let symbol = terms.declare(constructor, sorts, sort);
        let selector = |(place, &field)| terms.declare(&format!("tuple.select.{place}"), &[sort], field);
        let fields = sorts.iter().enumerate().map(selector).collect();
        terms.define_datatype(sort, vec![Constructor { symbol, fields }]);
    }
    sort
}

pub fn tuple(terms: &mut TermStore, fields: &[TermId]) -> TermId {
    let sorts: Vec<SortId> = fields.iter().map(|&field| terms.sort_of(field)).collect();
    let sort = tuple_sort(terms, &sorts);
    terms.node(Op::Construct(terms.constructors(sort)[0].symbol), fields)
}

/// A lambda of several variables as an array of `sort`, if that is indexed by tuples of them.
pub fn uncurried(terms: &mut TermStore, lambda: TermId, sort: SortId) -> Option<TermId> {
    let Sort::Array { index, element } = *terms.sort(sort) else { return None };
    let (mut variables, mut body) = (Vec::new(), lambda);
    for &field in terms.tuple_fields(index)?.iter() {
        let (Op::Lambda, &[variable, inner]) = (terms.op(body), terms.args(body)) else { return None };
        variables.push(Some(variable).filter(|&it| terms.sort_of(it) == field)?);
        body = inner;
    }
    (terms.sort_of(body) == element && !variables.is_empty()).then(|| {
        let (whole, selectors) = (terms.variable("i", index), terms.constructors(index)[0].fields.clone());
        let part = |(variable, selector)| (variable, terms.node(Op::Field(selector), &[whole]));
        let bindings: Vec<_> = variables.into_iter().zip(selectors).map(part).collect();
        let body = terms.instantiate(body, &bindings);
        terms.node(Op::Lambda, &[whole, body])
    })
}
