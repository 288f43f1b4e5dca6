//! The tables of a report.

use std::collections::{BTreeMap, BTreeSet};

use super::Report;
use super::table::{Mark, Table, megabytes, seconds};
use crate::record::{Outcome, Record};

impl Report {
    /// The totals, and then the scores by ever finer folders, as long as each adds something.
    pub(super) fn sections(&self) -> Vec<(&'static str, Table)> {
        let mut sections = vec![("Totals", self.totals())];
        let families = self.by_folder("Family", usize::MAX);
        let mut rows = 1;
        for (title, depth) in [("By top folder", 1), ("By second folder", 2)] {
            let table = self.by_folder("Folder", depth);
            if rows < table.len() && table.len() < families.len() {
                rows = table.len();
                sections.push((title, table));
            }
        }
        sections.push(("By family", families));
        sections
    }

    pub(super) fn totals(&self) -> Table {
        let mut table = Table::new(["Solver"]);
        table.add_figures(["files"]);
        table.add_figures(Outcome::ALL.map(Outcome::name));
        table.add_figures(["PAR-2 (s)", "time on solved", "peak memory"]);
        for solver in &self.solvers {
            let runs: Vec<_> = self.runs_of(solver).collect();
            let (mut cells, mut marks) = (vec![solver.clone(), runs.len().to_string()], Vec::new());
            for outcome in Outcome::ALL {
                let count = count(&runs, outcome);
                marks.extend((count > 0 && outcome.is_alarming()).then_some((cells.len(), Mark::Alarm)));
                cells.push(count.to_string());
            }
            let solved = runs.iter().filter(|run| run.is_solved());
            cells.push(format!("{:.2}", par2(&runs)));
            cells.push(seconds(solved.fold(0.0, |total, run| total + run.usage.seconds)));
            cells.push(megabytes(runs.iter().map(|run| run.usage.peak_megabytes).fold(0.0, f64::max)));
            table.add_marked_row(cells, marks);
        }
        table
    }

    fn by_folder(&self, label: &str, depth: usize) -> Table {
        let mut folders = BTreeMap::<_, Vec<_>>::new();
        for record in &self.records {
            folders.entry(folder_of(&record.file, depth)).or_default().push(record);
        }
        let mut table = Table::new([label]);
        table.add_figures(["files"]);
        for solver in &self.solvers {
            table.add_figures(["solved", "wrong", "PAR-2 (s)"].map(|what| format!("{solver} {what}")));
        }
        for (folder, records) in folders {
            let files = records.iter().map(|record| &record.file).collect::<BTreeSet<_>>().len();
            let (mut cells, mut marks) = (vec![folder.to_owned(), files.to_string()], Vec::new());
            let mut complete = Vec::new();
            for solver in &self.solvers {
                let runs: Vec<_> = records.iter().copied().filter(|run| run.solver.name == *solver).collect();
                let (solved, wrong) = (count(&runs, Outcome::Solved), count(&runs, Outcome::Wrong));
                if runs.is_empty() {
                    cells.extend(["-"; 3].map(str::to_owned));
                    continue;
                }
                if runs.len() == files {
                    cells.push(solved.to_string());
                    complete.push((cells.len() + 1, par2(&runs), solved));
                } else {
                    cells.push(format!("{solved} of {}", runs.len()));
                }
                marks.extend((wrong > 0).then_some((cells.len(), Mark::Alarm)));
                cells.extend([wrong.to_string(), format!("{:.2}", par2(&runs))]);
            }
            let best =
                complete.iter().filter(|(_, _, solved)| *solved > 0).min_by(|a, b| a.1.total_cmp(&b.1));
            marks.extend(best.filter(|_| complete.len() > 1).map(|&(column, ..)| (column, Mark::Best)));
            table.add_marked_row(cells, marks);
        }
        table
    }

    pub(super) fn alarms(&self) -> Table {
        let mut table = Table::new(["File", "Solver", "Outcome", "Answers", "Expected"]);
        for run in self.records.iter().filter(|run| run.outcome.is_alarming()) {
            let (answers, expected) = (run.answers.to_string(), run.expected.to_string());
            let cells =
                vec![run.file.clone(), run.solver.name.clone(), run.outcome.name().into(), answers, expected];
            table.add_marked_row(cells, vec![(2, Mark::Alarm)]);
        }
        table
    }

    pub(super) fn by_file(&self) -> Table {
        let mut table = Table::new(["File"]);
        for solver in &self.solvers {
            table.add_figures(["time", "memory"].map(|what| format!("{solver} {what}")));
        }
        for runs in self.files() {
            let (mut cells, mut marks) = (vec![runs[0].file.clone()], Vec::new());
            for solver in &self.solvers {
                let run = runs.iter().find(|run| run.solver.name == *solver);
                marks.extend(run.filter(|run| run.outcome.is_alarming()).map(|_| (cells.len(), Mark::Alarm)));
                cells.push(run.map_or("-".to_owned(), time_or_outcome));
                cells.push(run.map_or("-".to_owned(), |run| megabytes(run.usage.peak_megabytes)));
            }
            table.add_marked_row(cells, marks);
        }
        table
    }

    pub(super) fn settings(&self) -> Table {
        let mut table = Table::new(["Solver", "Command"]);
        table.add_figures(["time limit", "memory limit"]);
        let row = |run: &Record| {
            let (time, memory) =
                (format!("{} s", run.limits.seconds), format!("{} MB", run.limits.megabytes));
            vec![run.solver.name.clone(), run.solver.command.clone(), time, memory]
        };
        for cells in self.records.iter().map(row).collect::<BTreeSet<_>>() {
            table.add_row(cells);
        }
        table
    }
}

pub fn time_or_outcome(run: &Record) -> String {
    if run.is_solved() { seconds(run.usage.seconds) } else { run.outcome.name().to_owned() }
}

/// The first `depth` folders of a file's name.
fn folder_of(file: &str, depth: usize) -> &str {
    file.match_indices('/').take(depth).last().map_or(".", |(end, _)| &file[..end])
}

fn count(runs: &[&Record], outcome: Outcome) -> usize {
    runs.iter().filter(|run| run.outcome == outcome).count()
}

fn par2(runs: &[&Record]) -> f64 {
    runs.iter().map(|run| run.par2()).sum()
}
