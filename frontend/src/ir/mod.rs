//! The SSA IR: typed values, blocks with parameters, and explicit error edges.
//!
//! A [`Unit`] is one program, cut into functions. Each function starts at an *entry* and ends by
//! giving the next entry to the runtime's dispatcher. Variables are [`Cell`]s in memory.

mod ops;
mod text;
pub mod verify;

use std::collections::{HashMap, HashSet};

use basc_num::Format;
use basc_rt::image::Image;
use basc_rt::{Language, NodeId, SymbolId};
pub use ops::{At, Element, Guard, IntOp, Op, Whole, WholeOp};
pub use text::Listing;

#[derive(Clone, Debug)]
pub struct Unit {
    pub language: Language,
    pub image: Image,
    pub cells: Vec<Cell>,
    pub literals: Vec<Vec<u8>>,
    pub functions: Vec<Function>,
    /// The entries at which a run can begin.
    pub starts: Vec<u32>,
    /// Whether the program can go on after a signal.
    pub has_handlers: bool,
    /// Whether it can end by passing its variables to another program.
    pub loads_programs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CellId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    /// 64 bits: an address, a count, an integer, or a whole number in its integer form.
    Int,
    /// A number in this working format, which is never `Int16`.
    Number(Format),
    /// 128 bits of neighbouring elements.
    Vector(Lane),
}

/// What an element is to the hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lane {
    I32,
    I64,
    F32,
    F64,
}

impl Lane {
    pub fn of(ty: Ty, is_narrow: bool) -> Lane {
        match ty {
            Ty::Vector(lane) => lane,
            Ty::Number(Format::Ieee32) => Lane::F32,
            Ty::Number(Format::Single | Format::Tdl | Format::Ieee64) => Lane::F64,
            _ if is_narrow => Lane::I32,
            _ => Lane::I64,
        }
    }

    /// How many a vector has.
    pub fn count(self) -> i64 {
        if matches!(self, Lane::I32 | Lane::F32) { 4 } else { 2 }
    }
}

