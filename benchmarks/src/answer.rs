//! The answers to a script's checks.

use std::fmt;
use std::str::FromStr;

use anyhow::{Error, Result, bail};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

impl Answer {
    pub fn name(self) -> &'static str {
        match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown => "unknown",
        }
    }

    pub fn from_word(word: &[u8]) -> Option<Answer> {
        [Answer::Sat, Answer::Unsat, Answer::Unknown].into_iter().find(|a| a.name().as_bytes() == word)
    }

    pub fn contradicts(self, other: Answer) -> bool {
        self != other && self != Answer::Unknown && other != Answer::Unknown
    }
}

/// One answer for each check, in order.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Answers(pub Vec<Answer>);

impl Answers {
    pub fn contradict(&self, other: &Answers) -> bool {
        self.0.iter().zip(&other.0).any(|(ours, theirs)| ours.contradicts(*theirs))
    }
}

impl FromStr for Answers {
    type Err = Error;

    fn from_str(text: &str) -> Result<Answers> {
        let read = |word: &str| match Answer::from_word(word.as_bytes()) {
            Some(answer) => Ok(answer),
            None => bail!("{word:?} is not sat, unsat or unknown"),
        };
        text.split_whitespace().map(read).collect::<Result<_>>().map(Answers)
    }
}

impl fmt::Display for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(|answer| answer.name()).collect::<Vec<_>>().join(" "))
    }
}
