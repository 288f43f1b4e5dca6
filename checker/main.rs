//! `summit-check`: confirms Summit's `unsat` from a certificate, with a solver of the user's choice.
//!
//! This crate uses the standard library only, and `rustc --edition 2024 checker/main.rs` builds it alone.

mod binding;
mod obligation;
mod reader;
mod rules;
mod sexp;
mod solver;
mod sorts;
mod terms;

use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use rules::Debts;
use sexp::Sexp;
use solver::Solver;

type Result<T> = std::result::Result<T, String>;

const VERSIONS: [&str; 2] = ["1", "2"];
/// How deeply lists, terms and substitutions may nest. `STACK` has room for all three at once.
const DEEPEST: usize = 100_000;
const STACK: usize = 1 << 30;
const LARGEST_FILE: u64 = 1 << 28;
const LARGE_OBLIGATION: usize = 20_000;

const USAGE: &str = "\
Usage: summit-check [OPTIONS] SCRIPT CERTIFICATE

Checks each certificate in CERTIFICATE against its check in SCRIPT. A file named - is the standard input.

Options:
  --solver COMMAND   z3, cvc5, yices, or a command that reads SMT-LIB from its input [default: summit]
  --timeout SECONDS  for each obligation [default: 60]
  --write DIR        also save the obligations there
  -h, --help         print this
  -V, --version      print the versions of the certificate format

Exit status: 0 valid, 1 invalid, 2 unconfirmed, 3 unreadable input or wrong usage";

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Valid,
    Unconfirmed,
    Invalid,
}

struct Options {
    files: Vec<String>,
    solver: Option<String>,
    patience: Duration,
    folder: Option<PathBuf>,
}

/// A closed output changes no verdict: the exit status has it too.
fn say(line: &str) {
    drop(writeln!(std::io::stdout(), "{line}"));
}

/// `None` if the arguments only ask for a text.
fn options() -> Result<Option<Options>> {
    let mut options =
        Options { files: Vec::new(), solver: None, patience: Duration::from_secs(60), folder: None };
    let mut arguments = std::env::args_os().skip(1).map(|it| it.to_string_lossy().into_owned());
    while let Some(argument) = arguments.next() {
        let (flag, attached) =
            argument.split_once('=').map_or((&*argument, None), |(flag, value)| (flag, Some(value)));
        let mut value =
            || attached.map(String::from).or_else(|| arguments.next()).ok_or(format!("{flag} needs a value"));
        match flag {
            "-h" | "--help" | "-V" | "--version" => {
                let version = format!("summit-check, for certificates of version {}", VERSIONS.join(" and "));
                say(if matches!(flag, "-h" | "--help") { USAGE } else { &version });
                return Ok(None);
            }
            "--solver" => options.solver = Some(value()?),
            "--write" => options.folder = Some(value()?.into()),
            "--timeout" => {
                let seconds = value()?.parse().ok().filter(|&seconds: &f64| seconds > 0.0 && seconds < 1e9);
                options.patience =
                    Duration::from_secs_f64(seconds.ok_or("--timeout needs a positive number")?);
            }
            _ if flag.starts_with('-') && flag != "-" => {
                return Err(format!("unknown option {flag}\n\n{USAGE}"));
            }
            _ => options.files.push(argument),
        }
    }
    if options.files.len() == 2 { Ok(Some(options)) } else { Err(format!("expected two files\n\n{USAGE}")) }
}

fn read(path: &str) -> Result<String> {
    let (mut bytes, blame) = (Vec::new(), |error| format!("cannot read {path}: {error}"));
    let source: Box<dyn Read> = if path == "-" {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(blame)?)
    };
    if source.take(LARGEST_FILE).read_to_end(&mut bytes).map_err(blame)? as u64 == LARGEST_FILE {
        return Err(format!("{path} is too large"));
    }
    // One character for each byte, so that names which differ stay different in any encoding.
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect()))
}

/// The number of the check that a certificate is for, and its steps.
fn opened<'s, 'a>(certificate: &'s Sexp<'a>) -> Result<(usize, &'s [Sexp<'a>])> {
    let ("certificate", [_, version, check, steps @ ..]) = (certificate.head(), &certificate.items[..])
    else {
        return certificate.fail("expected (certificate (version N) (check N) step ...)");
    };
    if version.head() != "version" || !VERSIONS.contains(&version.exactly::<2>()?[1].word()) {
        return version.fail(format!("expected (version {})", VERSIONS.join(") or (version ")));
    }
    if check.head() == "check" {
        Ok((check.exactly::<2>()?[1].count()?, steps))
    } else {
        check.fail("expected (check N)")
    }
}

