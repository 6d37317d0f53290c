//! SSB's USER, and the entries of the MIKBUG monitor.

use basc_cpu::Bus;
use basc_cpu::m6800::Cpu;

use super::{Fault, Served, count_step, is_empty, load, load_until, store};
use crate::prelude::*;

/// Where memory holds the routine's address, and that of its argument.
pub const ROUTINE_AT: u16 = 0x28;
const ARGUMENT_AT: u16 = 0x30;
/// These are where the interpreter stood. Until a program sets another, the routine is BASIC
/// itself, and so returns at once.
pub const BASIC: u16 = 0x1F80;
const ARGUMENT: u16 = 0x1F70;
const STACK: u16 = 0x1F00;

const SOFTWARE_INTERRUPT: u8 = 0x3F;
const END_OF_TEXT: u8 = 4;

/// USER. The routine sees the number with a guard byte before its exponent, and may change it.
#[builtin]
pub fn user(m: &mut Machine, argument: Num) -> Result<Real> {
    let mut bytes = [0; 7];
    argument.to_bytes(&mut bytes);
    bytes.swap(5, 6);
    store(m, ARGUMENT, &bytes);
    store(m, ARGUMENT_AT, &ARGUMENT.to_be_bytes());

    let mut cpu = Cpu { pc: BASIC, sp: STACK, ..Cpu::default() };
    let routine = load(m, ROUTINE_AT, 2);
    cpu.call(m, u16::from_be_bytes([routine[0], routine[1]]));
    while cpu.pc != BASIC {
        let address = cpu.pc;
        step(m, &mut cpu).map_err(|fault| fault.at(m, format_args!("{address:04X}")))?;
    }
    let mut bytes = load(m, ARGUMENT, 7);
    bytes.remove(5);
    Ok(Real(Num::from_bytes(argument.format, &bytes)))
}

fn step(m: &mut Machine, cpu: &mut Cpu) -> Served {
    count_step(m)?;
    if is_empty(m, cpu.pc.into()) {
        use_monitor(m, cpu)?;
        cpu.leave(m);
        return Ok(());
    }
    if m.read(cpu.pc.into()) == SOFTWARE_INTERRUPT && is_empty(m, 0xFFFA) {
        return Err(Fault::UnknownService("SWI".to_owned()));
    }
    cpu.step(m).map_err(Fault::Halt)
}

fn use_monitor(m: &mut Machine, cpu: &mut Cpu) -> Served {
    let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble & 15)];
    let mut hexadecimal = |count: u16, after: &[u8]| {
        let bytes = load(m, cpu.x, count);
        cpu.x = cpu.x.wrapping_add(count);
        let digits = bytes.into_iter().flat_map(|byte| [digit(byte >> 4), digit(byte)]);
        digits.chain(after.iter().copied()).collect()
    };
    let text = match cpu.pc {
        // OUTHL, OUTHR, OUT2H, OUT4HS, OUT2HS and OUTS
        0xE067 => vec![digit(cpu.a >> 4)],
        0xE06B => vec![digit(cpu.a)],
        0xE0BF => hexadecimal(1, b""),
        0xE0C8 => hexadecimal(2, b" "),
        0xE0CA => hexadecimal(1, b" "),
        0xE0CC => vec![b' '],
        // OUTCH and OUTEEE
        0xE075 | 0xE1D1 => vec![cpu.a],
        // INCH and INEEE, which echo
        0xE078 | 0xE1AC => {
            cpu.a = m.hardware.wait_key()?.byte() & 0x7F;
            vec![cpu.a]
        }
        // PDATA1
        0xE07E => {
            let text = load_until(m, cpu.x, END_OF_TEXT);
            cpu.x = cpu.x.wrapping_add(text.len() as u16);
            text
        }
        // START and CONTRL
        0xE0D0 | 0xE0E3 => return Err(Signal::Exit(0).into()),
        _ => return Err(Fault::EmptyMemory),
    };
    m.hardware.write(&text);
    Ok(())
}

/// The 6800 has plain memory only.
impl Bus for Machine {
    fn read(&mut self, address: u32) -> u8 {
        self.memory_bytes()[address as usize]
    }

    fn write(&mut self, address: u32, byte: u8) {
        self.memory_bytes()[address as usize] = byte;
    }
}
