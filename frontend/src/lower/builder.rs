//! Appends instructions and blocks to the function being lowered.

use basc_rt::abi::support;
use basc_rt::{Builtin, Code, Condition, layout};

use super::{Diverged, Lowered, Lowering};
use crate::ast::Relation;
use crate::ir::{At, Block, BlockId, CellId, End, Home, Inst, IntOp, Op, Ty, Value};

impl Lowering<'_, '_> {
    pub(super) fn new_block(&mut self) -> BlockId {
        // Lowering replaces this end, except in a block that nothing reaches.
        let end = End::Exit(Value(0));
        let block = Block { parameters: Vec::new(), insts: Vec::new(), end, is_cold: false };
        self.function.blocks.push(block);
        BlockId(self.function.blocks.len() as u32 - 1)
    }

    pub(super) fn add_parameter(&mut self, block: BlockId, ty: Ty) -> Value {
        let value = self.function.new_value(ty);
        self.function.blocks[block].parameters.push(value);
        value
    }

    pub(super) fn end(&mut self, end: End) -> Diverged {
        self.function.blocks[self.block].end = end;
        Diverged
    }

    pub(super) fn branch(&mut self, condition: Value, yes: BlockId, no: BlockId) -> Diverged {
        self.end(End::Branch(condition, [yes.into(), no.into()]))
    }

    /// Fills a new block, which `fill` must end, and comes back to the current one.
    pub(super) fn aside(&mut self, fill: impl FnOnce(&mut Self) -> Lowered) -> BlockId {
        let block = self.new_block();
        let current = std::mem::replace(&mut self.block, block);
        let outcome = fill(self);
        debug_assert!(outcome.is_err(), "the block has no end");
        self.block = current;
        block
    }

    /// Runs `rare` in a cold block if the condition is false, and goes on.
    pub(super) fn unless(&mut self, condition: Value, rare: impl FnOnce(&mut Self) -> Lowered) {
        let after = self.new_block();
        let block = self.aside(|it| rare(it).and_then(|()| Err(it.end(End::Jump(after.into())))));
        self.function.blocks[block].is_cold = true;
        self.branch(condition, after, block);
        self.block = after;
    }

    fn push(
        &mut self,
        op: Op,
        arguments: &[Value],
        ty: Option<Ty>,
        can_fail: bool,
    ) -> Option<Value> {
        let on_error = can_fail.then(|| self.error_block());
        let result = ty.map(|ty| self.function.new_value(ty));
        let inst = Inst { op, arguments: arguments.to_vec(), result, site: self.node, on_error };
        self.function.blocks[self.block].insts.push(inst);
        result
    }

