//! Holds the manual to what Summit does.

use crate::support::{files, in_project, read, responses, run};

/// The tag and the text of each fenced block.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')).collect()
}

#[test]
fn every_example_gives_the_output_shown() {
    let pages = files(&in_project("docs"), "md").into_iter().chain([in_project("README.md")]);
    let (mut examples, mut failures) = (0, String::new());
    for path in pages.filter(|path| path.exists()) {
        let page = read(&path);
        let blocks = blocks(&page);
        for (place, (_, script)) in blocks.iter().enumerate().filter(|(_, (tag, _))| *tag == "smt2") {
            let actual = run(&["--timeout", "60"], script);
            let agrees = match blocks.get(place + 1) {
                Some(("text", shown)) => {
                    actual.out.lines().map(str::trim).eq(shown.trim_end().lines().map(str::trim))
                }
                _ => actual.code == Some(0),
            };
            if !agrees {
                failures += &format!("{}:\n{script}gives:\n{}{}\n", path.display(), actual.out, actual.err);
            }
            examples += 1;
        }
    }
    assert!(examples > 0 && failures.is_empty(), "{failures}");
}

/// From the table under `heading` in docs/commands.md: each name in the first column, with the second column.
fn table(heading: &str) -> Vec<(String, String)> {
    let page = read(&in_project("docs/commands.md"));
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let mut rows = Vec::new();
    for row in section.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<&str> = row.split(" | ").collect();
        let second = cells[1].trim_matches([' ', '|', '`']);
        rows.extend(cells[0].split('`').skip(1).step_by(2).map(|name| (name.into(), second.into())));
    }
    rows
}

/// A use of each command of SMT-LIB 2.7, after the checks that it needs.
const STANDARD_COMMANDS: &str = "(assert p)|(check-sat)|(check-sat-assuming (p))|(declare-const x Int)|\
    (declare-datatype D ((d)))|(declare-datatypes ((D 0)) (((d))))|(declare-fun f (Int) Int)|(declare-sort U 0)|\
    (declare-sort-parameter X)|(define-const x Int 1)|(define-fun f ((x Int)) Int x)|\
    (define-fun-rec f ((x Int)) Int x)|(define-funs-rec ((f ((x Int)) Int)) (x))|(define-sort S () Int)|(echo \"\")|\
    (exit)|(get-assertions)|(check-sat)(get-assignment)|(get-info :name)|(check-sat)(get-model)|\
    (get-option :verbosity)|(assert false)(check-sat)(get-proof)|(assert false)(check-sat)(get-unsat-assumptions)|\
    (assert false)(check-sat)(get-unsat-core)|(check-sat)(get-value (p))|(push 1)(pop 1)|(push 1)|(reset)|\
    (reset-assertions)|(set-info :status sat)|(set-logic ALL)|(set-option :verbosity 0)";

#[test]
fn the_table_of_commands_is_true_and_complete() {
    let rows = table("Commands");
    let options = ["assertions", "assignments", "proofs", "unsat-assumptions", "unsat-cores"];
    let prelude = options.map(|option| format!("(set-option :produce-{option} true)")).concat();
    assert_eq!(rows.len(), STANDARD_COMMANDS.split('|').count());
    for script in STANDARD_COMMANDS.split('|') {
        let name =
            script.rsplit(")(").next().unwrap().split([' ', '(', ')']).find(|it| !it.is_empty()).unwrap();
        let (_, support) =
            rows.iter().find(|(listed, _)| listed == name).unwrap_or_else(|| panic!("{name} is missing"));
        let output = responses(format!("{prelude}(declare-const p Bool){script}"));
        assert!(!output.contains("(error"), "{name}: {output}");
        assert_eq!(support, if output.contains("unsupported") { "unsupported" } else { "yes" }, "{name}");
    }
}

#[test]
fn the_tables_of_options_and_information_are_true() {
    let (options, information) = (table("Options"), table("Information"));
    assert!(options.len() >= 14 && information.len() == 8);
    for (name, default) in options {
        assert_eq!(
            responses(format!("(set-option {name} {default})(get-option {name})")),
            format!("{default}\n")
        );
        assert_eq!(responses(format!("(get-option {name})")), format!("{default}\n"));
    }
    for (name, _) in information {
        let output = responses(format!("(block-model :literals)(check-sat)(get-info {name})"));
        assert!(output.starts_with("unsupported\nunknown\n(:"), "{name}: {output}");
    }
}

#[test]
fn every_flag_is_documented() {
    let (help, page) = (run(&["--help"], "").out, read(&in_project("docs/cli.md")));
    let flags = help.split([' ', '\n', ',', '=', ':']).filter(|word| word.starts_with('-') && word.len() > 1);
    let missing: Vec<&str> = flags.filter(|flag| !page.contains(&format!("`{flag}"))).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
