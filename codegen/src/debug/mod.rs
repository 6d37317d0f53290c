//! What `-g` adds to an object: DWARF lines and variables, and code that a debugger can follow.

mod chaining;
mod lines;
mod sections;
mod variables;

use std::path::Path;

use basc_frontend::ast::Program;
use basc_frontend::ir::Unit;
use cranelift_codegen::ir;
use gimli::write::{Address, AttributeValue, DwarfUnit, UnitEntryId};
use gimli::{DwAt, DwTag, Encoding};

use crate::Result;
use crate::object::{Code, Object};
pub(crate) use chaining::Chaining;
use sections::Symbol;

const ENCODING: Encoding = Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 8 };

/// The program that the debugging information describes.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: &'a Path,
    pub program: &'a Program,
}

/// Readies a function for a debugger, without changing what it computes.
pub(crate) fn prepare(chaining: &Chaining, function: &mut ir::Function) {
    chaining.join(function);
    lines::mark_stops(function);
}

/// The bytes of the object, with its debugging sections.
pub(crate) fn finish(
    object: Object,
    chaining: &Chaining,
    source: Source,
    unit: &Unit,
    functions: &[Code],
) -> Result<Vec<u8>> {
    let mut tree = Tree { dwarf: DwarfUnit::new(ENCODING), symbols: Vec::new() };
    let root = tree.dwarf.unit.root();
    let producer = concat!("basc ", env!("CARGO_PKG_VERSION"));
    tree.set(root, gimli::DW_AT_producer, text(producer));
    // Debuggers know no BASIC, and their C accepts a name such as A$.
    tree.set(root, gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
    lines::describe(&mut tree, source, &object, functions);
    let words = tree.address(Symbol::Data(chaining.words));
    variables::describe(&mut tree, unit, words);
    sections::write(object, tree)
}

/// The DWARF entries so far, and the symbols that their addresses are relative to.
struct Tree {
    dwarf: DwarfUnit,
    symbols: Vec<Symbol>,
}

impl Tree {
    fn add(
        &mut self,
        parent: Option<UnitEntryId>,
        tag: DwTag,
        attributes: impl IntoIterator<Item = (DwAt, AttributeValue)>,
    ) -> UnitEntryId {
        let entry = self.dwarf.unit.add(parent.unwrap_or(self.dwarf.unit.root()), tag);
        attributes.into_iter().for_each(|(name, value)| self.set(entry, name, value));
        entry
    }

    fn set(&mut self, entry: UnitEntryId, name: DwAt, value: AttributeValue) {
        self.dwarf.unit.get_mut(entry).set(name, value);
    }

    fn address(&mut self, symbol: Symbol) -> Address {
        self.symbols.push(symbol);
        Address::Symbol { symbol: self.symbols.len() - 1, addend: 0 }
    }

    fn base_type(&mut self, name: &str, encoding: gimli::DwAte, size: u64) -> UnitEntryId {
        let attributes = [
            (gimli::DW_AT_name, text(name)),
            (gimli::DW_AT_encoding, AttributeValue::Encoding(encoding)),
            (gimli::DW_AT_byte_size, AttributeValue::Udata(size)),
        ];
        self.add(None, gimli::DW_TAG_base_type, attributes)
    }
}

fn text(bytes: impl Into<Vec<u8>>) -> AttributeValue {
    AttributeValue::String(bytes.into())
}

fn of_type(ty: UnitEntryId) -> (DwAt, AttributeValue) {
    (gimli::DW_AT_type, AttributeValue::UnitRef(ty))
}
