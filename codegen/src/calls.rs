//! Calls into the runtime, and the slow paths that inline code falls back on.

use basc_frontend::ir::Ty;
use basc_rt::abi::{slow_paths, support};
use basc_rt::{Builtin, Code, layout};
use cranelift_codegen::ir::types::{F32, I32};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, FuncRef, InstBuilder, MemFlagsData, Signature, Value,
};
use cranelift_module::FuncId;

use crate::cold_call;
use crate::function::{Emitter, register_type};
use crate::object::{refer_to_function, word_signature};

/// A call that does all that an operation means.
pub(crate) struct Fallback<'a> {
    pub builtin: &'static Builtin,
    /// Its first word, if that is a constant.
    pub selector: Option<u64>,
    pub operands: &'a [Value],
    pub ty: Ty,
}

/// The ways out of inline code.
#[derive(Clone, Copy)]
pub(crate) struct Exits {
    /// Runs the fallback.
    pub slow: Block,
    /// Takes the result.
    pub done: Block,
}

impl Emitter<'_, '_> {
    /// Calls a builtin, and takes the error edge if it ends in a signal.
    pub fn call(&mut self, builtin: &'static Builtin, arguments: &[Value]) -> Value {
        let may_count_jump = builtin.effects.moves_stack;
        if may_count_jump {
            self.store_fuel();
        }
        let result = self.call_unchecked(builtin, arguments);
        if may_count_jump {
            self.load_fuel();
        }
        self.check_signal(builtin);
        result
    }

    /// Leaves the error edge to the caller, who may know that it is always taken.
    pub fn call_unchecked(&mut self, builtin: &'static Builtin, arguments: &[Value]) -> Value {
        // The runtime's own helpers look at the running node only to report an error.
        if !self.is_unwinding && (builtin.fallible || !builtin.name().starts_with("abi")) {
            let site = self.b.ins().iconst(I32, i64::from(self.site));
            self.b.ins().store(MemFlagsData::trusted(), site, self.base, 8 * layout::SITE as i32);
        }
        let words: Vec<Value> = arguments.iter().map(|&value| self.word_of(value)).collect();
        let (id, count) = self.shared.import(builtin);
        // Decimals round too often for the cost of keeping every register.
        let is_rare = self.is_cold && *builtin != slow_paths::DECIMAL_ARITHMETIC;
        if !(is_rare && self.source.is_hot && count <= cold_call::MOST_WORDS) {
            let callee = self.function(id, word_signature(self.isa, count));
            let call = self.b.ins().call(callee, &words);
            return self.b.inst_results(call)[0];
        }
        let (id, index) = self.shared.cold_call(id);
        let (callee, index) = (self.function(id, cold_call::signature()), self.int(index as i64));
        for (word, value) in (layout::COLD_CALL..).zip([index].into_iter().chain(words)) {
            self.set_word(word, value);
        }
        self.b.ins().call(callee, &[]);
        self.word(layout::COLD_CALL)
    }

    /// Calls a function of the C library from one `f32` to another.
    pub fn call_c_function(&mut self, name: &'static str, argument: Value) -> Value {
        let mut signature = Signature::new(self.isa.default_call_conv());
        (signature.params, signature.returns) =
            (vec![AbiParam::new(F32)], vec![AbiParam::new(F32)]);
        let id = self.shared.import_symbol(name, &signature);
        let callee = self.function(id, signature);
        let call = self.b.ins().call(callee, &[argument]);
        self.b.inst_results(call)[0]
    }

    /// Lets another copy of this function do all its work, if the processor has AVX2.
    pub fn hand_over(&mut self, copy: FuncId, entry: Value) {
        let (has_avx2, recent, old) =
            (self.word(layout::HAS_AVX2), self.new_block(false), self.new_block(false));
        self.b.ins().brif(has_avx2, recent, &[], old, &[]);
        self.b.switch_to_block(recent);
        let callee = self.function(copy, word_signature(self.isa, 2));
        let call = self.b.ins().call(callee, &[self.base, entry]);
        let next = self.b.inst_results(call)[0];
        self.b.ins().return_(&[next]);
        self.b.switch_to_block(old);
    }

    fn function(&mut self, id: FuncId, signature: Signature) -> FuncRef {
        *self.functions.entry(id).or_insert_with(|| refer_to_function(self.b.func, id, signature))
    }

