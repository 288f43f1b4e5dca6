//! Turns comparisons of `ite` trees whose leaves are numerals into Boolean structure.
//!
//! Such trees encode program counters and enumerations. Knowing each subtree's set of leaves prunes most
//! branches, and no arithmetic is left.

use std::rc::Rc;

use super::problem::Problem;
use super::rewrite::{count_uses, is_closed};
use super::switch::{Case, cases};
use crate::base::{Map, Set, deep};
use crate::budget::{Budget, Stop};
use crate::number::Int;
use crate::term::{Args, Op, SortId, TermId, TermMap, TermStore};
use crate::tuning::{MOST_TREE_VALUES, TREE_GROWTH};

pub fn run(terms: &mut TermStore, problem: &mut Problem, budget: &Budget) -> Result<(), Stop> {
    let uses = count_uses(terms, &problem.roots(), budget)?;
    let is_choice = |&term: &TermId| terms.op(term) == Op::Ite && terms.sort_of(term) == SortId::INT;
    let mut trees: Set<TermId> = Set::default();
    for choice in uses.iter().map(|(term, _)| term).filter(is_choice) {
        if terms.args(choice)[1..]
            .iter()
            .all(|branch| trees.contains(branch) || terms.as_numeral(*branch).is_some())
        {
            trees.insert(choice);
        }
    }
    if trees.is_empty() {
        return Ok(());
    }
    let (switches, done, compared) = Default::default();
    let mut lifter = Lifter { uses, trees, switches, done, compared, budget };
    problem.transform(terms, |terms, formula| lifter.rewrite(terms, formula))
}

struct Switch {
    cases: Vec<Case>,
    /// Ascending; includes every value that the tree can take.
    values: Vec<Int>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Relation {
    Equal,
    AtMost,
}

struct Lifter<'a> {
    uses: TermMap<u32>,
    trees: Set<TermId>,
    /// `None` for a tree with too many values.
    switches: Map<TermId, Option<Rc<Switch>>>,
    done: TermMap<TermId>,
    compared: Map<(TermId, Relation, Int), TermId>,
    budget: &'a Budget,
}

impl Lifter<'_> {
    fn rewrite(&mut self, terms: &mut TermStore, term: TermId) -> Result<TermId, Stop> {
        if terms.args(term).is_empty() || is_closed(terms, term) {
            return Ok(term);
        }
        if let Some(&result) = self.done.get(&term) {
            return Ok(result);
        }
        let result = self.budget.descend(|| {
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
            (Op::Le, &[a, b]) if terms.sort_of(a) == SortId::INT => {
                (Relation::AtMost, terms.difference(a, b))
            }
            (Op::Eq, &[a, b]) if terms.sort_of(a) == SortId::INT => (Relation::Equal, terms.difference(a, b)),
            _ => return Ok(None),
        };
        let is_tree = |(leaf, _): &(TermId, Int)| self.trees.contains(leaf);
        if self.compared.len() > TREE_GROWTH * self.uses.len()
            || linear.monomials.len() > 2
            || !linear.monomials.iter().all(is_tree)
        {
            return Ok(None);
        }
        if let [(tree, factor)] = &linear.monomials[..] {
            return self.compare_scaled(terms, *tree, factor, relation, &linear.constant).map(Some);
        }
        let mut operands = Vec::new();
        for (tree, factor) in &linear.monomials {
            let Some(switch) = self.switch(terms, *tree)? else { return Ok(None) };
            operands.push((*tree, factor, switch));
        }
        operands.sort_by_key(|(.., switch)| switch.values.len());
        match &operands[..] {
            [(split, weight, switch), (tree, factor, _)] => {
                let mut cases = Vec::new();
                for value in &switch.values {
                    let rest = self.compare_scaled(
                        terms,
                        *tree,
                        factor,
                        relation,
                        &(*weight * value + &linear.constant),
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

    fn switch(&mut self, terms: &mut TermStore, tree: TermId) -> Result<Option<Rc<Switch>>, Stop> {
        if let Some(known) = self.switches.get(&tree) {
            return Ok(known.clone());
        }
        self.budget.check()?;
        let cases = cases(terms, tree, &self.uses);
        let mut values = Some(Vec::new());
        for Case { outcome, excluded, .. } in &cases {
            let Some(gathered) = &mut values else { break };
            match terms.as_numeral(*outcome) {
                Some(value) => gathered.push(value.clone()),
                None => match deep(|| self.switch(terms, *outcome))? {
                    Some(inner) => gathered
                        .extend(inner.values.iter().filter(|value| !excluded.contains(value)).cloned()),
                    None => values = None,
                },
            }
        }
        let switch = values.and_then(|mut values| {
            values.sort();
            values.dedup();
            (values.len() <= MOST_TREE_VALUES).then(|| Rc::new(Switch { cases, values }))
        });
        self.switches.insert(tree, switch.clone());
        Ok(switch)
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

    /// For a tree with too many values to list.
    fn compare_branches(
        &mut self,
        terms: &mut TermStore,
        tree: TermId,
        relation: Relation,
        value: &Int,
    ) -> Result<TermId, Stop> {
        let key = (tree, relation, value.clone());
        if let Some(&result) = self.compared.get(&key) {
            return Ok(result);
        }
        self.budget.tick()?;
        let args = terms.copy_args(tree);
        for &branch in args[1..].iter().filter(|branch| self.trees.contains(branch) && self.uses[branch] == 1)
        {
            self.switches.entry(branch).or_insert(None);
        }
        let condition = self.rewrite(terms, args[0])?;
        let then = deep(|| self.compare(terms, args[1], relation, value))?;
        let otherwise = deep(|| self.compare(terms, args[2], relation, value))?;
        let result = terms.ite(condition, then, otherwise);
        self.compared.insert(key, result);
        Ok(result)
    }

    fn compare(
        &mut self,
        terms: &mut TermStore,
        tree: TermId,
        relation: Relation,
        value: &Int,
    ) -> Result<TermId, Stop> {
        if let Some(leaf) = terms.as_numeral(tree) {
            return Ok(terms.boolean(if relation == Relation::Equal {
                leaf == value
            } else {
                leaf <= value
            }));
        }
        let Some(switch) = self.switch(terms, tree)? else {
            return self.compare_branches(terms, tree, relation, value);
        };
        let leaves = &switch.values;
        let value = match (relation, leaves.partition_point(|leaf| leaf <= value)) {
            (_, 0) => return Ok(TermId::FALSE),
            (Relation::Equal, count) if leaves[count - 1] != *value => return Ok(TermId::FALSE),
            (Relation::AtMost, count) if count == leaves.len() => return Ok(TermId::TRUE),
            (Relation::Equal, _) if leaves.len() == 1 => return Ok(TermId::TRUE),
            (_, count) => leaves[count - 1].clone(),
        };
        let key = (tree, relation, value);
        if let Some(&result) = self.compared.get(&key) {
            return Ok(result);
        }
        self.budget.tick()?;
        let mut ways = Args::new();
        for case in
            switch.cases.iter().filter(|case| relation != Relation::Equal || !case.excluded.contains(&key.2))
        {
            let rest = deep(|| self.compare(terms, case.outcome, relation, &key.2))?;
            if rest != TermId::FALSE {
                let guard = self.rewrite(terms, case.guard)?;
                ways.push(terms.and(&[guard, rest]));
            }
        }
        let result = terms.or(&ways);
        self.compared.insert(key, result);
        Ok(result)
    }
}
