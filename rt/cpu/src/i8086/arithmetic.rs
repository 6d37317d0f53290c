//! Arithmetic, logic and shifts, with their flags.

use super::Byte::{Ah, Al};
use super::Word::{Ax, Dx};
use super::operands::{ACCUMULATOR, Instruction, Operand};
use super::{CARRY, HALF_CARRY, OVERFLOW, PARITY, SIGN, ZERO};
use crate::Ports;

/// The operations as opcodes number them, and TEST.
pub const ADD: u8 = 0;
const OR: u8 = 1;
const ADD_WITH_CARRY: u8 = 2;
const SUBTRACT_WITH_BORROW: u8 = 3;
const AND: u8 = 4;
pub const SUBTRACT: u8 = 5;
const XOR: u8 = 6;
pub const COMPARE: u8 = 7;
pub const TEST: u8 = 8;

const DIVISION_ERROR: u8 = 0;

impl<B: Ports> Instruction<'_, B> {
    pub fn compute(&mut self, operation: u8, left: u16, right: u16) -> u16 {
        let (a, b, carry) = (i32::from(left), i32::from(right), i32::from(self.cpu.has(CARRY)));
        let exact = match operation {
            ADD => a + b,
            ADD_WITH_CARRY => a + b + carry,
            SUBTRACT_WITH_BORROW => a - b - carry,
            OR => a | b,
            AND | TEST => a & b,
            XOR => a ^ b,
            _ => a - b,
        };
        // Each bit is the carry into that place.
        let carries = if matches!(operation, OR | AND | TEST | XOR) { 0 } else { a ^ b ^ exact };
        let top = carries >> (self.bits() - 1);
        self.cpu.set_flag(CARRY, top & 2 != 0);
        self.cpu.set_flag(OVERFLOW, (top ^ top >> 1) & 1 != 0);
        self.cpu.set_flag(HALF_CARRY, carries & 0x10 != 0);
        self.tested(exact as u16)
    }

    pub fn shift(&mut self, kind: u8, target: Operand, count: u8) -> Option<()> {
        let (mut value, sign) = (self.get(target), 1 << (self.bits() - 1));
        for _ in 0..count {
            let (high, low, old) = (value & sign != 0, value & 1 != 0, value);
            let incoming = match kind {
                0 | 7 => high,
                1 => low,
                2 | 3 => self.cpu.has(CARRY),
                4 | 5 => false,
                _ => return None,
            };
            let (incoming, is_left) = (u16::from(incoming), kind & 1 == 0);
            value = if is_left { value << 1 | incoming } else { (value >> 1) | (incoming * sign) };
            self.cpu.set_flag(CARRY, if is_left { high } else { low });
            self.cpu.set_flag(OVERFLOW, (old ^ value) & sign != 0);
            if kind >= 4 {
                self.tested(value);
            }
        }
        self.set(target, value);
        Some(())
    }

    pub fn multiply(&mut self, factor: u16, is_signed: bool) {
        let (bits, own) = (self.bits(), self.get(ACCUMULATOR));
        let product = extend(own.into(), bits, is_signed) * extend(factor.into(), bits, is_signed);
        self.set_halves(product as u16, (product >> bits) as u16);
        self.cpu.set_flag(CARRY | OVERFLOW, product != extend(product, bits, is_signed));
    }

    pub fn divide(&mut self, divisor: u16, is_signed: bool) {
        let bits = self.bits();
        let dividend = i64::from(self.cpu[Dx]) << 16 | i64::from(self.cpu[Ax]);
        let dividend = extend(dividend, 2 * bits, is_signed);
        let divisor = extend(divisor.into(), bits, is_signed);
        // Unlike its successors, the 8086 refuses the most negative quotient.
        match dividend.checked_div(divisor) {
            Some(quotient) if quotient.abs() < 1 << (bits - u32::from(is_signed)) => {
                // The microcode keeps a signed quotient's sign in the flag of the REP prefix.
                let sign = if is_signed && self.repeat.is_some() { -1 } else { 1 };
                self.set_halves((sign * quotient) as u16, (dividend % divisor) as u16);
            }
            _ => self.cpu.interrupt(self.bus, DIVISION_ERROR),
        }
    }

    /// DAA and DAS.
    pub fn adjust_packed(&mut self, subtracts: bool) {
        let (value, half_carry) = (self.cpu.byte(Al), self.cpu.has(HALF_CARRY));
        let low = half_carry || value & 15 > 9;
        let high = self.cpu.has(CARRY) || value > if half_carry { 0x9F } else { 0x99 };
        let correction = u16::from(low) * 6 + u16::from(high) * 0x60;
        self.is_wide = false;
        let result = self.compute(if subtracts { SUBTRACT } else { ADD }, value.into(), correction);
        self.set(ACCUMULATOR, result);
        self.cpu.set_flag(HALF_CARRY, low);
        self.cpu.set_flag(CARRY, high);
    }

    /// AAA and AAS.
    pub fn adjust_unpacked(&mut self, subtracts: bool) {
        let adjusts = self.cpu.has(HALF_CARRY) || self.cpu.byte(Al) & 15 > 9;
        let step = i8::from(adjusts) * if subtracts { -1 } else { 1 };
        self.cpu.set_byte(Al, self.cpu.byte(Al).wrapping_add_signed(6 * step) & 15);
        self.cpu.set_byte(Ah, self.cpu.byte(Ah).wrapping_add_signed(step));
        self.cpu.set_flag(HALF_CARRY | CARRY, adjusts);
    }

    /// AAM.
    pub fn split_digits(&mut self) {
        let (base, value) = (self.fetch(), self.cpu.byte(Al));
        let Some(high) = value.checked_div(base) else {
            return self.cpu.interrupt(self.bus, DIVISION_ERROR);
        };
        let low = self.tested((value % base).into());
        self.set_halves(low, high.into());
    }

    /// AAD.
    pub fn join_digits(&mut self) {
        let value = self.fetch().wrapping_mul(self.cpu.byte(Ah)).wrapping_add(self.cpu.byte(Al));
        self.is_wide = false;
        self.cpu[Ax] = self.tested(value.into());
    }

    /// Sets AL and AH, or AX and DX.
    fn set_halves(&mut self, low: u16, high: u16) {
        self.set(ACCUMULATOR, low);
        self.set(Operand::Register(if self.is_wide { Dx as u8 } else { Ah as u8 }), high);
    }

    /// Cuts a result to its width, and sets the flags that describe it.
    fn tested(&mut self, result: u16) -> u16 {
        let value = extend(result.into(), self.bits(), true);
        self.cpu.set_flag(ZERO, value == 0);
        self.cpu.set_flag(SIGN, value < 0);
        self.cpu.set_flag(PARITY, (result as u8).count_ones().is_multiple_of(2));
        extend(value, self.bits(), false) as u16
    }

    fn bits(&self) -> u32 {
        if self.is_wide { 16 } else { 8 }
    }
}

/// The number that the low bits stand for.
fn extend(value: i64, bits: u32, is_signed: bool) -> i64 {
    let raised = value << (64 - bits);
    if is_signed { raised >> (64 - bits) } else { (raised as u64 >> (64 - bits)) as i64 }
}
