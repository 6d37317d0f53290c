//! `basc run` and `basc interpret`.

use std::ffi::OsString;
use std::process::Command;
use std::rc::Rc;

use basc_codegen::Target;
use basc_frontend::diagnostic::Severity;
use basc_interp::{Reading, SourceLibrary};
use basc_rt::DialectId;

use crate::cli::Run;
use crate::files::write_file;
use crate::package::{Neighbours, Package};
use crate::{Outcome, compile, report};

fn gather(arguments: &Run) -> Result<Package, String> {
    let mut flags = arguments.flags.clone();
    flags.traceable |= basc_rt::cbasic::system::asks_for_trace(&arguments.arguments);
    let package = Package::gather(&arguments.program, &flags, Neighbours::CompiledIfMentioned)?;
    report::diagnose(&package, Severity::Error)?;
    Ok(package)
}

pub fn interpret(arguments: &Run) -> Outcome {
    let package = gather(arguments)?;
    let known: Vec<_> = package.known().collect();
    let first = known[0].clone();
    let reading = Reading { crunched: package.reading.crunched, pace: package.reading.pace };
    let library = Rc::new(SourceLibrary { reading, known, ..Default::default() });
    Ok(basc_rt::driver::run(
        package.reading.language,
        library,
        first,
        run_time_flags(arguments, &package),
    ))
}

/// The executable that `run` starts, and its flags.
pub fn prepare(arguments: &Run) -> Result<(Vec<u8>, Vec<OsString>), String> {
    let package = gather(arguments)?;
    let executable = compile::executable(&package, &Target::new(None)?, Vec::new(), false)?;
    Ok((executable, run_time_flags(arguments, &package)))
}

/// A program that lies on a disk image starts with that disk in its default drive.
fn run_time_flags(arguments: &Run, package: &Package) -> Vec<OsString> {
    let container = arguments.program.ancestors().skip(1).find(|path| path.is_file());
    let image = container.filter(|path| basc_disk::Image::load(path, None).is_ok());
    let letters: &[&str] =
        if package.reading.language.id == DialectId::Ibm { &["A", "C"] } else { &["A"] };
    let mount = |letter| {
        let mut flag = OsString::from(format!("--drive={letter}="));
        flag.push(image?);
        Some(flag)
    };
    letters.iter().filter_map(mount).chain(arguments.arguments.iter().cloned()).collect()
}

pub fn start(executable: &[u8], flags: &[OsString], arguments: &Run) -> Outcome {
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
        return Err(failure(command.arg0(&arguments.program).args(flags).exec()));
    }
    let status = Command::new(&path).args(flags).status().map_err(failure)?;
    Ok(status.code().map_or(1, |code| code as u8))
}
