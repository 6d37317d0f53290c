//! Routines under CP/M: CBASIC's CALL, TDL's CALL and USR, and baZic's CALL and CPMFN.

use basc_cpu::Halt;
use iz80::{Cpu, Reg8, Reg16, Registers};

use super::bdos::{self, Device, use_device};
use super::{Fault, Served, count_step, is_empty, load, store, with_variables};
use crate::cpm::{BDOS, BIOS, BIOS_TABLE, JUMP};
use crate::prelude::*;

/// The stack, and the address that a routine returns to, are where the interpreter stood.
const STACK: u16 = 0x3F00;
const BASIC: u16 = 0x3F80;
const HIGHEST_FUNCTION: i32 = 36;

/// CBASIC's entry for resetting the disks.
const RESET_DISKS: u16 = 264;

/// TDL's table of jumps. Its third, for USR, leads to an error until a program patches it.
const TDL_TABLE: u16 = 0x400;
pub const USR_JUMP_AT: u16 = TDL_TABLE + 6;
const USR_ERROR: u16 = 0x0DBC;
pub const USR_JUMP: [u8; 3] = [JUMP, USR_ERROR as u8, (USR_ERROR >> 8) as u8];
/// The entries that give USR's argument and take its result: in release 3.05, and in the manual.
const GET_ARGUMENT: [u16; 2] = [TDL_TABLE + 9, TDL_TABLE + 0x27];
const PUT_RESULT: [u16; 2] = [TDL_TABLE + 0x0C, TDL_TABLE + 0x2A];
/// The Zapple monitor's table of jumps.
const MONITOR: u16 = 0xF000;

/// Serves a call into the dialect's own code, and says whether the address is one.
type Entries<'a> = &'a mut dyn FnMut(&mut Machine, &mut Registers) -> Served<bool>;

/// CBASIC's CALL.
#[builtin(writes_files)]
pub fn call(m: &mut Machine, address: i32) -> Result {
    let entries = &mut |m: &mut Machine, registers: &mut Registers| match registers.pc() {
        RESET_DISKS => bdos::call(m, 13, 0).map(|_| true),
        _ => Ok(false),
    };
    run(m, address as u16, &[], &[], entries).map(drop)
}

/// baZic's CALL, which passes DE and gives HL.
#[builtin(writes_files)]
pub fn call_with_word(m: &mut Machine, address: i32, word: Option<i32>) -> Result<i32> {
    let given = [(Reg16::DE, word.unwrap_or(0) as u16)];
    run(m, address as u16, &given, &[], &mut |_, _| Ok(false)).map(i32::from)
}

/// CPMFN.
#[builtin(writes_files)]
pub fn call_system(m: &mut Machine, function: i32, word: Option<i32>) -> Result<i32> {
    if function > HIGHEST_FUNCTION {
        return Err(crate::bazic::errors::OUT_OF_BOUNDS.into());
    }
    with_variables(m, |m| {
        let result = bdos::call(m, function as u8, word.unwrap_or(0) as u16);
        result.map(i32::from).map_err(|fault| fault.at(m, format_args!("0005")))
    })
}

/// Starts TDL's CALL.
#[builtin]
pub fn begin_call(m: &mut Machine, address: Num) -> Result {
    m.routines.address = m.language.to_word.apply(address)? as u16;
    m.routines.arguments.clear();
    Ok(())
}

#[builtin]
pub fn push_word(m: &mut Machine, value: Num) -> Result {
    m.routines.arguments.push(m.language.to_word.apply(value)? as u16);
    Ok(())
}

/// Ends TDL's CALL. The words lie on top of the return address, BC counts them, and HL points
/// at that address.
#[builtin(writes_files)]
pub fn call_with_stack(m: &mut Machine) -> Result {
    let words = m.routines.arguments.clone();
    let given = [(Reg16::BC, words.len() as u16), (Reg16::HL, STACK - 2)];
    run(m, m.routines.address, &given, &words, &mut use_monitor).map(drop)
}

/// TDL's USR. Its value is its argument, unless the routine hands back another.
#[builtin(writes_files)]
pub fn usr(m: &mut Machine, argument: Num) -> Result<Real> {
    let mut value = argument;
    run(m, USR_JUMP_AT, &[], &[], &mut |m, registers| {
        match registers.pc() {
            USR_ERROR => return Err(crate::tdl::errors::ILLEGAL_FUNCTION.into()),
            entry if GET_ARGUMENT.contains(&entry) => {
                registers.set16(Reg16::DE, m.language.to_word.apply(value)? as u16);
            }
            entry if PUT_RESULT.contains(&entry) => {
                let word = i16::from_le_bytes([registers.get8(Reg8::B), registers.a()]);
                value = Num::from_i64(m.language.real, word.into());
            }
            _ => return use_monitor(m, registers),
        }
        Ok(true)
    })?;
    Ok(Real(value))
}

