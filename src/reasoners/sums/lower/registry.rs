//! The ground terms on which a candidate is trusted. The final model agrees with it on all of them.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use super::{BaseId, Holder, Lowering};
use crate::base::{Map, Set, deep};
use crate::budget::Stop;
use crate::term::{FunId, Op, Sort, SortId, TermId};

type Roots = SmallVec<[BaseId; 2]>;

#[derive(Clone, Default)]
pub struct Registry {
    /// The applications of each function that has parameters.
    pub applications: BTreeMap<FunId, Vec<TermId>>,
    /// The terms of each declared sort.
    pub elements: BTreeMap<SortId, Vec<TermId>>,
    /// The terms that are multiplied by something other than a numeral.
    pub factors: Set<TermId>,
    pub constructions: Vec<TermId>,
    /// The constants whose sort is a datatype.
    pub data: Vec<TermId>,
    /// The indices at which each array term is read.
    pub read_at: BTreeMap<TermId, Vec<TermId>>,
    /// How many instantiations in a row led to what is being scanned.
    pub generation: u32,
    /// The generation in which each term was first seen as an index or an argument.
    generations: Map<TermId, u32>,
    scanned: Set<TermId>,
    reads: Set<(BaseId, TermId)>,
    roots: Map<TermId, Roots>,
}

impl Registry {
    pub fn size(&self) -> usize {
        self.scanned.len()
    }

    pub fn generation_of(&self, index: TermId) -> u32 {
        self.generations.get(&index).copied().unwrap_or(0)
    }
}

impl Lowering<'_> {
    /// Registers the subterms of a lowered term that depend on no bound variable.
    pub fn scan(&mut self, term: TermId) -> Result<(), Stop> {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            let op = self.terms.op(term);
            let is_opaque = op.is_collection() || op.is_quantifier() || self.notes.foreign.contains(&term);
            if !is_opaque && self.notes.registry.scanned.insert(term) {
                self.budget.tick()?;
                pending.extend(self.terms.args(term));
                if !self.is_dependent(term) {
                    self.register(term)?;
                }
            }
        }
        Ok(())
    }

    fn register(&mut self, term: TermId) -> Result<(), Stop> {
        let (op, args, sort) = (self.terms.op(term), self.terms.copy_args(term), self.terms.sort_of(term));
        let registry = &mut self.notes.registry;
        if let Sort::Declared { .. } = self.terms.sort(sort) {
            registry.elements.entry(sort).or_default().push(term);
        }
        if matches!(self.terms.sort(sort), Sort::Datatype { .. }) && self.terms.as_constant(term).is_some() {
            registry.data.push(term);
        }
        match (op, &args[..]) {
            (Op::Apply(function), &[first, ..]) => {
                registry.applications.entry(function).or_default().push(term);
                registry.generations.entry(first).or_insert(registry.generation);
            }
            (Op::Select, &[array, index]) => self.register_read(array, index)?,
            (Op::Mul, &[first, ..]) if self.terms.as_number(first).is_none() => {
                let leaves = args.iter().flat_map(|&factor| self.terms.rational_linear(factor).monomials);
                registry.factors.extend(leaves.map(|leaf| leaf.0).chain(args.iter().copied()));
            }
            (Op::Construct(_), _) => registry.constructions.push(term),
            (Op::Eq, &[a, b]) if self.is_array(a) => drop(self.equal(a, b)?),
            _ => {}
        }
        if self.is_array(term) && matches!(op, Op::Apply(_) | Op::Select | Op::Field(_)) {
            self.base(Holder::Array(term))?;
        }
        Ok(())
    }

    fn register_read(&mut self, array: TermId, index: TermId) -> Result<(), Stop> {
        let roots = self.roots(array)?;
        let registry = &mut self.notes.registry;
        registry.read_at.entry(array).or_default().push(index);
        registry.generations.entry(index).or_insert(registry.generation);
        for base in roots.into_iter().filter(|&base| registry.reads.insert((base, index))) {
            self.notes.bodies.bases[base].indices.push(index);
        }
        Ok(())
    }

    /// The bases under the stores and conditionals of a native array.
    fn roots(&mut self, array: TermId) -> Result<Roots, Stop> {
        if let Some(roots) = self.notes.registry.roots.get(&array) {
            return Ok(roots.clone());
        }
        let args = self.terms.copy_args(array);
        let mut roots = deep(|| match self.terms.op(array) {
            Op::ConstArray(_) => Ok(Roots::new()),
            Op::Store => self.roots(args[0]),
            Op::Ite => Ok(self.roots(args[1])?.into_iter().chain(self.roots(args[2])?).collect()),
            _ => Ok(smallvec![self.base(Holder::Array(array))?]),
        })?;
        roots.sort_unstable();
        roots.dedup();
        self.notes.registry.roots.insert(array, roots.clone());
        Ok(roots)
    }

    /// The registered indices at which a base is read.
    pub fn indices(&self, base: BaseId) -> Vec<TermId> {
        let base = &self.notes.bodies.bases[base];
        let Holder::Function(function) = base.holder else { return base.indices.clone() };
        let applications = self.notes.registry.applications.get(&function).into_iter().flatten();
        applications.map(|&application| self.terms.args(application)[0]).collect()
    }
}
