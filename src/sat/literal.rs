//! Boolean variables and literals.

use crate::base::index_type;

index_type!(Var);
index_type!(
    /// A variable with a sign. A literal and its negation differ in the lowest bit.
    Lit
);

impl Var {
    #[inline]
    pub fn lit(self, positive: bool) -> Lit {
        Lit::new(self.index() << 1 | usize::from(!positive))
    }
}

impl Lit {
    /// The first variable of every solver is true from the start.
    pub const TRUE: Lit = Lit::new(0);
    pub const FALSE: Lit = Lit::new(1);

    #[inline]
    pub fn var(self) -> Var {
        Var::new(self.index() >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.index() & 1 == 0
    }

    /// Itself if `keep`, else its negation.
    #[inline]
    pub fn signed(self, keep: bool) -> Lit {
        if keep { self } else { !self }
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;
    #[inline]
    fn not(self) -> Lit {
        Lit::new(self.index() ^ 1)
    }
}
