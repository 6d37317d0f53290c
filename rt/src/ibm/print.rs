//! PRINT, PRINT USING and WRITE, on the screen, the printer or a file.
//!
//! Each builtin's `to` is one of [`SCREEN`], [`PRINTER`] and [`FILE`].

use super::checks::word;
use super::errors::{ILLEGAL_FUNCTION_CALL, TYPE_MISMATCH};
use super::files::{Device, Margin, Printer, Screen, with_selected};
use crate::prelude::*;
use crate::using::{Misfit, Style, TextField, Using};

pub const SCREEN: i32 = 0;
pub const PRINTER: i32 = 1;
/// The file that the statement has selected.
pub const FILE: i32 = 2;

const ZONE: usize = 14;

static STYLE: Style = Style {
    text_field,
    escape: Some(b'_'),
    long_fills: false,
    most_places: 24,
    has_doubles: true,
    fixed_digits: basc_num::ibm::fixed_digits,
    significant_digits: basc_num::ibm::significant_digits,
    free_form: basc_num::ibm::print,
};

/// One item of PRINT. What does not fit in the rest of the line starts a new one.
#[builtin]
pub fn item(m: &mut Machine, to: i32, value: Operand) -> Result {
    let mut digits = std::mem::take(&mut m.ibm.scratch);
    digits.clear();
    let text = match value {
        Operand::Text(text) => text,
        Operand::Number(number) => {
            basc_num::ibm::print(number, &mut digits);
            digits.push(b' ');
            &digits
        }
    };
    let outcome = with_output(m, to, |device, m| {
        let Margin { column, width } = device.margin(m);
        let overruns = usize::from(column) + text.len() > usize::from(width);
        if overruns && column > 0 && width != Margin::UNLIMITED {
            device.end_line(m)?;
        }
        device.write(m, text)
    });
    m.ibm.scratch = digits;
    outcome
}

/// Ends the line.
#[builtin]
pub fn line_end(m: &mut Machine, to: i32) -> Result {
    with_output(m, to, |device, m| device.end_line(m))
}

/// A comma. From the last whole zone on, it ends the line.
#[builtin]
pub fn next_zone(m: &mut Machine, to: i32) -> Result {
    with_output(m, to, |device, m| {
        let Margin { column, width } = device.margin(m);
        let zone = usize::from(column) / ZONE + 1;
        let zones = usize::from(width) / ZONE;
        if width != Margin::UNLIMITED && (1..=zone).contains(&zones) {
            return device.end_line(m);
        }
        blanks(device, m, zone * ZONE - usize::from(column))
    })
}

/// TAB. A column that has been passed is sought on the next line.
#[builtin]
pub fn tab(m: &mut Machine, to: i32, position: Num) -> Result {
    with_output(m, to, |device, m| {
        let margin = device.margin(m);
        let target = within(margin, word(position)? as i16 as i32 - 1);
        match target.checked_sub(margin.column.into()) {
            Some(gap) => blanks(device, m, gap),
            None => device.end_line(m).and_then(|()| blanks(device, m, target)),
        }
    })
}

/// SPC.
#[builtin]
pub fn spaces(m: &mut Machine, to: i32, count: Num) -> Result {
    with_output(m, to, |device, m| {
        let count = within(device.margin(m), (word(count)? as i16).into());
        blanks(device, m, count)
    })
}

/// POS. Its argument is a dummy.
#[builtin]
pub fn position(m: &mut Machine, _dummy: Operand) -> i32 {
    m.hardware.column() as i32 + 1
}

/// One item of WRITE.
#[builtin]
pub fn write_item(m: &mut Machine, to: i32, value: Operand) -> Result {
    compose(m, to, |_, out| {
        match value {
            Operand::Text(text) => out.extend(b"\"".iter().chain(text).chain(b"\"")),
            Operand::Number(number) => {
                basc_num::ibm::print(number, out);
                out.retain(|&byte| byte != b' ');
            }
        }
        Ok(())
    })
}

/// The comma between two items of WRITE.
#[builtin]
pub fn write_comma(m: &mut Machine, to: i32) -> Result {
    with_output(m, to, |device, m| device.write(m, b","))
}

