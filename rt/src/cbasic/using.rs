//! PRINT USING. Each builtin gives the text that the parser then sends to a device or a record.

use basc_num::{Digits, decimal};

use super::errors::{EMPTY_FORMAT, NO_NUMBER_FIELD, NO_STRING_FIELD};
use crate::prelude::*;

/// The format of the statement that is running, and how far it has been used.
#[derive(Default)]
pub(super) struct Cursor {
    format: Vec<u8>,
    at: usize,
}

#[builtin]
pub fn begin(m: &mut Machine, format: &[u8]) -> Result {
    let cursor = &mut m.cbasic.format;
    format.clone_into(&mut cursor.format);
    cursor.at = 0;
    let last_escapes = format.iter().rev().take_while(|&&byte| byte == b'\\').count();
    let is_cut_short = last_escapes % 2 == 1 && !super::is_version_1(m);
    if format.is_empty() || is_cut_short { Err(EMPTY_FORMAT.into()) } else { Ok(()) }
}

/// The text up to the next numeric field, and the number in that field.
#[builtin]
pub fn number(m: &mut Machine, number: Num) -> Result<Vec<u8>> {
    let mut out = m.buffer();
    let cursor = &mut m.cbasic.format;
    let starts_field = |rest: &[u8]| starts_number_field(rest) || rest.starts_with(b".#");
    if !cursor.format.contains(&b'#') || !cursor.seek(starts_field, &mut out) {
        return Err(NO_NUMBER_FIELD.into());
    }
    cursor.take_number_field().write(Digits::of(number), &mut out);
    Ok(out)
}

/// The text up to the next string field, and the string in that field.
#[builtin]
pub fn text(m: &mut Machine, text: &[u8]) -> Result<Vec<u8>> {
    let mut out = m.buffer();
    let cursor = &mut m.cbasic.format;
    if !cursor.seek(starts_string_field, &mut out) {
        return Err(NO_STRING_FIELD.into());
    }
    let (length, width) = match &cursor.format[cursor.at..] {
        [b'/', rest @ ..] => {
            let inside = rest.iter().position(|&byte| byte == b'/').ok_or(NO_STRING_FIELD)?;
            (inside + 2, inside + 2)
        }
        [b'!', ..] => (1, 1),
        _ => (1, text.len()),
    };
    cursor.at += length;
    let end = out.len() + width;
    out.extend_from_slice(text);
    out.resize(end, b' ');
    Ok(out)
}

/// The text after the last value, up to a field of either kind.
#[builtin]
pub fn rest(m: &mut Machine) -> Vec<u8> {
    let mut out = m.buffer();
    let starts_field = |rest: &[u8]| starts_number_field(rest) || starts_string_field(rest);
    m.cbasic.format.copy_until(starts_field, &mut out);
    out
}

fn starts_number_field(rest: &[u8]) -> bool {
    matches!(rest, [b'#', ..] | [b'$', b'$', ..] | [b'*', b'*', ..] | [b'-', b'#' | b'.', ..])
}

fn starts_string_field(rest: &[u8]) -> bool {
    matches!(rest, [b'/' | b'!' | b'&', ..])
}

impl Cursor {
    /// Copies text up to a field, going round to the start once. Says whether there is one.
    fn seek(&mut self, starts_field: fn(&[u8]) -> bool, out: &mut Vec<u8>) -> bool {
        self.copy_until(starts_field, out) || {
            self.at = 0;
            self.copy_until(starts_field, out)
        }
    }

    fn copy_until(&mut self, starts_field: fn(&[u8]) -> bool, out: &mut Vec<u8>) -> bool {
        loop {
            let (byte, length) = match self.format[self.at..] {
                [] => return false,
                ref rest if starts_field(rest) => return true,
                [b'\\', escaped, ..] => (escaped, 2),
                [byte, ..] => (byte, 1),
            };
            out.push(byte);
            self.at += length;
        }
    }

    fn take(&mut self, mark: &[u8]) -> bool {
        let is_there = self.format[self.at..].starts_with(mark);
        self.at += if is_there { mark.len() } else { 0 };
        is_there
    }

    fn take_run(&mut self, marks: &[u8]) -> &[u8] {
        let start = self.at;
        self.at += self.format[start..].iter().take_while(|byte| marks.contains(byte)).count();
        &self.format[start..self.at]
    }

    fn take_number_field(&mut self) -> NumberField {
        let (sign_leads, has_dollar) = (self.take(b"-"), self.take(b"$$"));
        let has_stars = !has_dollar && self.take(b"**");
        let whole = self.take_run(b"#,");
        NumberField {
            sign_leads,
            has_dollar,
            has_stars,
            places: whole.len() + if has_dollar || has_stars { 2 } else { 0 },
            has_commas: whole.contains(&b','),
            decimals: self.take(b".").then(|| self.take_run(b"#").len() as i32),
            has_exponent: !self.take_run(b"^").is_empty(),
            sign_trails: self.take(b"-"),
        }
    }
}

struct NumberField {
    sign_leads: bool,
    has_dollar: bool,
    has_stars: bool,
    /// The columns before the point.
    places: usize,
    has_commas: bool,
    /// `None` without a point.
    decimals: Option<i32>,
    has_exponent: bool,
    sign_trails: bool,
}

impl NumberField {
    fn write(&self, exact: Digits, out: &mut Vec<u8>) {
        let sign = if exact.negative { b'-' } else { b' ' };
        let minus_floats = exact.negative && !self.sign_leads && !self.sign_trails;
        let (room, decimals) =
            (self.places as i32 - i32::from(minus_floats), self.decimals.unwrap_or(0));
        let (rounded, power) = if self.has_exponent && exact.value != 0 {
            let rounded = exact.rounded_to((room + decimals).clamp(1, 14) as u32);
            (rounded, rounded.order() - room.max(i32::from(decimals == 0)))
        } else {
            (exact.rounded_at(-decimals), 0)
        };
        let shown = rounded.shifted(-power);
        let order = if shown.value == 0 { 0 } else { shown.order() };
        let count = order.max(i32::from(room > 0 || decimals == 0));
        let commas = if self.has_commas && !self.has_exponent { (count - 1) / 3 } else { 0 };
        let Ok(spare) = usize::try_from(room - count - commas) else {
            return write_overflow(rounded, out);
        };

        let has_dollar = self.has_dollar && !minus_floats && spare > 0;
        out.extend(self.sign_leads.then_some(sign));
        out.resize(
            out.len() + spare - usize::from(has_dollar),
            if self.has_stars { b'*' } else { b' ' },
        );
        out.extend(has_dollar.then_some(b'$').or(minus_floats.then_some(b'-')));
        for place in (0..count).rev() {
            shown.write_places(place, place, out);
            out.extend((commas > 0 && place > 0 && place % 3 == 0).then_some(b','));
        }
        out.extend(self.decimals.map(|_| b'.'));
        shown.write_places(-1, -decimals, out);
        if self.has_exponent {
            Digits::write_exponent(b'E', b" ", power, out);
        }
        out.extend(self.sign_trails.then_some(sign));
    }
}

fn write_overflow(digits: Digits, out: &mut Vec<u8>) {
    let Digits { negative, value, exponent } = digits.trimmed();
    let coefficient = if negative { -(value as i64) } else { value as i64 };
    out.push(b'%');
    let bits = decimal::pack(coefficient, exponent);
    super::print::write_with_blanks(Num { format: Format::Cbasic, bits }, out);
}
