//! The pipeline, from a parsed package to an executable.

use basc_codegen::{Identity, Link, Source, Target};
use basc_frontend::diagnostic::Diagnostic;
use basc_frontend::flow::Flow;
use basc_frontend::ir::Unit;
use basc_frontend::passes;
use basc_rt::Math;
use basc_rt::abi::native::Launch;
use rayon::prelude::*;

use crate::package::{Member, Package};
use crate::report;
use crate::source::Reading;

/// A program's optimised IR.
pub fn optimised(member: &Member) -> Result<Unit, Diagnostic> {
    lowered(member, passes::optimise)
}

fn lowered(member: &Member, optimise: fn(&mut Unit)) -> Result<Unit, Diagnostic> {
    let flow = Flow::new(&member.program, &member.context);
    let mut unit = basc_frontend::lower::lower(&flow, &member.context)?;
    optimise(&mut unit);
    Ok(unit)
}

/// One program's object file. An error is ready to print.
pub fn object(package: &Package, member: &Member, target: &Target) -> Result<Vec<u8>, String> {
    let optimise =
        if target.is_debugged { passes::optimise_for_debugger } else { passes::optimise };
    let unit = lowered(member, optimise)
        .map_err(|fault| report::render(&member.path, &member.program.text, &fault))?;
    let identity = Identity {
        name: &if member.is_merged { Vec::new() } else { package.name_of(&member.path) },
        text: if package.needs_texts() { &member.text } else { &[] },
        fingerprint: basc_rt::chain::fingerprint(&member.text),
        context: &member.context,
        source: Source { path: &report::shown(&member.path), program: &member.program },
    };
    basc_codegen::compile(target, &unit, &identity)
        .map_err(|cause| report::about(&member.path, &cause))
}

/// `aliases` are the paths under which it starts another member than the first.
pub fn executable(
    package: &Package,
    target: &Target,
    aliases: Vec<(Vec<u8>, u32)>,
    keeps_symbols: bool,
) -> Result<Vec<u8>, String> {
    let objects = package.members.par_iter().map(|member| object(package, member, target));
    let objects = objects.collect::<Result<_, _>>()?;
    link(package, target, &Launch { aliases, ..launch(package) }, objects, keeps_symbols)
}

/// What belongs to a package's executable as a whole.
pub fn launch(package: &Package) -> Launch {
    let Reading { language, crunched, pace, .. } = package.reading;
    let texts = package.texts.iter().map(|(path, text)| (package.name_of(path), text.clone()));
    let (real, is_fast) = (language.real as u8, language.math == Math::Fast);
    Launch { real, is_fast, crunched, pace, aliases: Vec::new(), texts: texts.collect() }
}

/// Makes an executable of the members' object files.
pub fn link(
    package: &Package,
    target: &Target,
    launch: &Launch,
    mut objects: Vec<Vec<u8>>,
    keeps_symbols: bool,
) -> Result<Vec<u8>, String> {
    let about = |cause: String| report::about(&package.members[0].path, &cause);
    objects.insert(
        0,
        basc_codegen::launcher(target, package.reading.language.id, launch).map_err(about)?,
    );
    let needs_interpreter = package.interpreter_reason.is_some();
    basc_codegen::link(&Link { target, objects: &objects, needs_interpreter, keeps_symbols })
        .map_err(about)
}
