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

/// The run-time flags that make a run repeat exactly, and leave its screen in `desk`.
pub fn with_flags(mut command: Command, desk: &Path, budget: u64) -> Command {
    command.args([
        "--display",
        "none",
        "--clock",
        "1982-05-07T09:00:00",
        "--budget",
        &budget.to_string(),
    ]);
    command.arg("--screen-text").arg(desk.join("screen.txt"));
    command.arg("--screenshot").arg(desk.join("screen.png"));
    command
}

/// Runs a command in `scratch`, which is left fresh. `desk` is a folder for everything else.
pub fn run(
    mut command: Command,
    keys: &[u8],
    scratch: &Scratch,
    desk: &Path,
    limit: Duration,
) -> io::Result<Run> {
    std::fs::write(desk.join("keys"), keys)?;
    let (output, errors) = (File::create(desk.join("output"))?, File::create(desk.join("errors"))?);
    command.current_dir(scratch.path()).stdin(File::open(desk.join("keys"))?);
    command.stdout(output.try_clone()?).stderr(errors.try_clone()?);

    let start = Instant::now();
    let mut child = spawn(&mut command)?;
    let is_flooding = |file: &File| file.metadata().is_ok_and(|it| it.len() > MOST_COMPARED);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break Some(status);
        }
        if start.elapsed() > limit || is_flooding(&output) || is_flooding(&errors) {
            child.kill()?;
            child.wait()?;
            break None;
        }
        std::thread::sleep((start.elapsed() / 8).clamp(LONGEST_NAP / 40, LONGEST_NAP));
    };
    let take = |name| {
        let bytes = read_start(&desk.join(name)).unwrap_or_default();
        let _ = std::fs::remove_file(desk.join(name));
        bytes
    };
    Ok(Run {
        status,
        took: start.elapsed(),
        output: take("output"),
        errors: take("errors"),
        screen_text: take("screen.txt"),
        screenshot: take("screen.png"),
        files: scratch.undo()?,
    })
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
