//! The Motorola 6800.

use crate::{Bus, Halt};

const CARRY: u8 = 1;
const OVERFLOW: u8 = 2;
const ZERO: u8 = 4;
const NEGATIVE: u8 = 8;
const MASKED: u8 = 16;
const HALF_CARRY: u8 = 32;
/// The two bits of the condition codes that always read as set.
const UNUSED: u8 = 0xC0;
const SOFTWARE_INTERRUPT_VECTOR: u16 = 0xFFFA;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cpu {
    pub a: u8,
    pub b: u8,
    pub x: u16,
    pub sp: u16,
    pub pc: u16,
    pub flags: u8,
}

impl Cpu {
    pub fn step(&mut self, bus: &mut impl Bus) -> Result<(), Halt> {
        let opcode = self.fetch(bus);
        let done = match opcode {
            0x3E => return Err(Halt::Waiting),
            0x00..=0x1F => self.on_registers(opcode),
            0x20..=0x2F => self.branch(bus, opcode),
            0x30..=0x3F => self.on_stack(bus, opcode),
            0x40..=0x7F => self.on_one_operand(bus, opcode),
            0x80.. => self.on_two_operands(bus, opcode),
        };
        done.ok_or(Halt::UnknownOpcode(opcode))
    }

    /// JSR.
    pub fn call(&mut self, bus: &mut impl Bus, address: u16) {
        self.push_word(bus, self.pc);
        self.pc = address;
    }

    /// RTS.
    pub fn leave(&mut self, bus: &mut impl Bus) {
        self.pc = self.pull_word(bus);
    }

    fn on_registers(&mut self, opcode: u8) -> Option<()> {
        match opcode {
            0x01 => {}
            0x06 => self.flags = self.a,
            0x07 => self.a = self.flags | UNUSED,
            0x08 | 0x09 => {
                self.x = self.x.wrapping_add_signed(if opcode == 0x08 { 1 } else { -1 });
                self.set(ZERO, self.x == 0);
            }
            0x0A | 0x0B => self.set(OVERFLOW, opcode & 1 != 0),
            0x0C | 0x0D => self.set(CARRY, opcode & 1 != 0),
            0x0E | 0x0F => self.set(MASKED, opcode & 1 != 0),
            0x10 => self.a = self.subtract(self.a, self.b, 0),
            0x11 => _ = self.subtract(self.a, self.b, 0),
            0x16 => self.b = self.tested(self.a),
            0x17 => self.a = self.tested(self.b),
            0x19 => {
                let low = self.has(HALF_CARRY) || self.a & 15 > 9;
                let high = self.has(CARRY) || self.a > 0x99;
                self.a =
                    self.tested(self.a.wrapping_add(u8::from(low) * 6 + u8::from(high) * 0x60));
                self.set(CARRY, high);
            }
            0x1B => self.a = self.add(self.a, self.b, 0),
            _ => return None,
        }
        Some(())
    }

    /// An odd opcode branches on a condition, and the even one before it on the opposite.
    fn branch(&mut self, bus: &mut impl Bus, opcode: u8) -> Option<()> {
        let is_less = self.has(NEGATIVE) != self.has(OVERFLOW);
        let holds = match opcode >> 1 & 7 {
            0 if opcode & 1 != 0 => return None,
            0 => false,
            1 => self.has(CARRY | ZERO),
            2 => self.has(CARRY),
            3 => self.has(ZERO),
            4 => self.has(OVERFLOW),
            5 => self.has(NEGATIVE),
            6 => is_less,
            _ => is_less || self.has(ZERO),
        };
        let target = self.relative(bus);
        if holds == (opcode & 1 != 0) {
            self.pc = target;
        }
        Some(())
    }

