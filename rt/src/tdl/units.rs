//! The three output units, each with its own column, width, padding and quoting.

use super::errors::{INVALID_UNIT, NO_DISK_SPACE};
use super::files;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Console,
    /// The open files, or else the paper tape reader and punch.
    File,
    Printer,
}

pub struct Units([Settings; 3]);

#[derive(Clone, Copy)]
pub struct Settings {
    /// From 0.
    pub column: usize,
    pub width: usize,
    /// What follows each line end, and how many times.
    pub padding: (u8, u8),
    /// The character that PRINT puts around strings, or 0.
    pub quote: u8,
}

impl Default for Units {
    fn default() -> Self {
        let terminal = Settings { column: 0, width: 72, padding: (0, 0), quote: 0 };
        Units([terminal, Settings { width: 253, quote: b'"', ..terminal }, terminal])
    }
}

impl Unit {
    pub fn numbered(number: i32) -> Result<Unit> {
        let units = [Unit::Console, Unit::File, Unit::Printer];
        Ok(*units.get(number as usize).ok_or(INVALID_UNIT)?)
    }

    pub fn settings(self, m: &mut Machine) -> &mut Settings {
        &mut m.tdl.units.0[self as usize]
    }

    /// Writes text, folding it at the width. LF is a whole line end, and a tab is blanks.
    pub fn write(self, m: &mut Machine, text: &[u8]) -> Result {
        let mut out = m.buffer();
        let settings = self.settings(m);
        text.iter().for_each(|&byte| settings.put(byte, &mut out));
        let outcome = self.write_bytes(m, &out);
        m.recycle(out);
        outcome
    }

    /// Writes bytes as they are.
    pub fn write_bytes(self, m: &mut Machine, bytes: &[u8]) -> Result {
        match self {
            Unit::Console => m.hardware.write(bytes),
            Unit::File => files::write(m, bytes)?,
            Unit::Printer => m.hardware.printer.write(bytes).map_err(|_| NO_DISK_SPACE)?,
        }
        Ok(())
    }
}

impl Settings {
    /// Notes a line end, and writes the padding that follows it.
    pub fn pad(&mut self, out: &mut Vec<u8>) {
        let (character, count) = self.padding;
        out.resize(out.len() + usize::from(count), character);
        self.column = 0;
    }

    fn put(&mut self, byte: u8, out: &mut Vec<u8>) {
        match byte {
            b'\t' => (self.column % 8..8).for_each(|_| self.put(b' ', out)),
            b'\n' => {
                out.extend_from_slice(b"\r\n");
                self.pad(out);
            }
            ..b' ' => {
                out.push(byte);
                self.column = if byte == b'\r' { 0 } else { self.column };
            }
            _ => {
                if self.column >= self.width {
                    self.put(b'\n', out);
                }
                out.push(byte);
                self.column += 1;
            }
        }
    }
}
