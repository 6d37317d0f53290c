//! PRINT to the console or the printer, which share one column.

use super::errors::{BAD_TAB, BAD_WIDTH, WRITE_FAILED};
use super::is_version_1;
use crate::prelude::*;

/// The byte from which CONSOLE takes its width.
pub const CONSOLE_WIDTH_AT: u32 = 272;

const ZONE: usize = 20;
const ZONES: usize = 6;

pub(super) struct Output {
    on_printer: bool,
    /// From 0.
    column: usize,
    /// The width in force, where 0 is none, and the one that the printer had last.
    width: usize,
    printer_width: usize,
    /// What has not been sent. Version 1 keeps an unfinished line here.
    pending: Vec<u8>,
}

impl Default for Output {
    fn default() -> Self {
        Output { on_printer: false, column: 0, width: 80, printer_width: 132, pending: Vec::new() }
    }
}

impl Output {
    fn room(&self) -> usize {
        if self.width == 0 { usize::MAX } else { self.width.saturating_sub(self.column) }
    }
}

/// A string. The line ends as soon as its last column is filled.
#[builtin]
pub fn text(m: &mut Machine, text: &[u8]) -> Result {
    let mut rest = text;
    while !rest.is_empty() {
        let output = &mut m.cbasic.output;
        let (now, later) = rest.split_at(rest.len().min(output.room()));
        output.pending.extend_from_slice(now);
        output.column += now.len();
        if output.room() == 0 {
            line_end(m)?;
        }
        rest = later;
    }
    if is_version_1(m) { Ok(()) } else { send(m) }
}

/// A number, which starts a new line rather than be split.
#[builtin]
pub fn number(m: &mut Machine, number: Num) -> Result {
    let mut digits = m.buffer();
    write_with_blanks(number, &mut digits);
    if digits.len() - 1 > m.cbasic.output.room() {
        end_open_line(m)?;
    }
    let outcome = text(m, &digits);
    m.recycle(digits);
    outcome
}

pub(super) fn write_with_blanks(number: Num, out: &mut Vec<u8>) {
    out.extend((number.sign() >= 0).then_some(b' '));
    basc_num::cbasic::print(number, out);
    out.push(b' ');
}

#[builtin]
pub fn line_end(m: &mut Machine) -> Result {
    m.cbasic.output.pending.extend_from_slice(b"\r\n");
    m.cbasic.output.column = 0;
    send(m)
}

/// Moves to the first stop that is not behind the position.
#[builtin]
pub fn comma(m: &mut Machine) -> Result {
    let Output { column, width, .. } = m.cbasic.output;
    let mut stops = (1..=ZONES).map(|zone| zone * ZONE - usize::from(!is_version_1(m)));
    match stops.find(|&stop| stop >= column && (stop < width || width == 0)) {
        Some(stop) => advance_to(m, stop),
        None => line_end(m),
    }
}

#[builtin]
pub fn tab(m: &mut Machine, position: i32) -> Result {
    let (Output { column, width, .. }, position) = (&m.cbasic.output, position.max(0) as usize);
    if position == 0 || (position > *width && *width != 0) {
        return Err(BAD_TAB.into());
    }
    if position <= *column {
        line_end(m)?;
    }
    advance_to(m, position - 1)
}

fn advance_to(m: &mut Machine, column: usize) -> Result {
    const BLANKS: [u8; 128] = [b' '; 128];
    while let missing @ 1.. = column.saturating_sub(m.cbasic.output.column) {
        text(m, &BLANKS[..missing.min(BLANKS.len())])?;
    }
    Ok(())
}

/// POS.
#[builtin]
pub fn position(m: &mut Machine) -> i32 {
    ((m.cbasic.output.column + 1) as i16).into()
}

/// LPRINTER.
#[builtin]
pub fn use_printer(m: &mut Machine, width: Option<i32>) -> Result {
    let allowed = if is_version_1(m) { 1..=133 } else { 0..=i16::MAX.into() };
    if width.is_some_and(|width| !allowed.contains(&width)) {
        return Err(BAD_WIDTH.into());
    }
    end_open_line(m)?;
    let output = &mut m.cbasic.output;
    output.printer_width = width.map_or(output.printer_width, |width| width as usize);
    (output.on_printer, output.width) = (true, output.printer_width);
    Ok(())
}

/// CONSOLE.
#[builtin]
pub fn use_console(m: &mut Machine) -> Result {
    end_open_line(m)?;
    m.cbasic.output.width = m.peek(CONSOLE_WIDTH_AT).into();
    m.cbasic.output.on_printer = false;
    Ok(())
}

pub(super) fn end_open_line(m: &mut Machine) -> Result {
    if m.cbasic.output.column == 0 { Ok(()) } else { line_end(m) }
}

/// Shows INPUT's prompt, always on the console, where the answer will end the line.
pub(super) fn prompt(m: &mut Machine, prompt: &[u8]) -> Result {
    if !m.cbasic.output.on_printer {
        send(m)?;
        m.cbasic.output.column = 0;
    }
    m.hardware.write(prompt);
    m.hardware.write(b" ");
    Ok(())
}

fn send(m: &mut Machine) -> Result {
    let output = &mut m.cbasic.output;
    if !output.on_printer {
        m.hardware.write(&output.pending);
    } else if !output.pending.is_empty() {
        m.hardware.printer.write(&output.pending).map_err(|_| WRITE_FAILED)?;
    }
    output.pending.clear();
    Ok(())
}
