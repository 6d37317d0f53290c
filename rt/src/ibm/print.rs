//! PRINT.

use crate::prelude::*;

/// Prints one item.
#[builtin]
pub fn item(m: &mut Machine, value: Operand) {
    let mut text = m.buffer();
    match value {
        Operand::Text(bytes) => text.extend_from_slice(bytes),
        Operand::Number(number) => {
            basc_num::ibm::print(number, &mut text);
            text.push(b' ');
        }
    }
    m.hardware.write(&text);
    m.recycle(text);
}

/// Ends the line.
#[builtin]
pub fn line_end(m: &mut Machine) {
    m.hardware.newline();
}
