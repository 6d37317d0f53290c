//! CP/M 2.2's BDOS, and the character devices of its BIOS.

use super::control_block::{self as fcb, EXTENT, RECORD, RECORDS_PER_EXTENT};
use super::{Fault, Served, load, load_until, print, store};
use crate::cpm::{END_MARK, SECTOR, read_echoed};
use crate::{Machine, Result, Signal};

const VERSION: u16 = 0x22;
const FAILED: u16 = 0xFF;
const IO_BYTE: u16 = 3;
const DEFAULT_BUFFER: u16 = 0x80;
const UNUSED_ENTRY: u8 = 0xE5;
/// The other fields of a control block: the extent's high part, and its count of records.
const MODULE: usize = 14;
const RECORD_COUNT: usize = 15;
const EXTENTS_PER_MODULE: u64 = 32;

#[derive(Default)]
pub struct State {
    /// Where records go, if it is not the default buffer.
    buffer: Option<u16>,
    user: u8,
    /// The directory entries that a search has yet to give, last first.
    found: Vec<[u8; 32]>,
}

/// A character device's entry, as the BIOS and TDL's monitor both have them.
#[derive(Clone, Copy)]
pub enum Device {
    Status,
    Keyboard,
    Screen,
    Printer,
    Punch,
    Reader,
}

/// Sends `byte` to a device, or gives the byte that it has.
pub fn use_device(m: &mut Machine, device: Device, byte: u8) -> Result<u8> {
    match device {
        Device::Status => return Ok(if m.hardware.key_waiting()? { 0xFF } else { 0 }),
        Device::Keyboard => return Ok(m.hardware.wait_key()?.byte()),
        Device::Reader => return Ok(m.hardware.reader.read().unwrap_or(END_MARK)),
        Device::Screen => m.hardware.write(&[byte]),
        Device::Printer => print(m, &[byte]),
        Device::Punch => _ = m.hardware.punch.write(&[byte]),
    }
    Ok(0)
}

/// Performs the function in C with the argument in DE, and gives HL.
pub fn call(m: &mut Machine, function: u8, argument: u16) -> Served<u16> {
    let byte = argument as u8;
    match function {
        0 => return Err(Signal::Exit(0).into()),
        1 => return Ok(read_echoed(m)?.into()),
        6 if byte == 0xFF => return Ok(m.hardware.poll_key()?.map_or(0, |key| key.byte().into())),
        2..=6 | 11 => {
            let device = match function {
                3 => Device::Reader,
                4 => Device::Punch,
                5 => Device::Printer,
                _ if function == 11 || (function, byte) == (6, 0xFE) => Device::Status,
                _ => Device::Screen,
            };
            return Ok(use_device(m, device, byte)?.into());
        }
        7 => return Ok(load(m, IO_BYTE, 1)[0].into()),
        8 => store(m, IO_BYTE, &[byte]),
        9 => {
            let text = load_until(m, argument, b'$');
            m.hardware.write(&text);
        }
        10 => {
            let mut line = m.hardware.read_line(false)?;
            m.hardware.write(b"\r");
            line.truncate(load(m, argument, 1)[0].into());
            store(m, argument.wrapping_add(1), &[&[line.len() as u8], &line[..]].concat());
        }
        12 => return Ok(VERSION),
        13 => {
            m.routines.bdos.buffer = None;
            return call(m, 14, 0);
        }
        14 => {
            let selected = m.drives()?.set_default_letter(b'A' + (byte & 15));
            return Ok(if selected.is_ok() { 0 } else { FAILED });
        }
        18 => return Ok(next_entry(m)),
        24 => {
            let drives = m.drives()?;
            let is_there = |drive: &u8| drives.current_dir(&[b'A' + drive, b':']).is_ok();
            return Ok((0..16).filter(is_there).map(|drive| 1 << drive).sum());
        }
        25 => return Ok((m.drives()?.default_letter() - b'A').into()),
        26 => m.routines.bdos.buffer = Some(argument),
        // No drive is write-protected by software, and none has a map to forget.
        29 | 37 => {}
        32 if byte == 0xFF => return Ok(m.routines.bdos.user.into()),
        32 => m.routines.bdos.user = byte & 31,
        15..=17 | 19..=23 | 30 | 33..=36 | 40 => {
            let mut block = load(m, argument, fcb::SIZE);
            let status = on_file(m, function, &mut block)?;
            let size = if function < 33 { fcb::SEQUENTIAL_SIZE } else { fcb::SIZE };
            store(m, argument, &block[..size.into()]);
            // The entry goes last, since a search's block may lie in the buffer.
            return Ok(if function == 17 { next_entry(m) } else { status });
        }
        _ => return Err(Fault::UnknownService(format!("BDOS function {function}"))),
    }
    Ok(0)
}

