//! The object that each executable has once: `main`, and what its programs share.

use basc_rt::DialectId;
use basc_rt::abi::native::{Launch, to_bytes};
use cranelift_codegen::ir::{InstBuilder, types};
use cranelift_module::Linkage;

use crate::object::{Object, Word, refer_to_data, refer_to_function};
use crate::{Result, Target};

pub fn launcher(target: &Target, dialect: DialectId, launch: &Launch) -> Result<Vec<u8>> {
    let mut object = Object::new(target)?;
    let mut words =
        vec![Word::Data(object.import_data(&format!("basc_dialect_{}", dialect.name()))?)];
    words.extend(object.slice(&to_bytes(launch))?);
    for name in ["basc_programs_start", "basc_programs_end"] {
        words.push(Word::Data(object.import_data(name)?));
    }
    let executable = object.table(&words, None)?;

    let (two_words, three_words) = (object.signature(2), object.signature(3));
    let start = object.declare("basc_main", Linkage::Import, &three_words)?;
    let main = object.declare("main", Linkage::Export, &two_words)?;
    object.define_simple(target, main, two_words, |b, parameters| {
        let (start, table) =
            (refer_to_function(b.func, start, three_words), refer_to_data(b.func, executable));
        let table = b.ins().symbol_value(types::I64, table);
        let call = b.ins().call(start, &[parameters[0], parameters[1], table]);
        b.inst_results(call).to_vec()
    })?;
    object.finish()
}
