//! Asking another solver about obligations, over one pipe.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use crate::Result;

pub const LOGIC: &str = "(set-logic ALL)\n";

pub struct Solver {
    process: Child,
    input: Sender<String>,
    output: Receiver<String>,
    patience: Duration,
    is_new: bool,
}

/// A known solver's name alone gets the flags that make it read its standard input.
fn command(written: Option<&str>) -> Command {
    let words: Vec<&str> = written.unwrap_or_default().split_whitespace().collect();
    let Some((&program, flags)) = words.split_first() else {
        let name = format!("summit{}", std::env::consts::EXE_SUFFIX);
        let beside = std::env::current_exe().map(|own| own.with_file_name(&name)).ok();
        return Command::new(beside.filter(|path| path.exists()).unwrap_or(name.into()));
    };
    let mut command = Command::new(if program == "yices" { "yices-smt2" } else { program });
    command.args(match Path::new(program).file_stem().and_then(|stem| stem.to_str()) {
        Some("z3") if flags.is_empty() => &["-in"],
        Some("cvc5") if flags.is_empty() => &["--incremental", "--lang=smt2"][..],
        Some("yices" | "yices-smt2") if flags.is_empty() => &["--incremental"],
        _ => flags,
    });
    command
}

impl Solver {
    pub fn start(written: Option<&str>, patience: Duration) -> Result<Solver> {
        let mut command = command(written);
        let started = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut process =
            started.map_err(|error| format!("cannot run {}: {error}", command.get_program().display()))?;
        let (mut stdin, stdout) =
            process.stdin.take().zip(process.stdout.take()).ok_or("the solver has no pipes")?;
        let ((input, texts), (lines, output)) = (mpsc::channel::<String>(), mpsc::channel());
        thread::spawn(move || texts.iter().try_for_each(|text| stdin.write_all(text.as_bytes())));
        thread::spawn(move || {
            BufReader::new(stdout).lines().map_while(|it| it.ok()).try_for_each(|it| lines.send(it))
        });
        Ok(Solver { process, input, output, patience, is_new: true })
    }

    /// The first line of the response. After any but `sat`, `unsat` or `unknown` the solver is out of step.
    /// Solvers simplify more without a `push`, but a `reset` is slow, so it is for an obligation that `is_large`.
    pub fn ask(&mut self, text: &str, is_large: bool) -> String {
        let start = if self.is_new { LOGIC } else { "" };
        let text = match (is_large, self.is_new) {
            (false, _) => format!("{start}(push 1)\n{text}(pop 1)\n"),
            (true, true) => format!("{LOGIC}{text}(reset)\n"),
            (true, false) => format!("(reset)\n{LOGIC}{text}(reset)\n"),
        };
        self.is_new = is_large;
        // A solver that has ended shows in its output.
        drop(self.input.send(text));
        match self.output.recv_timeout(self.patience) {
            Ok(line) => line.trim().into(),
            Err(RecvTimeoutError::Timeout) => format!("nothing within {} s", self.patience.as_secs_f64()),
            Err(RecvTimeoutError::Disconnected) => "nothing, and ended".into(),
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
