//! Runs SMT solvers on benchmarks, checks their answers and reports; see `docs/running-benchmarks.md`.

mod answer;
mod cli;
mod families;
mod growth;
mod job_list;
mod latency;
mod process;
mod record;
mod report;
mod results;
mod runner;
mod solver;
mod suite;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use cli::{Cli, Command, ReportArgs, RunArgs};
use report::Report;

/// Whether no answer was wrong or disputed.
type Clean = bool;

fn main() -> ExitCode {
    let cli = Cli::parse();
    match execute(cli.command.unwrap_or(Command::Run(cli.run))) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) if error.is::<process::Interrupted>() => {
            eprintln!("interrupted");
            ExitCode::from(130)
        }
        Err(error) if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) => {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn execute(command: Command) -> Result<Clean> {
    let output = match command {
        Command::Run(args) => return run(args),
        Command::Report(args) => return merge(&args),
        Command::Growth(args) => return growth::measure(args),
        Command::Generate { folder } => {
            format!("{} scripts in {}\n", families::write_all(&folder)?.len(), folder.display())
        }
        Command::Jobs(args) => job_list::list(&args)?,
        Command::Job(args) => job_list::run_one(args)?,
        Command::Pipe { solvers, workload, ledgers, rounds } => {
            latency::pipe(&solvers.or_summit()?, workload, ledgers, rounds)?
        }
        Command::Startup { solvers, repeats } => latency::startup(&solvers.or_summit()?, repeats)?,
    };
    io::stdout().write_all(output.as_bytes())?;
    Ok(true)
}

fn run(args: RunArgs) -> Result<Clean> {
    let mut paths = args.plan.paths;
    if paths.is_empty() {
        paths.push(args.out.join("generated"));
        families::write_all(&paths[0])?;
    }
    let benchmarks = suite::collect(&paths, args.plan.answers.as_deref())?;
    let solvers = args.plan.solvers.or_summit()?;
    let log = results::Log::open(&args.out.join("results.csv"), args.fresh)?;
    let records = runner::run_all(&benchmarks, &solvers, args.plan.limits, args.jobs, log)?;
    Report::new(records).publish(&args.out)
}

fn merge(args: &ReportArgs) -> Result<Clean> {
    let mut records = results::merge(&args.files)?;
    records.retain(|record| {
        (args.only.is_empty() || args.only.iter().any(|prefix| record.file.starts_with(prefix)))
            && (args.solvers.is_empty() || args.solvers.contains(&record.solver.name))
    });
    anyhow::ensure!(!records.is_empty(), "there are no results to report");
    Report::new(records).publish(&args.out)
}
