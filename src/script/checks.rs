//! `check-sat` and `check-sat-assuming`, within their limits.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::advice::obstacle;
use super::output::Channel;
use super::{Deputy, Response, Session};
use crate::base::Set;
use crate::budget::{Budget, Stop};
use crate::model::Model;
use crate::solver::{Answer, Reason};
use crate::syntax::{Result, Sexp, print};
use crate::term::{SortId, TermId};
use crate::tuning::WORK_PER_RESOURCE_UNIT;

/// How long past its limit a check may take to answer for itself.
const TIME_TO_STOP: Duration = Duration::from_millis(100);

/// Lets a signal end the running check.
#[derive(Clone)]
pub struct Interrupt {
    pub raised: Arc<AtomicBool>,
    /// No check is running.
    pub idle: Arc<AtomicBool>,
}

impl Default for Interrupt {
    fn default() -> Self {
        Interrupt { raised: Arc::default(), idle: Arc::new(true.into()) }
    }
}

/// The standard's execution modes, with what can be asked for in each.
pub enum Mode {
    Assert,
    Sat {
        model: Box<Model>,
        standard: bool,
    },
    /// `assumptions` are those of the core, as written.
    Unsat {
        core: Set<TermId>,
        assumptions: Vec<String>,
    },
    Unknown {
        reason: Reason,
        /// Where the search ended. It is not checked.
        candidate: Option<Box<Model>>,
    },
}

impl Session {
    /// The limits of one check, or of one evaluation, that starts now.
    pub(super) fn check_budget(&self) -> Budget {
        let remaining =
            self.settings.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        self.options
            .timeout
            .into_iter()
            .chain(remaining)
            .fold(self.settings.memory_budget(), Budget::with_timeout)
    }

    /// Leaves the answer in `mode`. Fails if the sums in scope cannot all be finite.
    pub fn check(&mut self, assumptions: &[TermId]) -> std::result::Result<(), String> {
        self.mode = Mode::Assert;
        let instances = self.instances(assumptions);
        let mut assumptions = assumptions.to_vec();
        assumptions
            .extend(self.symbols.axioms(&mut self.context.terms, &[&self.stack.formulas, &assumptions]));
        assumptions.extend(instances.iter().map(|&(instance, _)| instance));
        let answer = self.solve(&assumptions);
        let (terms, state) = (&self.context.terms, &self.stack.state);
        let incomplete = |applies: bool, cause| applies.then_some((Reason::Incomplete(None), cause));
        let lost = state
            .lost_constraint
            .clone()
            .map(|it| (it, "a rejected or unsupported command may rule out the model"));
        let doubt = lost
            .or(incomplete(state.has_doubtful_definition, "a recursive definition may have no solution"))
            .or(incomplete(
                !instances.is_empty(),
                "an assertion with sort parameters holds at endlessly many sorts",
            ));
        self.mode = match (answer, doubt) {
            (Answer::Sat(model), Some((reason, cause))) => {
                self.notes.extend(self.context.options.verbose.then(|| format!("; unknown: {cause}")));
                Mode::Unknown { reason, candidate: Some(Box::new(model)) }
            }
            (Answer::Sat(model), None) => {
                let extended = state.has_extensions || assumptions.iter().any(|&it| terms.has_extension(it));
                Mode::Sat { model: Box::new(model), standard: !extended }
            }
            (Answer::Unsat(core), _) => {
                let mut core: Set<TermId> = core.into_iter().collect();
                let used: Vec<_> = instances.iter().filter(|(instance, _)| core.contains(instance)).collect();
                core.extend(used.into_iter().map(|&(_, generic)| generic));
                Mode::Unsat { core, assumptions: Vec::new() }
            }
            (Answer::Unknown(reason), _) => {
                self.explain(&reason, &assumptions);
                // A verifier asks for a model after every `incomplete`, and waits for one.
                let blank = (!matches!(reason, Reason::Stopped(_))).then(Model::default);
                Mode::Unknown { reason, candidate: self.context.candidate().cloned().or(blank).map(Box::new) }
            }
            (Answer::InfiniteSums(sums), _) => {
                let sums: Vec<String> = sums.iter().map(|&sum| print::term(terms, sum)).collect();
                return Err(format!(
                    "no model makes all of these finite: {}; give bounds, as in (array.sum a lo hi)",
                    sums.join(", ")
                ));
            }
        };
        Ok(())
    }

    /// Instances of the formulas that hold sort parameters, each with its origin.
    fn instances(&mut self, assumptions: &[TermId]) -> Vec<(TermId, TermId)> {
        if !self.symbols.has_sort_parameters {
            return Vec::new();
        }
        let formulas = [&self.stack.formulas, assumptions].concat();
        let instances = self.elaborate(|reader| {
            let mut instances = Vec::new();
            for &formula in &formulas {
                if reader.is_generic(&[formula]) {
                    instances.push((formula, formula));
                    instances
                        .extend(reader.instances_of(formula, &formulas).into_iter().map(|it| (it, formula)));
                }
            }
            Ok(instances)
        });
        instances.expect("an instance that cannot be built is left out")
    }