    fn on_stack(&mut self, bus: &mut impl Bus, opcode: u8) -> Option<()> {
        match opcode {
            0x30 => self.x = self.sp.wrapping_add(1),
            0x31 => self.sp = self.sp.wrapping_add(1),
            0x32 => self.a = self.pull(bus),
            0x33 => self.b = self.pull(bus),
            0x34 => self.sp = self.sp.wrapping_sub(1),
            0x35 => self.sp = self.x.wrapping_sub(1),
            0x36 => self.push(bus, self.a),
            0x37 => self.push(bus, self.b),
            0x39 => self.leave(bus),
            0x3B => {
                [self.flags, self.b, self.a] = [(); 3].map(|()| self.pull(bus));
                [self.x, self.pc] = [(); 2].map(|()| self.pull_word(bus));
            }
            0x3F => {
                [self.pc, self.x].into_iter().for_each(|word| self.push_word(bus, word));
                [self.a, self.b, self.flags | UNUSED].into_iter().for_each(|it| self.push(bus, it));
                self.flags |= MASKED;
                self.pc = read_word(bus, SOFTWARE_INTERRUPT_VECTOR);
            }
            _ => return None,
        }
        Some(())
    }

    fn on_one_operand(&mut self, bus: &mut impl Bus, opcode: u8) -> Option<()> {
        match opcode >> 4 {
            4 => self.a = self.modified(opcode, self.a)?,
            5 => self.b = self.modified(opcode, self.b)?,
            _ if opcode & 15 == 0x0E => self.pc = self.address(bus, opcode, 0),
            _ => {
                let address = self.address(bus, opcode, 0).into();
                let result = self.modified(opcode, bus.read(address))?;
                bus.write(address, result);
            }
        }
        Some(())
    }

    fn modified(&mut self, opcode: u8, value: u8) -> Option<u8> {
        let carry = self.flags & CARRY;
        let (result, carries) = match opcode & 15 {
            0x0 => return Some(self.subtract(0, value, 0)),
            0x3 => (!value, true),
            0x4 => (value >> 1, value & 1 != 0),
            0x6 => (value >> 1 | carry << 7, value & 1 != 0),
            0x7 => ((value as i8 >> 1) as u8, value & 1 != 0),
            0x8 => (value << 1, value >= 0x80),
            0x9 => (value << 1 | carry, value >= 0x80),
            0xA => (value.wrapping_sub(1), carry != 0),
            0xC => (value.wrapping_add(1), carry != 0),
            0xD => (value, false),
            0xF => (0, false),
            _ => return None,
        };
        let overflows = match opcode & 15 {
            0x4..=0x9 => (result >= 0x80) != carries,
            0xA => value == 0x80,
            0xC => value == 0x7F,
            _ => false,
        };
        self.tested(result);
        self.set(CARRY, carries);
        self.set(OVERFLOW, overflows);
        Some(result)
    }

    fn on_two_operands(&mut self, bus: &mut impl Bus, opcode: u8) -> Option<()> {
        let (is_b, is_immediate) = (opcode & 0x40 != 0, opcode & 0x30 == 0);
        if opcode & 15 >= 0x0C {
            return self.on_word(bus, opcode);
        }
        let address = self.address(bus, opcode, 1).into();
        let (own, carry) = (if is_b { self.b } else { self.a }, self.flags & CARRY);
        let operand = bus.read(address);
        let result = match opcode & 15 {
            0x0 | 0x1 => self.subtract(own, operand, 0),
            0x2 => self.subtract(own, operand, carry),
            0x4 | 0x5 => self.tested(own & operand),
            0x6 => self.tested(operand),
            0x7 if !is_immediate => {
                bus.write(address, own);
                self.tested(own)
            }
            0x8 => self.tested(own ^ operand),
            0x9 => self.add(own, operand, carry),
            0xA => self.tested(own | operand),
            0xB => self.add(own, operand, 0),
            _ => return None,
        };
        // CMP and BIT keep only the flags.
        if !matches!(opcode & 15, 0x1 | 0x5) {
            *(if is_b { &mut self.b } else { &mut self.a }) = result;
        }
        Some(())
    }

