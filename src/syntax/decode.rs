//! Turns input as people save it into UTF-8 with `\n` line ends, a chunk at a time.

/// The characters of Windows-1252 from 0x80 to 0x9F. Elsewhere it agrees with Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

#[derive(Clone, Copy)]
enum Encoding {
    /// A byte that is not UTF-8 is read as Windows-1252.
    Utf8,
    /// UTF-16 or UTF-32.
    Wide { width: usize, big_endian: bool },
}

#[derive(Default)]
pub struct Decoder {
    encoding: Option<Encoding>,
    /// The start of a character whose end has not arrived.
    pending: Vec<u8>,
    after_carriage_return: bool,
}

impl Decoder {
    /// Appends the text of `chunk` to `text`. An empty chunk ends the input.
    pub fn decode(&mut self, chunk: &[u8], text: &mut String) {
        let (last, start) = (chunk.is_empty(), text.len());
        self.pending.extend_from_slice(chunk);
        // No command is shorter than four bytes, so waiting for them delays no answer.
        if self.encoding.is_none() && self.pending.len() < 4 && !last {
            return;
        }
        let used = match *self.encoding.get_or_insert_with(|| detect(&mut self.pending)) {
            Encoding::Utf8 => decode_narrow(&self.pending, last, text),
            Encoding::Wide { width, big_endian } => decode_wide(&self.pending, width, big_endian, text),
        };
        self.pending.drain(..used);
        if self.after_carriage_return || memchr::memchr(b'\r', &text.as_bytes()[start..]).is_some() {
            for character in text.split_off(start).chars() {
                match (std::mem::replace(&mut self.after_carriage_return, character == '\r'), character) {
                    (true, '\n') => {}
                    (_, '\r') => text.push('\n'),
                    _ => text.push(character),
                }
            }
        }
    }
}

/// Takes off a byte-order mark. Without one, the zero bytes of a first ASCII character tell the encoding.
fn detect(bytes: &mut Vec<u8>) -> Encoding {
    let wide = |width, big_endian| Encoding::Wide { width, big_endian };
    let (encoding, mark) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding::Utf8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (wide(4, false), 4),
        [0, 0, 0xFE, 0xFF, ..] => (wide(4, true), 4),
        [0xFF, 0xFE, ..] => (wide(2, false), 2),
        [0xFE, 0xFF, ..] => (wide(2, true), 2),
        [1..=0x7F, 0, _, 0, ..] if bytes[2] != 0 => (wide(2, false), 0),
        [0, 1..=0x7F, 0, ..] => (wide(2, true), 0),
        _ => (Encoding::Utf8, 0),
    };
    bytes.drain(..mark);
    encoding
}

/// Returns how many bytes were used, as `decode_wide` does.
fn decode_narrow(bytes: &[u8], last: bool, text: &mut String) -> usize {
    if let Ok(valid) = std::str::from_utf8(bytes) {
        text.push_str(valid);
        return bytes.len();
    }
    let mut used = 0;
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if used + chunk.invalid().len() == bytes.len() && !last {
            break;
        }
        let legacy = |&byte: &u8| WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or(byte.into());
        text.extend(chunk.invalid().iter().map(legacy));
        used += chunk.invalid().len();
    }
    used
}

fn decode_wide(bytes: &[u8], width: usize, big_endian: bool, text: &mut String) -> usize {
    let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let unit = |bytes: &[u8]| {
        if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    };
    let units = bytes.chunks_exact(width).map(unit);
    if width == 4 {
        text.extend(units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)));
        return bytes.len() / 4 * 4;
    }
    let mut units: Vec<u16> = units.map(|unit| unit as u16).collect();
    // The first half of a surrogate pair waits for the second.
    units.pop_if(|unit| (0xD800..0xDC00).contains(unit));
    text.push_str(&String::from_utf16_lossy(&units));
    2 * units.len()
}
