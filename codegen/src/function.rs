//! Translates one IR function to Cranelift's.

use std::collections::{HashMap, HashSet};

use basc_frontend::ast::Relation;
use basc_frontend::ir::{self as basic, BlockId, Edge, End, Inst, IntOp, Lane, Op, Ty};
use basc_num::Format;
use basc_rt::layout;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F32X4, F64, F64X2, I8, I16, I32X4, I64, I64X2};
use cranelift_codegen::ir::{self, Block, BlockArg, FuncRef, InstBuilder, SourceLoc, Type, Value};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch, Variable};
use cranelift_module::{DataId, FuncId};

use crate::object::{refer_to_data, word_signature};
use crate::program::Shared;

/// The state of translating one function.
pub(crate) struct Emitter<'a, 'b> {
    pub b: FunctionBuilder<'a>,
    pub shared: &'a mut Shared<'b>,
    pub isa: &'a dyn TargetIsa,
    pub source: &'a basic::Function,
    /// The address of the block of words.
    pub base: Value,
    /// In a hot function, the backward jumps left. Memory gets them on the way out.
    pub fuel: Option<Variable>,
    /// Whether the current block is seldom run.
    pub is_cold: bool,
    /// Whether it is on an error edge, where the failing node must stay on record.
    pub is_unwinding: bool,
    pub site: u32,
    pub on_error: Option<Block>,
    pub constants: HashMap<Value, u64>,
    /// See [`crate::twins`]. The flag is for the current instruction's result.
    pub twins: HashMap<Value, Value>,
    pub wants_twin: bool,
    has_twin: Vec<bool>,
    /// See [`crate::products`]: the current instruction's result, and the factors of each such.
    pub is_only_added: bool,
    pub unchecked: HashMap<Value, [Value; 2]>,
    /// What loops add to their counters.
    steps: HashSet<basic::Value>,
    pub functions: HashMap<FuncId, FuncRef>,
    data: HashMap<DataId, ir::GlobalValue>,
    values: Vec<Option<Value>>,
    blocks: Vec<Option<Block>>,
    exit: Block,
}

/// On a processor with AVX2 the function hands over to `better`.
pub(crate) fn translate(
    shared: &mut Shared,
    isa: &dyn TargetIsa,
    source: &basic::Function,
    better: Option<FuncId>,
) -> ir::Function {
    let mut function =
        ir::Function::with_name_signature(Default::default(), word_signature(isa, 2));
    let mut context = FunctionBuilderContext::new();
    let mut b = FunctionBuilder::new(&mut function, &mut context);
    let (start, exit) = (b.create_block(), b.create_block());
    b.append_block_params_for_function_params(start);
    b.switch_to_block(start);
    let (base, entry) = (b.block_params(start)[0], b.block_params(start)[1]);
    let fuel = source.is_hot.then(|| b.declare_var(I64));
    let mut emitter = Emitter {
        b,
        shared,
        isa,
        source,
        base,
        fuel,
        is_cold: false,
        is_unwinding: false,
        site: 0,
        on_error: None,
        constants: HashMap::new(),
        twins: HashMap::new(),
        wants_twin: false,
        has_twin: crate::twins::wanted(source),
        is_only_added: false,
        unchecked: HashMap::new(),
        steps: steps(source),
        functions: HashMap::new(),
        data: HashMap::new(),
        values: vec![None; source.types.len()],
        blocks: vec![None; source.blocks.len()],
        exit,
    };
    better.inspect(|&better| emitter.hand_over(better, entry));
    emitter.load_fuel();
    let first = emitter.block(BlockId(0));
    emitter.jump(first, &[entry]);
    emitter.translate_blocks();

    emitter.b.switch_to_block(exit);
    emitter.b.set_srcloc(SourceLoc::default());
    let next = emitter.b.append_block_param(exit, I64);
    emitter.store_fuel();
    emitter.b.ins().return_(&[next]);
    emitter.b.seal_all_blocks();
    emitter.b.finalize(isa.frontend_config());
    function
}

