//! LIST and SAVE, and the keywords that start statements, which they write out in full.

use basc_disk::Mode;

use super::{errors, files, print};
use crate::chain::{line_number, numbered_lines};
use crate::prelude::*;

/// A shortened keyword means the first that it fits.
pub const STATEMENTS: &str = "GOSUB GOTO ON PRINT LET INPUT IF READ DATA RESTORE END POKE( \
    RETURN DIM DEF FOR NEXT REM TRACE LINE= DIGITS= STOP PORT= RJUST= STRING= BASE= OPTION HOME \
    SKIP WAIT OPEN CLOSE WRITE SCRATCH CHAIN FDEL FREN FLIST DOS MON LIST RUN NEW SAVE LOAD \
    APPEND CONT SIZE TSAVE TLOAD TPEND";

/// The keyword that a statement starts with, and its length there. It may be in lower case, have
/// blanks within it, or be cut short by a point.
pub fn statement_keyword(text: &[u8]) -> Option<(&'static str, usize)> {
    let length_of = |keyword: &str| {
        let mut typed = text.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace());
        let mut length = 0;
        for wanted in keyword.bytes() {
            match typed.next()? {
                (at, b'.') if length > 0 => return Some(at + 1),
                (at, byte) if byte.eq_ignore_ascii_case(&wanted) => length = at + 1,
                _ => return None,
            }
        }
        Some(length)
    };
    STATEMENTS.split(' ').find_map(|keyword| Some((keyword, length_of(keyword)?)))
}

/// LIST, on the selected port.
#[builtin(reads_listing)]
pub fn list(m: &mut Machine, first: i32, last: i32) -> Result {
    print::home(m)?;
    for (_, line) in listing(m).into_iter().filter(|it| (first..=last).contains(&(it.0 as i32))) {
        m.ssb.terminal.selected.write(m, &line)?;
        print::end_line(m)?;
    }
    Ok(())
}

/// SAVE, which ends the run. DOS68 does not replace a file.
#[builtin(ends, reads_listing, writes_files)]
pub fn save(m: &mut Machine, name: &[u8]) -> Result {
    let lines = listing(m).into_iter().flat_map(|(_, line)| line.into_iter().chain([b'\r']));
    let text: Vec<u8> = lines.chain([files::END_OF_FILE]).collect();
    let file = m.drives()?.open(&files::path_of(name), Mode::CreateNew);
    let saved = file.and_then(|mut file| file.write(&text).and_then(|()| file.flush()));
    saved.map_err(files::failure(errors::CANNOT_WRITE))?;
    Err(Signal::Exit(0))
}

fn listing(m: &Machine) -> Vec<(u32, Vec<u8>)> {
    let listed = |(number, line): (u32, &[u8])| {
        let text = &line[line_number(line).map_or(0, |(_, end)| end)..];
        let (keyword, length) = statement_keyword(text).unwrap_or(("LET", 0));
        let start = format!("{number:04} {keyword} ");
        (number, [start.as_bytes(), text[length..].trim_ascii_start()].concat())
    };
    numbered_lines(&m.program.text).into_iter().map(listed).collect()
}
