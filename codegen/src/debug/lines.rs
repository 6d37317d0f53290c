//! The line table, and the functions and blocks that hold its rows.
//!
//! Every instruction has its statement's line, for profilers. But Cranelift moves pure
//! instructions about, so a debugger may stop only at those that it does not move.

use basc_frontend::ast::Program;
use cranelift_codegen::ir::{self, Opcode, SourceLoc};
use cranelift_module::Module;
use gimli::write::{
    Address, AttributeValue, LineProgram, LineString, Range, RangeList, UnitEntryId,
};

use super::sections::Symbol;
use super::{ENCODING, Source, Tree, of_type, text};
use crate::object::{Code, Object};

/// Added to the node in an instruction's source location.
const CAN_STOP: u32 = 1 << 30;

#[derive(Clone, Copy)]
struct Row {
    offset: u32,
    node: u32,
    is_stop: bool,
}

pub(super) fn mark_stops(function: &mut ir::Function) {
    let blocks = function.layout.blocks().filter(|&block| !function.layout.is_cold(block));
    let insts: Vec<ir::Inst> = blocks.flat_map(|it| function.layout.block_insts(it)).collect();
    for inst in insts {
        let (opcode, location) = (function.dfg.insts[inst].opcode(), function.srcloc(inst));
        let decides = matches!(opcode, Opcode::Brif | Opcode::BrTable);
        if (decides || opcode.can_store() || opcode.is_call()) && !location.is_default() {
            function.set_srcloc(inst, SourceLoc::new(location.bits() | CAN_STOP));
        }
    }
}

pub(super) fn describe(tree: &mut Tree, source: Source, object: &Object, functions: &[Code]) {
    // With no folder named, the same source gives the same bytes anywhere.
    let (folder, path) = (b".".as_slice(), source.path.as_os_str().as_encoded_bytes());
    let string = |bytes: &[u8]| LineString::String(bytes.to_vec());
    let mut table =
        LineProgram::new(ENCODING, Default::default(), string(folder), None, string(path), None);
    let file = table.add_file(string(path), table.default_directory(), None);
    let line_ends = source.program.text.iter().enumerate().filter(|it| *it.1 == b'\n');
    let line_starts: Vec<usize> = [0].into_iter().chain(line_ends.map(|it| it.0 + 1)).collect();
    let last_byte = source.program.text.len().saturating_sub(1);
    let integer = tree.base_type("unsigned int", gimli::DW_ATE_unsigned, 4);

    let mut ranges = Vec::new();
    for code in functions {
        let (start, length) = (tree.address(Symbol::Function(code.id)), code.bytes.len() as u32);
        let rows = rows(code, source.program);
        table.begin_sequence(Some(start));
        for row in &rows {
            // The END that every program is given stands past its last line.
            let at = source.program.nodes[row.node as usize].span.start.min(last_byte);
            let line = line_starts.partition_point(|&start| start <= at);
            let entry = table.row();
            (entry.address_offset, entry.is_statement) = (row.offset.into(), row.is_stop);
            (entry.file, entry.line) = (file, line as u64);
            entry.column = (at - line_starts[line - 1] + 1) as u64;
            table.generate_row();
        }
        table.end_sequence(length.into());
        ranges.push(Range::StartLength { begin: start, length: length.into() });

        let name = object.module.declarations().get_function_decl(code.id).linkage_name(code.id);
        let function = tree.add(None, gimli::DW_TAG_subprogram, extent(start, 0, length));
        tree.set(function, gimli::DW_AT_name, text(name.as_bytes()));
        let stops = rows.iter().filter(|row| row.is_stop);
        let mut lines: Vec<_> =
            stops.map(|it| (it.offset, source.program.line_of(it.node))).collect();
        lines.dedup_by_key(|it| it.1);
        let ends = lines.iter().skip(1).map(|it| it.0).chain([length]);
        for (&(from, number), to) in lines.iter().zip(ends) {
            let block =
                tree.add(Some(function), gimli::DW_TAG_lexical_block, extent(start, from, to));
            name_line(tree, block, integer, number);
        }
    }

    let (root, ranges) = (tree.dwarf.unit.root(), tree.dwarf.unit.ranges.add(RangeList(ranges)));
    tree.dwarf.unit.line_program = table;
    tree.set(root, gimli::DW_AT_name, text(path));
    tree.set(root, gimli::DW_AT_comp_dir, text(folder));
    tree.set(root, gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    tree.set(root, gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
}

/// A stop at each statement's first fixed instruction, and a row wherever a jump could land: gdb
/// does not stop in a line that it has entered in the middle of a row.
fn rows(code: &Code, program: &Program) -> Vec<Row> {
    let (mut rows, mut last_stop, mut covered) = (Vec::<Row>::new(), None, 0);
    for (bytes, location) in code.locations.iter().filter(|it| !it.1.is_default()) {
        let node = location.bits() & !CAN_STOP;
        if covered < bytes.start {
            let node = rows.last().map_or(node, |last| last.node);
            rows.push(Row { offset: covered, node, is_stop: false });
        }
        let statement = Some(program.image.sites[node as usize].statement);
        let is_stop = location.bits() & CAN_STOP != 0 && last_stop != statement;
        if is_stop {
            last_stop = statement;
        }
        rows.push(Row { offset: bytes.start, node, is_stop });
        covered = bytes.end;
    }
    rows
}

/// Gives a block the constant `line`, the program's own number for it. gdb puts a breakpoint in
/// each block that has a variable, and so in every inlined copy of a subroutine.
fn name_line(tree: &mut Tree, block: UnitEntryId, ty: UnitEntryId, number: u32) {
    let attributes = [
        (gimli::DW_AT_name, text("line")),
        of_type(ty),
        (gimli::DW_AT_const_value, AttributeValue::Udata(number.into())),
    ];
    tree.add(Some(block), gimli::DW_TAG_variable, attributes);
}

fn extent(function: Address, from: u32, to: u32) -> [(gimli::DwAt, AttributeValue); 2] {
    let start = match function {
        Address::Symbol { symbol, .. } => Address::Symbol { symbol, addend: from.into() },
        Address::Constant(address) => Address::Constant(address + u64::from(from)),
    };
    [
        (gimli::DW_AT_low_pc, AttributeValue::Address(start)),
        (gimli::DW_AT_high_pc, AttributeValue::Udata((to - from).into())),
    ]
}