    pub(super) fn compute(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Value {
        self.push(op, arguments, Some(ty), false).expect("it has a type")
    }

    pub(super) fn attempt(&mut self, op: Op, arguments: &[Value], ty: Ty) -> Value {
        self.push(op, arguments, Some(ty), true).expect("it has a type")
    }

    pub(super) fn bits(&mut self, bits: u64, ty: Ty) -> Value {
        let value = self.compute(Op::Const(bits), &[], ty);
        self.constants.insert(value, bits);
        value
    }

    pub(super) fn constant(&mut self, value: i64) -> Value {
        self.bits(value as u64, Ty::Int)
    }

    pub(super) fn int(&mut self, op: IntOp, left: Value, right: Value) -> Value {
        self.compute(Op::Int(op), &[left, right], Ty::Int)
    }

    pub(super) fn int_with(&mut self, op: IntOp, left: Value, right: i64) -> Value {
        let right = self.constant(right);
        self.int(op, left, right)
    }

    pub(super) fn compare(&mut self, relation: Relation, left: Value, right: Value) -> Value {
        self.compute(Op::Compare(relation), &[left, right], Ty::Int)
    }

    /// Compares with an integer, or any number with zero.
    pub(super) fn compare_with(&mut self, relation: Relation, left: Value, right: i64) -> Value {
        let right = self.bits(right as u64, self.function.types[left]);
        self.compare(relation, left, right)
    }

    pub(super) fn select(&mut self, condition: Value, yes: Value, no: Value) -> Value {
        self.compute(Op::Select, &[condition, yes, no], self.function.types[yes])
    }

    pub(super) fn check(&mut self, value: Value, low: i64, high: i64, code: Code) {
        if !self.constants.get(&value).is_some_and(|&it| (low..=high).contains(&(it as i64))) {
            self.push(Op::Check { low, high, code }, &[value], None, true);
        }
    }

    pub(super) fn tick(&mut self) {
        self.push(Op::Tick, &[], None, true);
    }

    pub(super) fn load(&mut self, cell: CellId, at: At, address: &[Value]) -> Value {
        self.compute(Op::Load(cell, at), address, self.symbols.cells[cell].ty)
    }

    pub(super) fn store(&mut self, cell: CellId, at: At, address: &[Value], value: Value) {
        self.push(Op::Store(cell, at), &[address, &[value]].concat(), None, false);
    }

    pub(super) fn write(&mut self, op: Op, address: Value, value: Value) {
        self.push(op, &[address, value], None, false);
    }

    /// Goes on if the condition holds, and else to a block.
    pub(super) fn require(&mut self, condition: Value, otherwise: BlockId) {
        let next = self.new_block();
        self.branch(condition, next, otherwise);
        self.block = next;
    }

    pub(super) fn register(&mut self, word: usize) -> Value {
        let cell = self.symbols.cell(Home::Register(word), Ty::Int);
        self.load(cell, At::Home, &[])
    }

    pub(super) fn set_register(&mut self, word: usize, value: Value) {
        let cell = self.symbols.cell(Home::Register(word), Ty::Int);
        self.store(cell, At::Home, &[], value);
    }

    /// Calls a builtin with the words of its entry point. It may change the cells.
    pub(super) fn call_changing(
        &mut self,
        builtin: &'static Builtin,
        words: &[Value],
        ty: Option<Ty>,
        mut cells: Vec<CellId>,
    ) -> Option<Value> {
        if builtin.effects.moves_stack {
            let stacks = [layout::CALLS, self.flow.program.language.loop_stack()];
            let words = stacks.into_iter().flat_map(|stack| [stack.top, stack.tag]);
            cells.extend(words.map(|word| self.symbols.cell(Home::Register(word), Ty::Int)));
        }
        self.push(Op::Call(builtin, cells), words, ty, builtin.fallible)
    }

    pub(super) fn call_for_effect(&mut self, builtin: &'static Builtin, words: &[Value]) {
        self.call_changing(builtin, words, None, Vec::new());
    }

    pub(super) fn call_for(&mut self, builtin: &'static Builtin, words: &[Value], ty: Ty) -> Value {
        self.call_changing(builtin, words, Some(ty), Vec::new()).expect("it has a type")
    }

    pub(super) fn fail(&mut self, code: Code) -> Diverged {
        let code = self.constant(code.0.into());
        self.call_for_effect(&support::FAIL, &[code]);
        self.leave_signalled()
    }

    pub(super) fn fail_with(&mut self, condition: Condition) -> Diverged {
        self.fail(self.flow.program.language.code(condition))
    }

    /// Ends a block whose last call never returns.
    pub(super) fn leave_signalled(&mut self) -> Diverged {
        self.exit_to(layout::SIGNALLED)
    }

    /// Where a signal leaves the function. Inlined calls and loops get their frames only now.
    fn error_block(&mut self) -> BlockId {
        let instance = self.instance.filter(|_| self.flow.has_handlers());
        if let Some(&block) = self.error_blocks.get(&instance) {
            return block;
        }
        let block = self.aside(|it| {
            if instance.is_some() {
                it.record_frames();
            }
            Err(it.leave_signalled())
        });
        self.function.blocks[block].is_cold = true;
        self.error_blocks.insert(instance, block);
        block
    }
}
