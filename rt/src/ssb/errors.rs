//! The numbered errors, none of which can be trapped.

use basc_num::{Fault, FaultKind};

use crate::prelude::*;

/// A value is negative, or too large for its use.
pub const RANGE: Code = Code(1);
pub const INPUT: Code = Code(2);
pub const ILLEGAL_CHARACTER: Code = Code(3);
pub const OPEN_QUOTE: Code = Code(4);
pub const DIMENSION: Code = Code(5);
pub const ARITHMETIC: Code = Code(6);
pub const DIVISION_BY_ZERO: Code = Code(8);
pub const ILLEGAL_VARIABLE: Code = Code(11);
pub const UNKNOWN_STATEMENT: Code = Code(12);
pub const PARENTHESIS: Code = Code(13);
pub const READ: Code = Code(19);
pub const ON: Code = Code(20);
pub const INPUT_OVERFLOW: Code = Code(21);
pub const DEF: Code = Code(22);
pub const FUNCTION: Code = Code(23);
pub const MIXED_TYPES: Code = Code(24);
pub const STRING_OVERFLOW: Code = Code(25);
pub const NOT_A_NUMBER: Code = Code(27);
const NEGATIVE_LOGARITHM: Code = Code(28);
pub const FILE_NUMBER: Code = Code(30);
pub const CANNOT_WRITE: Code = Code(31);
pub const NOT_WRITING: Code = Code(32);
pub const CANNOT_READ: Code = Code(33);
pub const NOT_READING: Code = Code(34);
pub const CANNOT_CLOSE: Code = Code(36);
pub const CANNOT_DELETE: Code = Code(37);
pub const DIRECTORY: Code = Code(38);
pub const NO_SUCH_DRIVE: Code = Code(39);
pub const CANNOT_RENAME: Code = Code(40);
/// The disk's failure on file 0; the other files' follow.
pub const DISK_FAILURE: Code = Code(60);

pub(super) fn code(condition: Condition) -> Code {
    use Condition::*;
    match condition {
        Syntax | WhileWithoutWend | WendWithoutWhile => UNKNOWN_STATEMENT,
        Overflow | NegativeSubscript => RANGE,
        AlreadyDimensioned => DIMENSION,
        UndefinedLine => Code(7),
        TooManyCalls => Code(9),
        ReturnWithoutGosub | ReturnWithoutCall => Code(10),
        OutOfMemory => Code(14),
        SubscriptOutOfRange | WrongSubscriptCount => Code(15),
        TooManyLoops => Code(16),
        NextWithoutFor => Code(17),
        WrongNext | ForWithoutNext => Code(18),
        UndefinedFunction | WrongArgumentCount => FUNCTION,
        TypeMismatch => MIXED_TYPES,
        StringTooLong => STRING_OVERFLOW,
    }
}

/// Arithmetic saturates, so only EXP's argument can overflow.
pub(super) fn fault(_: &mut Machine, fault: Fault) -> Result<Num> {
    Err(Signal::Error(match fault.kind {
        FaultKind::Overflow => RANGE,
        FaultKind::DivisionByZero => DIVISION_BY_ZERO,
        FaultKind::Domain => NEGATIVE_LOGARITHM,
    }))
}

pub(super) fn report(m: &mut Machine, code: Code) -> Vec<u8> {
    m.hardware.newline();
    format!("ERROR # {:02} IN LINE # {:04}", code.0, m.line()).into_bytes()
}

/// The original only showed its prompt again.
pub(super) fn interrupt(m: &mut Machine) -> Option<NodeId> {
    m.hardware.newline();
    None
}
