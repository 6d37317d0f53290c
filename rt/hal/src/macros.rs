//! What the languages of DRAW and PLAY share: letters, numbers, variables and `X` substrings.

use std::ops::RangeInclusive;

use crate::{Fault, require};

/// Substrings that run each other this deeply will never stop.
const DEEPEST: usize = 64;

/// A variable that a command names.
#[derive(Clone, Copy, Debug)]
pub enum Reference<'a> {
    /// As it is written, with any subscripts.
    Named(&'a [u8]),
    /// What VARPTR$ gave: the size that stands for a type, and an address.
    Pointer { size: u8, address: u16 },
}

/// The program's variables, as DRAW and PLAY see them.
pub trait Variables {
    /// A numeric variable, rounded as by CINT.
    fn number(&self, reference: Reference) -> Result<i16, Fault>;
    fn text(&self, reference: Reference) -> Result<Vec<u8>, Fault>;
}

/// A string of commands being read.
pub(crate) struct Macro<'a> {
    text: Vec<u8>,
    at: usize,
    /// The strings that wait for a substring to end, and how far they had come.
    callers: Vec<(Vec<u8>, usize)>,
    variables: &'a dyn Variables,
}

impl<'a> Macro<'a> {
    pub fn new(text: &[u8], variables: &'a dyn Variables) -> Macro<'a> {
        Macro { text: text.to_vec(), at: 0, callers: Vec::new(), variables }
    }

    /// The next command's letter, in upper case. Substrings are entered and left here.
    pub fn command(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            self.eat(b';');
            let Some(command) = self.peek() else {
                let Some(caller) = self.callers.pop() else { return Ok(None) };
                (self.text, self.at) = caller;
                continue;
            };
            self.at += 1;
            if command != b'X' {
                return Ok(Some(command));
            }
            if self.callers.len() == DEEPEST {
                return Err(Fault::OutOfMemory);
            }
            let variables = self.variables;
            let substring = variables.text(self.reference()?)?;
            let caller = std::mem::replace(&mut self.text, substring);
            self.callers.push((caller, std::mem::take(&mut self.at)));
        }
    }

    /// The next byte that is not a blank, in upper case.
    pub fn peek(&mut self) -> Option<u8> {
        self.at += self.text[self.at..].iter().take_while(|&&byte| byte == b' ').count();
        self.text.get(self.at).map(u8::to_ascii_uppercase)
    }

    pub fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    pub fn number(&mut self, range: RangeInclusive<i32>) -> Result<i32, Fault> {
        self.optional_number()?.filter(|number| range.contains(number)).ok_or(Fault::IllegalCall)
    }

    /// Digits or `=variable`, perhaps with a sign.
    pub fn optional_number(&mut self) -> Result<Option<i32>, Fault> {
        let is_negative = self.eat(b'-');
        let has_sign = is_negative || self.eat(b'+');
        let mut number = None;
        if self.eat(b'=') {
            let variables = self.variables;
            number = Some(i32::from(variables.number(self.reference()?)?));
        } else {
            while let Some(digit @ b'0'..=b'9') = self.peek() {
                self.at += 1;
                number = Some(number.unwrap_or(0) * 10 + i32::from(digit - b'0'));
                require(number <= Some(65535))?;
            }
        }
        require(number.is_some() || !has_sign)?;
        Ok(number.map(|number| if is_negative { -number } else { number }))
    }

    fn reference(&mut self) -> Result<Reference<'_>, Fault> {
        self.peek();
        match self.text[self.at..] {
            [size @ (2..=4 | 8), low, high, ..] => {
                self.at += 3;
                Ok(Reference::Pointer { size, address: u16::from_le_bytes([low, high]) })
            }
            ref rest @ [b'A'..=b'Z' | b'a'..=b'z', ..] => {
                let length =
                    rest.iter().position(|&byte| byte == b';').ok_or(Fault::IllegalCall)?;
                self.at += length + 1;
                Ok(Reference::Named(&rest[..length]))
            }
            _ => Err(Fault::IllegalCall),
        }
    }
}
