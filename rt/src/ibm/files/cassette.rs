//! CAS1:, whose files are read and recorded whole.

use basc_disk::DiskError;
use basc_hal::Cassette;

use super::{Device, Margin, Mode, disk_error};
use crate::ibm::errors::{BAD_FILE_MODE, DEVICE_IO_ERROR, DEVICE_UNAVAILABLE};
use crate::prelude::*;

/// More than a C-90 held.
const LONGEST_FILE: usize = 1 << 20;

/// The name on the tape, if a file's name is the cassette's.
pub fn name_on_tape(name: &[u8]) -> Option<&[u8]> {
    let (device, rest) = name.trim_ascii().split_at_checked(5)?;
    device.eq_ignore_ascii_case(b"CAS1:").then_some(rest)
}

pub fn find(m: &mut Machine, name: &[u8], kind: u8) -> Result<Vec<u8>> {
    let found = cassette(m)?.find(name, kind).map_err(|_| DEVICE_IO_ERROR)?;
    found.ok_or(disk_error(DiskError::NotFound))
}

/// The text of a program that SAVE has recorded, or else that of a listing.
pub fn find_program(m: &mut Machine, name: &[u8]) -> Result<Vec<u8>> {
    let bytes = find(m, name, Cassette::PROGRAM).or_else(|_| find(m, name, Cassette::DATA))?;
    let decoded = basc_stored::decode(&bytes, Some(basc_stored::Family::Ibm));
    Ok(decoded.map_err(|_| BAD_FILE_MODE)?.source().to_vec())
}

pub fn record(m: &mut Machine, name: &[u8], kind: u8, data: &[u8]) -> Result {
    Ok(cassette(m)?.record(name, kind, data).map_err(|_| DEVICE_IO_ERROR)?)
}

fn cassette(m: &mut Machine) -> Result<&mut Cassette> {
    Ok(m.hardware.cassette.as_mut().ok_or(DEVICE_UNAVAILABLE)?)
}

pub(super) fn open(m: &mut Machine, name: &[u8], mode: Mode) -> Result<Box<dyn Device>> {
    cassette(m)?;
    Ok(match mode {
        Mode::Input => Box::new(Playing { data: find(m, name, Cassette::DATA)?, next: 0 }),
        Mode::Output => {
            Box::new(Recording { name: name.to_vec(), data: Vec::new(), margin: Margin::default() })
        }
        Mode::Append | Mode::Random => return Err(BAD_FILE_MODE.into()),
    })
}

struct Playing {
    data: Vec<u8>,
    next: usize,
}

impl Device for Playing {
    fn peek(&mut self, _: &mut Machine) -> Result<&[u8]> {
        Ok(&self.data[self.next..])
    }

    fn consume(&mut self, count: usize) {
        self.next += count;
    }
}

struct Recording {
    name: Vec<u8>,
    data: Vec<u8>,
    margin: Margin,
}

impl Device for Recording {
    fn write(&mut self, _: &mut Machine, bytes: &[u8]) -> Result {
        if self.data.len() + bytes.len() > LONGEST_FILE {
            return Err(DEVICE_IO_ERROR.into());
        }
        self.margin.advance(bytes);
        self.data.extend_from_slice(bytes);
        Ok(())
    }

    fn margin(&self, _: &Machine) -> Margin {
        self.margin
    }

    fn close(&mut self, m: &mut Machine) -> Result {
        record(m, &self.name, Cassette::DATA, &self.data)
    }
}
