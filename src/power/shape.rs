//! How a set of summands depends on the main problem.

use super::cell::{constant_divisor, is_product};
use super::{Condition, Summands};
use crate::base::Set;
use crate::engine::Valuation;
use crate::term::{Op, SortId, TermId, TermStore};
use crate::tuning::MOST_COMPARED;

/// How much a condition narrows a lemma. Lemmas avoid the later tiers where they can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    Given,
    /// Which parameters are equal.
    Aliasing,
    /// How the integer parameters are ordered.
    Order,
    /// What the integer parameters are.
    Value,
}

#[derive(Clone, Default)]
pub(super) struct Shape {
    /// The subterms that hold a local.
    varying: Set<TermId>,
    /// The largest subterms that hold no local: the Boolean ones, and the others but for numerals.
    switches: Vec<TermId>,
    pub parameters: Vec<TermId>,
    /// The subterms of operators that arithmetic cannot see through.
    hidden: Set<TermId>,
}

impl Shape {
    pub fn of(terms: &TermStore, set: &Summands) -> Shape {
        let mut shape = Shape { varying: set.locals.iter().copied().collect(), ..Shape::default() };
        let roots: Vec<TermId> =
            set.conditions.iter().map(|c| c.inner).chain(set.coordinates.iter().copied()).collect();
        let (mut fixed, mut opaque) = (roots.clone(), Vec::new());
        let subterms = terms.subterms(&roots);
        for &term in &subterms {
            let args = terms.args(term);
            if shape.varying.contains(&term) || args.iter().any(|arg| shape.varying.contains(arg)) {
                shape.varying.insert(term);
                fixed.extend(args);
                if !is_arithmetic(terms, term) {
                    opaque.push(term);
                }
            }
        }
        let free_reads = free_reads(terms, &set.locals, &subterms, &shape.varying);
        opaque.retain(|term| !free_reads.contains(term));
        shape.hidden = terms.subterms(&opaque).into_iter().collect();
        fixed.retain(|term| !shape.varying.contains(term));
        fixed.retain(|&term| !matches!(terms.op(term), Op::Numeral(_) | Op::True | Op::False));
        fixed.sort_unstable();
        fixed.dedup();
        (shape.switches, shape.parameters) = fixed.iter().partition(|&&t| terms.sort_of(t) == SortId::BOOL);
        shape
    }

    /// Whether a leaf of a cell can change from summand to summand with only arithmetic to notice.
    /// A quotient goes by its dividend, since the cell makes one up for each remainder.
    pub fn is_mobile(&self, terms: &TermStore, leaf: TermId) -> bool {
        let term = if constant_divisor(terms, leaf).is_some() { terms.args(leaf)[0] } else { leaf };
        self.varying.contains(&term) && !self.hidden.contains(&term)
    }

    /// Whether a point of the oracle may mean nothing in the main problem, whatever is assumed.
    pub fn is_opaque(&self) -> bool {
        !self.hidden.is_empty()
    }

    pub fn is_parametric(&self) -> bool {
        self.is_opaque() || !self.parameters.is_empty()
    }

    /// What `model` says of the parameters, up to `limit`.
    pub fn knowledge(
        &self,
        terms: &mut TermStore,
        model: &mut Valuation,
        limit: Tier,
    ) -> Vec<(TermId, Tier)> {
        let mut known = Vec::new();
        let is_array = |term: TermId| terms.sort(terms.sort_of(term)).as_array().is_some();
        let mut scalars: Vec<TermId> = self.parameters.iter().copied().filter(|&p| !is_array(p)).collect();
        if scalars.is_empty() {
            return known;
        }
        scalars.push(TermId::ZERO);
        for (position, &a) in scalars.iter().enumerate().filter(|_| scalars.len() <= MOST_COMPARED) {
            for &b in &scalars[..position] {
                if terms.sort_of(a) == terms.sort_of(b) {
                    known.push((terms.equal(a, b), Tier::Aliasing));
                }
            }
        }
        scalars.retain(|&term| terms.sort_of(term) == SortId::INT);
        scalars.sort_by_cached_key(|&term| model.int(terms, term));
        for pair in scalars.windows(2) {
            known
                .extend([terms.le(pair[0], pair[1]), terms.le(pair[1], pair[0])].map(|le| (le, Tier::Order)));
        }
        for &term in scalars.iter().filter(|_| limit == Tier::Value) {
            let value = model.int(terms, term);
            let value = terms.numeral(value);
            known.extend([terms.le(term, value), terms.le(value, term)].map(|le| (le, Tier::Value)));
        }
        known.into_iter().map(|(formula, tier)| (as_in(terms, model, formula), tier)).collect()
    }
}

/// The reads of local arrays that are used for nothing else, at indices that cannot coincide. Each is as
/// free as a local of its own.
fn free_reads(
    terms: &TermStore,
    locals: &[TermId],
    subterms: &[TermId],
    varying: &Set<TermId>,
) -> Set<TermId> {
    let mut reads = Set::default();
    for local in locals.iter().filter(|&&local| terms.sort(terms.sort_of(local)).as_array().is_some()) {
        let uses: Vec<TermId> = subterms.iter().copied().filter(|&t| terms.args(t).contains(local)).collect();
        let is_free = |&read: &TermId| match (terms.op(read), terms.args(read)) {
            (Op::Select, &[_, index]) if terms.sort(terms.sort_of(read)).as_array().is_none() => {
                !varying.contains(&index) && (uses.len() == 1 || terms.as_numeral(index).is_some())
            }
            _ => false,
        };
        if uses.iter().all(is_free) {
            reads.extend(uses.iter().filter(|&&read| terms.sort_of(read) == SortId::INT));
        }
    }
    reads
}

fn as_in(terms: &mut TermStore, model: &mut Valuation, formula: TermId) -> TermId {
    if model.holds(terms, formula) { formula } else { terms.not(formula) }
}

fn is_arithmetic(terms: &TermStore, term: TermId) -> bool {
    matches!(terms.sort_of(term), SortId::INT | SortId::BOOL)
        && match terms.op(term) {
            Op::Apply(_) | Op::Select | Op::Field(_) | Op::Is(_) | Op::ToInt => terms.args(term).is_empty(),
            Op::Mul => !is_product(terms, term),
            Op::Le | Op::Eq if terms.sort_of(terms.args(term)[0]) == SortId::REAL => false,
            Op::Div | Op::Mod => constant_divisor(terms, term).is_some(),
            _ => true,
        }
}

impl Summands {
    /// The Boolean parameters.
    pub fn switches(&self, terms: &TermStore) -> Vec<TermId> {
        Shape::of(terms, self).switches
    }

    /// Adds the value in `model` of each of its switches as a condition. An atom needs this done.
    pub fn fix(&mut self, switches: &[TermId], terms: &mut TermStore, model: &mut Valuation) {
        for &switch in switches {
            let literal = as_in(terms, model, switch);
            self.conditions.push(Condition { inner: literal, outer: literal });
        }
    }
}
