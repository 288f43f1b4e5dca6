//! Eliminating the inner quantifiers of linear arithmetic and Booleans, innermost first, by projecting one
//! model after another. The outer variables can then be projected too, which is what ends an alternation.

use super::plug::spell;
use super::projection::{implicant, project};
use crate::base::{Map, deep};
use crate::budget::{Budget, Stop};
use crate::engine::{Config, Engine, Outcome};
use crate::term::{Args, Op, SortId, Substitution, TermId, TermStore};
use crate::tuning::COUNTEREXAMPLE_EFFORT;

pub struct Elimination<'a> {
    pub config: &'a Config,
    pub budget: &'a Budget,
    /// How many more cases may be found.
    pub cases: u64,
}

impl Elimination<'_> {
    /// A quantifier-free formula equivalent to `body`, over the same `variables`.
    pub fn flatten(
        &mut self,
        terms: &mut TermStore,
        variables: &[TermId],
        body: TermId,
    ) -> Result<Option<TermId>, Stop> {
        if !is_arithmetical(terms, variables, body) {
            return Ok(None);
        }
        let constants: Vec<TermId> =
            variables.iter().map(|&variable| terms.fresh(terms.sort_of(variable))).collect();
        let closed =
            terms.close_over(body, &mut variables.iter().copied().zip(constants.iter().copied()).collect());
        let flat = self.rewrite(terms, closed, &mut Map::default())?;
        Ok(flat.map(|flat| {
            Substitution::new(constants.into_iter().zip(variables.iter().copied())).apply(terms, flat)
        }))
    }

    fn rewrite(
        &mut self,
        terms: &mut TermStore,
        term: TermId,
        done: &mut Map<TermId, TermId>,
    ) -> Result<Option<TermId>, Stop> {
        if let Some(&image) = done.get(&term).or((!terms.has_quantifier(term)).then_some(&term)) {
            return Ok(Some(image));
        }
        let op = terms.op(term);
        let image = if op.is_quantifier() {
            let (mut unknowns, mut rest) = (Vec::new(), term);
            while terms.op(rest) == op {
                unknowns.push(terms.fresh(terms.sort_of(terms.args(rest)[0])));
                rest = terms.args(rest)[1];
            }
            let body = terms.open_quantifier(term, &unknowns);
            let Some(body) = deep(|| self.rewrite(terms, body, done))? else { return Ok(None) };
            let sought = if op == Op::Exists { body } else { terms.not(body) };
            let Some(somewhere) = self.exists(terms, &unknowns, sought)? else { return Ok(None) };
            if op == Op::Exists { somewhere } else { terms.not(somewhere) }
        } else {
            let mut args = Args::new();
            for arg in terms.copy_args(term) {
                let Some(arg) = deep(|| self.rewrite(terms, arg, done))? else { return Ok(None) };
                args.push(arg);
            }
            terms.build(op, &args)
        };
        done.insert(term, image);
        Ok(Some(image))
    }

    /// Each case is part of `body` at some terms, so it implies the quantifier; at the end no model is left out.
    fn exists(
        &mut self,
        terms: &mut TermStore,
        unknowns: &[TermId],
        body: TermId,
    ) -> Result<Option<TermId>, Stop> {
        let (mut engine, mut cases) = (Engine::new(&self.config.nested()), Vec::new());
        engine.assert(terms, body);
        while self.cases > 0 {
            self.cases -= 1;
            match engine.check_within(terms, &[], self.budget, 10 * COUNTEREXAMPLE_EFFORT)? {
                Some(Outcome::Unsat) => return Ok(Some(terms.or(&cases))),
                Some(Outcome::Sat) => {}
                None => break,
            }
            let mut values = engine.valuation(terms);
            let cube = implicant(terms, body, &mut values);
            let literal = |&unknown: &TermId| {
                let (value, sort) = (values.value(terms, unknown), terms.sort_of(unknown));
                spell(terms, &value, sort, &mut |_, _, _| None)
            };
            let Some(literals) = unknowns.iter().map(literal).collect::<Option<Vec<_>>>() else { break };
            let chosen = project(terms, cube, unknowns, &literals, &mut values);
            let mut at = |images: Vec<TermId>| {
                Substitution::new(unknowns.iter().copied().zip(images)).apply(terms, cube)
            };
            let options = [at(chosen), at(literals)];
            let case = options[usize::from(!values.holds(terms, options[0]))];
            cases.push(case);
            let elsewhere = terms.not(case);
            engine.assert(terms, elsewhere);
        }
        Ok(None)
    }
}

/// Whether the variables bound inside `body` are numbers or Booleans that stand under no function or product.
fn is_arithmetical(terms: &TermStore, outer: &[TermId], body: TermId) -> bool {
    let mut is_inner: Map<TermId, bool> = Map::default();
    !terms.has_collection(body)
        && terms.subterms(&[body]).into_iter().all(|term| {
            let (op, sort) = (terms.op(term), terms.sort_of(term));
            let has_inner = terms.args(term).iter().any(|arg| is_inner[arg]);
            is_inner.insert(term, has_inner || (matches!(op, Op::Var(_)) && !outer.contains(&term)));
            let varies = |&&arg: &&TermId| !terms.rational_linear(arg).monomials.is_empty();
            match op {
                _ if !is_inner[&term] => true,
                Op::Mul => terms.args(term).iter().filter(varies).count() <= 1,
                Op::Div | Op::Mod | Op::Quotient => !varies(&&terms.args(term)[1]),
                Op::Apply(_) | Op::Select | Op::Field(_) | Op::Is(_) => false,
                _ => sort.is_numeric() || sort == SortId::BOOL,
            }
        })
}
