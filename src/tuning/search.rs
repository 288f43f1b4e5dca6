// The solver

/// About a tenth of a second. Most checks end within the first turn, and pay for no copy and no thread.
pub const FIRST_TURN: u64 = 10_000_000;
/// Dead variables that even the smallest engine carries rather than start again.
pub const TOLERATED_DEAD_VARIABLES: usize = 100;
/// Terms that may lie unused in the store before freeing them is worth a new engine.
pub const SPARE_TERMS: usize = 20_000;

// The engine

/// Conflicts between two looks at the exchange and the progress report.
pub const CONFLICTS_PER_STRETCH: u64 = 500;
/// Beyond this many terms, an asserted `distinct` numbers them with a function instead of pairing them.
pub const PAIRWISE_LIMIT: usize = 64;
/// Branching may be endless where one lemma would end it, so reasoners also see every so many fractional points.
pub const BRANCHES_PER_REVIEW: u64 = 16;
/// How deep values may nest through a cycle of sorts. Real ones nest a few levels.
pub const MOST_VALUE_PASSES: usize = 64;
/// What looking at one node of a candidate costs, in units of work.
pub const WORK_PER_NODE: u64 = 10;

// Arrays

/// Most clashes of one candidate vanish with it, and their lemmas would only slow the search.
pub const CLASHES_AT_ONCE: usize = 20;
/// Two reads can clash along exponentially many paths, so after this many the reads are carried along instead.
pub const DIRECT_ARRAY_LEMMAS: u32 = 2;
/// With fewer indices than this, flooding for each costs less than a walk to see which need it.
pub const MANY_INDICES: usize = 12;
