//! The object that each executable has once: `main`, and what its programs share.

use basc_rt::abi::native::{Launch, to_bytes};
use basc_rt::{DialectId, layout};
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, Signature, Value, types};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::Linkage;

use crate::object::{Object, Word, generate, refer_to_data, refer_to_function};
use crate::{Result, Target};

/// Calls a builtin of up to three words from a cold block, and keeps every register, so that the
/// hot code around that block need not. It leaves the result in the word [`COLD_RESULT`].
pub(crate) const COLD_CALL: &str = "basc_cold_call";
pub(crate) const COLD_WORDS: usize = 3;
pub(crate) const COLD_RESULT: usize = layout::SUBSCRIPTS;

/// `block, builtin, words...`
pub(crate) fn cold_call_signature() -> Signature {
    let mut signature = Signature::new(CallConv::PreserveAll);
    signature.params = vec![AbiParam::new(types::I64); 2 + COLD_WORDS];
    signature
}

pub fn launcher(target: &Target, dialect: DialectId, launch: &Launch) -> Result<Vec<u8>> {
    let mut object = Object::new(target)?;
    let mut words =
        vec![Word::Data(object.import_data(&format!("basc_dialect_{}", dialect.name()))?)];
    words.extend(object.slice(&to_bytes(launch))?);
    for name in ["basc_programs_start", "basc_programs_end"] {
        words.push(Word::Data(object.import_data(name)?));
    }
    let executable = object.table(&words, None)?;

    let three_words = object.signature(3);
    let start = object.declare("basc_main", Linkage::Import, &three_words)?;
    let two_words = object.signature(2);
    define(&mut object, target, "main", two_words, |b, parameters| {
        let (start, table) = (
            refer_to_function(b.func, start, three_words.clone()),
            refer_to_data(b.func, executable),
        );
        let table = b.ins().symbol_value(types::I64, table);
        let call = b.ins().call(start, &[parameters[0], parameters[1], table]);
        b.inst_results(call).to_vec()
    })?;
    define(&mut object, target, COLD_CALL, cold_call_signature(), |b, parameters| {
        let signature = b.import_signature(three_words.clone());
        let call = b.ins().call_indirect(signature, parameters[1], &parameters[2..]);
        let result = b.inst_results(call)[0];
        b.ins().store(MemFlagsData::trusted(), result, parameters[0], 8 * COLD_RESULT as i32);
        Vec::new()
    })?;
    object.finish()
}

/// Defines a function of one block. `body` gives its results.
fn define(
    object: &mut Object,
    target: &Target,
    name: &str,
    signature: Signature,
    body: impl FnOnce(&mut FunctionBuilder, &[Value]) -> Vec<Value>,
) -> Result<()> {
    let id = object.declare(name, Linkage::Export, &signature)?;
    let mut function = ir::Function::with_name_signature(Default::default(), signature);
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(&mut function, &mut context);
    let block = builder.create_block();
    builder.append_block_params_for_function_params(block);
    builder.switch_to_block(block);
    let parameters = builder.block_params(block).to_vec();
    let results = body(&mut builder, &parameters);
    builder.ins().return_(&results);
    builder.seal_all_blocks();
    builder.finalize(target.optimising.frontend_config());
    object.define(&generate(&*target.optimising, id, function, false)?)
}
