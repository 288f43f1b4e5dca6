//! Results as CSV: one line a run, appended as it ends.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use csv::StringRecord;

use crate::process::{Limits, Usage, positive};
use crate::record::{Outcome, Record};
use crate::solver::Solver;

pub const HEADER: &str =
    "file,solver,outcome,seconds,cpu_seconds,peak_mb,time_limit,memory_limit,answers,expected,command\n";

/// A spreadsheet reads a cell that begins with one of these as a formula, unless an apostrophe is first.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

fn as_text(cell: &str) -> String {
    if cell.trim_start_matches(' ').starts_with(FORMULA_STARTS) {
        format!("'{cell}")
    } else {
        cell.to_owned()
    }
}

fn from_text(cell: &str) -> String {
    cell.strip_prefix('\'').unwrap_or(cell).to_owned()
}

pub fn line_of(record: &Record) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record([
        as_text(&record.file),
        as_text(&record.solver.name),
        record.outcome.name().to_owned(),
        format!("{:.4}", record.usage.seconds),
        format!("{:.4}", record.usage.cpu_seconds),
        format!("{:.1}", record.usage.peak_megabytes),
        record.limits.seconds.to_string(),
        record.limits.megabytes.to_string(),
        record.answers.to_string(),
        record.expected.to_string(),
        as_text(&record.solver.command),
    ])?;
    Ok(String::from_utf8(writer.into_inner()?)?)
}

fn amount(cell: &str) -> Result<f64> {
    let number = cell.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.with_context(|| format!("{cell:?} is not an amount"))
}

fn record_of(row: &StringRecord) -> Result<Record> {
    let outcome = Outcome::ALL.into_iter().find(|outcome| outcome.name() == &row[2]);
    Ok(Record {
        file: from_text(&row[0]),
        solver: Solver { name: from_text(&row[1]), command: from_text(&row[10]) },
        outcome: outcome.with_context(|| format!("{:?} is not an outcome", &row[2]))?,
        usage: Usage {
            seconds: amount(&row[3])?,
            cpu_seconds: amount(&row[4])?,
            peak_megabytes: amount(&row[5])?,
        },
        limits: Limits { seconds: positive(&row[6])?, megabytes: positive(&row[7])? },
        answers: row[8].parse()?,
        expected: row[9].parse()?,
    })
}

/// The header may come again, as it does when files or the outputs of jobs are concatenated.
fn parse(bytes: &[u8]) -> Result<Vec<Record>> {
    let mut reader = csv::Reader::from_reader(bytes);
    let header = reader.headers()?.clone();
    let is_ours = bytes.is_empty() || header.iter().eq(HEADER.trim_end().split(','));
    ensure!(is_ours, "the first line is not {}", HEADER.trim_end());
    let mut records = Vec::new();
    for row in reader.records() {
        let row = row?;
        if row != header {
            let line = row.position().map_or(0, csv::Position::line);
            records.push(record_of(&row).with_context(|| format!("line {line}"))?);
        }
    }
    Ok(records)
}

/// The last record for each file and solver.
pub fn merge(paths: &[PathBuf]) -> Result<Vec<Record>> {
    let mut latest = BTreeMap::new();
    for path in paths {
        let records = fs::read(path).map_err(Into::into).and_then(|bytes| parse(&bytes));
        for record in records.with_context(|| format!("cannot read {}", path.display()))? {
            latest.insert((record.file.clone(), record.solver.name.clone()), record);
        }
    }
    Ok(latest.into_values().collect())
}

/// A results file that is open for more.
pub struct Log {
    file: File,
    pub earlier: Vec<Record>,
}

impl Log {
    pub fn open(path: &Path, fresh: bool) -> Result<Log> {
        Log::resume(path, fresh).with_context(|| format!("cannot use {}", path.display()))
    }

    fn resume(path: &Path, fresh: bool) -> Result<Log> {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            bail!("another run is writing to it");
        }
        let mut bytes = Vec::new();
        if !fresh {
            file.read_to_end(&mut bytes)?;
        }
        // A line that an interruption cut short is dropped, and its run done again.
        let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1);
        let earlier = parse(&bytes[..whole])?;
        file.set_len(whole as u64)?;
        if whole == 0 {
            file.write_all(HEADER.as_bytes())?;
        }
        Ok(Log { file, earlier })
    }

    pub fn append(&self, record: &Record) -> Result<()> {
        (&self.file).write_all(line_of(record)?.as_bytes()).context("cannot write the results")
    }
}
