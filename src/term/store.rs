//! The table that owns all terms, sorts and symbols.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::datatypes::Datatypes;
use super::features::Features;
use super::op::{NumeralId, RatioId};
use super::{FunId, Op, Sort, SortId};
use crate::base::{Map, index_type};
use crate::number::{Int, Rational};

index_type!(
    /// A hash-consed term: equal ids mean identical terms.
    TermId
);

/// A copy of a term's arguments, which leaves the store free to grow.
pub type Args = SmallVec<[TermId; 4]>;

impl TermId {
    pub const TRUE: TermId = TermId::new(0);
    pub const FALSE: TermId = TermId::new(1);
    pub const ZERO: TermId = TermId::new(2);
    pub const ONE: TermId = TermId::new(3);
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Empty for a symbol that the solver made up.
    pub name: Arc<str>,
    pub parameters: Box<[SortId]>,
    pub result: SortId,
}

/// What the language leaves open and a model must therefore fix, each as an undeclared function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hidden {
    DivByZero,
    ModByZero,
    QuotientByZero,
    /// With the sort of the set or bag.
    Choose(SortId),
    /// With the sort of the set.
    Universe(SortId),
}

/// The defining equation of a recursive function.
#[derive(Clone, Debug)]
pub struct Recursion {
    pub parameters: Box<[TermId]>,
    pub body: TermId,
}

/// What a script says of a quantifier apart from its triggers.
#[derive(Clone, Debug)]
pub struct Heading {
    /// Its `:qid`, or its line.
    pub name: Arc<str>,
    pub weight: u32,
}

/// A size of the store, to which it can be cut back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    terms: usize,
    arguments: usize,
    functions: usize,
    numerals: usize,
    ratios: usize,
    sorts: usize,
}

#[derive(Clone, Copy)]
struct Node {
    op: Op,
    sort: SortId,
    start: u32,
    arity: u32,
    features: Features,
}

/// A term's hash, kept beside its id: the table then grows in one sweep, and visits no term.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Digest(u32);

impl Digest {
    fn of(op: Op, args: &[TermId]) -> Digest {
        Digest(FxBuildHasher.hash_one((op, args)) as u32)
    }

    /// The table reads the lowest bits and the highest.
    fn hash(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}

#[derive(Clone)]
pub struct TermStore {
    nodes: Vec<Node>,
    arguments: Vec<TermId>,
    table: HashTable<(TermId, Digest)>,
    functions: Vec<Function>,
    hidden: Map<Hidden, FunId>,
    numerals: Vec<Int>,
    numeral_terms: Map<Int, TermId>,
    ratios: Vec<Rational>,
    ratio_terms: Map<Rational, TermId>,
    pub(super) datatypes: Datatypes,
    recursions: Map<FunId, Recursion>,
    /// By the symbol of the quantifier's first variable.
    headings: Map<FunId, Heading>,
    sorts: Vec<Sort>,
    sort_ids: Map<Sort, SortId>,
}

impl Default for TermStore {
    fn default() -> Self {
        let mut store = TermStore {
            nodes: Vec::new(),
            arguments: Vec::new(),
            table: HashTable::new(),
            functions: Vec::new(),
            hidden: Map::default(),
            numerals: Vec::new(),
            numeral_terms: Map::default(),
            ratios: Vec::new(),
            ratio_terms: Map::default(),
            datatypes: Datatypes::default(),
            recursions: Map::default(),
            headings: Map::default(),
            sorts: Vec::new(),
            sort_ids: Map::default(),
        };
        store.intern_sort(Sort::Bool);
        store.intern_sort(Sort::Int);
        store.intern_sort(Sort::Real);
        store.node(Op::True, &[]);
        store.node(Op::False, &[]);
        store.numeral(0);
        store.numeral(1);
        store
    }
}

impl TermStore {
    /// The number of terms; every id is below it.
    pub fn term_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn op(&self, term: TermId) -> Op {
        self.nodes[term].op
    }

