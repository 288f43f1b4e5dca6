//! The user's power atoms: a true one is a claim, and a false one must be refuted for its values.

use super::{Claim, Owner, Review, Subject};
use crate::base::{Map, Set, deep};
use crate::budget::Stop;
use crate::engine::{Engine, Outcome};
use crate::lemma::sums::SumRule;
use crate::model::{Summand, Value};
use crate::number::Int;
use crate::power::{Condition, Summands, left_inverse};
use crate::reasoners::sums::lower::Membership;
use crate::term::{Op, SortId, Substitution, TermId, TermStore};
use crate::tuning::MOST_NEGATION_ROUNDS;

/// What a separate search has found of an atom with no parameter.
enum Truth {
    True(Vec<Summand>),
    False,
    Unknown,
}

/// A walk that picks, under each true disjunction and false conjunction, one reason.
#[derive(Clone, Default)]
struct Relevance {
    has_atom: Map<TermId, bool>,
    visited: Set<TermId>,
    positions: Vec<usize>,
}

impl Review<'_, '_> {
    /// The claims of the true atoms that matter, and the positions of the false ones.
    pub(super) fn membership_claims(&mut self) -> (Vec<Claim>, Vec<usize>) {
        let mut relevance = Relevance::default();
        let count = self.state.notes.memberships.all.len();
        if self.state.is_thorough || count == 0 {
            let all = &self.state.notes.memberships.all;
            relevance
                .positions
                .extend((0..count).filter(|&position| self.state.live.has(all[position].guard)));
        } else {
            self.state.roots.clone().into_iter().for_each(|root| self.justify(root, &mut relevance));
        }
        let (mut claims, mut denied) = (Vec::new(), Vec::new());
        for position in relevance.positions {
            let membership = self.state.notes.memberships.all[position].clone();
            if !self.holds(membership.guard) {
                denied.push(position);
                continue;
            }
            let owner = Owner::Formula(membership.formula);
            let (mut coordinates, mut totals) = (membership.coordinates(), membership.totals.clone());
            if let Some(&exponent) = membership.totals.get(membership.point.len()) {
                for parameter in self.state.scaled.get(&owner).cloned().unwrap_or_default() {
                    coordinates.push(parameter);
                    totals.push(self.env.terms.mul(&[exponent, parameter]));
                }
            }
            let target = totals.iter().map(|&total| self.int(total)).collect();
            let set = Summands {
                premises: vec![membership.guard],
                locals: membership.locals(),
                conditions: self.conditions(&membership),
                coordinates,
            };
            let atom = self.claim(owner, set, Vec::new());
            claims.push(Claim { atom, owner, target, subject: Subject::Membership(position, totals) });
        }
        (claims, denied)
    }

    /// The atom's formula, and that natural numbers with the total 0 are all 0.
    fn conditions(&mut self, membership: &Membership) -> Vec<Condition> {
        let (terms, mut formulas) = (&mut *self.env.terms, vec![membership.formula]);
        for (&entry, _) in
            membership.point.iter().zip(&membership.totals).filter(|pair| *pair.1 == TermId::ZERO)
        {
            let is_natural = terms.le(TermId::ZERO, entry);
            if terms.op(membership.formula) == Op::And && terms.args(membership.formula).contains(&is_natural)
            {
                formulas.push(terms.le(entry, TermId::ZERO));
            }
        }
        formulas.into_iter().map(|inner| Condition { inner, outer: TermId::TRUE }).collect()
    }

    fn has_atom(&self, term: TermId, relevance: &mut Relevance) -> bool {
        // Only the instances of a quantifier have values.
        if self.env.terms.op(term).is_quantifier() {
            return false;
        }
        if let Some(&known) = relevance.has_atom.get(&term) {
            return known;
        }
        let found = self.state.notes.memberships.positions.contains_key(&term)
            || deep(|| self.env.terms.args(term).iter().any(|&arg| self.has_atom(arg, relevance)));
        relevance.has_atom.insert(term, found);
        found
    }

