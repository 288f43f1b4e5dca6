// Preprocessing

/// Later rounds of eliminating constants find little, and each costs a pass over the problem.
pub const DEFINITION_ROUNDS: usize = 6;
/// Solving a longer equation for a bounded constant would turn cheap bounds into rows.
pub const SHORT_EQUATION: usize = 2;
/// Keeps many reads of one long chain from taking quadratic time.
pub const STORES_SKIPPED: usize = 1000;
/// An equation with more terms than this is hardly ever a branch of an `ite`.
pub const LONGEST_CASE_EQUATION: usize = 8;
/// Listing more values of an `ite` tree costs more than pruning by them saves.
pub const MOST_TREE_VALUES: usize = 1024;
/// New comparisons allowed for each term of the problem; beyond that, trees are left to arithmetic.
pub const TREE_GROWTH: usize = 60;
/// Longer paths in an `ite` tree are cut, which keeps the search along them cheap.
pub const LONGEST_TREE_PATH: usize = 200;
/// A shorter chain is better kept, since its unknowns let bounds and cuts speak of all its branches at once.
pub const SHORTEST_CHAIN: u32 = 16;
/// Each branch of a chain gets a copy of the rest of the comparison.
pub const LONGEST_CHAIN_REST: usize = 2;
/// Partitioning a branch's equalities is quadratic in them.
pub const MOST_BRANCH_EQUALITIES: usize = 64;
/// Each test of invariance is a pass over the problem.
pub const MOST_SYMMETRY_TESTS: usize = 4;
/// After this many terms, nearly every assignment has used all the interchangeable constants.
pub const MOST_SYMMETRY_SUBJECTS: usize = 40;

// Clause learning

/// Conflicts before learned clauses are first thinned out. Easy problems never pay for it.
pub const FIRST_REDUCTION: u64 = 2000;
/// Clauses with at most this glue are kept for good.
pub const CORE_GLUE: u32 = 2;
/// Clauses with at most this glue tend to be used again, and outlive one more reduction.
pub const MIDDLE_GLUE: u32 = 6;
/// Conflicts under one restart policy before the other gets its turn.
pub const FIRST_PHASE: u64 = 2000;
/// The shortest stable run, in conflicts: long enough to follow a target phase to its end.
pub const LUBY_UNIT: u64 = 512;
/// Rebuilding a theory's state costs more than a SAT solver's trail, so restarts keep some distance.
pub const SHORTEST_RUN: u64 = 30;
/// A variable stays ahead for about twenty conflicts after its last one.
pub const ACTIVITY_DECAY: f64 = 0.95;
/// Deeper chains of reasons rarely shorten a clause, and the bound keeps the recursion small.
pub const MINIMIZE_DEPTH: usize = 100;
/// Other threads are slowed by a clause of more glue than they gain from it.
pub const EXPORTED_GLUE: u32 = 3;
/// The same for length.
pub const EXPORTED_LENGTH: usize = 12;

// Linear arithmetic

/// Shifting an unknown that more constraints feel tends to break more than it mends.
pub const SHIFTED_FAN_OUT: usize = 200;
/// Making the steps of the reals smaller is a pass over the tableau, so it overshoots.
pub const STEP_REFINEMENT: i32 = 100;
/// With more fractional unknowns than this, patching hardly ever mends them all.
pub const PATCHED_AT_MOST: usize = 12;
/// Branches for each Gomory cut. More cuts fill the tableau.
pub const GOMORY_PERIOD: u64 = 8;
/// Branches for each cut from a proof, which copies the constraints.
pub const PROOF_CUT_PERIOD: u64 = 32;
/// Most problems need only a few branches, and should not pay for a lattice search.
pub const PLAIN_BRANCHES: u64 = 6;
/// About 20 ms. It doubles whenever it runs out.
pub const FIRST_LATTICE_EFFORT: u64 = 2_000_000;
/// Longer rows than the shortest few give dense cuts.
pub const GOMORY_ROWS: usize = 8;
/// Larger coefficients slow every later pivot by more than the cut gains.
pub const GOMORY_BITS: u64 = 20;
/// A proof that takes longer gives a form too large to branch on.
pub const PROOF_CUT_EFFORT: u64 = 200_000;
/// Branching on a form with larger coefficients hardly shrinks the region.
pub const PROOF_CUT_BITS: u64 = 12;
/// Lovász's condition. Nearer to 1 gives shorter vectors for many more swaps.
pub const LOVASZ: f64 = 0.9;
/// The most atoms that a scout's ranges may take in all, for the sake of memory.
pub const MOST_RANGE_ATOMS: i64 = 300_000;
/// A bounded unknown up to this wide is always enumerated in full, so that the scout can refute too.
pub const NARROW_RANGE: i64 = 64;

