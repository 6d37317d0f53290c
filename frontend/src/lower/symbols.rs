//! The variables, cells and constants that all of a program's functions share.

use std::collections::HashMap;

use basc_num::Format;
use basc_rt::chain::Keep;
use basc_rt::image::{Definition, Holding, Symbol};
use basc_rt::{DefaultTypes, NodeId, SymbolId, Type, layout};

use crate::ast::{Expr, Kind, Name};
use crate::flow::{Context, Flow};
use crate::ir::{Cell, CellId, Function, Home, Outside, Ty, Unit};

pub(super) struct Symbols<'a> {
    flow: &'a Flow<'a>,
    context: &'a Context,
    pub symbols: Vec<Symbol>,
    ids: HashMap<(Vec<u8>, Type, bool), SymbolId>,
    pub cells: Vec<Cell>,
    cell_ids: HashMap<Home, CellId>,
    pub literals: Vec<Vec<u8>>,
    literal_ids: HashMap<Vec<u8>, u32>,
    /// The rank with which each array is first used, by its spelling and any suffix.
    ranks: HashMap<Name, u8>,
    /// The lowest subscript, if it cannot change.
    pub base: Option<u32>,
    /// Whether every DATA item that READ can take for a number is whole.
    pub is_data_whole: bool,
    /// How many more elements the block may hold.
    spare_room: u32,
    /// Another program, or a builtin that finds arrays by name, would expect the dialect's order.
    may_reorder: bool,
}

impl<'a> Symbols<'a> {
    pub fn new(flow: &'a Flow<'a>, context: &'a Context) -> Self {
        let program = flow.program;
        let mut ranks = HashMap::new();
        let mut note_rank = |name: Name, rank: usize| {
            if (1..=layout::MOST_SUBSCRIPTS).contains(&rank) {
                ranks.entry(name).or_insert(rank as u8);
            }
        };
        for node in flow.nodes().filter(|&node| may_have_run(flow, context, node)) {
            match flow.kind(node) {
                Kind::Dim(name, bounds) => note_rank(*name, bounds.len()),
                Kind::Let(it, _) | Kind::Swap(it, _) => note_rank(it.name, it.subscripts.len()),
                _ => {}
            }
            flow.kind(node).visit(&mut |expr| {
                if let Expr::Load(it) | Expr::Place(it) = expr {
                    note_rank(it.name, it.subscripts.len());
                }
            });
        }
        let may_change_base =
            context.inherits != Keep::Nothing || program.calls(|builtin| builtin.effects.sets_base);
        Symbols {
            flow,
            context,
            symbols: Vec::new(),
            ids: HashMap::new(),
            cells: Vec::new(),
            cell_ids: HashMap::new(),
            literals: Vec::new(),
            literal_ids: HashMap::new(),
            ranks,
            spare_room: 1 << 18,
            may_reorder: context.inherits == Keep::Nothing
                && program.links.is_empty()
                && !program.calls(|builtin| builtin.effects.reads_variables),
            base: (!may_change_base).then_some(program.language.arrays.base.into()),
            is_data_whole: program.image.data.iter().all(|datum| reads_as_whole(&datum.text)),
        }
    }

    pub fn into_unit(self, functions: Vec<Function>) -> Unit {
        let (flow, program) = (self.flow, self.flow.program);
        let image = basc_rt::image::Image { symbols: self.symbols, ..program.image.clone() };
        Unit {
            language: program.language,
            image,
            cells: self.cells,
            literals: self.literals,
            functions,
            starts: flow.starts.clone(),
            loads_programs: !program.links.is_empty(),
            has_handlers: flow.has_handlers(),
        }
    }

    pub fn symbol(&mut self, name: Name, types: DefaultTypes, is_array: bool) -> SymbolId {
        let program = self.flow.program;
        let rank = if is_array { self.ranks.get(&name).copied().unwrap_or(1) } else { 0 };
        self.declare(program.spelling(name), program.type_of(name, types), rank)
    }

    pub fn declare(&mut self, name: &[u8], ty: Type, rank: u8) -> SymbolId {
        *self.ids.entry((name.to_vec(), ty, rank != 0)).or_insert_with(|| {
            self.symbols
                .push(Symbol { is_by_rows: self.may_reorder, ..Symbol::new(name, ty, rank) });
            SymbolId(self.symbols.len() as u32 - 1)
        })
    }

    /// Reserves room in the block for an array's elements, and says whether there was enough.
    pub fn make_room(&mut self, id: SymbolId, count: u32) -> bool {
        let symbol = &mut self.symbols[id.0 as usize];
        let more = count.saturating_sub(symbol.room);
        let fits = symbol.ty() != Type::Text && more <= self.spare_room;
        if fits {
            (symbol.room, self.spare_room) = (symbol.room + more, self.spare_room - more);
        }
        fits
    }

