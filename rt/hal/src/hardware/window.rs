//! Graphics modes need a place to be seen: a window, or else dots in the terminal.
//!
//! Only SCREEN reaches the code for those, so other programs do not link it.

use super::Hardware;
use crate::display::{self, Window, WindowEvent};
use crate::{DisplayChoice, Fault, Key, Stop, sys};

const BLINK_MICROS: u128 = 270_000;

/// An open window, and what it last showed: the screen's version, the blink and the cursor.
pub(super) struct OpenWindow {
    window: Box<dyn Window>,
    opened: std::time::Instant,
    shown: Option<(u64, bool, bool)>,
    /// `serve_window`, which is reached only through here.
    pub serve: fn(&mut Hardware, bool),
    /// What shows graphics in the terminal once the window has gone.
    painter: Option<display::Painter>,
}

impl Hardware {
    /// SCREEN, with its mode, colour burst, active page and visible page.
    pub fn set_mode(&mut self, arguments: [Option<u8>; 4]) -> Result<(), Fault> {
        if self.window.is_none() {
            self.console.painter = Some(display::graphics_cells);
        }
        self.console.set_mode(arguments)?;
        let is_wanted = match self.options.display {
            DisplayChoice::Window => true,
            DisplayChoice::Auto => self.console.screen.mode != 0 && self.is_attended(),
            DisplayChoice::Terminal | DisplayChoice::None => false,
        };
        if is_wanted && !std::mem::replace(&mut self.has_sought_window, true) {
            self.open_window();
        }
        Ok(())
    }

    fn open_window(&mut self) {
        match display::open_window() {
            Ok(window) => {
                let opened = std::time::Instant::now();
                let painter = self.console.painter.take();
                self.window =
                    Some(OpenWindow { window, opened, shown: None, serve: serve_window, painter });
                self.keyboard.has_window = !sys::stdin_is_piped();
            }
            Err(cause) if self.options.display == DisplayChoice::Window => {
                self.complaint = Some(format!("cannot open a window: {cause}"));
            }
            Err(_) => {}
        }
    }

    /// Closes the window. The terminal then keeps the last picture.
    pub(super) fn close_window(&mut self) {
        if let Some(open) = self.window.take() {
            self.console.painter = open.painter;
            self.console.screen.version += 1;
        }
    }
}

/// Takes the window's events, and if `redraws` brings its picture up to date.
fn serve_window(hardware: &mut Hardware, redraws: bool) {
    let Some(open) = &mut hardware.window else { return };
    while let Some(event) = open.window.next_event() {
        match event {
            WindowEvent::Key(Key::Char(3)) => hardware.deferred = Some(Stop::Break),
            WindowEvent::Key(key) => hardware.keyboard.press(key),
            WindowEvent::Pointer(pointer) => hardware.pen.moved(pointer),
            WindowEvent::Spoiled => open.shown = None,
            WindowEvent::Closed => {
                hardware.deferred = Some(Stop::Terminated);
                return hardware.close_window();
            }
        }
    }
    let screen = &hardware.console.screen;
    let blinked_off =
        screen.mode == 0 && (open.opened.elapsed().as_micros() / BLINK_MICROS) % 2 == 1;
    let has_cursor = hardware.console.is_editing || (screen.cursor_visible && screen.mode == 0);
    let state = Some((screen.version, blinked_off, has_cursor));
    if !redraws || std::mem::replace(&mut open.shown, state) == state {
        return;
    }
    let mut picture = screen.picture(blinked_off);
    if has_cursor && !blinked_off {
        let (row, column) = screen.cursor();
        let y = (row + 1) * picture.height / screen.rows - 1;
        picture.pixels.to_mut()[y * picture.width + 8 * column..][..8].fill(screen.attribute & 15);
    }
    open.window.show(&picture);
}
