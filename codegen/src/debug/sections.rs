//! Writes the DWARF entries into the object, as sections with relocations.

use std::collections::HashMap;

use cranelift_module::{DataId, FuncId};
use cranelift_object::object::write::{Relocation, StandardSegment};
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use gimli::LittleEndian;
use gimli::write::{EndianVec, RelocateWriter, RelocationTarget, Sections};

use super::Tree;
use crate::Result;
use crate::object::{Object, describe};

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Function(FuncId),
    Data(DataId),
}

pub(super) fn write(object: Object, mut tree: Tree) -> Result<Vec<u8>> {
    let empty = Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() };
    let mut sections = Sections::new(empty);
    tree.dwarf.write(&mut sections).map_err(describe)?;

    let mut product = object.module.finish();
    let segment = product.object.segment_name(StandardSegment::Debug).to_vec();
    let (mut ids, mut relocations) = (HashMap::new(), Vec::new());
    sections.for_each(|kind, section| -> Result<()> {
        if !section.bytes.slice().is_empty() {
            let id =
                product.object.add_section(segment.clone(), kind.name().into(), SectionKind::Debug);
            product.object.append_section_data(id, section.bytes.slice(), 1);
            relocations.extend(section.relocations.iter().map(|&it| (id, it)));
            ids.insert(kind, id);
        }
        Ok(())
    })?;

    // A COFF section has an address, from which an offset must be told apart.
    let is_coff = product.object.format() == cranelift_object::object::BinaryFormat::Coff;
    let within_section =
        if is_coff { RelocationKind::SectionOffset } else { RelocationKind::Absolute };
    for (section, it) in relocations {
        let (symbol, kind) = match it.target {
            RelocationTarget::Section(kind) => {
                (product.object.section_symbol(ids[&kind]), within_section)
            }
            RelocationTarget::Symbol(index) => match tree.symbols[index] {
                Symbol::Function(id) => (product.function_symbol(id), RelocationKind::Absolute),
                Symbol::Data(id) => (product.data_symbol(id), RelocationKind::Absolute),
            },
        };
        let flags = RelocationFlags::Generic {
            kind,
            encoding: RelocationEncoding::Generic,
            size: it.size * 8,
        };
        let relocation = Relocation { offset: it.offset as u64, symbol, addend: it.addend, flags };
        product.object.add_relocation(section, relocation).map_err(describe)?;
    }
    product.emit().map_err(describe)
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<gimli::write::Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: gimli::write::Relocation) {
        self.relocations.push(relocation);
    }
}
