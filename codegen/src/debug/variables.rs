//! Describes variables, with expressions that turn each format into one that a debugger prints.

use std::collections::HashMap;

use basc_frontend::ir::Unit;
use basc_num::Format;
use basc_rt::image::{Holding, Symbol};
use basc_rt::store::Text;
use basc_rt::{Type, layout};
use gimli::write::{Address, AttributeValue, Expression, UnitEntryId};
use gimli::{DW_OP_and, DW_OP_or, DW_OP_plus, DW_OP_shl, DW_OP_shr, DW_OP_shra, DwOp};

use super::{Tree, of_type, text};

const SIGN: u64 = 1 << 63;

/// `words` is where the address of the block of words is kept.
pub(super) fn describe(tree: &mut Tree, unit: &Unit, words: Address) {
    let mut namesakes: HashMap<&[u8], Vec<&Symbol>> = HashMap::new();
    unit.image.symbols.iter().for_each(|it| namesakes.entry(&it.name).or_default().push(it));
    let types = Types::new(tree);
    let mut word = layout::VARIABLES;
    for symbol in &unit.image.symbols {
        let place = Place { words, word };
        word += symbol.words();
        if symbol.name.starts_with(b"%") {
            continue;
        }
        let (ty, location) = match symbol.rank {
            0 => types.simple(tree, unit, symbol, place),
            _ => types.array(tree, unit, symbol, place),
        };
        let name = name(symbol, &namesakes[symbol.name.as_slice()], unit.language.real);
        let location = (gimli::DW_AT_location, AttributeValue::Exprloc(location));
        tree.add(
            None,
            gimli::DW_TAG_variable,
            [(gimli::DW_AT_name, text(name)), of_type(ty), location],
        );
    }
}

/// A name that C can spell. It has a suffix only where another variable would be spelt the same.
fn name(symbol: &Symbol, namesakes: &[&Symbol], real: Format) -> String {
    let numbers = || namesakes.iter().filter(|it| it.ty() != Type::Text);
    let suffix = match symbol.ty() {
        Type::Text => "$",
        ty if ty == Type::Number(real) || numbers().all(|it| it.ty() == ty) => "",
        Type::INTEGER => "_int",
        Type::Number(_) => "_double",
    };
    let is_hidden = namesakes.iter().any(|it| it.ty() == symbol.ty() && it.rank < symbol.rank);
    let stem = String::from_utf8_lossy(&symbol.name).replace('.', "_");
    format!("{stem}{suffix}{}", if is_hidden { "_array" } else { "" })
}

/// Where a symbol's words are.
#[derive(Clone, Copy)]
struct Place {
    words: Address,
    word: usize,
}

impl Place {
    fn push_address(self, word: usize, expression: &mut Expression) {
        expression.op_addr(self.words);
        expression.op_deref();
        expression.op_plus_uconst(8 * (self.word + word) as u64);
    }

    fn address(self, word: usize) -> Expression {
        let mut expression = Expression::new();
        self.push_address(word, &mut expression);
        expression
    }

    fn value(self, word: usize) -> Expression {
        let mut expression = self.address(word);
        expression.op_deref();
        expression
    }
}

struct Types {
    integer: UnitEntryId,
    narrow: UnitEntryId,
    float: UnitEntryId,
    double: UnitEntryId,
    decimal: UnitEntryId,
    /// Elements are shown as they are stored, since DWARF cannot convert them.
    stored_decimal: UnitEntryId,
    stored_double: UnitEntryId,
    stored_string: UnitEntryId,
    character: UnitEntryId,
}

impl Types {
    fn new(tree: &mut Tree) -> Self {
        let integer = tree.base_type("long", gimli::DW_ATE_signed, 8);
        let unsigned = tree.base_type("unsigned long", gimli::DW_ATE_unsigned, 8);
        let float = tree.base_type("float", gimli::DW_ATE_float, 4);
        let character = tree.base_type("char", gimli::DW_ATE_unsigned_char, 1);
        let pointer = tree.add(None, gimli::DW_TAG_pointer_type, [of_type(character)]);
        let decimal = [("exponent", integer, 8), ("coefficient", integer, 56)];
        let double = [("fraction", unsigned, 55), ("exponent", unsigned, 8), ("sign", unsigned, 1)];
        let string = [("text", pointer, 64), ("length", integer, 64)];
        Types {
            integer,
            narrow: tree.base_type("int", gimli::DW_ATE_signed, 4),
            float,
            double: tree.base_type("double", gimli::DW_ATE_float, 8),
            decimal: tree.base_type("_Decimal64", gimli::DW_ATE_decimal_float, 8),
            stored_decimal: structure(tree, 8, &decimal),
            stored_double: structure(tree, 8, &double),
            stored_string: structure(tree, Text::SIZE, &string),
            character,
        }
    }

