//! Turns comparisons of `ite` trees whose leaves are numerals into Boolean structure.
//!
//! Such trees encode program counters and enumerations. Knowing each subtree's set of leaves prunes most
//! branches, and no arithmetic is left.

use std::sync::Arc;

use super::Problem;
use super::rewrite::{non_positive, zero};
use crate::base::{Map, deep};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Args, Linear, Op, SortId, TermId, TermStore};

const MOST_LEAVES: usize = 512;
/// New comparisons allowed for each term of the problem; beyond that, trees are left to arithmetic.
const GROWTH: usize = 60;

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let subterms = terms.subterms(&problem.roots());
    let mut leaves: Map<TermId, Arc<[Int]>> = Map::default();
    for &term in
        subterms.iter().filter(|&&term| terms.op(term) == Op::Ite && terms.sort_of(term) == SortId::INT)
    {
        budget.tick()?;
        let of = |branch: TermId| {
            leaves.get(&branch).cloned().or_else(|| Some([terms.as_numeral(branch)?.clone()].into()))
        };
        if let (Some(left), Some(right)) = (of(terms.args(term)[1]), of(terms.args(term)[2])) {
            let mut all = [&left[..], &right].concat();
            all.sort();
            all.dedup();
            if all.len() <= MOST_LEAVES {
                let same = [left, right].into_iter().find(|side| side.len() == all.len());
                leaves.insert(term, same.unwrap_or_else(|| all.into()));
            }
        }
    }
    if leaves.is_empty() {
        return Ok(());
    }
    let allowance = GROWTH * subterms.len();
    let mut lifter = Lifter { leaves, done: Map::default(), compared: Map::default(), allowance, budget };
    problem.transform(terms, |terms, formula| lifter.rewrite(terms, formula))?;
    super::simplify::run(terms, problem, budget)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Relation {
    Equal,
    AtMost,
}

struct Lifter<'a> {
    /// The ascending leaves of each tree.
    leaves: Map<TermId, Arc<[Int]>>,
    done: Map<TermId, TermId>,
    compared: Map<(TermId, Relation, Int), TermId>,
    allowance: usize,
    budget: &'a Budget,
}

impl Lifter<'_> {
    fn rewrite(&mut self, terms: &mut TermStore, term: TermId) -> Result<TermId, Stop> {
        if terms.args(term).is_empty() {
            return Ok(term);
        }
        if let Some(&result) = self.done.get(&term) {
            return Ok(result);
        }
        self.budget.tick()?;
        let result = deep(|| {
            if let Some(lifted) = self.lift(terms, term)? {
                return Ok(lifted);
            }
            let args = terms
                .copy_args(term)
                .into_iter()
                .map(|arg| self.rewrite(terms, arg))
                .collect::<Result<Args, Stop>>()?;
            Ok(terms.build(terms.op(term), &args))
        })?;
        self.done.insert(term, result);
        Ok(result)
    }

    /// The Boolean form of a comparison of one or two trees with a numeral.
    fn lift(&mut self, terms: &mut TermStore, atom: TermId) -> Result<Option<TermId>, Stop> {
        let (relation, linear) = match (terms.op(atom), terms.args(atom)) {
            (Op::Le, &[a, b]) => (Relation::AtMost, terms.difference(a, b)),
            (Op::Eq, &[a, b]) if terms.sort_of(a) == SortId::INT => (Relation::Equal, terms.difference(a, b)),
            _ => return Ok(None),
        };
        if self.compared.len() > self.allowance
            || !linear.monomials.iter().all(|(leaf, _)| self.leaves.contains_key(leaf))
        {
            return Ok(None);
        }
        match &linear.monomials[..] {
            [(tree, factor)] => {
                self.compare_scaled(terms, *tree, factor, relation, &linear.constant).map(Some)
            }
            [first, second] => {
                let fewer_first = self.leaves[&first.0].len() <= self.leaves[&second.0].len();
                let ((split, weight), (tree, factor)) =
                    if fewer_first { (first, second) } else { (second, first) };
                let mut cases = Vec::new();
                for value in self.leaves[split].clone().iter() {
                    let rest = self.compare_scaled(
                        terms,
                        *tree,
                        factor,
                        relation,
                        &(weight * value + &linear.constant),
                    )?;
                    if rest != TermId::FALSE {
                        let case = self.compare(terms, *split, Relation::Equal, value)?;
                        cases.push(terms.and(&[case, rest]));
                    }
                }
                Ok(Some(terms.or(&cases)))
            }
            _ => Ok(None),
        }
    }

    /// `factor · tree + constant` in `relation` to 0.
    fn compare_scaled(
        &mut self,
        terms: &mut TermStore,
        tree: TermId,
        factor: &Int,
        relation: Relation,
        constant: &Int,
    ) -> Result<TermId, Stop> {
        let target = -constant;
        if relation == Relation::Equal && !target.rem_euclid(factor).is_zero() {
            Ok(TermId::FALSE)
        } else if relation == Relation::Equal || factor.is_positive() {
            self.compare(terms, tree, relation, &target.div_floor(factor))
        } else {
            let below = self.compare(terms, tree, relation, &(target.div_ceil(factor) - Int::ONE))?;
            Ok(terms.not(below))
        }
    }

    fn compare(
        &mut self,
        terms: &mut TermStore,
        tree: TermId,
        relation: Relation,
        value: &Int,
    ) -> Result<TermId, Stop> {
        let Some(leaves) = self.leaves.get(&tree) else {
            let linear = Linear { monomials: Vec::new(), constant: terms.linear(tree).constant - value };
            return Ok(if relation == Relation::Equal {
                zero(terms, linear)
            } else {
                non_positive(terms, linear)
            });
        };
        let value = match (relation, leaves.partition_point(|leaf| leaf <= value)) {
            (_, 0) => return Ok(TermId::FALSE),
            (Relation::Equal, count) if leaves[count - 1] != *value => return Ok(TermId::FALSE),
            (Relation::AtMost, count) if count == leaves.len() => return Ok(TermId::TRUE),
            (_, count) => leaves[count - 1].clone(),
        };
        let key = (tree, relation, value);
        if let Some(&result) = self.compared.get(&key) {
            return Ok(result);
        }
        self.budget.tick()?;
        let args = terms.copy_args(tree);
        let result = deep(|| {
            let condition = self.rewrite(terms, args[0])?;
            let then = self.compare(terms, args[1], relation, &key.2)?;
            let otherwise = self.compare(terms, args[2], relation, &key.2)?;
            Ok(terms.ite(condition, then, otherwise))
        })?;
        self.compared.insert(key, result);
        Ok(result)
    }
}
