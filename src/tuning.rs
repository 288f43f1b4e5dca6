//! Every constant of the search that was chosen by trial, with its reason. None turns `sat` into `unsat` or the
//! reverse.

// The solver

/// About a tenth of a second. Most checks end within the first turn, and pay for no copy and no thread.
pub const FIRST_TURN: u64 = 10_000_000;
/// About a second: the most by which earlier checks lengthen the turn of the lasting engine.
pub const LONGEST_LASTING_TURN: u64 = 100_000_000;
/// Dead variables that even the smallest engine carries rather than start again.
pub const TOLERATED_DEAD_VARIABLES: usize = 100;
/// A fresh engine on one part in this many of the assertions costs less than the lasting one's review of all.
pub const SLICE_SHARE: usize = 8;
/// Slices that may fail beyond one for each that has given the answer. The others are waste.
pub const SPARE_SLICES: u32 = 4;
/// The parts of a base that keep an engine. A small one takes about 100 KB.
pub const MOST_PARTS: usize = 256;
/// Terms that may lie unused in the store before freeing them is worth a new engine.
pub const SPARE_TERMS: usize = 20_000;

// The engine

/// Conflicts between two looks at the exchange and the progress report.
pub const CONFLICTS_PER_STRETCH: u64 = 500;
/// Beyond this many terms, an asserted `distinct` numbers them with a function instead of pairing them.
pub const PAIRWISE_LIMIT: usize = 64;
/// The same in pure arithmetic, where the scout and the overload check need the pairs. So many take half a second.
pub const PAIRWISE_INTEGERS: usize = 256;
/// Branching may be endless where one lemma would end it, so reasoners also see every so many fractional points.
pub const BRANCHES_PER_REVIEW: u64 = 16;
/// How deep values may nest through a cycle of sorts. Real ones nest a few levels.
pub const MOST_VALUE_PASSES: usize = 64;
/// What looking at one node of a candidate costs, in units of work.
pub const WORK_PER_NODE: u64 = 10;
pub const WORK_PER_ENCODED_FORMULA: u64 = 60;

// Congruence closure

/// A pair that explanations pass this often in one stretch of conflicts gets an atom. More atoms slow propagation.
pub const SHORTCUT_USES: u32 = 6;
pub const SHORTCUTS_AT_ONCE: usize = 100;
/// Each must be decided, and none is taken back.
pub const MOST_SHORTCUTS: usize = 10_000;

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
/// Those up to this one are made once the theories agree, earliest first. Verifiers expect Z3's 20, and the same
/// proof can count a generation more here.
pub const LAZY_GENERATION: u32 = 21;
/// A script may ask for more, up to this. Dafny asks for 100, to compute functions at literals.
pub const DEEPEST_GENERATION: u32 = 10_000;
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
/// With a thrifty temper, each doubling of a quantifier's instances from here on costs one more generation.
pub const THRIFTY_INSTANCES: u32 = 64;

// Samples: each list is drawn from evenly. No entry was much better than another, and the variety is what counts.

/// The hundredths of the quantified formulas that a sample takes, and the fewest.
pub const SAMPLE_SHARES: [usize; 7] = [10, 20, 35, 60, 100, 100, 100];
pub const SMALLEST_SAMPLE: usize = 4;
/// By how many hundredths a formula's rank may be worsened, so that one which starts a loop is sometimes left out.
pub const SAMPLE_NOISES: [usize; 3] = [0, 50, 200];
pub const SAMPLE_EAGER_GENERATIONS: [u32; 3] = [1, 3, EAGER_GENERATION];
/// The work of the shortest. One that succeeds at all tends to do so within a few hundredths of a second.
pub const SHORTEST_SAMPLE: u64 = 4_000_000;
/// What a symbol counts for if the first premise brings it, where one of the goal counts 1; and how that fades.
pub const FIRST_PREMISE_WEIGHT: f64 = 0.8;
pub const PREMISE_DECAY: f64 = 0.97;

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

// Preprocessing

/// Later rounds of eliminating constants find little, and each costs a pass over the problem.
pub const DEFINITION_ROUNDS: usize = 6;
/// Each round opens one more dimension of nested arrays.
pub const TABLE_ROUNDS: usize = 3;
/// Fewer bounds than this cost nothing to speak of, even if tighter ones imply them.
pub const MANY_LOOSE_BOUNDS: usize = 1000;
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
/// A conflict goes back one level instead of more than this many, while it takes so many decisions to get to one.
pub const LONGEST_JUMP: usize = 50;
pub const DECISIONS_PER_CONFLICT: u64 = 10;
/// Units learned in that way are looked over at each conflict, so this many are taken to the root level.
pub const MOST_LATE_UNITS: usize = 200;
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
/// From this many new bounds on, longest paths give the first point. A shorter chain pivots in milliseconds.
pub const MANY_SUSPECTS: usize = 1000;
/// A chain takes two sweeps, and a random graph a dozen or two.
pub const MOST_SWEEPS: usize = 40;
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
/// The bytes of clauses that an inspection copies in one unit of work.
pub const BYTES_PER_WORK: u64 = 16;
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
/// The words of long products that are computed to see whether a candidate holds anyway. Squaring doubles them.
pub const LONG_PRODUCT_WORK: u64 = 10_000;
/// A larger term of a continued fraction marks an approximation. The margin of a strict bound gives less.
pub const LARGE_PARTIAL_QUOTIENT: i32 = 20_000;
/// By then the boxes near zero have stopped growing, and an irrational root is the likeliest cause.
pub const MOST_BOXES: u32 = 14;
/// A value that a real is confined to enters the next candidate's values, so its digits would pile up.
pub const PINNED_BITS: u64 = 24;

