//! Certificates for `unsat`: `get-proof`, the file that collects them, and their check within the run.

use std::fs::File;
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;

use super::{Mode, Response, Session};
use crate::certificate::certify;
use crate::lemma::{Lemma, Log};
use crate::solver::Reason;
use crate::syntax::{Result, Sexp};
use crate::term::TermId;

/// What the command line asks for.
#[derive(Clone, Default)]
pub struct Certifying {
    pub file: Option<Arc<File>>,
    /// Run the checker on every `unsat`, with this solver. An empty command is the checker's default.
    pub checked_by: Option<String>,
}

#[derive(Default)]
pub(super) struct Certificates {
    /// The check commands so far. A `reset` keeps this and the transcript, as the checker reads on past it.
    checks: u64,
    transcript: String,
    /// The lemmas of the searches since terms were last freed.
    lemmas: Vec<Lemma>,
    /// The formulas and the number of the last check, if a certificate may be asked of it.
    last: Option<(Vec<TermId>, u64)>,
}

impl Certificates {
    pub fn forget_terms(&mut self) {
        (self.lemmas, self.last) = Default::default();
    }
}

impl Session {
    /// Hears of each command before it runs.
    pub(super) fn transcribe(&mut self, command: Sexp) {
        let is_check = matches!(command.head(), Some("check-sat" | "check-sat-assuming"));
        self.certificates.checks += u64::from(is_check);
        let Certifying { file, checked_by } = &self.settings.certifying;
        if checked_by.is_some() {
            self.certificates.transcript += &format!("{command}\n");
        }
        if is_check {
            let is_wanted = self.options.produce_proofs || file.is_some() || checked_by.is_some();
            let log = &mut self.context.options.lemma_log;
            *log = log.take().or_else(|| is_wanted.then(Log::default));
        }
    }

    /// After a check under `assumptions`. An `unsat` that the checker does not confirm becomes `unknown`.
    pub(super) fn back_up(&mut self, command: Sexp, assumptions: &[TermId]) -> Result<()> {
        self.certificates.last = None;
        let Some(log) = &self.context.options.lemma_log else { return Ok(()) };
        self.certificates.lemmas.extend(log.take());
        self.certificates.last =
            Some(([&self.stack.formulas, assumptions].concat(), self.certificates.checks));
        let Certifying { file, checked_by } = self.settings.certifying.clone();
        let Some(text) = (file.is_some() || checked_by.is_some()).then(|| self.certificate()).flatten()
        else {
            return Ok(());
        };
        if let Some(solver) = checked_by
            && let Err(verdict) = confirm(&solver, &format!("{}{text}", self.certificates.transcript))
        {
            self.notes.push(format!("; unknown: the certificate for unsat is not confirmed: {verdict}"));
            self.mode = Mode::Unknown { reason: Reason::Incomplete(None), candidate: None };
        }
        let written = file.map_or(Ok(()), |file| writeln!(&*file, "{text}"));
        written.map_err(|error| command.error(format!("cannot write the certificate: {error}")))
    }

    fn certificate(&mut self) -> Option<String> {
        let (formulas, check) =
            self.certificates.last.as_ref().filter(|_| matches!(self.mode, Mode::Unsat { .. }))?;
        let (config, budget) = (self.context.options.config(0), self.check_budget());
        Some(certify(&mut self.context.terms, formulas, *check, &self.certificates.lemmas, &config, &budget))
    }

    pub(super) fn get_proof(&mut self, command: Sexp) -> Result<Response> {
        if !self.options.produce_proofs {
            return Err(command.error("get-proof needs (set-option :produce-proofs true)"));
        }
        let text = self.certificate().map(Response::Text);
        text.ok_or_else(|| {
            command.error("there is no proof: it needs an unsat that came after :produce-proofs was set")
        })
    }
}

/// Runs `summit-check` on a script and its certificate. The error is what it said.
fn confirm(solver: &str, input: &str) -> std::result::Result<(), String> {
    let name = format!("summit-check{}", std::env::consts::EXE_SUFFIX);
    let beside =
        std::env::current_exe().map(|own| own.with_file_name(&name)).ok().filter(|path| path.exists());
    let run = || -> io::Result<_> {
        let mut checker = Command::new(beside.unwrap_or(name.into()))
            .args(["--solver", solver, "-", "-"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let written = checker.stdin.take().map_or(Ok(()), |mut stdin| stdin.write_all(input.as_bytes()));
        checker.wait_with_output().and_then(|output| written.map(|()| output))
    };
    match run() {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => {
            Err(String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).trim().replace('\n', " "))
        }
        Err(error) => Err(format!("cannot run summit-check: {error}")),
    }
}
