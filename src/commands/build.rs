//! `basc build`.

use std::io::Read;
use std::path::{Path, PathBuf};

use basc_codegen::{Stage, Target};
use basc_frontend::diagnostic::Severity;
use basc_frontend::ir::Listing;

use crate::cli::{Build, Emit};
use crate::files::write_file;
use crate::package::{Member, Neighbours, Package};
use crate::{Outcome, compile, report};

pub fn build(arguments: &Build) -> Outcome {
    let mut target =
        Target::new(arguments.target.as_deref()).map_err(|cause| format!("error: {cause}"))?;
    target.is_debugged = arguments.debug;
    let package = Package::gather(&arguments.program, &arguments.flags, Neighbours::Compiled)?;
    report::diagnose(&package, Severity::Warning)?;
    let output = output_path(arguments, &package, &target)?;

    let first = &package.members[0];
    let bytes = match arguments.emit {
        Emit::Exe => compile::executable(&package, &target, Vec::new(), arguments.debug)?,
        Emit::Obj => compile::object(&package, first, &target)?,
        Emit::Ir => listing(first, |source| Ok(source.to_string()))?,
        Emit::Clif => listing(first, |source| basc_codegen::listing(&target, source, Stage::Clif))?,
        Emit::Asm => {
            listing(first, |source| basc_codegen::listing(&target, source, Stage::Assembly))?
        }
    };
    match output {
        Some(path) => write_file(&path, &bytes, arguments.emit == Emit::Exe),
        None => report::print(&bytes),
    }
    .map(|()| 0)
}

fn listing(
    member: &Member,
    show: impl FnOnce(&Listing) -> Result<String, String>,
) -> Result<Vec<u8>, String> {
    let unit = compile::optimised(member)
        .map_err(|fault| report::render(&member.path, &member.program.text, &fault))?;
    let text = show(&Listing { unit: &unit, program: &member.program });
    text.map(String::into_bytes).map_err(|cause| report::about(&member.path, &cause))
}

/// Where to write, or `None` for standard output. It is never a source, and unless `-o` says so
/// never any other file that a build did not make.
fn output_path(
    arguments: &Build,
    package: &Package,
    target: &Target,
) -> Result<Option<PathBuf>, String> {
    let mut name = arguments.program.file_stem().unwrap_or_default().to_owned();
    let path = match (&arguments.output, arguments.emit) {
        (Some(path), _) => path.clone(),
        (None, Emit::Ir | Emit::Clif | Emit::Asm) => return Ok(None),
        (None, emit) => {
            name.push(if emit == Emit::Obj { ".o" } else { target.suffix() });
            name.into()
        }
    };
    let Ok(existing) = path.canonicalize() else { return Ok(Some(path)) };
    let mut sources = package.members.iter().map(|member| &member.path).chain(package.texts.keys());
    if sources.any(|source| source.canonicalize().is_ok_and(|source| source == existing)) {
        return Err(report::about(
            &path,
            "the output would overwrite a source; name another with `-o`",
        ));
    }
    if arguments.output.is_none() && !is_machine_code(&path) {
        return Err(report::about(
            &path,
            "it exists and is no executable; name the output with `-o`",
        ));
    }
    Ok(Some(path))
}

fn is_machine_code(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
    // The last is an x86-64 object for Windows, with fewer than 256 sections.
    read.is_ok() && matches!(&start, b"\x7fELF" | b"MZ\x90\0" | [0x64, 0x86, _, 0])
}
