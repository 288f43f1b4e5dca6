//! Finding the benchmarks, their names and their expected answers.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::answer::{Answer, Answers};

pub struct Benchmark {
    /// A relative path, whose folders are the benchmark's family.
    pub name: String,
    pub path: PathBuf,
    pub expected: Answers,
}

/// The scripts under `paths`, by name. A name is the path from the answers file's folder, or else from
/// the parent of the path given.
pub fn collect(paths: &[PathBuf], answers: Option<&Path>) -> Result<Vec<Benchmark>> {
    let mut listed = answers.map(read_answers).transpose()?.unwrap_or_default();
    let is_listed = !listed.is_empty();
    let answers = answers.map(Path::canonicalize).transpose()?;
    let mut found = BTreeMap::<String, PathBuf>::new();
    for given in paths {
        let root = given.canonicalize().with_context(|| format!("cannot read {}", given.display()))?;
        let base = answers.as_deref().and_then(Path::parent).filter(|base| root.starts_with(base));
        let base = base.or(root.parent()).unwrap_or(&root);
        for entry in WalkDir::new(&root).follow_links(true) {
            let entry = entry?;
            let path = entry.path();
            if entry.file_type().is_file()
                && (entry.depth() == 0 || path.extension() == Some("smt2".as_ref()))
            {
                let name = text_of(path.strip_prefix(base)?);
                let other = found.entry(name.clone()).or_insert_with(|| path.to_owned());
                ensure!(other == path, "{} and {} are both named {name}", other.display(), path.display());
            }
        }
    }
    ensure!(!found.is_empty(), "there is no .smt2 file to run");
    let matches = !is_listed || found.keys().any(|name| listed.contains_key(name));
    ensure!(matches, "the answers file lists none of these files; its paths start at its own folder");
    let benchmark = |(name, path): (String, PathBuf)| {
        let expected = match listed.remove(&name) {
            Some(expected) => expected,
            None => File::open(&path)
                .and_then(|file| declared_answers(BufReader::new(file)))
                .with_context(|| format!("cannot read {}", path.display()))?,
        };
        Ok(Benchmark { name, path, expected })
    };
    found.into_iter().map(benchmark).collect()
}

/// One line of text for any path: control characters and bytes that are not UTF-8 are escaped.
fn text_of(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_bytes().utf8_chunks() {
        for c in chunk.valid().chars() {
            if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text
}

fn read_answers(path: &Path) -> Result<HashMap<String, Answers>> {
    let text = fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let entry = |line: &str| -> Result<_> {
        let (name, answers) = line.rsplit_once('\t').context("expected a path, a tab and the answers")?;
        Ok((name.trim_start_matches("./").to_owned(), answers.parse()?))
    };
    let lines =
        text.trim_start_matches('\u{feff}').lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    lines.map(|(line, at)| entry(line).with_context(|| format!("{}, line {at}", path.display()))).collect()
}

/// For each check of a script, the `:status` set since the check before it.
fn declared_answers(script: impl BufRead) -> io::Result<Answers> {
    let (mut answers, mut status) = (Vec::new(), Answer::Unknown);
    let (mut word, mut previous) = (Vec::new(), Vec::new());
    let mut depth = 0usize;
    let mut skip_until = None;
    for byte in script.bytes() {
        let byte = byte?;
        if let Some(end) = skip_until {
            skip_until = (byte != end && (byte, end) != (b'\r', b'\n')).then_some(end);
        } else if !byte.is_ascii_whitespace() && !b"();|\"".contains(&byte) {
            word.push(byte);
        } else {
            if depth == 1 && !word.is_empty() {
                match (&previous[..], &word[..]) {
                    (b"", b"exit") => break,
                    (b"", b"check-sat" | b"check-sat-assuming") => {
                        answers.push(std::mem::replace(&mut status, Answer::Unknown));
                    }
                    (b":status", _) => status = Answer::from_word(&word).unwrap_or(Answer::Unknown),
                    _ => {}
                }
                previous.clone_from(&word);
            }
            word.clear();
            match byte {
                b'(' => depth += 1,
                b')' => depth = depth.saturating_sub(1),
                b';' => skip_until = Some(b'\n'),
                b'|' | b'"' => skip_until = Some(byte),
                _ => {}
            }
            if depth == 0 {
                previous.clear();
            }
        }
    }
    Ok(Answers(answers))
}

#[cfg(test)]
mod tests {
    use std::ffi::OsStr;

    use super::*;

    #[test]
    fn status_belongs_to_the_next_check() {
        for (script, expected) in [
            ("(set-info :status sat)(check-sat)(check-sat)", "sat unknown"),
            ("(set-info :status\n unsat)( check-sat-assuming (p))(exit)(check-sat)", "unsat"),
            ("; (set-info :status sat)\r(echo \"a\"\"(check-sat)\")(check-sat)", "unknown"),
            ("(set-info :source |:status sat) (check-sat)|)(declare-const exit Int)(check-sat)", "unknown"),
        ] {
            assert_eq!(declared_answers(script.as_bytes()).unwrap().to_string(), expected, "{script}");
        }
    }

    #[test]
    fn any_path_is_one_line_of_text() {
        assert_eq!(text_of(OsStr::from_bytes(b"a\n\xff/\xc3\xa9.smt2").as_ref()), r"a\n\xff/é.smt2");
    }
}
