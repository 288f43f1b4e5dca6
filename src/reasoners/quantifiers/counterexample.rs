//! Instances from a model: a second engine looks for values at which a quantifier fails in it.

use std::collections::BTreeMap;

use super::elimination::Elimination;
use super::instances::{Generation, Proposal, QuantifierId, Tuple};
use super::plug::{Plug, spell};
use super::projection::{implicant, project};
use super::round::Round;
use super::shape::Shape;
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Outcome, Valuation};
use crate::model::{Model, Value};
use crate::term::{Op, Sort, SortId, Substitution, TermId, TermStore};
use crate::tuning::{COUNTEREXAMPLE_EFFORT, DEEPEST_ENGINE, ELIMINATION_CASES, MOST_PREFERRED_VALUES};

pub enum Finding {
    Holds,
    Fails(Vec<Proposal>),
    Unknown,
}

/// The oldest relevant term with each value in a model.
pub struct Names(BTreeMap<(SortId, Value), (Generation, TermId)>);

impl Names {
    pub fn new(round: &Round, model: &Model) -> Names {
        let (mut values, mut names) = (Valuation::new(model.clone()), BTreeMap::new());
        let (terms, relevancy) = (&*round.desk.terms, &round.memory.relevancy);
        let mut nodes: Vec<_> = round
            .view
            .graph()
            .nodes()
            .map(|node| (relevancy.generation(node), round.view.term(node)))
            .collect();
        nodes.sort_unstable();
        for (generation, term) in nodes.into_iter().filter(|&(_, term)| terms.sort_of(term) != SortId::BOOL) {
            let generation = if generation == Generation::MAX { 1 } else { generation };
            names.entry((terms.sort_of(term), values.value(terms, term))).or_insert((generation, term));
        }
        Names(names)
    }

    fn of_sort(&self, sort: SortId) -> impl Iterator<Item = &Value> {
        self.0
            .range((sort, Value::Bool(false))..)
            .take_while(move |(key, _)| key.0 == sort)
            .map(|(key, _)| &key.1)
    }
}