fn use_monitor(m: &mut Machine, registers: &mut Registers) -> Served<bool> {
    let device = match registers.pc().wrapping_sub(MONITOR) {
        _ if !is_empty(m, registers.pc().into()) => return Ok(false),
        0x03 => Device::Keyboard,
        0x06 => Device::Reader,
        0x09 => Device::Screen,
        0x0C => Device::Punch,
        0x0F => Device::Printer,
        0x12 => Device::Status,
        _ => return Ok(false),
    };
    registers.set_a(use_device(m, device, registers.get8(Reg8::C))?);
    Ok(true)
}

/// Calls a routine with some registers given and some words pushed, and gives HL.
fn run(
    m: &mut Machine,
    address: u16,
    given: &[(Reg16, u16)],
    pushed: &[u16],
    entries: Entries,
) -> Result<u16> {
    let mut cpu = m.routines.z80.take().unwrap_or_default();
    let stack: Vec<u8> =
        pushed.iter().rev().chain([&BASIC]).flat_map(|it| it.to_le_bytes()).collect();
    let top = STACK.wrapping_sub(stack.len() as u16);
    store(m, top, &stack);
    let registers = cpu.registers();
    given.iter().chain(&[(Reg16::SP, top)]).for_each(|&(pair, word)| registers.set16(pair, word));
    registers.set_pc(address);
    with_variables(m, |m| {
        while cpu.registers().pc() != BASIC {
            let address = cpu.registers().pc();
            step(m, &mut cpu, entries).map_err(|it| it.at(m, format_args!("{address:04X}")))?;
        }
        Ok(())
    })?;
    Ok(m.routines.z80.insert(cpu).registers().get16(Reg16::HL))
}

fn step(m: &mut Machine, cpu: &mut Cpu, entries: Entries) -> Served {
    count_step(m)?;
    let registers = cpu.registers();
    if entries(m, registers)? || use_system(m, registers)? {
        let top = registers.get16(Reg16::SP);
        registers.set_pc(iz80::Machine::peek16(&mut Wiring(m), top));
        registers.set16(Reg16::SP, top.wrapping_add(2));
    } else if is_empty(m, registers.pc().into()) {
        return Err(Fault::EmptyMemory);
    } else {
        cpu.execute_instruction(&mut Wiring(m));
    }
    if cpu.is_halted() { Err(Fault::Halt(Halt::Waiting)) } else { Ok(()) }
}

/// Serves the BDOS and the BIOS, unless the program has put code of its own there.
fn use_system(m: &mut Machine, registers: &mut Registers) -> Served<bool> {
    let (address, byte) = (registers.pc(), registers.get8(Reg8::C));
    if address == BDOS && m.memory_bytes()[usize::from(BDOS)] == 0 {
        let result = bdos::call(m, byte, registers.get16(Reg16::DE))?;
        registers.set16(Reg16::HL, result);
        registers.set8(Reg8::B, (result >> 8) as u8);
        registers.set_a(result as u8);
        return Ok(true);
    }
    let offset = usize::from(address.wrapping_sub(BIOS));
    if BIOS_TABLE.get(offset..offset + 3).is_none_or(|entry| entry != load(m, address, 3)) {
        return Ok(false);
    }
    let result = match offset / 3 {
        0 | 1 => return Err(Signal::Exit(0).into()),
        entry @ 2..=7 => {
            use Device::*;
            use_device(m, [Status, Keyboard, Screen, Printer, Punch, Reader][entry - 2], byte)?
        }
        // The printer is always ready.
        15 => 0xFF,
        entry => return Err(Fault::UnknownService(format!("BIOS entry {entry}"))),
    };
    registers.set_a(result);
    Ok(true)
}

struct Wiring<'a>(&'a mut Machine);

impl iz80::Machine for Wiring<'_> {
    fn peek(&mut self, address: u16) -> u8 {
        self.0.memory_bytes()[usize::from(address)]
    }

    fn poke(&mut self, address: u16, byte: u8) {
        self.0.memory_bytes()[usize::from(address)] = byte;
    }

    fn port_in(&mut self, port: u16) -> u8 {
        self.0.read_port(port as u8)
    }

    fn port_out(&mut self, port: u16, byte: u8) {
        self.0.write_port(port as u8, byte);
    }
}