fn on_file(m: &mut Machine, function: u8, block: &mut [u8]) -> Result<u16> {
    let is_done = match function {
        15 => fcb::length(m, block)?.inspect(|&length| open(block, length)).is_some(),
        16 | 30 => fcb::length(m, block)?.is_some(),
        17 => search(m, block).map(|()| true)?,
        19 => fcb::delete(m, block)?,
        20 | 21 => {
            let record = position(block);
            let status = transfer(m, block, record, function == 21)?;
            set_position(block, record + u64::from(status == 0));
            return Ok(status);
        }
        22 => {
            open(block, 0);
            fcb::create(m, block)?
        }
        23 => fcb::rename(m, block)?,
        35 => {
            let length = fcb::length(m, block)?;
            fcb::set_random_record(block, length.unwrap_or(0).div_ceil(SECTOR));
            length.is_some()
        }
        36 => {
            fcb::set_random_record(block, position(block));
            true
        }
        _ => {
            let record = fcb::random_record(block);
            set_position(block, record);
            return transfer(m, block, record, function != 33);
        }
    };
    Ok(if is_done { 0 } else { FAILED })
}

fn open(block: &mut [u8], length: u64) {
    let before = u64::from(block[EXTENT]) * RECORDS_PER_EXTENT;
    block[MODULE] = 0;
    block[RECORD_COUNT] =
        length.div_ceil(SECTOR).saturating_sub(before).min(RECORDS_PER_EXTENT) as u8;
}

/// Gives 0, or 1 at the end of the file, or 2 for a full disk.
fn transfer(m: &mut Machine, block: &[u8], record: u64, writes: bool) -> Result<u16> {
    let buffer = m.routines.bdos.buffer.unwrap_or(DEFAULT_BUFFER);
    if writes {
        let bytes = load(m, buffer, SECTOR as u16);
        return Ok(if fcb::write(m, block, record, &bytes)? { 0 } else { 2 });
    }
    let mut bytes = fcb::read(m, block, record, SECTOR)?;
    if bytes.is_empty() {
        return Ok(1);
    }
    bytes.resize(SECTOR as usize, END_MARK);
    store(m, buffer, &bytes);
    Ok(0)
}

fn position(block: &[u8]) -> u64 {
    let extent = u64::from(block[MODULE] & 15) * EXTENTS_PER_MODULE + u64::from(block[EXTENT]);
    extent * RECORDS_PER_EXTENT + u64::from(block[RECORD])
}

fn set_position(block: &mut [u8], record: u64) {
    let extent = record / RECORDS_PER_EXTENT;
    block[RECORD] = (record % RECORDS_PER_EXTENT) as u8;
    block[EXTENT] = (extent % EXTENTS_PER_MODULE) as u8;
    block[MODULE] = (extent / EXTENTS_PER_MODULE) as u8;
}

/// Each file has one entry, that of its first extent. A drive of `?` asks for every file.
fn search(m: &mut Machine, block: &[u8]) -> Result {
    let files = fcb::search(m, if block[0] == b'?' { b"\0???????????" } else { block })?;
    let state = &mut m.routines.bdos;
    state.found.clear();
    for (name, file) in files.iter().rev() {
        let mut entry = [0; 32];
        entry[0] = state.user;
        entry[fcb::NAME].copy_from_slice(name);
        open(&mut entry, file.size);
        state.found.push(entry);
    }
    Ok(())
}

fn next_entry(m: &mut Machine) -> u16 {
    let Some(entry) = m.routines.bdos.found.pop() else { return FAILED };
    let mut sector = entry.to_vec();
    sector.resize(SECTOR as usize, UNUSED_ENTRY);
    store(m, m.routines.bdos.buffer.unwrap_or(DEFAULT_BUFFER), &sector);
    0
}
