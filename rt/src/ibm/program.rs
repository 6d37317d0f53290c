//! The statements about programs: CHAIN, RUN, LOAD, MERGE, LIST, SAVE and TRON.

use basc_disk::DiskError;
use basc_hal::Cassette;

use super::checks::word;
use super::errors::{ILLEGAL_FUNCTION_CALL, start_line};
use super::files::open::file_name;
use super::files::{self, Device, Printer, Screen, cassette, disk_error};
use crate::chain::{Keep, Program, Request, Start, numbered_lines};
use crate::prelude::*;

/// A name without an extension means a `.BAS` file, or failing that the name itself.
pub(super) fn paths(name: &[u8]) -> Vec<Vec<u8>> {
    let name = name.trim_ascii();
    let mut last_part = name.iter().rev().take_while(|byte| !b":\\/".contains(byte));
    if last_part.any(|&byte| byte == b'.') {
        return vec![name.strip_suffix(b".").unwrap_or(name).to_vec()];
    }
    vec![[name, b".BAS"].concat(), name.to_vec()]
}

fn find(m: &mut Machine, name: &[u8]) -> Result<Program> {
    // Without a tape, a program from one is looked for as a file.
    let path = match cassette::name_on_tape(name) {
        Some(on_tape) if m.hardware.cassette.is_some() => {
            let text = cassette::find_program(m, on_tape)?.into();
            return Ok(Program { name: name.to_vec().into(), text, linked: None });
        }
        Some(_) => name,
        None => file_name(name)?,
    };
    m.find_program(path)?.ok_or(disk_error(DiskError::NotFound))
}

/// CHAIN. `all` is not 0 if every variable is passed on.
#[builtin(ends)]
pub fn chain(m: &mut Machine, name: &[u8], line: Option<Num>, all: i32) -> Result {
    let program = find(m, name)?;
    Err(m.chain(chain_request(program, line, all)?))
}

/// CHAIN MERGE, with the range of any DELETE.
#[builtin(ends, reads_listing)]
pub fn chain_merge(
    m: &mut Machine,
    name: &[u8],
    line: Option<Num>,
    all: i32,
    first: Option<i32>,
    last: Option<i32>,
) -> Result {
    let deleted = first.zip(last).map(|(first, last)| first as u32..=last as u32);
    if let Some(range) = &deleted
        && (range.is_empty() || m.image.line_start(*range.end()).is_none())
    {
        return Err(ILLEGAL_FUNCTION_CALL.into());
    }
    let overlay = find(m, name)?;
    let request = chain_request(m.program.merged(&overlay, deleted), line, all)?;
    Err(m.chain(Request { keeps_declarations: true, ..request }))
}

fn chain_request(program: Program, line: Option<Num>, all: i32) -> Result<Request> {
    let start = match line.map(word).transpose()? {
        None | Some(0) => Start::Beginning,
        Some(line) => Start::Line(line.into(), ILLEGAL_FUNCTION_CALL),
    };
    let keep = if all == 0 { Keep::Common } else { Keep::All };
    Ok(Request { program, start, keep, keeps_declarations: false })
}

/// RUN with a name, and `LOAD name, R`. `keeps_files` is not 0 with `, R`.
#[builtin(ends)]
pub fn run(m: &mut Machine, name: &[u8], keeps_files: i32) -> Result {
    let program = find(m, name)?;
    if keeps_files == 0 {
        files::close_all(m)?;
    }
    Err(m.chain(Request { program, ..Request::default() }))
}

/// LOAD and MERGE, after which the original waits for a command.
#[builtin(ends)]
pub fn load(m: &mut Machine, name: &[u8]) -> Result {
    find(m, name)?;
    Err(Signal::Exit(0))
}

/// LIST, on the screen or to a file. It ends the program.
#[builtin(ends, reads_listing, writes_files)]
pub fn list(m: &mut Machine, first: i32, last: i32, name: Option<&[u8]>) -> Result {
    let Some(name) = name else {
        start_line(m);
        return write_listing(m, &mut Screen, first, last);
    };
    let mut file = create(m, name)?;
    write_listing(m, &mut *file, first, last)
}

/// LLIST.
#[builtin(ends, reads_listing)]
pub fn list_on_printer(m: &mut Machine, first: i32, last: i32) -> Result {
    write_listing(m, &mut { Printer::FIRST }, first, last)
}

/// SAVE in tokenised form, enciphered if `protects` is not 0.
#[builtin(reads_listing, writes_files)]
pub fn save(m: &mut Machine, name: &[u8], protects: i32) -> Result {
    let encode = if protects == 0 { basc_stored::tokenise_ibm } else { basc_stored::protect_ibm };
    let bytes = encode(&m.program.text);
    if let Some(name) = cassette::name_on_tape(name) {
        return cassette::record(m, name, Cassette::PROGRAM, &bytes);
    }
    let mut file = create(m, name)?;
    // Closing the file writes the end mark.
    file.write(m, &bytes[..bytes.len() - 1])?;
    file.close(m)
}

fn create(m: &mut Machine, name: &[u8]) -> Result<Box<dyn Device>> {
    let is_device = name.get(4) == Some(&b':');
    let path = if is_device { name.to_vec() } else { paths(file_name(name)?).swap_remove(0) };
    files::open::create(m, &path)
}

/// The original lists what it stored, so keywords and numbers come out in their standard form.
fn write_listing(m: &mut Machine, device: &mut dyn Device, first: i32, last: i32) -> Result {
    let listing = basc_stored::decode(&basc_stored::tokenise_ibm(&m.program.text), None)
        .map_or_else(|_| m.program.text.to_vec(), |decoded| decoded.text);
    for (number, line) in numbered_lines(&listing) {
        if (first..=last).contains(&(number as i32)) {
            // A line that goes on below has LF and CR, in that order, between its parts.
            let parts: Vec<&[u8]> = line.split(|&byte| byte == b'\r').collect();
            device.write(m, &parts.join(&b"\n\r"[..]))?;
            device.end_line(m)?;
        }
    }
    device.close(m)?;
    Err(Signal::Exit(0))
}

/// TRON, or TROFF for 0.
#[builtin]
pub fn set_tracing(m: &mut Machine, is_on: i32) {
    m.ibm.is_tracing = is_on != 0;
}

/// Runs at the start of each line in a program that has TRON.
#[builtin]
pub fn trace_line(m: &mut Machine) {
    if m.ibm.is_tracing {
        m.hardware.write(format!("[{}]", m.line()).as_bytes());
    }
}
