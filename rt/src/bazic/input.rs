//! INPUT, INPUT1, INCHAR$ and INSTAT.

use super::{errors, print};
use crate::prelude::*;

/// The line that an INPUT is taking its values from.
#[derive(Default)]
pub struct Reply {
    /// What is left of it; `None` when the next value needs another line.
    rest: Option<Vec<u8>>,
    ends_line: bool,
}

/// Prompts on the selected device and reads a line. INPUT1 passes 0 for `ends_line`.
#[builtin(waits)]
pub fn ask(m: &mut Machine, prompt: &[u8], ends_line: i32) -> Result {
    m.bazic.reply.ends_line = ends_line != 0;
    m.bazic.reply.rest = Some(read_line(m, prompt)?);
    Ok(())
}

/// The next number. A bad one, or a surplus after the last, starts the statement `again`.
#[builtin(waits)]
pub fn number(m: &mut Machine, again: NodeId, is_last: i32) -> Result<Real> {
    let line = rest_of_reply(m)?;
    let reading = basc_num::bazic::read(m.language.real, &line);
    match (reading.value, &line[reading.length..]) {
        (Ok(number), []) => Ok(Real(number)),
        (Ok(number), [b',', rest @ ..]) if is_last == 0 => {
            m.bazic.reply.rest = (!rest.is_empty()).then(|| rest.to_vec());
            Ok(Real(number))
        }
        _ => {
            print::text(m, b" INPUT ERROR-RETYPE ")?;
            print::end_line(m)?;
            Err(Signal::Jump(again))
        }
    }
}

/// A string takes the rest of the line, commas too.
#[builtin(waits)]
pub fn rest_of_reply(m: &mut Machine) -> Result<Vec<u8>> {
    m.bazic.reply.rest.take().map_or_else(|| read_line(m, b"??"), Ok)
}

fn read_line(m: &mut Machine, prompt: &[u8]) -> Result<Vec<u8>> {
    print::text(m, prompt)?;
    let device = *m.bazic.printing.device();
    let is_limited = device.wraps && device.column < device.width;
    let room = if is_limited { device.width - device.column } else { 255 };
    let line = print::attachment(m)?.read_line(m, room)?;
    m.bazic.printing.device().column += line.len();
    if line.len() == room {
        return Err(errors::LENGTH.into());
    }
    if m.bazic.reply.ends_line {
        print::end_line(m)?;
    }
    Ok(line)
}

/// INCHAR$.
#[builtin(waits)]
pub fn character(m: &mut Machine, device: i32) -> Result<Vec<u8>> {
    Ok(vec![print::attachment_of(m, device)?.read_byte(m)?])
}

/// INSTAT.
#[builtin]
pub fn has_input(m: &mut Machine, device: i32) -> Result<i32> {
    Ok(print::attachment_of(m, device)?.has_input(m)?.into())
}
