//! Several differently configured searches on threads. The first answer wins.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::budget::{Budget, Stop};
use crate::term::TermStore;

/// Runs `search` for each member, the others on copies of `terms` and `state`. The first result that
/// `settles` the check stops the rest, and its member's store and state replace the caller's, so that the
/// ids in the result are valid. If none does, the result is member 0's.
pub fn race<S: Clone + Send, R: Send>(
    jobs: usize,
    terms: &mut TermStore,
    state: &mut S,
    budget: &Budget,
    settles: impl Fn(&R) -> bool + Sync,
    search: impl Fn(usize, &mut TermStore, &mut S, &Budget) -> Result<R, Stop> + Sync,
) -> Result<R, Stop> {
    let finished = Arc::new(AtomicBool::new(false));
    let run = |member: usize, terms: &mut TermStore, state: &mut S, budget: Budget| {
        let result = search(member, terms, state, &budget.with_interrupt(finished.clone()));
        let won = result.as_ref().is_ok_and(&settles) && !finished.swap(true, Ordering::Relaxed);
        (won, result)
    };
    std::thread::scope(|scope| {
        let mut rivals = Vec::new();
        for member in (1..jobs).take_while(|_| budget.check().is_ok()) {
            let (mut terms, mut state, budget, run) = (terms.clone(), state.clone(), budget.clone(), &run);
            let rival = std::thread::Builder::new().spawn_scoped(scope, move || {
                let (won, result) = run(member, &mut terms, &mut state, budget);
                won.then_some((result, terms, state))
            });
            // If the system has no more threads, those that started will do.
            rivals.extend(rival.ok());
        }
        let (_, mut result) = run(0, terms, state, budget.clone());
        for rival in rivals {
            if let Some(winner) = rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)) {
                (result, *terms, *state) = winner;
            }
        }
        result
    })
}
