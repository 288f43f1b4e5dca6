//! Clause storage. Binary clauses live in the watch lists alone; longer ones lie end to end in an arena.

use super::Lit;

crate::base::index_type!(
    /// The arena offset of a clause's header.
    ClauseRef
);

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause: while it is true, the clause need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

impl ClauseRef {
    pub const BINARY: ClauseRef = ClauseRef::new(u32::MAX as usize);
}

/// The header's words. They share the arena with the literals, so that one cache line holds both.
const LENGTH: usize = 0;
/// 0 for a problem clause.
const GLUE: usize = 1;
/// How many reductions the clause will survive without further use.
const GRACE: usize = 2;
const HEADER: usize = 3;

#[derive(Clone, Default)]
pub struct Arena {
    words: Vec<Lit>,
}

impl Arena {
    pub(super) fn push(&mut self, lits: &[Lit], glue: u32) -> ClauseRef {
        let clause = ClauseRef::new(self.words.len());
        self.words.extend([lits.len(), glue as usize, 1].map(Lit::new));
        self.words.extend_from_slice(lits);
        clause
    }

    pub fn words(&self) -> usize {
        self.words.len()
    }

    #[inline]
    fn field(&self, clause: ClauseRef, field: usize) -> usize {
        self.words[clause.index() + field].index()
    }

    #[inline]
    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        &self.words[clause.index() + HEADER..][..self.field(clause, LENGTH)]
    }

    #[inline]
    pub fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let length = self.field(clause, LENGTH);
        &mut self.words[clause.index() + HEADER..][..length]
    }

    /// The number of decision levels in a learned clause, at its best; 0 for a problem clause.
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.field(clause, GLUE) as u32
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.words[clause.index() + GLUE] = Lit::new(glue as usize);
    }

    pub fn grace(&self, clause: ClauseRef) -> usize {
        self.field(clause, GRACE)
    }

    pub fn set_grace(&mut self, clause: ClauseRef, grace: usize) {
        self.words[clause.index() + GRACE] = Lit::new(grace);
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        let within = |offset: usize| (offset < self.words.len()).then_some(ClauseRef::new(offset));
        std::iter::successors(within(0), move |&clause| {
            within(clause.index() + HEADER + self.field(clause, LENGTH))
        })
    }
}