    #[inline]
    pub fn args(&self, term: TermId) -> &[TermId] {
        let node = &self.nodes[term];
        &self.arguments[node.start as usize..(node.start + node.arity) as usize]
    }

    #[inline]
    pub fn copy_args(&self, term: TermId) -> Args {
        Args::from_slice(self.args(term))
    }

    #[inline]
    pub fn sort_of(&self, term: TermId) -> SortId {
        self.nodes[term].sort
    }

    #[inline]
    pub(super) fn features(&self, term: TermId) -> Features {
        self.nodes[term].features
    }

    #[inline]
    pub fn as_ratio(&self, term: TermId) -> Option<&Rational> {
        match self.op(term) {
            Op::Ratio(id) => Some(&self.ratios[id]),
            _ => None,
        }
    }

    #[inline]
    pub fn as_numeral(&self, term: TermId) -> Option<&Int> {
        match self.op(term) {
            Op::Numeral(id) => Some(&self.numerals[id]),
            _ => None,
        }
    }

    /// The length of a number in binary, and 0 for any other term.
    #[inline]
    pub fn bits(&self, term: TermId) -> u64 {
        self.as_numeral(term).map(Int::bits).or_else(|| self.as_ratio(term).map(Rational::bits)).unwrap_or(0)
    }

    /// The symbol, if the term is a declared or fresh constant.
    pub fn as_constant(&self, term: TermId) -> Option<FunId> {
        match self.op(term) {
            Op::Apply(function) if self.args(term).is_empty() => Some(function),
            _ => None,
        }
    }

    pub fn sort(&self, sort: SortId) -> &Sort {
        &self.sorts[sort]
    }

    pub fn declared_sorts(&self) -> impl Iterator<Item = SortId> {
        (0..self.sorts.len())
            .map(SortId::new)
            .filter(|&sort| matches!(self.sort(sort), Sort::Declared { .. }))
    }

    pub fn function(&self, function: FunId) -> &Function {
        &self.functions[function]
    }

    pub fn intern_sort(&mut self, sort: Sort) -> SortId {
        *self.sort_ids.entry(sort).or_insert_with_key(|sort| {
            self.sorts.push(sort.clone());
            SortId::new(self.sorts.len() - 1)
        })
    }

    /// A new function, different from every other.
    pub fn declare(&mut self, name: &str, parameters: &[SortId], result: SortId) -> FunId {
        let name = if name.is_empty() { Arc::default() } else { name.into() };
        self.functions.push(Function { name, parameters: parameters.into(), result });
        FunId::new(self.functions.len() - 1)
    }

    /// A new nameless constant.
    pub fn fresh(&mut self, sort: SortId) -> TermId {
        let function = self.declare("", &[], sort);
        self.node(Op::Apply(function), &[])
    }

    /// A new variable for a binder or a macro's parameter.
    pub fn variable(&mut self, name: &str, sort: SortId) -> TermId {
        let function = self.declare(name, &[], sort);
        self.node(Op::Var(function), &[])
    }

    pub fn hidden(&mut self, hidden: Hidden) -> FunId {
        if let Some(function) = self.find_hidden(hidden) {
            return function;
        }
        let function = match hidden {
            Hidden::DivByZero | Hidden::ModByZero => self.declare("", &[SortId::INT], SortId::INT),
            Hidden::QuotientByZero => self.declare("", &[SortId::REAL], SortId::REAL),
            Hidden::Choose(sort) => self.declare("", &[sort], self.array_sorts(sort).0),
            Hidden::Universe(sort) => self.declare("", &[], sort),
        };
        self.hidden.insert(hidden, function);
        function
    }

    pub fn find_hidden(&self, hidden: Hidden) -> Option<FunId> {
        self.hidden.get(&hidden).copied()
    }

