//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::answer::Answers;
use crate::latency::Workload;
use crate::process::Limits;
use crate::solver::{Solver, Solvers};

/// Run SMT solvers on benchmarks, check their answers and write a report.
///
/// With no arguments, runs Summit on the generated families. Exits with 1 if an answer is wrong or
/// disputed, and with 2 if it cannot do its work.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: RunArgs,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run solvers on benchmarks (the default)
    Run(RunArgs),
    /// Build one report from CSV files
    Report(ReportArgs),
    /// Print one shell command for each run, for GNU parallel
    Jobs(JobsArgs),
    /// Do one run of a job list, and print its CSV
    Job(JobArgs),
    /// Write the generated families to a folder
    Generate { folder: PathBuf },
    /// Print how time and memory grow on the generated families
    Growth(GrowthArgs),
    /// Time rounds of push, assert, check and pop over a pipe
    Pipe {
        #[command(flatten)]
        solvers: Solvers,
        #[arg(long, default_value = "10000")]
        rounds: NonZeroUsize,
        /// What the rounds ask.
        #[arg(long, value_enum, default_value = "plain")]
        workload: Workload,
        /// How many ledgers the base with sums has.
        #[arg(long, default_value = "40")]
        ledgers: NonZeroUsize,
    },
    /// Measure a whole process on a trivial script
    Startup {
        #[command(flatten)]
        solvers: Solvers,
        #[arg(long, default_value = "200")]
        repeats: NonZeroUsize,
    },
}

#[derive(Args)]
pub struct Plan {
    /// Scripts, or folders to search for .smt2 files
    pub paths: Vec<PathBuf>,
    /// Lines of a path from this file's folder, a tab, and the answers; replaces `:status`
    #[arg(short, long, value_name = "FILE")]
    pub answers: Option<PathBuf>,
    #[command(flatten)]
    pub solvers: Solvers,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub plan: Plan,
    /// Runs at a time
    #[arg(short, long, value_name = "N", default_value_t = cores())]
    pub jobs: NonZeroUsize,
    /// Where results.csv and the report go
    #[arg(short, long, value_name = "FOLDER", default_value = "target/bench")]
    pub out: PathBuf,
    /// Discard the results in the output folder instead of resuming
    #[arg(long)]
    pub fresh: bool,
}

#[derive(Args)]
pub struct ReportArgs {
    /// Results; of two for the same file and solver, the later counts
    #[arg(required = true, value_name = "CSV")]
    pub files: Vec<PathBuf>,
    /// Keep only the files whose names begin so
    #[arg(long, value_name = "PREFIX")]
    pub only: Vec<String>,
    /// Keep only these solvers
    #[arg(short, long = "solver", value_name = "NAME")]
    pub solvers: Vec<String>,
    /// Where the report goes
    #[arg(short, long, value_name = "FOLDER", default_value = "target/bench")]
    pub out: PathBuf,
}

#[derive(Args)]
pub struct JobsArgs {
    #[command(flatten)]
    pub plan: Plan,
    /// This program's path on the hosts [default: its path here]
    #[arg(long, value_name = "PATH")]
    pub runner: Option<PathBuf>,
}

#[derive(Args)]
pub struct JobArgs {
    pub path: PathBuf,
    /// The file's name in the results
    #[arg(long)]
    pub name: String,
    /// One answer for each check
    #[arg(long, value_name = "ANSWERS")]
    pub expected: Answers,
    #[arg(long, value_name = "NAME=COMMAND")]
    pub solver: Solver,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Args)]
pub struct GrowthArgs {
    #[command(flatten)]
    pub solvers: Solvers,
    #[command(flatten)]
    pub limits: Limits,
    /// Where the scripts and results.csv go
    #[arg(short, long, value_name = "FOLDER", default_value = "target/growth")]
    pub out: PathBuf,
}

fn cores() -> NonZeroUsize {
    std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}
