//! CHAIN, APPEND and DOSCMD.

use super::{errors, files, print};
use crate::chain::{Program, Request, Start, numbered_lines};
use crate::prelude::*;

pub const HIGHEST_LINE: u32 = 65535;

/// A program is a file of type 2, or text.
pub(super) fn paths(name: &[u8]) -> Vec<Vec<u8>> {
    let Ok(stem) = files::stem_of(name) else { return vec![] };
    [b".002", b".BAS", b".NBP"].map(|extension| [&stem, &extension[..]].concat()).into()
}

/// Line lengths and FILLed memory outlast a program.
pub(super) fn start_afresh(m: &mut Machine) {
    print::end_console_line(m);
    m.bazic.printing.forget_format();
    (m.bazic.trap, m.bazic.random) = Default::default();
}

#[builtin(ends)]
pub fn chain(m: &mut Machine, name: &[u8]) -> Result {
    let program = load(m, name)?;
    Err(m.chain(Request { program, ..Request::default() }))
}

/// Keeps the lines below `first_dropped`, adds another program's, and goes on at the next line.
#[builtin(ends)]
pub fn append(m: &mut Machine, first_dropped: Option<i32>, name: &[u8]) -> Result {
    let dropped = first_dropped.map(|first| first as u32..=HIGHEST_LINE);
    let is_kept = |number: &u32| !dropped.as_ref().is_some_and(|range| range.contains(number));
    if !is_kept(&m.line()) {
        return Err(errors::LINE_NUMBER.into());
    }
    let added = load(m, name)?;
    let last_kept = m.image.lines.iter().map(|line| line.number).rfind(is_kept);
    if numbered_lines(&added.text).first().is_some_and(|&(first, _)| Some(first) <= last_kept) {
        return Err(errors::LINES_OVERLAP.into());
    }
    let program = m.program.merged(&added, dropped);
    Err(m.chain(Request { program, start: Start::After(m.line()), ..Request::default() }))
}

fn load(m: &mut Machine, name: &[u8]) -> Result<Program> {
    files::stem_of(name)?;
    let program = m.find_program(name)?.ok_or(errors::ARGUMENT)?;
    files::close_all(m)?;
    Ok(program)
}

/// DOSCMD gives its text to the host's shell, if `--allow-shell` lets it.
#[builtin(waits, writes_files)]
pub fn dos_command(m: &mut Machine, command: &[u8]) -> Result {
    let mut shell = m.host_shell(Some(command)).ok_or(errors::FILE)?;
    files::flush_all(m)?;
    if shell.status().is_ok_and(|status| status.success()) {
        Ok(())
    } else {
        Err(errors::FILE.into())
    }
}
