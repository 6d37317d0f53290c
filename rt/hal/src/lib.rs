//! Screen, keyboard, speaker, clock and ports, on the host or headless.
//!
//! A host supplies only bytes, keys and pixels. What the statements mean is written once, above
//! those back ends, and reached through [`Hardware`].

mod cassette;
mod clock;
pub mod codepage;
mod console;
mod display;
mod graphics;
mod hardware;
mod keyboard;
mod macros;
mod options;
mod screen;
mod serial;
mod sound;
mod sys;
mod tape;
mod utf16;

pub use cassette::Cassette;
pub use clock::{Clock, DateTime};
pub use console::{Console, key_glyph};
pub use graphics::{Arc, Blend, Graphics, Paint, Place, Point};
pub use hardware::{Event, Hardware, PC_MEMORY, Switch, Traps};
use keyboard::Pointer;
pub use keyboard::{Key, Keyboard};
pub use macros::{Reference, Variables};
pub use options::{DisplayChoice, Options, Usage};
pub use screen::Screen;
pub use serial::{LineSettings, Parity, SerialPort};
pub use sys::{hold_console, ignore_interrupts, shell};
pub use tape::{InputTape, OutputTape};
pub use utf16::Utf16;

/// The machine that a dialect ran on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    IbmPc,
    /// An 80 by 24 terminal that understands ADM-3A, Televideo and VT52 codes.
    Terminal,
}

/// Why the hardware ends a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The program waits for a key after the last one.
    InputEnded,
    /// Ctrl-C.
    Break,
    /// `--budget` is spent.
    Budget,
    /// SIGTERM, SIGHUP or a closed window.
    Terminated,
    /// Standard output is a closed pipe, or a full disk.
    OutputFailed,
}

/// Why a statement was not carried out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    IllegalCall,
    Overflow,
    OutOfMemory,
    /// An error that the program's [`Variables`] gave, by its number.
    Basic(u8),
    Stopped(Stop),
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        Fault::Stopped(stop)
    }
}

fn require(is_legal: bool) -> Result<(), Fault> {
    if is_legal { Ok(()) } else { Err(Fault::IllegalCall) }
}