    pub fn type_of(&self, id: SymbolId) -> Type {
        self.symbols[id.0 as usize].ty()
    }

    /// The IR's type for numbers of a BASIC type.
    pub fn ty_of(&self, format: Format) -> Ty {
        match format {
            Format::Int16 => Ty::Int,
            _ => Ty::Number(self.flow.program.language.working_format(format)),
        }
    }

    /// The cell of a numeric variable or array.
    pub fn cell_of(&mut self, id: SymbolId) -> Option<CellId> {
        let Type::Number(format) = self.type_of(id) else { return None };
        Some(self.cell(Home::Symbol(id), self.ty_of(format)))
    }

    pub fn cell(&mut self, home: Home, ty: Ty) -> CellId {
        if let Some(&id) = self.cell_ids.get(&home) {
            return id;
        }
        let outside = match home {
            Home::Register(_) => Outside::Anything,
            Home::Symbol(id) if self.is_inherited(id) => Outside::Anything,
            _ => Outside::Nothing,
        };
        let mut is_narrow = false;
        if let (Home::Symbol(id), Ty::Number(Format::Ieee32)) = (home, ty)
            && let symbol @ Symbol { rank: 1.., .. } = &mut self.symbols[id.0 as usize]
        {
            (symbol.holding, is_narrow) = (Holding::Short, true);
        }
        let id = CellId(self.cells.len() as u32);
        self.cells.push(Cell {
            home,
            ty,
            outside,
            is_exposed: false,
            is_narrow,
            steps: Vec::new(),
        });
        self.cell_ids.insert(home, id);
        id
    }

    pub fn may_have_run(&self, node: NodeId) -> bool {
        may_have_run(self.flow, self.context, node)
    }

    fn is_inherited(&self, id: SymbolId) -> bool {
        let symbol = &self.symbols[id.0 as usize];
        let is_common = self.context.common.iter().any(|common| common.name == symbol.name);
        match self.context.inherits {
            Keep::Nothing => false,
            Keep::Common => is_common,
            Keep::All if Definition::function_of(&symbol.name).is_some() => true,
            Keep::All => is_common || !symbol.name.starts_with(b"%"),
        }
    }

    /// Notes that the runtime may store such values in a cell.
    pub fn widen(&mut self, cell: CellId, outside: Outside) {
        self.cells[cell].outside = self.cells[cell].outside.max(outside);
    }

    pub fn literal(&mut self, text: &[u8]) -> u32 {
        *self.literal_ids.entry(text.to_vec()).or_insert_with(|| {
            self.literals.push(text.to_vec());
            self.literals.len() as u32 - 1
        })
    }

    /// The bits of the DEFtype table on which a node's meaning depends.
    pub fn letters_used(&self, node: NodeId) -> u64 {
        let (program, kind) = (self.flow.program, self.flow.kind(node));
        let mask_of = |name: Name| match name.ty {
            Some(_) => 0,
            None => DefaultTypes::mask_of(program.spelling(name)),
        };
        let mut mask = kind.targets().into_iter().fold(0, |mask, it| mask | mask_of(it.0));
        match kind {
            Kind::Formula(formula) => return mask_of(formula.name),
            Kind::Next { paired: Some(other), .. } => {
                mask |= self.letters_of_targets(other.0, mask_of)
            }
            Kind::For(header) => {
                mask |= header.next.map_or(0, |next| self.letters_of_targets(next.0, mask_of));
            }
            _ => {}
        }
        kind.visit(&mut |expr| {
            mask |= match expr {
                Expr::Formula(..) => u64::MAX,
                _ => expr.variable().map_or(0, |it| mask_of(it.0)),
            }
        });
        mask
    }

    fn letters_of_targets(&self, node: NodeId, mask_of: impl Fn(Name) -> u64) -> u64 {
        self.flow.kind(node).targets().into_iter().fold(0, |mask, it| mask | mask_of(it.0))
    }
}

/// Whether the number at the start of a text has neither a point nor a negative exponent.
fn reads_as_whole(text: &[u8]) -> bool {
    let number = text.iter().take_while(|byte| b"0123456789+-. \tEeDd".contains(byte));
    let unsigned = number.skip_while(|byte| b"+- \t".contains(byte));
    unsigned.into_iter().all(|byte| !b".-".contains(byte))
}

/// A DEF FN may also have run in the program that this one was merged from.
fn may_have_run(flow: &Flow, context: &Context, node: NodeId) -> bool {
    flow.is_reached(node)
        || context.inherits == Keep::All && matches!(flow.kind(node), Kind::Formula(_))
}
