//! PRINT and the eight ports, which share one count of columns.

use basc_num::ssb;

use super::errors;
use crate::attachment::Attachment;
use crate::prelude::*;

const PORTS: i32 = 8;
/// The ports from here up are parallel.
const FIRST_PRINTER: u8 = 4;
const ZONE: usize = 16;

pub struct Terminal {
    column: usize,
    /// The port of statements that name none, and that of the running statement.
    control: Attachment,
    pub(super) selected: Attachment,
}

impl Default for Terminal {
    fn default() -> Self {
        Terminal { column: 0, control: Attachment::Console, selected: Attachment::Console }
    }
}

fn attachment_of(m: &Machine, port: i32) -> Result<Attachment> {
    let number = if port < PORTS { port as u8 } else { return Err(errors::RANGE.into()) };
    let usual = if number < FIRST_PRINTER { Attachment::Console } else { Attachment::Printer };
    Ok(usual.or_serial(m, number))
}

/// `PORT=`
#[builtin]
pub fn set_control_port(m: &mut Machine, port: i32) -> Result {
    m.ssb.terminal.control = attachment_of(m, port)?;
    Ok(())
}

/// Starts a statement that prints.
#[builtin]
pub fn select(m: &mut Machine, port: Option<i32>) -> Result {
    let control = m.ssb.terminal.control;
    m.ssb.terminal.selected = port.map_or(Ok(control), |port| attachment_of(m, port))?;
    Ok(())
}

#[builtin]
pub fn number(m: &mut Machine, number: Num) -> Result {
    let mut digits = m.buffer();
    digits.resize(ssb::padding(number, m.ssb.settings.justification), b' ');
    ssb::print(number, m.ssb.settings.digits, &mut digits);
    digits.push(b' ');
    text(m, &digits)?;
    m.recycle(digits);
    Ok(())
}

/// The line ends after the character that reaches its limit, or after a blank near it.
#[builtin]
pub fn text(m: &mut Machine, text: &[u8]) -> Result {
    let ((limit, blank_limit), port) = (m.ssb.settings.line_limits, m.ssb.terminal.selected);
    let mut start = 0;
    for (at, &byte) in text.iter().enumerate().filter(|&(_, &byte)| byte >= b' ') {
        m.ssb.terminal.column += 1;
        if m.ssb.terminal.column >= if byte == b' ' { limit.min(blank_limit) } else { limit } {
            port.write(m, &text[start..=at])?;
            end_line(m)?;
            start = at + 1;
        }
    }
    port.write(m, &text[start..])
}

#[builtin]
pub fn end_line(m: &mut Machine) -> Result {
    m.ssb.terminal.column = 0;
    m.ssb.terminal.selected.write(m, b"\r\n")
}

/// A comma.
#[builtin]
pub fn next_zone(m: &mut Machine) -> Result {
    text(m, b" ")?;
    while !m.ssb.terminal.column.is_multiple_of(ZONE) {
        text(m, b" ")?;
    }
    Ok(())
}

/// TAB, which counts from 1. Blanks that do not fit go on the next line.
#[builtin]
pub fn tab(m: &mut Machine, position: i32) -> Result {
    let count = (position as usize).saturating_sub(m.ssb.terminal.column + 1);
    text(m, &[b' '; 255][..count])
}

/// POS.
#[builtin]
pub fn position(m: &mut Machine) -> i32 {
    (m.ssb.terminal.column % 256 + 1) as i32
}

#[builtin]
pub fn skip(m: &mut Machine, lines: i32) -> Result {
    (0..lines).try_for_each(|_| end_line(m))
}

#[builtin]
pub fn home(m: &mut Machine) -> Result {
    m.ssb.terminal.column = 0;
    m.ssb.terminal.selected.clear(m)
}

/// Prints a line of the interpreter's own on the control port.
pub(super) fn message(m: &mut Machine, line: &[u8]) -> Result {
    select(m, None)?;
    m.ssb.terminal.selected.write(m, line)?;
    end_line(m)
}
