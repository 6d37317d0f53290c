//! The Intel 8086: its registers, its flags and its stack.

mod arithmetic;
mod execute;
mod operands;
mod strings;

use std::ops::{Index, IndexMut};

use crate::{Bus, Halt, Ports};

/// The 16-bit registers, in the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Word { Ax, Cx, Dx, Bx, Sp, Bp, Si, Di, Es, Cs, Ss, Ds }

/// The halves of the first four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Byte { Al, Cl, Dl, Bl, Ah, Ch, Dh, Bh }

use Word::{Cs, Sp, Ss};

pub const CARRY: u16 = 1;
pub const ZERO: u16 = 1 << 6;
const PARITY: u16 = 1 << 2;
const HALF_CARRY: u16 = 1 << 4;
const SIGN: u16 = 1 << 7;
const TRAP: u16 = 1 << 8;
const INTERRUPTS: u16 = 1 << 9;
const DOWNWARD: u16 = 1 << 10;
const OVERFLOW: u16 = 1 << 11;
/// The bits that a program can change, and those that always read as set.
const CHANGEABLE: u16 = 0x0FD5;
const FIXED: u16 = 0xF002;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cpu {
    pub registers: [u16; 12],
    pub ip: u16,
    pub flags: u16,
}

/// A segment and an offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Far(pub u16, pub u16);

impl Default for Cpu {
    fn default() -> Self {
        Cpu { registers: [0; 12], ip: 0, flags: FIXED | INTERRUPTS }
    }
}

impl Cpu {
    /// Runs an instruction with its prefixes, and with all its repetitions.
    pub fn step(&mut self, bus: &mut impl Ports) -> Result<(), Halt> {
        operands::Instruction { cpu: self, bus, segment: None, repeat: None, is_wide: true }.run()
    }

    /// Where the next instruction is.
    pub fn place(&self) -> Far {
        Far(self[Cs], self.ip)
    }

    pub fn jump(&mut self, Far(segment, offset): Far) {
        (self[Cs], self.ip) = (segment, offset);
    }

    /// The address in two registers.
    pub fn far(&self, segment: Word, offset: Word) -> Far {
        Far(self[segment], self[offset])
    }

    pub fn byte(&self, register: Byte) -> u8 {
        self.byte_by_code(register as u8)
    }

    pub fn set_byte(&mut self, register: Byte, value: u8) {
        self.set_byte_by_code(register as u8, value);
    }

    pub fn set_flag(&mut self, flag: u16, is_set: bool) {
        self.flags = if is_set { self.flags | flag } else { self.flags & !flag };
    }

    pub fn push(&mut self, bus: &mut impl Bus, word: u16) {
        self[Sp] = self[Sp].wrapping_sub(2);
        self.far(Ss, Sp).write_word(bus, word);
    }

    /// A far CALL.
    pub fn call(&mut self, bus: &mut impl Bus, target: Far) {
        self.push(bus, self[Cs]);
        self.push(bus, self.ip);
        self.jump(target);
    }

    /// A far RET.
    pub fn leave(&mut self, bus: &mut impl Bus) {
        self.ip = self.pop(bus);
        self[Cs] = self.pop(bus);
    }

    /// IRET.
    pub fn leave_interrupt(&mut self, bus: &mut impl Bus) {
        self.leave(bus);
        self.pop_flags(bus);
    }

    fn interrupt(&mut self, bus: &mut impl Bus, number: u8) {
        let handler = Far::vector(number).read_far(bus);
        self.push(bus, self.flags);
        self.flags &= !(TRAP | INTERRUPTS);
        self.call(bus, handler);
    }

    fn pop(&mut self, bus: &mut impl Bus) -> u16 {
        let word = self.far(Ss, Sp).read_word(bus);
        self[Sp] = self[Sp].wrapping_add(2);
        word
    }

    fn pop_flags(&mut self, bus: &mut impl Bus) {
        self.flags = self.pop(bus) & CHANGEABLE | FIXED;
    }

    fn has(&self, flags: u16) -> bool {
        self.flags & flags != 0
    }

    fn byte_by_code(&self, code: u8) -> u8 {
        self.registers[usize::from(code & 3)].to_le_bytes()[usize::from(code >> 2)]
    }

    fn set_byte_by_code(&mut self, code: u8, value: u8) {
        let register = &mut self.registers[usize::from(code & 3)];
        let mut halves = register.to_le_bytes();
        halves[usize::from(code >> 2)] = value;
        *register = u16::from_le_bytes(halves);
    }
}

impl Index<Word> for Cpu {
    type Output = u16;

    fn index(&self, register: Word) -> &u16 {
        &self.registers[register as usize]
    }
}

impl IndexMut<Word> for Cpu {
    fn index_mut(&mut self, register: Word) -> &mut u16 {
        &mut self.registers[register as usize]
    }
}

impl Far {
    /// Where the address of an interrupt's handler is.
    pub fn vector(number: u8) -> Far {
        Far(0, 4 * u16::from(number))
    }

    pub const fn linear(self) -> u32 {
        (16 * self.0 as u32 + self.1 as u32) & 0xF_FFFF
    }

    /// Wraps within the segment.
    pub fn plus(self, distance: u16) -> Far {
        Far(self.0, self.1.wrapping_add(distance))
    }

    pub fn read_word(self, bus: &mut impl Bus) -> u16 {
        u16::from_le_bytes([bus.read(self.linear()), bus.read(self.plus(1).linear())])
    }

    pub fn write_word(self, bus: &mut impl Bus, word: u16) {
        bus.write(self.linear(), word as u8);
        bus.write(self.plus(1).linear(), (word >> 8) as u8);
    }

    pub fn read_far(self, bus: &mut impl Bus) -> Far {
        Far(self.plus(2).read_word(bus), self.read_word(bus))
    }

    pub fn write_far(self, bus: &mut impl Bus, Far(segment, offset): Far) {
        self.write_word(bus, offset);
        self.plus(2).write_word(bus, segment);
    }
}
