//! The PC's interrupts, and the BIOS's services other than video.

use basc_cpu::i8086::Byte::{Ah, Al};
use basc_cpu::i8086::Word::{Ax, Cx, Dx};
use basc_cpu::i8086::{CARRY, Cpu, Far, ZERO};
use basc_hal::{DateTime, Key};

use super::computer::Computer;
use super::{diskette, dos, video};
use crate::Signal;
use crate::routines::{Fault, Served, print};

/// The BIOS's own data.
const EQUIPMENT: Far = Far(0x40, 0x10);
const MEMORY_SIZE: Far = Far(0x40, 0x13);
const SHIFT_STATE: Far = Far(0x40, 0x17);
const TICKS_PER_DAY: u64 = 1_573_040;

const PRINTER_READY: u8 = 0x90;
const LINE_READY: u16 = 0x6030;
const LINE_HAS_BYTE: u16 = 0x0100;
const LINE_TIMED_OUT: u16 = 0x8000;
const NOT_SUPPORTED: u8 = 0x86;

pub fn serve(pc: &mut Computer, cpu: &mut Cpu, number: u8) -> Served {
    match (number, cpu.byte(Ah)) {
        (0x05, _) => video::print_screen(pc),
        (0x10, _) => video::serve(pc, cpu)?,
        (0x11, _) => cpu[Ax] = EQUIPMENT.read_word(pc),
        (0x12, _) => cpu[Ax] = MEMORY_SIZE.read_word(pc),
        (0x13, _) => diskette::serve(pc, cpu)?,
        (0x14, function @ 0..=3) => serial_line(pc, cpu, function)?,
        (0x15, 0x86) => {
            let micros = u64::from(cpu[Cx]) << 16 | u64::from(cpu[Dx]);
            pc.m.hardware.wait_until(pc.m.hardware.clock.elapsed() + micros)?;
            cpu.set_flag(CARRY, false);
        }
        (0x15, _) => {
            cpu.set_byte(Ah, NOT_SUPPORTED);
            cpu.set_flag(CARRY, true);
        }
        (0x16, 0x00 | 0x10) => cpu[Ax] = key_word(pc.m.hardware.wait_key()?),
        (0x16, 0x01 | 0x11) => {
            let key = pc.m.hardware.peek_key()?;
            cpu[Ax] = key.map_or(cpu[Ax], key_word);
            cpu.set_flag(ZERO, key.is_none());
        }
        (0x16, 0x02 | 0x12) => cpu.set_byte(Al, pc.load(SHIFT_STATE, 1)[0]),
        (0x17, function @ 0..=2) => {
            if function == 0 {
                print(pc.m, &[cpu.byte(Al)]);
            }
            cpu.set_byte(Ah, PRINTER_READY);
        }
        (0x1A, function @ (0..=2 | 4)) => clock(pc, cpu, function)?,
        (0x19 | 0x20, _) => return Err(Signal::Exit(0).into()),
        (0x21, _) => dos::serve(pc, cpu)?,
        (0x29, _) => pc.m.hardware.teletype(cpu.byte(Al)),
        // On a PC without resident programs or a mouse driver, these return at once.
        (0x1B | 0x1C | 0x28 | 0x2F | 0x33, _) => {}
        (0x00, _) => return Err(crate::ibm::errors::DIVISION_BY_ZERO.into()),
        _ => return Err(unknown(number, cpu)),
    }
    Ok(())
}

pub fn unknown(number: u8, cpu: &Cpu) -> Fault {
    Fault::UnknownService(format!("INT {number:02X}h with AH={:02X}h", cpu.byte(Ah)))
}

fn key_word(key: Key) -> u16 {
    let code = if let Key::Extended(code) = key { code } else { key.scan().0 };
    u16::from_le_bytes([key.byte(), code])
}

fn serial_line(pc: &mut Computer, cpu: &mut Cpu, function: u8) -> Served {
    let (number, byte) = ((cpu[Dx] as u8).wrapping_add(1), cpu.byte(Al));
    let line = pc.m.hardware.serial(number);
    cpu[Ax] = match (function, line) {
        (_, None) => LINE_TIMED_OUT,
        (1, Some(line)) => {
            let status = line.write(&[byte]).map_or(LINE_TIMED_OUT, |()| LINE_READY);
            status & 0xFF00 | u16::from(byte)
        }
        (2, Some(line)) => line.read().map_or(LINE_TIMED_OUT, u16::from),
        (_, Some(line)) => LINE_READY | line.peek().map_or(0, |_| LINE_HAS_BYTE),
    };
    if function == 3 && cpu[Ax] & LINE_HAS_BYTE == 0 {
        pc.m.hardware.note_empty_serial_poll(number)?;
    }
    Ok(())
}

fn clock(pc: &mut Computer, cpu: &mut Cpu, function: u8) -> Served {
    let packed =
        |value: u16| (0..4).fold(0, |bcd, at| bcd | (value / 10_u16.pow(at) % 10) << (4 * at));
    let pair = |high: u8, low: u8| packed(u16::from(high) * 100 + u16::from(low));
    let now = pc.m.hardware.read_clock()?;
    match function {
        0 => {
            let ticks = now.micros_since_midnight() * TICKS_PER_DAY / 86_400_000_000;
            (cpu[Cx], cpu[Dx]) = ((ticks >> 16) as u16, ticks as u16);
            cpu.set_byte(Al, 0);
        }
        1 => {
            let ticks = (u64::from(cpu[Cx]) << 16 | u64::from(cpu[Dx])) % TICKS_PER_DAY;
            let seconds = ticks * 86_400 / TICKS_PER_DAY;
            let [hour, minute, second] = [3600, 60, 1].map(|unit| (seconds / unit % 60) as u8);
            pc.m.hardware.clock.set(DateTime { hour, minute, second, micros: 0, ..now });
        }
        2 => (cpu[Cx], cpu[Dx]) = (pair(now.hour, now.minute), pair(now.second, 0)),
        _ => (cpu[Cx], cpu[Dx]) = (packed(now.year), pair(now.month, now.day)),
    }
    cpu.set_flag(CARRY, false);
    Ok(())
}
