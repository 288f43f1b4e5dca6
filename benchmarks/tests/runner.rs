//! The runner as a user starts it, with shell commands standing in for solvers.

use std::fs;
use std::process::{Command, Output};

use tempfile::TempDir;

const SAT: &str = "(set-info :status sat)(check-sat)";
const SAYS_SAT: &str = "yes=sh -c 'echo >> calls; echo sat'";
const SAYS_UNSAT: &str = "no=sh -c 'echo unsat'";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn start(&self, program: &str, arguments: &[&str], status: i32) -> Output {
        let output = Command::new(program).args(arguments).current_dir(&self.0).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        output
    }

    /// Standard output and standard error together.
    fn bench(&self, arguments: &[&str], status: i32) -> String {
        let output = self.start(env!("CARGO_BIN_EXE_summit-bench"), arguments, status);
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    /// With a time limit that no loaded machine reaches.
    fn run(&self, arguments: &[&str], status: i32) -> String {
        self.bench(&[&["suite", "-o", "out", "-t", "600"], arguments].concat(), status)
    }
}

#[test]
fn answers_are_checked_against_status_and_each_other() {
    let folder = Folder::with(&[("suite/a/known.smt2", SAT), ("suite/b/open.smt2", "(check-sat)")]);
    folder.run(&["-s", SAYS_SAT], 0);
    let printed = folder.run(&["-s", SAYS_SAT, "-s", SAYS_UNSAT], 1);
    let alarms: Vec<_> = printed.lines().filter(|line| line.contains(" on suite/")).collect();
    let open = ["disputed: no on suite/b/open.smt2", "disputed: yes on suite/b/open.smt2"];
    assert_eq!(alarms, ["wrong: no on suite/a/known.smt2", open[0], open[1]]);
    let tables = folder.read("out/tables.md").replace(' ', "");
    assert!(tables.contains("|suite/a|1|0|1|1200.00|1|0|"), "{tables}");
}

#[test]
fn an_answers_file_replaces_status() {
    let folder = Folder::with(&[("suite/a.smt2", SAT), ("answers.tsv", "\u{feff}suite/a.smt2\tunsat\r\n")]);
    folder.run(&["-s", SAYS_UNSAT, "-a", "answers.tsv"], 0);
    folder.write("answers.tsv", "suite/a.smt2\tmaybe\n");
    assert!(folder.run(&["-s", SAYS_UNSAT, "-a", "answers.tsv"], 2).contains("answers.tsv, line 1"));
    folder.write("answers.tsv", "elsewhere/a.smt2\tsat\n");
    assert!(folder.run(&["-s", SAYS_UNSAT, "-a", "answers.tsv"], 2).contains("lists none"));
}

#[test]
fn a_run_resumes_after_a_line_that_was_cut_short() {
    let folder = Folder::with(&[("suite/a.smt2", SAT), ("suite/b.smt2", SAT), ("suite/c.smt2", SAT)]);
    folder.run(&["-s", SAYS_SAT], 0);
    let results = folder.read("out/results.csv");
    folder.write("out/results.csv", &results[..results.len() - 10]);
    folder.run(&["-s", SAYS_SAT], 0);
    assert_eq!(folder.read("calls").len(), 4);
    assert_eq!(folder.read("out/results.csv").matches(",solved,").count(), 3);

    assert!(folder.run(&["-s", SAYS_SAT, "-m", "999"], 2).contains("--fresh"));
    folder.run(&["-s", SAYS_SAT, "-m", "999", "--fresh"], 0);
    assert_eq!(folder.read("calls").len(), 7);
}

#[test]
fn an_interrupted_run_keeps_what_it_finished() {
    let folder = Folder::with(&[("suite/a.smt2", SAT), ("suite/b.smt2", SAT)]);
    let solver = "s=sh -c 'case $0 in */b.smt2) kill -INT $PPID; sleep 600;; esac; echo sat'";
    folder.run(&["-s", solver, "-j", "1"], 130);
    let results = folder.read("out/results.csv");
    assert!(results.contains("a.smt2,s,solved") && !results.contains("b.smt2,s,"), "{results}");
}

#[test]
fn limits_end_a_run() {
    let folder = Folder::with(&[("suite/a.smt2", SAT)]);
    folder.bench(&["suite", "-o", "out", "-s", "slow=sh -c 'sleep 600; echo sat'", "-t", "0.05"], 0);
    folder.run(&["-s", "big=sh -c 'echo sat'", "-m", "0.01"], 0);
    let results = folder.read("out/results.csv");
    assert!(results.contains(",slow,timeout,") && results.contains(",big,memout,"), "{results}");
}

#[test]
fn names_stay_text_through_a_job_list_and_into_the_report() {
    let folder = Folder::with(&[("=1+1/<b>'a', \"$(b)\".smt2", SAT), ("=1+1/plain.smt2", SAT)]);
    folder.write("jobs", &folder.bench(&["jobs", "=1+1", "-s", SAYS_SAT, "-t", "600"], 0));
    folder.start("sh", &["-c", "sh jobs > merged.csv"], 0);
    assert!(folder.read("merged.csv").contains("\n'=1+1/plain.smt2,yes,solved"));
    folder.bench(&["report", "merged.csv", "merged.csv", "-o", "out"], 0);
    let page = folder.read("out/report.html");
    assert!(page.contains(">=1+1/&lt;b&gt;'a', &quot;$(b)&quot;.smt2<") && !page.contains("<b>"));
    assert!(folder.read("out/cactus.svg").contains("yes: 2"));
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::with(&[("suite/a.smt2", SAT), ("other.csv", "a,b\n1,2\n")]);
    assert!(folder.run(&["-s", "./absent"], 2).contains("cannot run \"./absent\""));
    assert!(folder.run(&["-s", "sh", "-s", "/bin/sh"], 2).contains("two solvers are named sh"));
    assert!(folder.run(&["absent", "-s", "sh"], 2).contains("cannot read absent"));
    assert!(folder.bench(&["report", "other.csv"], 2).contains("the first line is not"));
    assert!(folder.bench(&["pipe", "-s", "cat", "--rounds", "1"], 2).contains("round 1 is unsat"));
}

#[test]
fn with_no_paths_the_generated_families_run() {
    let folder = Folder::with(&[]);
    let reads_status = r#"reader=sed -n 's/(set-info :status \(.*\))/\1/p'"#;
    folder.bench(&["-s", reads_status, "-t", "600", "-o", "out"], 0);
    assert_eq!(folder.read("out/results.csv").matches(",solved,").count(), 54);
    let growth = folder.bench(&["growth", "-s", reads_status, "-t", "600"], 0);
    assert!(growth.contains("10^30 cells") && growth.contains("2000 transfers"), "{growth}");
}
