//! COM1: and COM2:.

use basc_hal::{LineSettings, Parity, SerialPort, Stop};

use super::{Device, Margin};
use crate::ibm::errors::{BAD_FILE_NAME, DEVICE_IO_ERROR, DEVICE_UNAVAILABLE, FILE_ALREADY_OPEN};
use crate::prelude::*;

const SPEEDS: [u32; 11] = [75, 110, 150, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200];
const RECEIVE_BYTES: u64 = 256;

/// What is known of a port between the files that are open to it.
#[derive(Default)]
pub(super) struct PortState {
    pub margin: Margin,
    is_open: bool,
}

/// A file that is open to a port.
pub(super) struct Serial {
    number: u8,
    adds_line_feeds: bool,
    margin: Margin,
    /// A byte that has been shown and not yet consumed.
    shown: Option<u8>,
    buffer: Vec<u8>,
}

impl Serial {
    /// `options` is what follows the colon, in upper case.
    pub fn open(m: &mut Machine, number: u8, options: &[u8], record_length: usize) -> Result<Self> {
        let (settings, adds_line_feeds) = parse(options).ok_or(BAD_FILE_NAME)?;
        let state = &mut m.ibm.files.serial_ports[usize::from(number - 1)];
        if state.is_open {
            return Err(FILE_ALREADY_OPEN.into());
        }
        m.hardware.serial(number).ok_or(DEVICE_UNAVAILABLE)?.configure(settings);
        state.is_open = true;
        let buffer = vec![0; record_length];
        Ok(Serial { number, adds_line_feeds, margin: state.margin, shown: None, buffer })
    }

    fn port<'m>(&self, m: &'m mut Machine) -> Result<&'m mut SerialPort> {
        Ok(m.hardware.serial(self.number).ok_or(DEVICE_UNAVAILABLE)?)
    }

    fn waiting(&self, m: &mut Machine) -> u64 {
        self.port(m).map_or(0, |port| port.waiting() as u64) + u64::from(self.shown.is_some())
    }
}

impl Device for Serial {
    fn write(&mut self, m: &mut Machine, bytes: &[u8]) -> Result {
        let mut out = Vec::new();
        for &byte in bytes {
            let folds = self.margin.is_full() && byte >= b' ';
            for byte in folds.then_some(b'\r').into_iter().chain([byte]) {
                out.push(byte);
                out.extend((byte == b'\r' && self.adds_line_feeds).then_some(b'\n'));
                self.margin.advance(&[byte]);
            }
        }
        Ok(self.port(m)?.write(&out).map_err(|_| DEVICE_IO_ERROR)?)
    }

    fn end_line(&mut self, m: &mut Machine) -> Result {
        self.write(m, b"\r")
    }

    fn margin(&self, _: &Machine) -> Margin {
        self.margin
    }

    fn set_width(&mut self, _: &mut Machine, width: u8) -> Result {
        self.margin.width = width;
        Ok(())
    }

    fn peek(&mut self, m: &mut Machine) -> Result<&[u8]> {
        if self.shown.is_none() {
            self.shown = match m.hardware.read_serial(self.number) {
                Err(Stop::InputEnded) => None,
                byte => Some(byte?),
            };
        }
        Ok(self.shown.as_slice())
    }

    /// Only a separator is about to be consumed. Other bytes stay where ON COM sees them.
    fn look_ahead(&mut self, m: &mut Machine) -> Option<u8> {
        let port = self.port(m).ok()?;
        if self.shown.is_none() && matches!(port.peek(), Some(b' ' | b',' | b'\r' | b'\n')) {
            self.shown = port.read();
        }
        self.shown.or(port.peek())
    }

    fn consume(&mut self, count: usize) {
        self.shown = self.shown.filter(|_| count == 0);
    }

    fn is_at_end(&mut self, m: &mut Machine) -> Result<bool> {
        Ok(self.location(m)? == 0)
    }

    fn location(&mut self, m: &mut Machine) -> Result<u64> {
        let waiting = self.waiting(m);
        if waiting == 0 {
            m.hardware.note_empty_serial_poll(self.number)?;
        }
        Ok(waiting.min(255))
    }

    fn length(&mut self, m: &mut Machine) -> u64 {
        RECEIVE_BYTES.saturating_sub(self.waiting(m))
    }

    fn buffer(&mut self) -> Option<&mut [u8]> {
        Some(&mut self.buffer)
    }

    fn close(&mut self, m: &mut Machine) -> Result {
        m.ibm.files.serial_ports[usize::from(self.number - 1)].is_open = false;
        Ok(())
    }
}

/// `[speed] [, parity] [, data bits] [, stop bits] [, option]...`, and whether LF is an option.
/// The others say how long to wait for the modem's lines, which always count as on.
fn parse(options: &[u8]) -> Option<(LineSettings, bool)> {
    let mut items = options.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).peekable();
    let is_option = |item: &[u8]| match item.split_at(item.len().min(2)) {
        (b"CS" | b"DS" | b"CD" | b"OP", millis) => millis.iter().all(u8::is_ascii_digit),
        _ => matches!(item, b"RS" | b"LF" | b"PE" | b"ASC" | b"BIN"),
    };
    let [speed, parity, data, stop] =
        [(); 4].map(|()| items.next_if(|item| !is_option(item)).unwrap_or_default());
    let number = |digits: &[u8], default: u32| match digits {
        [] => Some(default),
        _ => str::from_utf8(digits).ok()?.parse().ok(),
    };
    let baud = number(speed, 300).filter(|baud| SPEEDS.contains(baud))?;
    let data_bits = number(data, 7).filter(|bits| (4..=8).contains(bits))? as u8;
    let stop_bits =
        number(stop, if baud <= 110 { 2 } else { 1 }).filter(|bits| (1..=2).contains(bits))? as u8;
    let parity = match (parity, data_bits) {
        (b"N", 5..) => Parity::None,
        (_, 8) => return None,
        (b"" | b"E", _) => Parity::Even,
        (b"O", _) => Parity::Odd,
        (b"M", _) => Parity::Mark,
        (b"S", _) => Parity::Space,
        _ => return None,
    };
    let is_well_formed = items.clone().all(|item| item.is_empty() || is_option(item));
    let settings = LineSettings { baud, parity, data_bits, stop_bits };
    is_well_formed.then(|| (settings, items.any(|item| item == b"LF")))
}
