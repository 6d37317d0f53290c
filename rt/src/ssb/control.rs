//! Computed jumps, READ, the settings, and the statements that end or replace the program.

use basc_num::Rounding;

use super::{LONGEST_STRING, Settings, errors, files, functions, print};
use crate::chain::Request;
use crate::image::DatumKind;
use crate::prelude::*;

/// About how long `WAIT 1` took.
const WAIT_MICROS: u64 = 600_000;

/// GOTO with an expression, whose fraction is dropped.
#[builtin(ends, jumps_to_any_line)]
pub fn go_to(m: &mut Machine, line: Num) -> Result {
    let number = u32::try_from(line.to_i64(Rounding::Trunc)).unwrap_or(u32::MAX);
    Err(Signal::Jump(m.line_start(number)?))
}

#[builtin(ends)]
pub fn stop(m: &mut Machine) -> Result {
    print::message(m, format!("STOP {:04} ", m.line()).as_bytes())?;
    Err(Signal::Exit(0))
}

/// What RUN does before it goes to the first line.
#[builtin(clears, moves_stack, sets_base)]
pub fn restart(m: &mut Machine) -> Result {
    files::close_all(m)?;
    m.store.clear();
    m.memory.forget_variables();
    m.clear_stack();
    (m.next_datum, m.ssb.settings) = (0, Settings::default());
    Ok(())
}

#[builtin(ends)]
pub fn chain(m: &mut Machine, name: &[u8]) -> Result {
    let Some(program) = m.find_program(name)? else { return files::report_missing(m) };
    files::close_all(m)?;
    Err(m.chain(Request { program, ..Request::default() }))
}

/// LOAD and APPEND. They went back to the editor, so nothing can run what they load.
#[builtin(ends)]
pub fn load(m: &mut Machine, name: &[u8]) -> Result {
    if m.drives()?.entry(&files::path_of(name)).is_err() {
        return files::report_missing(m);
    }
    Err(Signal::Exit(0))
}

/// READ. A number can be read as a string, and what follows a number is the next item.
#[builtin(reads_data)]
pub fn read(m: &mut Machine, target: Place) -> Result {
    let image = m.image.clone();
    // After a RESTORE the index no longer agrees.
    let rest = m.ssb.datum_rest.take().filter(|(_, next)| *next == m.next_datum);
    let (text, kind) = match &rest {
        Some((rest, _)) => (rest, DatumKind::Bare),
        None => {
            let datum = image.data.get(m.next_datum).ok_or(errors::READ)?;
            m.next_datum += 1;
            (&datum.text, datum.kind)
        }
    };
    let is_number = m.store.ty(target.symbol) != Type::Text;
    if kind == DatumKind::Malformed || kind == DatumKind::Quoted && is_number {
        return Err(errors::READ.into());
    }
    let rest = functions::assign_item(m, target, text, errors::READ)?.trim_ascii_start();
    m.ssb.datum_rest = (!rest.is_empty()).then(|| (rest.to_vec(), m.next_datum));
    Ok(())
}

/// TRACE, which toggles.
#[builtin]
pub fn toggle_trace(m: &mut Machine) {
    m.ssb.settings.is_tracing ^= true;
}

#[builtin]
pub fn trace_line(m: &mut Machine) -> Result {
    if !m.ssb.settings.is_tracing {
        return Ok(());
    }
    print::message(m, format!("[ {:04} ]", m.line()).as_bytes())
}

/// WAIT. Without a screen to look at, only the virtual clock has a reason to.
#[builtin(waits)]
pub fn wait(m: &mut Machine, units: i32) -> Result {
    if m.hardware.is_terminal() || m.hardware.clock.is_virtual() {
        m.hardware.wait_until(m.hardware.clock.elapsed() + units as u64 * WAIT_MICROS)?;
    }
    Ok(())
}

#[builtin(sets_base)]
pub fn set_base(m: &mut Machine, base: i32) -> Result {
    m.store.base = at_most(base, 1, errors::RANGE)?;
    Ok(())
}

#[builtin]
pub fn set_digits(m: &mut Machine, places: i32) -> Result {
    m.ssb.settings.digits = at_most(places, 9, errors::RANGE)?;
    Ok(())
}

#[builtin]
pub fn set_justification(m: &mut Machine, width: i32) {
    m.ssb.settings.justification = width as u32;
}

/// A blank in the last quarter of the line ends it. 0 turns wrapping off.
#[builtin]
pub fn set_line(m: &mut Machine, width: i32) {
    m.ssb.settings.line_limits = match width as usize {
        0 => (usize::MAX, usize::MAX),
        width => (width, width - width / 4 + 1),
    };
}

#[builtin]
pub fn set_string_length(m: &mut Machine, length: i32) -> Result {
    let length = at_most(length, LONGEST_STRING as u32, errors::STRING_OVERFLOW)?;
    m.ssb.settings.string_length = length as usize;
    Ok(())
}

fn at_most(value: i32, highest: u32, error: Code) -> Result<u32> {
    if value as u32 <= highest { Ok(value as u32) } else { Err(error.into()) }
}
