//! What the runtime knows about a program, whichever engine runs it.

use borsh::{BorshDeserialize, BorshSerialize};

use crate::{Language, NodeId, Type};

/// A program's tables. An executable carries them in serialised form.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub struct Image {
    /// By node.
    pub sites: Vec<Site>,
    /// The numbered lines, in ascending order.
    pub lines: Vec<Line>,
    pub data: Vec<Datum>,
    pub common: Vec<Common>,
    /// In the order of the text.
    pub definitions: Vec<Definition>,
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

/// A DEF of a function that is one expression.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Definition {
    /// Without FN and a type suffix.
    pub name: Vec<u8>,
    pub node: NodeId,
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
    /// How many elements it has room for in the block of words, where loops need no pointer.
    pub room: u32,
    /// Whether neighbours differ in the last subscript, whatever the dialect's rule. Loops mostly
    /// vary that one, and only a program that sees the array's bytes can tell.
    pub is_by_rows: bool,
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
    /// The integer form of a decimal that has been shifted left by so many places.
    Scaled(u8),
    /// An `f32` in 32 bits: for the arrays of `--math fast`.
    Short,
}

impl Holding {
    pub fn is_half_word(self) -> bool {
        matches!(self, Holding::Narrow | Holding::Short)
    }
}

impl Definition {
    const PREFIX: &[u8] = b"%DEF";

    /// The integer variable that says which of a name's definitions is in force, counting from 1.
    pub fn variable(name: &[u8], ty: Type) -> Vec<u8> {
        [Self::PREFIX, ty.code().to_string().as_bytes(), b".", name].concat()
    }

    /// The function's name, if this is the name of a [`Self::variable`].
    pub fn function_of(variable: &[u8]) -> Option<&[u8]> {
        variable.strip_prefix(Self::PREFIX)?.splitn(2, |&byte| byte == b'.').nth(1)
    }
}

impl Symbol {
    pub fn new(name: &[u8], ty: Type, rank: u8) -> Self {
        let (name, type_code) = (name.to_vec(), ty.code());
        Symbol { name, type_code, rank, holding: Holding::Plain, room: 0, is_by_rows: false }
    }

    pub fn first_subscript_fastest(&self, language: &Language) -> bool {
        language.arrays.first_subscript_fastest && !self.is_by_rows
    }
    pub fn ty(&self) -> Type {
        Type::from_code(self.type_code)
    }

    /// How many of generated code's words it takes.
    pub fn words(&self) -> usize {
        self.own_words() + self.room as usize
    }

    /// The words before its room for elements.
    pub fn own_words(&self) -> usize {
        match self.rank {
            0 => 1,
            rank => crate::layout::ARRAY_EXTENTS + usize::from(rank),
        }
    }
}

impl Image {
    /// The nodes that define a function of this name.
    pub fn definitions_of(&self, name: &[u8]) -> impl Iterator<Item = NodeId> + Clone {
        self.definitions.iter().filter(move |it| it.name == name).map(|it| it.node)
    }

    /// The first node of the line with this number.
    pub fn line_start(&self, number: u32) -> Option<NodeId> {
        let index = self.lines.binary_search_by_key(&number, |line| line.number).ok()?;
        Some(self.lines[index].node)
    }
}
