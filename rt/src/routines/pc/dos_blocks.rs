//! The file services of DOS 1, which take a control block.

use basc_cpu::i8086::Byte::{Ah, Al};
use basc_cpu::i8086::Cpu;
use basc_cpu::i8086::Word::{Ds, Dx};

use super::computer::Computer;
use super::dos_files::{STAMP, attributes};
use crate::Result;
use crate::routines::control_block::{self as fcb, EXTENT, RECORD, RECORDS_PER_EXTENT};

const FAILED: u8 = 0xFF;
/// An extended block starts with this, and has its attributes before an ordinary block.
const EXTENDED: u8 = 0xFF;
const EXTENSION_SIZE: u16 = 7;
/// The fields that CP/M's block lacks.
const RECORD_SIZE: usize = 14;
const LENGTH: usize = 16;

pub fn serve(pc: &mut Computer, cpu: &mut Cpu) -> Result {
    let (function, start) = (cpu.byte(Ah), cpu.far(Ds, Dx));
    let skipped = if pc.load(start, 1) == [EXTENDED] { EXTENSION_SIZE } else { 0 };
    let (extension, address) = (pc.load(start, skipped), start.plus(skipped));
    let mut block = pc.load(address, fcb::SIZE);
    let status = if let 0x11 | 0x12 = function {
        search(pc, &extension, &block, function == 0x11)?
    } else {
        let status = on_file(pc, function, &mut block)?;
        let size = if function < 0x21 { fcb::SEQUENTIAL_SIZE } else { fcb::SIZE };
        pc.store(address, &block[..size.into()]);
        status
    };
    cpu.set_byte(Al, status);
    Ok(())
}

fn on_file(pc: &mut Computer, function: u8, block: &mut [u8]) -> Result<u8> {
    let position = word_at(block, EXTENT) * RECORDS_PER_EXTENT + u64::from(block[RECORD]);
    let is_done = match function {
        0x0F | 0x16 => {
            let is_there = function == 0x0F || fcb::create(pc.m, block)?;
            let length = fcb::length(pc.m, block)?.filter(|_| is_there);
            block[EXTENT..LENGTH].copy_from_slice(&[0, 0, 128, 0]);
            block[LENGTH..][..4].copy_from_slice(&length.unwrap_or(0).to_le_bytes()[..4]);
            length.is_some()
        }
        0x10 => fcb::length(pc.m, block)?.is_some(),
        0x13 => fcb::delete(pc.m, block)?,
        0x17 => fcb::rename(pc.m, block)?,
        0x23 => {
            let (length, size) = (fcb::length(pc.m, block)?, word_at(block, RECORD_SIZE).max(1));
            fcb::set_random_record(block, length.unwrap_or(0).div_ceil(size));
            length.is_some()
        }
        0x24 => {
            fcb::set_random_record(block, position);
            true
        }
        _ => {
            let is_sequential = function < 0x21;
            let record = if is_sequential { position } else { fcb::random_record(block) };
            let status = transfer(pc, block, record, matches!(function, 0x15 | 0x22))?;
            let next = record + u64::from(is_sequential && status != 1);
            block[EXTENT..][..2].copy_from_slice(&(next / RECORDS_PER_EXTENT).to_le_bytes()[..2]);
            block[RECORD] = (next % RECORDS_PER_EXTENT) as u8;
            return Ok(status);
        }
    };
    Ok(if is_done { 0 } else { FAILED })
}

/// Gives 0, or 1 for the end of the file or a full disk, or 3 for part of a record.
fn transfer(pc: &mut Computer, block: &[u8], record: u64, writes: bool) -> Result<u8> {
    let (buffer, size) = (pc.m.routines.pc.dos.buffer, word_at(block, RECORD_SIZE));
    if writes {
        let bytes = pc.load(buffer, size as u16);
        return Ok((!fcb::write(pc.m, block, record, &bytes)?).into());
    }
    let mut bytes = fcb::read(pc.m, block, record, size)?;
    let status = match bytes.len() as u64 {
        0 => return Ok(1),
        count if count < size => 3,
        _ => 0,
    };
    bytes.resize(size as usize, 0);
    pc.store(buffer, &bytes);
    Ok(status)
}

/// Puts the drive and a directory entry in the buffer, after the block's extension if it has one.
fn search(pc: &mut Computer, extension: &[u8], block: &[u8], is_first: bool) -> Result<u8> {
    if is_first {
        let wanted = extension.last().copied().unwrap_or(0);
        let mut found = super::dos_files::list(pc.m, &fcb::path(block), wanted)?;
        found.reverse();
        pc.m.routines.pc.dos.block_search = found;
    }
    let Some((name, entry)) = pc.m.routines.pc.dos.block_search.pop() else { return Ok(FAILED) };
    let drive = if block[0] == 0 { pc.m.drives()?.default_letter() - b'@' } else { block[0] };
    let (size, buffer) = ((entry.size as u32).to_le_bytes(), pc.m.routines.pc.dos.buffer);
    let fields =
        [extension, &[drive], &name, &[attributes(&entry)], &[0; 10], &STAMP, &[0; 2], &size];
    pc.store(buffer, &fields.concat());
    Ok(0)
}

fn word_at(block: &[u8], at: usize) -> u64 {
    u16::from_le_bytes([block[at], block[at + 1]]).into()
}
