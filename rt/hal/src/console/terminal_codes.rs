//! Printing on the 8-bit dialects' terminal: ADM-3A, Televideo, VT52 and simple ANSI codes.
//!
//! Where they disagree, ESC E is the Heath terminal's clear and ESC Y takes a VT52 address.

use super::Console;
use crate::screen::PLAIN;

const REVERSE: u8 = 0x70;

/// How far an escape sequence has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escape {
    None,
    Started,
    Row,
    Column(u8),
    /// Televideo's ESC G takes an attribute.
    Attribute,
    /// The next byte is the parameter of a setting that this screen does not have.
    Skip,
    /// ESC [, with its numbers so far and the index of the one being read.
    Ansi([u8; 2], usize),
}

impl Console {
    pub(super) fn write_terminal(&mut self, mut bytes: &[u8]) {
        while let [first, rest @ ..] = bytes {
            let run = bytes.iter().take(80).take_while(|byte| (b' '..=b'~').contains(byte)).count();
            if run > 0 && self.escape == Escape::None {
                let count = self.screen.put(&bytes[..run]);
                self.transcribe(&bytes[..count]);
                bytes = &bytes[count..];
            } else {
                // The line carries seven bits.
                self.escape = self.terminal_byte(first & 0x7F);
                bytes = rest;
            }
        }
    }

    fn terminal_byte(&mut self, byte: u8) -> Escape {
        let place = |byte: u8| usize::from(byte.saturating_sub(b' '));
        match self.escape {
            Escape::None if byte == 27 => return Escape::Started,
            Escape::None => self.terminal_control(byte),
            Escape::Started => return self.escape_code(byte),
            Escape::Row => return Escape::Column(byte),
            Escape::Column(row) => self.move_to(place(row), place(byte)),
            Escape::Attribute => self.set_reverse(byte & 4 != 0),
            Escape::Skip => {}
            Escape::Ansi(mut numbers, index) => match byte {
                b'0'..=b'9' => {
                    numbers[index] = numbers[index].saturating_mul(10).saturating_add(byte - b'0');
                    return Escape::Ansi(numbers, index);
                }
                b';' => return Escape::Ansi(numbers, 1),
                b'?' => return self.escape,
                _ => self.ansi_code(byte, numbers.map(usize::from)),
            },
        }
        Escape::None
    }

    fn terminal_control(&mut self, code: u8) {
        let (row, column) = (self.screen.row, self.screen.column);
        match code {
            7 => self.bell_is_due = true,
            8 => {
                self.screen.move_to(row, column.saturating_sub(1));
                self.stream_codes(b"\x08");
            }
            9 => self.write_terminal(&[b' '; 8][column % 8..]),
            10 => {
                self.screen.line_feed();
                self.transcribe_line_end();
            }
            11 => self.move_to(row.saturating_sub(1), column),
            12 => self.move_to(row, column + 1),
            13 => {
                self.screen.move_to(row, 0);
                self.stream_codes(b"\r");
            }
            22 => self.move_to(row + 1, column),
            26 => self.clear(),
            30 => self.move_to(0, 0),
            b' '..=b'~' => self.write_terminal(&[code]),
            _ => {}
        }
    }

    fn escape_code(&mut self, code: u8) -> Escape {
        let (row, rows) = (self.screen.row, self.screen.rows);
        match code {
            b'=' | b'Y' => return Escape::Row,
            b'G' => return Escape::Attribute,
            b'.' | b'x' => return Escape::Skip,
            b'[' => return Escape::Ansi([0; 2], 0),
            b'A'..=b'D' | b'H' | b'J' | b'K' => self.ansi_code(code, [0; 2]),
            b'T' | b't' => self.ansi_code(b'K', [0; 2]),
            b'y' => self.ansi_code(b'J', [0; 2]),
            b'*' | b'+' | b',' | b':' | b';' | b'E' => self.clear(),
            b'I' if row == 0 => self.take_terminal().scroll_down(0..rows),
            b'I' => self.ansi_code(b'A', [0; 2]),
            b'L' => self.take_terminal().scroll_down(row..rows),
            b'M' | b'R' => self.take_terminal().scroll_up(row..rows),
            b'Q' => self.take_terminal().shift_line(true),
            b'N' | b'W' => self.take_terminal().shift_line(false),
            b'j' | b'p' => self.set_reverse(true),
            b'k' | b'q' => self.set_reverse(false),
            // Half intensity, on and off.
            b')' => self.take_terminal().attribute = 8,
            b'(' => self.set_reverse(false),
            _ => {}
        }
        Escape::None
    }

    fn ansi_code(&mut self, code: u8, [first, second]: [usize; 2]) {
        let (row, column, count) = (self.screen.row, self.screen.column, first.max(1));
        match code {
            b'A' => self.move_to(row.saturating_sub(count), column),
            b'B' => self.move_to(row + count, column),
            b'C' => self.move_to(row, column + count),
            b'D' => self.move_to(row, column.saturating_sub(count)),
            b'H' | b'f' => self.move_to(count - 1, second.max(1) - 1),
            b'J' if first == 2 => self.clear(),
            b'J' => {
                self.take_terminal().clear_to_line_end();
                self.screen.clear_rows(row + 1..self.screen.rows);
            }
            b'K' => self.take_terminal().clear_to_line_end(),
            b'm' => self.set_reverse(first == 7 || second == 7),
            _ => {}
        }
    }

    fn set_reverse(&mut self, reverse: bool) {
        self.take_terminal().attribute = if reverse { REVERSE } else { PLAIN };
    }
}
