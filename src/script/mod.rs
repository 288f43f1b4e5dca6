//! Runs SMT-LIB commands: scopes, modes, options and responses.

mod advice;
mod certificates;
mod checks;
mod commands;
mod deputy;
mod inspect;
mod labels;
mod options;
mod output;
mod scopes;

pub use certificates::Certifying;
pub use checks::{Interrupt, Mode};
pub use deputy::Deputy;
pub use options::Settings;
pub use output::Streams;

use std::io::{self, Read};

use options::Options;
use scopes::Stack;

use crate::budget::{Budget, Stop};
use crate::solver::Context;
use crate::syntax::{Diagnostic, Elaborator, Item, Reader, Result, Symbols, print};

/// What a command that did not fail answers.
enum Response {
    Success,
    Unsupported,
    Text(String),
    /// The deputy has answered.
    Given,
    Exit,
}

pub struct Session {
    pub context: Context,
    pub settings: Settings,
    /// Where the last check has left the session.
    pub mode: Mode,
    /// How often `reset` has replaced the store of terms.
    pub resets: u64,
    /// How many commands were answered with an error.
    pub errors: u64,
    /// What was wrong with the options from the command line.
    pub bad_presets: Vec<String>,
    certificates: certificates::Certificates,
    symbols: Symbols,
    stack: Stack,
    options: Options,
    has_logic: bool,
    /// The work of all checks so far, as `Budget` counts it.
    work: u64,
    /// Where the current command starts.
    line: usize,
    /// Limits the work outside checks.
    budget: Budget,
    /// Lines for the diagnostic channel, written before the command's response.
    notes: Vec<String>,
}

impl Session {
    pub fn new(settings: Settings) -> Session {
        let mut session = Session {
            context: Context::new(settings.solver_options()),
            mode: Mode::Assert,
            resets: 0,
            errors: 0,
            bad_presets: Vec::new(),
            certificates: Default::default(),
            symbols: Symbols::default(),
            stack: Stack::default(),
            options: Options::new(&settings),
            has_logic: false,
            work: 0,
            line: 1,
            budget: settings.memory_budget(),
            notes: Vec::new(),
            settings,
        };
        session.apply_presets();
        session
    }

    /// Runs commands until `exit` or the end of `input`. Each response is flushed before more is read.
    pub fn run(&mut self, input: impl Read, streams: &mut Streams) -> io::Result<()> {
        let mut reader = Reader::new(input);
        loop {
            let was_talkative = self.options.print_success;
            let resets = self.resets;
            let item = reader.advance(&self.budget)?;
            self.line = reader.line();
            let outcome = match item {
                Item::End => return Ok(()),
                Item::Expression => match self.execute(reader.expression()) {
                    Ok(response) => Ok(response),
                    Err(error) => {
                        self.symbols.reject(reader.expression());
                        Err((reader.expression().head().unwrap_or_default().into(), reader.locate(error)))
                    }
                },
                Item::Flawed { diagnostic, head, name } => {
                    if let Ok(start) = Reader::sole(&format!("({head} {name})")) {
                        self.symbols.reject(start.expression());
                    }
                    Err((head, diagnostic))
                }
                Item::Remains => {
                    self.symbols.reject(reader.expression());
                    continue;
                }
            };
            for note in self.notes.drain(..) {
                streams.write(&mut self.options.diagnostic_channel, note)?;
            }
            // A client that asked for `success` waits for it even from the `reset` that turns it off.
            let talkative = self.options.print_success || (was_talkative && self.resets != resets);
            let channel = &mut self.options.regular_channel;
            match outcome {
                Ok(Response::Given) => {}
                Ok(Response::Success) if !talkative => {}
                Ok(Response::Exit) if !talkative => return Ok(()),
                Ok(Response::Success) => streams.write(channel, "success".into())?,
                Ok(Response::Exit) => return streams.write(channel, "success".into()),
                Ok(Response::Unsupported) => streams.write(channel, "unsupported".into())?,
                Ok(Response::Text(text)) => streams.write(channel, text)?,
                Err((head, diagnostic)) => self.reject(&head, diagnostic, streams)?,
            }
        }
    }

    fn reject(&mut self, head: &str, diagnostic: Diagnostic, streams: &mut Streams) -> io::Result<()> {
        self.errors += 1;
        if commands::constrains_models(head) {
            self.lose_constraint(diagnostic.error.stop);
        }
        let message = diagnostic.to_string().replace(char::is_control, " ");
        streams.write(&mut self.options.regular_channel, format!("(error {})", print::string(&message)))?;
        if streams.is_terminal {
            streams.write(&mut self.options.diagnostic_channel, diagnostic.excerpt)?;
        }
        Ok(())
    }

    /// Lets `read` build terms and add names. If it fails, neither leaves a trace.
    pub fn elaborate<'text, T>(
        &mut self,
        read: impl FnOnce(&mut Elaborator<'_, 'text>) -> Result<T>,
    ) -> Result<T> {
        let store = &mut self.context.terms;
        let (names, terms) = (self.symbols.mark(), store.mark());
        let result = read(&mut Elaborator::new(store, &mut self.symbols, &self.budget, self.line));
        match &result {
            Ok(_) if self.symbols.mark() != names => self.context.retain(self.options.global_declarations),
            Ok(_) => {}
            Err(error) => {
                let growth = store.growth_since(terms);
                self.symbols.truncate(names);
                store.truncate(terms);
                if error.stop == Some(Stop::Memout) {
                    self.give_back(growth);
                }
            }
        }
        result
    }

    /// Near the memory limit, hands the system what `freed` terms took, if they were most of the store.
    fn give_back(&mut self, freed: usize) {
        if freed > 4 * self.context.terms.term_count() {
            // A copy has no spare capacity.
            self.context.terms = self.context.terms.clone();
            (self.settings.release_memory)();
            self.budget = self.settings.memory_budget();
        }
    }
}
