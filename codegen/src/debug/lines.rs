//! The line table, and the functions and blocks that hold its rows.
//!
//! Every instruction has its statement's line, for profilers. But Cranelift moves pure
//! instructions about, so a debugger may stop only at those that it does not move.

use basc_frontend::ast::{Node, Program};
use cranelift_codegen::ir::{self, Opcode, SourceLoc};
use cranelift_module::Module;
use gimli::write::{
    Address, AttributeValue, Expression, LineProgram, LineString, Location, LocationList, Range,
    RangeList, UnitEntryId,
};

use super::sections::Symbol;
use super::{ENCODING, Source, Tree, of_type, text};
use crate::object::{Code, Object};

/// Added to the node in an instruction's source location.
const CAN_STOP: u32 = 1 << 30;
/// A longer line uses the same ones again.
const MOST_SPELLINGS: usize = 15;

/// Where a node's statement stands in the file.
#[derive(Clone, Copy)]
struct Position {
    line: u64,
    column: u64,
    /// Which of its line's statements it is, from 0.
    statement: usize,
}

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
    let positions = positions(source.program);
    let most_statements = positions.iter().map(|it| it.statement).max().unwrap_or(0);
    let files: Vec<_> = (0..=most_statements.min(MOST_SPELLINGS))
        .map(|index| {
            table.add_file(string(&spelling(path, index)), table.default_directory(), None)
        })
        .collect();
    let integer = tree.base_type("unsigned int", gimli::DW_ATE_unsigned, 4);

    let mut ranges = Vec::new();
    for code in functions {
        let (start, length) = (tree.address(Symbol::Function(code.id)), code.bytes.len() as u32);
        let rows = rows(code, source.program);
        table.begin_sequence(Some(start));
        for row in &rows {
            let Position { line, column, statement } = positions[row.node as usize];
            let file = match statement {
                1.. if row.is_stop => (statement - 1) % MOST_SPELLINGS + 1,
                _ => 0,
            };
            let entry = table.row();
            (entry.address_offset, entry.is_statement) = (row.offset.into(), row.is_stop);
            (entry.file, entry.line, entry.column) = (files[file], line, column);
            table.generate_row();
        }
        table.end_sequence(length.into());
        ranges.push(Range::StartLength { begin: start, length: length.into() });

        let name = object.module.declarations().get_function_decl(code.id).linkage_name(code.id);
        let function = tree.add(None, gimli::DW_TAG_subprogram, extent(start, 0, length));
        tree.set(function, gimli::DW_AT_name, text(name.as_bytes()));
        let stops = rows.iter().filter(|row| row.is_stop);
        let statements = stops.clone().map(|it| (it.offset, positions[it.node as usize].statement));
        let locations = counting(start, length, statements.collect());
        name_statement(tree, function, integer, locations);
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

fn positions(program: &Program) -> Vec<Position> {
    let line_ends = program.text.iter().enumerate().filter(|it| *it.1 == b'\n');
    let line_starts: Vec<usize> = [0].into_iter().chain(line_ends.map(|it| it.0 + 1)).collect();
    // The END that every program is given stands past its last line.
    let start_of = |node: &Node| node.span.start.min(program.text.len().saturating_sub(1));
    let mut statement_starts: Vec<usize> = program.nodes.iter().map(start_of).collect();
    statement_starts.sort_unstable();
    statement_starts.dedup();
    let statements_before = |at: usize| statement_starts.partition_point(|&start| start < at);
    let position = |at: usize| {
        let line = line_starts.partition_point(|&start| start <= at);
        let line_start = line_starts[line - 1];
        let statement = statements_before(at) - statements_before(line_start);
        Position { line: line as u64, column: (at - line_start + 1) as u64, statement }
    };
    program.nodes.iter().map(start_of).map(position).collect()
}

/// gdb steps until the line or the file changes, and knows no columns. So each later statement of a
/// line stops in the same file under another spelling: `./p.bas`, `././p.bas` and so on.
fn spelling(path: &[u8], index: usize) -> Vec<u8> {
    let detour = if path.starts_with(b"/") { b"/." } else { b"./" };
    [&detour.repeat(index), path].concat()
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

/// Gives a function the variable `statement`, which tells where in its line it has stopped.
fn name_statement(tree: &mut Tree, function: UnitEntryId, ty: UnitEntryId, values: LocationList) {
    if values.0.is_empty() {
        return;
    }
    let values = AttributeValue::LocationListRef(tree.dwarf.unit.locations.add(values));
    let attributes =
        [(gimli::DW_AT_name, text("statement")), of_type(ty), (gimli::DW_AT_location, values)];
    tree.add(Some(function), gimli::DW_TAG_variable, attributes);
}

/// A value that is each statement's number, from 1, from its stop to the next one.
fn counting(function: Address, length: u32, mut stops: Vec<(u32, usize)>) -> LocationList {
    stops.dedup_by_key(|it| it.1);
    let ends = stops.iter().skip(1).map(|it| it.0).chain([length]);
    let location = |(&(from, statement), to): (&(u32, usize), u32)| {
        let mut data = Expression::new();
        data.op_constu(statement as u64 + 1);
        data.op(gimli::DW_OP_stack_value);
        Location::StartLength { begin: within(function, from), length: (to - from).into(), data }
    };
    LocationList(stops.iter().zip(ends).map(location).collect())
}

fn within(function: Address, offset: u32) -> Address {
    match function {
        Address::Symbol { symbol, .. } => Address::Symbol { symbol, addend: offset.into() },
        Address::Constant(address) => Address::Constant(address + u64::from(offset)),
    }
}

fn extent(function: Address, from: u32, to: u32) -> [(gimli::DwAt, AttributeValue); 2] {
    [
        (gimli::DW_AT_low_pc, AttributeValue::Address(within(function, from))),
        (gimli::DW_AT_high_pc, AttributeValue::Udata((to - from).into())),
    ]
}
