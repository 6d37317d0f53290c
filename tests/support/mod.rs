//! What the integration tests share: a scratch folder in which `basc` runs under a time limit.

#![allow(dead_code, reason = "each test binary uses its own part")]

pub mod formats;
pub mod listing;

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Only a hang takes this long.
const SECONDS: &str = "120";
const OUTPUT_BYTES: u64 = 16 << 20;

pub const ENGINES: [&str; 2] = ["run", "interpret"];
pub const CLOCK: [&str; 2] = ["--clock", "1982-05-07T09:00:00"];

pub struct Scratch(tempfile::TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// `None` if a signal ended the command.
    pub status: Option<i32>,
    /// Standard output and standard error, in the order of writing.
    pub output: String,
}

/// The command under test: `BASC` if that is set, as for a long run with a release build.
pub fn basc() -> OsString {
    let built = || env!("CARGO_BIN_EXE_basc").into();
    std::env::var_os("BASC").map_or_else(built, |it| fs::canonicalize(it).unwrap().into())
}

/// A path from the root of the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// What a folder holds, in order; nothing if there is no such folder.
pub fn children(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

impl Scratch {
    pub fn new() -> Self {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Self {
        let scratch = Scratch::new();
        scratch.write(name, contents);
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path().join(name)).unwrap()
    }

    /// Copies a file or a whole folder to `name`.
    pub fn copy(&self, from: &Path, name: &Path) {
        if !from.is_dir() {
            return self.write(name, fs::read(from).unwrap());
        }
        for child in children(from) {
            self.copy(&child, &name.join(child.file_name().unwrap()));
        }
    }

    /// A command that runs here, and is killed with its children if it hangs.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new("timeout");
        command.args(["--signal=KILL", SECONDS]).arg(program).current_dir(self.path());
        command
    }

    pub fn basc(&self, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Outcome {
        outcome(self.command(basc()).args(arguments), b"")
    }

    /// Runs a line of shell, in which `$BASC` is the command under test.
    pub fn shell(&self, line: &str) -> Outcome {
        outcome(self.command("bash").args(["-c", line]).env("BASC", basc()), b"")
    }
}

/// Runs a command to its end, with `keys` on its standard input.
pub fn outcome(command: &mut Command, keys: &[u8]) -> Outcome {
    let (reader, writer) = std::io::pipe().unwrap();
    command.stdin(Stdio::piped()).stdout(writer.try_clone().unwrap()).stderr(writer);
    let mut child = command.spawn().unwrap();
    // The pipe ends only when the command's own copies of it are gone.
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let (mut input, mut output) = (child.stdin.take().unwrap(), Vec::new());
    std::thread::scope(|scope| {
        // A program may end without reading every key.
        scope.spawn(move || input.write_all(keys).ok());
        reader.take(OUTPUT_BYTES).read_to_end(&mut output).unwrap();
    });
    let status = child.wait().unwrap().code();
    Outcome { status, output: String::from_utf8_lossy(&output).into() }
}

impl Outcome {
    /// The output of a command that must have ended with `status`.
    #[track_caller]
    pub fn expect(self, status: i32) -> String {
        assert_eq!(self.status, Some(status), "{}", self.output);
        self.output
    }
}

/// The first place where two lists of lines differ.
pub fn difference<T: AsRef<str> + PartialEq>(expected: &[T], actual: &[T]) -> Option<String> {
    let at =
        (0..expected.len().max(actual.len())).find(|&at| expected.get(at) != actual.get(at))?;
    let mut text = format!("from line {} (- expected, + actual)", at + 1);
    let before = &expected[at.saturating_sub(2)..at];
    for (mark, lines) in [(' ', before), ('-', &expected[at..]), ('+', &actual[at..])] {
        text.extend(lines.iter().take(4).map(|line| format!("\n{mark}{}", line.as_ref())));
    }
    Some(text)
}
