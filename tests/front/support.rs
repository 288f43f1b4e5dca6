//! Ways to run Summit.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

pub const SUMMIT: &str = env!("CARGO_BIN_EXE_summit");

pub struct Run {
    pub out: String,
    pub err: String,
    pub code: Option<i32>,
}

fn spawn(flags: &[&str], stderr: Stdio) -> Child {
    Command::new(SUMMIT)
        .args(flags)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(stderr)
        .spawn()
        .unwrap()
}

pub fn run(flags: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = spawn(flags, Stdio::piped());
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // Summit may rightly exit before it has read everything.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { out, err, code: output.status.code() }
}

/// The responses to a script, which must leave standard error empty.
pub fn responses(script: impl AsRef<[u8]>) -> String {
    let Run { out, err, code } = run(&[], script);
    assert_eq!(err, "");
    assert_eq!(code, Some(out.lines().any(|line| line.starts_with("(error ")).into()), "{out}");
    out
}

/// A running Summit whose input stays open.
pub struct Pipe {
    pub child: Child,
    pub input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Pipe {
    pub fn open(flags: &[&str]) -> Pipe {
        Pipe::to(spawn(flags, Stdio::inherit()))
    }

    /// Standard error is left in `child`.
    pub fn with_diagnostics(flags: &[&str]) -> Pipe {
        Pipe::to(spawn(flags, Stdio::piped()))
    }

    fn to(mut child: Child) -> Pipe {
        let (input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        Pipe { child, input, output: BufReader::new(output) }
    }

    pub fn send(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.trim_end().into()
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.send(text);
        self.line()
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files under `folder` with this extension, in order.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let expand = |path: PathBuf| if path.is_dir() { files(&path, extension) } else { vec![path] };
    paths
        .into_iter()
        .flat_map(expand)
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .collect()
}

pub fn read(path: &Path) -> String {
    std::fs::read_to_string(path)
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
        .replace('\r', "")
}

/// A number from the environment, for longer runs on demand.
pub fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap())
}

/// The size of a test: `long` if `SUMMIT_LONG` is set, which suits an optimised build.
pub fn size<T>(brief: T, long: T) -> T {
    if setting("SUMMIT_LONG").is_some() { long } else { brief }
}

/// Pigeons in too few holes, as declarations and clauses: no solver that works by resolution finishes this.
pub fn crowded_pigeons() -> (String, Vec<String>) {
    const HOLES: usize = 24;
    let (mut declarations, mut clauses) = (String::new(), Vec::new());
    for pigeon in 0..=HOLES {
        let places: Vec<String> = (0..HOLES).map(|hole| format!("p{pigeon}_{hole}")).collect();
        declarations.extend(places.iter().map(|place| format!("(declare-const {place} Bool)")));
        clauses.push(format!("(or {})", places.join(" ")));
        for (other, hole) in (0..pigeon).flat_map(|other| (0..HOLES).map(move |hole| (other, hole))) {
            clauses.push(format!("(not (and p{pigeon}_{hole} p{other}_{hole}))"));
        }
    }
    (declarations, clauses)
}

pub fn endless_problem() -> String {
    let (declarations, clauses) = crowded_pigeons();
    clauses.iter().fold(declarations, |script, clause| script + &format!("(assert {clause})"))
}
