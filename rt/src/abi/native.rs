//! Starts an executable, and runs the programs that were compiled into it.

use std::borrow::Cow;
use std::ffi::{OsString, c_char, c_int};
use std::io::Write;
use std::rc::Rc;

use basc_num::Format;
use borsh::{BorshDeserialize, BorshSerialize};

use crate::chain::{Library, Program, fingerprint, path_agreement};
use crate::driver::{self, Engine};
use crate::image::Image;
use crate::{DefaultTypes, Dialect, Language, Machine, Math, NodeId, Result, Signal, layout};

/// A compiled function: from the block of words and an entry, to the next entry.
type Code = unsafe extern "C" fn(*mut u64, u64) -> u64;

/// Some bytes in the executable.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Bytes(*const u8, usize);

/// What each program's object adds to the table that the linker script gathers.
#[repr(C)]
pub struct Record {
    /// Its path among the sources; empty for a merged program.
    name: Bytes,
    text: Bytes,
    /// A serialised [`Manifest`].
    manifest: Bytes,
    functions: *const Code,
    /// Of its text.
    fingerprint: u64,
}

/// What is read when a compiled program starts.
#[derive(BorshSerialize, BorshDeserialize)]
pub struct Manifest {
    pub image: Image,
    /// For each entry, the index of its function.
    pub functions: Vec<u32>,
    /// The lines and the DEFtype tables that it was compiled to start with; `None` for any line.
    pub start_lines: Option<Vec<u32>>,
    pub inherited_types: Vec<u64>,
}

/// The compile flags, and what else belongs to the executable as a whole.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Launch {
    pub real: u8,
    pub is_fast: bool,
    pub crunched: bool,
    pub pace: bool,
    /// The paths under which the executable starts another program than its first.
    pub aliases: Vec<(Vec<u8>, u32)>,
    /// Texts that are not compiled, by their paths: overlays and included files.
    pub texts: Vec<(Vec<u8>, Vec<u8>)>,
}

/// What `main` passes to the runtime.
#[repr(C)]
pub struct Executable {
    dialect: &'static Dialect,
    launch: Bytes,
    first: *const Record,
    end: *const Record,
}

pub fn to_bytes(value: &impl BorshSerialize) -> Vec<u8> {
    borsh::to_vec(value).expect("writing to memory cannot fail")
}

impl Bytes {
    fn get(self) -> &'static [u8] {
        // SAFETY: only the code generator makes these, from constant data.
        unsafe { std::slice::from_raw_parts(self.0, self.1) }
    }

    fn decode<T: BorshDeserialize>(self) -> T {
        borsh::from_slice(self.get()).unwrap_or_else(|_| unreachable!("the compiler wrote it"))
    }
}

type MakeLibrary = fn(&Launch, Vec<Program>) -> Option<Box<dyn Library>>;

/// Runs an executable. `interpreter` makes the library for programs that were not compiled.
///
/// # Safety
/// The arguments must be those of the generated `main`.
pub unsafe fn main(
    argc: c_int,
    argv: *const *const c_char,
    executable: &Executable,
    interpreter: MakeLibrary,
) -> c_int {
    std::panic::set_hook(Box::new(|panic| {
        let _ = writeln!(std::io::stderr(), "a fault in basc's runtime: {panic}");
    }));
    let launch: Launch = executable.launch.decode();
    // SAFETY: the linker script puts every record, and nothing else, between the two symbols.
    let records = unsafe {
        std::slice::from_raw_parts(
            executable.first,
            executable.end.offset_from_unsigned(executable.first),
        )
    };
    let program = |(index, record): (usize, &Record)| Program {
        name: record.name.get().into(),
        text: record.text.get().into(),
        linked: Some(index),
    };
    let texts = launch.texts.iter().cloned().map(|(name, text)| Program {
        name: Cow::Owned(name),
        text: Cow::Owned(text),
        linked: None,
    });
    let programs: Vec<Program> = records.iter().enumerate().map(program).chain(texts).collect();
    let first = programs[alias(&launch).unwrap_or(0)].clone();
    let library = Linked { records, interpreter: interpreter(&launch, programs.clone()), programs };

    let math = if launch.is_fast { Math::Fast } else { Math::Exact };
    let language =
        Language { dialect: executable.dialect, real: Format::ALL[usize::from(launch.real)], math };
    // SAFETY: as the caller promises.
    let status = driver::run(language, Rc::new(library), first, unsafe { arguments(argc, argv) });
    basc_hal::hold_console();
    status.into()
}

