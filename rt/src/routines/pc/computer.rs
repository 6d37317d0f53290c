//! The PC as the 8086 sees it: memory, ports, and the system code that the runtime stands for.

use basc_cpu::i8086::Word::{Bx, Ds, Es, Sp, Ss};
use basc_cpu::i8086::{Cpu, Far};
use basc_cpu::{Bus, Ports};
use basc_num::{Format, Num};

use super::{bios, dos};
use crate::ibm::addresses;
use crate::memory::{DATA_SEGMENT, FIRST_VARIABLE};
use crate::routines::{Fault, Served, count_step, is_empty};
use crate::{Machine, Result, Signal};

/// Below the files' control blocks.
const STACK: u16 = 0x700;
/// The handlers of the 256 interrupts, a byte each. They are in DOS's segment rather than the
/// ROM's, since programs keep a vector's segment in an integer.
const HANDLERS: Far = Far(0x70, 0x700);
/// The place that a routine returns to.
const BASIC: Far = Far(0xF600, 0x100);
/// The entries of ROM BASIC that turn the accumulator into BX, and BX into the accumulator.
const FRCINT: u32 = Far(0xF600, 3).linear();
const MAKINT: u32 = Far(0xF600, 7).linear();

/// What memory holds from the start. Programs take a vector that leads to IRET for a driver that
/// is not installed.
pub const HANDLER_CODE: (u32, &[u8]) = (HANDLERS.linear(), &[0xCF; 256]);
pub const VECTORS: (u32, &[u8]) = (0, VECTOR_TABLE.as_flattened());
const VECTOR_TABLE: [[u8; 4]; 256] = {
    let (mut table, mut number) = ([[0; 4]; 256], 0);
    while number < table.len() {
        table[number] =
            ((HANDLERS.0 as u32) << 16 | (HANDLERS.1 as u32 + number as u32)).to_le_bytes();
        number += 1;
    }
    table
};

/// Devices and BASIC's own state stand behind addresses outside this range.
const PLAIN_MEMORY: std::ops::Range<u32> = Far(DATA_SEGMENT, FIRST_VARIABLE).linear()..0xA_0000;

pub struct Computer<'a> {
    pub m: &'a mut Machine,
    /// What the accumulator holds, if that is a number.
    pub accumulator_format: Option<Format>,
    /// A stop that a device met in the middle of an instruction.
    signal: Option<Signal>,
}

impl<'a> Computer<'a> {
    pub fn new(m: &'a mut Machine) -> Self {
        Computer { m, accumulator_format: None, signal: None }
    }

    /// Pushes some words, and calls a routine in the segment of DEF SEG.
    pub fn run(&mut self, mut cpu: Cpu, offset: u16, words: &[u16]) -> Result {
        if !std::mem::replace(&mut self.m.routines.pc.has_prefix, true) {
            dos::write_prefix(self);
        }
        (cpu[Ds], cpu[Es], cpu[Ss], cpu[Sp]) = (DATA_SEGMENT, DATA_SEGMENT, DATA_SEGMENT, STACK);
        words.iter().for_each(|&word| cpu.push(self, word));
        cpu.jump(BASIC);
        let routine = Far(addresses::segment(self.m), offset);
        cpu.call(self, routine);
        let mut last = routine;
        while cpu.place() != BASIC {
            // A service is blamed on the instruction that asked for it.
            if interrupt_at(cpu.place()).is_none() {
                last = cpu.place();
            }
            let Far(segment, offset) = last;
            let outcome = self.step(&mut cpu);
            outcome.map_err(|it| it.at(self.m, format_args!("{segment:04X}:{offset:04X}")))?;
        }
        Ok(())
    }

    fn step(&mut self, cpu: &mut Cpu) -> Served {
        count_step(self.m)?;
        let address = cpu.place().linear();
        if let Some(number) = interrupt_at(cpu.place()) {
            cpu.leave_interrupt(self);
            bios::serve(self, cpu, number)?;
        } else if address == FRCINT || address == MAKINT {
            if address == FRCINT {
                let number = self.accumulator()?;
                cpu[Bx] = self.m.language.to_word.apply(number)? as u16;
            }
            self.set_accumulator(Num::int(cpu[Bx] as i16));
            cpu.leave(self);
        } else if is_empty(self.m, address as usize) && self.read(address) == 0 {
            return Err(Fault::EmptyMemory);
        } else {
            cpu.step(self).map_err(Fault::Halt)?;
        }
        self.signal.take().map_or(Ok(()), |signal| Err(signal.into()))
    }

    pub fn load(&mut self, start: Far, length: u16) -> Vec<u8> {
        (0..length).map(|step| self.read(start.plus(step).linear())).collect()
    }

    /// The bytes up to an end mark, or the whole segment if there is none.
    pub fn load_until(&mut self, start: Far, end: u8) -> Vec<u8> {
        let bytes = (0..=u16::MAX).map(|step| self.read(start.plus(step).linear()));
        bytes.take_while(|&byte| byte != end).collect()
    }

    pub fn store(&mut self, start: Far, bytes: &[u8]) {
        for (step, &byte) in (0..=u16::MAX).zip(bytes) {
            self.write(start.plus(step).linear(), byte);
        }
    }

    fn byte_unless_stopped(&mut self, outcome: Result<u8>) -> u8 {
        outcome.unwrap_or_else(|signal| {
            self.signal = Some(signal);
            0
        })
    }
}

fn interrupt_at(place: Far) -> Option<u8> {
    u8::try_from(place.linear().wrapping_sub(HANDLERS.linear())).ok()
}

impl Bus for Computer<'_> {
    fn read(&mut self, address: u32) -> u8 {
        if PLAIN_MEMORY.contains(&address) {
            return self.m.memory_bytes()[address as usize];
        }
        let outcome = addresses::read(self.m, (address >> 4) as u16, address as u16 & 15);
        self.byte_unless_stopped(outcome)
    }

    fn write(&mut self, address: u32, byte: u8) {
        if PLAIN_MEMORY.contains(&address) {
            self.m.memory_bytes()[address as usize] = byte;
        } else {
            addresses::write(self.m, (address >> 4) as u16, address as u16 & 15, byte);
        }
    }
}

impl Ports for Computer<'_> {
    fn input(&mut self, port: u16) -> u8 {
        let outcome = self.m.hardware.read_pc_port(port).map_err(Signal::Stop);
        self.byte_unless_stopped(outcome)
    }

    fn output(&mut self, port: u16, byte: u8) {
        self.m.hardware.write_pc_port(port, byte);
    }
}
