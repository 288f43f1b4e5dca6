//! Settings from outside a script, and the options that it sets itself.

use std::time::{Duration, Instant};

use super::output::Channel;
use super::{Deputy, Interrupt, Response, Session};
use crate::budget::Budget;
use crate::solver;
use crate::syntax::{Reader, Result, Sexp, Token, print};
use crate::tuning::{DEEPEST_GENERATION, LAZY_GENERATION};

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
    /// Options from the command line, as names and values.
    pub presets: Vec<(String, String)>,
    /// The passes and reasoners that are switched off.
    pub disabled: Vec<String>,
    pub certifying: super::Certifying,
    pub interrupt: Interrupt,
    pub deputy: Option<Deputy>,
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
            presets: Vec::new(),
            disabled: Vec::new(),
            certifying: Default::default(),
            interrupt: Interrupt::default(),
            deputy: None,
            release_memory: || {},
        }
    }
}

impl Settings {
    pub(super) fn solver_options(&self) -> solver::Options {
        solver::Options {
            seed: self.seed,
            jobs: self.jobs,
            verbose: self.verbose,
            disabled: self.disabled.iter().map(|name| name.as_str().into()).collect(),
            ..Default::default()
        }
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
    pub produce_proofs: bool,
    pub produce_unsat_assumptions: bool,
    pub produce_unsat_cores: bool,
    /// These two change nothing; they are kept for `get-option`.
    incremental: bool,
    smtlib2_compliant: bool,
    verbosity: u64,
    pub timeout: Option<Duration>,
    /// For each check, in the units of `:rlimit`.
    pub resource_limit: Option<u64>,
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
            produce_proofs: false,
            produce_unsat_assumptions: false,
            produce_unsat_cores: false,
            incremental: true,
            smtlib2_compliant: false,
            verbosity: settings.verbose.into(),
            timeout: settings.timeout,
            resource_limit: None,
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
            ":produce-models" | ":model" => &mut self.produce_models,
            ":produce-proofs" => &mut self.produce_proofs,
            ":produce-unsat-assumptions" => &mut self.produce_unsat_assumptions,
            ":produce-unsat-cores" | ":unsat-core" => &mut self.produce_unsat_cores,
            ":incremental" => &mut self.incremental,
            ":smtlib2-compliant" => &mut self.smtlib2_compliant,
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

/// As in Z3, case does not matter, and an underscore is a hyphen.
fn normalized(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "-")
}

/// The options by which tools tune Z3: those of its modules, and a few more. Tools expect no response to them.
fn is_z3_option(name: &str) -> bool {
    const MODULES: &str = "smt sat nlsat nnf pi pp model rewriter fp fixedpoint opt tactic solver combined-solver \
                           parallel parser algebraic";
    // Boogie 2.4 sends the names of Z3's third version to a solver whose version it does not know.
    const GLOBALS: &str = "auto-config type-check well-sorted-check model-compress model-validate warning \
                           model-hide-unused-partitions async-commands model-v2 model-on-timeout phase-selection \
                           restart-strategy restart-factor arith-random-initial-value case-split delay-units \
                           delay-units-threshold nnf-sk-hack qi-cost bv-reflect nl-arith";
    let name = name.trim_start_matches(':');
    match name.split_once('.') {
        Some((module, _)) => MODULES.split_whitespace().any(|known| known == module),
        None => GLOBALS.split_whitespace().any(|known| known == name),
    }
}

impl Session {
    fn note_ignored(&mut self, name: &str) {
        self.notes.extend(self.context.options.verbose.then(|| format!("; the option {name} is ignored")));
    }

    /// Sets an option from the command line. One that Summit lacks is ignored.
    fn preset(&mut self, name: &str, value: &str) -> std::result::Result<(), String> {
        let is_channel = self.options.channel(&normalized(&format!(":{name}"))).is_some();
        let is_atom = Reader::sole(value).is_ok_and(|reader| reader.expression().token() != Token::Open);
        let value = if is_atom && !is_channel { value.into() } else { print::string(value) };
        let text = format!("(set-option :{name} {value})");
        let command = Reader::sole(&text).map_err(|diagnostic| diagnostic.error.message)?;
        if let Response::Unsupported = self.set_option(command.expression()).map_err(|error| error.message)? {
            self.note_ignored(&format!(":{name}"));
        }
        Ok(())
    }

