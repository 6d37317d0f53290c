//! CLEAR, KILL and LVAR, and the record of which variables exist.
//!
//! The original makes a simple variable when it is first assigned. Only LVAR and EXCHANGE can
//! tell, so the parser reports just the variables that those could ask about.

use super::errors::ILLEGAL_FUNCTION;
use super::print::write_number;
use super::units::Unit;
use crate::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Created {
    Variable(SymbolId),
    /// The number stands for its name.
    Function(i32),
}

/// Notes that a simple variable is about to be assigned.
#[builtin]
pub fn create(m: &mut Machine, variable: SymbolId) {
    note(m, Created::Variable(variable));
}

/// Notes a DEF.
#[builtin]
pub fn create_function(m: &mut Machine, name: i32) {
    note(m, Created::Function(name));
}

fn note(m: &mut Machine, created: Created) {
    if !m.tdl.created.contains(&created) {
        m.tdl.created.push(created);
    }
}

/// EXCHANGE cannot make its second variable, since that would move the first.
#[builtin]
pub fn require_created(m: &mut Machine, variable: SymbolId) -> Result {
    let exists = m.tdl.created.contains(&Created::Variable(variable));
    if exists { Ok(()) } else { Err(ILLEGAL_FUNCTION.into()) }
}

/// LVAR: the simple variables in the order of their making. A function is an empty line.
#[builtin]
pub fn list(m: &mut Machine, unit: i32) -> Result {
    let mut text = vec![b'\n'];
    for created in &m.tdl.created {
        if let &Created::Variable(variable) = created {
            text.extend_from_slice(m.store.name(variable));
            match m.store.get(Place::of(variable)) {
                Operand::Text(value) => text.extend(b"$=".iter().chain(value)),
                Operand::Number(value) => {
                    text.push(b'=');
                    write_number(m, value, &mut text);
                }
            }
        }
        text.push(b'\n');
    }
    Unit::numbered(unit)?.write(m, &text)
}

/// CLEAR, and the start of RUN. String space is not limited here, so its size only bears on FRE.
#[builtin(clears, moves_stack)]
pub fn clear(m: &mut Machine, string_space: Option<i32>) {
    m.tdl.string_space = string_space.map(|size| size as usize).or(m.tdl.string_space);
    m.store.clear();
    m.clear_stack();
    m.next_datum = 0;
    super::restart(m);
}

/// One array of KILL, which need not exist.
#[builtin(erases)]
pub fn kill(m: &mut Machine, array: SymbolId) {
    m.store.reset(array);
}
