//! The control statements that all dialects share.

use crate::prelude::*;

/// Ends the run with status 0.
#[builtin(ends)]
pub fn end(_: &mut Machine) -> Result {
    Err(Signal::Exit(0))
}

/// Ends the run at a command that belongs to the original's editor.
#[builtin(ends)]
pub fn editor_command(m: &mut Machine, name: &[u8]) -> Result {
    let (name, line) = (String::from_utf8_lossy(name), m.line());
    Err(m.abort(&format!("{name} in line {line} is a command of the editor, which is not here")))
}

/// Forgets the newest subroutine call, so that RETURN can go to a line of its choice.
#[builtin(moves_stack)]
pub fn forget_call(m: &mut Machine) -> Result {
    m.leave_subroutine()?;
    m.count_jump()
}

/// RESTORE: the next READ takes the first item at or after a line, or the first of all.
#[builtin]
pub fn restore_data(m: &mut Machine, line: Option<i32>) -> Result {
    let node = line.map_or(Ok(0), |number| m.line_start(number as u32))?;
    m.next_datum = m.image.data.partition_point(|datum| datum.node < node);
    Ok(())
}

/// Makes a statement take as long as it did on the original.
#[builtin]
pub fn pace(m: &mut Machine) -> Result {
    m.hardware.pace(m.language.statement_micros);
    Ok(m.hardware.tick(0)?)
}
