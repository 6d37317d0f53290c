//! What is attached to a numbered device of baZic or a port of SSB.

use crate::{Machine, Result};

const FORM_FEED: &[u8] = b"\x0C";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attachment {
    Console,
    Printer,
    Punch,
    Serial(u8),
}

impl Attachment {
    /// The serial line that `--serial` gave this number, or else `self`.
    pub fn or_serial(self, m: &Machine, number: u8) -> Self {
        let is_given = m.options.serial.iter().any(|port| port.0 == number);
        if is_given { Self::Serial(number) } else { self }
    }

    pub fn write(self, m: &mut Machine, bytes: &[u8]) -> Result {
        let is_written = match self {
            Self::Console => {
                m.hardware.write(bytes);
                true
            }
            Self::Printer => m.hardware.printer.write(bytes).is_ok(),
            Self::Punch => m.hardware.punch.write(bytes).is_ok(),
            Self::Serial(number) => {
                m.hardware.serial(number).is_some_and(|it| it.write(bytes).is_ok())
            }
        };
        if is_written { Ok(()) } else { Err(m.abort("cannot write to the printer, punch or port")) }
    }

    /// Clears the screen, or starts a new page.
    pub fn clear(self, m: &mut Machine) -> Result {
        if self != Self::Console {
            return self.write(m, FORM_FEED);
        }
        m.hardware.console.clear();
        Ok(())
    }

    /// Whether a byte can be read without waiting.
    pub fn has_input(self, m: &mut Machine) -> Result<bool> {
        let Self::Serial(number) = self else { return Ok(m.hardware.key_waiting()?) };
        let has_input = m.hardware.serial(number).is_some_and(|line| line.waiting() > 0);
        if !has_input {
            m.hardware.note_empty_serial_poll(number)?;
        }
        Ok(has_input)
    }

    /// Waits for a byte, and does not echo it. A device that only prints has the keyboard.
    pub fn read_byte(self, m: &mut Machine) -> Result<u8> {
        Ok(match self {
            Self::Serial(number) => m.hardware.read_serial(number)?,
            _ => m.hardware.wait_key()?.byte(),
        })
    }

    /// Reads a line, but no further than its `most`th character. The keyboard's is echoed,
    /// without its line end.
    pub fn read_line(self, m: &mut Machine, most: usize) -> Result<Vec<u8>> {
        if !matches!(self, Self::Serial(_)) {
            return Ok(m.hardware.read_line_up_to(most, false)?);
        }
        let mut line = vec![];
        while line.len() < most {
            match self.read_byte(m)? {
                // This LF belongs to the CR that ended the line before.
                b'\n' if line.is_empty() => {}
                b'\r' | b'\n' => break,
                byte => line.push(byte),
            }
        }
        Ok(line)
    }
}
