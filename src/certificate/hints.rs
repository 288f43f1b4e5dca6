//! The search's own instances and witnesses, replayed on the script's terms.
//!
//! The search simplifies a quantifier and the checker does not, so the two are matched by their variable.

use super::prover::Prover;
use super::step::{Rule, Step};
use crate::base::{Map, Set};
use crate::budget::Stop;
use crate::lemma::{ArrayRule, Lemma, QuantifierRule};
use crate::term::{Op, Sort, TermId, TermStore};
use crate::tuning::MOST_NAMESAKES;

/// The quantifiers in `formulas` that lie under no binder.
fn outermost(terms: &TermStore, formulas: &[TermId]) -> Vec<TermId> {
    let (mut pending, mut seen, mut found) = (formulas.to_vec(), Set::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if terms.op(term).is_quantifier() {
            found.extend(seen.insert(term).then_some(term));
        } else if terms.has_quantifier(term) && terms.op(term).bound_variables() == 0 && seen.insert(term) {
            pending.extend(terms.args(term));
        }
    }
    found
}

/// Those of `written` that `quantifier` may have come from.
fn namesakes(terms: &TermStore, quantifier: TermId, written: &[TermId]) -> Vec<TermId> {
    if written.contains(&quantifier) {
        return vec![quantifier];
    }
    let is_namesake = |&other: &TermId| terms.args(other)[0] == terms.args(quantifier)[0];
    written.iter().copied().filter(is_namesake).take(MOST_NAMESAKES).collect()
}

impl Prover<'_> {
    pub fn replay(&mut self, formulas: &[TermId], log: &[Lemma]) -> Result<(), Stop> {
        let mut written = outermost(self.terms, formulas);
        let mut sources: Map<TermId, Vec<TermId>> = Map::default();
        let mut named: Set<TermId> = Set::default();
        for lemma in log {
            self.budget.tick()?;
            let (rule, quantifier, values) = match lemma {
                Lemma::Quantifier(QuantifierRule::Instance { quantifier, values }) => {
                    (Rule::Instance, *quantifier, values)
                }
                Lemma::Quantifier(QuantifierRule::Witness { quantifier, values }) => {
                    (Rule::Witness, *quantifier, values)
                }
                &Lemma::Array(ArrayRule::Extensionality { arrays, witness }) => {
                    if self.can_write(&arrays) && named.insert(witness) {
                        let equation = self.terms.node(Op::Eq, &arrays);
                        let fact = self.fact(equation);
                        let (step, conclusion) = self.witness(fact, witness);
                        self.add_quietly(step, conclusion);
                    }
                    continue;
                }
                Lemma::Law(law) => {
                    self.replay_law(law)?;
                    continue;
                }
                _ => continue,
            };
            if !self.can_write(values) {
                continue;
            }
            let found =
                sources.entry(quantifier).or_insert_with(|| namesakes(self.terms, quantifier, &written));
            for source in found.clone() {
                let Some(body) = self.body_at(source, values) else { continue };
                if rule == Rule::Witness && !values.iter().all(|&value| named.insert(value)) {
                    continue;
                }
                self.quantifier_step(rule, source, values, body);
                if self.terms.has_quantifier(body) {
                    let (inner, simplified) =
                        (outermost(self.terms, &[body]), self.terms.open_quantifier(quantifier, values));
                    for quantifier in outermost(self.terms, &[simplified]) {
                        let known = sources.entry(quantifier).or_default();
                        known.extend(namesakes(self.terms, quantifier, &inner));
                        known.sort_unstable();
                        known.dedup();
                    }
                    written.extend(inner);
                }
            }
        }
        Ok(())
    }

    fn quantifier_step(&mut self, rule: Rule, source: TermId, values: &[TermId], body: TermId) {
        let (whole, case) = (self.lower(source), self.lower(body));
        let is_downward = (self.terms.op(source) == Op::Forall) == (rule == Rule::Instance);
        let conclusion =
            if is_downward { self.terms.implies(whole, case) } else { self.terms.implies(case, whole) };
        let step = match rule {
            Rule::Witness => Step::Plain { rule, terms: vec![source], fresh: values.into() },
            _ => rule.at(&[&[source], values].concat()),
        };
        self.add(step, conclusion);
    }

    /// A certificate can declare a constant of the solver's, but no function, and no set is an array there.
    pub fn can_write(&self, values: &[TermId]) -> bool {
        let (terms, mut pending, mut seen) = (&*self.terms, values.to_vec(), Set::default());
        while let Some(term) = pending.pop() {
            if matches!(terms.op(term), Op::Apply(it) if terms.function(it).name.is_empty() && !terms.args(term).is_empty())
            {
                return false;
            }
            let is_collection =
                |it: TermId| matches!(terms.sort(terms.sort_of(it)), Sort::Set(_) | Sort::Bag(_));
            if matches!(terms.op(term), Op::Select | Op::Store) && is_collection(terms.args(term)[0]) {
                return false;
            }
            pending.extend(terms.args(term).iter().filter(|&&arg| seen.insert(arg)));
        }
        true
    }
}