/// The program that the executable's own path names.
fn alias(launch: &Launch) -> Option<usize> {
    let path = (!launch.aliases.is_empty()).then(std::env::current_exe)?.ok()?;
    let agreement = |alias: &[u8]| path_agreement(alias, path.as_os_str().as_encoded_bytes());
    let best = launch.aliases.iter().rev().max_by_key(|it| agreement(&it.0))?;
    (agreement(&best.0) > 0).then_some(best.1 as usize)
}

/// # Safety
/// The arguments must be those of `main`.
#[cfg(unix)]
unsafe fn arguments(argc: c_int, argv: *const *const c_char) -> Vec<OsString> {
    use std::os::unix::ffi::OsStringExt;
    // SAFETY: `argv` has `argc` strings, each ended by a zero.
    let argument = |index| unsafe { std::ffi::CStr::from_ptr(*argv.add(index)) };
    (1..argc as usize)
        .map(|index| OsString::from_vec(argument(index).to_bytes().to_vec()))
        .collect()
}

#[cfg(not(unix))]
unsafe fn arguments(_: c_int, _: *const *const c_char) -> Vec<OsString> {
    std::env::args_os().skip(1).collect()
}

struct Linked {
    records: &'static [Record],
    programs: Vec<Program>,
    interpreter: Option<Box<dyn Library>>,
}

impl Library for Linked {
    fn find(&self, m: &mut Machine, paths: &[Vec<u8>]) -> Result<Option<Program>> {
        match &self.interpreter {
            Some(interpreter) => interpreter.find(m, paths),
            None => Ok(paths.iter().find_map(|path| Program::best(&self.programs, path)).cloned()),
        }
    }

    fn load(
        &self,
        m: &mut Machine,
        program: &Program,
        start: Option<u32>,
        types: DefaultTypes,
    ) -> Result<(Rc<Image>, Box<dyn Engine>)> {
        let record = match program.linked {
            Some(index) => Some(&self.records[index]),
            None => {
                let wanted = fingerprint(&program.text);
                self.records.iter().find(|record| record.fingerprint == wanted)
            }
        };
        let compiled =
            record.map(|record| (record.functions, record.manifest.decode::<Manifest>()));
        match (compiled.filter(|(_, manifest)| manifest.accepts(start, types)), &self.interpreter) {
            (Some((code, Manifest { image, functions, .. })), _) => {
                Ok((Rc::new(image), Box::new(Native { code, functions })))
            }
            (None, Some(interpreter)) => interpreter.load(m, program, start, types),
            (None, None) => {
                let name = String::from_utf8_lossy(&program.name);
                Err(m.abort(&format!("{name} was not compiled into this executable to start so")))
            }
        }
    }
}

impl Manifest {
    fn accepts(&self, start: Option<u32>, types: DefaultTypes) -> bool {
        let lines = start.zip(self.start_lines.as_ref());
        lines.is_none_or(|(line, lines)| lines.contains(&line))
            && (types == DefaultTypes::default() || self.inherited_types.contains(&types.0))
    }
}

struct Native {
    code: *const Code,
    functions: Vec<u32>,
}

impl Engine for Native {
    fn run(&mut self, machine: &mut Machine, mut entry: NodeId) -> Signal {
        crate::tables::fill(&mut machine.store.words);
        machine.store.words[layout::FAILED] = 0;
        let words = machine.store.words.as_mut_ptr();
        // SAFETY: nothing else uses the machine until the loop below has ended.
        unsafe { (super::MACHINE, super::BLOCK) = (&raw mut *machine, words) };
        while entry != layout::SIGNALLED {
            let function = self.functions[entry as usize];
            if function == u32::MAX {
                return machine
                    .abort("control went to a place for which the compiler made no code");
            }
            // SAFETY: the manifest's indices are those of the record's functions, which were
            // compiled for this store.
            entry = unsafe { (*self.code.add(function as usize))(words, entry.into()) } as NodeId;
        }
        // SAFETY: generated code has returned, so this is the only borrow.
        unsafe { super::machine().signal }
    }
}
