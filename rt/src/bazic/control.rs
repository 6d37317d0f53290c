//! EXIT, READ and RND.

use super::errors;
use crate::image::{Datum, DatumKind};
use crate::prelude::*;

/// What EXIT does before it jumps.
#[builtin(moves_stack)]
pub fn exit_loop(m: &mut Machine) -> Result {
    if m.drop_loop() { Ok(()) } else { Err(errors::CONTROL_STACK.into()) }
}

#[builtin(reads_data)]
pub fn read_number(m: &mut Machine, target: Place) -> Result {
    let datum = next_datum(m)?;
    let reading = basc_num::bazic::read(m.language.real, &datum.text);
    let number =
        reading.value.ok().filter(|_| datum.kind == DatumKind::Bare).ok_or(errors::READ)?;
    m.next_datum += 1;
    m.assign(target, Operand::Number(number))
}

/// An item without quotes is a syntax error of the DATA statement.
#[builtin]
pub fn read_text(m: &mut Machine) -> Result<Vec<u8>> {
    let mut text = m.buffer();
    let datum = next_datum(m)?;
    if datum.kind != DatumKind::Quoted {
        m.blamed = Some(datum.node);
        return Err(errors::SYNTAX.into());
    }
    text.extend_from_slice(&datum.text);
    m.next_datum += 1;
    Ok(text)
}

fn next_datum(m: &Machine) -> Result<&Datum> {
    Ok(m.image.data.get(m.next_datum).ok_or(errors::READ)?)
}

/// RND. The clock stands in for the Z80's refresh register, so that `--clock` repeats a run.
#[builtin]
pub fn random(m: &mut Machine, argument: Num) -> Result<Real> {
    let time =
        if argument.sign() < 0 { m.hardware.read_clock()?.micros_since_midnight() } else { 0 };
    let drawn = m.bazic.random.rnd(argument, || (time / 1000) as u16);
    m.resolve(drawn).map(Real)
}