fn steps(function: &basic::Function) -> HashSet<basic::Value> {
    let insts = function.blocks.iter().flat_map(|block| &block.insts);
    let sums = insts.filter(|inst| inst.result.is_some_and(|it| function.increases.contains(&it)));
    sums.filter_map(|inst| inst.arguments.get(1).copied()).collect()
}

/// How a register holds a value.
pub(crate) fn register_type(ty: Ty) -> Type {
    match ty {
        Ty::Vector(Lane::I32) => I32X4,
        Ty::Vector(Lane::I64) => I64X2,
        Ty::Vector(Lane::F32) => F32X4,
        Ty::Vector(Lane::F64) => F64X2,
        Ty::Number(Format::Ieee32) => F32,
        Ty::Number(Format::Single | Format::Tdl | Format::Ieee64) => F64,
        _ => I64,
    }
}

pub(crate) fn signed_condition(relation: Relation) -> IntCC {
    match relation {
        Relation::Equal => IntCC::Equal,
        Relation::NotEqual => IntCC::NotEqual,
        Relation::Less => IntCC::SignedLessThan,
        Relation::LessOrEqual => IntCC::SignedLessThanOrEqual,
        Relation::Greater => IntCC::SignedGreaterThan,
        Relation::GreaterOrEqual => IntCC::SignedGreaterThanOrEqual,
    }
}

impl Emitter<'_, '_> {
    fn translate_blocks(&mut self) {
        let source = self.source;
        let is_only_added = crate::products::only_added(source);
        let mut is_handler = vec![false; source.blocks.len()];
        for id in source.order() {
            let (block, own) = (&source.blocks[id], self.block(id));
            self.b.switch_to_block(own);
            (self.is_cold, self.is_unwinding) = (block.is_cold, is_handler[id]);
            self.b.set_srcloc(SourceLoc::default());
            block.end.edges().iter().for_each(|edge| is_handler[edge.to] |= self.is_unwinding);
            let mut has_ended = false;
            for (position, inst) in block.insts.iter().enumerate() {
                inst.on_error.inspect(|&handler| is_handler[handler] = true);
                (self.site, self.on_error) = (inst.site, inst.on_error.map(|it| self.block(it)));
                self.b.set_srcloc(SourceLoc::new(inst.site));
                // The test of the count can be the loop's own backward branch.
                if let (Op::Tick, End::Jump(edge)) = (&inst.op, &block.end)
                    && position + 1 == block.insts.len()
                {
                    let (next, arguments) = self.edge(edge);
                    self.tick(next, &arguments);
                    has_ended = true;
                    break;
                }
                self.wants_twin = inst.result.is_some_and(|result| self.has_twin[result]);
                self.is_only_added = inst.result.is_some_and(|result| is_only_added[result]);
                let value = self.inst(inst);
                inst.result.inspect(|&result| self.values[result] = value);
            }
            if !has_ended {
                self.end(&block.end);
            }
        }
    }

    fn block(&mut self, id: BlockId) -> Block {
        if let Some(block) = self.blocks[id] {
            return block;
        }
        let block = self.b.create_block();
        for &parameter in &self.source.blocks[id].parameters {
            let ty = register_type(self.source.types[parameter]);
            let value = *self.values[parameter].insert(self.b.append_block_param(block, ty));
            if self.has_twin[parameter] {
                self.twins.insert(value, self.b.append_block_param(block, F32));
            }
        }
        if self.source.blocks[id].is_cold {
            self.b.set_cold_block(block);
        }
        *self.blocks[id].insert(block)
    }

    fn value(&self, value: basic::Value) -> Value {
        self.values[value].expect("a definition comes before its uses")
    }

