//! Which assertions share symbols, so that a proof can be sought among those that bear on the newest.

use crate::base::{Map, Set, deep};
use crate::term::{FunId, Op, TermId, TermStore};

/// What two assertions can have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Symbol(FunId),
    Term(TermId),
}

#[derive(Default)]
struct Member {
    /// The parts that no earlier member has.
    brought: Vec<Part>,
    /// Ascending, and symmetric.
    neighbours: Vec<usize>,
}

/// A graph over a stack of formulas. Each shared subterm is walked once.
#[derive(Default)]
pub struct Links {
    members: Vec<Member>,
    /// The member that brought each part. A term without symbols has `None`, and links nothing.
    owners: Map<Part, Option<usize>>,
}

impl Links {
    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn push(&mut self, terms: &TermStore, formula: TermId) {
        let mut member = Member::default();
        self.visit(terms, formula, &mut member);
        member.neighbours.retain(|&other| other != self.members.len());
        member.neighbours.sort_unstable();
        member.neighbours.dedup();
        let position = self.members.len();
        member.neighbours.iter().for_each(|&other| self.members[other].neighbours.push(position));
        self.members.push(member);
    }

    /// Whether the term has a symbol.
    fn visit(&mut self, terms: &TermStore, term: TermId, member: &mut Member) -> bool {
        if let Some(&owner) = self.owners.get(&Part::Term(term)) {
            member.neighbours.extend(owner);
            return owner.is_some();
        }
        let (own, mut has_symbol) = (self.members.len(), false);
        for &arg in terms.args(term) {
            has_symbol |= deep(|| self.visit(terms, arg, member));
        }
        if let Op::Apply(symbol) = terms.op(term) {
            has_symbol = true;
            let owner = self.owners.entry(Part::Symbol(symbol)).or_insert_with(|| {
                member.brought.push(Part::Symbol(symbol));
                Some(own)
            });
            member.neighbours.extend(*owner);
        }
        self.owners.insert(Part::Term(term), has_symbol.then_some(own));
        member.brought.push(Part::Term(term));
        has_symbol
    }

    pub fn truncate(&mut self, length: usize) {
        while self.members.len() > length
            && let Some(member) = self.members.pop()
        {
            member.brought.iter().for_each(|part| _ = self.owners.remove(part));
            member.neighbours.iter().for_each(|&other| _ = self.members[other].neighbours.pop());
        }
    }

    /// The members from `start` on and all that are linked to them, ascending. `None` if they are more than
    /// one part in `share` of the whole.
    pub fn slice(&self, start: usize, share: usize) -> Option<Vec<usize>> {
        let mut found: Vec<usize> = (start..self.members.len()).collect();
        let mut seen: Set<usize> = found.iter().copied().collect();
        let (mut room, mut next) = (self.owners.len() / share, 0);
        while let Some(member) = found.get(next).map(|&at| &self.members[at]) {
            room = room.checked_sub(member.brought.len())?;
            found.extend(member.neighbours.iter().filter(|&&other| seen.insert(other)));
            next += 1;
        }
        found.sort_unstable();
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::SortId;

    #[test]
    fn a_slice_follows_shared_symbols_but_not_numerals_or_popped_links() {
        let mut terms = TermStore::default();
        let [x, y, z] = [(); 3].map(|()| terms.fresh(SortId::INT));
        let formulas = [(x, TermId::ONE), (y, TermId::ONE), (z, TermId::ONE), (x, y), (TermId::ZERO, y)];
        let formulas = formulas.map(|(a, b)| terms.node(Op::Le, &[a, b]));
        let mut links = Links::default();
        formulas.iter().for_each(|&formula| links.push(&terms, formula));
        assert_eq!(links.slice(4, 1), Some(vec![0, 1, 3, 4]));
        assert_eq!(links.slice(4, 2), None);
        links.truncate(3);
        links.push(&terms, formulas[4]);
        assert_eq!(links.slice(3, 1), Some(vec![1, 3]));
    }
}
