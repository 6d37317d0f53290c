//! PRINT and PRINT USING, and the statements that set a unit up.

use basc_num::tdl;

use super::errors::{ILLEGAL_FUNCTION, TYPE_MISMATCH};
use super::units::{Settings, Unit};
use crate::microsoft::{at_most, byte, require};
use crate::prelude::*;
use crate::using::{Misfit, Style, TextField, Using};

const ZONE: usize = 14;

static STYLE: Style = Style {
    text_field,
    escape: None,
    long_fills: true,
    most_places: 25,
    has_doubles: false,
    fixed_digits: tdl::fixed_digits,
    significant_digits: tdl::significant_digits,
    free_form: |number, out| tdl::print(number, tdl::DIGITS, out),
};

/// One item of PRINT. It starts a new line rather than reach the width, unless it is a string
/// that no line would hold.
#[builtin]
pub fn item(m: &mut Machine, unit: i32, value: Operand) -> Result {
    let unit = Unit::numbered(unit)?;
    let Settings { column, width, quote, .. } = *unit.settings(m);
    let mut text = std::mem::take(&mut m.tdl.scratch);
    text.clear();
    let length = match value {
        Operand::Text(string) => {
            let quote = (quote != 0).then_some(&quote);
            text.extend(quote.into_iter().chain(string).chain(quote));
            string.len()
        }
        Operand::Number(number) => {
            write_number(m, number, &mut text);
            text.push(b' ');
            text.len() - 1
        }
    };
    if length < width && column + length >= width {
        text.insert(0, b'\n');
    }
    let outcome = unit.write(m, &text);
    m.tdl.scratch = text;
    outcome
}

/// What STR$ gives, under the PRECISION in force.
pub(super) fn write_number(m: &Machine, number: Num, out: &mut Vec<u8>) {
    tdl::print(number, m.tdl.precision.unwrap_or(tdl::DIGITS), out);
}

/// Ends the line.
#[builtin]
pub fn line_end(m: &mut Machine, unit: i32) -> Result {
    Unit::numbered(unit)?.write(m, b"\n")
}

/// A comma. A unit that quotes its strings gets the comma itself.
#[builtin]
pub fn next_zone(m: &mut Machine, unit: i32) -> Result {
    let unit = Unit::numbered(unit)?;
    match *unit.settings(m) {
        Settings { quote: 1.., .. } => unit.write(m, b","),
        Settings { column, width, .. } if column / ZONE + 1 >= width / ZONE => unit.write(m, b"\n"),
        Settings { column, .. } => unit.write(m, &[b' '; ZONE][column % ZONE..]),
    }
}

/// TAB, which never goes back.
#[builtin]
pub fn tab(m: &mut Machine, unit: i32, column: i32) -> Result {
    let current = position(m, unit)?;
    spaces(m, unit, (i32::from(byte(column)?) - current).max(0))
}

/// SPC.
#[builtin]
pub fn spaces(m: &mut Machine, unit: i32, count: i32) -> Result {
    Unit::numbered(unit)?.write(m, &[b' '; 255][..byte(count)?.into()])
}

/// POS.
#[builtin]
pub fn position(m: &mut Machine, unit: i32) -> Result<i32> {
    Ok(Unit::numbered(unit)?.settings(m).column as i32)
}

/// LPOS. Its argument is a dummy.
#[builtin]
pub fn printer_position(m: &mut Machine, _dummy: Operand) -> i32 {
    Unit::Printer.settings(m).column as i32
}

/// Starts PRINT USING.
#[builtin]
pub fn using_format(m: &mut Machine, unit: i32, format: &[u8]) -> Result {
    require(!format.is_empty())?;
    compose(m, unit, |using, out| {
        using.begin(&STYLE, format, out);
        Ok(())
    })
}

/// One item of PRINT USING.
#[builtin]
pub fn using_item(m: &mut Machine, unit: i32, value: Operand) -> Result {
    compose(m, unit, |using, out| {
        using.item(&STYLE, value, out).map_err(|misfit| match misfit {
            Misfit::BadFormat => ILLEGAL_FUNCTION.into(),
            Misfit::WrongType => TYPE_MISMATCH.into(),
        })
    })
}

/// Prints what `fill` writes, also when it then fails.
fn compose(
    m: &mut Machine,
    unit: i32,
    fill: impl FnOnce(&mut Using, &mut Vec<u8>) -> Result,
) -> Result {
    let unit = Unit::numbered(unit)?;
    let mut out = std::mem::take(&mut m.tdl.scratch);
    out.clear();
    let filled = fill(&mut m.tdl.using, &mut out);
    let written = unit.write(m, &out);
    m.tdl.scratch = out;
    written.and(filled)
}

/// An apostrophe, and then a run of L, R, C or E.
fn text_field(format: &[u8]) -> Option<(TextField, usize)> {
    let letters = format.strip_prefix(b"'")?;
    let field = match letters.first() {
        Some(b'L') => TextField::Left,
        Some(b'R') => TextField::Right,
        Some(b'C') => TextField::Centre,
        Some(b'E') => TextField::Extended,
        _ => return Some((TextField::Left(1), 1)),
    };
    let width = 1 + letters.iter().take_while(|&&letter| letter == letters[0]).count();
    Some((field(width), width))
}

/// PRECISION. 0 and nothing mean all 11 digits.
#[builtin]
pub fn set_precision(m: &mut Machine, digits: Option<i32>) -> Result {
    let digits = at_most(digits.unwrap_or(0), tdl::DIGITS as u8)?;
    m.tdl.precision = (digits != 0).then_some(digits.into());
    Ok(())
}

/// WIDTH.
#[builtin]
pub fn set_width(m: &mut Machine, unit: i32, width: i32) -> Result {
    let unit = Unit::numbered(unit)?;
    require(byte(width)? >= 15)?;
    unit.settings(m).width = width as usize;
    Ok(())
}

/// NULL.
#[builtin]
pub fn set_padding(m: &mut Machine, unit: i32, count: i32, character: Option<i32>) -> Result {
    let settings = Unit::numbered(unit)?.settings(m);
    settings.padding = (character.map_or(Ok(settings.padding.0), byte)?, at_most(count, 49)?);
    Ok(())
}

/// QUOTE.
#[builtin]
pub fn set_quote(m: &mut Machine, unit: i32, character: Option<i32>) -> Result {
    Unit::numbered(unit)?.settings(m).quote = byte(character.unwrap_or(0))?;
    Ok(())
}

/// SWITCH. All four consoles are the one terminal, so only the number is checked.
#[builtin]
pub fn switch(_: &mut Machine, console: Option<i32>) -> Result {
    at_most(console.unwrap_or(0), 3).map(drop)
}