    fn inst(&mut self, inst: &Inst) -> Option<Value> {
        let arguments: Vec<Value> = inst.arguments.iter().map(|&it| self.value(it)).collect();
        let ty = inst.result.map_or(Ty::Int, |result| self.source.types[result]);
        let first_ty = inst.arguments.first().map_or(Ty::Int, |&first| self.source.types[first]);
        Some(match (&inst.op, arguments.as_slice()) {
            (Op::Const(bits), _) => self.bits(*bits, ty),
            (Op::Literal(index), _) => {
                let (all, start) =
                    (self.shared.literals.0, self.shared.literals.1[*index as usize]);
                let address = self.address_of(all);
                self.add(address, start as i64)
            }
            (Op::Load(cell, at), address) => self.load(*cell, *at, address, ty),
            (Op::Store(cell, at), [address @ .., value]) => {
                self.store(*cell, *at, address, *value);
                return None;
            }
            (Op::SymbolWord(symbol, word), _) => self.symbol_word(*symbol, *word),
            (Op::Read(offset), &[address]) => self.read(address, *offset),
            (Op::ReadByte, &[address]) => {
                self.b.ins().uload8(I64, ir::MemFlagsData::trusted(), address, 0)
            }
            (Op::Write(offset), &[address, value]) => {
                self.b.ins().store(ir::MemFlagsData::trusted(), value, address, *offset);
                return None;
            }
            (Op::WriteByte, &[address, value]) => {
                self.b.ins().istore8(ir::MemFlagsData::trusted(), value, address, 0);
                return None;
            }
            // Cranelift would fold a plain sum into each use, and so slow the loop that it steps.
            (Op::Int(IntOp::Add), &[a, b])
                if inst.result.is_some_and(|it| self.steps.contains(&it)) =>
            {
                self.b.ins().uadd_overflow(a, b).0
            }
            (Op::Int(op), &[a, b]) => self.int_op(*op, a, b),
            (Op::Wrap, &[value]) => {
                let low = self.b.ins().ireduce(I16, value);
                self.b.ins().sextend(I64, low)
            }
            (Op::Compare(relation), &[a, b]) => {
                let holds = self.compare(*relation, first_ty, a, b);
                self.b.ins().uextend(I64, holds)
            }
            (Op::Select, &[condition, yes, no]) => {
                let condition = self.truth(condition);
                self.b.ins().select(condition, yes, no)
            }
            (Op::Check { low, high, code }, &[value]) => {
                self.check(value, *low, *high, *code);
                return None;
            }
            (Op::Element(element), subscripts) => self.element(element, subscripts),
            (Op::HasLoop { by_variable }, &[top, tag, key]) => {
                self.has_loop(top, tag, key, *by_variable)
            }
            (Op::Tick, _) => {
                let next = self.new_block(false);
                self.tick(next, &[]);
                self.b.switch_to_block(next);
                return None;
            }
            (Op::Count, &[jumps]) => {
                self.spend_fuel(jumps);
                return None;
            }
            (Op::Fuel, _) => self.fuel_left(),
            (Op::Settle, _) => {
                let (left, next) = (self.fuel_left(), self.new_block(false));
                let is_enough = self.test(IntCC::SignedGreaterThan, left, 0);
                self.refuel_unless(is_enough, next, &[]);
                self.b.switch_to_block(next);
                return None;
            }
            (Op::Call(builtin, _), words) => {
                let word = self.call(builtin, words);
                self.number_in(word, ty)
            }
            (Op::LastLane, &[vector]) => {
                let last = register_type(first_ty).lane_count() - 1;
                self.b.ins().extractlane(vector, last as u8)
            }
            (op, arguments) if matches!(ty, Ty::Vector(_)) => self.lanewise(op, arguments, ty),
            (op, arguments) => self.numeric(op, arguments, first_ty, ty),
        })
    }

    fn int_op(&mut self, op: IntOp, a: Value, b: Value) -> Value {
        // Logic on the results of comparisons stays in bytes.
        let (short_a, short_b) = (self.truth(a), self.truth(b));
        if matches!(op, IntOp::And | IntOp::Or | IntOp::Xor) && short_a != a && short_b != b {
            let short = self.int_op(op, short_a, short_b);
            return self.b.ins().uextend(I64, short);
        }
        let ins = self.b.ins();
        match op {
            IntOp::Add => ins.iadd(a, b),
            IntOp::Sub => ins.isub(a, b),
            IntOp::Mul => ins.imul(a, b),
            IntOp::Div => ins.sdiv(a, b),
            IntOp::Rem => ins.srem(a, b),
            IntOp::UnsignedDiv => ins.udiv(a, b),
            IntOp::UnsignedRem => ins.urem(a, b),
            IntOp::And => ins.band(a, b),
            IntOp::Or => ins.bor(a, b),
            IntOp::Xor => ins.bxor(a, b),
            IntOp::Min => ins.smin(a, b),
            IntOp::Max => ins.smax(a, b),
        }
    }

