//! Links objects with the embedded runtime, through the system's C compiler driver.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use crate::{Result, Target};

const NATIVE: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/native"));
const INTERPRETING: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/interpreting"));
const SCRIPT: &str = include_str!("../../linker-scripts/elf.ld");

pub struct Link<'a> {
    pub target: &'a Target,
    /// The launcher, and then the programs, starting with the one that runs first.
    pub objects: &'a [Vec<u8>],
    pub needs_interpreter: bool,
    pub keeps_symbols: bool,
}

/// Gives the executable's bytes.
pub fn link(job: &Link) -> Result<Vec<u8>> {
    if !job.target.is_host() {
        return Err(format!("there is no runtime for {}; `--emit obj` works", job.target.triple));
    }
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
    write("runtime.a", if job.needs_interpreter { INTERPRETING } else { NATIVE })?;
    write("basc.ld", SCRIPT.as_bytes())?;

    let driver = std::env::var_os("BASC_CC").unwrap_or(OsString::from("cc"));
    let mut command = Command::new(&driver);
    command.current_dir(folder.path()).args(names).args(["runtime.a", "-o", "program"]);
    command.args([
        "-Wl,-T,basc.ld,--gc-sections,--as-needed,--build-id=none,-z,noexecstack",
        "-fno-use-linker-plugin",
        "-lm",
    ]);
    command.args((!job.keeps_symbols).then_some("-s"));
    run(&mut command, Path::new(&driver))?;
    std::fs::read(folder.path().join("program"))
        .map_err(|cause| format!("the linker wrote no executable: {cause}"))
}

fn run(command: &mut Command, driver: &Path) -> Result<()> {
    let driver = driver.display();
    let output = command.output().map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => format!(
            "the linker `{driver}` was not found: install gcc (on Debian, `apt install gcc libc6-dev`), \
             or name another C compiler in BASC_CC"
        ),
        _ => format!("the linker `{driver}` could not be started: {cause}"),
    })?;
    if output.status.success() {
        return Ok(());
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let lines: Vec<&str> = said.lines().take(2).collect();
    Err(format!("the linker `{driver}` failed ({}): {}", output.status, lines.join(" ")))
}
