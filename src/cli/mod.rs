//! The command line: flags, signals and exit codes.

mod flags;
mod why3;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::ArgMatches;
use signal_hook::consts::SIGINT;

use crate::script::{Certifying, Deputy, Interrupt, Session, Settings, Streams};

const BAD_USAGE: u8 = 2;
/// How long after the limit of the whole run a script may go on, to answer `unknown` and end by itself.
const GRACE: Duration = Duration::from_millis(80);

/// Runs the `summit` command. `release_memory` makes the allocator hand freed pages back to the system.
pub fn main(release_memory: fn()) -> ExitCode {
    let started = Instant::now();
    let flags = flags::command().get_matches_from(flags::respell(std::env::args_os()));
    if let Some(page) = generated_page(&flags) {
        return finish(page.and_then(|page| io::stdout().write_all(&page)), false);
    }
    if flags.get_flag("register-why3") {
        return finish(why3::register().and_then(|report| writeln!(io::stdout(), "{report}")), false);
    }
    let (input, certifying) = match open(&flags).and_then(|input| Ok((input, certifying(&flags)?))) {
        Ok(both) => both,
        Err(message) => {
            complain(message);
            return ExitCode::from(BAD_USAGE);
        }
    };
    let mut session = Session::new(Settings { release_memory, certifying, ..settings(&flags, started) });
    if !session.bad_presets.is_empty() {
        session.bad_presets.iter().for_each(complain);
        return ExitCode::from(BAD_USAGE);
    }
    let outcome = run(&mut session, input, &flags, started);
    let failed = session.errors > 0;
    // The system takes the memory back faster than destructors would.
    std::mem::forget(session);
    finish(outcome, failed)
}

fn generated_page(flags: &ArgMatches) -> Option<io::Result<Vec<u8>>> {
    let mut page = Vec::new();
    if let Some(&shell) = flags.get_one::<clap_complete::Shell>("completions") {
        clap_complete::generate(shell, &mut flags::command(), "summit", &mut page);
        return Some(Ok(page));
    }
    flags.get_flag("man").then(|| clap_mangen::Man::new(flags::command()).render(&mut page).map(|()| page))
}

fn open(flags: &ArgMatches) -> Result<Box<dyn Read>, String> {
    match flags.get_one::<PathBuf>("file").filter(|path| path.as_os_str() != "-") {
        None => Ok(Box::new(io::stdin().lock())),
        Some(path) if path.is_dir() => Err(format!("cannot read {}: it is a folder", path.display())),
        Some(path) => match File::open(path) {
            Ok(file) => Ok(Box::new(file)),
            Err(error) => Err(format!("cannot read {}: {error}", path.display())),
        },
    }
}

fn certifying(flags: &ArgMatches) -> Result<Certifying, String> {
    let create = |path: &PathBuf| {
        let script = flags.get_one::<PathBuf>("file").and_then(|script| script.canonicalize().ok());
        if script.is_some() && script == path.canonicalize().ok() {
            return Err(format!("the certificate would overwrite the script {}", path.display()));
        }
        File::create(path)
            .map(Into::into)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))
    };
    let file = flags.get_one::<PathBuf>("certificate").map(create).transpose()?;
    Ok(Certifying { file, checked_by: flags.get_one("unsat-check").cloned() })
}

fn settings(flags: &ArgMatches, started: Instant) -> Settings {
    // As in other solvers, a limit of 0 is no limit.
    let shortest = |names: [&str; 2]| {
        names
            .into_iter()
            .filter_map(|name| flags.get_one::<Duration>(name))
            .filter(|it| !it.is_zero())
            .min()
            .copied()
    };
    let megabytes = flags.get_one::<u32>("memory").filter(|&&megabytes| megabytes > 0);
    Settings {
        seed: flags.get_one("seed").copied().unwrap_or(0),
        jobs: flags.get_one::<u16>("jobs").map_or(1, |&jobs| jobs.into()),
        verbose: flags.get_flag("verbose"),
        timeout: shortest(["timeout", "tlimit-per"]),
        deadline: shortest(["tlimit", "total-timeout"]).and_then(|limit| started.checked_add(limit)),
        memory: megabytes.map(|&megabytes| (megabytes as usize).saturating_mul(1 << 20)),
        print_models: flags.get_flag("model"),
        presets: flags.get_many("option").into_iter().flatten().cloned().collect(),
        disabled: flags.get_many("disable").into_iter().flatten().cloned().collect(),
        owns_terms: true,
        // A failure to write shows again at the next response.
        deputy: Some(Deputy::new(|| drop(say("unknown")))),
        ..Settings::default()
    }
}

fn run(session: &mut Session, input: impl Read, flags: &ArgMatches, started: Instant) -> io::Result<()> {
    // Ctrl-C ends the running check, or the process if there is none.
    let Interrupt { raised, idle } = session.settings.interrupt.clone();
    signal_hook::flag::register_conditional_default(SIGINT, idle)?;
    signal_hook::flag::register(SIGINT, raised)?;
    if let Some(deadline) = session.settings.deadline {
        std::thread::Builder::new().spawn(move || end_at(deadline))?;
    }
    let (mut out, mut err) = (io::stdout(), io::stderr());
    let is_terminal = out.is_terminal() && err.is_terminal();
    session.run(input, &mut Streams { out: &mut out, err: &mut err, is_terminal })?;
    let statistics =
        || format!("({}\n :time {:.3})", session.statistics().join("\n "), started.elapsed().as_secs_f64());
    if flags.get_flag("stats-to-stdout") {
        writeln!(out, "{}", statistics())?;
    }
    if flags.get_flag("stats") {
        writeln!(err, "{}", statistics())?;
    }
    Ok(())
}

/// Ends a process that outlives the limit of the whole run, whatever it is doing, with Z3's word for that.
fn end_at(deadline: Instant) {
    std::thread::sleep(deadline.saturating_duration_since(Instant::now()).saturating_add(GRACE));
    // The lock keeps any other line from following.
    let (_out, written) = (io::stdout().lock(), say("timeout"));
    std::process::exit(written.is_err_and(|error| error.kind() != io::ErrorKind::BrokenPipe).into());
}

fn say(line: &str) -> io::Result<()> {
    let mut out = io::stdout().lock();
    writeln!(out, "{line}").and_then(|()| out.flush())
}

fn finish(outcome: io::Result<()>, failed: bool) -> ExitCode {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            complain(error);
            ExitCode::FAILURE
        }
        _ => u8::from(failed).into(),
    }
}

fn complain(message: impl std::fmt::Display) {
    // Nowhere is left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "summit: {message}");
}
