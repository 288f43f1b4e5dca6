//! Settings from outside a script, and the options that it sets itself.

use std::time::{Duration, Instant};

use super::output::Channel;
use super::{Interrupt, Response, Session};
use crate::budget::Budget;
use crate::solver;
use crate::syntax::{Result, Sexp, print};

/// What `reset` returns to.
#[derive(Clone)]
pub struct Settings {
    pub seed: u64,
    pub jobs: usize,
    pub verbose: bool,
    /// For each check.
    pub timeout: Option<Duration>,
    /// For all checks together.
    pub deadline: Option<Instant>,
    /// In bytes, for the whole process.
    pub memory: Option<usize>,
    /// Print the model after each `sat`.
    pub print_models: bool,
    /// Nobody outside the session holds terms, so `pop` may free them.
    pub owns_terms: bool,
    pub interrupt: Interrupt,
    /// Makes the allocator hand freed pages back to the system.
    pub release_memory: fn(),
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            seed: 0,
            jobs: 1,
            verbose: false,
            timeout: None,
            deadline: None,
            memory: None,
            print_models: false,
            owns_terms: false,
            interrupt: Interrupt::default(),
            release_memory: || {},
        }
    }
}

impl Settings {
    pub(super) fn solver_options(&self) -> solver::Options {
        solver::Options { seed: self.seed, jobs: self.jobs, verbose: self.verbose, ..Default::default() }
    }

    pub(super) fn memory_budget(&self) -> Budget {
        self.memory.into_iter().fold(Budget::default(), Budget::with_memory)
    }
}

pub(super) struct Options {
    pub print_success: bool,
    pub global_declarations: bool,
    pub produce_assertions: bool,
    pub produce_assignments: bool,
    pub produce_models: bool,
    pub produce_unsat_assumptions: bool,
    pub produce_unsat_cores: bool,
    /// These two change nothing; they are kept for `get-option`.
    incremental: bool,
    smtlib2_compliant: bool,
    verbosity: u64,
    pub timeout: Option<Duration>,
    pub regular_channel: Channel,
    pub diagnostic_channel: Channel,
}

impl Options {
    pub fn new(settings: &Settings) -> Options {
        Options {
            print_success: false,
            global_declarations: false,
            produce_assertions: false,
            produce_assignments: false,
            produce_models: true,
            produce_unsat_assumptions: false,
            produce_unsat_cores: false,
            incremental: true,
            smtlib2_compliant: false,
            verbosity: settings.verbose.into(),
            timeout: settings.timeout,
            regular_channel: Channel::Stdout,
            diagnostic_channel: Channel::Stderr,
        }
    }

    fn flag(&mut self, name: &str) -> Option<&mut bool> {
        Some(match name {
            ":print-success" => &mut self.print_success,
            ":global-declarations" | ":global-decls" => &mut self.global_declarations,
            ":produce-assertions" | ":interactive-mode" => &mut self.produce_assertions,
            ":produce-assignments" => &mut self.produce_assignments,
            ":produce-models" => &mut self.produce_models,
            ":produce-unsat-assumptions" => &mut self.produce_unsat_assumptions,
            ":produce-unsat-cores" => &mut self.produce_unsat_cores,
            ":incremental" => &mut self.incremental,
            ":smtlib2_compliant" => &mut self.smtlib2_compliant,
            _ => return None,
        })
    }

    fn channel(&mut self, name: &str) -> Option<&mut Channel> {
        match name {
            ":regular-output-channel" => Some(&mut self.regular_channel),
            ":diagnostic-output-channel" => Some(&mut self.diagnostic_channel),
            _ => None,
        }
    }
}

impl Session {
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.settings.timeout = timeout;
        self.options.timeout = timeout;
    }

    pub(super) fn set_option(&mut self, command: Sexp) -> Result<Response> {
        let (key, value) = super::commands::attribute(command, "(set-option :name value)")?;
        let name = key.text();
        let value = || value.ok_or_else(|| key.error(format!("expected a value after {name}")));
        if let Some(&mut current) = self.options.flag(name) {
            let wanted = value()?.boolean()?;
            if wanted != current {
                self.prepare_change(key, wanted)?;
            }
            self.options.flag(name).into_iter().for_each(|flag| *flag = wanted);
            return Ok(Response::Success);
        }
        if let Some(channel) = self.options.channel(name) {
            let path = value()?.string()?;
            let refusal = |error| key.error(format!("cannot open {}: {error}", print::cited(&path)));
            *channel = Channel::open(path.clone()).map_err(refusal)?;
            return Ok(Response::Success);
        }
        match name {
            ":random-seed" | ":seed" => self.context.options.seed = value()?.natural()?,
            ":timeout" | ":tlimit-per" => {
                self.options.timeout =
                    Some(Duration::from_millis(value()?.natural()?)).filter(|it| !it.is_zero());
            }
            ":verbosity" => {
                self.options.verbosity = value()?.natural()?;
                self.context.options.verbose = self.options.verbosity > 0;
            }
            ":produce-proofs" if !value()?.boolean()? => {}
            ":reproducible-resource-limit" if value()?.natural()? == 0 => {}
            _ => return Ok(Response::Unsupported),
        }
        Ok(Response::Success)
    }

    /// The standard wants several options set before `set-logic`. Here it is too late only once the option
    /// has missed something.
    fn prepare_change(&mut self, key: Sexp, wanted: bool) -> Result<()> {
        let too_late = |when| Err(key.error(format!("{} cannot be changed {when}", key.text())));
        match key.text() {
            ":produce-assertions" | ":interactive-mode" | ":produce-unsat-cores"
                if wanted && !self.stack.formulas.is_empty() =>
            {
                too_late("after an assertion")
            }
            ":global-declarations" | ":global-decls" if self.stack.depth() > 0 => too_late("after a push"),
            ":global-declarations" | ":global-decls" => {
                self.context.retain(wanted);
                Ok(())
            }
            ":smtlib2_compliant" => {
                // As in Z3, whose option this is.
                self.options.print_success |= wanted;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn get_option(&mut self, name: &str) -> Response {
        if let Some(flag) = self.options.flag(name) {
            return Response::Text(flag.to_string());
        }
        if let Some(channel) = self.options.channel(name) {
            return Response::Text(print::string(channel.name()));
        }
        Response::Text(match name {
            ":random-seed" | ":seed" => self.context.options.seed.to_string(),
            ":timeout" | ":tlimit-per" => self.options.timeout.unwrap_or_default().as_millis().to_string(),
            ":verbosity" => self.options.verbosity.to_string(),
            ":produce-proofs" => "false".into(),
            ":reproducible-resource-limit" => "0".into(),
            _ => return Response::Unsupported,
        })
    }
}
