//! Holds Summit's output to `smt2parser`, a reader that shares nothing with ours.

use smt2parser::CommandStream;
use smt2parser::concrete::{Command, SyntaxBuilder};

/// The top-level S-expressions of `text`, without comments.
pub fn expressions(text: &str) -> Vec<&str> {
    let (mut found, mut start, mut depth, mut closer) = (Vec::new(), None, 0, None);
    for (at, character) in text.char_indices().chain([(text.len(), '\n')]) {
        match (closer, character) {
            (Some(end), _) => closer = closer.filter(|_| character != end),
            (_, ';') => closer = Some('\n'),
            (_, ' ' | '\n') if depth == 0 => found.extend(start.take().map(|start| &text[start..at])),
            _ => {
                start.get_or_insert(at);
                closer = Some(character).filter(|it| matches!(it, '"' | '|'));
                depth += i32::from(character == '(') - i32::from(character == ')');
            }
        }
    }
    assert!(depth == 0 && closer.is_none(), "unbalanced: {text}");
    found
}

pub fn items(list: &str) -> Vec<&str> {
    expressions(&list[1..list.len() - 1])
}

/// `smt2parser` reads only commands, so each response is put where the grammar has its like.
fn as_commands(response: &str) -> Vec<String> {
    if !response.starts_with('(') {
        return vec![format!("(set-info :response {response})")];
    }
    match items(response)[..] {
        ["error", message] => vec![format!("(echo {message})")],
        ref parts if parts.first().is_some_and(|first| first.starts_with(':')) => {
            parts.chunks(2).map(|pair| format!("(set-info {})", pair.join(" "))).collect()
        }
        ref parts => parts.iter().flat_map(|part| as_terms(part)).collect(),
    }
}

/// A definition, a term, or a term with its value.
fn as_terms(part: &str) -> Vec<String> {
    match part.starts_with('(').then(|| items(part)).as_deref() {
        Some(["define-fun", ..]) => vec![part.into()],
        Some([term, value]) => vec![format!("(assert (= {term} {value}))")],
        _ => vec![format!("(assert {part})")],
    }
}

pub fn is_readable(output: &str) -> bool {
    // It has no `lambda`, which has the syntax of `forall`. And it stops silently at a bad token, hence `exit`.
    expressions(&output.replace("(lambda (", "(forall (")).into_iter().flat_map(as_commands).all(|command| {
        let text = format!("{command}\n(exit)\n");
        let parsed: Result<Vec<Command>, _> =
            CommandStream::new(text.as_bytes(), SyntaxBuilder, None).collect();
        matches!(parsed.as_deref(), Ok([_, Command::Exit]))
    })
}

pub fn assert_readable(output: &str) {
    assert!(is_readable(output), "smt2parser cannot read:\n{output}");
}

#[test]
fn the_check_refuses_bad_output() {
    assert!(is_readable("sat\n((x (- 1)))\n(error \"a \"\"b\"\"\")\n(\n (define-fun |a b| () Int 1)\n)"));
    for bad in ["((define-fun a b () Int 1))", "(error oops{)", "((x ()))", "((define-fun let () Int 1))"] {
        assert!(!is_readable(bad), "{bad}");
    }
}
