//! Programs on the host's real devices: a pty, an X display, a serial line and a sound player.
#![cfg(unix)]

mod serial;
mod sound;
mod terminal;
mod window;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// A program in a folder of its own.
struct Program {
    folder: TempDir,
    dialect: &'static str,
}

impl Program {
    fn new(dialect: &'static str, text: &str) -> Program {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("p.bas"), text).unwrap();
        Program { folder, dialect }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The command that runs it, to which run-time flags may be added.
    fn command(&self) -> Command {
        let mut command = Command::new(
            std::env::current_exe().unwrap().parent().unwrap().join("../examples/interpret"),
        );
        command.args(["interpret", "p.bas", "--dialect", self.dialect, "--"]);
        command.current_dir(&self.folder).env_remove("DISPLAY");
        command
    }
}

/// A process that does not outlive its test.
struct Running(Child);

impl Running {
    fn status(&mut self) -> ExitStatus {
        eventually(|| self.0.try_wait().unwrap()).expect("the program should have ended")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Looks until there is something to see. The limit only keeps a failing test from hanging.
fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(60) {
        if let Some(seen) = look() {
            return Some(seen);
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    None
}

/// Whether a tool is installed. If not, says that `test` was left out.
fn has_tool(tool: &str, test: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_found = std::env::split_paths(&path).any(|folder| folder.join(tool).is_file());
    if !is_found {
        // Written directly, since the harness hides what a passing test prints.
        let _ = writeln!(std::io::stderr(), "left out: {test}, which needs {tool}");
    }
    is_found
}
