//! Turns the bytes of a terminal or pipe into keys: UTF-8, line ends and escape sequences.

use super::Key;
use crate::{Model, codepage};

/// What the first bytes of some input stand for.
#[derive(Debug, PartialEq, Eq)]
pub enum Decoded {
    Key(Key),
    /// A mouse report: the terminal's column and row from 0, and whether a button is down.
    Mouse(usize, usize, bool),
    Nothing,
}

/// Decodes the start of `bytes` and says how many it took, or gives `None` if more must follow.
pub fn decode(bytes: &[u8], model: Model, is_terminal: bool) -> Option<(Decoded, usize)> {
    let key = |key, length| Some((Decoded::Key(key), length));
    match *bytes {
        [] => None,
        [0] if model == Model::IbmPc && !is_terminal => None,
        [0, code, ..] if model == Model::IbmPc && !is_terminal => key(Key::Extended(code), 2),
        [0x7F, ..] if is_terminal => key(Key::BACKSPACE, 1),
        [0x1B] | [0x1B, b'O'] if is_terminal => None,
        [0x1B, b'[', b'[', last @ b'A'..=b'E', ..] => key(Key::function(last - b'@'), 4),
        [0x1B, b'[', ..] => control_sequence(bytes),
        [0x1B, b'O', b'A'..=b'D' | b'F' | b'H' | b'P'..=b'S', ..] => control_sequence(bytes),
        [0x1B, byte @ b'!'..=b'~', ..] if is_terminal && model == Model::IbmPc => {
            key(Key::Char(byte).with(Key::ALT), 2)
        }
        [lead @ 0xC2..=0xF4, ..] => {
            let length = lead.leading_ones() as usize;
            let text = match str::from_utf8(&bytes[..length.min(bytes.len())]) {
                Ok(text) => text,
                Err(error) if error.error_len().is_none() => return None,
                Err(_) => return key(Key::Char(lead), 1),
            };
            match text.chars().next()? {
                '\u{feff}' => Some((Decoded::Nothing, length)),
                typed => key(Key::Char(codepage::from_char(typed).unwrap_or(b'?')), length),
            }
        }
        [byte, ..] => key(Key::Char(byte), 1),
    }
}

fn control_sequence(bytes: &[u8]) -> Option<(Decoded, usize)> {
    const LONGEST: usize = 24;
    let mut numbers = [0usize; 3];
    let mut index = 0;
    for (at, &byte) in bytes.iter().enumerate().skip(2) {
        match byte {
            _ if at == LONGEST => return Some((Decoded::Key(Key::ESCAPE), 1)),
            b'0'..=b'9' => {
                numbers[index] = (numbers[index] * 10 + usize::from(byte - b'0')) % 10_000
            }
            b';' => index = (index + 1).min(2),
            b'<' => {}
            b'M' | b'm' if bytes[2] == b'<' => {
                let [button, column, row] = numbers;
                let is_wheel = button & 64 != 0;
                let mouse = Decoded::Mouse(column.max(1) - 1, row.max(1) - 1, byte == b'M');
                return Some((if is_wheel { Decoded::Nothing } else { mouse }, at + 1));
            }
            _ => {
                let held = numbers[1].saturating_sub(1) as u8;
                let shifts = ((held & 1) * Key::SHIFT) | ((held & 2) << 2) | (held & Key::CONTROL);
                let key = named_key(byte, numbers[0]).map(|key| Decoded::Key(key.with(shifts)));
                return Some((key.unwrap_or(Decoded::Nothing), at + 1));
            }
        }
    }
    None
}

fn named_key(last: u8, number: usize) -> Option<Key> {
    Some(match (last, number) {
        (b'A', _) => Key::UP,
        (b'B', _) => Key::DOWN,
        (b'C', _) => Key::RIGHT,
        (b'D', _) => Key::LEFT,
        (b'H', _) | (b'~', 1 | 7) => Key::HOME,
        (b'F', _) | (b'~', 4 | 8) => Key::END,
        (b'Z', _) => Key::Char(b'\t').with(Key::SHIFT),
        (b'P'..=b'S', _) => Key::function(last - b'O'),
        (b'~', 2) => Key::INSERT,
        (b'~', 3) => Key::DELETE,
        (b'~', 5) => Key::PAGE_UP,
        (b'~', 6) => Key::PAGE_DOWN,
        (b'~', 11..=15) => Key::function(number as u8 - 10),
        (b'~', 17..=21) => Key::function(number as u8 - 11),
        (b'~', 23 | 24) => Key::function(number as u8 - 12),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminals_sequences_become_the_pcs_codes() {
        for (bytes, key) in [
            ("\x1b[A", Key::Extended(72)),
            ("\x1bOP", Key::Extended(59)),
            ("\x1b[21~", Key::Extended(68)),
            ("\x1b[15;2~", Key::Extended(88)),
            ("\x1b[1;5D", Key::Extended(115)),
            ("\x1bx", Key::Extended(45)),
            ("\x7f", Key::Char(8)),
            ("é", Key::Char(130)),
        ] {
            let decoded = decode(bytes.as_bytes(), Model::IbmPc, true);
            assert_eq!(decoded, Some((Decoded::Key(key), bytes.len())), "{bytes:?}");
        }
        assert_eq!(decode(b"\x1b[1", Model::IbmPc, true), None);
        let click = decode(b"\x1b[<0;5;3M", Model::IbmPc, true);
        assert_eq!(click, Some((Decoded::Mouse(4, 2, true), 9)));
    }
}
