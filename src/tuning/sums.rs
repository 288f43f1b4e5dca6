// Sums: lowering

/// A stored sum with more parts than this keeps sharing its subterms.
pub const SHORT_SUM: usize = 8;
/// A sum or a fact over a sort with at most this many values is written out.
pub const FEW_MEMBERS: usize = 16;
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
/// Nearly every fault shows in a few cells. Each size has this effort for each of its cells.
pub const SMALL_SIZES: [usize; 5] = [2, 3, 4, 6, 8];
pub const SMALL_EFFORT: u64 = 400;

// Power atoms

/// Up to this dimension, the vectors that are tried with no candidate have up to this many entries.
pub const PROBED_DIMENSION: usize = 8;
pub const PROBED_SUPPORT: usize = 3;
