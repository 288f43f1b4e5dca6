//! Answers on time for a check that is held up in one long step.
//!
//! A check polls its limits between steps, but a pivot on huge numbers, a table that doubles or the freeing of a
//! large engine cannot poll. The deputy waits on a thread of its own, and gives the answer that is certain by then.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::time::Instant;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Duty {
    None,
    AnswerAt(Instant),
    Done,
}

struct Post {
    duty: Mutex<Duty>,
    changed: Condvar,
    started: Once,
    answer: Box<dyn Fn() + Send + Sync>,
}

/// Its thread starts with its first watch, and lasts as long as the process.
#[derive(Clone)]
pub struct Deputy(Arc<Post>);

impl Deputy {
    /// `answer` writes `unknown` to standard output.
    pub fn new(answer: impl Fn() + Send + Sync + 'static) -> Deputy {
        let (duty, answer) = (Mutex::new(Duty::None), Box::new(answer));
        Deputy(Arc::new(Post { duty, changed: Condvar::new(), started: Once::new(), answer }))
    }

    /// Runs `check`, and says whether it was still running at `due`. If so, it has been answered.
    pub fn watch<R>(&self, due: Instant, check: impl FnOnce() -> R) -> (R, bool) {
        self.0.started.call_once(|| {
            let post = self.0.clone();
            // Without a thread, the check answers for itself.
            drop(std::thread::Builder::new().spawn(move || post.serve()));
        });
        *self.0.lock() = Duty::AnswerAt(due);
        self.0.changed.notify_one();
        let result = check();
        (result, std::mem::replace(&mut *self.0.lock(), Duty::None) == Duty::Done)
    }
}

impl Post {
    fn lock(&self) -> MutexGuard<'_, Duty> {
        self.duty.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// It answers under the lock, so a check gets one answer, and before anything that follows it.
    fn serve(&self) {
        let mut duty = self.lock();
        loop {
            let Duty::AnswerAt(due) = *duty else {
                duty = self.changed.wait(duty).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            if let Some(left) = due.checked_duration_since(Instant::now()) {
                duty = self.changed.wait_timeout(duty, left).unwrap_or_else(PoisonError::into_inner).0;
            } else {
                (self.answer)();
                *duty = Duty::Done;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn only_a_check_that_is_overdue_is_answered_and_only_once() {
        let (sender, answers) = std::sync::mpsc::channel();
        let deputy = Deputy::new(move || sender.send(()).unwrap());
        for _ in 0..20 {
            let distant = Instant::now() + Duration::from_secs(3600);
            assert_eq!(deputy.watch(distant, || answers.try_recv().is_ok()), (false, false));
            assert_eq!(deputy.watch(Instant::now(), || answers.recv().is_ok()), (true, true));
        }
    }
}
