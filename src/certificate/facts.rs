//! The steps that need no sums: instances, witnesses, unfoldings and the like.

use super::ground::{positive_part, written_read};
use super::prover::{Fact, Prover};
use super::step::{Rule, Step};
use crate::term::{BagOp, Op, SetOp, Sort, SortId, TermId};

impl Prover<'_> {
    /// The body of a chain of quantifiers at `values`. `None` if the chain is shorter.
    pub fn body_at(&mut self, quantifier: TermId, values: &[TermId]) -> Option<TermId> {
        let op = self.terms.op(quantifier);
        values.iter().try_fold(quantifier, |rest, &value| {
            let rest = self.terms.unguided(rest);
            let fits = self.terms.op(rest) == op
                && self.terms.sort_of(self.terms.args(rest)[0]) == self.terms.sort_of(value);
            fits.then(|| self.ground.open(self.terms, rest, value))
        })
    }

    /// What a fact says of an index, lowered.
    pub fn case(&mut self, fact: Fact, index: TermId) -> TermId {
        let (op, args) = (self.terms.op(fact.source), self.terms.copy_args(fact.source));
        let (ground, terms) = (&mut self.ground, &mut *self.terms);
        let formula = match (fact.rule, op) {
            (Rule::Read, _) => {
                let element = ground.unopened_read(terms, fact.source, index);
                let is_collected = matches!(op, Op::Set(SetOp::FromArray) | Op::Bag(BagOp::FromArray));
                let body = ground.read(terms, if is_collected { args[0] } else { fact.source }, index);
                let body = if op == Op::Bag(BagOp::FromArray) { positive_part(terms, body) } else { body };
                return terms.equal(element, body);
            }
            (Rule::Choose, _) => {
                let holds = [index, fact.source].map(|member| {
                    let element = written_read(terms, args[0], member);
                    if op == Op::Set(SetOp::Choose) {
                        element
                    } else {
                        terms.node(Op::Le, &[TermId::ONE, element])
                    }
                });
                terms.node(Op::Implies, &holds)
            }
            (_, Op::Forall) => ground.open(terms, fact.source, index),
            (_, Op::Exists) => {
                let body = ground.open(terms, fact.source, index);
                terms.node(Op::Not, &[body])
            }
            _ => {
                let elements = [args[0], args[1]].map(|table| written_read(terms, table, index));
                let relation = match op {
                    Op::Set(_) => Op::Implies,
                    Op::Bag(_) => Op::Le,
                    _ => Op::Eq,
                };
                terms.node(relation, &elements)
            }
        };
        self.lower(formula)
    }

    pub fn instance(&mut self, fact: Fact, index: TermId) -> (Step, TermId) {
        let subject = if fact.rule == Rule::Choose { self.terms.args(fact.source)[0] } else { fact.source };
        let case = self.case(fact, index);
        (fact.rule.at(&[subject, index]), self.terms.implies(fact.atom, case))
    }

    /// `index` must be a new constant.
    pub fn witness(&mut self, fact: Fact, index: TermId) -> (Step, TermId) {
        let case = self.case(fact, index);
        let step = Step::Plain { rule: Rule::Witness, terms: vec![fact.source], fresh: vec![index] };
        (step, self.terms.implies(case, fact.atom))
    }

    pub fn unfold(&mut self, application: TermId) -> Option<(Step, TermId)> {
        let Op::Apply(function) = self.terms.op(application) else { return None };
        let recursion = self.terms.recursion(function)?.clone();
        let mut body = recursion.body;
        for (&parameter, value) in recursion.parameters.iter().zip(self.terms.copy_args(application)) {
            body = self.ground.binders.bind(self.terms, body, parameter, value);
        }
        let equation = self.terms.node(Op::Eq, &[application, body]);
        Some((Rule::Unfold.at(&[application]), self.lower(equation)))
    }

    /// States a true star or power atom as sums over the first cells of new arrays.
    pub fn expand(&mut self, atom: TermId) {
        let (op, args, terms) = (self.terms.op(atom), self.terms.copy_args(atom), &mut *self.terms);
        let dimension = op.bound_variables();
        let (count, index) = (terms.fresh(SortId::INT), terms.variable("i", SortId::INT));
        let sort = terms.intern_sort(Sort::Array { index: SortId::INT, element: SortId::INT });
        let (mut fresh, mut admitted) = (vec![count], args[dimension]);
        let mut parts = vec![terms.node(Op::Le, &[TermId::ZERO, count])];
        parts.extend(matches!(op, Op::Power(_)).then(|| terms.node(Op::Eq, &[count, args[dimension + 1]])));
        for (&variable, &total) in args.iter().zip(&args[args.len() - dimension..]) {
            let array = terms.fresh(sort);
            let (element, sum) =
                (terms.node(Op::Select, &[array, index]), terms.node(Op::Sum, &[array, TermId::ZERO, count]));
            admitted = self.ground.binders.bind(terms, admitted, variable, element);
            parts.push(terms.node(Op::Eq, &[total, sum]));
            fresh.push(array);
        }
        let bounds = [terms.node(Op::Le, &[TermId::ZERO, index]), terms.node(Op::Lt, &[index, count])];
        let inside = terms.node(Op::And, &bounds);
        let body = terms.node(Op::Implies, &[inside, admitted]);
        parts.push(terms.node(Op::Forall, &[index, body]));
        let all = terms.node(Op::And, &parts);
        let conclusion = terms.node(Op::Implies, &[atom, all]);
        let conclusion = self.lower(conclusion);
        self.add(Step::Plain { rule: Rule::Expand, terms: vec![atom], fresh }, conclusion);
    }

    /// Puts the sets that `formulas` name into each universe that they use.
    pub fn fill_universes(&mut self, formulas: &[TermId]) {
        let subterms = self.terms.subterms(formulas);
        let uses =
            |&&term: &&TermId| matches!(self.terms.op(term), Op::Set(SetOp::Universe(_) | SetOp::Complement));
        let sorts: Vec<SortId> = subterms.iter().filter(uses).map(|&term| self.terms.sort_of(term)).collect();
        for set in subterms {
            let (sort, is_named) = (
                self.terms.sort_of(set),
                matches!(self.terms.op(set), Op::Apply(_) | Op::Select | Op::Field(_)),
            );
            if is_named && sorts.contains(&sort) && self.ground.binders.is_closed(self.terms, set) {
                let universe = self.terms.node(Op::Set(SetOp::Universe(sort)), &[]);
                let inclusion = self.terms.node(Op::Set(SetOp::Subset), &[set, universe]);
                let conclusion = self.lower(inclusion);
                self.add(Rule::Universe.at(&[set]), conclusion);
            }
        }
    }
}
