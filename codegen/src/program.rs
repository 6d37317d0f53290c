//! Turns one program's IR into an object, or into a listing of an earlier stage.

use std::collections::HashMap;
use std::fmt::Write;

use basc_frontend::flow::Context;
use basc_frontend::ir::{Function, Listing, Op, Ty, Unit};
use basc_rt::abi::native::{Manifest, to_bytes};
use basc_rt::{Builtin, layout};
use cranelift_codegen::ir;
use cranelift_codegen::isa::TargetIsa;
use cranelift_module::{DataId, FuncId, Linkage};
use rayon::prelude::*;

use crate::debug::{self, Chaining, Source};
use crate::object::{Object, Word, generate};
use crate::{Result, Target, cold_call, function};

/// The section whose contents the linker script gathers.
const RECORD_SECTION: &str = ".basc_program";

/// How the runtime finds and starts a program.
pub struct Identity<'a> {
    pub name: &'a [u8],
    /// Empty unless the program's text is needed at run time.
    pub text: &'a [u8],
    pub fingerprint: u64,
    pub context: &'a Context,
    pub source: Source<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Clif,
    Assembly,
}

/// What the functions of one program refer to.
pub(crate) struct Shared<'a> {
    pub unit: &'a Unit,
    /// The first word of each symbol.
    pub symbol_words: Vec<usize>,
    /// All string constants, and where each starts.
    pub literals: (DataId, Vec<usize>),
    /// The function for calls from cold blocks, if there are any, and the builtins that it calls.
    cold_call: Option<(FuncId, Vec<FuncId>)>,
    object: Object,
    builtins: HashMap<&'static str, FuncId>,
}

pub fn compile(target: &Target, unit: &Unit, identity: &Identity) -> Result<Vec<u8>> {
    let (mut object, mut functions) = translate(target, unit)?;
    let mut ids: Vec<FuncId> = functions[..unit.functions.len()].iter().map(|it| it.id).collect();
    let chaining =
        target.is_debugged.then(|| Chaining::new(&mut object, &*target.quick, unit, &ids));
    let chaining = chaining.transpose()?;
    if let Some(chaining) = &chaining {
        functions.iter_mut().for_each(|it| debug::prepare(chaining, &mut it.body));
        ids.fill(chaining.enter);
    }
    let generated = functions.into_par_iter().map(|it| generate(it.isa, it.id, it.body, false));
    let codes = generated.collect::<Result<Vec<_>>>()?;
    codes.iter().try_for_each(|code| object.define(code))?;

    let ids: Vec<Word> = ids.into_iter().map(Word::Function).collect();
    let mut record = Vec::new();
    for bytes in [identity.name, identity.text, &to_bytes(&manifest(unit, identity.context))] {
        record.extend(object.slice(bytes)?);
    }
    record.extend([Word::Data(object.table(&ids, None)?), Word::Number(identity.fingerprint)]);
    object.table(&record, Some(RECORD_SECTION))?;
    match chaining {
        Some(chaining) => debug::finish(object, &chaining, identity.source, unit, &codes),
        None => object.finish(),
    }
}

/// The program as Cranelift's IR or as assembly.
pub fn listing(target: &Target, source: &Listing, stage: Stage) -> Result<String> {
    let mut text = String::new();
    let functions = translate(target, source.unit)?.1.into_iter();
    for (index, function) in functions.take(source.unit.functions.len()).enumerate() {
        let sites =
            source.unit.functions[index].blocks.iter().flat_map(|it| &it.insts).map(|it| it.site);
        let (first, last) =
            sites.fold((u32::MAX, 0), |(first, last), it| (first.min(it), last.max(it)));
        let [first, last] = [first.min(last), last].map(|node| source.program.line_of(node));
        let _ = writeln!(text, "; f{index}: lines {first} to {last}");
        text += &match stage {
            Stage::Clif => with_statements(&function.body.display().to_string(), source),
            Stage::Assembly => generate(function.isa, function.id, function.body, true)?
                .assembly
                .unwrap_or_default(),
        };
        text.push('\n');
    }
    Ok(text)
}

/// Replaces the source location that starts a line of Cranelift's text with the BASIC statement.
fn with_statements(clif: &str, source: &Listing) -> String {
    let (mut text, mut shown) = (String::new(), String::new());
    for line in clif.lines() {
        let located = line.strip_prefix('@').and_then(|line| line.split_once(' '));
        let Some((node, rest)) =
            located.and_then(|it| Some((u32::from_str_radix(it.0, 16).ok()?, it.1)))
        else {
            let _ = writeln!(text, "{}", line.trim_start());
            continue;
        };
        if shown != source.statement(node) {
            shown = source.statement(node);
            let _ = writeln!(text, "    ; {shown}");
        }
        let _ = writeln!(text, "    {}", rest.trim_start());
    }
    text
}

