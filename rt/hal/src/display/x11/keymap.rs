//! Turns X key presses into the PC's keys.

use super::connection::word;
use crate::{Key, codepage};

const SHIFT: u16 = 1;
const CAPS_LOCK: u16 = 2;
const CONTROL: u16 = 4;
const ALT: u16 = 8;
const NUM_LOCK: u16 = 16;
const ALT_GRAPH: u16 = 128;

/// The server's symbols for each key code.
pub struct Keymap {
    first_code: u8,
    per_code: usize,
    symbols: Vec<u32>,
}

impl Keymap {
    /// Reads the reply to GetKeyboardMapping.
    pub fn new(first_code: u8, reply: &[u8]) -> Keymap {
        let symbols = reply[32..].chunks_exact(4).map(|symbol| word(symbol, 0)).collect();
        Keymap { first_code, per_code: reply[1].into(), symbols }
    }

    pub fn key(&self, code: u8, state: u16) -> Option<Key> {
        let held = |mask| state & mask != 0;
        let start = usize::from(code.checked_sub(self.first_code)?) * self.per_code;
        let symbols = self.symbols.get(start..start + self.per_code)?;
        let levels = symbols.get(if held(ALT_GRAPH) { 4.. } else { 0.. })?;
        let plain = *levels.first()?;
        let shifted = levels.get(1).copied().filter(|&symbol| symbol != 0).unwrap_or(plain);
        let is_locked = match plain {
            0x61..=0x7A | 0xE0..=0xFE => held(CAPS_LOCK),
            0xFF80..=0xFFBD => held(NUM_LOCK),
            _ => false,
        };
        let shifts = [(SHIFT, Key::SHIFT), (CONTROL, Key::CONTROL), (ALT, Key::ALT)];
        let shifts = shifts.iter().filter(|pair| held(pair.0)).map(|pair| pair.1).sum();
        Some(key_of(if held(SHIFT) != is_locked { shifted } else { plain })?.with(shifts))
    }
}

fn key_of(symbol: u32) -> Option<Key> {
    Some(match symbol {
        0x20..=0xFF => Key::Char(codepage::from_char(char::from(symbol as u8))?),
        0xFF08 | 0xFF09 | 0xFF0D | 0xFF1B | 0xFF8D | 0xFFAA..=0xFFB9 => {
            Key::Char(symbol as u8 & 0x7F)
        }
        0xFE20 => Key::Char(b'\t'),
        0xFF50 | 0xFF95 => Key::HOME,
        0xFF51 | 0xFF96 => Key::LEFT,
        0xFF52 | 0xFF97 => Key::UP,
        0xFF53 | 0xFF98 => Key::RIGHT,
        0xFF54 | 0xFF99 => Key::DOWN,
        0xFF55 | 0xFF9A => Key::PAGE_UP,
        0xFF56 | 0xFF9B => Key::PAGE_DOWN,
        0xFF57 | 0xFF9C => Key::END,
        0xFF63 | 0xFF9E => Key::INSERT,
        0xFFFF | 0xFF9F => Key::DELETE,
        0xFFBE..=0xFFC9 => Key::function((symbol - 0xFFBD) as u8),
        _ => return None,
    })
}
