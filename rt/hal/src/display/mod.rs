//! The places where a screen can be shown: the user's terminal, and a window.

mod half_blocks;
mod terminal;
#[cfg(unix)]
mod x11;

pub use half_blocks::graphics_cells;
pub use terminal::{Painter, Terminal};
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

#[cfg_attr(not(unix), expect(dead_code))]
pub enum WindowEvent {
    Key(Key),
    Pointer(Pointer),
    /// The picture must be shown again.
    Spoiled,
    Closed,
}

#[cfg(not(unix))]
pub fn open_window() -> Result<Box<dyn Window>, String> {
    Err("this system has no X display".into())
}
