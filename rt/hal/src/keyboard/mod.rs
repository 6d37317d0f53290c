//! The keyboard: its buffer and function-key texts, above a terminal, a pipe or a script.

mod decode;
mod key;
mod source;

use std::collections::VecDeque;

use decode::{Decoded, decode};
pub use key::{Key, Pointer};
use source::Source;
pub(crate) use source::{ByteSource, Stdin};

use crate::{Model, codepage};

/// How long the rest of an escape sequence may lag behind its first byte.
const SEQUENCE_MILLIS: u32 = 25;
/// More than a PC held, so that pasted text survives.
const MOST_TYPED_AHEAD: usize = 4096;

const FIRST_TEXTS: [&[u8]; 10] = [
    b"LIST ",
    b"RUN\r",
    b"LOAD\"",
    b"SAVE\"",
    b"CONT\r",
    b",\"LPT1:\"\r",
    b"TRON\r",
    b"TROFF\r",
    b"KEY ",
    b"SCREEN 0,0,0\r",
];

/// The keys that have been pressed and not yet read.
pub struct Keyboard {
    model: Model,
    source: Source,
    pub(crate) is_terminal: bool,
    /// Whether keys come from a window too.
    pub(crate) has_window: bool,
    source_ended: bool,
    pub(crate) undecoded: VecDeque<u8>,
    after_return: bool,
    /// The first byte that was no part of UTF-8.
    stray_byte: Option<u8>,
    /// Oldest first. Key traps take theirs from here.
    pub(crate) typed: VecDeque<Key>,
    /// What is left of the text of the function key being read.
    pub expansion: VecDeque<u8>,
    /// What F1 to F10 type. A key with no text gives its extended code.
    pub function_texts: [Vec<u8>; 10],
    /// Keys that have just arrived, for the joystick.
    pub(crate) fresh: Vec<Key>,
    /// The terminal's last mouse reports: column, row and button.
    pub(crate) mouse_reports: Vec<(usize, usize, bool)>,
}

impl Keyboard {
    pub(crate) fn new(model: Model, source: Box<dyn ByteSource>, is_terminal: bool) -> Keyboard {
        Keyboard {
            model,
            source: Source::new(source),
            stray_byte: None,
            is_terminal,
            has_window: false,
            source_ended: false,
            undecoded: VecDeque::new(),
            after_return: false,
            typed: VecDeque::new(),
            expansion: VecDeque::new(),
            function_texts: FIRST_TEXTS.map(<[u8]>::to_vec),
            fresh: Vec::new(),
            mouse_reports: Vec::new(),
        }
    }

    /// Whether a person types the keys, rather than a pipe.
    pub fn is_live(&self) -> bool {
        self.is_terminal || self.has_window
    }

    /// A warning if keys came in some 8-bit code page, since nothing tells which.
    pub fn doubt(&self) -> Option<String> {
        let taken_for = codepage::to_char(self.stray_byte?);
        Some(format!(
            "warning: the input is not UTF-8, so a byte was read as code page 437's {taken_for}; \
             if it is in another, convert it, as with `iconv -f cp1252 -t utf-8`"
        ))
    }

    pub(crate) fn has_key(&self) -> bool {
        !(self.typed.is_empty() && self.expansion.is_empty())
    }

    /// Whether no more keys can come.
    pub(crate) fn has_ended(&self) -> bool {
        self.source_ended && self.undecoded.is_empty() && !self.has_window
    }

    pub(crate) fn take(&mut self) -> Option<Key> {
        if self.expansion.is_empty() {
            match self.typed.pop_front()? {
                Key::Extended(code @ 59..=68)
                    if !self.function_texts[usize::from(code - 59)].is_empty() =>
                {
                    self.expansion.extend(&self.function_texts[usize::from(code - 59)]);
                }
                key => return Some(key),
            }
        }
        self.expansion.pop_front().map(Key::Char)
    }

    pub(crate) fn press(&mut self, key: Key) {
        let key = match (self.model, key) {
            (Model::IbmPc, _) | (_, Key::Char(_)) => key,
            // The ADM-3A's arrows are control codes.
            (_, Key::LEFT) => Key::Char(8),
            (_, Key::DOWN) => Key::Char(10),
            (_, Key::UP) => Key::Char(11),
            (_, Key::RIGHT) => Key::Char(12),
            (_, Key::HOME) => Key::Char(30),
            (_, Key::DELETE) => Key::Char(127),
            _ => return,
        };
        self.fresh.push(key);
        if self.typed.len() < MOST_TYPED_AHEAD {
            self.typed.push_back(key);
        }
    }

    /// Takes in all that a person has typed, or a pipe's next key, waiting at most `millis`.
    pub(crate) fn receive(&mut self, millis: u32) {
        if self.undecoded.is_empty() {
            self.fill(millis);
        }
        while !self.undecoded.is_empty() {
            let bytes = self.undecoded.make_contiguous();
            let first = Decoded::Key(Key::Char(bytes[0]));
            let (decoded, length) = match decode(bytes, self.model, self.is_terminal) {
                Some(decoded) => decoded,
                None if self.fill(SEQUENCE_MILLIS) => continue,
                None if self.is_terminal || self.source_ended => (first, 1),
                None => return,
            };
            if length == 1 && !self.undecoded[0].is_ascii() {
                self.stray_byte.get_or_insert(self.undecoded[0]);
            }
            self.undecoded.drain(..length);
            if self.accept(decoded) && !self.is_terminal {
                return;
            }
        }
    }

    /// Says whether a key came of it.
    fn accept(&mut self, decoded: Decoded) -> bool {
        let is_return = decoded == Decoded::Key(Key::ENTER);
        let after_return = std::mem::replace(&mut self.after_return, is_return);
        match decoded {
            Decoded::Key(Key::Char(b'\n')) if after_return => return false,
            Decoded::Key(Key::Char(b'\n')) => self.press(Key::ENTER),
            Decoded::Key(key) => self.press(key),
            Decoded::Mouse(column, row, down) => {
                self.mouse_reports.push((column, row, down));
                return false;
            }
            Decoded::Nothing => return false,
        }
        true
    }

    fn fill(&mut self, millis: u32) -> bool {
        if self.source_ended {
            if self.has_window {
                std::thread::sleep(std::time::Duration::from_millis(millis.into()));
            }
            return false;
        }
        let Some(count) = self.source.read(&mut self.undecoded, millis) else { return false };
        self.source_ended = count == 0;
        count > 0
    }
}
