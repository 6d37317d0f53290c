//! The devices that open like files: SCRN:, KYBD:, LPT1: to LPT3: and NUL, and the names
//! of the serial ports and the cassette.

use basc_hal::Key;

use super::serial::Serial;
use super::{Device, Margin, Mode, cassette};
use crate::ibm::errors::{BAD_FILE_MODE, BAD_FILE_NAME, DEVICE_FAULT};
use crate::prelude::*;

/// Opens the device of this name, if it is one. DOS's names for them need no colon.
pub(super) fn open(
    m: &mut Machine,
    name: &[u8],
    mode: Mode,
    record_length: usize,
) -> Result<Option<Box<dyn Device>>> {
    let name = name.trim_ascii().to_ascii_uppercase();
    let end = name.iter().position(|&byte| byte == b':').map_or(name.len(), |colon| colon + 1);
    let (device, refused): (Box<dyn Device>, &[Mode]) = match (&name[..end], mode) {
        (b"SCRN:" | b"CONS:", _) | (b"CON", Mode::Output | Mode::Append | Mode::Random) => {
            (Box::new(ScreenFile::default()), &[Mode::Input])
        }
        (b"KYBD:" | b"CON", _) => (Box::new(Keyboard::default()), &[Mode::Output, Mode::Append]),
        (&[b'C', b'O', b'M', digit @ (b'1' | b'2'), b':'], _) => {
            (Box::new(Serial::open(m, digit - b'0', &name[end..], record_length)?), &[])
        }
        (b"CAS1:", _) => (cassette::open(m, &name[end..], mode)?, &[]),
        (b"NUL", _) => (Box::new(Null), &[]),
        (name, _) => match Printer::named(name) {
            Some(printer) => (Box::new(printer.opened(m, mode)), &[Mode::Input]),
            None => return Ok(None),
        },
    };
    if refused.contains(&mode) { Err(BAD_FILE_MODE.into()) } else { Ok(Some(device)) }
}

/// WIDTH with a device's name. A file that is already open keeps its own width.
pub(super) fn set_width(m: &mut Machine, name: &[u8], width: u8) -> Result {
    match name.trim_ascii().to_ascii_uppercase().as_slice() {
        b"SCRN:" => Screen.set_width(m, width),
        &[b'C', b'O', b'M', digit @ (b'1' | b'2'), b':'] => {
            m.ibm.files.serial_ports[usize::from(digit - b'1')].margin.width = width;
            Ok(())
        }
        b"KYBD:" | b"CAS1:" => Ok(()),
        name => Printer::named(name).ok_or(BAD_FILE_NAME)?.set_width(m, width),
    }
}

pub struct Screen;

impl Device for Screen {
    fn write(&mut self, m: &mut Machine, bytes: &[u8]) -> Result {
        m.hardware.write(bytes);
        Ok(())
    }

    fn end_line(&mut self, m: &mut Machine) -> Result {
        m.hardware.newline();
        Ok(())
    }

    fn margin(&self, m: &Machine) -> Margin {
        Margin { column: m.hardware.column() as u8, width: m.hardware.width() as u8 }
    }

    fn set_width(&mut self, m: &mut Machine, width: u8) -> Result {
        Ok(m.hardware.console.set_width(width)?)
    }
}

/// SCRN:, to which `WIDTH #` may give a width of its own. If that is more than the screen's,
/// what passes the edge is lost.
#[derive(Default)]
struct ScreenFile {
    width: Option<u8>,
    is_past_edge: bool,
}

impl Device for ScreenFile {
    fn write(&mut self, m: &mut Machine, bytes: &[u8]) -> Result {
        for &byte in bytes {
            if self.is_past_edge {
                if byte == b'\r' {
                    self.is_past_edge = false;
                    m.hardware.console.screen.settle();
                }
                continue;
            }
            if byte >= b' ' && self.margin(m).is_full() {
                m.hardware.newline();
            }
            m.hardware.write(&[byte]);
            let screen = Screen.margin(m);
            self.is_past_edge =
                self.width > Some(screen.width) && byte >= b' ' && screen.column == 0;
        }
        Ok(())
    }

    fn end_line(&mut self, m: &mut Machine) -> Result {
        self.write(m, b"\r")
    }

    fn margin(&self, m: &Machine) -> Margin {
        let screen = Screen.margin(m);
        let column = if self.is_past_edge { screen.width } else { screen.column };
        Margin { column, width: self.width.unwrap_or(screen.width) }
    }

