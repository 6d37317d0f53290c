//! What the runtime knows about a program, whichever engine runs it.

use borsh::{BorshDeserialize, BorshSerialize};

use crate::{NodeId, Type};

/// A program's tables. An executable carries them in serialised form.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Image {
    /// By node.
    pub sites: Vec<Site>,
    /// The numbered lines, in ascending order.
    pub lines: Vec<Line>,
    pub data: Vec<Datum>,
    pub common: Vec<Common>,
    /// The variables of compiled code. The interpreter declares its own as it meets them.
    pub symbols: Vec<Symbol>,
}

/// Where a node stands in the program.
#[derive(Clone, Copy, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Site {
    /// The line number; for a dialect without them, the line's position in the file.
    pub line: u32,
    /// The first node of its statement, and of the statement after that.
    pub statement: NodeId,
    pub next_statement: NodeId,
}

#[derive(Clone, Copy, Debug, BorshSerialize, BorshDeserialize)]
pub struct Line {
    pub number: u32,
    pub node: NodeId,
}

/// An item of a DATA statement.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Datum {
    /// A node of that statement.
    pub node: NodeId,
    pub text: Vec<u8>,
    pub kind: DatumKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub enum DatumKind {
    Bare,
    Quoted,
    /// Reading it is an error.
    Malformed,
}

/// A variable that a COMMON statement names.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Common {
    pub name: Vec<u8>,
    /// Its [`Type::code`], unless DEFtype decides.
    pub type_code: Option<u8>,
    pub is_array: bool,
}

/// A variable or an array.
#[derive(Clone, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub struct Symbol {
    /// Without a type suffix. Names that the compiler made up start with `%`.
    pub name: Vec<u8>,
    pub type_code: u8,
    /// 0 for a simple variable; else the rank for which generated code has a fast path.
    pub rank: u8,
    pub holding: Holding,
}

/// How a number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
pub enum Holding {
    /// The bits of its working format.
    Plain,
    /// The integer form of [`crate::whole`].
    Whole,
    /// A 32-bit integer: for arrays of whole numbers that are known to be small.
    Narrow,
}

impl Symbol {
    pub fn ty(&self) -> Type {
        Type::from_code(self.type_code)
    }

    /// How many of generated code's words it takes.
    pub fn words(&self) -> usize {
        match self.rank {
            0 => 1,
            rank => crate::layout::ARRAY_EXTENTS + usize::from(rank),
        }
    }
}

impl Image {
    /// The first node of the line with this number.
    pub fn line_start(&self, number: u32) -> Option<NodeId> {
        let index = self.lines.binary_search_by_key(&number, |line| line.number).ok()?;
        Some(self.lines[index].node)
    }
}
