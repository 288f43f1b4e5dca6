//! The rules of extensional arrays.

use super::statement::Statement;
use crate::term::{FunId, Op, TermId, TermStore};

/// Where an array is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    At(TermId),
    /// At all but finitely many indices of an infinite sort. The function gives an array's element there.
    Default(FunId),
}

#[derive(Clone, Debug)]
pub enum ArrayRule {
    /// `store(a, i, v)[i] = v`
    Written { store: TermId },
    /// `const(v)[cell] = v`
    Constant { array: TermId, cell: Cell },
    /// One of `ends` arises from the other by `stores`, so they agree at a cell that none of those writes.
    Carry { ends: [TermId; 2], stores: Vec<TermId>, cell: Cell },
    /// `links` and `stores` join the arrays of two reads, so those agree if both are at `index` and no store is.
    Path { reads: [TermId; 2], links: Vec<TermId>, stores: Vec<TermId>, index: TermId },
    /// Arrays that differ do so at `witness`, which is new.
    Extensionality { arrays: [TermId; 2], witness: TermId },
}

fn read(terms: &mut TermStore, array: TermId, cell: Cell) -> TermId {
    match cell {
        Cell::At(index) => terms.node(Op::Select, &[array, index]),
        Cell::Default(function) => terms.node(Op::Apply(function), &[array]),
    }
}

/// That each store writes the cell.
fn overwritten(terms: &mut TermStore, stores: &[TermId], cell: Cell) -> Vec<TermId> {
    let Cell::At(index) = cell else { return Vec::new() };
    stores.iter().map(|&store| terms.node(Op::Eq, &[index, terms.args(store)[1]])).collect()
}

impl ArrayRule {
    pub(super) fn statement(&self, terms: &mut TermStore) -> Statement {
        match self {
            &ArrayRule::Written { store } => {
                let element = read(terms, store, Cell::At(terms.args(store)[1]));
                Statement::fact(terms.equal(element, terms.args(store)[2]))
            }
            &ArrayRule::Constant { array, cell } => {
                let element = read(terms, array, cell);
                let conclusion = terms.node(Op::Eq, &[element, terms.args(array)[0]]);
                Statement::Clause { premises: Vec::new(), cases: Vec::new(), conclusion }
            }
            ArrayRule::Carry { ends, stores, cell } => {
                let reads = ends.map(|array| read(terms, array, *cell));
                let cases = overwritten(terms, stores, *cell);
                Statement::Clause { premises: Vec::new(), cases, conclusion: terms.node(Op::Eq, &reads) }
            }
            ArrayRule::Path { reads, links, stores, index } => {
                let meet = terms.node(Op::Eq, &reads.map(|read| terms.args(read)[1]));
                let mut cases = vec![terms.not(meet)];
                cases.extend(overwritten(terms, stores, Cell::At(*index)));
                Statement::Clause { premises: links.clone(), cases, conclusion: terms.node(Op::Eq, reads) }
            }
            &ArrayRule::Extensionality { arrays: [a, b], witness } => {
                let [left, right] = [a, b].map(|array| read(terms, array, Cell::At(witness)));
                let cases = [terms.equal(a, b), terms.differ(left, right)];
                Statement::fact(terms.or(&cases))
            }
        }
    }
}