    /// A condition, without the widening of a comparison's result.
    fn truth(&self, value: Value) -> Value {
        let narrow = self.operand_of(value, ir::Opcode::Uextend);
        narrow.filter(|&it| self.b.func.dfg.value_type(it) == I8).unwrap_or(value)
    }

    fn end(&mut self, end: &End) {
        let operand = end.operand().map(|value| self.value(value));
        match (end, operand) {
            (End::Branch(_, [yes, no]), Some(condition)) => {
                let ((yes, to_yes), (no, to_no)) = (self.edge(yes), self.edge(no));
                let condition = self.truth(condition);
                self.b.ins().brif(condition, yes, &to_yes, no, &to_no);
            }
            (End::Switch(_, cases, edges), Some(value)) => self.switch(value, cases, edges),
            (End::Exit(_), Some(next)) => self.jump(self.exit, &[next]),
            _ => {
                let (block, arguments) = self.edge(&end.edges()[0]);
                self.b.ins().jump(block, &arguments);
            }
        }
    }

    fn edge(&mut self, edge: &Edge) -> (Block, Vec<BlockArg>) {
        let mut arguments = Vec::new();
        for (&argument, &to) in edge.arguments.iter().zip(&self.source.blocks[edge.to].parameters) {
            let value = self.value(argument);
            arguments.push(value.into());
            arguments.extend(self.has_twin[to].then(|| BlockArg::from(self.twin(value))));
        }
        (self.block(edge.to), arguments)
    }

    /// A switch's targets take no arguments, so an edge that has some gets a block of its own.
    fn switch(&mut self, value: Value, cases: &[u64], edges: &[Edge]) {
        let mut landings = Vec::new();
        let mut target = |edge: &Edge| {
            let (block, arguments) = self.edge(edge);
            if arguments.is_empty() {
                return block;
            }
            let landing = self.new_block(self.source.blocks[edge.to].is_cold);
            landings.push((landing, block, arguments));
            landing
        };
        let mut switch = Switch::new();
        cases
            .iter()
            .zip(edges)
            .for_each(|(&case, edge)| switch.set_entry(case.into(), target(edge)));
        let otherwise = target(&edges[cases.len()]);
        switch.emit(&mut self.b, value, otherwise);
        for (landing, block, arguments) in landings {
            self.b.switch_to_block(landing);
            self.b.ins().jump(block, &arguments);
        }
    }

    pub fn new_block(&mut self, is_cold: bool) -> Block {
        let block = self.b.create_block();
        if is_cold || self.is_cold {
            self.b.set_cold_block(block);
        }
        block
    }

    pub fn jump(&mut self, block: Block, values: &[Value]) {
        let arguments: Vec<BlockArg> = values.iter().map(|&value| value.into()).collect();
        self.b.ins().jump(block, &arguments);
    }

    /// Goes on if the condition holds, and else to `otherwise`.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.new_block(false);
        self.b.ins().brif(condition, next, &[], otherwise, &[]);
        self.b.switch_to_block(next);
    }

    /// Goes to `block` if the condition holds, and else on.
    pub fn divert(&mut self, condition: Value, block: Block) {
        let next = self.new_block(false);
        self.b.ins().brif(condition, block, &[], next, &[]);
        self.b.switch_to_block(next);
    }

    pub fn address_of(&mut self, id: DataId) -> Value {
        let symbol = *self.data.entry(id).or_insert_with(|| refer_to_data(self.b.func, id));
        self.b.ins().symbol_value(I64, symbol)
    }

    pub fn load_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.word(layout::FUEL);
            self.b.def_var(fuel, left);
        }
    }

    pub fn store_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.b.use_var(fuel);
            self.set_word(layout::FUEL, left);
        }
    }
}
