//! INPUT.

use super::{errors, functions, print};
use crate::prelude::*;

const LONGEST_REPLY: usize = 80;

/// Starts an INPUT, so that its first variable asks for a line.
#[builtin]
pub fn begin(m: &mut Machine) {
    m.ssb.reply = None;
}

/// Numbers are parted by a comma or by blanks.
#[builtin(waits)]
pub fn number(m: &mut Machine) -> Result<Real> {
    loop {
        if let Some((number, rest)) = functions::leading_number(&rest_of_reply(m)?) {
            let rest = rest.trim_ascii_start();
            keep(m, rest.strip_prefix(b",").unwrap_or(rest));
            return Ok(Real(number));
        }
        print::text(m, b"RE-ENTER")?;
        print::end_line(m)?;
    }
}

/// A string loses its leading blanks and ends at a comma. Quotes are ordinary characters.
#[builtin(waits)]
pub fn text(m: &mut Machine) -> Result<Vec<u8>> {
    let reply = rest_of_reply(m)?;
    let mut parts = reply.trim_ascii_start().splitn(2, |&byte| byte == b',');
    let item = parts.next().unwrap_or_default();
    keep(m, parts.next().unwrap_or_default());
    Ok(item.to_vec())
}

/// The name for a SAVE, LOAD, APPEND or CHAIN that has none.
#[builtin(waits)]
pub fn file_name(m: &mut Machine) -> Result<Vec<u8>> {
    begin(m);
    print::select(m, None)?;
    print::text(m, b"FILE NAME")?;
    text(m)
}

fn keep(m: &mut Machine, rest: &[u8]) {
    m.ssb.reply = (!rest.is_empty()).then(|| rest.to_vec());
}

fn rest_of_reply(m: &mut Machine) -> Result<Vec<u8>> {
    if let Some(rest) = m.ssb.reply.take() {
        return Ok(rest);
    }
    print::text(m, b" ? ")?;
    let line = m.ssb.terminal.selected.read_line(m, LONGEST_REPLY + 1)?;
    if line.len() > LONGEST_REPLY {
        return Err(errors::INPUT_OVERFLOW.into());
    }
    print::end_line(m)?;
    Ok(line)
}
