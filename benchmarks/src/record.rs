//! One solver's run on one file, and how it is judged.

use std::io::{self, BufRead, BufReader};

use anyhow::Result;

use crate::answer::{Answer, Answers};
use crate::process::{self, Ending, Limits, Usage};
use crate::solver::Solver;
use crate::suite::Benchmark;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Outcome {
    Solved,
    Wrong,
    /// Another solver says the opposite, and no expected answer settles it.
    Disputed,
    Unknown,
    Timeout,
    Memout,
    Error,
}

impl Outcome {
    pub const ALL: [Outcome; 7] = {
        use Outcome::*;
        [Solved, Wrong, Disputed, Unknown, Timeout, Memout, Error]
    };

    pub fn name(self) -> &'static str {
        match self {
            Outcome::Solved => "solved",
            Outcome::Wrong => "wrong",
            Outcome::Disputed => "disputed",
            Outcome::Unknown => "unknown",
            Outcome::Timeout => "timeout",
            Outcome::Memout => "memout",
            Outcome::Error => "error",
        }
    }

    pub fn is_alarming(self) -> bool {
        matches!(self, Outcome::Wrong | Outcome::Disputed)
    }
}

#[derive(Clone, PartialEq, Debug)]
pub struct Record {
    pub file: String,
    pub solver: Solver,
    pub outcome: Outcome,
    pub usage: Usage,
    pub limits: Limits,
    pub answers: Answers,
    pub expected: Answers,
}

impl Record {
    pub fn measure(benchmark: &Benchmark, solver: &Solver, limits: Limits) -> Result<Record> {
        let mut command = solver.to_command()?;
        command.arg(&benchmark.path);
        let finished = process::run(command, limits)?;
        let answers = read_answers(BufReader::new(finished.output))?;
        Ok(Record {
            file: benchmark.name.clone(),
            solver: solver.clone(),
            outcome: judge(finished.ending, &answers, &benchmark.expected),
            usage: finished.usage,
            limits,
            answers,
            expected: benchmark.expected.clone(),
        })
    }

    pub fn is_solved(&self) -> bool {
        self.outcome == Outcome::Solved
    }

    /// The time taken, or twice the limit for a file that was not solved.
    pub fn par2(&self) -> f64 {
        if self.is_solved() { self.usage.seconds } else { 2.0 * self.limits.seconds }
    }
}

/// The answers before the first error: after one, a solver may be answering a different problem.
/// A refused option changes no problem, and Z3 calls it an unknown parameter.
fn read_answers(output: impl BufRead) -> io::Result<Answers> {
    let mut answers = Vec::new();
    for line in output.split(b'\n') {
        let line = line?;
        let mentions = |word: &str| String::from_utf8_lossy(&line).contains(word);
        if line.starts_with(b"(error") && !mentions(" option") && !mentions("unknown parameter") {
            break;
        }
        answers.extend(Answer::from_word(line.trim_ascii_end()));
    }
    Ok(Answers(answers))
}

fn judge(ending: Ending, answers: &Answers, expected: &Answers) -> Outcome {
    match ending {
        _ if answers.contradict(expected) => Outcome::Wrong,
        Ending::Timeout => Outcome::Timeout,
        Ending::Memout => Outcome::Memout,
        Ending::Crashed => Outcome::Error,
        Ending::Exited if answers.0.len() != expected.0.len() => Outcome::Error,
        Ending::Exited if answers.0.contains(&Answer::Unknown) => Outcome::Unknown,
        Ending::Exited => Outcome::Solved,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_are_judged() {
        for (ending, output, expected, outcome) in [
            (Ending::Exited, "success\r\nsat\r\nunsat", "sat unknown", Outcome::Solved),
            (Ending::Exited, "unsat\n(error \"no model\")\n", "unsat", Outcome::Solved),
            (Ending::Exited, "(error \"unknown symbol\")\nsat\n", "sat", Outcome::Error),
            (Ending::Exited, "(error \"unknown parameter 'x'\")\nsat\n", "sat", Outcome::Solved),
            (Ending::Exited, "sat\n", "sat sat", Outcome::Error),
            (Ending::Exited, "unknown\n", "sat", Outcome::Unknown),
            (Ending::Crashed, "sat\n", "sat", Outcome::Error),
            (Ending::Timeout, "sat\n", "sat sat", Outcome::Timeout),
            (Ending::Timeout, "sat\n", "unsat sat", Outcome::Wrong),
        ] {
            let answers = read_answers(output.as_bytes()).unwrap();
            assert_eq!(judge(ending, &answers, &expected.parse().unwrap()), outcome, "{output}");
        }
    }
}
