//! Which literal to try next: activity picks the variable; a preference, the theory, or an earlier
//! assignment picks the sign.

use super::heap::ActivityHeap;
use super::{Lit, Sat, Theory, Var};
use crate::tuning::ACTIVITY_DECAY;

const ACTIVITY_LIMIT: f64 = 1e100;

#[derive(Clone, Copy, Default)]
struct Phases {
    saved: bool,
    /// The value on the longest conflict-free trail of this stable phase.
    target: Option<bool>,
    /// Overrides the rest until the variable has been assigned once.
    preferred: Option<bool>,
    required: bool,
}

#[derive(Clone)]
pub struct Decisions {
    heap: ActivityHeap,
    increment: f64,
    phases: Vec<Phases>,
    target_length: usize,
    requested: Option<Lit>,
}

impl Default for Decisions {
    fn default() -> Self {
        let heap = ActivityHeap::default();
        Decisions { heap, increment: 1.0, phases: Vec::new(), target_length: 0, requested: None }
    }
}

impl Decisions {
    pub fn add_var(&mut self) {
        self.heap.add_var(0.0);
        self.phases.push(Phases::default());
    }

    /// Notes that `lit` is no longer assigned.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        let phases = &mut self.phases[lit.var()];
        phases.saved = lit.is_positive();
        phases.preferred = None;
        if phases.required {
            self.heap.insert(lit.var());
        }
    }

    #[inline]
    pub fn bump(&mut self, var: Var) {
        self.heap.raise(var, self.increment);
    }

    pub fn decay(&mut self) {
        self.increment /= ACTIVITY_DECAY;
        if self.increment > ACTIVITY_LIMIT {
            self.heap.rescale(1.0 / ACTIVITY_LIMIT);
            self.increment /= ACTIVITY_LIMIT;
        }
    }

    pub fn forget_target(&mut self) {
        if std::mem::take(&mut self.target_length) > 0 {
            self.phases.iter_mut().for_each(|phases| phases.target = None);
        }
    }
}

impl Sat {
    /// Makes an optional variable part of every complete assignment.
    pub fn require(&mut self, var: Var) {
        self.decisions.phases[var].required = true;
        self.decisions.heap.insert(var);
    }

    /// Makes `lit` the saved phase of its variable.
    pub fn set_phase(&mut self, lit: Lit) {
        self.decisions.phases[lit.var()].saved = lit.is_positive();
    }

    /// Decides `lit` early and as given, the next time that it is open.
    pub fn prefer(&mut self, lit: Lit) {
        self.decisions.phases[lit.var()].preferred = Some(lit.is_positive());
        self.decisions.bump(lit.var());
    }

    /// Makes `lit` the next decision, if it is still open by then.
    pub fn request_decision(&mut self, lit: Lit) {
        self.decisions.requested = Some(lit);
    }

    /// Perturbs the order of variables that conflicts have not yet ranked.
    pub fn shuffle(&mut self, rng: &mut fastrand::Rng) {
        for var in (0..self.assignment.var_count()).map(Var::new) {
            if self.decisions.phases[var].required {
                self.decisions.heap.raise(var, rng.f64() * self.decisions.increment * 1e-3);
            }
        }
    }

    fn most_active_open(&mut self) -> Option<Var> {
        loop {
            let var = self.decisions.heap.top()?;
            if self.assignment.is_open(var.lit(true)) {
                return Some(var);
            }
            self.decisions.heap.remove_top();
        }
    }

    pub(super) fn next_decision(&mut self, theory: &impl Theory) -> Option<Lit> {
        if let Some(lit) = self.decisions.requested.take().filter(|&lit| self.assignment.is_open(lit)) {
            return Some(lit);
        }
        let var = self.most_active_open()?;
        let phases = self.decisions.phases[var];
        Some(
            var.lit(phases.preferred.or_else(|| theory.phase(var)).or(phases.target).unwrap_or(phases.saved)),
        )
    }

    /// The level up to which a restart would only repeat the same decisions.
    pub(super) fn reusable_level(&mut self, assumed: usize) -> usize {
        let Some(next) = self.most_active_open() else { return self.assignment.level() };
        let heap = &self.decisions.heap;
        (assumed..self.assignment.level())
            .find(|&level| {
                let decision = self.assignment.trail()[self.assignment.end_of_level(level)];
                heap.activity(decision.var()) < heap.activity(next)
            })
            .unwrap_or(self.assignment.level())
    }

    /// At a conflict, remembers the levels below it if they are the longest consistent trail so far.
    pub(super) fn update_target(&mut self) {
        let length = self.assignment.end_of_level(self.assignment.level() - 1);
        if self.restarts.is_stable() && length > self.decisions.target_length {
            self.decisions.target_length = length;
            for lit in &self.assignment.trail()[..length] {
                self.decisions.phases[lit.var()].target = Some(lit.is_positive());
            }
        }
    }
}
