//! Z3's labels, by which Boogie finds the path to a failed assertion.
//!
//! A candidate after `unknown` need not satisfy quantifiers or products, so their truth cannot be worked out
//! from it. In an assertion with labels, each labelled or quantified formula therefore gives way to a fresh
//! Boolean, and the path is read from those.

use super::{Response, Session};
use crate::base::{Map, Set, deep};
use crate::budget::Stop;
use crate::model::{Evaluator, Value};
use crate::syntax::{Result, Sexp, Symbols, print};
use crate::term::{Args, Op, SortId, TermId, TermStore};

/// A formula, and the truth value that is wanted of it.
type Goal = (TermId, bool);

/// An assertion with labels.
pub(super) struct Labelled {
    formula: TermId,
    /// The Boolean that stands for each labelled or quantified formula.
    stand_ins: Map<TermId, TermId>,
}

/// The ways to meet a goal, each a list of goals; none for an atom.
fn ways(terms: &TermStore, (formula, wanted): Goal) -> Vec<Vec<Goal>> {
    let junction = |needs_all: bool, goals: Vec<Goal>| match needs_all {
        true => vec![goals],
        false => goals.into_iter().map(|goal| vec![goal]).collect(),
    };
    match (terms.op(formula), terms.args(formula)) {
        (Op::Not, &[inner]) => vec![vec![(inner, !wanted)]],
        (op @ (Op::And | Op::Or), args) => {
            junction(wanted == (op == Op::And), args.iter().map(|&it| (it, wanted)).collect())
        }
        (Op::Implies, &[premise, conclusion]) => {
            junction(!wanted, vec![(premise, !wanted), (conclusion, wanted)])
        }
        (Op::Ite, &[test, then, otherwise]) => {
            vec![vec![(test, true), (then, wanted)], vec![(test, false), (otherwise, wanted)]]
        }
        (op @ (Op::Eq | Op::Xor), &[a, b]) if terms.sort_of(a) == SortId::BOOL => {
            [true, false].map(|value| vec![(a, value), (b, value == (wanted == (op == Op::Eq)))]).into()
        }
        _ => Vec::new(),
    }
}

impl Labelled {
    /// Also returns the formula to assert in place of `formula`. `None` if that has no label.
    pub fn new(terms: &mut TermStore, symbols: &Symbols, formula: TermId) -> Option<(Labelled, TermId)> {
        let (mut pending, mut goals) = (vec![(formula, true)], Set::default());
        while let Some(goal) = pending.pop() {
            if goals.insert(goal) {
                pending.extend(ways(terms, goal).into_iter().flatten());
            }
        }
        let mut formulas: Vec<TermId> = goals.iter().map(|&(formula, _)| formula).collect();
        formulas.iter().find_map(|&formula| symbols.label(formula))?;
        formulas.sort_unstable();
        formulas.dedup();
        let (mut images, mut stand_ins, mut conjuncts) = (Map::default(), Map::default(), Vec::new());
        for part in formulas {
            let is_atom = ways(terms, (part, true)).is_empty();
            let args: Args = terms
                .args(part)
                .iter()
                .map(|arg| *images.get(arg).filter(|_| !is_atom).unwrap_or(arg))
                .collect();
            let mut image = terms.node(terms.op(part), &args);
            if symbols.label(part).is_some() || (is_atom && terms.has_extension(part)) {
                let stand_in = terms.fresh(SortId::BOOL);
                for (wanted, sides) in [(true, [stand_in, image]), (false, [image, stand_in])] {
                    conjuncts
                        .extend(goals.contains(&(part, wanted)).then(|| terms.node(Op::Implies, &sides)));
                }
                stand_ins.insert(part, stand_in);
                image = stand_in;
            }
            images.insert(part, image);
        }
        conjuncts.push(images[&formula]);
        Some((Labelled { formula, stand_ins }, terms.node(Op::And, &conjuncts)))
    }
}

struct Tracer<'a> {
    terms: &'a TermStore,
    evaluator: Evaluator<'a>,
    stand_ins: &'a Map<TermId, TermId>,
    flaws: Map<Goal, u64>,
}

impl Tracer<'_> {
    /// How many atoms stand against the best way to a goal. It is 0 unless the candidate is no model of them.
    fn flaws(&mut self, goal @ (formula, wanted): Goal) -> std::result::Result<u64, Stop> {
        if let Some(&flaws) = self.flaws.get(&goal) {
            return Ok(flaws);
        }
        let stand_in = self.stand_ins.get(&formula).copied();
        let way = if stand_in.is_some() { None } else { deep(|| self.best_way(goal))? };
        let flaws = match way {
            Some((flaws, _)) => flaws,
            None if self.evaluator.observe(stand_in.unwrap_or(formula))? == Some(Value::Bool(wanted)) => 0,
            // The search has surely followed its own Booleans.
            None => {
                if stand_in.is_some() {
                    1 << 20
                } else {
                    1
                }
            }
        };
        self.flaws.insert(goal, flaws);
        Ok(flaws)
    }

    fn best_way(&mut self, goal: Goal) -> std::result::Result<Option<(u64, Vec<Goal>)>, Stop> {
        let mut best: Option<(u64, Vec<Goal>)> = None;
        for way in ways(self.terms, goal) {
            let flaws = way
                .iter()
                .try_fold(0, |sum: u64, &goal| self.flaws(goal).map(|it| sum.saturating_add(it)))?;
            if best.as_ref().is_none_or(|(least, _)| flaws < *least) {
                best = Some((flaws, way));
            }
        }
        Ok(best)
    }
}

impl Session {
    pub(super) fn labels(&self, command: Sexp) -> Result<Response> {
        let printer = self.printer().map_err(|message| command.error(message))?;
        let (terms, budget) = (printer.terms, self.check_budget());
        let mut text = String::from("(labels");
        for Labelled { formula, stand_ins } in &self.stack.labelled {
            let evaluator = Evaluator::new(terms, printer.model, &budget);
            let mut tracer = Tracer { terms, evaluator, stand_ins, flaws: Map::default() };
            let (mut pending, mut seen) = (vec![(*formula, true)], Set::default());
            while let Some(goal @ (formula, wanted)) = pending.pop() {
                if seen.insert(goal) {
                    let label = self.symbols.label(formula).filter(|label| label.when == wanted);
                    text.extend(label.map(|label| format!(" {}", print::symbol(&label.name))));
                    pending.extend(tracer.best_way(goal)?.into_iter().flat_map(|(_, way)| way).rev());
                }
            }
        }
        Ok(Response::Text(text + ")"))
    }
}
