//! The line that a person types for INPUT, and the keys that edit it.

use super::Console;
use crate::{Key, Model};

/// A line being typed. Its echo is on the screen, ending at the cursor or beyond it.
pub struct LineEditor {
    pub line: Vec<u8>,
    at: usize,
    inserts: bool,
    longest: usize,
}

impl LineEditor {
    pub fn new(longest: usize) -> LineEditor {
        LineEditor { line: Vec::new(), at: 0, inserts: false, longest }
    }

    /// Applies a key and shows the result.
    pub fn edit(&mut self, key: Key, console: &mut Console) {
        let (old_line, old_at) = (self.line.clone(), self.at);
        self.apply(key);
        let common = old_line.iter().zip(&self.line).take_while(|(old, new)| old == new).count();
        let start = common.min(old_at);
        (start..old_at).for_each(|_| console.cursor_back());
        let end = self.line.len().max(old_line.len());
        for at in start..end {
            console.write(&[self.line.get(at).map_or(b' ', |&byte| byte.max(b' '))]);
        }
        (self.at..end).for_each(|_| console.cursor_back());
    }

    /// Applies a key. As on the PC, typing overwrites until Ins is pressed.
    pub fn apply(&mut self, key: Key) {
        match key {
            Key::LEFT => self.at = self.at.saturating_sub(1),
            Key::RIGHT => self.at = (self.at + 1).min(self.line.len()),
            Key::HOME => self.at = 0,
            Key::END | Key::ENTER => self.at = self.line.len(),
            Key::INSERT => self.inserts = !self.inserts,
            Key::BACKSPACE | Key::Char(127) if self.at == 0 => {}
            Key::BACKSPACE | Key::Char(127) => {
                self.at -= 1;
                self.line.remove(self.at);
            }
            Key::DELETE if self.at < self.line.len() => _ = self.line.remove(self.at),
            // Esc, Ctrl-U and Ctrl-X
            Key::Char(27 | 21 | 24) => *self = LineEditor::new(self.longest),
            Key::Extended(117) => self.line.truncate(self.at),
            Key::Char(byte) if self.at < self.line.len() && !self.inserts => {
                self.line[self.at] = byte;
                self.at += 1;
            }
            Key::Char(byte) if self.line.len() < self.longest => {
                self.line.insert(self.at, byte);
                self.at += 1;
            }
            _ => {}
        }
    }
}

impl Console {
    fn cursor_back(&mut self) {
        let screen = &mut self.screen;
        let (row, column) = match (screen.wrap_pending, screen.column) {
            (true, column) => (screen.row, column),
            (false, 0) => (screen.row.saturating_sub(1), screen.columns - 1),
            (false, column) => (screen.row, column - 1),
        };
        screen.move_to(row, column);
        // Only the PC's transcript has a line end where the screen wraps.
        let crosses_line_end = column == screen.columns - 1 && self.model == Model::IbmPc;
        self.stream_codes(if crosses_line_end { b"\x1b[A\x1b[80G" } else { b"\x08" });
    }
}
