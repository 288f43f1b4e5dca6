//! The sums and true facts that share arrays, at an arbitrary index.

use super::ground::is_table;
use super::prover::{Fact, Prover};
use super::step::Step;
use crate::base::{Map, Set};
use crate::term::{Op, SortId, TermId};
use crate::tuning::MOST_INNER_INDICES;

/// A formula that holds at the cursor, by `step`, while `premise` does.
#[derive(Clone)]
pub struct Law {
    pub formula: TermId,
    pub premise: TermId,
    pub step: Option<Step>,
}

pub struct Group {
    /// As the script has it.
    pub cursor: TermId,
    pub sums: Vec<TermId>,
    pub summands: Vec<TermId>,
    pub laws: Vec<Law>,
    pub anatomy: Anatomy,
}

/// How some lowered terms use the cursor.
#[derive(Clone, Default)]
pub struct Anatomy {
    /// The reads and applications that depend on it.
    pub reads: Vec<TermId>,
    /// Each splits the integers into those below it and the rest.
    pub bounds: Vec<TermId>,
    /// The terms that it is equated with.
    pub points: Vec<TermId>,
    /// Those equations.
    pub equations: Vec<TermId>,
    /// The other largest subterms without it, but for tables and numerals.
    pub parameters: Vec<TermId>,
    /// The indices and arguments that depend on it and are something else.
    pub offsets: Vec<TermId>,
    /// The constants for quantifiers and sums that depend on it.
    pub nested: Vec<TermId>,
    /// Whether it also occurs in arithmetic.
    pub is_computed: bool,
}

impl Anatomy {
    pub fn is_pointwise(&self) -> bool {
        self.offsets.is_empty() && self.nested.is_empty()
    }
}

