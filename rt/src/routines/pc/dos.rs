//! INT 21h as in DOS 3.30: the console, the clock, the drives and the process.

use basc_cpu::i8086::Byte::{Ah, Al, Dl};
use basc_cpu::i8086::Word::{Ax, Bx, Cx, Ds, Dx, Es};
use basc_cpu::i8086::{Cpu, Far, ZERO};
use basc_hal::{DateTime, Key};

use super::computer::Computer;
use super::{dos_blocks, dos_files};
use crate::memory::DATA_SEGMENT;
use crate::routines::{Served, print};
use crate::{Machine, Result, Signal};

/// The segment of the program's prefix, which holds its command line.
const PREFIX: u16 = DATA_SEGMENT - 0x10;
pub const COMMAND_LINE: Far = Far(PREFIX, 0x80);
const LONGEST_COMMAND_LINE: usize = 126;
const TOP_OF_MEMORY: u16 = 0xA000;
const VERSION: [u8; 2] = [3, 30];
const DRIVE_LETTERS: u8 = 26;

pub fn write_prefix(pc: &mut Computer) {
    let words = pc.m.options.arguments.iter().map(|word| word.as_encoded_bytes());
    let mut line: Vec<u8> = words.flat_map(|word| b" ".iter().chain(word)).copied().collect();
    line.truncate(LONGEST_COMMAND_LINE);
    pc.store(Far(PREFIX, 0), &[[0xCD, 0x20], TOP_OF_MEMORY.to_le_bytes()].concat());
    pc.store(COMMAND_LINE, &[&[line.len() as u8], &line[..], b"\r"].concat());
}

pub fn serve(pc: &mut Computer, cpu: &mut Cpu) -> Served {
    match cpu.byte(Ah) {
        0x00 | 0x4C => return Err(Signal::Exit(0).into()),
        function @ (0x01 | 0x02 | 0x05..=0x0B) => console(pc, cpu, function)?,
        0x0C => {
            pc.m.hardware.drain_keys();
            if let function @ (0x01 | 0x06..=0x08 | 0x0A) = cpu.byte(Al) {
                console(pc, cpu, function)?;
            }
        }
        // Every write is flushed at once, and neither verifying nor checking for Break is a choice.
        0x0D | 0x2E => {}
        0x33 => cpu.set_byte(Dl, 0),
        0x54 => cpu.set_byte(Al, 0),
        0x0E => {
            _ = pc.m.drives()?.set_default_letter(cpu.byte(Dl).saturating_add(b'A'));
            cpu.set_byte(Al, DRIVE_LETTERS);
        }
        0x19 => cpu.set_byte(Al, pc.m.drives()?.default_letter() - b'A'),
        0x1A => pc.m.routines.pc.dos.buffer = cpu.far(Ds, Dx),
        0x2F => Far(cpu[Es], cpu[Bx]) = pc.m.routines.pc.dos.buffer,
        0x25 => Far::vector(cpu.byte(Al)).write_far(pc, cpu.far(Ds, Dx)),
        0x35 => Far(cpu[Es], cpu[Bx]) = Far::vector(cpu.byte(Al)).read_far(pc),
        function @ 0x2A..=0x2D => clock(pc.m, cpu, function)?,
        0x30 => (cpu[Ax], cpu[Bx], cpu[Cx]) = (u16::from_le_bytes(VERSION), 0, 0),
        0x51 | 0x62 => cpu[Bx] = PREFIX,
        0x0F..=0x17 | 0x21..=0x24 => dos_blocks::serve(pc, cpu)?,
        _ => dos_files::serve(pc, cpu)?,
    }
    Ok(())
}

fn console(pc: &mut Computer, cpu: &mut Cpu, function: u8) -> Result {
    let (byte, address) = (cpu.byte(Dl), cpu.far(Ds, Dx));
    match function {
        0x06 if byte == 0xFF => {
            let has_key = has_key(pc.m)?;
            cpu.set_byte(Al, if has_key { next_byte(pc.m)? } else { 0 });
            cpu.set_flag(ZERO, !has_key);
        }
        0x02 | 0x06 => show(pc.m, &[byte]),
        0x05 => print(pc.m, &[byte]),
        0x09 => {
            let text = pc.load_until(address, b'$');
            show(pc.m, &text);
        }
        0x0A => {
            let mut line = pc.m.hardware.read_line(false)?;
            show(pc.m, b"\r");
            line.truncate(pc.load(address, 1)[0].saturating_sub(1).into());
            pc.store(address.plus(1), &[&[line.len() as u8], &line[..], b"\r"].concat());
        }
        0x0B => cpu.set_byte(Al, if has_key(pc.m)? { 0xFF } else { 0 }),
        _ => {
            cpu.set_byte(Al, next_byte(pc.m)?);
            if function == 0x01 {
                show(pc.m, &[cpu.byte(Al)]);
            }
        }
    }
    Ok(())
}

pub fn show(m: &mut Machine, text: &[u8]) {
    for &byte in text {
        if byte == b'\t' { m.hardware.write(b"\t") } else { m.hardware.teletype(byte) }
    }
}

fn has_key(m: &mut Machine) -> Result<bool> {
    Ok(m.routines.pc.dos.second_byte.is_some() || m.hardware.key_waiting()?)
}

/// An extended key comes as a zero and then its code.
fn next_byte(m: &mut Machine) -> Result<u8> {
    if let Some(code) = m.routines.pc.dos.second_byte.take() {
        return Ok(code);
    }
    let key = m.hardware.wait_key()?;
    if let Key::Extended(code) = key {
        m.routines.pc.dos.second_byte = Some(code);
    }
    Ok(key.byte())
}

fn clock(m: &mut Machine, cpu: &mut Cpu, function: u8) -> Result {
    let now = m.hardware.read_clock()?;
    let pair = |high: u8, low: u8| u16::from_be_bytes([high, low]);
    let ([hour, minute], [high, low]) = (cpu[Cx].to_be_bytes(), cpu[Dx].to_be_bytes());
    let wanted = match function {
        0x2A => {
            (cpu[Cx], cpu[Dx]) = (now.year, pair(now.month, now.day));
            cpu.set_byte(Al, weekday(now));
            return Ok(());
        }
        0x2C => {
            let hundredths = (now.micros / 10_000) as u8;
            (cpu[Cx], cpu[Dx]) = (pair(now.hour, now.minute), pair(now.second, hundredths));
            return Ok(());
        }
        0x2B => DateTime { year: cpu[Cx], month: high, day: low, ..now },
        _ => DateTime { hour, minute, second: high, micros: u32::from(low) * 10_000, ..now },
    };
    let is_valid =
        wanted.is_valid() && wanted.micros < 1_000_000 && (1980..2100).contains(&wanted.year);
    if is_valid {
        m.hardware.clock.set(wanted);
    }
    cpu.set_byte(Al, if is_valid { 0 } else { 0xFF });
    Ok(())
}

/// 0 is Sunday. The year is counted from March, so that a leap day is its last.
fn weekday(DateTime { year, month, day, .. }: DateTime) -> u8 {
    let year = u32::from(year) + 400 - u32::from(month < 3);
    let days_before = (153 * ((u32::from(month) + 9) % 12) + 2) / 5;
    ((year + year / 4 - year / 100 + year / 400 + days_before + u32::from(day) + 2) % 7) as u8
}
