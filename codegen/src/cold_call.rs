//! The function through which the cold blocks of a loop call the runtime.
//!
//! It keeps every register and takes no argument in one, so the register allocator can treat the
//! hot code around such a block as if the call were not there.

use basc_rt::layout;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_module::FuncId;

use crate::object::{Object, Word, refer_to_data};
use crate::{Result, Target};

/// The most words that a builtin may take to be called this way.
pub(crate) const MOST_WORDS: usize = 4;

pub(crate) fn signature() -> Signature {
    Signature::new(CallConv::PreserveAll)
}

/// The block's word `COLD_CALL` holds an index into `builtins` before the call, and the result
/// after it. The arguments follow it.
pub(crate) fn define(
    object: &mut Object,
    target: &Target,
    id: FuncId,
    builtins: &[FuncId],
) -> Result<()> {
    let table =
        object.table(&builtins.iter().map(|&it| Word::Function(it)).collect::<Vec<_>>(), None)?;
    let (block, callee) = (object.import_data("basc_block")?, object.signature(MOST_WORDS));
    object.define_simple(target, id, signature(), |b, _| {
        let [table, block] = [table, block].map(|data| {
            let symbol = refer_to_data(b.func, data);
            b.ins().symbol_value(I64, symbol)
        });
        let (flags, offset) =
            (MemFlagsData::trusted(), |word: usize| 8 * (layout::COLD_CALL + word) as i32);
        let (block, three) = (b.ins().load(I64, flags, block, 0), b.ins().iconst(I64, 3));
        let words: Vec<_> =
            (0..=MOST_WORDS).map(|word| b.ins().load(I64, flags, block, offset(word))).collect();
        let entry = b.ins().ishl(words[0], three);
        let entry = b.ins().iadd(table, entry);
        let (address, callee) = (b.ins().load(I64, flags, entry, 0), b.import_signature(callee));
        let call = b.ins().call_indirect(callee, address, &words[1..]);
        let result = b.inst_results(call)[0];
        b.ins().store(flags, result, block, offset(0));
        Vec::new()
    })
}
