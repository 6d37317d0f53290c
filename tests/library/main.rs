//! End-to-end tests of the commands that work on whole libraries.

mod batch;
mod check;
mod compare;
mod data;
mod disk;
mod report;

use std::fs;
use std::path::PathBuf;

use assert_cmd::Command;
use tempfile::TempDir;

/// A folder in which commands run.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_basc"));
        command.current_dir(self.0.path()).args(shlex::split(line).unwrap());
        command
    }

    /// Runs `basc`, checks its exit status, and gives all that it printed.
    fn basc(&self, line: &str, status: i32) -> String {
        printed(&mut self.command(line), status)
    }

    /// Runs an executable in its own folder.
    fn start(&self, name: &str, keys: &str) -> String {
        let path = self.path(name);
        printed(Command::new(&path).current_dir(path.parent().unwrap()).write_stdin(keys), 0)
    }
}

fn printed(command: &mut Command, status: i32) -> String {
    let output = command.assert().code(status).get_output().clone();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
