//! `basc run` and `basc interpret`.

use std::process::Command;
use std::rc::Rc;

use basc_codegen::Target;
use basc_frontend::diagnostic::Severity;
use basc_interp::{Reading, SourceLibrary};
use basc_rt::chain::Program;

use super::build::write_file;
use crate::cli::Run;
use crate::package::{Neighbours, Package};
use crate::{Outcome, compile, report};

fn gather(arguments: &Run) -> Result<Package, String> {
    let mut flags = arguments.flags.clone();
    flags.traceable |= basc_rt::cbasic::system::asks_for_trace(&arguments.arguments);
    let package = Package::gather(&arguments.program, &flags, Neighbours::CompiledIfMentioned);
    let package =
        package.map_err(|refusal| report::about(&arguments.program, refusal.message()))?;
    report::diagnose(&package, Severity::Error)?;
    Ok(package)
}

pub fn interpret(arguments: &Run) -> Outcome {
    let package = gather(arguments)?;
    let members = package.members.iter().filter(|it| !it.is_merged).map(|it| (&it.path, &it.text));
    let program = |(path, text): (&std::path::PathBuf, &Vec<u8>)| Program {
        name: package.name_of(path).into(),
        text: text.clone().into(),
        linked: None,
    };
    let known: Vec<Program> = members.chain(&package.texts).map(program).collect();
    let first = known[0].clone();
    let reading = Reading { crunched: package.reading.crunched, pace: package.reading.pace };
    let library = Rc::new(SourceLibrary { reading, known, ..Default::default() });
    Ok(basc_rt::driver::run(package.reading.language, library, first, arguments.arguments.clone()))
}

/// The executable that `run` starts.
pub fn prepare(arguments: &Run) -> Result<Vec<u8>, String> {
    compile::executable(&gather(arguments)?, &Target::new(None)?, Vec::new(), false)
}

pub fn start(executable: &[u8], arguments: &Run) -> Outcome {
    let failure = |cause| {
        report::about(&arguments.program, &format!("its executable could not be started: {cause}"))
    };
    let folder = tempfile::tempdir().map_err(failure)?;
    let path = folder.path().join("program").with_extension(std::env::consts::EXE_EXTENSION);
    write_file(&path, executable, true)?;

    // Becoming the program leaves nothing between it and its signals, and nothing to clean up.
    #[cfg(target_os = "linux")]
    if std::path::Path::new("/proc/self/fd").exists() {
        use std::os::fd::AsRawFd;
        use std::os::unix::process::CommandExt;
        let file = std::fs::File::open(&path).map_err(failure)?;
        drop(folder);
        let mut command = Command::new(format!("/proc/self/fd/{}", file.as_raw_fd()));
        return Err(failure(command.arg0(&arguments.program).args(&arguments.arguments).exec()));
    }
    let status = Command::new(&path).args(&arguments.arguments).status().map_err(failure)?;
    Ok(status.code().map_or(1, |code| code as u8))
}
