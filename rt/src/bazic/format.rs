//! PRINT's `%` formats.

use basc_num::{Digits, Num, bazic};

use super::errors;
use crate::Result;

const WIDEST: u8 = 33;
/// The highest power of ten that a number can reach by rounding.
const HIGHEST_POWER: i32 = 62;
/// The flags in the order of their bits.
const FLAGS: &[u8] = b"AC$+Z#";

/// A format. The default is free format.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    flags: u8,
    /// `I`, `F` or `E`, or 0 for free format.
    style: u8,
    width: u8,
    places: u8,
}

impl Layout {
    /// Reads what follows a `%`: flags, then perhaps `nI`, `nFm` or `nEm`. Gives the layout
    /// and what is left.
    pub fn parse(mut text: &[u8]) -> Option<(Layout, &[u8])> {
        let mut layout = Layout::default();
        while let Some(bit) = text.first().and_then(|it| FLAGS.iter().position(|flag| flag == it)) {
            layout.flags |= 1 << bit;
            text = text[1..].trim_ascii_start();
        }
        if !text.first().is_some_and(u8::is_ascii_digit) {
            return Some((layout, text));
        }
        (layout.width, text) = small_number(text)?;
        (layout.style, text) =
            text.trim_ascii_start().split_first().map(|(style, rest)| (*style, rest))?;
        match layout.style {
            b'I' => {}
            b'F' | b'E' => (layout.places, text) = small_number(text.trim_ascii_start())?,
            _ => return None,
        }
        (layout.width <= WIDEST && layout.places < layout.width).then_some((layout, text))
    }

    /// The layout as a builtin's argument.
    pub fn to_word(self) -> i32 {
        i32::from_le_bytes([self.flags, self.style, self.width, self.places])
    }

    pub(super) fn from_word(word: i32) -> Layout {
        let [flags, style, width, places] = word.to_le_bytes();
        Layout { flags, style, width, places }
    }

    pub(super) fn becomes_default(self) -> bool {
        self.has(b'#')
    }

    /// Writes a number into the empty `out`.
    pub(super) fn write(self, number: Num, out: &mut Vec<u8>) -> Result {
        let digits = Digits::of(number);
        out.extend((self.style == 0).then_some(b' '));
        out.extend(self.has(b'$').then_some(b'$'));
        out.extend(match digits.negative {
            true => Some(if self.has(b'A') { b'<' } else { b'-' }),
            false => self.has(b'+').then_some(b'+'),
        });
        let start = out.len();
        let mut blanks = 0;
        match self.style {
            b'I' if digits.exponent < 0 => return Err(errors::FORMAT.into()),
            b'I' => digits.write_places(digits.order().max(1) - 1, 0, out),
            b'F' => blanks = self.write_fixed(digits, out),
            b'E' => blanks = self.write_exponential(digits, out)?,
            _ => bazic::write_magnitude(digits, number.format, out),
        }
        if self.has(b'C') {
            group_thousands(out, start);
        }
        out.extend(self.has(b'A').then_some(if digits.negative { b'>' } else { b' ' }));
        out.resize(out.len() + blanks, b' ');
        if self.style != 0 {
            let padding = usize::from(self.width).checked_sub(out.len()).ok_or(errors::FORMAT)?;
            out.splice(..0, std::iter::repeat_n(b' ', padding));
        }
        Ok(())
    }

    fn has(self, flag: u8) -> bool {
        FLAGS.iter().position(|&known| known == flag).is_some_and(|bit| self.flags >> bit & 1 == 1)
    }

    /// Gives the count of blanks that stand for suppressed zeros.
    fn write_fixed(self, digits: Digits, out: &mut Vec<u8>) -> usize {
        let last_place = -i32::from(self.places);
        let rounded = if digits.value != 0 && digits.order() <= last_place {
            // With no digit in the field, the original looks at the second significant one.
            let is_raised = digits.digit(digits.order() - 2) >= 5;
            Digits { value: is_raised.into(), exponent: last_place, ..digits }
        } else {
            digits.rounded_at(last_place)
        };
        out.extend((digits.value == 0 && (self.places == 0 || self.has(b'Z'))).then_some(b'0'));
        rounded.write_places(rounded.order() - 1, 0, out);
        out.push(b'.');
        self.write_fraction(rounded, out)
    }

    fn write_exponential(self, digits: Digits, out: &mut Vec<u8>) -> Result<usize> {
        let rounded = digits.rounded_to(u32::from(self.places) + 1);
        let power = if digits.value == 0 { 0 } else { rounded.order() - 1 };
        if power > HIGHEST_POWER {
            return Err(errors::OUT_OF_BOUNDS.into());
        }
        let mantissa = rounded.shifted(-power);
        if digits.value != 0 || self.places == 0 || self.has(b'Z') {
            mantissa.write_places(0, 0, out);
        }
        out.push(b'.');
        let mut blanks = self.write_fraction(mantissa, out);
        if out.pop_if(|last| *last == b'.').is_some() {
            blanks += 1;
        }
        if power == 0 {
            out.extend(b"E+0");
            return Ok(blanks + 1);
        }
        Digits::write_exponent(b'E', b"+", power, out);
        Ok(blanks)
    }

    fn write_fraction(self, digits: Digits, out: &mut Vec<u8>) -> usize {
        let places = i32::from(self.places);
        let shown = if self.has(b'Z') { (-digits.trimmed().exponent).max(0) } else { places };
        digits.write_places(-1, -shown, out);
        (places - shown) as usize
    }
}

fn small_number(text: &[u8]) -> Option<(u8, &[u8])> {
    let (digits, rest) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse().ok()?, rest))
}

/// Puts commas into the run of digits at `start`.
fn group_thousands(out: &mut Vec<u8>, start: usize) {
    let mut whole = out[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    while whole > 3 {
        whole -= 3;
        out.insert(start + whole, b',');
    }
}
