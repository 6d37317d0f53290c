//! Errors, and the statements that trap them.

use basc_num::{Fault, FaultKind};

use crate::prelude::*;

pub const SYNTAX_ERROR: Code = Code(2);
pub const OUT_OF_DATA: Code = Code(4);
pub const ILLEGAL_FUNCTION_CALL: Code = Code(5);
pub const OVERFLOW: Code = Code(6);
pub const DIVISION_BY_ZERO: Code = Code(11);
pub const TYPE_MISMATCH: Code = Code(13);
pub const NO_RESUME: Code = Code(19);
pub const RESUME_WITHOUT_ERROR: Code = Code(20);
pub const MISSING_OPERAND: Code = Code(22);
pub const DEVICE_FAULT: Code = Code(25);
pub const FIELD_OVERFLOW: Code = Code(50);
pub const BAD_FILE_NUMBER: Code = Code(52);
pub const BAD_FILE_MODE: Code = Code(54);
pub const FILE_ALREADY_OPEN: Code = Code(55);
pub const DEVICE_IO_ERROR: Code = Code(57);
pub const INPUT_PAST_END: Code = Code(62);
pub const BAD_RECORD_NUMBER: Code = Code(63);
pub const BAD_FILE_NAME: Code = Code(64);
pub const DEVICE_UNAVAILABLE: Code = Code(68);
pub const PERMISSION_DENIED: Code = Code(70);
pub const ACCESS_ERROR: Code = Code(75);

#[derive(Default)]
pub struct Trap {
    handler: Option<NodeId>,
    /// The node that failed, while its error is being handled.
    failed: Option<NodeId>,
    /// ERR and ERL.
    code: u16,
    line: u32,
}

impl Trap {
    pub(super) fn is_handling(&self) -> bool {
        self.failed.is_some()
    }

    /// Only ERR outlasts CLEAR, RUN and CHAIN.
    pub(super) fn reset(&mut self) {
        *self = Trap { code: self.code, ..Trap::default() };
    }
}

pub(super) fn code(condition: Condition) -> Code {
    use Condition::*;
    Code(match condition {
        NextWithoutFor | WrongNext => 1,
        Syntax | WrongArgumentCount => 2,
        ReturnWithoutGosub | ReturnWithoutCall => 3,
        NegativeSubscript => 5,
        Overflow => 6,
        OutOfMemory | TooManyCalls | TooManyLoops => 7,
        UndefinedLine => 8,
        SubscriptOutOfRange | WrongSubscriptCount => 9,
        AlreadyDimensioned => 10,
        TypeMismatch => 13,
        StringTooLong => 15,
        UndefinedFunction => 18,
        ForWithoutNext => 26,
        WhileWithoutWend => 29,
        WendWithoutWhile => 30,
    })
}

/// With no ON ERROR in force, overflow and division by zero are only reported.
pub(super) fn fault(m: &mut Machine, fault: Fault) -> Result<Num> {
    let code = match fault.kind {
        FaultKind::Overflow => OVERFLOW,
        FaultKind::DivisionByZero => DIVISION_BY_ZERO,
        _ => return Err(ILLEGAL_FUNCTION_CALL.into()),
    };
    if m.ibm.trap.handler.is_some() {
        return Err(code.into());
    }
    m.hardware.write(message(code).as_bytes());
    m.hardware.newline();
    Ok(fault.substitute)
}

pub(super) fn trap(m: &mut Machine, code: Code) -> Option<NodeId> {
    let handler = m.ibm.trap.handler.filter(|_| m.ibm.trap.failed.is_none())?;
    m.ibm.trap =
        Trap { handler: Some(handler), failed: Some(m.node()), code: code.0, line: m.line() };
    Some(handler)
}

pub(super) fn report(m: &mut Machine, code: Code) -> Vec<u8> {
    start_line(m);
    format!("{} in {}", message(code), m.line()).into_bytes()
}

pub(super) fn interrupt(m: &mut Machine) -> Option<NodeId> {
    start_line(m);
    m.hardware.write(format!("Break in {}", m.line()).as_bytes());
    m.hardware.newline();
    None
}

pub(super) fn start_line(m: &mut Machine) {
    if m.hardware.column() > 0 {
        m.hardware.newline();
    }
}

