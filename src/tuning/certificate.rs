//! The search for a certificate's steps. Past a limit the certificate has a hole; no answer changes.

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
/// A longer term is given a name, which keeps lines readable and the text linear in the terms.
pub const LONGEST_UNNAMED: usize = 60;
/// So many nested sums of a group are compared row by row. The pairs grow as the square.
pub const MOST_FRAMED_SUMS: usize = 5;
/// A quantifier within a fact is instantiated at so many known indices, on each of two levels.
pub const MOST_INNER_INDICES: usize = 5;
/// So many ranges of one array are each tied to prefixes, since one cut over all would split on all their bounds.
pub const FEWEST_PREFIXED_RANGES: usize = 6;