/// Ends WRITE. In a random file, the line end ends the record.
#[builtin]
pub fn write_end(m: &mut Machine, to: i32) -> Result {
    with_output(m, to, |device, m| {
        let room = device.record().map_or(0, |record| record.room_before_line_end());
        blanks(device, m, room)?;
        device.end_line(m)
    })
}

/// Starts PRINT USING.
#[builtin]
pub fn using_format(m: &mut Machine, to: i32, format: &[u8]) -> Result {
    compose(m, to, |using, out| {
        using.begin(&STYLE, format, out);
        Ok(())
    })
}

/// One item of PRINT USING.
#[builtin]
pub fn using_item(m: &mut Machine, to: i32, value: Operand) -> Result {
    compose(m, to, |using, out| {
        using.item(&STYLE, value, out).map_err(|misfit| match misfit {
            Misfit::BadFormat => ILLEGAL_FUNCTION_CALL.into(),
            Misfit::WrongType => TYPE_MISMATCH.into(),
        })
    })
}

/// `!`, `&`, or blanks between two backslashes.
fn text_field(format: &[u8]) -> Option<(TextField, usize)> {
    match format {
        [b'!', ..] => Some((TextField::Left(1), 1)),
        [b'&', ..] => Some((TextField::Extended(0), 1)),
        [b'\\', rest @ ..] => {
            let gap = rest.iter().take_while(|&&byte| byte == b' ').count();
            (rest.get(gap) == Some(&b'\\')).then_some((TextField::Left(gap + 2), gap + 2))
        }
        _ => None,
    }
}

/// Prints what `fill` writes, also when it then fails.
#[inline]
fn compose(
    m: &mut Machine,
    to: i32,
    fill: impl FnOnce(&mut Using, &mut Vec<u8>) -> Result,
) -> Result {
    let mut out = std::mem::take(&mut m.ibm.scratch);
    out.clear();
    let filled = fill(&mut m.ibm.using, &mut out);
    let written =
        if out.is_empty() { Ok(()) } else { with_output(m, to, |it, m| it.write(m, &out)) };
    m.ibm.scratch = out;
    written.and(filled)
}

#[inline]
fn with_output(
    m: &mut Machine,
    to: i32,
    action: impl FnOnce(&mut dyn Device, &mut Machine) -> Result,
) -> Result {
    match to {
        SCREEN => action(&mut Screen, m),
        PRINTER => action(&mut { Printer::FIRST }, m),
        _ => with_selected(m, action),
    }
}

/// TAB and SPC count modulo the width, and nothing below zero.
fn within(margin: Margin, count: i32) -> usize {
    let count = count.max(0) as usize;
    if margin.width == Margin::UNLIMITED { count } else { count % usize::from(margin.width) }
}

fn blanks(device: &mut dyn Device, m: &mut Machine, mut count: usize) -> Result {
    const BLANKS: [u8; 80] = [b' '; 80];
    while count > 0 {
        let now = count.min(BLANKS.len());
        device.write(m, &BLANKS[..now])?;
        count -= now;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn using_matches_the_recorded_vectors() {
        let rows = include_str!("../../../tests/vectors/ibm.tsv").lines();
        let rows = rows.map(|row| row.split('\t').collect::<Vec<_>>());
        let (mut using, mut count) = (Using::default(), 0);
        for row in rows.filter(|row| row[1] == "using") {
            let format = if row[0] == "single" { Format::Single } else { Format::Double };
            let stored = u64::from_str_radix(row[2], 16).unwrap().to_be_bytes();
            let number = Num::from_bytes(format, &stored[8 - format.size()..]);
            let mut out = Vec::new();
            using.begin(&STYLE, row[3].as_bytes(), &mut out);
            using.item(&STYLE, Operand::Number(number), &mut out).unwrap();
            assert_eq!(String::from_utf8(out).unwrap(), format!("{:>1$}", row[4], row[3].len()));
            count += 1;
        }
        assert_eq!(count, 240);
    }
}
