// Sums: lowering

/// A stored sum with more parts than this keeps sharing its subterms.
pub const SHORT_SUM: usize = 8;
/// A sum or a fact over a sort with at most this many values is written out.
pub const FEW_MEMBERS: usize = 16;
/// Nested quantifiers over such sorts are written out if that makes at most this many cases.
pub const MOST_CASES: usize = 256;
/// An array sort with more indices than this is taken to have a size that is not known.
pub const LARGEST_EXPONENT: i64 = 64;

// Sums: chains of updates

/// With fewer reads of updated arrays than this, the case split is cheap.
pub const MANY_READS: usize = 5;
/// How many sums are carried across equalities of arrays, and how many facts to states.
pub const MOST_TRANSPORTS: usize = 50_000;
/// The first wave states cuts at the ends of chains, which most goals are about. The second states them everywhere.
pub const CHAIN_WAVES: usize = 2;
/// The ranges of a family that get cuts, and the sums of each. The search for cuts is cubic in the latter.
pub const FAMILY_RANGES: usize = 4;
pub const FAMILY_SUMS: usize = 6;
/// The reads of one version at which facts are stated.
pub const READS_PER_STATE: usize = 64;
/// The cells that one cut takes out of a state's sums. Telling them apart is quadratic.
pub const CELLS_PER_STATE: usize = 8;
/// With fewer written constants than this, the engine needs no help with a model.
pub const MANY_WRITTEN: usize = 16;
/// The conflicts, branches and candidates of a search with those merged.
pub const MERGING_EFFORT: u64 = 2000;
/// Reads are taken through updates if at most this many indices may coincide with others, and writes times indices
/// are at most this.
pub const FEW_INDICES: usize = 10;
pub const LARGEST_OPENING: usize = 10_000_000;
/// The writes around a step that breaks a fact whose cells stay apart: the one before, the step, and its other half.
pub const SUSPECT_WRITES: usize = 3;

// Sums: candidates

/// The conflicts and branches that the first attempt at a gap may take. Each failure adds as many again.
pub const ATTEMPT_EFFORT: u64 = 400;
/// How many attempts may follow each other before a gap is narrowed.
pub const ATTEMPTS_IN_A_ROW: usize = 3;
/// Rounds without a new lemma. Only a candidate that breaks a non-linear term gets this far.
pub const MOST_IDLE_ROUNDS: u32 = 64;
/// An instance can name further cells. Only a body that reads an array at its own elements gets past this.
pub const LAST_CELL_GENERATION: u32 = 6;
/// If facts times indices are no more than this, a broken fact is instantiated everywhere at once.
pub const EAGER_INSTANCES: usize = 600;
/// Past this many members of a tally, whether one is the first is a constant, defined as candidates require.
pub const SPELLED_OUT: usize = 24;
/// How many of the script's own ranges a cut is also tried on.
pub const MOST_RANGES: usize = 200;
/// How often a false power atom may turn out true. The lemmas need not converge.
pub const MOST_NEGATION_ROUNDS: u32 = 200;
/// The anonymous cells that a model lists one by one, where the indices lie on no line.
pub const MOST_PLACED: usize = 100_000;

// Sums: any body

/// More quantifiers than this, with no sum in the script, are taken for a verifier's prelude.
pub const PRELUDE_QUANTIFIERS: usize = 30;
/// The probes and unrollings of one check. Each probe is a new term for every quantifier to match.
pub const MOST_PROBES: usize = 96;
/// The probes that one stretch gets in a round. Each tends to make the next few needless.
pub const PROBES_AT_ONCE: usize = 2;
/// The sums that one probe combines, and the named cells that it leaves out of them.
pub const PROBED_SUMS: usize = 12;
pub const PROBED_CELLS: usize = 4;
/// A stretch is written out if the candidate makes it this short, or if its length is fixed and at most this.
pub const SHORT_STRETCH: usize = 1;
pub const LONGEST_UNROLLING: usize = 256;
/// The rounds of probes before the first small size. Each later size waits as many more.
pub const PROBE_ROUNDS: usize = 3;
/// An atom outside the fragment gets the next small size after this many gaps.
pub const GAPS_PER_SIZE: usize = 2;
/// Nearly every fault shows in a few cells. Each size has this effort for each of its cells.
pub const SMALL_SIZES: [usize; 5] = [2, 3, 4, 6, 8];
pub const SMALL_EFFORT: u64 = 400;

// Power atoms

/// Up to this dimension, the vectors that are tried with no candidate have up to this many entries.
pub const PROBED_DIMENSION: usize = 8;
pub const PROBED_SUPPORT: usize = 3;
/// From this dimension on, a pool may start with the members of one or two sets.
pub const SEEDED_DIMENSION: usize = 24;
/// With at most this many sets, such a pool is priced by a truth table.
pub const TABLED_SETS: usize = 16;
/// Each query leaves a row in the oracle that slows later ones, so it starts afresh after this many.
pub const QUERIES_PER_ORACLE: usize = 200;
/// In a higher dimension, or once this many points have not sufficed, each new one is made small, with this
/// much effort.
pub const CASUAL_DIMENSION: usize = 15;
pub const CASUAL_POINTS: usize = 30;
pub const SHRINKING_EFFORT: u64 = 100;
/// Sparse cuts are cheap to find and to prove, but one facet can stand for exponentially many.
pub const SPARSE_CUTS: usize = 14;
/// After this many cuts in a row a cell is closed, so that cuts alone cannot go on for ever.
pub const CUTS_PER_CLOSURE: usize = 400;
/// How often an atom with opaque terms may lose its parts. Each time they name new cells of other arrays.
pub const MOST_RESTARTS: usize = 40;
/// How many values of the parameters are tried one by one.
pub const MOST_GUESSES: usize = 48;
/// A rest of at most this many summands is spelled out, where the alternative is a Hilbert basis.
pub const FEW_SUMMANDS: usize = 6;
/// The same, where the alternative is to guess.
pub const FEW_PARAMETRIC_SUMMANDS: usize = 40;
/// An atom with no more coordinates and parts than this closes simple cells before any attempt.
pub const SIMPLE_SIZE: usize = 6;
/// A cell with more rows than this is searched for a ray only when pricing comes back to it.
pub const SMALL_CELL: usize = 100;
/// Above this dimension, pricing looks for points that resemble the target.
pub const STEERED_DIMENSION: usize = 12;
/// With more parameters than this, the oracle is not told which pairs differ.
pub const MOST_COMPARED: usize = 40;
/// The conflicts and branches spent on a fixed target before the whole problem is tried.
pub const COMBINATION_EFFORT: u64 = 60;
