//! The statements about programs: LOADGO, LOAD, SAVE, LIST and TRACE.

use basc_stored::{Family, Form, decode, decode_tdl_program, tokenise_tdl};

use super::errors::{FILE_NOT_FOUND, FILES_DIFFERENT, SYNTAX_ERROR};
use super::files;
use super::units::Unit;
use crate::chain::{Program, Request, Start, numbered_lines};
use crate::cpm::END_MARK;
use crate::microsoft::with_line_feeds;
use crate::prelude::*;

/// LOADGO.
#[builtin(ends)]
pub fn load_and_go(m: &mut Machine, id: &[u8], line: Option<i32>) -> Result {
    let program = Program { name: id.to_vec().into(), text: search(m, id)?.into(), linked: None };
    let missing = m.language.code(Condition::UndefinedLine);
    let start = line.map_or(Start::Beginning, |line| Start::Line(line as u32, missing));
    m.tdl.traces = [false; 2];
    Err(m.chain(Request { program, start, ..Request::default() }))
}

/// LOAD, after which the original waits for a command.
#[builtin(ends)]
pub fn load(m: &mut Machine, id: &[u8]) -> Result {
    search(m, id)?;
    Err(Signal::Exit(0))
}

/// `LOAD?`, which compares a saved program with the running one.
#[builtin(ends, reads_listing)]
pub fn verify(m: &mut Machine, id: &[u8]) -> Result {
    let is_same = stored(&search(m, id)?, b'A', None) == stored(&m.program.text, b'A', None);
    Err(if is_same { Signal::Exit(0) } else { FILES_DIFFERENT.into() })
}

/// ALOAD and AMERGE, which need something to read, and after which the original waits too.
#[builtin(ends)]
pub fn load_text(m: &mut Machine) -> Result {
    files::source(m)?;
    Err(Signal::Exit(0))
}

/// Looks for a program from the start of the input. A listing in plain text answers to any id.
fn search(m: &mut Machine, id: &[u8]) -> Result<Vec<u8>> {
    let (id, bytes) = (letter(id)?, &files::source(m)?.bytes);
    let listing = || decode(bytes, Some(Family::Tdl)).ok().filter(|it| it.form != Form::TdlSaved);
    let found = decode_tdl_program(bytes, id).or_else(listing);
    Ok(found.filter(|it| !numbered_lines(&it.text).is_empty()).ok_or(FILE_NOT_FOUND)?.text)
}

/// SAVE, to unit 1.
#[builtin(reads_listing)]
pub fn save(m: &mut Machine, id: &[u8], comment: Option<&[u8]>) -> Result {
    let bytes = stored(&m.program.text, letter(id)?, comment);
    Unit::File.write_bytes(m, &bytes)
}

/// ASAVE, to unit 1.
#[builtin(reads_listing)]
pub fn save_text(m: &mut Machine) -> Result {
    let mut bytes = Vec::new();
    for (_, line) in numbered_lines(&listing(m)) {
        bytes.extend(with_line_feeds(line).iter().chain(b"\r\n"));
    }
    bytes.push(END_MARK);
    Unit::File.write_bytes(m, &bytes)
}

/// LIST and LLIST. They end the program.
#[builtin(ends, reads_listing)]
pub fn list(m: &mut Machine, unit: i32, first: i32, last: i32) -> Result {
    let unit = Unit::numbered(unit)?;
    for (number, line) in numbered_lines(&listing(m)) {
        if (first..=last).contains(&(number as i32)) {
            unit.write(m, &[&with_line_feeds(line), &b"\n"[..]].concat())?;
        }
    }
    Err(Signal::Exit(0))
}

/// The original lists what it stored, so all but strings and remarks is in upper case.
fn listing(m: &Machine) -> Vec<u8> {
    let decoded = decode_tdl_program(&stored(&m.program.text, b'A', None), b'A');
    decoded.map_or_else(|| m.program.text.to_vec(), |decoded| decoded.text)
}

fn stored(text: &[u8], id: u8, comment: Option<&[u8]>) -> Vec<u8> {
    tokenise_tdl(&numbered_lines(text), id, comment)
}

fn letter(id: &[u8]) -> Result<u8> {
    Ok(id.first().copied().filter(u8::is_ascii_uppercase).ok_or(SYNTAX_ERROR)?)
}

/// TRACE, or LTRACE if `on_printer` is not 0.
#[builtin]
pub fn set_tracing(m: &mut Machine, on_printer: i32, value: Num) {
    m.tdl.traces[usize::from(on_printer != 0)] = value.sign() != 0;
}

/// Runs at the start of each line in a program that has TRACE or LTRACE.
#[builtin]
pub fn trace_line(m: &mut Machine) -> Result {
    for (is_on, unit) in m.tdl.traces.into_iter().zip([Unit::Console, Unit::Printer]) {
        if is_on {
            unit.write(m, format!("<{}>", m.line()).as_bytes())?;
        }
    }
    Ok(())
}