// Differences

/// Two tasks are refuted by two branches.
pub const FEWEST_TASKS: usize = 3;
/// Conflicts between two inspections, at least. An easy check sees none.
pub const INSPECTION_CONFLICTS: u64 = 100;
/// Inspections take at most one part in this many of the work.
pub const INSPECTION_REST: u64 = 20;
/// The overload check is quadratic in the tasks that belong together, and is not worth more than this many steps.
pub const INSPECTION_FUEL: usize = 2_000_000;
/// Atoms on each side of zero that may be a task's length. Any others come from branching or other constraints.
pub const RUNGS_TRIED: usize = 3;
/// An overlap of two tasks implies one test of machines, or very few.
pub const MACHINES_TRIED: usize = 4;
/// Each forbidden value of a difference takes a clause for each value of its first unknown.
pub const WIDEST_HOLE: i64 = 3;
/// About 40 MB of clauses.
pub const MOST_VALUE_CLAUSES: usize = 2_000_000;

// Products

/// Lemmas about values need not converge, so a check of pure arithmetic gives up after this many rounds of them.
pub const PRODUCT_ROUNDS: u32 = 600;
/// The same beside functions or quantifiers, and in a side question. There the proof seldom hangs on a product.
pub const INCIDENTAL_PRODUCT_ROUNDS: u32 = 50;
/// Most wrong products vanish with their candidate.
pub const WRONG_AT_ONCE: usize = 200;
/// A product of sums is multiplied out at once if it has at most this many monomials.
pub const EAGER_EXPANSION: usize = 8;
/// Larger ones slow the search for models, and wait until the first boxes have failed.
pub const LATE_EXPANSION: usize = 100;
/// A multiple of a longer comparison hardly ever consists of known monomials.
pub const LONGEST_FACT: usize = 12;
/// The monomials with which a wrong one is compared. All pairs would be quadratic.
pub const ORDER_PARTNERS: usize = 16;
/// The comparisons by which another is multiplied, for each cofactor: enough for the bounds of a term.
pub const FACT_PARTNERS: usize = 6;
/// Monomials multiplied in one round: about 10 ms.
pub const MULTIPLES_TRIED: usize = 10_000;
/// Each multiple is a new row of the simplex.
pub const MULTIPLES_AT_ONCE: usize = 30;
/// How many monomials multiples may add, beyond a few for each of the formula's own.
pub const NEW_MONOMIALS: usize = 30;
/// A factor with a range up to this wide gets a case for every value, so that no model is lost.
pub const NARROW_FACTOR: i64 = 16;
/// Conflicts allowed in the first box. Wider boxes get more.
pub const FIRST_BOX_EFFORT: u64 = 2000;
/// Each case is a row of the simplex.
pub const MOST_BOX_CASES: usize = 30_000;
/// Rounds before remainders are looked at. They bring new integers, which make every later candidate dearer.
pub const RESIDUE_DELAY: u32 = 8;
/// A product takes a case for each remainder of each factor.
pub const LARGEST_MODULUS: i64 = 256;
/// Tangents come at least once in this many rounds, since they alone are sure to make progress.
pub const TANGENT_PERIOD: u32 = 6;
/// Lemmas before the first box. Each further box costs about twice as much, and waits for twice as many.
pub const LEMMAS_PER_BOX: usize = 6;
/// Lemmas can double the digits of values in every round, so they end here. This leaves room for products of 256-bit words.
pub const TANGENT_BITS: u64 = 1024;
/// A larger term of a continued fraction marks an approximation. The margin of a strict bound gives less.
pub const LARGE_PARTIAL_QUOTIENT: i32 = 20_000;
/// By then the boxes near zero have stopped growing, and an irrational root is the likeliest cause.
pub const MOST_BOXES: u32 = 14;
/// A value that a real is confined to enters the next candidate's values, so its digits would pile up.
pub const PINNED_BITS: u64 = 24;
