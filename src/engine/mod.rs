//! DPLL(T) for functions and linear arithmetic, and the one search that every reasoner takes part in.
//!
//! Formulas become clauses and theory atoms at the root level. The SAT search then proposes complete
//! assignments; each is made integral, checked for agreement between the theories, and shown to the reasoners.
//! Their lemmas join the clauses, and the search goes on from the same phases, basis and learned clauses.

mod arithmetic;
mod clausify;
mod combine;
mod config;
mod consult;
mod exchange;
mod node_values;
mod nodes;
mod reasoner;
mod scout;
mod search;
mod statistics;
#[cfg(test)]
mod tests;
mod valuation;
mod view;

pub use arithmetic::Comparison;
pub use config::{Config, Method, Temper};
pub use exchange::Exchange;
pub use reasoner::{Desk, Doubt, Event, Reasoner, Stage, Values};
pub use scout::{Report, Route, Scout};
pub use statistics::Statistics;
pub use valuation::Valuation;
pub use view::View;

use std::time::Instant;

use crate::base::Map;
use crate::model::{Model, Value};
use crate::sat::{Lit, Sat};
use crate::term::{SortId, TermId, TermMap, TermStore};
use crate::theory::Theories;
use crate::theory::arith::Unknown;
use crate::theory::euf::NodeId;
use arithmetic::Meaning;
use clausify::Polarity;
use nodes::Equality;

/// Roughly what a Boolean variable or an unknown takes, with its terms, clauses and rows.
const BYTES_PER_ATOM: usize = 400;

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
    /// The work of encoding formulas and of looking at candidates.
    review_work: u64,
    /// What the reasoners, and their engines, have charged to the budget themselves.
    reasoner_work: u64,
}

#[derive(Clone)]
pub struct Engine {
    sat: Sat,
    theories: Theories,
    rng: fastrand::Rng,
    /// When progress was last reported, if it is to be.
    last_report: Option<Instant>,
    config: Config,
    reasoners: Vec<Box<dyn Reasoner>>,
    post: reasoner::Post,
    /// Assertions, each with its guard, that the reasoners have not seen.
    untranslated: Vec<(TermId, TermId)>,
    translations: TermMap<TermId>,
    /// Formulas to assert that are not yet clauses.
    queue: Vec<TermId>,
    /// Terms of which the reasoners have yet to hear.
    news: Vec<TermId>,
    inputs: Vec<TermId>,
    /// The assumptions as they were given, and as they were translated.
    given: Vec<TermId>,
    assumed: Vec<TermId>,
    lemma_formulas: Vec<TermId>,
    lemma_atoms: Vec<TermId>,
    attempts: Vec<consult::Attempt>,
    /// A stop came while a reasoner was at work or its lemmas were being taken in.
    is_broken_off: bool,
    has_laws: bool,
    relies_on_finiteness: bool,
    /// The formulas that have been made false, and those made true.
    asserted: [TermMap<()>; 2],
    /// Each encoded formula's literal, and the directions in which it has been defined.
    literals: TermMap<(Lit, Polarity)>,
    unknowns: TermMap<Unknown>,
    nodes: TermMap<NodeId>,
    node_terms: Vec<TermId>,
    numeric_nodes: Vec<(NodeId, Meaning)>,
    compound_sorts: node_values::CompoundSorts,
    equalities: Vec<Equality>,
    equality_of: Map<(NodeId, NodeId), usize>,
    /// Whether integer equalities must also be known to congruence closure.
    has_applications: bool,
    /// The values of nodes, and the sizes of declared sorts, in the last candidate.
    node_values: Vec<Option<Value>>,
    sizes: Map<SortId, usize>,
    /// The model as the reasoners have left it, if any looked at it.
    model: Option<Model>,
    doubt: Option<Doubt>,
    core: Vec<TermId>,
    exchange: Option<exchange::Port>,
    counters: Counters,
}

impl Engine {
    pub fn new(config: &Config) -> Engine {
        let mut theories = Theories::default();
        theories.guide_phases = config.guide_phases;
        let mut reasoners = (config.assemble)();
        reasoners.retain(|reasoner| config.is_enabled(reasoner.name()));
        Engine {
            sat: Sat::new(config.pace),
            theories,
            rng: fastrand::Rng::with_seed(config.seed),
            last_report: config.verbose.then(Instant::now),
            queue: Vec::new(),
            config: config.clone(),
            reasoners,
            post: Default::default(),
            untranslated: Vec::new(),
            translations: TermMap::default(),
            news: Vec::new(),
            inputs: Vec::new(),
            given: Vec::new(),
            assumed: Vec::new(),
            lemma_formulas: Vec::new(),
            lemma_atoms: Vec::new(),
            attempts: Vec::new(),
            is_broken_off: false,
            has_laws: false,
            relies_on_finiteness: false,
            compound_sorts: Default::default(),
            model: None,
            doubt: None,
            asserted: Default::default(),
            literals: TermMap::default(),
            unknowns: TermMap::default(),
            nodes: [(TermId::TRUE, NodeId::TRUE), (TermId::FALSE, NodeId::FALSE)].into_iter().collect(),
            node_terms: vec![TermId::TRUE, TermId::FALSE],
            numeric_nodes: Vec::new(),
            equalities: Vec::new(),
            equality_of: Map::default(),
            has_applications: false,
            node_values: Vec::new(),
            sizes: Map::default(),
            core: Vec::new(),
            exchange: None,
            counters: Counters::default(),
        }
    }

    /// Searches differently from here on.
    pub fn reconfigure(&mut self, config: &Config) {
        self.rng = fastrand::Rng::with_seed(config.seed);
        self.last_report = config.verbose.then(Instant::now);
        self.theories.guide_phases = config.guide_phases;
        self.config = Config { is_single_use: self.config.is_single_use, ..config.clone() };
        self.sat.set_pace(config.pace);
        self.sat.shuffle(&mut self.rng);
    }

    /// Adds a closed formula for good.
    pub fn assert(&mut self, terms: &mut TermStore, formula: TermId) {
        self.assert_under(terms, TermId::TRUE, formula);
    }

    /// Adds a closed formula that holds, with its side conditions, while the constant `guard` does.
    pub fn assert_under(&mut self, terms: &mut TermStore, guard: TermId, formula: TermId) {
        self.has_applications |= terms.has_application(formula) && !terms.has_collection(formula);
        self.untranslated.push((guard, formula));
    }

    /// Adds a formula of the engine's own language.
    fn enqueue(&mut self, terms: &TermStore, formula: TermId) {
        self.has_applications |= terms.has_application(formula);
        self.queue.push(formula);
    }

    /// Whether a stop has left work half done, so that no further check may use this engine.
    pub fn is_broken_off(&self) -> bool {
        self.is_broken_off
    }

    /// Whether it has taken a law of sums. Those bring sums that no scope owns.
    pub fn has_laws(&self) -> bool {
        self.has_laws
    }

    /// After `Outcome::Sat`: whether a reasoner gave up, so that the candidate may be no model.
    pub fn doubt(&self) -> Option<Doubt> {
        self.doubt
    }

    /// The model to report, right after `Outcome::Sat`.
    pub fn model(&self, terms: &TermStore) -> Model {
        self.model.clone().unwrap_or_else(|| self.valuation(terms).into_model())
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
        BYTES_PER_ATOM * self.size()
    }
}
