//! Short learned clauses, shared between copies of one engine that run on different threads.

use std::sync::{Arc, Mutex, PoisonError};

use super::Engine;
use crate::sat::{Lit, Origin};

/// Every clause published so far, with the number of the copy that learned it.
type Board = Vec<(usize, Vec<Lit>)>;

#[derive(Clone, Default)]
pub struct Exchange(Arc<Mutex<Board>>);

#[derive(Clone)]
pub struct Port {
    exchange: Exchange,
    member: usize,
    /// The variables that existed when the copies were made: the only ones that mean the same in all.
    common_vars: usize,
    read: usize,
}

impl Engine {
    /// Shares clauses with the other members. All must be copies of one engine that have not run since.
    pub fn join(&mut self, exchange: &Exchange, member: usize) {
        self.sat.collect_exports(true);
        let common_vars = self.sat.assignment().var_count();
        self.exchange = Some(Port { exchange: exchange.clone(), member, common_vars, read: 0 });
    }

    pub fn leave(&mut self) {
        self.sat.collect_exports(false);
        self.exchange = None;
    }

    pub(super) fn trade_clauses(&mut self) {
        let Some(port) = &mut self.exchange else { return };
        let mut board = port.exchange.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (_, clause) in board[port.read..].iter().filter(|(member, _)| *member != port.member) {
            self.sat.add(clause, Origin::Learned);
        }
        let learned = self.sat.collect_exports(true).into_iter();
        let common = learned.filter(|clause| clause.iter().all(|lit| lit.var().index() < port.common_vars));
        board.extend(common.map(|clause| (port.member, clause)));
        port.read = board.len();
    }
}