/// STOP.
#[builtin(ends)]
pub fn stop(m: &mut Machine) -> Result {
    interrupt(m);
    Err(Signal::Exit(0))
}

/// Running past the last line.
#[builtin(ends)]
pub fn end_of_text(m: &mut Machine) -> Result {
    Err(if m.ibm.trap.failed.is_some() { NO_RESUME.into() } else { Signal::Exit(0) })
}

/// ON ERROR GOTO. Turning the trap off inside a handler gives up on the error.
#[builtin]
pub fn on_error(m: &mut Machine, handler: Option<NodeId>) -> Result {
    m.ibm.trap.handler = handler;
    let (None, Some(failed)) = (handler, m.ibm.trap.failed) else { return Ok(()) };
    m.blamed = Some(failed);
    Err(Code(m.ibm.trap.code).into())
}

/// ERROR.
#[builtin(ends)]
pub fn raise(_: &mut Machine, code: i32) -> Result {
    Err(if (1..=255).contains(&code) { Code(code as u16) } else { ILLEGAL_FUNCTION_CALL }.into())
}

/// Fails at a fault that the running statement finds in another: CHAIN reads every COMMON, and FOR
/// reads its NEXT. The error names the other's line, but RESUME goes on from this one.
#[builtin(ends)]
pub fn blame(m: &mut Machine, other: NodeId, code: i32) -> Result {
    m.blamed = Some(other);
    Err(Code(code as u16).into())
}

/// RESUME, or RESUME NEXT if `skips` is not 0.
#[builtin(ends, resumes)]
pub fn resume(m: &mut Machine, skips: i32) -> Result {
    let failed = leave_handler(m)?;
    let site = m.image.sites[failed as usize];
    Err(Signal::Jump(if skips == 0 { site.statement } else { site.next_statement }))
}

/// RESUME with a line number, up to the jump.
#[builtin]
pub fn end_handler(m: &mut Machine) -> Result {
    leave_handler(m).map(drop)
}

fn leave_handler(m: &mut Machine) -> Result<NodeId> {
    let Some(failed) = m.ibm.trap.failed.take() else {
        m.ibm.trap.handler = None;
        return Err(RESUME_WITHOUT_ERROR.into());
    };
    m.ibm.trap.code = 0;
    Ok(failed)
}

/// ERR.
#[builtin]
pub fn error_code(m: &mut Machine) -> i32 {
    m.ibm.trap.code.into()
}

/// ERL.
#[builtin]
pub fn error_line(m: &mut Machine) -> Single {
    Single(Num::from_i64(Format::Single, m.ibm.trap.line.into()))
}

fn message(code: Code) -> &'static str {
    match code.0 {
        1 => "NEXT without FOR",
        2 => "Syntax error",
        3 => "RETURN without GOSUB",
        4 => "Out of DATA",
        5 => "Illegal function call",
        6 => "Overflow",
        7 => "Out of memory",
        8 => "Undefined line number",
        9 => "Subscript out of range",
        10 => "Duplicate Definition",
        11 => "Division by zero",
        12 => "Illegal direct",
        13 => "Type mismatch",
        14 => "Out of string space",
        15 => "String too long",
        16 => "String formula too complex",
        17 => "Can't continue",
        18 => "Undefined user function",
        19 => "No RESUME",
        20 => "RESUME without error",
        22 => "Missing operand",
        23 => "Line buffer overflow",
        24 => "Device Timeout",
        25 => "Device Fault",
        26 => "FOR Without NEXT",
        27 => "Out of Paper",
        29 => "WHILE without WEND",
        30 => "WEND without WHILE",
        50 => "FIELD overflow",
        51 => "Internal error",
        52 => "Bad file number",
        53 => "File not found",
        54 => "Bad file mode",
        55 => "File already open",
        57 => "Device I/O Error",
        58 => "File already exists",
        61 => "Disk full",
        62 => "Input past end",
        63 => "Bad record number",
        64 => "Bad file name",
        66 => "Direct statement in file",
        67 => "Too many files",
        68 => "Device Unavailable",
        69 => "Communication buffer overflow",
        70 => "Permission Denied",
        71 => "Disk not Ready",
        72 => "Disk media error",
        73 => "Advanced Feature",
        74 => "Rename across disks",
        75 => "Path/File Access Error",
        76 => "Path not found",
        77 => "Deadlock",
        _ => "Unprintable error",
    }
}