struct Translated<'a> {
    id: FuncId,
    isa: &'a dyn TargetIsa,
    body: ir::Function,
}

/// The unit's functions in order, and then their copies for recent processors.
fn translate<'a>(target: &'a Target, unit: &Unit) -> Result<(Object, Vec<Translated<'a>>)> {
    let mut shared = Shared::new(target, unit)?;
    let (mut functions, mut copies) = (Vec::new(), Vec::new());
    for (index, function) in unit.functions.iter().enumerate() {
        let mut add = |list: &mut Vec<_>, name: String, isa: &'a dyn TargetIsa, better| {
            let id = shared.object.declare(&name, Linkage::Local, &shared.object.signature(2))?;
            let body = function::translate(&mut shared, isa, function, better);
            list.push(Translated { id, isa, body });
            Result::Ok(id)
        };
        let name = format!("basc_{}_{index}", if function.is_hot { "loop" } else { "code" });
        let recent =
            target.recent.as_deref().filter(|_| !target.is_debugged && calculates(function));
        let copy = recent.map(|isa| add(&mut copies, format!("{name}_avx2"), isa, None));
        let isa = if function.is_hot { &*target.optimising } else { &*target.quick };
        add(&mut functions, name, isa, copy.transpose()?)?;
    }
    functions.append(&mut copies);
    if let Some((id, builtins)) = &shared.cold_call {
        cold_call::define(&mut shared.object, target, *id, builtins)?;
    }
    Ok((shared.object, functions))
}

/// Whether a function has the inline arithmetic that newer instructions make shorter.
fn calculates(function: &Function) -> bool {
    let mut insts = function.blocks.iter().flat_map(|block| &block.insts);
    function.is_hot
        && insts.any(|inst| match inst.result.map(|result| function.types[result]) {
            Some(Ty::Number(format)) => {
                matches!(inst.op, Op::Arithmetic(_)) && !format.is_decimal()
            }
            _ => false,
        })
}

impl<'a> Shared<'a> {
    fn new(target: &Target, unit: &'a Unit) -> Result<Self> {
        let mut object = Object::new(target)?;
        let starts = |first: usize, sizes: &mut dyn Iterator<Item = usize>| -> Vec<usize> {
            sizes.scan(first, |next, size| Some(std::mem::replace(next, *next + size))).collect()
        };
        Ok(Shared {
            unit,
            symbol_words: starts(
                layout::VARIABLES,
                &mut unit.image.symbols.iter().map(|it| it.words()),
            ),
            literals: (
                object.constant(&unit.literals.concat())?,
                starts(0, &mut unit.literals.iter().map(Vec::len)),
            ),
            cold_call: None,
            object,
            builtins: HashMap::new(),
        })
    }

    /// The function for calls from cold blocks, and the index that makes it call a builtin.
    pub fn cold_call(&mut self, builtin: FuncId) -> (FuncId, usize) {
        let (id, builtins) = self.cold_call.get_or_insert_with(|| {
            let id = self.object.declare("basc_cold_call", Linkage::Local, &cold_call::signature());
            (id.expect("no builtin has this name"), Vec::new())
        });
        if !builtins.contains(&builtin) {
            builtins.push(builtin);
        }
        (*id, builtins.iter().take_while(|&&it| it != builtin).count())
    }

    /// A builtin's entry point, and how many words it takes.
    pub fn import(&mut self, builtin: &'static Builtin) -> (FuncId, usize) {
        let words = builtin.parameters.iter().map(|kind| kind.words()).sum();
        (self.import_symbol(builtin.symbol, &self.object.signature(words)), words)
    }

    pub fn import_symbol(&mut self, name: &'static str, signature: &ir::Signature) -> FuncId {
        *self.builtins.entry(name).or_insert_with(|| {
            let declared = self.object.declare(name, Linkage::Import, signature);
            declared.expect("a symbol has one signature")
        })
    }
}

fn manifest(unit: &Unit, context: &Context) -> Manifest {
    let mut functions = vec![u32::MAX; unit.image.sites.len() + unit.functions.len()];
    for (function, index) in unit.functions.iter().zip(0..) {
        function.entries.iter().for_each(|&entry| functions[entry as usize] = index);
    }
    Manifest {
        image: unit.image.clone(),
        functions,
        start_lines: context.start_lines.clone(),
        inherited_types: context.inherited_types.iter().map(|types| types.0).collect(),
    }
}
