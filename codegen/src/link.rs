//! Links objects with the runtime, through the target's C compiler driver.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use target_lexicon::{Architecture, Environment, OperatingSystem};

use crate::runtime::Runtime;
use crate::{Result, Target};

/// How a system's executables are linked.
struct System {
    script: &'static str,
    flags: &'static [&'static str],
}

const LINUX: System = System {
    script: include_str!("../../linker-scripts/elf.ld"),
    flags: &["-Wl,--as-needed,-z,noexecstack", "-lm"],
};

const WINDOWS: System = System {
    script: include_str!("../../linker-scripts/pe.ld"),
    // The stack is as large as on Linux, and no DLL of MinGW's is needed.
    flags: &[
        "-Wl,--no-insert-timestamp,--stack,0x800000",
        "-static",
        "-lntdll",
        "-luserenv",
        "-lws2_32",
        "-ldbghelp",
    ],
};

pub struct Link<'a> {
    pub target: &'a Target,
    /// The launcher, and then the programs, starting with the one that runs first.
    pub objects: &'a [Vec<u8>],
    pub needs_interpreter: bool,
    pub keeps_symbols: bool,
}

/// Gives the executable's bytes.
pub fn link(job: &Link) -> Result<Vec<u8>> {
    let (system, runtime) = (system(job.target)?, Runtime::find(job.target)?);
    let failure =
        |cause: std::io::Error| format!("the linker's files could not be written: {cause}");
    let folder = tempfile::tempdir().map_err(failure)?;
    let write =
        |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).map_err(failure);
    let mut names = Vec::new();
    for (index, object) in job.objects.iter().enumerate() {
        names.push(format!("{index}.o"));
        write(&names[index], object)?;
    }
    runtime.write(job.needs_interpreter, &folder.path().join("runtime.a")).map_err(failure)?;
    write("basc.ld", system.script.as_bytes())?;

    let (driver, output) = (Driver::new(job.target), format!("program{}", job.target.suffix()));
    let mut command = driver.command();
    command.current_dir(folder.path()).args(names).args(["runtime.a", "-o", &output]);
    command.args(["-Wl,-T,basc.ld,--gc-sections,--build-id=none", "-fno-use-linker-plugin"]);
    command.args(system.flags).args((!job.keeps_symbols).then_some("-s"));
    driver.run(&mut command)?;
    std::fs::read(folder.path().join(output))
        .map_err(|cause| format!("the linker wrote no executable: {cause}"))
}

/// Says what a link for the target would lack, before many programs are compiled for it.
pub fn check_linking(target: &Target) -> Result<()> {
    system(target)?;
    Runtime::find(target)?;
    let driver = Driver::new(target);
    driver.run(driver.command().arg("--version"))
}

fn system(target: &Target) -> Result<&'static System> {
    let triple = &target.triple;
    match (triple.operating_system, triple.environment, triple.architecture) {
        (OperatingSystem::Linux, Environment::Gnu, _) => Ok(&LINUX),
        (OperatingSystem::Linux, ..) if target.is_host() => Ok(&LINUX),
        (OperatingSystem::Windows, Environment::Gnu, Architecture::X86_64) => Ok(&WINDOWS),
        _ => Err(format!(
            "executables cannot be linked for {target}, only for x86_64-unknown-linux-gnu, \
             aarch64-unknown-linux-gnu and x86_64-pc-windows-gnu; `--emit obj` works"
        )),
    }
}

/// A C compiler, and how to get one.
struct Driver {
    name: OsString,
    variable: &'static str,
    package: &'static str,
}

impl Driver {
    fn new(target: &Target) -> Driver {
        let (usual, package) = match (target.is_windows(), target.triple.architecture) {
            (true, _) if target.is_host() => ("gcc", "MinGW-w64's gcc and add it to PATH"),
            _ if target.is_host() => ("cc", "gcc (on Debian, `apt install gcc libc6-dev`)"),
            (true, _) => (
                "x86_64-w64-mingw32-gcc",
                "MinGW-w64 (on Debian, `apt install gcc-mingw-w64-x86-64-win32`)",
            ),
            (_, Architecture::X86_64) => (
                "x86_64-linux-gnu-gcc",
                "it (on Debian, `apt install gcc-x86-64-linux-gnu libc6-dev-amd64-cross`)",
            ),
            _ => (
                "aarch64-linux-gnu-gcc",
                "it (on Debian, `apt install gcc-aarch64-linux-gnu libc6-dev-arm64-cross`)",
            ),
        };
        let variable = if target.is_host() { "BASC_CC" } else { "BASC_CROSS_CC" };
        Driver { name: std::env::var_os(variable).unwrap_or(usual.into()), variable, package }
    }

    /// A relative path is from the user's folder, though the link runs in another.
    fn command(&self) -> Command {
        let path = Path::new(&self.name);
        let is_path = path.components().nth(1).is_some();
        Command::new(std::path::absolute(path).ok().filter(|_| is_path).as_deref().unwrap_or(path))
    }

    fn run(&self, command: &mut Command) -> Result<()> {
        let (name, Driver { variable, package, .. }) = (self.name.display(), self);
        let output = command.output().map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => format!(
                "the linker `{name}` was not found: install {package}, \
                 or name another C compiler in {variable}"
            ),
            _ => format!("the linker `{name}` could not be started: {cause}"),
        })?;
        if output.status.success() {
            return Ok(());
        }
        let said = String::from_utf8_lossy(&output.stderr);
        let lines: Vec<&str> = said.lines().take(2).collect();
        Err(format!("the linker `{name}` failed ({}): {}", output.status, lines.join(" ")))
    }
}