    fn justify(&mut self, term: TermId, relevance: &mut Relevance) {
        if !self.has_atom(term, relevance) || !relevance.visited.insert(term) {
            return;
        }
        relevance.positions.extend(self.state.notes.memberships.positions.get(&term));
        let mut reasons = self.env.terms.copy_args(term);
        match self.env.terms.op(term) {
            // The candidate has no value for it, so every part may matter.
            _ if self.env.terms.has_collection_operator(term) || self.env.terms.has_variable(term) => {}
            op @ (Op::And | Op::Or) if self.holds(term) == (op == Op::Or) => {
                reasons.retain(|arg| self.holds(*arg) == (op == Op::Or));
                reasons.sort_by_key(|&arg| self.has_atom(arg, relevance));
                reasons.truncate(1);
            }
            Op::Ite => drop(reasons.remove(if self.holds(reasons[0]) { 2 } else { 1 })),
            _ => {}
        }
        reasons.into_iter().for_each(|reason| deep(|| self.justify(reason, relevance)));
    }

    /// The atoms at `denied` that are false indeed. `None` if one is true, which gives a lemma.
    pub(super) fn refute_memberships(&mut self, denied: &[usize]) -> Result<Option<Set<TermId>>, Stop> {
        let mut refuted = Set::default();
        for &position in denied {
            let membership = self.state.notes.memberships.all[position].clone();
            self.state.notes.culprit.get_or_insert(membership.atoms[0]);
            let Some((formula, pins)) = self.pin(membership.formula) else { continue };
            let values: Vec<Int> = membership.totals.iter().map(|&total| self.int(total)).collect();
            match self.decide_alone(&membership, formula, values)? {
                Truth::False => refuted.extend(membership.atoms),
                Truth::True(witness) if self.state.negation_rounds < MOST_NEGATION_ROUNDS => {
                    self.state.negation_rounds += 1;
                    self.learn_members(&membership, pins, witness)?;
                    return Ok(None);
                }
                _ => {}
            }
        }
        Ok(Some(refuted))
    }

    /// Decides an atom with `formula` and the totals `values` in a search of its own.
    fn decide_alone(
        &mut self,
        atom: &Membership,
        formula: TermId,
        mut values: Vec<Int>,
    ) -> Result<Truth, Stop> {
        let (terms, dimension) = (&mut *self.env.terms, atom.point.len());
        let variables: Vec<TermId> =
            atom.locals().iter().map(|&local| terms.variable("x", terms.sort_of(local))).collect();
        let open =
            Substitution::new(atom.locals().into_iter().zip(variables.iter().copied())).apply(terms, formula);
        let formula =
            variables[dimension..].iter().fold(open, |body, &choice| terms.node(Op::Exists, &[choice, body]));
        let exponents = values.len() - dimension;
        values.rotate_right(exponents);
        let mut args = [&variables[..dimension], &[formula]].concat();
        args.extend(values.into_iter().map(|value| terms.numeral(value)));
        let concrete = terms.node(terms.op(atom.atoms[0]), &args);
        let mut engine = Engine::new(&self.config.nested());
        engine.assert(terms, concrete);
        Ok(match engine.check(terms, &[], self.env.budget)? {
            Outcome::Unsat => Truth::False,
            Outcome::Sat if engine.doubt().is_some() => Truth::Unknown,
            Outcome::Sat => Truth::True(engine.model(terms).witnesses.remove(&concrete).unwrap_or_default()),
        })
    }

