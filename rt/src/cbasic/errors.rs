//! The two-letter errors, which end the run, and the warnings, which do not.

use basc_num::{Fault, FaultKind};

use super::is_version_1;
use crate::prelude::*;

const fn letters(name: &[u8; 2]) -> Code {
    Code(u16::from_be_bytes(*name))
}

pub const EMPTY_STRING: Code = letters(b"AC");
pub const BAD_BUFFER_COUNT: Code = letters(b"BN");
pub const CLOSE_FAILED: Code = letters(b"CE");
pub const CLOSE_OF_UNUSED: Code = letters(b"CU");
pub const NUMBER_IN_USE: Code = letters(b"DF");
pub const DELETE_OF_UNUSED: Code = letters(b"DU");
pub const WRITE_FAILED: Code = letters(b"DW");
pub const END_OF_FILE: Code = letters(b"EF");
pub const RECORD_TOO_LONG: Code = letters(b"ER");
pub const NAME_TAKEN: Code = letters(b"FR");
pub const FILE_NOT_OPEN: Code = letters(b"FU");
pub const BAD_FILE_NAME: Code = letters(b"IF");
pub const BAD_RECORD_NUMBER: Code = letters(b"IR");
pub const FEND_REACHED: Code = letters(b"IX");
pub const BAD_WIDTH: Code = letters(b"LW");
pub const CREATE_FAILED: Code = letters(b"ME");
pub const BAD_MATCH_START: Code = letters(b"MP");
pub const BAD_FILE_NUMBER: Code = letters(b"NF");
pub const NO_NUMBER_FIELD: Code = letters(b"NN");
pub const NO_STRING_FIELD: Code = letters(b"NS");
pub const OUT_OF_DATA: Code = letters(b"OD");
pub const OPEN_FAILED: Code = letters(b"OE");
pub const ON_OUT_OF_RANGE: Code = letters(b"OI");
pub const QUOTE_IN_FIELD: Code = letters(b"QE");
pub const END_OF_RECORD: Code = letters(b"RE");
pub const NOT_FIXED: Code = letters(b"RU");
pub const NO_ROUTINE_FILE: Code = letters(b"SO");
pub const BAD_SLICE: Code = letters(b"SS");
pub const TOO_MANY_FILES: Code = letters(b"TF");
pub const BAD_TAB: Code = letters(b"TL");
pub const EMPTY_FORMAT: Code = letters(b"UN");
pub const WRITE_AFTER_READ: Code = letters(b"WR");
/// The one error that is spelled out.
pub const NO_PROGRAM: Code = Code(0);

pub(super) fn code(condition: Condition) -> Code {
    use Condition::*;
    letters(match condition {
        NegativeSubscript | SubscriptOutOfRange | WrongSubscriptCount => b"SB",
        OutOfMemory | TooManyCalls | TooManyLoops => b"OM",
        StringTooLong => b"SL",
        ReturnWithoutGosub | ReturnWithoutCall => b"RG",
        // The parser rules the rest out.
        _ => b"SE",
    })
}

/// SQR and LOG warn for themselves, so the only domain left is that of a power.
pub(super) fn fault(m: &mut Machine, fault: Fault) -> Result<Num> {
    let name = match fault.kind {
        FaultKind::Overflow => b"OF",
        FaultKind::DivisionByZero => b"DZ",
        FaultKind::Domain => b"NE",
    };
    warn(m, name);
    Ok(fault.substitute)
}

/// Goes straight to the console, and leaves POS as it was.
pub(super) fn warn(m: &mut Machine, name: &[u8; 2]) {
    let (before, after) = if is_version_1(m) { ("", "\r\n\r\n") } else { ("\r\n", "\r\n") };
    let text = [before.as_bytes(), b"WARNING ", name, &place(m), after.as_bytes()].concat();
    m.hardware.write(&text);
}

pub(super) fn report(m: &mut Machine, code: Code) -> Vec<u8> {
    if !is_version_1(m) {
        m.hardware.newline();
    }
    match code {
        NO_PROGRAM => b"NO INTERMEDIATE LANGUAGE FILE".to_vec(),
        _ => [b"ERROR ", &code.0.to_be_bytes()[..], &place(m)].concat(),
    }
}

/// Only a traceable program names its lines.
fn place(m: &Machine) -> Vec<u8> {
    m.cbasic.traced.as_ref().map_or(Vec::new(), |_| format!(" AT LINE {:04}", m.line()).into())
}