    /// The type of a value as it lies in memory.
    fn stored(&self, unit: &Unit, symbol: &Symbol) -> UnitEntryId {
        let Type::Number(format) = symbol.ty() else { return self.stored_string };
        match (symbol.holding, unit.language.working_format(format)) {
            (Holding::Narrow, _) => self.narrow,
            (Holding::Whole, _) | (_, Format::Int16) => self.integer,
            (_, Format::Ieee32) => self.float,
            (_, Format::Single | Format::Tdl | Format::Ieee64) => self.double,
            (_, Format::Double) => self.stored_double,
            _ => self.stored_decimal,
        }
    }

    fn simple(
        &self,
        tree: &mut Tree,
        unit: &Unit,
        symbol: &Symbol,
        place: Place,
    ) -> (UnitEntryId, Expression) {
        let (stored, mut value) = (self.stored(unit, symbol), place.value(0));
        let ty = if stored == self.stored_string {
            let mut length = value.clone();
            length.op_plus_uconst(8);
            length.op_deref();
            let string = tree.add(None, gimli::DW_TAG_array_type, [of_type(self.character)]);
            let count = (gimli::DW_AT_count, AttributeValue::Exprloc(length));
            tree.add(Some(string), gimli::DW_TAG_subrange_type, [of_type(self.integer), count]);
            value.op_deref();
            return (string, value);
        } else if stored == self.stored_decimal {
            to_decimal64(&mut value);
            self.decimal
        } else if stored == self.stored_double {
            to_ieee(&mut value);
            self.double
        } else {
            return (stored, place.address(0));
        };
        value.op(gimli::DW_OP_stack_value);
        (ty, value)
    }

    fn array(
        &self,
        tree: &mut Tree,
        unit: &Unit,
        symbol: &Symbol,
        place: Place,
    ) -> (UnitEntryId, Expression) {
        let array = tree.add(None, gimli::DW_TAG_array_type, [of_type(self.stored(unit, symbol))]);
        let mut axes: Vec<usize> = (0..symbol.rank.into()).collect();
        if symbol.first_subscript_fastest(&unit.language) {
            axes.reverse();
        }
        for axis in axes {
            let (lowest, count) = (layout::ARRAY_BASE, layout::ARRAY_EXTENTS + axis);
            let mut highest = place.value(lowest);
            place.push_address(count, &mut highest);
            highest.op_deref();
            highest.op(DW_OP_plus);
            apply(&mut highest, gimli::DW_OP_minus, 1);
            let bounds = [
                of_type(self.integer),
                (gimli::DW_AT_lower_bound, AttributeValue::Exprloc(place.value(lowest))),
                (gimli::DW_AT_upper_bound, AttributeValue::Exprloc(highest)),
            ];
            tree.add(Some(array), gimli::DW_TAG_subrange_type, bounds);
        }
        (array, place.value(layout::ARRAY_ELEMENTS))
    }
}

/// A structure of `size` bytes, from its members' names, types and widths in bits.
fn structure(tree: &mut Tree, size: usize, members: &[(&str, UnitEntryId, u64)]) -> UnitEntryId {
    let size = (gimli::DW_AT_byte_size, AttributeValue::Udata(size as u64));
    let (structure, mut offset) = (tree.add(None, gimli::DW_TAG_structure_type, [size]), 0);
    for &(name, ty, bits) in members {
        let place = (gimli::DW_AT_data_bit_offset, AttributeValue::Udata(offset));
        let attributes = [(gimli::DW_AT_name, text(name)), of_type(ty), place];
        let member = tree.add(Some(structure), gimli::DW_TAG_member, attributes);
        if bits % 32 != 0 {
            tree.set(member, gimli::DW_AT_bit_size, AttributeValue::Udata(bits));
        }
        offset += bits;
    }
    structure
}

/// From `coefficient << 8 | exponent` to IEEE's decimal64, with a binary coefficient.
fn to_decimal64(e: &mut Expression) {
    const BIAS: u64 = 398;
    e.op_pick(0);
    apply(e, DW_OP_shra, 8);
    e.op(gimli::DW_OP_abs);
    e.op_pick(1);
    apply(e, DW_OP_shl, 56);
    apply(e, DW_OP_shra, 56);
    apply(e, DW_OP_plus, BIAS);
    apply(e, DW_OP_shl, 53);
    e.op(DW_OP_or);
    add_sign(e);
}

/// From Microsoft's double to IEEE's, which has three bits fewer.
fn to_ieee(e: &mut Expression) {
    const BIAS: u64 = 1023 - 129;
    e.op_pick(0);
    apply(e, DW_OP_and, !SIGN);
    apply(e, DW_OP_plus, 4);
    apply(e, DW_OP_shr, 3);
    apply(e, DW_OP_plus, BIAS << 52);
    // Zero stays zero.
    e.op_pick(1);
    apply(e, gimli::DW_OP_ne, 0);
    e.op(gimli::DW_OP_mul);
    add_sign(e);
}

/// Gives the magnitude on top of the stack the sign of the original below it.
fn add_sign(expression: &mut Expression) {
    expression.op(gimli::DW_OP_swap);
    apply(expression, DW_OP_and, SIGN);
    expression.op(DW_OP_or);
}

fn apply(expression: &mut Expression, operator: DwOp, constant: u64) {
    expression.op_constu(constant);
    expression.op(operator);
}
