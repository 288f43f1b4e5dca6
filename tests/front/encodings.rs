//! A script as editors and shells save it gives the clean script's result, down to lines and columns.

use crate::support::{Pipe, responses};

const SCRIPT: &str = "; café — naïve\n(declare-const |größe €| Int)\n(assert (= |größe €| 3))\n(check-sat)\n\
                      (get-value (|größe €|))\n(echo \"two\nlines\")\n(assert |größe €|) ; no last newline";
const EXPECTED: &str = "sat\n((|größe €| 3))\n\"two\nlines\"\n\
                        (error \"line 8 column 9: expected a term of sort Bool, found Int\")\n";

fn variants() -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{SCRIPT}"), SCRIPT.replace('\n', "\r\n"));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let legacy = |character| match character {
        '€' => 0x80,
        '—' => 0x97,
        _ => character as u8,
    };
    vec![
        ("clean", SCRIPT.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("CRLF", windows.clone().into()),
        ("CR", SCRIPT.replace('\n', "\r").into()),
        ("PowerShell", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(SCRIPT, u16::to_le_bytes)),
        ("UTF-32LE", marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
        ("Windows-1252", SCRIPT.chars().map(legacy).collect()),
    ]
}

#[test]
fn every_variant_gives_the_same_result() {
    for (name, bytes) in variants() {
        assert_eq!(responses(bytes), EXPECTED, "{name}");
    }
}

#[test]
fn so_it_does_a_byte_at_a_time() {
    for (name, bytes) in variants() {
        let mut pipe = Pipe::open(&[]);
        for byte in bytes {
            std::io::Write::write_all(&mut pipe.input, &[byte]).unwrap();
            std::thread::sleep(std::time::Duration::from_micros(100));
        }
        assert!(EXPECTED.lines().all(|line| line == pipe.line()), "{name}");
    }
}

#[test]
fn any_token_may_straddle_two_reads() {
    let tail = "(echo \"é\"\"😀\") ;c\r\n(define-const |b| Int 1234)(assert |b|)";
    for padding in (1 << 16) - tail.len()..=1 << 16 {
        let output = summit::Solver::new().run(" ".repeat(padding) + tail).unwrap();
        assert_eq!(
            output,
            "\"é\"\"😀\"\n(error \"line 2 column 36: expected a term of sort Bool, found Int\")\n"
        );
    }
}