// Datatypes, recursion and work limits

/// A term of a datatype with at most so many constructors is split into cases as soon as it is taken apart, and
/// a construction meets all tests at once. That spares a candidate for each; with more it only adds atoms.
pub const FEW_CONSTRUCTORS: usize = 6;
/// Every term of a datatype with at most so many values is split at once: spare values would soon run out.
pub const FEW_VALUES: usize = 64;
/// The calls in one check that are unfolded unasked, because their arguments settle which case applies.
pub const EAGER_UNFOLDINGS: usize = 20_000;
/// The candidates in one check that get their calls unfolded. What is open by then needs induction.
pub const UNFOLDING_ROUNDS: usize = 500;
/// The same for a verifier that has asked to fail fast.
pub const QUICK_UNFOLDING_ROUNDS: usize = 12;
/// The work that one unit of `:rlimit` buys: half a microsecond, which is about what one of Z3's takes.
pub const WORK_PER_RESOURCE_UNIT: u64 = 50;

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
/// From this many stores on, repeating all decisions after each conflict is most of the search.
pub const LONG_CHAIN: usize = 150;
/// Up to this many stores under sums, a guess costs less than the lemmas. One that fails on more doubles the time.
pub const EARLY_GUESS_STORES: usize = 1000;
/// The conflicts, branches and candidates of a search with those merged.
pub const MERGING_EFFORT: u64 = 2000;
/// Each step of a chain has a conflict or two of its own.
pub const MERGING_EFFORT_PER_STORE: u64 = 2;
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
/// From this dimension on, cuts are first sought around so many coordinates. A local in more conditions than a few
/// is a hub, such as the set of all nodes, and does not bring in its neighbours.
pub const PROJECTED_DIMENSION: usize = 12;
pub const MOST_NEIGHBOURHOODS: usize = 4;
pub const FEW_CONDITIONS: usize = 4;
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

// Certificates: past a limit a certificate has a hole

/// Candidates that are excluded before the search gives up.
pub const CERTIFICATE_ROUNDS: usize = 3000;
/// Rounds that bring in new sums or blind instances. Each makes all later rounds dearer.
pub const WIDENINGS: usize = 40;
/// The same, in a first attempt that leaves the solver's laws out.
pub const LAWLESS_WIDENINGS: usize = 1;
/// The instances and unfoldings of one widening.
pub const MOST_BLIND_INSTANCES: usize = 40;
/// After so many sparse invariants of a group, facets are sought, which can each replace many.
pub const SPARSE_INVARIANTS: usize = 14;
/// So many parameters, or tables in arguments, are compared pair by pair.
pub const MOST_COMPARED_PARAMETERS: usize = 40;
/// A macro makes copies of a quantifier. One instance of the search is replayed on so many.
pub const MOST_NAMESAKES: usize = 8;
/// With fewer updates than this, splitting on which indices coincide is cheaper than a sum for each table.
pub const FEWEST_CHAINED_UPDATES: usize = 4;
/// Tables that change together have about one state for each version. Past so many, a chain is not followed further.
pub const STATES_PER_VERSION: usize = 4;
/// The conflicts and candidates for seeing that a step's own obligation holds. The step is left out after that.
pub const SIDE_CONDITION_EFFORT: u64 = 500;
/// Sums are compared by their form up to this size of the body, and this distance between their bounds.
pub const LARGEST_TWIN: usize = 100;
pub const MOST_STRAY_INDICES: i64 = 2;
/// The normals that are tried on real sums after those of elimination. Nothing else ends that search.
pub const FITTED_NORMALS: usize = 12;
/// A longer term is given a name, which keeps lines readable and the text linear in the terms.
pub const LONGEST_UNNAMED: usize = 60;
/// So many nested sums of a group are compared row by row. The pairs grow as the square.
pub const MOST_FRAMED_SUMS: usize = 5;
/// A quantifier within a fact is instantiated at so many known indices, on each of two levels.
pub const MOST_INNER_INDICES: usize = 5;
/// So many ranges of one array are each tied to prefixes, since one cut over all would split on all their bounds.
pub const FEWEST_PREFIXED_RANGES: usize = 6;
