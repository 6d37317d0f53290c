//! Runs one side of a comparison, within limits of time and output.

use std::fs::File;
use std::io::{self, ErrorKind, PipeWriter, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use super::leash::Leash;
use super::scratch::{Changes, Scratch};
use super::{MOST_COMPARED, read_start};

const LONGEST_NAP: Duration = Duration::from_millis(20);
const SILENCE: Duration = Duration::from_secs(4);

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
        let path = self.folder.join("keys");
        std::fs::write(&path, keys)?;
        command.stdin(File::open(path)?);
        self.watch(command, limit, None)
    }

    /// As [`Self::run`], for an interpreter that may quit when its input ends, as PC-BASIC does
    /// even with keys unread. Its input stays open until it has fallen silent.
    pub fn run_outside(
        &self,
        mut command: Command,
        keys: &[u8],
        limit: Duration,
    ) -> io::Result<Run> {
        let (reader, open_input) = io::pipe()?;
        let mut writer = open_input.try_clone()?;
        // Some take only CR for Enter, and others only LF.
        let lines =
            keys.split(|&byte| byte == b'\n').map(|it| it.strip_suffix(b"\r").unwrap_or(it));
        let keys = lines.collect::<Vec<_>>().join(&b"\r\n"[..]);
        // It ends when the keys are taken, or their reader is gone.
        std::thread::spawn(move || writer.write_all(&keys));
        command.stdin(reader);
        self.watch(command, limit, Some(open_input))
    }

    fn watch(
        &self,
        mut command: Command,
        limit: Duration,
        mut open_input: Option<PipeWriter>,
    ) -> io::Result<Run> {
        let create = |name| File::create(self.folder.join(name));
        let (output, errors) = (create("output")?, create("errors")?);
        command
            .current_dir(self.scratch.path())
            .stdout(output.try_clone()?)
            .stderr(errors.try_clone()?);

        let leash = Leash::on(&mut command);
        let start = Instant::now();
        let mut child = spawn(&mut command)?;
        let (mut printed, mut printed_at) = (0, start);
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break Some(status);
            }
            let length =
                [&output, &errors].iter().flat_map(|it| it.metadata()).map(|it| it.len()).sum();
            if length != printed {
                (printed, printed_at) = (length, Instant::now());
            }
            open_input.take_if(|_| printed_at.elapsed() > SILENCE);
            if start.elapsed() > limit || printed > MOST_COMPARED {
                child.kill()?;
                child.wait()?;
                break None;
            }
            std::thread::sleep((start.elapsed() / 8).clamp(LONGEST_NAP / 40, LONGEST_NAP));
        };
        drop(leash);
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
