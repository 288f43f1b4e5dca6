//! Every instance of a quantifier whose variables have few values.

use super::enumeration::tuples;
use super::instances::{Proposal, QuantifierId, Tuple};
use super::plug::spell;
use super::round::Round;
use super::shape::Shape;
use crate::budget::Stop;
use crate::model::Model;
use crate::number::Int;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::MOST_BOUNDED_INSTANCES;

impl Round<'_, '_> {
    /// Nothing, unless there are few enough and they have not been asked for before.
    pub fn exhaust(&mut self, id: QuantifierId) -> Result<Vec<Proposal>, Stop> {
        let (quantifier, terms) = (&mut self.memory.catalogue.all[id], &mut *self.desk.terms);
        let shape = &quantifier.shape;
        if std::mem::replace(&mut quantifier.is_exhausted, true) || !terms.has_application(shape.body) {
            return Ok(Vec::new());
        }
        let (mut domains, mut count) = (Vec::new(), 1usize);
        for &variable in &shape.variables {
            let Some(domain) = few_values(terms, shape, variable, MOST_BOUNDED_INSTANCES / count) else {
                return Ok(Vec::new());
            };
            count *= domain.len();
            domains.push(domain);
        }
        let (atom, settled, mut proposals) = (shape.atom, terms.boolean(shape.sign), Vec::new());
        for picks in tuples(domains.iter().map(Vec::len).collect()) {
            self.desk.budget.check()?;
            let values: Tuple = domains.iter().zip(picks).map(|(domain, pick)| domain[pick]).collect();
            let is_trivial = self.desk.terms.open_quantifier(atom, &values) == settled;
            let proposal = Proposal { quantifier: id, values, generation: 1, support: None };
            proposals.extend((!is_trivial && self.is_unmade(&proposal)).then_some(proposal));
        }
        Ok(proposals)
    }
}

/// The values of a small sort, or the numerals that pass a variable's guards. At least one, and at most `limit`.
fn few_values(terms: &mut TermStore, shape: &Shape, variable: TermId, limit: usize) -> Option<Vec<TermId>> {
    let sort = terms.sort_of(variable);
    if sort != SortId::INT {
        let values = Model::default().all_values(terms, sort, limit)?;
        return values.iter().map(|value| spell(terms, value, sort, &mut |_, _, _| None)).collect();
    }
    let is_guard = |&(literal, _): &(TermId, bool)| {
        let is_leaf = |&term: &TermId| matches!(terms.op(term), Op::Var(_) | Op::Apply(_));
        terms.subterms(&[literal]).into_iter().filter(is_leaf).eq([variable])
    };
    let escapes: Vec<(TermId, bool)> = shape.literals(terms).into_iter().filter(is_guard).collect();
    let escapes: Vec<TermId> = escapes
        .into_iter()
        .map(|(literal, value)| if value { literal } else { terms.not(literal) })
        .collect();
    let escape = terms.or(&escapes);
    let sizes = terms.subterms(&[escape]).into_iter().filter_map(|term| terms.as_numeral(term).map(Int::abs));
    let reach = sizes.max()?.to_i64().filter(|&reach| reach <= limit as i64)? + 1;
    let all: Vec<TermId> = (-reach..=reach).map(|value| terms.numeral(value)).collect();
    let passes = |&value: &TermId| {
        terms.close_over(escape, &mut [(variable, value)].into_iter().collect()) != TermId::TRUE
    };
    let inside: Vec<TermId> = all.iter().copied().filter(passes).collect();
    let is_bounded = inside.first()? != all.first()? && inside.last() != all.last();
    (is_bounded && inside.len() <= limit).then_some(inside)
}
