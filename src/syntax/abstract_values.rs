//! The names that a model gives to members of a declared sort, read back.
//!
//! `(as @U_3 U)` is member number 3, and `(as @U_below_1000 (Set U))` the set of members 0 to 999. In a
//! script each is a nameless constant, and axioms relate those in use as their numbers demand.

use super::{Elaborator, Result, Sexp, Symbols, print};
use crate::model::{ArrayValue, Interpretation, Model, Value};
use crate::number::Int;
use crate::term::{Op, SetOp, Sort, SortId, TermId, TermStore};

/// Ordered so that a member follows exactly the prefixes that do not hold it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct AbstractValue {
    /// The declared sort.
    sort: SortId,
    number: Int,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    Prefix,
    Member,
}

impl<'a> Elaborator<'_, 'a> {
    pub(super) fn abstract_value(&mut self, name: &str, sort: SortId) -> Option<TermId> {
        let (stem, digits) = name.strip_prefix('@')?.rsplit_once('_')?;
        let (declared, kind) = match *self.terms.sort(sort) {
            Sort::Set(member) if stem.ends_with("_below") => (member, Kind::Prefix),
            _ => (sort, Kind::Member),
        };
        if !matches!(self.terms.sort(declared), Sort::Declared { .. })
            || !digits.bytes().all(|it| it.is_ascii_digit())
        {
            return None;
        }
        let value = AbstractValue { sort: declared, number: digits.parse().ok()?, kind };
        if let (None, Some(&term)) = (&self.model_values, self.symbols.abstract_values.get(&value)) {
            return Some(term);
        }
        let term = self.terms.fresh(sort);
        match &mut self.model_values {
            Some(gathered) => gathered.0.push((value, term)),
            None => self.symbols.abstract_values.insert(value, term),
        }
        Some(term)
    }

    /// Reads terms whose abstract values mean those of the current model.
    pub fn terms_about_model(&mut self, written: &[Sexp<'a>]) -> Result<(Vec<TermId>, ModelValues)> {
        self.model_values = Some(ModelValues::default());
        let terms = written.iter().map(|&sexp| self.term(sexp)).collect::<Result<_>>()?;
        Ok((terms, self.model_values.take().unwrap_or_default()))
    }
}

/// Abstract values, each with the constant that stands for it.
#[derive(Default)]
pub struct ModelValues(Vec<(AbstractValue, TermId)>);

impl ModelValues {
    /// Gives the constants their values in `model`.
    pub fn interpret(self, terms: &TermStore, model: &mut Model) -> std::result::Result<(), String> {
        for (AbstractValue { sort, number, kind }, constant) in self.0 {
            let domain = model.domain(terms, sort);
            let value = match kind {
                Kind::Member if domain.contains(&number) => Value::Element(number),
                Kind::Member => {
                    return Err(format!("the model's {} has no member {number}", print::sort(terms, sort)));
                }
                Kind::Prefix => Value::Array(ArrayValue::from_runs(
                    Value::Bool(true),
                    [(number, Value::Bool(false))],
                    &domain,
                )),
            };
            model.functions.extend(terms.as_constant(constant).zip(Some(Interpretation::Constant(value))));
        }
        Ok(())
    }
}

impl Symbols {
    /// What the abstract values stand for that `formulas` use. One that is only defined, or that an earlier
    /// check assumed, says nothing.
    pub fn axioms(&self, terms: &mut TermStore, formulas: &[&[TermId]]) -> Vec<TermId> {
        let mut values: Vec<_> = self.abstract_values.entries().iter().collect();
        if !values.is_empty() {
            let used = terms.reachable(&formulas.concat());
            values.retain(|(_, constant)| used.contains(constant));
        }
        values.sort_unstable();
        let mut axioms = Vec::new();
        for values in values.chunk_by(|a, b| a.0.sort == b.0.sort) {
            let (mut members, mut placed, mut previous) = (Vec::new(), 0, None);
            for &(AbstractValue { number, kind, .. }, term) in values {
                if *kind == Kind::Member {
                    members.push(*term);
                    if let Some(prefix) = previous {
                        let inside = terms.node(Op::Set(SetOp::Member), &[*term, prefix]);
                        axioms.push(terms.not(inside));
                    }
                    continue;
                }
                let sides = [terms.node(Op::Set(SetOp::Card), &[*term]), terms.numeral(number.clone())];
                axioms.push(terms.node(Op::Eq, &sides));
                axioms.extend(previous.map(|prefix| terms.node(Op::Set(SetOp::Subset), &[prefix, *term])));
                axioms.extend(
                    members[placed..].iter().map(|&it| terms.node(Op::Set(SetOp::Member), &[it, *term])),
                );
                (placed, previous) = (members.len(), Some(*term));
            }
            if members.len() > 1 {
                axioms.push(terms.node(Op::Distinct, &members));
            }
        }
        axioms
    }
}
