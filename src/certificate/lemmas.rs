//! Claims about one link or state of a chain. Each is proved once, of arbitrary tables, and then instantiated.

use std::collections::hash_map::Entry;

use super::accumulation::Accumulation;
use super::ground::written_point;
use super::history::{Change, Link};
use super::prover::Prover;
use super::search::Search;
use super::step::{Rule, Step};
use crate::base::Map;
use crate::budget::Stop;
use crate::term::{Op, SortId, TermId, TermStore, rewrite};

/// Its terms are in the script's language, and each pair is before and after a change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The sums differ by the written cell. With `total`, only that the second has that value if the first has:
    /// given equations instead, a solver tries every path through the branches of a chain.
    Sums { sums: [TermId; 2], change: Change, total: Option<TermId> },
    /// The second fact holds if the first does, and the written cell keeps it.
    Facts { facts: [TermId; 2], change: Change },
    /// While the fact holds, the summand at the index is at most the sum.
    Cell { fact: TermId, sum: TermId, index: TermId },
}

#[derive(Default)]
pub struct Lemmas {
    /// The constant for a lemma's parameter of some position and sort. Sharing them makes like claims equal.
    constants: Map<(usize, SortId), TermId>,
    /// Each claim about those constants, with its quantified formula if it was proved.
    formulas: Map<Claim, Option<TermId>>,
}

/// Some terms, each with the constant that stands for it in a lemma.
#[derive(Default)]
pub struct Arguments(Vec<(TermId, TermId)>);

impl Lemmas {
    pub fn parameter(&mut self, terms: &mut TermStore, arguments: &mut Arguments, value: TermId) -> TermId {
        if let Some(known) = arguments.0.iter().find(|it| it.0 == value) {
            return known.1;
        }
        let sort = terms.sort_of(value);
        let constant = *self.constants.entry((arguments.0.len(), sort)).or_insert_with(|| terms.fresh(sort));
        arguments.0.push((value, constant));
        constant
    }

    /// The same change, made to parameters.
    pub fn general_link(&mut self, terms: &mut TermStore, arguments: &mut Arguments, link: &Link) -> Link {
        let mut general = |terms: &mut TermStore, term| self.parameter(terms, arguments, term);
        let before = link.before.iter().map(|&table| general(terms, table)).collect();
        let mut after = Vec::new();
        for (&older, &newer) in link.before.iter().zip(&link.after) {
            if older == newer || matches!(link.change, Change::Alias(_)) {
                after.push(general(terms, newer));
                continue;
            }
            let holds_point = terms.op(newer) != Op::Store && written_point(terms, newer).is_some();
            after.push(with_arguments(terms, newer, |terms, arg| match holds_point && arg != older {
                true => with_arguments(terms, arg, &mut general),
                false => general(terms, arg),
            }));
        }
        let change = match link.change {
            Change::Write(index) => Change::Write(general(terms, index)),
            Change::Branch(condition, value) => Change::Branch(general(terms, condition), value),
            Change::Alias(equation) => Change::Alias(with_arguments(terms, equation, general)),
        };
        Link { before, change, after }
    }
}

/// The term with an image for each of its arguments.
fn with_arguments(
    terms: &mut TermStore,
    term: TermId,
    mut image: impl FnMut(&mut TermStore, TermId) -> TermId,
) -> TermId {
    let args: Vec<TermId> = terms.copy_args(term).into_iter().map(|arg| image(terms, arg)).collect();
    terms.node(terms.op(term), &args)
}

