//! What differs between hosts: raw keys, signals, the terminal's size, local time, serial lines.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

use crate::Stop;

/// Undoes all that the display asks of a terminal: colours, the cursor, wrapping and the mouse.
pub const RESET_CODES: &[u8] = b"\x1b[0m\x1b[?25h\x1b[?7h\x1b[?1002l\x1b[?1006l";

/// Whether the terminal needs [`RESET_CODES`] if a signal kills the run.
pub static SCREEN_TAKEN: AtomicBool = AtomicBool::new(false);
/// Set when the run continues after a suspension, in which others have used the terminal.
pub static SCREEN_SPOILED: AtomicBool = AtomicBool::new(false);

/// How long a run may take to notice a signal before the signal kills it.
const GRACE_SECONDS: u32 = 5;

static PENDING: AtomicU8 = AtomicU8::new(0);
const BREAK: u8 = 1;
const TERMINATED: u8 = 2;

/// The signal that has arrived since the last call, if any.
pub fn take_signal() -> Option<Stop> {
    if PENDING.load(Relaxed) == 0 {
        return None;
    }
    signal_taken();
    Some(if PENDING.swap(0, Relaxed) == BREAK { Stop::Break } else { Stop::Terminated })
}
