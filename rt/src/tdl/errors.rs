//! Errors, the end of a file, and the statements that trap them.
//!
//! A handler is a frame on the stack of calls, so handlers nest, and RETURN cannot leave one.

use basc_num::{Fault, FaultKind};

use super::units::Unit;
use crate::layout::CALLS;
use crate::microsoft::byte;
use crate::prelude::*;
use crate::stack::FrameKind;

pub const SYNTAX_ERROR: Code = Code(2);
pub const OUT_OF_DATA: Code = Code(4);
pub const ILLEGAL_FUNCTION: Code = Code(5);
pub const OVERFLOW: Code = Code(6);
pub const DIVISION_BY_ZERO: Code = Code(11);
pub const TYPE_MISMATCH: Code = Code(13);
pub const FILE_NOT_FOUND: Code = Code(19);
pub const ILLEGAL_EOF: Code = Code(20);
pub const FILES_DIFFERENT: Code = Code(21);
pub const RECORD_TOO_LARGE: Code = Code(25);
pub const UNDEFINED_MATRIX: Code = Code(26);
pub const INVALID_UNIT: Code = Code(27);
pub const RESUME_WITHOUT_ERROR: Code = Code(28);
pub const DIRECTORY_FULL: Code = Code(29);
pub const NO_DISK_SPACE: Code = Code(31);
pub const INPUT_FILE_NOT_FOUND: Code = Code(32);
pub const NO_INPUT_FILE: Code = Code(33);
pub const NO_OUTPUT_FILE: Code = Code(34);
pub const DUPLICATE_OUTPUT_FILE: Code = Code(35);
pub const OUTPUT_CLOSE_ERROR: Code = Code(36);
pub const INVALID_OPEN_TYPE: Code = Code(37);
pub const INVALID_FILE_ID: Code = Code(38);

/// From error 1 on. The blank that ends the eighth is the original's.
const MESSAGES: &str = "NEXT W/O FOR,SYNTAX ERROR,RETURN W/O GOSUB,OUT OF DATA,ILLEGAL FUNCTION,\
    ARITHMETIC OVERFLOW,OUT OF MEMORY,UNDEFINED STATEMENT ,SUBSCRIPT OUT OF RANGE,\
    RE-DIMENSIONED ARRAY,CAN'T /0,ILLEGAL DIRECT,TYPE MIS-MATCH,NO STRING SPACE,STRING TOO LONG,\
    TOO COMPLEX,CAN'T CONTINUE,UNDEFINED USER CALL,FILE NOT FOUND,ILLEGAL EOF,FILES DIFFERENT,\
    RECOVERED,FNRETURN W/O FUNCTION CALL,MISSING STATEMENT NUMBER,RECORD TOO LARGE,\
    UNDEFINED MATRIX,INVALID UNIT NUMBER,RESUME W/O ERROR,DIRECTORY FULL,EXTENSION ERROR,\
    NO DISK SPACE,INPUT FILE NOT FOUND,NO INPUT FILE,NO OUTPUT FILE,DUPLICATE OUTPUT FILE,\
    OUTPUT CLOSE ERROR,INVALID OPEN TYPE,INVALID FILE ID";

#[derive(Default)]
pub struct Traps {
    on_error: Option<NodeId>,
    on_end_of_file: Option<NodeId>,
    /// ERR and ERL.
    code: u64,
    line: u64,
}

pub(super) fn code(condition: Condition) -> Code {
    use Condition::*;
    Code(match condition {
        NextWithoutFor | WrongNext | ForWithoutNext => 1,
        Syntax | WrongArgumentCount | WhileWithoutWend | WendWithoutWhile => 2,
        ReturnWithoutGosub => 3,
        NegativeSubscript => 5,
        Overflow => 6,
        OutOfMemory | TooManyCalls | TooManyLoops => 7,
        UndefinedLine => 8,
        SubscriptOutOfRange | WrongSubscriptCount => 9,
        AlreadyDimensioned => 10,
        TypeMismatch => 13,
        StringTooLong => 15,
        UndefinedFunction => 18,
        ReturnWithoutCall => 23,
    })
}

