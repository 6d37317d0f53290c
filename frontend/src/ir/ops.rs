//! What an instruction can do.

use basc_num::{Format, Function as Math, Operator, Rounding};
use basc_rt::{Builtin, Code, SymbolId};

use super::CellId;
use crate::ast::Relation;

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// The bits of an integer or a number.
    Const(u64),
    /// The address of a string constant.
    Literal(u32),
    Load(CellId, At),
    /// The value is the last argument.
    Store(CellId, At),
    /// One of a symbol's words in the block: see `layout::ARRAY_ELEMENTS`.
    SymbolWord(SymbolId, usize),
    /// The word at a byte offset from an address.
    Read(i32),
    /// The byte at an address.
    ReadByte,
    /// `address, value`: the opposites of those two.
    Write(i32),
    WriteByte,
    Int(IntOp),
    /// Sign-extends the low 16 bits.
    Wrap,
    /// Gives 1 or 0. Its operands are both integers, or both numbers of one format.
    Compare(Relation),
    /// `value, limit, INT(limit)`: whether the value is above the limit. The pass `whole` chooses
    /// which to compare it with.
    Exceeds,
    /// `condition, then, else`
    Select,
    /// Raises an error unless an integer is within the bounds.
    Check {
        low: i64,
        high: i64,
        code: Code,
    },
    /// Turns subscripts into an element's position, or raises an error.
    Element(Box<Element>),
    Arithmetic(Operator),
    Math(Math),
    /// `INT(a / b)` or `FIX(a / b)`.
    Quotient(Rounding),
    /// `INT(a / b + c)` on decimals.
    RoundedQuotient(Rounding),
    /// From one format to another.
    Convert,
    /// Between a working format of `--math fast` and the original's, saturating.
    Reformat,
    /// Rounds to an integer, saturating.
    ToInt(Rounding),
    /// The same, but any negative number gives a negative integer.
    ToIndex(Rounding),
    /// From the integer form of a whole number, which `may_be_coded` unless it is known small.
    FromWhole {
        may_be_coded: bool,
        places: u8,
    },
    /// To the integer form, from a number that is whole.
    ToWhole,
    Whole(Whole),
    /// `top, tag, key`: whether a loop of the running subroutine has that tag, or that variable.
    HasLoop {
        by_variable: bool,
    },
    /// Counts a backward jump.
    Tick,
    /// Adds to the count of backward jumps, and leaves acting on it to a `Settle`.
    Count,
    Settle,
    /// How many backward jumps make the next `Tick` act.
    Fuel,
    /// A vector with one value in every lane.
    Splat,
    LastLane,
    /// The arguments are the words that the builtin's entry point takes. It may change the cells.
    Call(&'static Builtin, Vec<CellId>),
}

/// Where in a cell a load or a store goes, and the arguments that say so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum At {
    Home,
    /// `elements, position`
    Element,
    /// `position`: an element of an array that is in its symbol's room.
    Room,
    /// `top`: this word of the top frame.
    Frame(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    /// These two truncate, and their divisor is never 0.
    Div,
    Rem,
    /// Of a number that is not negative, by a positive one.
    UnsignedDiv,
    UnsignedRem,
    And,
    Or,
    Xor,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub array: SymbolId,
    /// The extents and the lowest subscript, where they are known.
    pub extents: Option<Vec<u32>>,
    pub base: Option<u32>,
    /// Whether the array's words describe this rank, so that there is a fast path.
    pub has_fast_path: bool,
    /// For each subscript, whether it may be out of range.
    pub checks: Vec<bool>,
}

/// Arithmetic on integer forms, with the checks that it still needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Whole {
    pub op: WholeOp,
    pub format: Format,
    pub guard: Guard,
    /// Those of the two operands, and of the result.
    pub places: [u8; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WholeOp {
    Add,
    Sub,
    Mul,
    /// The same number with more places: `b` is their power of ten. Unlike a product with 1, it
    /// cannot overflow.
    Rescale,
    /// `INT(a / b)` or `FIX(a / b)`.
    Quotient(Rounding),
    /// `a - INT(a / b) * b`, or the same with FIX.
    Remainder(Rounding),
    /// `INT(a / b + c)`, where `c` has these bits and `b * c` is the addend at the places of `a`.
    RoundedQuotient {
        rounding: Rounding,
        addend: i64,
        bits: u64,
    },
    /// From the integer form of this other format.
    Convert(Format),
    /// The value itself, saturated.
    Value,
}

/// What an operation on integer forms must check before it trusts the hardware's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guard {
    pub above: bool,
    pub below: bool,
    /// A sum's operands may both be coded; a product may overflow 64 bits; a divisor may be bad.
    pub operands: bool,
}

impl Guard {
    pub const ALL: Guard = Guard { above: true, below: true, operands: true };
    pub const NONE: Guard = Guard { above: false, below: false, operands: false };
}

impl Op {
    /// Whether it matters even if its result is unused.
    pub fn has_effect(&self) -> bool {
        matches!(self, Op::Store(..) | Op::Write(_) | Op::WriteByte | Op::Call(..) | Op::Count)
    }
}