    /// A dependent formula with its parameters at their values, and the formula that says they have them.
    /// `None` unless what is left is arithmetic.
    fn pin(&mut self, formula: TermId) -> Option<(TermId, TermId)> {
        let dependent = self.lowering().dependent_subterms(formula);
        let mut parameters = vec![formula];
        for &term in &dependent {
            let args = self.env.terms.args(term);
            let is_opaque = matches!(self.env.terms.op(term), Op::Apply(_) | Op::Select) && !args.is_empty();
            if is_opaque || !matches!(self.env.terms.sort_of(term), SortId::INT | SortId::BOOL) {
                return None;
            }
            parameters.extend(args);
        }
        parameters.retain(|term| dependent.binary_search(term).is_err());
        let (mut values, mut pins) = (Substitution::default(), Vec::new());
        for parameter in parameters {
            let value = match self.value(parameter) {
                Value::Bool(value) => self.env.terms.boolean(value),
                value => self.env.terms.numeral(value.position()?),
            };
            values.insert(parameter, value);
            pins.push(self.env.terms.equal(parameter, value));
        }
        let terms = &mut *self.env.terms;
        let pinned = values.apply(terms, formula);
        // A separate run would choose its own meaning for a division by zero, and may leave a product unsettled.
        let is_linear = |&term: &TermId| match (terms.op(term), terms.args(term)) {
            (Op::Div | Op::Mod, &[_, divisor]) => terms.as_numeral(divisor).is_some_and(|d| !d.is_zero()),
            (Op::Mul, factors) => factors.iter().filter(|&&f| terms.as_numeral(f).is_none()).count() <= 1,
            _ => true,
        };
        terms.subterms(&[pinned]).iter().all(is_linear).then(|| (pinned, terms.and(&pins)))
    }

    /// Learns that the atom holds of a single point, and of the witness with any number of each of some
    /// independent summands. Those numbers are functions of the totals, so no quantifier is needed.
    fn learn_members(
        &mut self,
        atom: &Membership,
        pins: TermId,
        mut witness: Vec<Summand>,
    ) -> Result<(), Stop> {
        witness.sort_by_cached_key(|summand| summand.point.iter().map(Int::abs).sum::<Int>());
        let vector =
            |s: &Summand| s.point.iter().cloned().chain([Int::ONE]).take(atom.totals.len()).collect();
        let vectors: Vec<Vec<Int>> = witness.iter().map(vector).collect();
        let functionals = left_inverse(&vectors, self.env.budget)?;
        let terms = &mut *self.env.terms;
        let mut rest = atom.totals.clone();
        let subtract = |terms: &mut TermStore, rest: &mut [TermId], vector: &[Int], times: TermId| {
            for (total, entry) in rest.iter_mut().zip(vector) {
                *total = terms.weighted_sum(&[Int::ONE, -entry], &[*total, times]);
            }
        };
        for position in (0..witness.len()).filter(|&position| functionals[position].is_none()) {
            let times = terms.numeral(witness[position].times.clone());
            subtract(terms, &mut rest, &vectors[position], times);
        }
        let (mut premises, spanned) = (vec![pins], rest.clone());
        for (vector, functional) in vectors.iter().zip(functionals) {
            let Some(functional) = functional else { continue };
            let operands =
                [terms.weighted_sum(&functional.normal, &spanned), terms.numeral(functional.denominator)];
            let times = terms.build(Op::Div, &operands);
            premises.push(terms.le(TermId::ZERO, times));
            subtract(terms, &mut rest, vector, times);
        }
        premises.extend(rest.into_iter().map(|left| terms.equal(left, TermId::ZERO)));
        let mut cases = vec![terms.and(&premises)];
        if atom.choices.is_empty() {
            let mut at_totals =
                Substitution::new(atom.point.iter().copied().zip(atom.totals.iter().copied()));
            let once =
                atom.totals.get(atom.point.len()).map_or(TermId::TRUE, |&k| terms.equal(k, TermId::ONE));
            let is_point = at_totals.apply(terms, atom.formula);
            cases.push(terms.and(&[once, is_point]));
        }
        self.state
            .notes
            .axioms
            .extend(cases.into_iter().map(|premise| SumRule::Member { premise, guard: atom.guard }));
        Ok(())
    }
}
