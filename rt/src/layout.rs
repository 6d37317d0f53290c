//! The block of 64-bit words that generated code addresses: registers, stacks, then variables.

/// The node that is running. Generated code stores it before each call.
pub const SITE: usize = 0;
/// Not zero after a builtin has ended in a signal.
pub const FAILED: usize = 1;
/// The length of the string that a builtin returned, or a slow path's result.
pub const RESULT: usize = 2;
/// Backward jumps left until the hardware is next served.
pub const FUEL: usize = 3;
/// How many temporary strings are in use.
pub const TEMPORARIES: usize = 4;
/// The table of [`crate::DefaultTypes`].
pub const DEFAULT_TYPES: usize = 5;
/// The stack of calls, and the separate stack of loops that one dialect has.
pub const CALLS: StackWords = StackWords { top: 6, tag: 7, bottom: LOOPS.bottom + 64 * FRAME };
pub const LOOPS: StackWords = StackWords { top: 8, tag: 9, bottom: TABLES_END };
/// Where a cold block of generated code passes a builtin and its arguments.
pub const COLD_CALL: usize = 10;
/// Where generated code lists subscripts for the runtime.
pub const SUBSCRIPTS: usize = 16;
pub const MOST_SUBSCRIPTS: usize = 255;

/// The constants of [`crate::tables`].
pub const PRODUCT_MASK: usize = 15;
pub const POWERS_OF_TEN: usize = SUBSCRIPTS + MOST_SUBSCRIPTS;
/// Not zero on an x86-64 processor with AVX2, BMI2 and LZCNT.
pub const HAS_AVX2: usize = POWERS_OF_TEN + 20;
/// Two tables for the sum of two singles. A *field* is the top 12 bits of an `f64`. This one is
/// indexed by the complement of the sum's field.
pub const EXTREMES: usize = HAS_AVX2 + 1;
/// This one is indexed by that plus an operand's field, and 2048 more for a subtrahend.
pub const GAPS: usize = EXTREMES + 4096;
const TABLES_END: usize = GAPS + 2 * 4096 + 2048;

/// The most frames that a dialect's stack of calls may hold.
pub const DEEPEST_STACK: usize = 16_384;
pub const VARIABLES: usize = CALLS.bottom + (DEEPEST_STACK + 1) * FRAME;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackWords {
    /// Holds the offset of the top frame, in bytes.
    pub top: usize,
    /// Holds the [`crate::stack::Tag`] of the top frame.
    pub tag: usize,
    /// The frame under the first, which holds nothing.
    pub bottom: usize,
}

/// The words in a frame.
pub const FRAME: usize = 6;
/// The tag of the frame below.
pub const FRAME_BELOW: usize = 0;
/// The loop's variable, or the saved one.
pub const FRAME_PLACE: usize = 1;
/// The loop's limit, or the saved value.
pub const FRAME_LIMIT: usize = 2;
pub const FRAME_STEP: usize = 3;
/// The limit and step again, in whatever form generated code prefers.
pub const FRAME_NATIVE_LIMIT: usize = 4;
pub const FRAME_NATIVE_STEP: usize = 5;

/// An array's words: the address of its elements, its lowest subscript, then the number of
/// subscripts in each dimension. Those are 0 while it has no elements or has another rank.
/// A simple string has the first word only; a simple number's word is its value.
pub const ARRAY_ELEMENTS: usize = 0;
pub const ARRAY_BASE: usize = 1;
pub const ARRAY_EXTENTS: usize = 2;

/// The first word of an argument that was left out.
pub const ABSENT: u64 = 1 << 63;
/// Added to the format in the first word of a number that is passed for an operand. A string has
/// its length there.
pub const NUMBER_MARK: u64 = 1 << 62;
/// What a compiled function returns, in place of a node, when a signal is pending.
pub const SIGNALLED: u32 = u32::MAX;
