//! The places where a screen can be shown: the user's terminal, and a window.

mod half_blocks;
mod terminal;
#[cfg(windows)]
mod win32;
#[cfg(unix)]
mod x11;

pub use half_blocks::graphics_cells;
pub use terminal::{Painter, Terminal};
#[cfg(windows)]
pub use win32::open_window;
#[cfg(unix)]
pub use x11::open_window;

use crate::screen::Picture;
use crate::{Key, Pointer};

/// A window of the host.
pub trait Window {
    fn show(&mut self, picture: &Picture);
    /// Something that has happened, without waiting for it.
    fn next_event(&mut self) -> Option<WindowEvent>;
}

pub enum WindowEvent {
    Key(Key),
    Pointer(Pointer),
    /// The picture must be shown again.
    Spoiled,
    Closed,
}