pub(super) fn fault(_: &mut Machine, fault: Fault) -> Result<Num> {
    Err(Signal::Error(match fault.kind {
        FaultKind::Overflow => OVERFLOW,
        FaultKind::DivisionByZero => DIVISION_BY_ZERO,
        FaultKind::Domain => ILLEGAL_FUNCTION,
    }))
}

/// A trap fires once. Its frame keeps the ERR and ERL that RESUME brings back.
pub(super) fn trap(m: &mut Machine, code: Code) -> Option<NodeId> {
    let handler = m.tdl.traps.on_error.take()?;
    m.push_frame(FrameKind::Handler, m.node(), [m.tdl.traps.code, m.tdl.traps.line, 0]).ok()?;
    (m.tdl.traps.code, m.tdl.traps.line) = (code.0.into(), m.line().into());
    Some(handler)
}

pub(super) fn report(m: &mut Machine, code: Code) -> Vec<u8> {
    let known = usize::from(code.0).checked_sub(1).and_then(|index| MESSAGES.split(',').nth(index));
    m.hardware.newline();
    format!("{} @ LINE {}", known.unwrap_or("UNKNOWN ERROR"), m.line()).into_bytes()
}

pub(super) fn interrupt(m: &mut Machine) -> Option<NodeId> {
    // The console cannot fail.
    let _ = Unit::Console.write(m, format!("\n*BREAK @ LINE {}\n", m.line()).as_bytes());
    None
}

/// STOP.
#[builtin(ends)]
pub fn stop(m: &mut Machine) -> Result {
    interrupt(m);
    Err(Signal::Exit(0))
}

/// ON ERROR GOTO.
#[builtin]
pub fn on_error(m: &mut Machine, handler: Option<NodeId>) {
    m.tdl.traps.on_error = handler;
}

/// ON EOF GOTO.
#[builtin]
pub fn on_end_of_file(m: &mut Machine, handler: Option<NodeId>) {
    m.tdl.traps.on_end_of_file = handler;
}

/// EOF.
#[builtin(ends)]
pub fn end_of_file(m: &mut Machine) -> Result {
    Err(file_ended(m))
}

/// What reading past the end does: a plain jump, which leaves the trap on.
pub(super) fn file_ended(m: &Machine) -> Signal {
    m.tdl.traps.on_end_of_file.map_or(ILLEGAL_EOF.into(), Signal::Jump)
}

/// ERROR.
#[builtin(ends)]
pub fn raise(_: &mut Machine, code: i32) -> Result {
    Err(Code(byte(code)?.into()).into())
}

/// RESUME, or RESUME NEXT if `skips` is not 0.
#[builtin(ends, resumes)]
pub fn resume(m: &mut Machine, skips: i32) -> Result {
    let failed = leave_handler(m)?;
    let site = m.image.sites[failed as usize];
    Err(Signal::Jump(if skips == 0 { site.statement } else { site.next_statement }))
}

/// RESUME with a line number, up to the jump.
#[builtin(moves_stack)]
pub fn end_handler(m: &mut Machine) -> Result {
    leave_handler(m).map(drop)
}

fn leave_handler(m: &mut Machine) -> Result<NodeId> {
    let frame = m.innermost_call();
    if frame.tag.kind() != FrameKind::Handler {
        return Err(RESUME_WITHOUT_ERROR.into());
    }
    [m.tdl.traps.code, m.tdl.traps.line, _] = frame.payload;
    m.drop_frame(CALLS, frame);
    Ok(frame.tag.node())
}

/// ERR.
#[builtin]
pub fn error_code(m: &mut Machine) -> i32 {
    m.tdl.traps.code as i32
}

/// ERL.
#[builtin]
pub fn error_line(m: &mut Machine) -> i32 {
    m.tdl.traps.line as i32
}
