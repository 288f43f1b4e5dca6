//! DPLL(T) for quantifier-free arrays, functions and integer arithmetic.
//!
//! Formulas become clauses and theory atoms at the root level. The SAT search then proposes complete
//! assignments; each is made integral and checked for agreement between the theories. A caller with lemmas
//! of its own asserts them and checks again, from the same phases, basis and learned clauses.

mod arithmetic;
mod clausify;
mod combine;
mod exchange;
mod lemmas;
mod node_values;
mod nodes;
mod products;
mod scout;
mod search;
mod statistics;
#[cfg(test)]
mod tests;
mod valuation;

pub use exchange::Exchange;
pub use products::tangent_planes;
pub use scout::{Report, Route, Scout};
pub use statistics::Statistics;
pub use valuation::Valuation;

use std::time::Instant;

use crate::base::Map;
use crate::model::Value;
use crate::number::Int;
use crate::sat::{Lit, Pace, Sat};
use crate::term::{FunId, Op, SortId, TermId, TermMap, TermStore};
use crate::theory::Theories;
use crate::theory::arith::{Form, Unknown};
use crate::theory::euf::NodeId;
use clausify::Polarity;
use nodes::Equality;

#[derive(Clone, Debug)]
pub struct Config {
    pub seed: u64,
    pub pace: Pace,
    /// Decide an arithmetic atom as the simplex's current point has it, not as it was last assigned.
    pub guide_phases: bool,
    /// Report the progress of a long search on standard error.
    pub verbose: bool,
    pub statistics: Statistics,
}

impl Default for Config {
    fn default() -> Config {
        Config {
            seed: 0,
            pace: Pace::Alternating,
            guide_phases: true,
            verbose: false,
            statistics: Statistics::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Sat,
    Unsat,
}

#[derive(Clone, Copy, Default)]
struct Counters {
    integer_steps: u64,
    lemmas: u64,
    candidates: u64,
}

#[derive(Clone)]
pub struct Engine {
    sat: Sat,
    theories: Theories,
    rng: fastrand::Rng,
    /// When progress was last reported, if it is to be.
    last_report: Option<Instant>,
    /// Formulas to assert that are not yet clauses.
    queue: Vec<TermId>,
    preferences: Vec<TermId>,
    /// The formulas that have been made false, and those made true.
    asserted: [TermMap<()>; 2],
    /// Each encoded formula's literal, and the directions in which it has been defined.
    literals: TermMap<(Lit, Polarity)>,
    unknowns: TermMap<Unknown>,
    nodes: TermMap<NodeId>,
    node_terms: Vec<TermId>,
    /// The arithmetic meaning of each integer node: a form plus a constant.
    integer_nodes: Vec<(NodeId, Form, Int)>,
    equalities: Vec<Equality>,
    equality_of: Map<(NodeId, NodeId), usize>,
    /// Whether integer equalities must also be known to congruence closure.
    has_applications: bool,
    /// For each array sort, the function that gives an array's default element.
    defaults: Map<SortId, FunId>,
    /// How often each pair of reads has clashed.
    clashes: Map<[NodeId; 2], u32>,
    products: Vec<TermId>,
    /// The uninterpreted stand-in for each non-linear operator and number of arguments.
    product_functions: Map<(Op, usize), FunId>,
    /// The values of nodes, and the sizes of declared sorts, in the last candidate.
    node_values: Vec<Option<Value>>,
    sizes: Map<SortId, usize>,
    core: Vec<TermId>,
    exchange: Option<exchange::Port>,
    counters: Counters,
    statistics: Statistics,
}

impl Engine {
    pub fn new(config: &Config) -> Engine {
        let mut theories = Theories::default();
        theories.guide_phases = config.guide_phases;
        Engine {
            sat: Sat::new(config.pace),
            theories,
            rng: fastrand::Rng::with_seed(config.seed),
            last_report: config.verbose.then(Instant::now),
            queue: Vec::new(),
            preferences: Vec::new(),
            asserted: Default::default(),
            literals: TermMap::default(),
            unknowns: TermMap::default(),
            nodes: [(TermId::TRUE, NodeId::TRUE), (TermId::FALSE, NodeId::FALSE)].into_iter().collect(),
            node_terms: vec![TermId::TRUE, TermId::FALSE],
            integer_nodes: Vec::new(),
            equalities: Vec::new(),
            equality_of: Map::default(),
            has_applications: false,
            defaults: Map::default(),
            clashes: Map::default(),
            products: Vec::new(),
            product_functions: Map::default(),
            node_values: Vec::new(),
            sizes: Map::default(),
            core: Vec::new(),
            exchange: None,
            counters: Counters::default(),
            statistics: config.statistics.clone(),
        }
    }

    /// Searches differently from here on.
    pub fn reconfigure(&mut self, config: &Config) {
        self.rng = fastrand::Rng::with_seed(config.seed);
        self.last_report = config.verbose.then(Instant::now);
        self.theories.guide_phases = config.guide_phases;
        self.sat.set_pace(config.pace);
        self.sat.shuffle(&mut self.rng);
    }

    /// Adds a formula for good. It must be free of extensions and bound variables.
    pub fn assert(&mut self, terms: &mut TermStore, formula: TermId) {
        debug_assert!(!terms.has_extension(formula) && !terms.has_variable(formula));
        self.has_applications |= terms.has_application(formula);
        self.queue.push(formula);
    }

    /// Makes the next check try `formula` true first.
    pub fn prefer(&mut self, terms: &mut TermStore, formula: TermId) {
        self.has_applications |= terms.has_application(formula);
        self.preferences.push(formula);
    }

    /// After `Outcome::Unsat`, assumptions that suffice for it.
    pub fn core(&self) -> &[TermId] {
        &self.core
    }

    /// The number of Boolean variables and unknowns.
    pub fn size(&self) -> usize {
        self.sat.assignment().var_count() + self.unknowns.len()
    }

    /// Whether arithmetic has been a notable part of the work so far.
    pub fn is_arithmetical(&self) -> bool {
        16 * self.theories.arith.work() >= self.work()
    }

    /// Roughly the bytes that a copy takes.
    pub fn footprint(&self) -> usize {
        400 * self.size()
    }
}
