//! An instruction's prefixes and operands.

use super::Word::{self, Bp, Bx, Di, Ds, Si, Ss};
use super::{Cpu, Far};
use crate::Ports;

/// The instruction that is running.
pub struct Instruction<'a, B> {
    pub cpu: &'a mut Cpu,
    pub bus: &'a mut B,
    /// The segment that a prefix chose.
    pub segment: Option<u16>,
    /// After REP: the zero flag on which a comparison goes on.
    pub repeat: Option<bool>,
    /// Whether its operands are words.
    pub is_wide: bool,
}

#[derive(Clone, Copy)]
pub enum Operand {
    /// By its code. Segment registers follow the other words.
    Register(u8),
    Memory(Far),
}

pub const ACCUMULATOR: Operand = Operand::Register(0);

pub fn segment_register(code: u8) -> Operand {
    Operand::Register(Word::Es as u8 + (code & 3))
}

impl<B: Ports> Instruction<'_, B> {
    pub fn fetch(&mut self) -> u8 {
        let byte = self.bus.read(self.cpu.place().linear());
        self.cpu.ip = self.cpu.ip.wrapping_add(1);
        byte
    }

    pub fn fetch_signed(&mut self) -> u16 {
        self.fetch() as i8 as u16
    }

    pub fn fetch_word(&mut self) -> u16 {
        u16::from_le_bytes([self.fetch(), self.fetch()])
    }

    pub fn immediate(&mut self) -> u16 {
        if self.is_wide { self.fetch_word() } else { self.fetch().into() }
    }

    /// Reads the mode byte, and gives its register field and the operand that the rest names.
    pub fn operands(&mut self) -> (u8, Operand) {
        let byte = self.fetch();
        let (mode, field, form) = (byte >> 6, byte >> 3 & 7, byte & 7);
        let (segment, registers): (Word, &[Word]) = match form {
            _ if mode == 3 => return (field, Operand::Register(form)),
            0 => (Ds, &[Bx, Si]),
            1 => (Ds, &[Bx, Di]),
            2 => (Ss, &[Bp, Si]),
            3 => (Ss, &[Bp, Di]),
            4 => (Ds, &[Si]),
            5 => (Ds, &[Di]),
            6 if mode == 0 => (Ds, &[]),
            6 => (Ss, &[Bp]),
            _ => (Ds, &[Bx]),
        };
        let displacement = match mode {
            0 if !registers.is_empty() => 0,
            1 => self.fetch_signed(),
            _ => self.fetch_word(),
        };
        let offset = registers.iter().fold(displacement, |sum, &it| sum.wrapping_add(self.cpu[it]));
        (field, self.memory(segment, offset))
    }

    /// The target and the source. Bit 1 of the opcode makes the register field the target.
    pub fn directed_operands(&mut self, opcode: u8) -> (Operand, Operand) {
        let (field, other) = self.operands();
        let register = Operand::Register(field);
        if opcode & 2 != 0 { (register, other) } else { (other, register) }
    }

    pub fn memory(&self, usual: Word, offset: u16) -> Operand {
        Operand::Memory(Far(self.segment.unwrap_or(self.cpu[usual]), offset))
    }

    pub fn get(&mut self, operand: Operand) -> u16 {
        match (operand, self.is_wide) {
            (Operand::Register(code), true) => self.cpu.registers[usize::from(code)],
            (Operand::Register(code), false) => self.cpu.byte_by_code(code).into(),
            (Operand::Memory(address), true) => address.read_word(self.bus),
            (Operand::Memory(address), false) => self.bus.read(address.linear()).into(),
        }
    }

    pub fn set(&mut self, operand: Operand, value: u16) {
        match (operand, self.is_wide) {
            (Operand::Register(code), true) => self.cpu.registers[usize::from(code)] = value,
            (Operand::Register(code), false) => self.cpu.set_byte_by_code(code, value as u8),
            (Operand::Memory(address), true) => address.write_word(self.bus, value),
            (Operand::Memory(address), false) => self.bus.write(address.linear(), value as u8),
        }
    }

    pub fn copy(&mut self, target: Operand, source: Operand) {
        let value = self.get(source);
        self.set(target, value);
    }
}
