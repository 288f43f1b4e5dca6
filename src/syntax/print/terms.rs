//! Terms, for messages.

use super::{LONGEST_QUOTATION, integer, shortened, sort, symbol};
use crate::term::{BagOp, Op, SetOp, TermId, TermStore};

/// The start of a term. Written out, a shared term can be exponentially long.
pub fn term(terms: &TermStore, id: TermId) -> String {
    let mut text = String::new();
    write(terms, id, &mut text);
    shortened(text)
}

/// Each level writes something before it recurses, so the length bounds the depth.
fn write(terms: &TermStore, id: TermId, text: &mut String) {
    if text.len() > 4 * LONGEST_QUOTATION {
        return;
    }
    let op = terms.op(id);
    if op == Op::Guided {
        return write(terms, terms.args(id)[0], text);
    }
    let (variables, mut operands) = terms.args(id).split_at(op.bound_variables());
    if operands.is_empty() {
        return text.push_str(&head(terms, id));
    }
    *text += &format!("({}", head(terms, id));
    if !variables.is_empty() {
        let sorted =
            variables.iter().map(|&it| format!("({} {})", head(terms, it), sort(terms, terms.sort_of(it))));
        let is_atom = matches!(op, Op::Power(_) | Op::Star(_));
        *text += &format!(" {}({}) ", if is_atom { "(lambda " } else { "" }, super::spaced(sorted));
        write(terms, operands[0], text);
        text.push_str(if is_atom { ")" } else { "" });
        operands = &operands[1..];
    }
    for &operand in operands {
        text.push(' ');
        write(terms, operand, text);
    }
    text.push(')');
}

pub fn head(terms: &TermStore, id: TermId) -> String {
    let qualified = |name: &str| format!("(as {name} {})", sort(terms, terms.sort_of(id)));
    let name = match terms.op(id) {
        Op::Numeral(_) => return terms.as_numeral(id).map(integer).unwrap_or_default(),
        Op::Ratio(_) => return terms.as_ratio(id).map(super::real).unwrap_or_default(),
        Op::Is(constructor) => return format!("(_ is {})", symbol(&terms.function(constructor).name)),
        Op::Apply(function) | Op::Var(function) | Op::Construct(function) | Op::Field(function) => {
            match &*terms.function(function).name {
                "" => return format!("@{}", function.index()),
                name => return symbol(name).into(),
            }
        }
        Op::ConstArray(_) => return qualified("const"),
        Op::Set(SetOp::Empty(_)) => return qualified("set.empty"),
        Op::Set(SetOp::Universe(_)) => return qualified("set.universe"),
        Op::Bag(BagOp::Empty(_)) => return qualified("bag.empty"),
        Op::True => "true",
        Op::False => "false",
        Op::Not => "not",
        Op::And => "and",
        Op::Or => "or",
        Op::Xor => "xor",
        Op::Implies => "=>",
        Op::Eq => "=",
        Op::Distinct => "distinct",
        Op::Ite => "ite",
        Op::Add => "+",
        Op::Mul => "*",
        Op::Neg => "-",
        Op::Sub => "-",
        Op::Div => "div",
        Op::Mod => "mod",
        Op::Quotient => "/",
        Op::ToReal => "to_real",
        Op::ToInt => "to_int",
        Op::Guided => "!",
        Op::Trigger => ":pattern",
        Op::NoTrigger => ":no-pattern",
        Op::Set(SetOp::FromArray) => "set.from-array",
        Op::Set(SetOp::Map) => "set.map",
        Op::Set(SetOp::Fold) => "set.fold",
        Op::Bag(BagOp::Map) => "bag.map",
        Op::Bag(BagOp::Fold) => "bag.fold",
        Op::Abs => "abs",
        Op::Le => "<=",
        Op::Lt => "<",
        Op::Select => "select",
        Op::Store => "store",
        Op::Lambda => "lambda",
        Op::Forall => "forall",
        Op::Exists => "exists",
        Op::Sum => "array.sum",
        Op::Count => "array.count",
        Op::Power(_) => "int.power-contains",
        Op::Star(_) => "int.star-contains",
        Op::Set(SetOp::Singleton) => "set.singleton",
        Op::Set(SetOp::Range) => "set.range",
        Op::Set(SetOp::Union) => "set.union",
        Op::Set(SetOp::Inter) => "set.inter",
        Op::Set(SetOp::Minus) => "set.minus",
        Op::Set(SetOp::Subset) => "set.subset",
        Op::Set(SetOp::Complement) => "set.complement",
        Op::Set(SetOp::Member) => "set.member",
        Op::Set(SetOp::Card) => "set.card",
        Op::Set(SetOp::Choose) => "set.choose",
        Op::Set(SetOp::Filter) => "set.filter",
        Op::Bag(BagOp::Make) => "bag",
        Op::Bag(BagOp::FromArray) => "bag.from-array",
        Op::Bag(BagOp::UnionDisjoint) => "bag.union_disjoint",
        Op::Bag(BagOp::UnionMax) => "bag.union_max",
        Op::Bag(BagOp::InterMin) => "bag.inter_min",
        Op::Bag(BagOp::DifferenceSubtract) => "bag.difference_subtract",
        Op::Bag(BagOp::DifferenceRemove) => "bag.difference_remove",
        Op::Bag(BagOp::Subbag) => "bag.subbag",
        Op::Bag(BagOp::SetOf) => "bag.setof",
        Op::Bag(BagOp::Count) => "bag.count",
        Op::Bag(BagOp::Card) => "bag.card",
        Op::Bag(BagOp::Choose) => "bag.choose",
        Op::Bag(BagOp::Filter) => "bag.filter",
    };
    name.into()
}
