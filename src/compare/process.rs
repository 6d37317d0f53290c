//! Runs one side of a comparison, within limits of time and output.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use super::scratch::{Changes, Scratch};
use super::{MOST_COMPARED, read_start};

const LONGEST_NAP: Duration = Duration::from_millis(20);

/// All that a run left behind.
pub struct Run {
    /// `None` if it had to be stopped.
    pub status: Option<ExitStatus>,
    pub took: Duration,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub screen_text: Vec<u8>,
    pub screenshot: Vec<u8>,
    pub files: Changes,
}

/// Where runs take place: a copy of the program's folder, and a folder for everything else.
pub struct Desk<'a> {
    pub scratch: &'a Scratch,
    pub folder: &'a Path,
}

impl Desk<'_> {
    /// Adds the run-time flags that make a run repeat exactly, and leave its screen behind.
    pub fn with_flags(&self, mut command: Command, budget: u64) -> Command {
        command.args(["--display", "none", "--clock", "1982-05-07T09:00:00"]);
        command.arg("--budget").arg(budget.to_string());
        command.arg("--screen-text").arg(self.folder.join("screen.txt"));
        command.arg("--screenshot").arg(self.folder.join("screen.png"));
        command
    }

    /// Runs a command in the scratch copy, and leaves that fresh again.
    pub fn run(&self, mut command: Command, keys: &[u8], limit: Duration) -> io::Result<Run> {
        let at = |name| self.folder.join(name);
        std::fs::write(at("keys"), keys)?;
        let streams = [File::create(at("output"))?, File::create(at("errors"))?];
        command.current_dir(self.scratch.path()).stdin(File::open(at("keys"))?);
        command.stdout(streams[0].try_clone()?).stderr(streams[1].try_clone()?);

        let start = Instant::now();
        let mut child = spawn(&mut command)?;
        let is_flooded = |file: &File| file.metadata().is_ok_and(|it| it.len() > MOST_COMPARED);
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break Some(status);
            }
            if start.elapsed() > limit || streams.iter().any(is_flooded) {
                child.kill()?;
                child.wait()?;
                break None;
            }
            std::thread::sleep((start.elapsed() / 8).clamp(LONGEST_NAP / 40, LONGEST_NAP));
        };
        Ok(Run {
            status,
            took: start.elapsed(),
            output: self.take("output"),
            errors: self.take("errors"),
            screen_text: self.take("screen.txt"),
            screenshot: self.take("screen.png"),
            files: self.scratch.undo()?,
        })
    }

    /// Reads a file that a run may have left, and removes it, so that it is not taken for the next's.
    pub fn take(&self, name: &str) -> Vec<u8> {
        let bytes = read_start(&self.folder.join(name)).unwrap_or_default();
        let _ = std::fs::remove_file(self.folder.join(name));
        bytes
    }
}

/// An executable that has just been written is busy while another thread's child holds it open.
fn spawn(command: &mut Command) -> io::Result<Child> {
    for _ in 0..100 {
        match command.spawn() {
            Err(cause) if cause.kind() == ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(LONGEST_NAP)
            }
            outcome => return outcome,
        }
    }
    command.spawn()
}

impl Run {
    pub fn code(&self) -> Option<u8> {
        self.status?.code()?.try_into().ok()
    }
}
