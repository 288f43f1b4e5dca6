//! Doing the runs that are still missing, several at a time.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use anyhow::{Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::process::Limits;
use crate::record::{Outcome, Record};
use crate::results::Log;
use crate::solver::Solver;
use crate::suite::Benchmark;

/// A record for each benchmark and solver, from `log` if it is there already.
pub fn run_all(
    benchmarks: &[Benchmark],
    solvers: &[Solver],
    limits: Limits,
    jobs: NonZeroUsize,
    log: Log,
) -> Result<Vec<Record>> {
    let earlier: HashMap<_, _> = log.earlier.iter().map(|old| ((&old.file, &old.solver.name), old)).collect();
    let (mut records, mut missing) = (Vec::new(), Vec::new());
    for benchmark in benchmarks {
        for solver in solvers {
            let Some(&old) = earlier.get(&(&benchmark.name, &solver.name)) else {
                missing.push((benchmark, solver));
                continue;
            };
            ensure!(
                old.solver == *solver && old.limits == limits && old.expected == benchmark.expected,
                "the earlier run of {} on {} had another command, limit or expected answer; \
                 choose another --out, or discard the results with --fresh",
                solver.name,
                benchmark.name
            );
            records.push(old.clone());
        }
    }
    if !records.is_empty() {
        eprintln!("Resuming: {} runs kept, {} to do. --fresh starts again.", records.len(), missing.len());
    }

    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len}, {elapsed} gone, {eta} left")?;
    let progress = ProgressBar::new(missing.len() as u64).with_style(style);
    progress.tick();
    let next = AtomicUsize::new(0);
    let finished = thread::scope(|scope| -> Result<()> {
        let (sender, receiver) = mpsc::channel();
        for _ in 0..jobs.get().min(missing.len()) {
            let (sender, next, missing) = (sender.clone(), &next, &missing);
            scope.spawn(move || {
                while let Some((benchmark, solver)) = missing.get(next.fetch_add(1, Ordering::Relaxed))
                    && sender.send(Record::measure(benchmark, solver, limits)).is_ok()
                {}
            });
        }
        drop(sender);
        for record in receiver {
            let record = record?;
            log.append(&record)?;
            if record.outcome == Outcome::Wrong {
                progress.println(format!("wrong: {} on {}", record.solver.name, record.file));
            }
            progress.inc(1);
            records.push(record);
        }
        Ok(())
    });
    progress.finish_and_clear();
    finished.map(|()| records)
}
