//! The flags, Summit's own and those that clients pass to other solvers.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, Command, ValueHint, value_parser};

use crate::{preprocess, reasoners};

const AFTER_HELP: &str = "\
Examples:
  summit ledger.smt2                  Run a script
  summit --model --timeout 10 f.smt2  Give each check ten seconds, and print the models
  summit                              Answer commands from standard input as they arrive

Flags of other solvers, with the same meaning:
  -T:SECONDS, --tlimit=MS             Limit the whole run
  -t:MS, --tlimit-per=MS              Limit each check
  -v:LEVEL, -st, -model, -memory:MB   As -v, --stats (on standard output), --model and --memory
  -in, -smt2, --lang smt2, --incremental, --no-interactive, --produce-models, --smt2-model-format
                                      Ask for what Summit always does

Exit status: 0, or 1 after any error response, or 2 for bad usage.";

/// Switches of other solvers that ask for what Summit always does.
const IDLE_SWITCHES: [&str; 6] =
    ["incremental", "interactive", "no-interactive", "produce-models", "smt2", "smt2-model-format"];

fn switch(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(ArgAction::SetTrue)
}

fn valued(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value)
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".into())
}

fn milliseconds(text: &str) -> Result<Duration, String> {
    text.parse().map(Duration::from_millis).map_err(|_| "expected a whole number of milliseconds".into())
}

pub fn command() -> Command {
    let file = Arg::new("file")
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .value_hint(ValueHint::FilePath);
    let languages = ["smt2", "smt", "smtlib", "smtlib2", "smt2.6", "smtlib2.6", "smt2.7", "auto"];
    Command::new("summit")
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(AFTER_HELP)
        .args_override_self(true)
        .args([
            file.help("The script to run; standard input if absent or -"),
            valued("timeout", "SECONDS")
                .value_parser(seconds)
                .help("Answer unknown to a check that takes longer"),
            valued("memory", "MB")
                .value_parser(value_parser!(u32))
                .help("Answer unknown rather than use more memory"),
            valued("seed", "N").value_parser(value_parser!(u64)).help("Seed the search [default: 0]"),
            valued("jobs", "N")
                .value_parser(value_parser!(u16).range(1..=256))
                .help("Search on N threads [default: 1]"),
            valued("option", "NAME=VALUE")
                .value_parser(assignment)
                .action(ArgAction::Append)
                .help("Set an option, as set-option does; NAME=VALUE alone means the same"),
            valued("disable", "NAME")
                .value_parser(PossibleValuesParser::new(switches()))
                .value_delimiter(',')
                .action(ArgAction::Append)
                .help("Switch off a pass or a reasoner, to find which one a fault lies in"),
            switch("model").help("Print the model after each sat"),
            valued("certificate", "FILE")
                .value_parser(value_parser!(PathBuf))
                .value_hint(ValueHint::FilePath)
                .help("Write a certificate for each unsat, which summit-check confirms"),
            valued("unsat-check", "SOLVER")
                .num_args(0..=1)
                .require_equals(true)
                .default_missing_value("")
                .help("Answer unknown unless summit-check confirms an unsat, with SOLVER or Summit"),
            switch("stats").help("Print statistics on standard error at the end"),
            switch("verbose")
                .short('v')
                .help("Report progress, and the cause of an unknown, on standard error"),
            switch("quiet").short('q').overrides_with("verbose").help("Undo -v"),
            valued("completions", "SHELL")
                .value_parser(value_parser!(clap_complete::Shell))
                .help("Print a completion script"),
            switch("register-why3").help("Install Summit's driver, and add this binary to Why3's provers"),
            switch("man").help("Print the manual page"),
        ])
        .args(IDLE_SWITCHES.map(|name| switch(name).hide(true)))
        .mut_arg("incremental", |arg| arg.short('i'))
        .args([
            valued("lang", "LANGUAGE").short('L').value_parser(languages).hide(true),
            valued("tlimit", "MS").value_parser(milliseconds).hide(true),
            valued("tlimit-per", "MS").value_parser(milliseconds).hide(true),
            valued("total-timeout", "SECONDS").value_parser(seconds).hide(true),
            switch("stats-to-stdout").hide(true),
        ])
}

/// Respells Z3's flags, which have one dash and a colon, so that `command` can read them.
pub fn respell(arguments: impl Iterator<Item = OsString>) -> impl Iterator<Item = OsString> {
    let (mut only_files, mut takes_value) = (false, false);
    arguments.enumerate().map(move |(place, argument)| {
        only_files |= argument == "--";
        if std::mem::replace(&mut takes_value, argument == "--option" || argument == "--certificate") {
            return argument;
        }
        argument
            .to_str()
            .filter(|_| place > 0 && !only_files)
            .and_then(respelled)
            .map_or(argument, OsString::from)
    })
}

/// `name=value`, unless a file is called that.
fn is_assignment(argument: &str) -> bool {
    let is_name = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || "._-".contains(it))
    };
    argument.split_once('=').is_some_and(|(name, _)| is_name(name)) && !Path::new(argument).exists()
}

fn switches() -> impl Iterator<Item = &'static str> {
    preprocess::pass_names().chain(reasoners::all().into_iter().map(|reasoner| reasoner.name()))
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((name.into(), value.into()))
}

fn respelled(argument: &str) -> Option<String> {
    let (name, value) = argument.split_once([':', '=']).unwrap_or((argument, ""));
    Some(match (name, value) {
        ("-in" | "-smt2" | "-nw", "") => "--smt2".into(),
        ("-st", "") => "--stats-to-stdout".into(),
        ("-model" | "-version", "") => format!("-{name}"),
        ("-v", "0") => "--quiet".into(),
        ("-v", level) if level.parse::<u32>().is_ok() => "--verbose".into(),
        ("-T", _) => format!("--total-timeout={value}"),
        ("-t", _) => format!("--tlimit-per={value}"),
        ("-memory", _) => format!("--memory={value}"),
        ("memory_max_size", _) => format!("--memory={value}"),
        _ if is_assignment(argument) => format!("--option={argument}"),
        _ => return None,
    })
}
