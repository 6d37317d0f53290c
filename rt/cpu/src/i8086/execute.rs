//! Chooses an instruction by its opcode.

use super::Byte::{Ah, Al, Cl};
use super::Word::{Ax, Bx, Cx, Ds, Dx, Es, Sp};
use super::arithmetic::{ADD, COMPARE, SUBTRACT, TEST};
use super::operands::Operand::{self, Memory, Register};
use super::operands::{ACCUMULATOR, Instruction, segment_register};
use super::{CARRY, CHANGEABLE, DOWNWARD, FIXED, Far, INTERRUPTS, OVERFLOW, PARITY, SIGN, ZERO};
use crate::{Halt, Ports};

/// Far more than any real instruction has, so that a segment full of them still ends a step.
const MOST_PREFIXES: usize = 16;

impl<B: Ports> Instruction<'_, B> {
    pub fn run(mut self) -> Result<(), Halt> {
        for _ in 0..MOST_PREFIXES {
            match self.fetch() {
                code @ (0x26 | 0x2E | 0x36 | 0x3E) => {
                    self.segment = Some(self.get(segment_register(code >> 3)));
                }
                0xF0 => {}
                code @ (0xF2 | 0xF3) => self.repeat = Some(code == 0xF3),
                0xF4 => return Err(Halt::Waiting),
                opcode => return self.execute(opcode).ok_or(Halt::UnknownOpcode(opcode)),
            }
        }
        Ok(())
    }

    fn execute(&mut self, opcode: u8) -> Option<()> {
        self.is_wide = match opcode {
            0x00..=0x3F if opcode & 7 >= 6 => true,
            0x40..=0x5F | 0x8C..=0x97 | 0xB8..=0xBF | 0xC4 => true,
            0xB0..=0xB7 | 0xD7 => false,
            _ => opcode & 1 != 0,
        };
        match opcode {
            0x06 | 0x0E | 0x16 | 0x1E => self.push(segment_register(opcode >> 3)),
            0x07 | 0x17 | 0x1F => self.pop(segment_register(opcode >> 3)),
            0x27 | 0x2F => self.adjust_packed(opcode == 0x2F),
            0x37 | 0x3F => self.adjust_unpacked(opcode == 0x3F),
            0x00..=0x3F if opcode & 7 < 4 => {
                let (target, source) = self.directed_operands(opcode);
                let value = self.get(source);
                self.combine(opcode >> 3, target, value);
            }
            0x00..=0x3F if opcode & 7 < 6 => self.combine_immediate(opcode >> 3, ACCUMULATOR),
            0x40..=0x4F => self.count(Register(opcode & 7), opcode >= 0x48),
            0x50..=0x57 => self.push(Register(opcode & 7)),
            0x58..=0x5F => self.pop(Register(opcode & 7)),
            0x70..=0x7F => self.branch(self.holds(opcode >> 1 & 7) == (opcode & 1 == 0)),
            0x80..=0x83 => {
                let (operation, target) = self.operands();
                let value = if opcode == 0x83 { self.fetch_signed() } else { self.immediate() };
                self.combine(operation, target, value);
            }
            0x84 | 0x85 => {
                let (field, other) = self.operands();
                let value = self.get(Register(field));
                self.combine(TEST, other, value);
            }
            0xA8 | 0xA9 => self.combine_immediate(TEST, ACCUMULATOR),
            0xA4..=0xA7 | 0xAA..=0xAF => self.string(opcode),
            0xD0..=0xD3 => {
                let (kind, target) = self.operands();
                self.shift(kind, target, if opcode & 2 == 0 { 1 } else { self.cpu.byte(Cl) })?;
            }
            0xD4 => self.split_digits(),
            0xD5 => self.join_digits(),
            0xF6 | 0xF7 => self.group_of_one_operand()?,
            0xFE | 0xFF => self.group_of_jumps()?,
            0x86..=0x99 | 0xA0..=0xA3 | 0xB0..=0xBF | 0xC4..=0xC7 | 0xD7 => {
                self.transfer(opcode)?
            }
            0xE4..=0xE7 | 0xEC..=0xEF => self.use_port(opcode),
            // Without a coprocessor, WAIT and its instructions do nothing.
            0x9B => {}
            0xD8..=0xDF => _ = self.operands(),
            0x9C => self.cpu.push(self.bus, self.cpu.flags),
            0x9D => self.cpu.pop_flags(self.bus),
            0x9E => {
                let flags = self.cpu.flags & 0xFF00 | self.cpu[Ax] >> 8;
                self.cpu.flags = flags & CHANGEABLE | FIXED;
            }
            0x9F => self.cpu.set_byte(Ah, self.cpu.flags as u8),
            0xF5 => self.cpu.flags ^= CARRY,
            0xF8 | 0xF9 => self.cpu.set_flag(CARRY, opcode & 1 != 0),
            0xFA | 0xFB => self.cpu.set_flag(INTERRUPTS, opcode & 1 != 0),
            0xFC | 0xFD => self.cpu.set_flag(DOWNWARD, opcode & 1 != 0),
            _ => self.control(opcode)?,
        }
        Some(())
    }

    fn transfer(&mut self, opcode: u8) -> Option<()> {
        match opcode {
            0x86 | 0x87 => {
                let (field, other) = self.operands();
                self.exchange(Register(field), other);
            }
            0x88..=0x8B => {
                let (target, source) = self.directed_operands(opcode);
                self.copy(target, source);
            }
            0x8C => {
                let (field, target) = self.operands();
                self.copy(target, segment_register(field));
            }
            0x8E => {
                let (field, source) = self.operands();
                self.copy(segment_register(field), source);
            }
            0x8D | 0xC4 | 0xC5 => {
                let (field, Memory(mut address)) = self.operands() else { return None };
                if opcode != 0x8D {
                    address = address.read_far(self.bus);
                    self.cpu[if opcode == 0xC4 { Es } else { Ds }] = address.0;
                }
                self.set(Register(field), address.1);
            }
            0x8F => {
                let (_, target) = self.operands();
                self.pop(target);
            }
            0x90..=0x97 => self.exchange(ACCUMULATOR, Register(opcode & 7)),
            0x98 => self.cpu[Ax] = self.cpu.byte(Al) as i8 as u16,
            0x99 => self.cpu[Dx] = (self.cpu[Ax] as i16 >> 15) as u16,
            0xA0..=0xA3 => {
                let offset = self.fetch_word();
                match self.memory(Ds, offset) {
                    source if opcode & 2 == 0 => self.copy(ACCUMULATOR, source),
                    target => self.copy(target, ACCUMULATOR),
                }
            }
            0xD7 => {
                let offset = self.cpu[Bx].wrapping_add(self.cpu.byte(Al).into());
                self.copy(ACCUMULATOR, self.memory(Ds, offset));
            }
            _ => {
                let target = if opcode < 0xC0 { Register(opcode & 7) } else { self.operands().1 };
                let value = self.immediate();
                self.set(target, value);
            }
        }
        Some(())
    }

    fn control(&mut self, opcode: u8) -> Option<()> {
        match opcode {
            0x9A | 0xEA => {
                let (offset, segment) = (self.fetch_word(), self.fetch_word());
                self.go_far(Far(segment, offset), opcode == 0x9A);
            }
            0xC2 | 0xC3 | 0xCA | 0xCB => {
                let dropped = if opcode & 1 == 0 { self.fetch_word() } else { 0 };
                if opcode < 0xC8 {
                    self.cpu.ip = self.cpu.pop(self.bus);
                } else {
                    self.cpu.leave(self.bus);
                }
                self.cpu[Sp] = self.cpu[Sp].wrapping_add(dropped);
            }
            0xCC => self.cpu.interrupt(self.bus, 3),
            0xCD => {
                let number = self.fetch();
                self.cpu.interrupt(self.bus, number);
            }
            0xCE if self.cpu.has(OVERFLOW) => self.cpu.interrupt(self.bus, 4),
            0xCE => {}
            0xCF => self.cpu.leave_interrupt(self.bus),
            0xE0..=0xE2 => {
                self.cpu[Cx] = self.cpu[Cx].wrapping_sub(1);
                let agrees = opcode == 0xE2 || self.cpu.has(ZERO) == (opcode == 0xE1);
                self.branch(self.cpu[Cx] != 0 && agrees);
            }
            0xE3 => self.branch(self.cpu[Cx] == 0),
            0xE8 | 0xE9 => {
                let distance = self.fetch_word();
                self.go_near(self.cpu.ip.wrapping_add(distance), opcode == 0xE8);
            }
            0xEB => self.branch(true),
            _ => return None,
        }
        Some(())
    }

    fn group_of_one_operand(&mut self) -> Option<()> {
        let (kind, operand) = self.operands();
        let value = self.get(operand);
        match kind {
            0 => self.combine_immediate(TEST, operand),
            1 => return None,
            2 => self.set(operand, !value),
            3 => {
                let negated = self.compute(SUBTRACT, 0, value);
                self.set(operand, negated);
            }
            4 | 5 => self.multiply(value, kind == 5),
            _ => self.divide(value, kind == 7),
        }
        Some(())
    }

    fn group_of_jumps(&mut self) -> Option<()> {
        match self.operands() {
            (kind @ (0 | 1), operand) => self.count(operand, kind == 1),
            _ if !self.is_wide => return None,
            (kind @ (2 | 4), operand) => {
                let target = self.get(operand);
                self.go_near(target, kind == 2);
            }
            (kind @ (3 | 5), Memory(address)) => {
                let target = address.read_far(self.bus);
                self.go_far(target, kind == 3);
            }
            (6, operand) => self.push(operand),
            _ => return None,
        }
        Some(())
    }

    fn use_port(&mut self, opcode: u8) {
        let first = if opcode & 8 == 0 { self.fetch().into() } else { self.cpu[Dx] };
        for (step, half) in (0..=u16::from(self.is_wide)).zip([Al, Ah]) {
            let port = first.wrapping_add(step);
            if opcode & 2 == 0 {
                self.cpu.set_byte(half, self.bus.input(port));
            } else {
                self.bus.output(port, self.cpu.byte(half));
            }
        }
    }

    fn combine(&mut self, operation: u8, target: Operand, value: u16) {
        let old = self.get(target);
        let result = self.compute(operation, old, value);
        if !matches!(operation, COMPARE | TEST) {
            self.set(target, result);
        }
    }

    fn combine_immediate(&mut self, operation: u8, target: Operand) {
        let value = self.immediate();
        self.combine(operation, target, value);
    }

    /// INC and DEC, which leave the carry alone.
    fn count(&mut self, target: Operand, is_down: bool) {
        let carry = self.cpu.has(CARRY);
        self.combine(if is_down { SUBTRACT } else { ADD }, target, 1);
        self.cpu.set_flag(CARRY, carry);
    }

    fn exchange(&mut self, first: Operand, second: Operand) {
        let held = self.get(first);
        self.copy(first, second);
        self.set(second, held);
    }

    /// PUSH SP stores the value that it has afterwards.
    fn push(&mut self, source: Operand) {
        let is_stack_pointer = matches!(source, Register(code) if code == Sp as u8);
        let value = self.get(source).wrapping_sub(2 * u16::from(is_stack_pointer));
        self.cpu.push(self.bus, value);
    }

    fn pop(&mut self, target: Operand) {
        let value = self.cpu.pop(self.bus);
        self.set(target, value);
    }

    fn holds(&self, condition: u8) -> bool {
        let is_less = self.cpu.has(SIGN) != self.cpu.has(OVERFLOW);
        match condition {
            6 => is_less,
            7 => is_less || self.cpu.has(ZERO),
            _ => self
                .cpu
                .has([OVERFLOW, CARRY, ZERO, CARRY | ZERO, SIGN, PARITY][usize::from(condition)]),
        }
    }

    fn branch(&mut self, is_taken: bool) {
        let distance = self.fetch_signed();
        self.cpu.ip = self.cpu.ip.wrapping_add(if is_taken { distance } else { 0 });
    }

    fn go_near(&mut self, target: u16, is_call: bool) {
        if is_call {
            self.cpu.push(self.bus, self.cpu.ip);
        }
        self.cpu.ip = target;
    }

    fn go_far(&mut self, target: Far, is_call: bool) {
        if is_call { self.cpu.call(self.bus, target) } else { self.cpu.jump(target) }
    }
}
