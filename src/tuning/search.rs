// The solver

/// About a tenth of a second. Most checks end within the first turn, and pay for no copy and no thread.
pub const FIRST_TURN: u64 = 10_000_000;
/// About a second: the most by which earlier checks lengthen the turn of the lasting engine.
pub const LONGEST_LASTING_TURN: u64 = 100_000_000;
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
pub const WORK_PER_ENCODED_FORMULA: u64 = 60;

// Arrays

/// Most clashes of one candidate vanish with it, and their lemmas would only slow the search.
pub const CLASHES_AT_ONCE: usize = 20;
/// Two reads can clash along exponentially many paths, so after this many the reads are carried along instead.
pub const DIRECT_ARRAY_LEMMAS: u32 = 2;
/// With fewer indices than this, flooding for each costs less than a walk to see which need it.
pub const MANY_INDICES: usize = 12;

// Quantifiers

/// Instances up to this generation are made as soon as they match. Verifiers' preludes are written for this depth.
pub const EAGER_GENERATION: u32 = 10;
/// Those up to this one are made once the theories agree, earliest first. Verifiers expect `unknown` beyond it.
pub const LAZY_GENERATION: u32 = 20;
/// The generation of a constant that a lemma makes. It leaves a few eager steps, since a recursive axiom would
/// unfold at each such witness.
pub const WITNESS_GENERATION: u32 = 7;
/// The instances of one check. A matching loop ends here, at some hundred megabytes.
pub const MOST_INSTANCES: usize = 150_000;
/// More at once would mostly be needless: the first ones change the assignment.
pub const INSTANCES_PER_ROUND: usize = 600;
/// The same for the methods that pick their instances.
pub const CAUTIOUS_INSTANCES: usize = 100;
/// When there are too many, this many instances of one quantifier weigh as much as a generation.
pub const INSTANCES_PER_TURN: usize = 30;
/// Of this many candidates in a row, half are matched before the theories are combined, and two not at all.
pub const EARLY_ROUNDS: u32 = 10;
/// Of this many candidates on which the theories agree, one goes on to the last stage unmatched.
pub const LATE_ROUNDS: u32 = 4;
/// The steps of matching for one quantifier in one round. Multi-triggers can match polynomially often.
pub const MATCH_STEPS: usize = 100_000;
/// What a match of a multi-trigger counts for, since it must then be judged.
pub const STEPS_PER_JOINED_MATCH: usize = 100;
/// Changes are traced this far up from a class. Deeper patterns are rare, and are matched everywhere.
pub const DEEPEST_CHANGE: u8 = 6;
/// A read is matched against this many arrays that stores join to its own; more would be quadratic.
pub const MOST_RELATED_ARRAYS: usize = 64;
/// Generations added for solving `i + 1 = k` where `k - 1` is a new term, so that few steps are eager.
pub const OFFSET_PENALTY: u32 = 3;
/// Generations added for a trigger that may loop, or that the script did not choose.
pub const SPARE_TRIGGER_PENALTY: u32 = 2;
/// Larger terms hardly ever match, and as trees they can be exponential.
pub const LARGEST_PATTERN: usize = 60;
/// Inference compares candidates in pairs, so only the smallest are looked at.
pub const MOST_PATTERN_CANDIDATES: usize = 100;
/// Each inferred multi-trigger multiplies the matches, and a second or third seldom finds others.
pub const MOST_MULTI_TRIGGERS: usize = 3;
/// What building and encoding one instance costs, in units of work.
pub const WORK_PER_INSTANCE: u64 = 800;
pub const WORK_PER_MATCH_STEP: u64 = 3;
/// Failed models after which a check ends in `unknown`. Proofs found this way seldom need a tenth as many.
pub const MOST_DROUGHTS: u32 = 400;
/// Trying a quantifier in a model takes an engine, and a few counterexamples change the model anyway.
pub const FAILURES_PER_MODEL: usize = 10;
/// The conflicts, branches and candidates spent at first on one counterexample.
pub const COUNTEREXAMPLE_EFFORT: u64 = 300;
/// Each alternation of quantifiers takes one more engine, and the cost multiplies with each.
pub const DEEPEST_ENGINE: usize = 8;
/// A counterexample is first sought among the values of this many terms, since a new numeral seldom helps a proof.
pub const MOST_PREFERRED_VALUES: usize = 60;
/// A larger sort makes the tables of a model too long to search.
pub const LARGEST_PLUGGED_SORT: i64 = 400;
/// Inner quantifiers over small sorts are spelled out up to this many cases, which spares an engine.
pub const MOST_EXPANDED_CASES: usize = 400;
/// The tuples judged for one quantifier in one round of enumeration, and how many of them are taken.
pub const ENUMERATION_STEPS: usize = 500;
pub const ENUMERATED_PER_ROUND: usize = 3;
/// The number of sets one operator deep is quadratic in this.
pub const MOST_COMBINED_SETS: usize = 5;
/// Loose matches of one quantifier's sums; each instance brings a sum of its own.
pub const MOST_LOOSE_MATCHES: usize = 200;
/// Small models are tried after every so many failed ones, since instances in between may refute the problem.
pub const DROUGHTS_PER_FINITE_MODEL: u32 = 2;
/// The conflicts and candidates of such an attempt, for each element that it allows.
pub const FINITE_MODEL_EFFORT: u64 = 300;
/// Beyond this size an attempt is a pigeonhole problem.
pub const LARGEST_FINITE_MODEL: usize = 16;
/// The cases that eliminating one quantifier's inner ones may take at first. The allowance grows with each failure.
pub const ELIMINATION_CASES: u64 = 300;
/// A quantifier over small ranges is spelled out up to this many tuples; models would reveal them one by one.
pub const MOST_BOUNDED_INSTANCES: usize = 10_000;

// Laws

/// An unfolding can go on for long before a model fails, so the laws also get every so many candidates.
pub const CANDIDATES_BEFORE_LAWS: u32 = 24;
/// The laws of one check that reshape a sum, and those that relate several. Proofs take a few dozen.
pub const MOST_RESHAPING_LAWS: usize = 400;
pub const MOST_RELATING_LAWS: usize = 60;
/// Sums are related in pairs, so only this many of the newest are.
pub const MOST_RELATED_SUMS: usize = 16;
/// Multiplying out can be exponential.
pub const MOST_MONOMIALS: usize = 32;
/// Each remainder takes a sum of its own.
pub const LARGEST_STRIDE: u32 = 12;
/// One more than the cells in which two sums of one shape may differ. A transfer with a fee changes three.
pub const FRAME_WITNESSES: usize = 4;
/// A recursion of at most this many steps is left to unfolding.
pub const SHORTEST_RECOGNISED_SUM: i64 = 6;
