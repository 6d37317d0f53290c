//! A single that is added to has a *twin*: the same value as an `f32`.
//!
//! The hardware adds twins with the original's rounding, blind spots apart, and sooner than it can
//! narrow and widen an `f64`. So a chain of sums waits only for twins, and the `f64`s that find the
//! blind spots follow behind.

use basc_frontend::ir::{self as basic, Op, Ty};
use basc_num::{Format, Operator};
use cranelift_codegen::ir::types::{F32, F64};
use cranelift_codegen::ir::{InstBuilder, Value};

use crate::calls::Exits;
use crate::function::Emitter;

/// Which values are worth a twin: the operands of sums, and whatever is passed to those.
pub(crate) fn wanted(function: &basic::Function) -> Vec<bool> {
    let mut sources = vec![Vec::new(); function.types.len()];
    let mut pending: Vec<basic::Value> = Vec::new();
    for block in function.blocks.iter().filter(|_| function.is_hot) {
        for edge in block.end.edges() {
            let pairs = function.blocks[edge.to].parameters.iter().zip(&edge.arguments);
            pairs.for_each(|(&parameter, &argument)| sources[parameter].push(argument));
        }
        let is_sum = |op: &Op| matches!(op, Op::Arithmetic(Operator::Add | Operator::Sub));
        let sums = block.insts.iter().filter(|inst| is_sum(&inst.op) && !block.is_cold);
        pending.extend(sums.flat_map(|inst| &inst.arguments));
    }
    let mut is_wanted = vec![false; function.types.len()];
    while let Some(value) = pending.pop() {
        if function.types[value] == Ty::Number(Format::Single) {
            is_wanted[value] = true;
            pending.append(&mut sources[value]);
        }
    }
    is_wanted
}

impl Emitter<'_, '_> {
    /// Exact, but for a number so small that it cannot change a moderate sum.
    pub fn twin(&mut self, single: Value) -> Value {
        match (self.twins.get(&single), self.constants.get(&single)) {
            (Some(&twin), _) => twin,
            (_, Some(&bits)) => self.b.ins().f32const(f64::from_bits(bits) as f32),
            _ => self.b.ins().fdemote(F32, single),
        }
    }

    /// Like [`Self::with_slow_path`], for code that gives an `f32` unless it finishes early.
    pub fn inline_narrow(
        &mut self,
        fast: impl FnOnce(&mut Self, Exits) -> Value,
        slow: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        if !self.wants_twin {
            let widened = |it: &mut Self, exits| {
                let narrow = fast(it, exits);
                it.b.ins().fpromote(F64, narrow)
            };
            return self.with_slow_path(Ty::Number(Format::Single), widened, |it| Some(slow(it)));
        }
        let (exits, merge) = (
            Exits { slow: self.new_block(true), done: self.new_block(true) },
            self.new_block(false),
        );
        let early = self.b.append_block_param(exits.done, F64);
        let [single, twin] = [F64, F32].map(|ty| self.b.append_block_param(merge, ty));
        let narrow = fast(self, exits);
        let wide = self.b.ins().fpromote(F64, narrow);
        self.jump(merge, &[wide, narrow]);
        self.in_cold_block(exits.slow, |it| {
            let result = slow(it);
            it.jump(exits.done, &[result]);
        });
        self.in_cold_block(exits.done, |it| {
            let narrow = it.twin(early);
            it.jump(merge, &[early, narrow]);
        });
        self.b.switch_to_block(merge);
        self.twins.insert(single, twin);
        single
    }
}