    pub(super) fn apply_presets(&mut self) {
        for (name, value) in self.settings.presets.clone() {
            let fault = self.preset(&name, &value).err().map(|message| format!("{name}={value}: {message}"));
            self.bad_presets.extend(fault);
        }
    }

    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.settings.timeout = timeout;
        self.options.timeout = timeout;
    }

    pub(super) fn set_option(&mut self, command: Sexp) -> Result<Response> {
        let (key, value) = super::commands::attribute(command, "(set-option :name value)")?;
        let name = &*normalized(key.text());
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
            ":random-seed" | ":seed" | ":smt.random-seed" | ":sat.random-seed" => {
                self.context.options.seed = value()?.natural()?
            }
            ":timeout" | ":tlimit-per" | ":soft-timeout" => {
                self.options.timeout =
                    Some(Duration::from_millis(value()?.natural()?)).filter(|it| !it.is_zero());
            }
            ":verbosity" => {
                self.options.verbosity = value()?.natural()?;
                self.context.options.verbose = self.options.verbosity > 0;
            }
            ":rlimit" | ":reproducible-resource-limit" => {
                self.options.resource_limit = Some(value()?.natural()?).filter(|&units| units > 0);
            }
            ":summit.first-turn" => self.context.options.first_turn = value()?.natural()?,
            ":smt.mbqi" | ":mbqi" => self.context.options.model_based = value()?.boolean()?,
            ":smt.qi.eager-threshold" | ":qi-eager-threshold" => {
                // Z3 takes a decimal, and matches up to its lazy threshold in any case.
                let threshold = value()?.text().trim_matches('|').parse::<f64>().unwrap_or_default();
                self.context.options.last_generation =
                    (threshold as u32).clamp(LAZY_GENERATION, DEEPEST_GENERATION);
            }
            _ if is_z3_option(name) => self.note_ignored(key.text()),
            _ => return Ok(Response::Unsupported),
        }
        Ok(Response::Success)
    }

    /// The standard wants several options set before `set-logic`. Here it is too late only once the option
    /// has missed something.
    fn prepare_change(&mut self, key: Sexp, wanted: bool) -> Result<()> {
        let too_late = |when| Err(key.error(format!("{} cannot be changed {when}", key.text())));
        match &*normalized(key.text()) {
            ":produce-assertions" | ":interactive-mode" | ":produce-unsat-cores" | ":unsat-core"
                if wanted && !self.stack.formulas.is_empty() =>
            {
                too_late("after an assertion")
            }
            ":global-declarations" | ":global-decls" if self.stack.depth() > 0 => too_late("after a push"),
            ":global-declarations" | ":global-decls" => {
                self.context.retain(wanted);
                Ok(())
            }
            ":smtlib2-compliant" => {
                // As in Z3, whose option this is.
                self.options.print_success |= wanted;
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn get_option(&mut self, name: &str) -> Response {
        let name = &*normalized(name);
        if let Some(flag) = self.options.flag(name) {
            return Response::Text(flag.to_string());
        }
        if let Some(channel) = self.options.channel(name) {
            return Response::Text(print::string(channel.name()));
        }
        Response::Text(match name {
            ":random-seed" | ":seed" | ":smt.random-seed" | ":sat.random-seed" => {
                self.context.options.seed.to_string()
            }
            ":timeout" | ":tlimit-per" | ":soft-timeout" => {
                self.options.timeout.unwrap_or_default().as_millis().to_string()
            }
            ":verbosity" => self.options.verbosity.to_string(),
            ":rlimit" | ":reproducible-resource-limit" => {
                self.options.resource_limit.unwrap_or(0).to_string()
            }
            ":smt.mbqi" | ":mbqi" => self.context.options.model_based.to_string(),
            ":smt.qi.eager-threshold" | ":qi-eager-threshold" => {
                self.context.options.last_generation.to_string()
            }
            _ => return Response::Unsupported,
        })
    }
}