    fn set_width(&mut self, _: &mut Machine, width: u8) -> Result {
        self.width = Some(width);
        Ok(())
    }
}

/// Keys, without an echo.
#[derive(Default)]
struct Keyboard {
    unread: Vec<u8>,
    is_within_line: bool,
}

impl Device for Keyboard {
    fn peek(&mut self, m: &mut Machine) -> Result<&[u8]> {
        if self.unread.is_empty() {
            match m.hardware.wait_key()? {
                Key::Char(byte) => self.unread.push(byte),
                Key::Extended(code) => self.unread.extend([0, code]),
            }
        }
        Ok(if self.unread[0] == super::disk::END_MARK { &[] } else { &self.unread })
    }

    /// Within a line, the next key is sure to come.
    fn look_ahead(&mut self, m: &mut Machine) -> Option<u8> {
        if self.is_within_line { self.peek(m).ok()? } else { &self.unread }.first().copied()
    }

    fn consume(&mut self, count: usize) {
        if let Some(last) = self.unread.drain(..count).next_back() {
            self.is_within_line = last != b'\r';
        }
    }

    fn length(&mut self, _: &mut Machine) -> u64 {
        1
    }
}

struct Null;

impl Device for Null {
    fn write(&mut self, _: &mut Machine, _: &[u8]) -> Result {
        Ok(())
    }

    fn peek(&mut self, _: &mut Machine) -> Result<&[u8]> {
        Ok(&[])
    }
}

/// What LPRINT and every file open to one printer share.
#[derive(Clone, Copy)]
pub(super) struct Carriage {
    margin: Margin,
    has_returned: bool,
}

impl Default for Carriage {
    fn default() -> Self {
        Carriage { margin: Margin { column: 0, width: 80 }, has_returned: false }
    }
}

/// A printer. All three print to the one printer file.
#[derive(Clone, Copy)]
pub struct Printer {
    index: usize,
    /// A file's own width. LPRINT has the device's.
    width: Option<u8>,
    is_random: bool,
}

impl Printer {
    /// The printer of LPRINT and LLIST.
    pub const FIRST: Printer = Printer { index: 0, width: None, is_random: false };

    pub(super) fn numbered(number: u8) -> Option<Printer> {
        (1..=3).contains(&number).then(|| Printer { index: usize::from(number) - 1, ..Self::FIRST })
    }

    fn named(name: &[u8]) -> Option<Printer> {
        match name.strip_suffix(b":").unwrap_or(name) {
            b"PRN" => Some(Printer::FIRST),
            [b'L', b'P', b'T', digit] => Printer::numbered(digit.wrapping_sub(b'0')),
            _ => None,
        }
    }

    fn opened(self, m: &Machine, mode: Mode) -> Printer {
        Printer { width: Some(self.margin(m).width), is_random: mode == Mode::Random, ..self }
    }

    /// A CR brings its own LF, and then swallows the program's. A random file of unlimited width
    /// is how programs sent graphics, and there a CR brings none.
    fn translate(&self, carriage: &mut Carriage, byte: u8, out: &mut Vec<u8>) {
        let width = self.width.unwrap_or(carriage.margin.width);
        let folds = width != Margin::UNLIMITED;
        let is_raw = self.is_random && !folds;
        if byte >= b' ' && folds && carriage.margin.column >= width {
            self.translate(carriage, b'\r', out);
        }
        match byte {
            b'\r' if !is_raw => out.extend_from_slice(b"\r\n"),
            b'\n' if carriage.has_returned => {}
            _ => out.push(byte),
        }
        carriage.has_returned = byte == b'\r';
        carriage.margin.advance(&[byte]);
        carriage.margin.column = carriage.margin.column.saturating_sub((byte == 8).into());
    }
}

impl Device for Printer {
    fn write(&mut self, m: &mut Machine, bytes: &[u8]) -> Result {
        let mut out = m.buffer();
        let carriage = &mut m.ibm.files.printers[self.index];
        bytes.iter().for_each(|&byte| self.translate(carriage, byte, &mut out));
        let outcome = m.hardware.printer.write(&out);
        m.recycle(out);
        outcome.map_err(|_| DEVICE_FAULT.into())
    }

    fn margin(&self, m: &Machine) -> Margin {
        let shared = m.ibm.files.printers[self.index].margin;
        Margin { width: self.width.unwrap_or(shared.width), ..shared }
    }

    fn set_width(&mut self, m: &mut Machine, width: u8) -> Result {
        *self.width.as_mut().unwrap_or(&mut m.ibm.files.printers[self.index].margin.width) = width;
        Ok(())
    }
}
