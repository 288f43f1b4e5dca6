//! Datatypes, recursion, and the scale of work limits.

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
