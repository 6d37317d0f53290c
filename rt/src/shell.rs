//! Host commands, for SHELL and DOSCMD.

use std::process::{Command, Stdio};

use basc_disk::host_name;

use crate::Machine;

impl Machine {
    /// The host's shell, ready to run `command` or without one to talk to the user; `None` unless
    /// `--allow-shell` was given. Piped keys are the program's, and stay unread.
    pub(crate) fn host_shell(&mut self, command: Option<&[u8]>) -> Option<Command> {
        if !self.options.allow_shell {
            return None;
        }
        self.hardware.release_terminal();
        let mut shell = basc_hal::shell(command.map(host_name).as_deref());
        if !self.hardware.is_terminal() {
            shell.stdin(Stdio::null());
        }
        Some(shell)
    }
}
