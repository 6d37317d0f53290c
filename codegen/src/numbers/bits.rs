//! Short forms for constants, and for integer operations with a constant.

use basc_frontend::ir::Ty;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Opcode, Value};

use crate::function::{Emitter, register_type};

/// Defines methods that apply an instruction to a value and a constant.
macro_rules! with_constant {
    ($($name:ident: $instruction:ident),*) => {$(
        pub fn $name(&mut self, value: Value, constant: i64) -> Value {
            let constant = self.int(constant);
            self.b.ins().$instruction(value, constant)
        }
    )*};
}

impl Emitter<'_, '_> {
    with_constant!(add: iadd, and: band, or: bor, xor: bxor);
    with_constant!(shift_left: ishl, shift_right: ushr, shift_right_signed: sshr);

    pub fn int(&mut self, value: i64) -> Value {
        self.b.ins().iconst(I64, value)
    }

    /// A constant of the IR, which operations on it may specialise for.
    pub fn bits(&mut self, bits: u64, ty: Ty) -> Value {
        let value = match register_type(ty) {
            F32 => self.b.ins().f32const(f32::from_bits(bits as u32)),
            F64 => self.b.ins().f64const(f64::from_bits(bits)),
            _ => self.int(bits as i64),
        };
        self.constants.insert(value, bits);
        value
    }

    /// The bits of any value, as the runtime takes them.
    pub fn word_of(&mut self, value: Value) -> Value {
        match self.b.func.dfg.value_type(value) {
            I64 => value,
            _ if let Some(&bits) = self.constants.get(&value) => self.int(bits as i64),
            F64 if let Some(word) = self.operand_of(value, Opcode::Bitcast) => word,
            F64 => self.b.ins().bitcast(I64, MemFlagsData::new(), value),
            _ => {
                let low = self.b.ins().bitcast(I32, MemFlagsData::new(), value);
                self.b.ins().uextend(I64, low)
            }
        }
    }

    /// What a value was made from, if by this instruction. Cranelift would not undo it.
    pub fn operand_of(&self, value: Value, opcode: Opcode) -> Option<Value> {
        let dfg = &self.b.func.dfg;
        let inst = dfg.value_def(value).inst().filter(|&it| dfg.insts[it].opcode() == opcode)?;
        Some(dfg.inst_args(inst)[0])
    }

    /// The inverse of [`Self::word_of`].
    pub fn number_in(&mut self, word: Value, ty: Ty) -> Value {
        match register_type(ty) {
            I64 => word,
            F64 => self.b.ins().bitcast(F64, MemFlagsData::new(), word),
            _ => {
                let low = self.b.ins().ireduce(I32, word);
                self.b.ins().bitcast(F32, MemFlagsData::new(), low)
            }
        }
    }

    pub fn test(&mut self, condition: IntCC, value: Value, constant: i64) -> Value {
        let constant = self.int(constant);
        self.b.ins().icmp(condition, value, constant)
    }

    pub fn choose(&mut self, condition: Value, yes: i64, no: i64) -> Value {
        let (yes, no) = (self.int(yes), self.int(no));
        self.b.ins().select(condition, yes, no)
    }

    /// Whether `low <= value <= high`, with one comparison.
    pub fn is_within(&mut self, value: Value, low: i64, high: i64) -> Value {
        let offset = if low == 0 { value } else { self.add(value, low.wrapping_neg()) };
        self.test(IntCC::UnsignedLessThanOrEqual, offset, high.wrapping_sub(low))
    }

    pub fn require_within(&mut self, value: Value, low: i64, high: i64, otherwise: Block) {
        let is_within = self.is_within(value, low, high);
        self.require(is_within, otherwise);
    }
}