impl Prover<'_> {
    /// Adds `claim` as an instance of `general`, unless that cannot be proved.
    pub fn apply_lemma(
        &mut self,
        lemmas: &mut Lemmas,
        [general, claim]: [Claim; 2],
        Arguments(arguments): Arguments,
    ) -> Result<(), Stop> {
        self.budget.tick()?;
        let (values, parameters): (Vec<TermId>, Vec<TermId>) = arguments.into_iter().unzip();
        let formula = match lemmas.formulas.entry(general) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => *place.insert(self.prove(general, parameters)?),
        };
        if let Some(formula) = formula {
            let (lemma, statement) = (self.lower(formula), self.statement(claim));
            let conclusion = self.terms.implies(lemma, statement);
            self.add_quietly(Rule::Instance.at(&[&[formula], &values[..]].concat()), conclusion);
        }
        Ok(())
    }

    /// Adds the lemma that `claim` holds for all values of `parameters`, and returns its formula.
    fn prove(&mut self, claim: Claim, parameters: Vec<TermId>) -> Result<Option<TermId>, Stop> {
        let mut inner = Prover::new(self.terms, self.config, self.budget);
        let statement = inner.statement(claim);
        let body = inner.lift(statement);
        let denial = inner.terms.not(statement);
        inner.assert_lowered(denial);
        if !inner.prepare(claim)? {
            return Ok(None);
        }
        let Ok(mut steps) = Search::new(inner).run(0)? else { return Ok(None) };
        let terms = &mut *self.terms;
        let variables: Vec<TermId> =
            parameters.iter().map(|&it| terms.variable("p", terms.sort_of(it))).collect();
        let mut images = parameters.iter().copied().zip(variables.iter().copied()).collect();
        let body = rewrite(terms, body, &mut images, &mut |_, _| true);
        let formula =
            variables.iter().rfold(body, |body, &variable| terms.node(Op::Forall, &[variable, body]));
        steps.insert(0, Step::Plain { rule: Rule::Witness, terms: vec![formula], fresh: parameters });
        let conclusion = self.lower(formula);
        self.add_quietly(Step::Lemma { formula, steps }, conclusion);
        Ok(Some(formula))
    }

    fn premise(&mut self, change: Change) -> TermId {
        match change {
            Change::Write(_) => TermId::TRUE,
            Change::Alias(condition) | Change::Branch(condition, true) => self.lower(condition),
            Change::Branch(condition, false) => {
                let condition = self.lower(condition);
                self.terms.not(condition)
            }
        }
    }

    /// What a change adds to a sum, lowered.
    pub fn growth(&mut self, sums: [TermId; 2], change: Change) -> TermId {
        let Change::Write(index) = change else { return self.terms.zero(self.terms.sort_of(sums[0])) };
        let [old, new] = sums.map(|sum| self.ground.summand(self.terms, sum, index));
        let growth = self.terms.sub(new, old);
        self.flattened(growth)
    }

    pub fn flattened(&mut self, number: TermId) -> TermId {
        let linear = self.terms.rational_linear(number);
        self.terms.rational_term(&linear, self.terms.sort_of(number))
    }

    fn finiteness(&mut self, sum: TermId) -> TermId {
        self.doubt_finiteness(sum);
        self.are_finite(&[sum])
    }

    fn statement(&mut self, claim: Claim) -> TermId {
        match claim {
            Claim::Sums { sums, change, total } => {
                let ([was_finite, is_finite], [old, new]) =
                    (sums.map(|it| self.finiteness(it)), sums.map(|it| self.lower(it)));
                let (premise, growth) = (self.premise(change), self.growth(sums, change));
                let total = total.map(|total| self.lower(total));
                let terms = &mut *self.terms;
                let grown = terms.add(&[old, growth]);
                let relation = match total {
                    Some(total) => {
                        let sides = [terms.equal(grown, total), terms.equal(new, total)];
                        terms.implies(sides[0], sides[1])
                    }
                    None => terms.equal(new, grown),
                };
                let parts = [terms.equal(was_finite, is_finite), terms.implies(was_finite, relation)];
                let both = terms.and(&parts);
                terms.implies(premise, both)
            }
            Claim::Facts { facts, change } => {
                let facts = facts.map(|source| self.fact(source));
                let mut premises = vec![facts[0].atom, self.premise(change)];
                if let Change::Write(index) = change {
                    let [old, new] = facts.map(|fact| self.case(fact, index));
                    premises.push(self.terms.implies(old, new));
                }
                let premise = self.terms.and(&premises);
                self.terms.implies(premise, facts[1].atom)
            }
            Claim::Cell { fact, sum, index } => {
                let premises = [self.fact(fact).atom, self.finiteness(sum)];
                let (summand, total) = (self.ground.summand(self.terms, sum, index), self.lower(sum));
                let (premise, bound) = (self.terms.and(&premises), self.terms.le(summand, total));
                self.terms.implies(premise, bound)
            }
        }
    }

    /// Takes the steps on sums that the claim needs. False if their obligations do not hold.
    fn prepare(&mut self, claim: Claim) -> Result<bool, Stop> {
        match claim {
            Claim::Facts { .. } => {}
            Claim::Sums { sums, change, .. } => {
                let (premise, cursor) = (self.premise(change), self.sum_cursor(sums[0]));
                let [old, new] = sums.map(|sum| self.ground.summand(self.terms, sum, cursor));
                let (mut denial, mut exceptions, mut steps) =
                    (vec![self.terms.differ(old, new)], vec![], vec![]);
                match change {
                    Change::Write(index) => {
                        let [cursor, index] = [cursor, index].map(|it| self.lower(it));
                        denial.push(self.terms.differ(cursor, index));
                        exceptions.push(index);
                    }
                    Change::Branch(..) => denial.push(premise),
                    Change::Alias(equation) => {
                        let fact = self.fact(equation);
                        denial.extend([premise, self.case(fact, cursor)]);
                        steps.push(self.instance(fact, cursor).0);
                    }
                }
                if self.conflict(&denial)?.is_none() {
                    return Ok(false);
                }
                let over =
                    |sums| Accumulation { sums, exceptions: &exceptions, premise, steps: steps.clone() };
                self.bound_support(sums[0], &over(&sums[1..]));
                self.bound_support(sums[1], &over(&sums[..1]));
                let (step, conclusion) =
                    self.accumulate(over(&sums), |terms, totals| terms.equal(totals[0], totals[1]));
                self.add_quietly(step, conclusion);
            }
            Claim::Cell { fact, sum, index } => {
                let (fact, cursor) = (self.fact(fact), self.sum_cursor(sum));
                let summand = self.ground.summand(self.terms, sum, cursor);
                let denial = [self.case(fact, cursor), self.terms.lt(summand, TermId::ZERO)];
                if self.conflict(&denial)?.is_none() {
                    return Ok(false);
                }
                let (exceptions, steps) = (&[self.lower(index)], vec![self.instance(fact, cursor).0]);
                let others = Accumulation { sums: &[sum], exceptions, premise: fact.atom, steps };
                let (step, conclusion) =
                    self.accumulate(others, |terms, totals| terms.le(TermId::ZERO, totals[0]));
                self.add_quietly(step, conclusion);
            }
        }
        Ok(true)
    }
}
