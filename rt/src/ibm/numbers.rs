//! RND and RANDOMIZE, and the type that a result had in the original.

use super::errors::ILLEGAL_FUNCTION_CALL;
use crate::prelude::*;

/// RND, of a single.
#[builtin]
pub fn random(m: &mut Machine, argument: Option<Num>) -> Single {
    let drawn = m.ibm.random.rnd(argument.map_or(1.0, Num::to_f64));
    Single(Num { format: Format::Single, bits: drawn.to_bits() })
}

/// RANDOMIZE with a seed, and the letters for [`as_typed`].
#[builtin]
pub fn seed(m: &mut Machine, seed: Operand, letters: Option<i32>) -> Result {
    let Operand::Number(seed) = as_typed(m, seed, letters) else {
        return Err(ILLEGAL_FUNCTION_CALL.into());
    };
    m.ibm.random.randomize(seed);
    Ok(())
}

/// RANDOMIZE without one. It asks until the answer is a number, or empty.
#[builtin(waits)]
pub fn ask_for_seed(m: &mut Machine) -> Result {
    loop {
        m.hardware.write(b"Random number seed (-32768 to 32767)? ");
        let line = m.hardware.read_line(true)?;
        let reading = basc_num::ibm::read(&line);
        if reading.length == line.trim_ascii_end().len() {
            let number = m.resolve(reading.value)?;
            let seed = m.convert(number, Format::Int16)?;
            m.ibm.random.randomize(seed);
            return Ok(());
        }
    }
}

/// Gives a result of arithmetic on integers their type again, if it fits. Its operands were
/// integers if DEFINT covers the `letters`, where bit 0 is A.
pub(crate) fn as_typed<'a>(m: &Machine, value: Operand<'a>, letters: Option<i32>) -> Operand<'a> {
    let types = m.default_types();
    if let Operand::Number(number) = value
        && letters.is_some_and(|letters| types.with(letters as u32, Type::INTEGER) == types)
        && let Ok(whole) = number.to_i64(basc_num::Rounding::Trunc).try_into()
    {
        return Operand::Number(Num::int(whole));
    }
    value
}