impl Prover<'_> {
    pub fn varies(&mut self, lowered: TermId) -> bool {
        let written = self.lift(lowered);
        !self.ground.binders.is_closed(self.terms, written)
    }

    pub fn anatomy(&mut self, cursor: TermId, roots: &[TermId]) -> Anatomy {
        let (mut anatomy, cursor) = (Anatomy::default(), self.lower(cursor));
        let (mut pending, mut seen) = (roots.to_vec(), Set::default());
        while let Some(term) = pending.pop() {
            let (op, args) = (self.terms.op(term), self.terms.copy_args(term));
            match op {
                _ if !seen.insert(term) => {}
                _ if term == cursor => anatomy.is_computed = true,
                Op::Numeral(_) | Op::Ratio(_) | Op::True | Op::False => {}
                _ if !self.varies(term) => {
                    anatomy.parameters.extend((!is_table(self.terms, term)).then_some(term))
                }
                Op::Apply(_) if args.is_empty() => {
                    anatomy.nested.extend(self.ground.origins.contains_key(&term).then_some(term))
                }
                Op::Select | Op::Apply(_) => {
                    anatomy.reads.push(term);
                    for (position, &arg) in args.iter().enumerate().filter(|entry| *entry.1 != cursor) {
                        let is_index = op != Op::Select || position == 1;
                        anatomy.offsets.extend((is_index && self.varies(arg)).then_some(arg));
                        pending.push(arg);
                    }
                }
                Op::Le | Op::Eq if self.note_comparison(term, cursor, &mut anatomy) => {}
                _ => pending.extend(args),
            }
        }
        for list in [&mut anatomy.bounds, &mut anatomy.points, &mut anatomy.offsets] {
            list.sort_unstable();
            list.dedup();
        }
        anatomy
    }

    /// Whether the atom compares the cursor with a term that does not depend on it.
    fn note_comparison(&mut self, atom: TermId, cursor: TermId, anatomy: &mut Anatomy) -> bool {
        let (a, b) = (self.terms.args(atom)[0], self.terms.args(atom)[1]);
        if self.terms.sort_of(a) != SortId::INT {
            let other = if a == cursor { b } else { a };
            let is_point =
                self.terms.op(atom) == Op::Eq && (a == cursor || b == cursor) && !self.varies(other);
            anatomy.points.extend(is_point.then_some(other));
            anatomy.equations.extend(is_point.then_some(atom));
            return is_point;
        }
        let Some((is_rising, rest)) = self.solved_for(cursor, a, b) else { return false };
        match self.terms.op(atom) {
            Op::Eq => {
                anatomy.points.push(rest);
                anatomy.equations.push(atom);
            }
            _ if is_rising => {
                let next = self.terms.add(&[rest, TermId::ONE]);
                anatomy.bounds.push(self.terms.weighted_sum(&[1.into()], &[next]));
            }
            _ => anatomy.bounds.push(rest),
        }
        true
    }

    /// If `a - b` is the cursor or its negation, plus something fixed: which of the two, and where it is 0.
    pub fn solved_for(&mut self, cursor: TermId, a: TermId, b: TermId) -> Option<(bool, TermId)> {
        let mut linear = self.terms.difference(a, b);
        let (_, slope) = linear.monomials.remove(linear.monomials.iter().position(|it| it.0 == cursor)?);
        if slope.abs() != 1.into() || linear.monomials.iter().any(|it| self.varies(it.0)) {
            return None;
        }
        let rest = self.terms.linear_term(&linear);
        Some((slope.is_positive(), self.terms.weighted_sum(&[-slope], &[rest])))
    }

    /// The array or function that a read or an application is of.
    pub fn holder(&self, mut read: TermId) -> Op {
        while matches!(self.terms.op(read), Op::Select | Op::Store) {
            read = self.terms.args(read)[0];
        }
        self.terms.op(read)
    }

    /// Divides sums and facts over one sort by what they read. Those that read nothing are one group.
    pub fn groups(&mut self, sort: SortId, sums: &[TermId], facts: &[Fact]) -> Vec<Group> {
        let cursor = self.ground.cursor(self.terms, sort);
        let mut bodies: Vec<TermId> =
            sums.iter().map(|&sum| self.ground.summand(self.terms, sum, cursor)).collect();
        bodies.extend(facts.iter().map(|&fact| self.case(fact, cursor)));
        let (mut leaders, mut owners): (Vec<usize>, Map<Op, usize>) =
            ((0..bodies.len()).collect(), Map::default());
        for (member, &body) in bodies.iter().enumerate() {
            let reads = self.anatomy(cursor, &[body]).reads;
            let holders: Vec<Op> = reads.iter().map(|&read| self.holder(read)).collect();
            for holder in holders.into_iter().chain(reads.is_empty().then_some(Op::True)) {
                let (old, new) = (leaders[*owners.entry(holder).or_insert(member)], leaders[member]);
                leaders.iter_mut().filter(|leader| **leader == new).for_each(|leader| *leader = old);
            }
        }
        let mut groups = Vec::new();
        for leader in (0..bodies.len()).filter(|&member| leaders[member] == member) {
            // What is said of the index alone matters to every group.
            let general = owners.get(&Op::True).map(|&member| leaders[member]);
            let members =
                (0..bodies.len()).filter(|&member| [Some(leader), general].contains(&Some(leaders[member])));
            let (summed, stated): (Vec<usize>, Vec<usize>) = members.partition(|&member| member < sums.len());
            let facts: Vec<Fact> = stated.iter().map(|&member| facts[member - sums.len()]).collect();
            groups.push(self.group(cursor, summed.iter().map(|&member| sums[member]).collect(), &facts));
        }
        groups
    }

    pub fn group(&mut self, cursor: TermId, sums: Vec<TermId>, facts: &[Fact]) -> Group {
        let summands: Vec<TermId> =
            sums.iter().map(|&sum| self.ground.summand(self.terms, sum, cursor)).collect();
        let mut laws: Vec<Law> = facts.iter().map(|&fact| self.law(fact, cursor)).collect();
        let mut opened = 0;
        for _ in 0..2 {
            let formulas: Vec<TermId> = laws[opened..].iter().map(|law| law.formula).collect();
            opened = laws.len();
            for atom in self.anatomy(cursor, &formulas).nested {
                laws.extend(self.inner_laws(atom));
            }
        }
        let roots = |laws: &[Law]| -> Vec<TermId> {
            summands.iter().copied().chain(laws.iter().map(|it| it.formula)).collect()
        };
        let mut anatomy = self.anatomy(cursor, &roots(&laws));
        if !anatomy.offsets.is_empty() {
            for offset in self.anatomy(cursor, &summands).offsets {
                let index = self.lift(offset);
                let sort = self.terms.sort_of(index);
                laws.extend(facts.iter().filter(|fact| fact.sort == sort).map(|&fact| self.law(fact, index)));
            }
            anatomy = self.anatomy(cursor, &roots(&laws));
        }
        for &read in anatomy.reads.iter().filter(|read| self.ground.counts.contains(read)) {
            laws.push(Law { formula: self.terms.le(TermId::ZERO, read), premise: TermId::TRUE, step: None });
        }
        Group { cursor, sums, summands, laws, anatomy }
    }

    /// The instances at known indices of an atom that stands for a quantifier over the cursor's cell.
    fn inner_laws(&mut self, atom: TermId) -> Vec<Law> {
        let source = self.lift(atom);
        if !self.terms.op(source).is_quantifier() {
            return Vec::new();
        }
        let fact = self.fact(source);
        let indices =
            self.inventory.indices.iter().filter(|index| index.0 == fact.sort).take(MOST_INNER_INDICES);
        let indices: Vec<TermId> = indices.map(|index| index.1).collect();
        let instance = |index| {
            let index = self.lift(index);
            let (step, formula) = self.instance(fact, index);
            Law { formula, premise: TermId::TRUE, step: Some(step) }
        };
        indices.into_iter().map(instance).collect()
    }

    fn law(&mut self, fact: Fact, index: TermId) -> Law {
        Law { formula: self.case(fact, index), premise: fact.atom, step: Some(self.instance(fact, index).0) }
    }
}