    fn check_signal(&mut self, builtin: &Builtin) {
        if let Some(handler) = self.on_error.filter(|_| builtin.fallible) {
            let failed = self.word(layout::FAILED);
            self.divert(failed, handler);
        }
    }

    pub fn fall_back(&mut self, fallback: &Fallback) -> Value {
        let selector = fallback.selector.map(|selector| self.int(selector as i64));
        let words: Vec<Value> =
            selector.into_iter().chain(fallback.operands.iter().copied()).collect();
        let word = self.call(fallback.builtin, &words);
        self.number_in(word, fallback.ty)
    }

    /// Emits inline code that gives a result, or gives up and lets the fallback give it.
    pub fn inline(
        &mut self,
        fallback: &Fallback,
        fast: impl FnOnce(&mut Self, Exits) -> Value,
    ) -> Value {
        self.with_slow_path(fallback.ty, fast, |it| Some(it.fall_back(fallback)))
    }

    /// `slow` gives no value if it cannot come back.
    pub fn with_slow_path(
        &mut self,
        ty: Ty,
        fast: impl FnOnce(&mut Self, Exits) -> Value,
        slow: impl FnOnce(&mut Self) -> Option<Value>,
    ) -> Value {
        let exits = Exits { slow: self.new_block(true), done: self.new_block(false) };
        let result = self.b.append_block_param(exits.done, register_type(ty));
        let value = fast(self, exits);
        self.jump(exits.done, &[value]);
        self.in_cold_block(exits.slow, |it| match (slow(it), it.on_error) {
            (Some(value), _) => it.jump(exits.done, &[value]),
            (None, handler) => it.jump(handler.expect("it can fail"), &[]),
        });
        self.b.switch_to_block(exits.done);
        result
    }

    /// Ends inline code early, with another result, in the rare case that a condition holds.
    pub fn finish_if(
        &mut self,
        condition: Value,
        exits: Exits,
        result: impl FnOnce(&mut Self) -> Value,
    ) {
        let (early, next) = (self.new_block(true), self.new_block(false));
        self.b.ins().brif(condition, early, &[], next, &[]);
        self.in_cold_block(early, |it| {
            let result = result(it);
            it.jump(exits.done, &[result]);
        });
        self.b.switch_to_block(next);
    }

    pub fn in_cold_block(&mut self, block: Block, fill: impl FnOnce(&mut Self)) {
        self.b.switch_to_block(block);
        let was_cold = std::mem::replace(&mut self.is_cold, true);
        fill(self);
        self.is_cold = was_cold;
    }

    pub fn check(&mut self, value: Value, low: i64, high: i64, code: Code) {
        let (is_within, failing) = (self.is_within(value, low, high), self.new_block(true));
        let next = self.new_block(false);
        self.b.ins().brif(is_within, next, &[], failing, &[]);
        self.in_cold_block(failing, |it| {
            let code = it.int(code.0.into());
            it.call_unchecked(&support::FAIL, &[code]);
            it.jump(it.on_error.expect("it can fail"), &[]);
        });
        self.b.switch_to_block(next);
    }

    /// Counts a backward jump, and goes to a block.
    pub fn tick(&mut self, next: Block, arguments: &[BlockArg]) {
        let one = self.int(1);
        let left = self.spend_fuel(one);
        self.refuel_unless(left, next, arguments);
    }

    pub fn fuel_left(&mut self) -> Value {
        self.fuel.map(|fuel| self.b.use_var(fuel)).unwrap_or_else(|| self.word(layout::FUEL))
    }

    /// Gives what is left.
    pub fn spend_fuel(&mut self, jumps: Value) -> Value {
        let before = self.fuel_left();
        let left = self.b.ins().isub(before, jumps);
        match self.fuel {
            Some(fuel) => self.b.def_var(fuel, left),
            None => self.set_word(layout::FUEL, left),
        }
        left
    }

    pub fn refuel_unless(&mut self, is_enough: Value, next: Block, arguments: &[BlockArg]) {
        let empty = self.new_block(true);
        self.b.ins().brif(is_enough, next, arguments, empty, &[]);
        self.in_cold_block(empty, |it| {
            it.store_fuel();
            it.call_unchecked(&slow_paths::REFUEL, &[]);
            it.load_fuel();
            it.check_signal(&slow_paths::REFUEL);
            it.b.ins().jump(next, arguments);
        });
    }
}
