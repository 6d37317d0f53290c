//! Errors, ERRSET and STOP.

use basc_num::{Fault, FaultKind};

use super::print;
use crate::prelude::*;

pub const ARGUMENT: Code = Code(1);
pub const DIMENSION: Code = Code(2);
pub const OUT_OF_BOUNDS: Code = Code(3);
pub const TYPE: Code = Code(4);
pub const FORMAT: Code = Code(5);
pub const LINE_NUMBER: Code = Code(6);
pub const FILE: Code = Code(7);
pub const HARD_DISK: Code = Code(8);
pub const DIVIDE_ZERO: Code = Code(9);
pub const SYNTAX: Code = Code(10);
pub const READ: Code = Code(11);
pub const INPUT: Code = Code(12);
pub const ARGUMENT_MISMATCH: Code = Code(13);
pub const NUMERIC_OVERFLOW: Code = Code(14);
const CONTROL_C: Code = Code(15);
pub const LENGTH: Code = Code(16);

// The original gives the rest no numbers, since no trap sees them.
pub const CONTROL_STACK: Code = Code(17);
const MISSING_NEXT: Code = Code(18);
pub const FUNCTION_DEF: Code = Code(19);
pub const DOUBLE_DEF: Code = Code(20);
const MEMORY_FULL: Code = Code(21);
/// APPEND's lines would be out of order. The message names no line.
pub const LINES_OVERLAP: Code = Code(22);

const NAMES: &str = "ARG,DIMENSION,OUT OF BOUNDS,TYPE,FORMAT,LINE NUMBER,FILE,HARD DISK,\
    DIVIDE ZERO,SYNTAX,READ,INPUT,ARG MISMATCH,NUMERIC OV,STOP,LENGTH,\
    CONTROL STACK,MISSING NEXT,FUNCTION DEF,DOUBLE DEF,MEMORY FULL";

#[derive(Default)]
pub struct Trap {
    handler: Option<NodeId>,
    /// The error that it caught last.
    code: u16,
    line: u32,
}

pub(super) fn code(condition: Condition) -> Code {
    use Condition::*;
    match condition {
        Syntax | WrongSubscriptCount => SYNTAX,
        TypeMismatch => TYPE,
        UndefinedLine => LINE_NUMBER,
        Overflow => NUMERIC_OVERFLOW,
        NegativeSubscript | SubscriptOutOfRange => OUT_OF_BOUNDS,
        AlreadyDimensioned => DIMENSION,
        OutOfMemory | StringTooLong | TooManyCalls | TooManyLoops => MEMORY_FULL,
        UndefinedFunction => FUNCTION_DEF,
        WrongArgumentCount => ARGUMENT_MISMATCH,
        ForWithoutNext => MISSING_NEXT,
        ReturnWithoutGosub | ReturnWithoutCall | NextWithoutFor | WrongNext => CONTROL_STACK,
        WhileWithoutWend | WendWithoutWhile => CONTROL_STACK,
    }
}

pub(super) fn fault(_: &mut Machine, fault: Fault) -> Result<Num> {
    Err(Signal::Error(match fault.kind {
        FaultKind::Overflow => NUMERIC_OVERFLOW,
        FaultKind::DivisionByZero => DIVIDE_ZERO,
        FaultKind::Domain => OUT_OF_BOUNDS,
    }))
}

/// A trap fires once, and leaves loops and calls open.
pub(super) fn trap(m: &mut Machine, code: Code) -> Option<NodeId> {
    let handler = m.bazic.trap.handler.filter(|_| code.0 <= LENGTH.0)?;
    m.bazic.trap = Trap { handler: None, code: code.0, line: m.line() };
    Some(handler)
}

pub(super) fn report(m: &mut Machine, code: Code) -> Vec<u8> {
    print::start_console_line(m);
    match NAMES.split(',').nth(usize::from(code.0) - 1) {
        Some(name) => format!("{name} ERROR IN LINE {}", m.line()).into_bytes(),
        None => b"LINE NUMBER ERROR".to_vec(),
    }
}

pub(super) fn interrupt(m: &mut Machine) -> Option<NodeId> {
    let handler = trap(m, CONTROL_C);
    if handler.is_none() {
        announce_stop(m);
    }
    handler
}

fn announce_stop(m: &mut Machine) {
    print::start_console_line(m);
    m.hardware.write(format!("STOP IN LINE {}\r\n", m.line()).as_bytes());
}

#[builtin(ends)]
pub fn stop(m: &mut Machine) -> Result {
    announce_stop(m);
    Err(Signal::Exit(0))
}

/// ERRSET. The handler's first nodes store [`error_line`] and [`error_number`].
#[builtin]
pub fn set_trap(m: &mut Machine, handler: Option<NodeId>) {
    m.bazic.trap.handler = handler;
}

#[builtin]
pub fn error_line(m: &mut Machine) -> i32 {
    m.bazic.trap.line as i32
}

#[builtin]
pub fn error_number(m: &mut Machine) -> i32 {
    m.bazic.trap.code.into()
}

/// A value that must fit a byte.
pub(super) fn byte(value: i32) -> Result<u8> {
    u8::try_from(value).map_err(|_| OUT_OF_BOUNDS.into())
}