/// Whether a closed formula is true in a model, if a fresh engine refutes one of the two cases.
pub fn decide(
    terms: &mut TermStore,
    formula: TermId,
    model: &Model,
    config: &Config,
    budget: &Budget,
) -> Result<Option<bool>, Stop> {
    let mut plug = Plug::new(model);
    let Some((plugged, axioms)) = plug.apply(terms, formula).and_then(|it| Some((it, plug.axioms(terms)?)))
    else {
        return Ok(None);
    };
    let witnessed = terms.op(formula) == Op::Forall;
    for value in [witnessed, !witnessed] {
        let mut engine = Engine::new(&config.nested());
        let opposite = if value { terms.not(plugged) } else { plugged };
        axioms.iter().chain([&opposite]).for_each(|&formula| engine.assert(terms, formula));
        if engine.check(terms, &[], budget)? == Outcome::Unsat {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

/// Whether each set and bag that a term spells out is finite in every model. One that holds all of a declared sort
/// is so only while the sort is.
fn is_finite_everywhere(terms: &TermStore, term: TermId) -> bool {
    terms.subterms(&[term]).into_iter().all(|part| match (terms.op(part), terms.sort(terms.sort_of(part))) {
        (Op::ConstArray(_), &(Sort::Set(member) | Sort::Bag(member))) => {
            member == SortId::BOOL || matches!(terms.args(part)[0], TermId::FALSE | TermId::ZERO)
        }
        _ => true,
    })
}

/// One quantifier against one model.
struct Trial<'a> {
    plug: Plug<'a>,
    shape: Shape,
    /// A constant for each variable.
    unknowns: Vec<TermId>,
    engine: Engine,
}

impl Round<'_, '_> {
    pub fn try_model(
        &mut self,
        id: QuantifierId,
        model: &Model,
        names: &Names,
        effort: u64,
    ) -> Result<Finding, Stop> {
        let (quantifier, terms, budget) =
            (&mut self.memory.catalogue.all[id], &mut *self.desk.terms, self.desk.budget);
        let (mut shape, cases) = (quantifier.shape.clone(), ELIMINATION_CASES * effort);
        if terms.has_quantifier(shape.body)
            && quantifier.flat_body.is_none()
            && cases >= 2 * quantifier.cases_tried
        {
            let mut elimination = Elimination { config: self.desk.config, budget, cases };
            (quantifier.flat_body, quantifier.cases_tried) =
                (elimination.flatten(terms, &shape.variables, shape.body)?, cases);
        }
        shape.body = quantifier.flat_body.unwrap_or(shape.body);
        let Some(mut trial) = Trial::new(terms, shape, model, self.desk.config) else {
            return Ok(Finding::Unknown);
        };
        let effort = effort * COUNTEREXAMPLE_EFFORT;
        match trial.engine.check_within(terms, &[], budget, effort)? {
            Some(Outcome::Unsat) => return Ok(Finding::Holds),
            Some(Outcome::Sat) => {}
            None => return Ok(Finding::Unknown),
        }
        let mut found = Valuation::new(trial.engine.model(terms));
        let familiar = trial.familiar(terms, names);
        if familiar != TermId::TRUE
            && trial.engine.check_within(terms, &[familiar], budget, effort)? == Some(Outcome::Sat)
        {
            found = Valuation::new(trial.engine.model(terms));
        }
        let Some((plain, generation)) = trial.name_values(terms, &mut found, names) else {
            return Ok(Finding::Unknown);
        };
        let projected = trial.project(terms, &plain, &mut found, model);
        let mut proposals = Vec::new();
        let is_flat = !terms.has_quantifier(trial.shape.body);
        for values in projected.into_iter().chain([plain]) {
            let proposal = Proposal { quantifier: id, values, generation: generation + 1, support: None };
            // Congruent instances do not excuse this one: they have not kept the model from failing.
            if (proposals.is_empty() || !is_flat) && self.is_unmade(&proposal) {
                proposals.push(proposal);
            }
        }
        Ok(Finding::Fails(proposals))
    }
}

impl<'a> Trial<'a> {
    fn new(terms: &mut TermStore, shape: Shape, model: &'a Model, config: &Config) -> Option<Trial<'a>> {
        let mut plug = Plug::new(model);
        let plugged = plug.apply(terms, shape.body).filter(|_| config.depth < DEEPEST_ENGINE)?;
        let unknowns: Vec<TermId> =
            shape.variables.iter().map(|&variable| terms.fresh(terms.sort_of(variable))).collect();
        let body = terms.close_over(
            plugged,
            &mut shape.variables.iter().copied().zip(unknowns.iter().copied()).collect(),
        );
        let mut formulas = vec![if shape.sign { terms.not(body) } else { body }];
        for &unknown in &unknowns {
            formulas.push(plug.is_listed(terms, unknown)?);
        }
        formulas.extend(plug.axioms(terms)?);
        let mut engine = Engine::new(&config.nested());
        formulas.into_iter().for_each(|formula| engine.assert(terms, formula));
        Some(Trial { plug, shape, unknowns, engine })
    }

    /// That each number has a value that some term has.
    fn familiar(&mut self, terms: &mut TermStore, names: &Names) -> TermId {
        let mut demands = Vec::new();
        for &unknown in &self.unknowns {
            let sort = terms.sort_of(unknown);
            if sort.is_numeric() && terms.has_application(self.shape.body) {
                let values = names.of_sort(sort).take(MOST_PREFERRED_VALUES);
                let values: Vec<TermId> =
                    values.filter_map(|value| self.plug.value(terms, value, sort)).collect();
                let cases: Vec<TermId> =
                    values.into_iter().map(|value| terms.equal(unknown, value)).collect();
                demands.extend((!cases.is_empty()).then(|| terms.or(&cases)));
            }
        }
        terms.and(&demands)
    }

    /// Terms of the main search for the counterexample's values, and their greatest generation.
    fn name_values(
        &mut self,
        terms: &mut TermStore,
        found: &mut Valuation,
        names: &Names,
    ) -> Option<(Tuple, Generation)> {
        let mut generation = 0;
        let mut values = Tuple::new();
        for &unknown in &self.unknowns {
            let value = found.value(terms, unknown);
            let mut name = |terms: &mut TermStore, value: &Value, sort: SortId| {
                let mut value = value.clone();
                if matches!(terms.sort(sort), Sort::Declared { .. }) {
                    // The second engine numbers the elements in its own way.
                    let position = self
                        .plug
                        .elements(terms, sort)?
                        .iter()
                        .position(|&it| found.value(terms, it) == value)?;
                    value = Value::Element(position.into());
                    if names.of_sort(sort).next().is_none() {
                        return Some(terms.fresh(sort));
                    }
                }
                let &(age, term) = names.0.get(&(sort, value))?;
                generation = generation.max(age);
                Some(term)
            };
            let term = spell(terms, &value, terms.sort_of(unknown), &mut name);
            values.push(term.filter(|&term| is_finite_everywhere(terms, term))?);
        }
        Some((values, generation))
    }

    /// Bounds in place of the numbers in `plain`, unless the model can be seen to satisfy that instance.
    fn project(
        &mut self,
        terms: &mut TermStore,
        plain: &Tuple,
        found: &mut Valuation,
        model: &Model,
    ) -> Option<Tuple> {
        let mut pairs = self.shape.variables.iter().copied().zip(self.unknowns.iter().copied()).collect();
        let body = terms.close_over(self.shape.body, &mut pairs);
        let mut both = Valuation::new(model.clone());
        let mut others = Substitution::default();
        for (&unknown, &named) in self.unknowns.iter().zip(plain) {
            if terms.sort_of(unknown).is_numeric() || terms.sort_of(unknown) == SortId::BOOL {
                both.define(terms.as_constant(unknown)?, found.value(terms, unknown));
            } else {
                others.insert(unknown, named);
            }
        }
        let body = others.apply(terms, body);
        let is_flat = !terms.has_extension(body);
        let reason = if is_flat { implicant(terms, body, &mut both) } else { body };
        let values: Tuple = project(terms, reason, &self.unknowns, plain, &mut both).into();
        let instance =
            Substitution::new(self.unknowns.iter().copied().zip(values.iter().copied())).apply(terms, body);
        let is_futile =
            is_flat && !terms.has_extension(instance) && both.holds(terms, instance) == self.shape.sign;
        (!is_futile && values != *plain).then_some(values)
    }
}
