//! The PC's addresses that are alive: the BIOS's data at 0:400, and video memory.

use super::Hardware;
use crate::clock::SECOND;
use crate::{Key, Stop};

/// The key buffer's place, counted from 0:400, and how many keys it holds.
const KEY_BUFFER: u8 = 0x1E;
const BUFFERED_KEYS: usize = 15;

/// What a PC with a colour card, two drives, a printer and 640 KB has in plain memory.
pub const PC_MEMORY: [(u32, &[u8]); 7] = [
    (0x400, &[0xF8, 0x03, 0xF8, 0x02]),
    (0x408, &[0x78, 0x03]),
    (0x410, &[0x6D, 0x54, 0, 0x80, 0x02]),
    (0x460, &[7, 6]),
    (0x463, &[0xD4, 0x03, 0x29, 0x30]),
    (0x480, &[KEY_BUFFER, 0, KEY_BUFFER + 32, 0, 24]),
    (0xFFFFE, &[0xFF]),
];

impl Hardware {
    /// The byte at an address that a device stands behind.
    pub fn peek_pc(&mut self, address: u32) -> Result<Option<u8>, Stop> {
        let screen = &self.console.screen;
        let of_word = |word: usize| word.to_le_bytes()[address as usize & 1];
        Ok(Some(match address {
            0x41A => KEY_BUFFER,
            0x41C if self.chips.empty_buffer_reads > 0 => {
                self.chips.empty_buffer_reads -= 1;
                KEY_BUFFER
            }
            0x41C => {
                self.key_waiting()?;
                KEY_BUFFER + 2 * self.keyboard.typed.len().min(BUFFERED_KEYS) as u8
            }
            0x41E..0x43E => {
                let key = self.keyboard.typed.get((address - 0x41E) as usize / 2);
                key.map_or(0, |&key| match key {
                    _ if address & 1 == 0 => key.byte(),
                    Key::Extended(code) => code,
                    Key::Char(_) => key.scan().0,
                })
            }
            0x449 => match screen.mode {
                0 => u8::from(screen.columns == 80) * 2 + u8::from(screen.colour_burst),
                1 => 4,
                2 => 6,
                9 => 16,
                mode => mode + 6,
            },
            0x44A | 0x44B => of_word(screen.columns),
            0x44C | 0x44D => of_word(screen.page_bytes()),
            0x44E | 0x44F => of_word(screen.offset(screen.visible_page, 0, 0)),
            0x450..0x460 => of_word(screen.cursor().0 << 8 | screen.cursor().1),
            0x462 => screen.visible_page as u8,
            0x46C..0x470 => {
                let ticks =
                    self.read_clock()?.micros_since_midnight() * 1_573_040 / (86_400 * SECOND);
                ticks.to_le_bytes()[address as usize & 3]
            }
            _ => return Ok(screen.peek(address)),
        }))
    }

    /// The shift keys that are down, as far as the last key tells, for 0:417.
    pub fn shift_state(&mut self) -> Result<u8, Stop> {
        self.poll_controls()?;
        Ok(self.held_key().map_or(0, |key| key.scan().1))
    }

    /// Stores a byte, and says whether a device took it.
    pub fn poke_pc(&mut self, address: u32, byte: u8) -> bool {
        let (row, column) = self.console.screen.cursor();
        match address {
            // Programs make the buffer's two ends meet, to empty it. Piped keys stay, and come
            // into sight again once the program goes on looking.
            0x41A | 0x41C => {
                self.drain_keys();
                self.chips.empty_buffer_reads = if self.keyboard.is_live() { 0 } else { 16 };
            }
            0x450 => self.console.move_to(row, byte.into()),
            0x451 => self.console.move_to(byte.into(), column),
            _ => return self.console.poke(address, byte),
        }
        true
    }
}