    pub fn numeral(&mut self, value: impl Into<Int>) -> TermId {
        let value = value.into();
        if let Some(&term) = self.numeral_terms.get(&value) {
            return term;
        }
        self.numerals.push(value.clone());
        let term = self.node(Op::Numeral(NumeralId::new(self.numerals.len() - 1)), &[]);
        self.numeral_terms.insert(value, term);
        term
    }

    /// A constant of sort `Real`.
    pub fn ratio(&mut self, value: Rational) -> TermId {
        if let Some(&term) = self.ratio_terms.get(&value) {
            return term;
        }
        self.ratios.push(value.clone());
        let term = self.node(Op::Ratio(RatioId::new(self.ratios.len() - 1)), &[]);
        self.ratio_terms.insert(value, term);
        term
    }

    pub fn define_recursive(&mut self, function: FunId, recursion: Recursion) {
        self.recursions.insert(function, recursion);
    }

    pub fn recursion(&self, function: FunId) -> Option<&Recursion> {
        self.recursions.get(&function)
    }

    pub fn recursive_bodies(&self) -> impl Iterator<Item = TermId> {
        self.recursions.values().map(|recursion| recursion.body)
    }

    /// Gives a heading to the quantifier whose first variable is `variable`.
    pub fn set_heading(&mut self, variable: TermId, heading: Heading) {
        if let Op::Var(symbol) = self.op(variable) {
            self.headings.insert(symbol, heading);
        }
    }

    pub fn heading(&self, variable: TermId) -> Option<&Heading> {
        let Op::Var(symbol) = self.op(variable) else { return None };
        self.headings.get(&symbol)
    }

    /// The term exactly as given, not simplified. The caller has checked the sorts.
    pub fn node(&mut self, op: Op, args: &[TermId]) -> TermId {
        let digest = Digest::of(op, args);
        let is_same =
            |&(term, own): &(TermId, Digest)| own == digest && self.op(term) == op && self.args(term) == args;
        if let Some(&(term, _)) = self.table.find(digest.hash(), is_same) {
            return term;
        }
        let sort = self.result_sort(op, args);
        let node = Node {
            op,
            sort,
            start: self.arguments.len() as u32,
            arity: args.len() as u32,
            features: self.features_of(op, args, sort),
        };
        let term = TermId::new(self.nodes.len());
        self.nodes.push(node);
        self.arguments.extend_from_slice(args);
        self.table.insert_unique(digest.hash(), (term, digest), |&(_, digest)| digest.hash());
        term
    }

    pub fn mark(&self) -> Mark {
        Mark {
            terms: self.nodes.len(),
            arguments: self.arguments.len(),
            functions: self.functions.len(),
            numerals: self.numerals.len(),
            ratios: self.ratios.len(),
            sorts: self.sorts.len(),
        }
    }

    /// The number of terms made since `mark`.
    pub fn growth_since(&self, mark: Mark) -> usize {
        self.nodes.len() - mark.terms
    }

    /// Forgets everything made since `mark`. The caller must hold no id from after it.
    pub fn truncate(&mut self, mark: Mark) {
        for term in (mark.terms..self.nodes.len()).map(TermId::new) {
            let hash = Digest::of(self.op(term), self.args(term)).hash();
            if let Ok(entry) = self.table.find_entry(hash, |&(other, _)| other == term) {
                entry.remove();
            }
        }
        self.nodes.truncate(mark.terms);
        self.arguments.truncate(mark.arguments);
        self.functions.truncate(mark.functions);
        self.hidden.retain(|_, function| function.index() < mark.functions);
        for value in self.numerals.drain(mark.numerals..) {
            self.numeral_terms.remove(&value);
        }
        for value in self.ratios.drain(mark.ratios..) {
            self.ratio_terms.remove(&value);
        }
        self.recursions.retain(|function, _| function.index() < mark.functions);
        self.headings.retain(|variable, _| variable.index() < mark.functions);
        self.datatypes.truncate(mark.sorts, mark.functions);
        for sort in self.sorts.drain(mark.sorts..) {
            self.sort_ids.remove(&sort);
        }
    }
}
