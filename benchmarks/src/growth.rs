//! How time and memory grow with the size of the generated families.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::Result;

use crate::cli::GrowthArgs;
use crate::families::{self, FAMILIES, VARIANTS};
use crate::report::scores::time_or_outcome;
use crate::report::table::{Table, megabytes};
use crate::results::Log;
use crate::runner;

/// Prints the table, and returns whether no answer was wrong. Runs go one at a time, and are never resumed.
pub fn measure(args: GrowthArgs) -> Result<bool> {
    let solvers = args.solvers.or_summit()?;
    let benchmarks = families::write_all(&args.out)?;
    let log = Log::open(&args.out.join("results.csv"), true)?;
    let records = runner::run_all(&benchmarks, &solvers, args.limits, NonZeroUsize::MIN, log)?;

    let mut table = Table::new(["Family", "Size"]);
    for solver in &solvers {
        let prefix = if solvers.len() > 1 { format!("{} ", solver.name) } else { String::new() };
        for answer in VARIANTS {
            table.add_figures(["time", "memory"].map(|what| format!("{prefix}{} {what}", answer.name())));
        }
    }
    for family in &FAMILIES {
        for &size in family.sizes {
            let mut row = vec![family.name.to_owned(), family.unit.replace("{}", &size.to_string())];
            for solver in &solvers {
                for file in VARIANTS.map(|answer| family.file_name(size, answer)) {
                    for record in
                        records.iter().filter(|record| record.file == file && record.solver == *solver)
                    {
                        row.push(time_or_outcome(record));
                        row.push(megabytes(record.usage.peak_megabytes));
                    }
                }
            }
            table.add_row(row);
        }
    }
    io::stdout().write_all(table.to_markdown().as_bytes())?;
    Ok(!records.iter().any(|record| record.outcome.is_alarming()))
}
