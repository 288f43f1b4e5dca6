//! Bottom-up simplification: flat connectives, comparisons in normal form, and reads moved past stores to
//! other cells. It also applies substitutions for the other passes.

use super::problem::Problem;
use super::rewrite::{count_uses, is_closed, non_positive, zero};
use crate::base::Map;
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Args, Linear, Op, SortId, TermId, TermMap, TermStore};
use crate::tuning::STORES_SKIPPED;

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let mut simplifier = Simplifier::new(terms, problem, Map::default(), budget)?;
    problem.transform(terms, |terms, formula| simplifier.simplify(terms, formula))
}

pub struct Simplifier<'a> {
    uses: TermMap<u32>,
    /// Terms to replace. Following replacements must never lead back to the term.
    replacements: Map<TermId, TermId>,
    done: TermMap<TermId>,
    /// The images of terms inside closed ones.
    replaced: TermMap<TermId>,
    budget: &'a Budget,
}

impl<'a> Simplifier<'a> {
    pub fn new(
        terms: &TermStore,
        problem: &Problem,
        replacements: Map<TermId, TermId>,
        budget: &'a Budget,
    ) -> Result<Self, Stop> {
        let uses = count_uses(terms, &problem.roots(), budget)?;
        Ok(Simplifier { uses, replacements, done: TermMap::default(), replaced: TermMap::default(), budget })
    }

    pub fn simplify(&mut self, terms: &mut TermStore, term: TermId) -> Result<TermId, Stop> {
        if let Some(&result) = self.done.get(&term) {
            return Ok(result);
        }
        let result = self.budget.descend(|| match self.replacements.get(&term) {
            Some(&replacement) => self.simplify(terms, replacement),
            None => self.simplify_below(terms, term),
        })?;
        self.done.insert(term, result);
        Ok(result)
    }

    /// As `simplify`, but does not replace the term itself.
    pub fn simplify_below(&mut self, terms: &mut TermStore, term: TermId) -> Result<TermId, Stop> {
        let (op, mut args) = (terms.op(term), terms.copy_args(term));
        match op {
            _ if is_closed(terms, term) => return self.replace_within(terms, term),
            _ if args.is_empty() && !matches!(op, Op::And | Op::Or) => return Ok(term),
            Op::And | Op::Or | Op::Implies => return self.flatten(terms, term),
            Op::Ite => match self.simplify(terms, args[0])? {
                TermId::TRUE => return self.simplify(terms, args[1]),
                TermId::FALSE => return self.simplify(terms, args[2]),
                _ => {}
            },
            _ => {}
        }
        for arg in &mut args {
            *arg = self.simplify(terms, *arg)?;
            if matches!(op, Op::Apply(_) | Op::Select | Op::Store | Op::Div | Op::Mod)
                && matches!(terms.op(*arg), Op::Add | Op::Mul)
            {
                *arg = if terms.is_real(*arg) {
                    terms.rational_term(&terms.rational_linear(*arg), SortId::REAL)
                } else {
                    terms.linear_term(&terms.linear(*arg))
                };
            }
        }
        if op == Op::Mul {
            self.budget.check_number(args.iter().map(|&arg| terms.bits(arg)).sum())?;
        }
        Ok(match (op, &args[..]) {
            (Op::Le, &[a, b]) => compare(terms, non_positive, terms.cleared_difference(a, b)),
            (Op::Lt, &[a, b]) => {
                let opposite = compare(terms, non_positive, terms.cleared_difference(b, a));
                terms.not(opposite)
            }
            (Op::Eq | Op::Distinct, &[a, b]) if terms.sort_of(a).is_numeric() => {
                let equal = compare(terms, zero, terms.cleared_difference(a, b));
                if op == Op::Eq { equal } else { terms.not(equal) }
            }
            (Op::Select, &[array, index]) => read(terms, array, index),
            (Op::Store, &[array, index, element]) => write(terms, array, index, element),
            _ => terms.build(op, &args),
        })
    }

    /// Applies the replacements and changes nothing else, so that triggers keep their shape.
    fn replace_within(&mut self, terms: &mut TermStore, term: TermId) -> Result<TermId, Stop> {
        if self.replacements.contains_key(&term) {
            return self.simplify(terms, term);
        }
        let mut args = terms.copy_args(term);
        if args.is_empty() || self.replacements.is_empty() {
            return Ok(term);
        }
        if let Some(&result) = self.replaced.get(&term) {
            return Ok(result);
        }
        for arg in &mut args {
            *arg = self.budget.descend(|| self.replace_within(terms, *arg))?;
        }
        let result = terms.node(terms.op(term), &args);
        self.replaced.insert(term, result);
        Ok(result)
    }

    /// Gathers the operands of nested connectives of one kind, where nothing else uses the inner ones.
    fn flatten(&mut self, terms: &mut TermStore, top: TermId) -> Result<TermId, Stop> {
        let conjunction = terms.op(top) == Op::And;
        let mut operands = Args::new();
        let mut pending = vec![(top, true)];
        while let Some((term, positive)) = pending.pop() {
            let private =
                term == top || (self.uses.get(&term) == Some(&1) && !self.replacements.contains_key(&term));
            match (terms.op(term), terms.args(term)) {
                (Op::Not, &[inner]) if private => pending.push((inner, !positive)),
                (Op::Implies, &[p, q]) if private && positive != conjunction => {
                    pending.extend([(q, positive), (p, !positive)])
                }
                (op @ (Op::And | Op::Or), args)
                    if private && ((op == Op::And) == positive) == conjunction =>
                {
                    pending.extend(args.iter().rev().map(|&arg| (arg, positive)));
                }
                _ => {
                    let operand = self.simplify(terms, term)?;
                    operands.push(if positive { operand } else { terms.not(operand) });
                }
            }
        }
        Ok(if conjunction { terms.and(&operands) } else { terms.or(&operands) })
    }
}

/// The `atom` of `linear`. A distance that is compared with a number becomes its two cases, which are atoms on the
/// difference itself.
fn compare(terms: &mut TermStore, atom: fn(&mut TermStore, Linear) -> TermId, linear: Linear) -> TermId {
    if let [(leaf, factor)] = &linear.monomials[..]
        && let (Op::Ite, &[condition, then, otherwise]) = (terms.op(*leaf), terms.args(*leaf))
        && terms.sort_of(*leaf) == SortId::INT
        && terms.linear_combination([(then, Int::ONE), (otherwise, Int::ONE)]) == Linear::default()
    {
        let [then, otherwise] = [then, otherwise].map(|branch| {
            let mut case = terms.linear_combination([(branch, factor.clone())]);
            case.constant += &linear.constant;
            atom(terms, case)
        });
        return terms.ite(condition, then, otherwise);
    }
    atom(terms, linear)
}

fn read(terms: &mut TermStore, mut array: TermId, index: TermId) -> TermId {
    for _ in (0..STORES_SKIPPED).take_while(|_| terms.sort_of(index) == SortId::INT) {
        let (Op::Store, &[base, written, _]) = (terms.op(array), terms.args(array)) else { break };
        let gap = terms.difference(index, written);
        if !gap.monomials.is_empty() || gap.constant.is_zero() {
            break;
        }
        array = base;
    }
    terms.select(array, index)
}

fn write(terms: &mut TermStore, mut array: TermId, index: TermId, element: TermId) -> TermId {
    if terms.op(array) == Op::Store && terms.args(array)[1] == index {
        array = terms.args(array)[0];
    }
    let unchanged = terms.op(element) == Op::Select && terms.args(element) == [array, index];
    if unchanged { array } else { terms.node(Op::Store, &[array, index, element]) }
}
