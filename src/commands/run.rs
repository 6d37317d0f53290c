//! `basc run` and `basc interpret`.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Child, Command};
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

/// What `run` starts.
pub struct Prepared {
    target: Target,
    executable: Vec<u8>,
    flags: Vec<OsString>,
}

pub fn prepare(arguments: &Run, triple: Option<&str>) -> Result<Prepared, String> {
    let target = Target::new(triple).map_err(|cause| format!("error: {cause}"))?;
    let package = gather(arguments)?;
    let executable = compile::executable(&package, &target, Vec::new(), false)?;
    Ok(Prepared { target, executable, flags: run_time_flags(arguments, &package) })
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

pub fn start(prepared: &Prepared, arguments: &Run) -> Outcome {
    let Prepared { target, executable, flags } = prepared;
    let failure = |cause| {
        report::about(&arguments.program, &format!("its executable could not be started: {cause}"))
    };
    let folder = tempfile::tempdir().map_err(failure)?;
    let path = folder.path().join(format!("program{}", target.suffix()));
    write_file(&path, executable, true)?;

    // Becoming the program leaves nothing between it and its signals, and nothing to clean up.
    #[cfg(target_os = "linux")]
    if target.is_host() && Path::new("/proc/self/fd").exists() {
        use std::os::fd::AsRawFd;
        use std::os::unix::process::CommandExt;
        let file = std::fs::File::open(&path).map_err(failure)?;
        drop(folder);
        let mut command = Command::new(format!("/proc/self/fd/{}", file.as_raw_fd()));
        return Err(failure(command.arg0(&arguments.program).args(flags).exec()));
    }
    let mut child = if target.is_host() {
        Command::new(&path).args(flags).spawn().map_err(failure)?
    } else {
        emulate(target, &path, flags).map_err(|cause| report::about(&arguments.program, &cause))?
    };
    basc_hal::ignore_interrupts();
    let status = child.wait().map_err(failure)?;
    Ok(status.code().map_or(1, |code| code as u8))
}

/// Starts another machine's executable.
fn emulate(target: &Target, path: &Path, flags: &[OsString]) -> Result<Child, String> {
    let (usual, package) = match target.to_string().split('-').next() {
        Some(processor) if !target.is_windows() => {
            (format!("qemu-{processor} -L /usr/{processor}-linux-gnu"), "qemu-user")
        }
        _ => ("wine".into(), "wine"),
    };
    let runner = std::env::var("BASC_RUNNER").unwrap_or(usual);
    let words = shlex::split(&runner).unwrap_or_default();
    let (name, options) = words.split_first().ok_or("BASC_RUNNER holds no command")?;
    let mut command = Command::new(name);
    if std::env::var_os("WINEDEBUG").is_none() {
        // Wine's remarks would land among the program's output.
        command.env("WINEDEBUG", "-all");
    }
    command.args(options).arg(path).args(flags).spawn().map_err(|cause| {
        format!(
            "`{name}` could not be started ({cause}): install {package}, \
             or name another emulator in BASC_RUNNER"
        )
    })
}
