//! RND and RANDOMIZE.

use super::errors::ILLEGAL_FUNCTION_CALL;
use crate::prelude::*;

/// RND, of a single.
#[builtin]
pub fn random(m: &mut Machine, argument: Option<Num>) -> Single {
    let drawn = m.ibm.random.rnd(argument.map_or(1.0, Num::to_f64));
    Single(Num { format: Format::Single, bits: drawn.to_bits() })
}

/// RANDOMIZE with a seed.
#[builtin]
pub fn seed(m: &mut Machine, seed: Operand) -> Result {
    let Operand::Number(seed) = seed else { return Err(ILLEGAL_FUNCTION_CALL.into()) };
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
