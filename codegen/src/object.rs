//! Writes an object file: functions, constant bytes, and tables of words and addresses.

use std::ops::Range;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, Signature, Value, types};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::{Context, ir::UserExternalName};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, ModuleReloc};
use cranelift_object::{ObjectBuilder, ObjectModule};

use crate::{Result, Target};

/// Loops are faster when their function starts on a cache line.
const CODE_ALIGNMENT: u64 = 64;

pub(crate) struct Object {
    pub module: ObjectModule,
}

/// A word of a table.
#[derive(Clone, Copy)]
pub(crate) enum Word {
    Number(u64),
    Data(DataId),
    Function(FuncId),
}

/// A function's machine code.
pub(crate) struct Code {
    pub id: FuncId,
    pub bytes: Vec<u8>,
    /// Which bytes came from each run of Cranelift's instructions.
    pub locations: Vec<(Range<u32>, ir::SourceLoc)>,
    relocations: Vec<ModuleReloc>,
    pub assembly: Option<String>,
}

impl Object {
    pub fn new(target: &Target) -> Result<Self> {
        let names = cranelift_module::default_libcall_names();
        let builder =
            ObjectBuilder::new(target.optimising.clone(), "basc", names).map_err(describe)?;
        Ok(Object { module: ObjectModule::new(builder) })
    }

    /// A C signature of 64-bit words, with one for its result.
    pub fn signature(&self, words: usize) -> Signature {
        word_signature(self.module.isa(), words)
    }

    pub fn declare(
        &mut self,
        name: &str,
        linkage: Linkage,
        signature: &Signature,
    ) -> Result<FuncId> {
        self.module.declare_function(name, linkage, signature).map_err(describe)
    }

    pub fn import_data(&mut self, name: &str) -> Result<DataId> {
        self.module.declare_data(name, Linkage::Import, false, false).map_err(describe)
    }

    pub fn define(&mut self, code: &Code) -> Result<()> {
        let Code { id, bytes, relocations, .. } = code;
        self.module.define_function_bytes(*id, CODE_ALIGNMENT, bytes, relocations).map_err(describe)
    }

    /// Defines a function of one block. `body` gives its results.
    pub fn define_simple(
        &mut self,
        target: &Target,
        id: FuncId,
        signature: Signature,
        body: impl FnOnce(&mut FunctionBuilder, &[Value]) -> Vec<Value>,
    ) -> Result<()> {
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
        self.define(&generate(&*target.optimising, id, function, false)?)
    }

    pub fn constant(&mut self, bytes: &[u8]) -> Result<DataId> {
        let mut data = DataDescription::new();
        // Even an empty string needs an address.
        data.define(if bytes.is_empty() { [0].into() } else { bytes.into() });
        self.add(data)
    }

    /// The address and the length of some bytes.
    pub fn slice(&mut self, bytes: &[u8]) -> Result<[Word; 2]> {
        Ok([Word::Data(self.constant(bytes)?), Word::Number(bytes.len() as u64)])
    }

    pub fn table(&mut self, words: &[Word], section: Option<&str>) -> Result<DataId> {
        let mut data = DataDescription::new();
        let number = |word: &Word| if let Word::Number(number) = word { *number } else { 0 };
        data.define(words.iter().flat_map(|word| number(word).to_le_bytes()).collect());
        for (word, offset) in words.iter().zip((0..).step_by(8)) {
            match *word {
                Word::Number(_) => {}
                Word::Data(id) => {
                    let value = self.module.declare_data_in_data(id, &mut data);
                    data.write_data_addr(offset, value, 0);
                }
                Word::Function(id) => {
                    let function = self.module.declare_func_in_data(id, &mut data);
                    data.write_function_addr(offset, function);
                }
            }
        }
        section.inspect(|name| data.set_custom_section(name));
        self.add(data)
    }

    fn add(&mut self, mut data: DataDescription) -> Result<DataId> {
        data.set_align(8);
        let id = self.module.declare_anonymous_data(false, false).map_err(describe)?;
        self.module.define_data(id, &data).map_err(describe)?;
        Ok(id)
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        self.module.finish().emit().map_err(describe)
    }
}

pub(crate) fn word_signature(isa: &dyn TargetIsa, words: usize) -> Signature {
    let mut signature = Signature::new(isa.default_call_conv());
    signature.params = vec![AbiParam::new(types::I64); words];
    signature.returns.push(AbiParam::new(types::I64));
    signature
}

/// Names a function of the object in a function being built. All end up in one executable, so a
/// direct call reaches any of them.
pub(crate) fn refer_to_function(
    function: &mut ir::Function,
    id: FuncId,
    signature: Signature,
) -> ir::FuncRef {
    let name = function.declare_imported_user_function(UserExternalName::new(0, id.as_u32()));
    let signature = function.import_signature(signature);
    let name = ir::ExternalName::user(name);
    function.import_function(ir::ExtFuncData { name, signature, colocated: true, patchable: false })
}

pub(crate) fn refer_to_data(function: &mut ir::Function, id: DataId) -> ir::GlobalValue {
    let name = function.declare_imported_user_function(UserExternalName::new(1, id.as_u32()));
    let (name, offset) = (ir::ExternalName::user(name), 0.into());
    function.create_global_value(ir::GlobalValueData::Symbol {
        name,
        offset,
        colocated: true,
        tls: false,
    })
}

/// Runs Cranelift on a function. It needs no access to the object, so many can run at once.
pub(crate) fn generate(
    isa: &dyn TargetIsa,
    id: FuncId,
    function: ir::Function,
    wants_assembly: bool,
) -> Result<Code> {
    let mut context = Context::for_function(function);
    context.set_disasm(wants_assembly);
    let outcome = context.compile(isa, &mut ControlPlane::default()).map(drop);
    outcome.map_err(|error| format!("code generation failed: {:?}", error.inner))?;
    let compiled = context.compiled_code().expect("it was just compiled");
    let relocations = compiled.buffer.relocs().iter();
    Ok(Code {
        id,
        bytes: compiled.code_buffer().to_vec(),
        locations: compiled
            .buffer
            .get_srclocs_sorted()
            .iter()
            .map(|it| (it.start..it.end, it.loc))
            .collect(),
        relocations: relocations
            .map(|it| ModuleReloc::from_mach_reloc(it, &context.func, id))
            .collect(),
        assembly: compiled.vcode.clone(),
    })
}

pub(crate) fn describe(error: impl std::fmt::Display) -> String {
    format!("the object file could not be made: {error}")
}
