// Products

/// Lemmas about values need not converge, so a check gives up after this many rounds of them.
pub const PRODUCT_ROUNDS: u32 = 200;
