//! Runs as independent shell commands, for GNU parallel or any other scheduler to spread over hosts.

use std::env;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::cli::{JobArgs, JobsArgs};
use crate::record::Record;
use crate::results;
use crate::suite::{self, Benchmark};

pub fn list(args: &JobsArgs) -> Result<String> {
    let benchmarks = suite::collect(&args.plan.paths, args.plan.answers.as_deref())?;
    let solvers = args.plan.solvers.or_summit()?;
    let runner = args.runner.clone().map_or_else(env::current_exe, Ok)?;
    let mut lines = String::new();
    for benchmark in &benchmarks {
        for solver in &solvers {
            let line = shlex::try_join([
                utf8(&runner)?,
                "job",
                utf8(&benchmark.path)?,
                &format!("--name={}", benchmark.name),
                &format!("--expected={}", benchmark.expected),
                &format!("--solver={}={}", solver.name, solver.command),
                &format!("--timeout={}", args.plan.limits.seconds),
                &format!("--memory={}", args.plan.limits.megabytes),
            ])?;
            ensure!(!line.contains('\n'), "a job must fit on one line, but {line:?} does not");
            lines += &line;
            lines.push('\n');
        }
    }
    Ok(lines)
}

fn utf8(path: &Path) -> Result<&str> {
    path.to_str().with_context(|| format!("a job list is UTF-8, but {path:?} is not"))
}

/// The run's result as a whole CSV file, so that outputs can be concatenated in any order.
pub fn run_one(args: JobArgs) -> Result<String> {
    ensure!(args.path.is_file(), "this host has no {}", args.path.display());
    let benchmark = Benchmark { name: args.name, path: args.path, expected: args.expected };
    let record = Record::measure(&benchmark, &args.solver, args.limits)?;
    Ok(format!("{}{}", results::HEADER, results::line_of(&record)?))
}