    fn solve(&mut self, assumptions: &[TermId]) -> Answer {
        if self.budget.check().is_err() {
            (self.settings.release_memory)();
        }
        let Interrupt { raised, idle } = &self.settings.interrupt;
        let budget = self.check_budget().with_interrupt(raised.clone());
        let work = self.options.resource_limit.map(|units| units.saturating_mul(WORK_PER_RESOURCE_UNIT));
        let budget = work.into_iter().fold(budget, Budget::with_work);
        raised.store(false, Ordering::SeqCst);
        idle.store(false, Ordering::SeqCst);
        let answer = self.context.check(assumptions, &budget);
        idle.store(true, Ordering::SeqCst);
        self.work += budget.spent();
        if self.context.options.verbose {
            self.notes.extend(self.busiest_quantifiers().map(|list| format!("; instances so far: {list}")));
        }
        if let Answer::Unknown(Reason::Stopped(Stop::Memout)) = answer {
            (self.settings.release_memory)();
        }
        answer
    }

    fn explain(&mut self, reason: &Reason, assumptions: &[TermId]) {
        let terms = &self.context.terms;
        let shown = |term| print::term(terms, term).replace('\n', " ");
        let culprit = match *reason {
            Reason::ModelCheckFailed(assertion) => {
                let assertion = shown(assertion);
                return self
                    .notes
                    .push(format!("; a fault in Summit: the model it found does not satisfy {assertion}"));
            }
            _ if !self.context.options.verbose => return,
            Reason::Incomplete(culprit) => culprit,
            Reason::Stopped(_) => None,
        };
        let own = culprit.and_then(|culprit| Some((culprit, obstacle(terms, &[culprit])?.1)));
        let found = own.or_else(|| obstacle(terms, &[&self.stack.formulas, assumptions].concat()));
        let blamed = found.map(|found| found.0).or(culprit);
        if blamed.is_none() || matches!(reason, Reason::Stopped(_)) {
            self.notes.push(format!("; unknown: {}", reason.name()));
        }
        self.notes
            .extend(blamed.map(|term| format!("; unknown: outside the decided fragment: {}", shown(term))));
        self.notes.extend(found.map(|(_, flaw)| format!("; to bring it in: {}", flaw.advice())));
    }

    /// Who answers for a check that starts now and overruns its time, and when.
    fn deputy_and_due(&self) -> Option<(Deputy, Instant)> {
        let due = Instant::now().checked_add(self.options.timeout?.saturating_add(TIME_TO_STOP))?;
        let is_heard = matches!(self.options.regular_channel, Channel::Stdout);
        Some((self.settings.deputy.clone().filter(|_| is_heard)?, due))
    }

    /// Runs a check under the assumptions in `written`.
    pub(super) fn check_sat(&mut self, command: Sexp, written: &[Sexp]) -> Result<Response> {
        let assumptions: Vec<TermId> = self
            .elaborate(|reader| written.iter().map(|&it| reader.term_of_sort(it, SortId::BOOL)).collect())?;
        let (checked, is_answered) = match self.deputy_and_due() {
            Some((deputy, due)) => deputy.watch(due, || self.check(&assumptions)),
            None => (self.check(&assumptions), false),
        };
        if is_answered {
            self.mode = Mode::Unknown { reason: Reason::Stopped(Stop::Timeout), candidate: None };
        } else {
            checked.map_err(|message| command.error(message))?;
        }
        self.back_up(command, &assumptions)?;
        if let Mode::Unsat { core, assumptions: texts } = &mut self.mode {
            let mut unlisted = core.clone();
            let needed = assumptions.iter().zip(written).filter(|(term, _)| unlisted.remove(term));
            texts.extend(needed.map(|(_, sexp)| sexp.to_string()));
        }
        Ok(Response::Text(match self.mode {
            _ if is_answered => return Ok(Response::Given),
            Mode::Sat { .. } if self.settings.print_models => format!("sat\n{}", self.model_text(command)?),
            Mode::Sat { .. } => "sat".into(),
            Mode::Unsat { .. } => "unsat".into(),
            _ => "unknown".into(),
        }))
    }
}

impl Reason {
    /// As `:reason-unknown` gives it.
    pub fn name(&self) -> &'static str {
        match self {
            Reason::Stopped(Stop::Timeout) => "timeout",
            Reason::Stopped(Stop::Memout) => "memout",
            Reason::Stopped(Stop::OutOfWork) => "resourceout",
            Reason::Stopped(Stop::Interrupted) => "interrupted",
            Reason::Incomplete(_) | Reason::ModelCheckFailed(_) => "incomplete",
        }
    }
}
