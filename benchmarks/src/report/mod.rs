//! The report on a set of runs: an HTML page, Markdown tables and a cactus plot.

mod page;
mod plot;
pub mod scores;
pub mod table;

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};

use crate::answer::Answer;
use crate::record::{Outcome, Record};

pub struct Report {
    /// Sorted by file.
    records: Vec<Record>,
    /// Summit first, since the scatter plots hold the first solver against each other one.
    solvers: Vec<String>,
}

impl Report {
    pub fn new(mut records: Vec<Record>) -> Report {
        records.sort_by(|a, b| (&a.file, &a.solver.name).cmp(&(&b.file, &b.solver.name)));
        records.chunk_by_mut(|a, b| a.file == b.file).for_each(mark_disputes);
        let names: BTreeSet<_> = records.iter().map(|record| record.solver.name.clone()).collect();
        let mut solvers = Vec::from_iter(names);
        solvers.sort_by_key(|name| !name.to_lowercase().starts_with("summit"));
        Report { records, solvers }
    }

    /// Writes the files and prints the totals. Returns whether no answer is wrong or disputed.
    pub fn publish(&self, folder: &Path) -> Result<bool> {
        let sections = self.sections();
        let markdown: Vec<_> =
            sections.iter().map(|(title, table)| format!("## {title}\n\n{}", table.to_markdown())).collect();
        for (name, text) in [
            ("report.html", page::render(self, &sections)),
            ("tables.md", markdown.join("\n")),
            ("cactus.svg", plot::cactus(self)),
        ] {
            fs::create_dir_all(folder)
                .and_then(|()| fs::write(folder.join(name), text))
                .with_context(|| format!("cannot write {name} in {}", folder.display()))?;
        }
        let alarms: Vec<_> = self.records.iter().filter(|record| record.outcome.is_alarming()).collect();
        let mut summary = self.totals().to_markdown() + "\n";
        summary.extend(
            alarms.iter().map(|r| format!("{}: {} on {}\n", r.outcome.name(), r.solver.name, r.file)),
        );
        summary += &format!("The report is {}\n", folder.join("report.html").display());
        // The exit status tells of wrong answers even when nobody reads the summary.
        io::stdout().write_all(summary.as_bytes()).ok();
        Ok(alarms.is_empty())
    }

    fn runs_of<'a>(&'a self, solver: &'a str) -> impl Iterator<Item = &'a Record> {
        self.records.iter().filter(move |record| record.solver.name == solver)
    }

    fn files(&self) -> impl Iterator<Item = &[Record]> {
        self.records.chunk_by(|a, b| a.file == b.file)
    }
}

/// Where the runs on one file disagree on a check that has no expected answer, neither side has solved it.
fn mark_disputes(runs: &mut [Record]) {
    let is_disputed = |run: &Record| {
        run.answers.0.iter().enumerate().any(|(check, answer)| {
            run.expected.0.get(check) == Some(&Answer::Unknown)
                && runs.iter().filter_map(|other| other.answers.0.get(check)).any(|a| a.contradicts(*answer))
        })
    };
    let disputed: Vec<_> = runs.iter().map(|run| run.outcome != Outcome::Wrong && is_disputed(run)).collect();
    for (run, _) in runs.iter_mut().zip(disputed).filter(|(_, disputed)| *disputed) {
        run.outcome = Outcome::Disputed;
    }
}
