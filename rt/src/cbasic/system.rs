//! The program and its surroundings: STOP, CHAIN, the command line, TRACE, memory and ports.

use std::ffi::OsString;
use std::ops::Range;

use super::errors::{NO_PROGRAM, NO_ROUTINE_FILE};
use super::{files, print};
use crate::chain::{Keep, Request, line_number};
use crate::cpm;
use crate::prelude::*;

/// About what a 64 KB machine had left with no program loaded.
const EMPTY_BYTES: usize = 40_300;

#[builtin(ends)]
pub fn stop(m: &mut Machine) -> Result {
    print::end_open_line(m)?;
    Err(Signal::Exit(0))
}

#[builtin(ends)]
pub fn chain(m: &mut Machine, name: &[u8]) -> Result {
    files::close_all(m)?;
    files::checked_path(m, name, b"")?;
    let program = m.find_program(name)?.ok_or(NO_PROGRAM)?;
    Err(m.chain(Request { program, keep: Keep::Common, ..Request::default() }))
}

/// The source stands for the compiled file, whatever type is named, and need not be on its drive.
pub(super) fn program_paths(name: &[u8]) -> Vec<Vec<u8>> {
    let stem = name.split(|&byte| byte == b'.').next().unwrap_or_default();
    let path = [&cpm::path(stem)[..], b".BAS"].concat();
    match path.get(1) {
        Some(b':') => vec![path.clone(), path[2..].to_vec()],
        _ => vec![path],
    }
}

/// COMMAND$.
#[builtin]
pub fn command_line(m: &mut Machine) -> Vec<u8> {
    let (_, mut rest) = split_command_line(&m.options.arguments);
    rest.truncate(m.language.longest_text);
    rest
}

/// Whether a command line starts with TRACE, which only a traceable program can obey.
pub fn asks_for_trace(arguments: &[OsString]) -> bool {
    split_command_line(arguments).0.is_some()
}

/// The lines of a leading `TRACE [first[,last]]`, and the rest, in upper case.
fn split_command_line(arguments: &[OsString]) -> (Option<Range<u32>>, Vec<u8>) {
    let words: Vec<&[u8]> = arguments.iter().map(|word| word.as_encoded_bytes()).collect();
    let line = words.join(&b' ').to_ascii_uppercase();
    let Some(mut rest) = line.strip_prefix(b"TRACE").filter(|it| matches!(it, [] | [b' ', ..]))
    else {
        return (None, line);
    };
    let mut lines = 0..u32::MAX;
    if let Some((first, length)) = line_number(rest) {
        (lines.start, rest) = (first, &rest[length..]);
        if let Some((last, length)) = rest.strip_prefix(b",").and_then(line_number) {
            (lines.end, rest) = (last.saturating_add(1), &rest[length + 1..]);
        }
    }
    (Some(lines), rest.trim_ascii_start().to_vec())
}

/// Runs at the start of each line of a traceable program.
#[builtin]
pub fn trace_line(m: &mut Machine) {
    let line = m.line();
    let asked = || split_command_line(&m.options.arguments).0.unwrap_or_default();
    if m.cbasic.traced.get_or_insert_with(asked).contains(&line) {
        m.hardware.write(format!("AT LINE {line:04}\r\n").as_bytes());
    }
}

/// FRE: an estimate of what the original would have had left. Nothing here is limited by it.
#[builtin]
pub fn free_bytes(m: &mut Machine) -> Real {
    Real(Num::from_i64(m.language.real, EMPTY_BYTES.saturating_sub(m.used_bytes()) as i64))
}

#[builtin]
pub fn peek(m: &mut Machine, address: i32) -> i32 {
    m.peek((address as u16).into()).into()
}

#[builtin]
pub fn poke(m: &mut Machine, address: i32, value: i32) {
    m.poke((address as u16).into(), value as u8);
}

#[builtin(exposes)]
pub fn varptr(m: &mut Machine, place: Place) -> Result<i32> {
    Ok((m.address_of(place)? as i16).into())
}

/// SADD: the address of a string's length byte.
#[builtin(exposes)]
pub fn string_address(m: &mut Machine, place: Place) -> Result<i32> {
    Ok((m.address_of_characters(place)? as i16).into())
}

/// SADD of an expression, whose value is kept in a variable that the program cannot name.
#[builtin(exposes)]
pub fn value_address(m: &mut Machine, holder: Place, value: &[u8]) -> Result<i32> {
    m.assign(holder, Operand::Text(value))?;
    string_address(m, holder)
}

/// SAVEMEM: loads a file into the `size` bytes below the BDOS, unless its name is empty.
#[builtin]
pub fn reserve_memory(m: &mut Machine, size: i32, name: &[u8]) -> Result {
    if name.is_empty() {
        return Ok(());
    }
    let Some(start) = cpm::BDOS.checked_sub(size as u16) else {
        return m.fail(Condition::OutOfMemory);
    };
    let bytes = m.drives()?.read(&cpm::path(name)).map_err(|_| NO_ROUTINE_FILE)?;
    (start..cpm::BDOS).zip(bytes).for_each(|(address, byte)| m.poke(address.into(), byte));
    Ok(())
}

#[builtin]
pub fn inp(m: &mut Machine, port: i32) -> i32 {
    m.read_port(port as u8).into()
}

#[builtin]
pub fn out(m: &mut Machine, port: i32, value: i32) {
    m.write_port(port as u8, value as u8);
}
