//! Limits on a check: time, memory, work and interrupts.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crate::base::deep;

/// Why work ended before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memout,
    OutOfWork,
    Interrupted,
}

/// What one check may use. Every loop that can run long polls it.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    interrupts: Vec<Arc<AtomicBool>>,
    /// The most bytes that the process may keep resident.
    memory: Option<usize>,
    /// When the resident bytes were last counted, and how many they were.
    measurement: Cell<Option<(Instant, usize)>>,
    ticks: Cell<u32>,
    /// The work counted so far, which all clones share.
    work: Arc<AtomicU64>,
    most_work: Option<u64>,
}

/// Measuring memory takes a few system calls, so it is done this seldom.
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);
/// Some steps that tick take milliseconds on huge input, and a time limit is to be met within a few dozen.
const TICKS_PER_CHECK: u32 = 16;
/// Arithmetic on this many bits takes a few microseconds.
const SHORT_NUMBER: u64 = 4096;

impl Budget {
    /// Also stops after `timeout`, counted from now.
    pub fn with_timeout(mut self, timeout: Duration) -> Self {
        self.deadline = self.deadline.into_iter().chain(Instant::now().checked_add(timeout)).min();
        self
    }

    /// Also stops when the whole process nears `bytes` of resident memory. The margin is for what is
    /// allocated between two polls.
    pub fn with_memory(mut self, bytes: usize) -> Self {
        self.memory = Some(bytes - bytes / 16);
        self
    }

    /// Also stops once `spend` has counted this much more. One thread stops at the same point on any machine.
    pub fn with_work(mut self, work: u64) -> Self {
        self.most_work = self.most_work.into_iter().chain([self.spent().saturating_add(work)]).min();
        self
    }

    pub fn spent(&self) -> u64 {
        self.work.load(Ordering::Relaxed)
    }

    /// Also stops once `flag` is raised.
    pub fn with_interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupts.push(flag);
        self
    }

    /// Counts work, in units of about one entry of a simplex row: 10 ns.
    pub fn spend(&self, work: u64) {
        self.work.fetch_add(work, Ordering::Relaxed);
    }

    /// Looks at every limit. Costs a clock read, so suits steps of a microsecond or more.
    pub fn check(&self) -> Result<(), Stop> {
        if self.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Stop::Interrupted);
        }
        if self.most_work.is_some_and(|most| self.spent() > most) {
            return Err(Stop::OutOfWork);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Stop::Timeout);
        }
        self.check_room(0)
    }

    /// Looks at the memory limit alone, before a step that cannot poll and may take `bytes`.
    #[inline]
    pub fn check_room(&self, bytes: usize) -> Result<(), Stop> {
        match self.memory {
            Some(limit) if self.resident().saturating_add(bytes) > limit => Err(Stop::Memout),
            _ => Ok(()),
        }
    }

    /// Before a number of this length is made. Squaring doubles a length, and one division cannot poll, so this
    /// stops as soon as a division would overrun a limit.
    #[inline]
    pub fn check_number(&self, bits: u64) -> Result<(), Stop> {
        if bits <= SHORT_NUMBER {
            return Ok(());
        }
        let division = Duration::from_nanos((bits / 64).saturating_pow(2));
        if self.deadline.is_some_and(|deadline| deadline.saturating_duration_since(Instant::now()) < division)
        {
            return Err(Stop::Timeout);
        }
        self.spend(bits / 64);
        self.check_room(usize::try_from(bits).unwrap_or(usize::MAX))?;
        self.check()
    }

    fn resident(&self) -> usize {
        let now = Instant::now();
        let recent = self.measurement.get().filter(|&(taken, _)| now - taken < MEMORY_INTERVAL);
        let measurement = recent
            .unwrap_or_else(|| (now, memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem)));
        self.measurement.set(Some(measurement));
        measurement.1
    }

    /// One level of a recursion. It polls on the way up too, where a pass over a deep term does its work.
    #[inline]
    pub fn descend<R>(&self, body: impl FnOnce() -> Result<R, Stop>) -> Result<R, Stop> {
        self.tick()?;
        let result = deep(body)?;
        self.tick().map(|()| result)
    }

    /// As `check`, but looks only now and then: for the smallest steps.
    #[inline]
    pub fn tick(&self) -> Result<(), Stop> {
        let ticks = self.ticks.get().wrapping_add(1);
        self.ticks.set(ticks);
        if !ticks.is_multiple_of(TICKS_PER_CHECK) {
            return Ok(());
        }
        self.check()
    }
}