fn settle(debts: &Debts, options: &Options, solver: &mut Option<Solver>) -> Result<(Verdict, String)> {
    if let Some(hole) = debts.holes.first() {
        return Ok((Verdict::Unconfirmed, format!("unconfirmed: {hole}")));
    }
    let mut verdict = (Verdict::Valid, "valid".into());
    for obligation in &debts.obligations {
        let mut running =
            solver.take().map_or_else(|| Solver::start(options.solver.as_deref(), options.patience), Ok)?;
        // Where steps have split up the proof, a solver's simplifications cost more than they save.
        let is_large = debts.obligations.len() == 1 && obligation.text.len() > LARGE_OBLIGATION;
        let response = running.ask(&obligation.text, is_large);
        *solver = matches!(&*response, "sat" | "unsat" | "unknown").then_some(running);
        match &*response {
            "unsat" => {}
            "sat" => return Ok((Verdict::Invalid, format!("invalid: {} is satisfiable", obligation.title))),
            _ if verdict.0 == Verdict::Valid => {
                verdict = (
                    Verdict::Unconfirmed,
                    format!("unconfirmed: to {} the solver said {response}", obligation.title),
                );
            }
            _ => {}
        }
    }
    Ok(verdict)
}

fn save(debts: &Debts, folder: &std::path::Path, check: usize) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    debts.obligations.iter().enumerate().try_for_each(|(position, obligation)| {
        let text = format!(
            "; {}\n{}{}",
            obligation.title.replace(['\n', '\r'], " "),
            solver::LOGIC,
            obligation.text
        );
        std::fs::write(folder.join(format!("check-{check}-obligation-{}.smt2", position + 1)), text)
    })
}

fn run() -> Result<Verdict> {
    let Some(options) = options()? else { return Ok(Verdict::Valid) };
    let (script_path, path) = (&options.files[0], &options.files[1]);
    let is_joint = script_path == "-" && path == "-";
    let (script, certificates) = (read(script_path)?, read(path)?);
    let mut script = sexp::parse(&script).map_err(|why| format!("{script_path}: {why}"))?;
    let mut certificates = sexp::parse(&certificates).map_err(|why| format!("{path}: {why}"))?;
    if is_joint {
        (certificates, script) = script.into_iter().partition(|it| it.head() == "certificate");
    }
    certificates.retain(|it| !matches!(it.word(), "sat" | "unsat" | "unknown" | "success"));
    let (mut verdicts, mut solver) = (Vec::new(), None);
    for certificate in &certificates {
        let (check, steps) = opened(certificate).map_err(|why| format!("{path}: {why}"))?;
        let query = reader::script::query(&script, check).ok_or(format!("the script has no check {check}"));
        let omission = query.as_ref().ok().and_then(|query| query.omission.clone());
        let (mut verdict, mut message) = match query.and_then(|query| rules::check(query, steps)) {
            Ok(debts) => {
                if let Some(folder) = &options.folder {
                    save(&debts, folder, check)
                        .map_err(|why| format!("cannot write to {}: {why}", folder.display()))?;
                }
                settle(&debts, &options, &mut solver)?
            }
            Err(why) => (Verdict::Invalid, format!("invalid: {why}")),
        };
        // The certificate may be right, and need what was left out.
        if let (Some(reason), Some(why)) = (omission, message.strip_prefix("invalid: ")) {
            message = format!(
                "unconfirmed: a command of the script was left out ({reason}), and without it: {why}"
            );
            verdict = Verdict::Unconfirmed;
        }
        let checks = script.iter().filter(|command| command.head().starts_with("check-sat")).count();
        say(&if checks > 1 { format!("{message} (check {check} of {checks})") } else { message });
        verdicts.push(verdict);
    }
    verdicts.into_iter().max().ok_or(format!("{path} holds no certificate"))
}

fn main() -> ExitCode {
    let worker = std::thread::Builder::new().stack_size(STACK).spawn(run);
    let outcome = worker
        .map_err(|why| format!("cannot start: {why}"))
        .and_then(|worker| worker.join().unwrap_or(Err("a fault in summit-check".into())));
    ExitCode::from(match outcome {
        Ok(Verdict::Valid) => 0,
        Ok(Verdict::Invalid) => 1,
        Ok(Verdict::Unconfirmed) => 2,
        Err(message) => {
            eprintln!("error: {message}");
            3
        }
    })
}
