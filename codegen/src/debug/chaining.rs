//! Joins a program's functions by tail calls.
//!
//! Otherwise each returns to the runtime's dispatcher, which has no lines, and a debugger that
//! steps into or out of a loop would lose its way there.

use basc_frontend::ir::Unit;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Value};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module};

use crate::Result;
use crate::object::{Object, Word, describe, generate, refer_to_data};

pub(crate) struct Chaining {
    /// What the runtime calls in place of any function.
    pub enter: FuncId,
    /// Holds the address of the block of words, so that variables can be found from any frame.
    pub(super) words: DataId,
    /// For each entry, its function or 0.
    table: DataId,
    entries: usize,
}

impl Chaining {
    pub fn new(
        object: &mut Object,
        isa: &dyn TargetIsa,
        unit: &Unit,
        functions: &[FuncId],
    ) -> Result<Self> {
        let mut table = vec![Word::Number(0); unit.image.sites.len() + unit.functions.len()];
        for (function, &id) in unit.functions.iter().zip(functions) {
            function.entries.iter().for_each(|&entry| table[entry as usize] = Word::Function(id));
        }
        let words = object.module.declare_anonymous_data(true, false).map_err(describe)?;
        let mut word = DataDescription::new();
        word.define_zeroinit(8);
        word.set_align(8);
        object.module.define_data(words, &word).map_err(describe)?;

        let enter = object.declare("basc_enter", Linkage::Local, &object.signature(2))?;
        let chaining =
            Chaining { enter, words, table: object.table(&table, None)?, entries: table.len() };
        object.define(&generate(isa, enter, chaining.entrance(object.signature(2)), false)?)?;
        Ok(chaining)
    }

    fn entrance(&self, signature: ir::Signature) -> ir::Function {
        let joined = ir::Signature { call_conv: CallConv::Tail, ..signature.clone() };
        let mut function = ir::Function::with_name_signature(Default::default(), signature);
        let (joined, words) =
            (function.import_signature(joined), refer_to_data(&mut function, self.words));
        let start = function.dfg.make_block();
        let arguments = [(); 2].map(|()| function.dfg.append_block_param(start, I64));
        let mut at = FuncCursor::new(&mut function);
        at.insert_block(start);
        let words = at.ins().symbol_value(I64, words);
        at.ins().store(MemFlagsData::trusted(), arguments[0], words, 0);
        let callee = self.look_up(&mut at, arguments[1]);
        let call = at.ins().call_indirect(joined, callee, &arguments);
        let next = at.func.dfg.first_result(call);
        at.ins().return_(&[next]);
        function
    }

    /// Makes a function go on to the entry that it would have returned, if that has code.
    pub(super) fn join(&self, function: &mut ir::Function) {
        function.signature.call_conv = CallConv::Tail;
        let signature = function.signature.clone();
        let signature = function.import_signature(signature);
        let base = function.dfg.block_params(function.layout.entry_block().expect("a body"))[0];
        let ends = function.layout.blocks().filter_map(|block| function.layout.last_inst(block));
        let returns = ends.filter(|&inst| function.dfg.insts[inst].opcode().is_return());
        for inst in returns.collect::<Vec<_>>() {
            let next = function.dfg.inst_args(inst)[0];
            let [look, call, leave] = [(); 3].map(|()| function.dfg.make_block());
            let mut at = FuncCursor::new(function).at_inst(inst);
            at.remove_inst();
            let count = at.ins().iconst(I64, self.entries as i64);
            let is_entry = at.ins().icmp(IntCC::UnsignedLessThan, next, count);
            at.ins().brif(is_entry, look, &[], leave, &[]);
            at.insert_block(look);
            let callee = self.look_up(&mut at, next);
            at.ins().brif(callee, call, &[], leave, &[]);
            at.insert_block(call);
            at.ins().return_call_indirect(signature, callee, &[base, next]);
            at.insert_block(leave);
            at.ins().return_(&[next]);
        }
    }

    fn look_up(&self, at: &mut FuncCursor, entry: Value) -> Value {
        let table = refer_to_data(at.func, self.table);
        let (table, size) = (at.ins().symbol_value(I64, table), at.ins().iconst(I64, 8));
        let offset = at.ins().imul(entry, size);
        let slot = at.ins().iadd(table, offset);
        at.ins().load(I64, MemFlagsData::trusted(), slot, 0)
    }
}