/// Memory whose contents all have one representation.
#[derive(Clone, Debug)]
pub struct Cell {
    pub home: Home,
    pub ty: Ty,
    /// What the runtime may store in it.
    pub outside: Outside,
    /// Whether it may change during any call.
    pub is_exposed: bool,
    /// Whether its elements are 32 bits wide.
    pub is_narrow: bool,
    /// The steps that the runtime may add to it.
    pub steps: Vec<CellId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    /// A word of `basc_rt::layout`.
    Register(usize),
    /// A numeric variable, or the elements of a numeric array.
    Symbol(SymbolId),
    /// One word of the frames that one FOR pushes for one variable.
    Frame { opened_at: NodeId, variable: SymbolId, word: usize },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outside {
    /// Only zero, or a value that it held before.
    Nothing,
    WholeNumbers,
    Anything,
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    /// The first block takes the entry as its parameter.
    pub blocks: Vec<Block>,
    pub types: Vec<Ty>,
    /// The entries that it serves. Those past the last node are made up by the compiler.
    pub entries: Vec<u32>,
    /// Whether it is a loop, and so worth the time to optimise.
    pub is_hot: bool,
    /// The cell whose value each parameter of a promoted variable is.
    pub variables: HashMap<Value, CellId>,
    /// The sums that are known to be bounded, and greater than their first operand.
    pub increases: HashSet<Value>,
    /// The entries that the operand of an `Exit` may be, where they are known.
    pub destinations: HashMap<Value, Vec<u32>>,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub parameters: Vec<Value>,
    pub insts: Vec<Inst>,
    pub end: End,
    /// Whether it is seldom run.
    pub is_cold: bool,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub arguments: Vec<Value>,
    pub result: Option<Value>,
    pub site: NodeId,
    /// Where control goes if it ends in a signal. That block has no parameters, and leaves the
    /// function, perhaps through another.
    pub on_error: Option<BlockId>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum End {
    Jump(Edge),
    /// To the first edge if an integer is not zero.
    Branch(Value, [Edge; 2]),
    /// The last edge is for a value that is none of the cases.
    Switch(Value, Vec<u64>, Vec<Edge>),
    /// Gives the dispatcher the next entry, or `layout::SIGNALLED`.
    Exit(Value),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub to: BlockId,
    pub arguments: Vec<Value>,
}

impl Unit {
    /// Whether an array's neighbouring elements differ in the first subscript.
    pub fn is_by_columns(&self, array: SymbolId) -> bool {
        self.image.symbols[array.0 as usize].first_subscript_fastest(&self.language)
    }
}

impl From<BlockId> for Edge {
    fn from(to: BlockId) -> Self {
        Edge { to, arguments: Vec::new() }
    }
}

impl Inst {
    /// One that cannot fail.
    pub fn new(op: Op, arguments: &[Value], result: Option<Value>, site: NodeId) -> Self {
        Inst { op, arguments: arguments.to_vec(), result, site, on_error: None }
    }
}

impl End {
    pub fn edges(&self) -> &[Edge] {
        match self {
            End::Jump(edge) => std::slice::from_ref(edge),
            End::Branch(_, edges) => edges,
            End::Switch(_, _, edges) => edges,
            End::Exit(_) => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            End::Jump(edge) => std::slice::from_mut(edge),
            End::Branch(_, edges) => edges,
            End::Switch(_, _, edges) => edges,
            End::Exit(_) => &mut [],
        }
    }

    /// The value that it looks at.
    pub fn operand(&self) -> Option<Value> {
        match self {
            End::Jump(_) => None,
            End::Branch(value, _) | End::Switch(value, ..) | End::Exit(value) => Some(*value),
        }
    }
}

impl Block {
    pub fn new(parameters: Vec<Value>, insts: Vec<Inst>, end: End) -> Self {
        Block { parameters, insts, end, is_cold: false }
    }
    pub fn definitions(&self) -> impl Iterator<Item = Value> {
        self.parameters.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }

    pub fn uses(&self) -> impl Iterator<Item = Value> {
        let passed = self.end.edges().iter().flat_map(|edge| &edge.arguments);
        let arguments = self.insts.iter().flat_map(|inst| &inst.arguments);
        arguments.chain(passed).copied().chain(self.end.operand())
    }

    /// Replaces every use of a value.
    pub fn rename(&mut self, mut new_name: impl FnMut(Value) -> Value) {
        let mut rename = |value: &mut Value| *value = new_name(*value);
        self.insts.iter_mut().flat_map(|inst| &mut inst.arguments).for_each(&mut rename);
        if let End::Branch(value, _) | End::Switch(value, ..) | End::Exit(value) = &mut self.end {
            rename(value);
        }
        self.end.edges_mut().iter_mut().flat_map(|edge| &mut edge.arguments).for_each(rename);
    }
}

impl Function {
    pub fn new_value(&mut self, ty: Ty) -> Value {
        self.types.push(ty);
        Value(self.types.len() as u32 - 1)
    }

    pub fn add_block(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// New values for the same variables as a block's parameters.
    pub fn copy_parameters(&mut self, id: BlockId) -> Vec<Value> {
        let parameters = self.blocks[id].parameters.clone();
        let copy = |old: Value| {
            let new = self.new_value(self.types[old]);
            self.variables.extend(self.variables.get(&old).map(|&cell| (new, cell)));
            new
        };
        parameters.into_iter().map(copy).collect()
    }

    /// For each block, the edges that lead to it: their blocks, and their places there.
    pub fn entrances(&self, order: &[BlockId]) -> Vec<Vec<(BlockId, usize)>> {
        let mut entrances = vec![Vec::new(); self.blocks.len()];
        for &id in order {
            let edges = self.blocks[id].end.edges().iter().enumerate();
            edges.for_each(|(index, edge)| entrances[edge.to].push((id, index)));
        }
        entrances
    }

    /// The bits of each value that is a constant.
    pub fn constants(&self) -> HashMap<Value, u64> {
        let constant = |inst: &Inst| match inst.op {
            Op::Const(bits) => Some((inst.result?, bits)),
            _ => None,
        };
        self.blocks.iter().flat_map(|block| &block.insts).filter_map(constant).collect()
    }

    /// The reachable blocks in reverse postorder, so that a definition comes before its uses.
    /// The blocks of error edges come last.
    pub fn order(&self) -> Vec<BlockId> {
        let mut is_seen = vec![false; self.blocks.len()];
        let mut order = Vec::new();
        let mut path = vec![(BlockId(0), 0)];
        is_seen[0] = true;
        while let Some((block, next)) = path.pop() {
            // Visiting the edges backwards puts the first one right after its block.
            let Some(edge) = self.blocks[block].end.edges().iter().rev().nth(next) else {
                order.push(block);
                continue;
            };
            path.push((block, next + 1));
            if !std::mem::replace(&mut is_seen[edge.to], true) {
                path.push((edge.to, 0));
            }
        }
        order.reverse();
        let handlers =
            order.iter().flat_map(|&block| &self.blocks[block].insts).filter_map(|it| it.on_error);
        let (leaving, passing): (Vec<_>, Vec<_>) =
            handlers.partition(|&it| self.blocks[it].end.edges().is_empty());
        let onward = passing.iter().flat_map(|&it| self.blocks[it].end.edges()).map(|edge| edge.to);
        let handlers = passing.iter().copied().chain(onward).chain(leaving);
        order.extend(handlers.filter(|&it| !std::mem::replace(&mut is_seen[it], true)));
        order
    }
}

/// Lets a vector or a slice be a table with a row for each value, block or cell.
macro_rules! indexes {
    (@ $id:ty, $table:ty) => {
        impl<T> std::ops::Index<$id> for $table {
            type Output = T;

            fn index(&self, id: $id) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$id> for $table {
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
    ($($id:ty),*) => {$(
        indexes!(@ $id, Vec<T>);
        indexes!(@ $id, [T]);
    )*};
}

indexes!(Value, BlockId, CellId);