    fn on_word(&mut self, bus: &mut impl Bus, opcode: u8) -> Option<()> {
        let address =
            if opcode == 0x8D { self.relative(bus) } else { self.address(bus, opcode, 2) };
        match opcode & 0xCF {
            0x8C => {
                let (difference, overflows) =
                    (self.x as i16).overflowing_sub(read_word(bus, address) as i16);
                self.tested_word(difference as u16);
                self.set(OVERFLOW, overflows);
            }
            0x8D if opcode != 0x9D => self.call(bus, address),
            0x8E => self.sp = self.tested_word(read_word(bus, address)),
            0xCE => self.x = self.tested_word(read_word(bus, address)),
            kind @ (0x8F | 0xCF) if kind != opcode => {
                let word = self.tested_word(if kind == 0x8F { self.sp } else { self.x });
                bus.write(address.into(), (word >> 8) as u8);
                bus.write(address.wrapping_add(1).into(), word as u8);
            }
            _ => return None,
        }
        Some(())
    }

    /// Where the operand is: after the opcode with `size` bytes, in page zero, indexed or anywhere.
    fn address(&mut self, bus: &mut impl Bus, opcode: u8, size: u16) -> u16 {
        match opcode >> 4 & 3 {
            0 => {
                self.pc = self.pc.wrapping_add(size);
                self.pc.wrapping_sub(size)
            }
            1 => self.fetch(bus).into(),
            2 => self.x.wrapping_add(self.fetch(bus).into()),
            _ => u16::from_be_bytes([self.fetch(bus), self.fetch(bus)]),
        }
    }

    fn relative(&mut self, bus: &mut impl Bus) -> u16 {
        let distance = self.fetch(bus) as i8;
        self.pc.wrapping_add_signed(distance.into())
    }

    fn add(&mut self, a: u8, b: u8, carry: u8) -> u8 {
        let sum = u16::from(a) + u16::from(b) + u16::from(carry);
        let result = self.tested(sum as u8);
        self.set(CARRY, sum > 0xFF);
        self.set(HALF_CARRY, (a ^ b ^ result) & 0x10 != 0);
        self.set(OVERFLOW, (a ^ result) & (b ^ result) >= 0x80);
        result
    }

    fn subtract(&mut self, a: u8, b: u8, borrow: u8) -> u8 {
        let difference = i16::from(a) - i16::from(b) - i16::from(borrow);
        let result = self.tested(difference as u8);
        self.set(CARRY, difference < 0);
        self.set(OVERFLOW, (a ^ b) & (a ^ result) >= 0x80);
        result
    }

    /// Sets the flags as a load does.
    fn tested(&mut self, value: u8) -> u8 {
        self.tested_word(u16::from(value) << 8);
        value
    }

    fn tested_word(&mut self, value: u16) -> u16 {
        self.set(NEGATIVE, value >= 0x8000);
        self.set(ZERO, value == 0);
        self.set(OVERFLOW, false);
        value
    }

    fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    fn set(&mut self, flag: u8, is_set: bool) {
        self.flags = if is_set { self.flags | flag } else { self.flags & !flag };
    }

    fn fetch(&mut self, bus: &mut impl Bus) -> u8 {
        let byte = bus.read(self.pc.into());
        self.pc = self.pc.wrapping_add(1);
        byte
    }

    fn push(&mut self, bus: &mut impl Bus, byte: u8) {
        bus.write(self.sp.into(), byte);
        self.sp = self.sp.wrapping_sub(1);
    }

    fn push_word(&mut self, bus: &mut impl Bus, word: u16) {
        word.to_le_bytes().into_iter().for_each(|byte| self.push(bus, byte));
    }

    fn pull(&mut self, bus: &mut impl Bus) -> u8 {
        self.sp = self.sp.wrapping_add(1);
        bus.read(self.sp.into())
    }

    fn pull_word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_be_bytes([self.pull(bus), self.pull(bus)])
    }
}

fn read_word(bus: &mut impl Bus, address: u16) -> u16 {
    u16::from_be_bytes([bus.read(address.into()), bus.read(address.wrapping_add(1).into())])
}
