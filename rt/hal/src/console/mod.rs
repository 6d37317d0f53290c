//! The console: what is printed goes to the screen, and to a transcript or a terminal.
//!
//! A terminal first gets the transcript too, so that a program which only prints and inputs
//! behaves like any command. The first cursor move, clearing or colour takes the whole terminal.

mod bios;
mod ibm_codes;
mod line_editor;
mod output;
mod statements;
mod terminal_codes;

use std::io::{ErrorKind, Write};

pub(crate) use line_editor::LineEditor;
use output::Output;
pub use statements::key_glyph;
use terminal_codes::Escape;

use crate::display::{Painter, Terminal};
use crate::graphics::Plotter;
use crate::{Model, Screen, codepage};

/// The screen, and the place where it is shown.
pub struct Console {
    pub screen: Screen,
    pub(crate) model: Model,
    output: Output,
    pub(crate) is_terminal: bool,
    /// Present once the program has taken the whole terminal.
    pub(crate) terminal: Option<Terminal>,
    /// Whether the transcript's last line has text on it.
    line_is_open: bool,
    escape: Escape,
    /// Whether the program waits for a line, which shows the cursor.
    pub(crate) is_editing: bool,
    /// Whether a BEL has been printed and not yet sounded.
    pub(crate) bell_is_due: bool,
    /// The function keys' texts, while row 25 shows them.
    key_line: Option<[Vec<u8>; 10]>,
    pub(crate) plotter: Option<Plotter>,
    /// Shows graphics in a terminal. Without it the terminal gets only their text.
    pub(crate) painter: Option<Painter>,
}

impl Console {
    pub(crate) fn new(model: Model, sink: Box<dyn Write>, is_terminal: bool) -> Console {
        Console {
            screen: Screen::new(model),
            model,
            output: Output::new(sink),
            is_terminal,
            terminal: None,
            line_is_open: false,
            escape: Escape::None,
            is_editing: false,
            bell_is_due: false,
            key_line: None,
            plotter: None,
            painter: None,
        }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        match self.model {
            Model::IbmPc => self.write_ibm(bytes),
            Model::Terminal => self.write_terminal(bytes),
        }
        self.output.flush_if_full();
    }

    /// Clears the scrolling area, with row 25 if that is free, and puts the cursor at its top.
    pub fn clear(&mut self) {
        let screen = &mut self.screen;
        let is_whole = !screen.has_text_area && self.key_line.is_none();
        screen.clear_rows(if is_whole { 0..screen.rows } else { screen.area.clone() });
        self.move_to(self.screen.area.start, 0);
    }

    /// Moves the cursor, or as near as the screen allows. Rows and columns count from 0.
    pub fn move_to(&mut self, row: usize, column: usize) {
        self.take_terminal().move_to(row, column);
    }

    /// Gives the screen for a change that a stream of text cannot show.
    pub(crate) fn take_terminal(&mut self) -> &mut Screen {
        if self.is_terminal && self.terminal.is_none() {
            self.terminal = Some(Terminal::take());
        }
        self.screen.version += 1;
        &mut self.screen
    }

    /// Adds text without control codes to the transcript.
    fn transcribe(&mut self, text: &[u8]) {
        if self.terminal.is_some() {
            return;
        }
        self.line_is_open = true;
        if text.iter().all(|byte| (b' '..=b'~').contains(byte)) {
            self.output.buffer.extend_from_slice(text);
        } else {
            text.iter().for_each(|&byte| codepage::push_utf8(&mut self.output.buffer, byte));
        }
    }

    fn transcribe_line_end(&mut self) {
        if self.terminal.is_none() {
            self.line_is_open = false;
            self.output.buffer.push(b'\n');
        }
    }

    /// Sends codes to a terminal that is still getting the transcript.
    fn stream_codes(&mut self, codes: &[u8]) {
        if self.is_terminal && self.terminal.is_none() {
            self.output.buffer.extend_from_slice(codes);
        }
    }

    pub(crate) fn track_mouse(&mut self) {
        if self.is_terminal {
            self.take_terminal();
            self.output.buffer.extend_from_slice(b"\x1b[?1002h\x1b[?1006h");
        }
    }

    /// The columns and rows of the terminal that the screen covers.
    pub(crate) fn covered(&self) -> (usize, usize) {
        let in_dots = self.terminal.as_ref().and_then(|terminal| terminal.covered);
        in_dots.unwrap_or((self.screen.columns, self.screen.rows))
    }

    pub(crate) fn ring_terminal_bell(&mut self) {
        if self.is_terminal {
            self.output.buffer.push(7);
        }
    }

    pub(crate) fn transcript_len(&self) -> u64 {
        self.output.len()
    }

    pub(crate) fn failure(&self) -> Option<ErrorKind> {
        self.output.failure
    }

    /// Brings standard output up to date.
    pub(crate) fn show(&mut self) {
        if let Some(terminal) = &mut self.terminal {
            terminal.draw(&self.screen, self.painter, self.is_editing, &mut self.output.buffer);
        }
        self.output.flush();
    }

    /// Gives the terminal back, with the last screen on it. What follows is a transcript again.
    pub(crate) fn release(&mut self) {
        if let Some(terminal) = self.terminal.take() {
            terminal.release(&self.screen, self.painter, &mut self.output.buffer);
            self.line_is_open = false;
        }
        self.output.flush();
    }

    /// Leaves a terminal's cursor where the shell's prompt belongs.
    pub(crate) fn finish(&mut self) {
        if self.is_terminal && self.line_is_open {
            self.transcribe_line_end();
        }
        self.release();
    }
}
