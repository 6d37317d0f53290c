//! MOVS, CMPS, STOS, LODS and SCAS, once or repeated.

use super::Word::{self, Cx, Di, Ds, Es, Si};
use super::arithmetic::COMPARE;
use super::operands::{ACCUMULATOR, Instruction, Operand};
use super::{DOWNWARD, ZERO};
use crate::Ports;

impl<B: Ports> Instruction<'_, B> {
    pub fn string(&mut self, opcode: u8) {
        let Some(while_zero) = self.repeat else { return self.string_element(opcode) };
        let compares = matches!(opcode & !1, 0xA6 | 0xAE);
        while self.cpu[Cx] != 0 {
            self.string_element(opcode);
            self.cpu[Cx] -= 1;
            if compares && self.cpu.has(ZERO) != while_zero {
                break;
            }
        }
    }

    fn string_element(&mut self, opcode: u8) {
        let source = self.memory(Ds, self.cpu[Si]);
        let target = Operand::Memory(self.cpu.far(Es, Di));
        let (first, second, moved): (_, _, &[Word]) = match opcode & !1 {
            0xA4 => (target, source, &[Si, Di]),
            0xA6 => (source, target, &[Si, Di]),
            0xAA => (target, ACCUMULATOR, &[Di]),
            0xAC => (ACCUMULATOR, source, &[Si]),
            _ => (ACCUMULATOR, target, &[Di]),
        };
        if matches!(opcode & !1, 0xA6 | 0xAE) {
            let (left, right) = (self.get(first), self.get(second));
            self.compute(COMPARE, left, right);
        } else {
            self.copy(first, second);
        }
        let step = (1 + i16::from(self.is_wide)) * if self.cpu.has(DOWNWARD) { -1 } else { 1 };
        moved.iter().for_each(|&index| self.cpu[index] = self.cpu[index].wrapping_add_signed(step));
    }
}
