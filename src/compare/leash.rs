//! Keeps the processes of a run from outliving it, even when `basc` itself is killed.

use std::process::{Child, Command};

/// While it lives, so may a command and whatever that starts. It holds only on Unix.
///
/// They join the process group of a keeper, which waits for the end of a pipe from `basc` and then
/// kills its group. No handler could do that after SIGKILL.
pub struct Leash {
    keeper: Option<Child>,
}

impl Leash {
    /// `command` must not have been started. Where no keeper can be, it runs free.
    #[cfg(unix)]
    pub fn on(command: &mut Command) -> Leash {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;
        // A member that touches the terminal has the whole group stopped, but for this trap.
        const KEEPER: &str = "trap '' HUP TTIN TTOU; read line; kill -s KILL 0";
        let mut keeper = Command::new("/bin/sh");
        keeper.args(["-c", KEEPER]).env_clear().process_group(0);
        let keeper = keeper.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let keeper = keeper.spawn().ok();
        if let Some(keeper) = &keeper {
            command.process_group(keeper.id().cast_signed());
        }
        Leash { keeper }
    }

    #[cfg(not(unix))]
    pub fn on(_: &mut Command) -> Leash {
        Leash { keeper: None }
    }
}

impl Drop for Leash {
    fn drop(&mut self) {
        // Waiting closes the pipe.
        if let Some(keeper) = &mut self.keeper {
            let _ = keeper.wait();
        }
    }
}
