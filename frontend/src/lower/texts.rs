//! Strings. A value is a borrowed length and address, good until its statement ends.

use basc_num::Operator;
use basc_rt::abi::support;
use basc_rt::{Condition, Type, store, strings};

use super::expressions::Typed;
use super::places::Location;
use super::{Lowered, Lowering};
use crate::ast::{Expr, Reference, Relation};
use crate::ir::{Edge, End, IntOp, Op, Ty, Value};

#[derive(Clone, Copy)]
pub(super) struct Text {
    pub length: Value,
    pub address: Value,
}

impl Lowering<'_, '_> {
    pub(super) fn text_literal(&mut self, text: &[u8]) -> Text {
        let index = self.symbols.literal(text);
        let address = self.compute(Op::Literal(index), &[], Ty::Int);
        self.literals.insert(address, index);
        Text { length: self.constant(text.len() as i64), address }
    }

    pub(super) fn text(&mut self, expr: &Expr) -> Lowered<Text> {
        match self.expr(expr)? {
            Typed::Text(text) => Ok(text),
            Typed::Number(_) => Err(self.fail_with(Condition::TypeMismatch)),
        }
    }

    /// The string whose address a builtin has just returned.
    pub(super) fn returned_text(&mut self, address: Value) -> Text {
        Text { length: self.register(basc_rt::layout::RESULT), address }
    }

    pub(super) fn join(&mut self, left: Text, right: Text) -> Text {
        let words = [left.length, left.address, right.length, right.address];
        let address = self.call_for(&strings::JOIN, &words, Ty::Int);
        self.returned_text(address)
    }

    pub(super) fn compare_texts(&mut self, relation: Relation, left: Text, right: Text) -> Value {
        let words = [left.length, left.address, right.length, right.address];
        if !self.function.is_hot || !matches!(relation, Relation::Equal | Relation::NotEqual) {
            let ordering = self.call_for(&strings::COMPARE, &words, Ty::Int);
            return self.compare_with(relation, ordering, 0);
        }
        // Most strings that are tested for equality differ in length, or are one character.
        let merge = self.new_block();
        let answer = |it: &mut Self, difference| {
            Err(it.end(End::Jump(Edge { to: merge, arguments: vec![difference] })))
        };
        let difference = self.int(IntOp::Sub, left.length, right.length);
        let unequal = self.aside(|it| answer(it, difference));
        let single = self.aside(|it| {
            let [a, b] =
                [left, right].map(|text| it.compute(Op::ReadByte, &[text.address], Ty::Int));
            let difference = it.int(IntOp::Sub, a, b);
            answer(it, difference)
        });
        let other = self.aside(|it| {
            let ordering = it.call_for(&strings::COMPARE, &words, Ty::Int);
            answer(it, ordering)
        });
        let equal = self.aside(|it| {
            let is_single = it.compare_with(Relation::Equal, right.length, 1);
            Err(it.branch(is_single, single, other))
        });
        self.branch(difference, unequal, equal);
        self.block = merge;
        let difference = self.add_parameter(merge, Ty::Int);
        self.compare_with(relation, difference, 0)
    }

    /// Assigns or appends. In a loop, one character for which there is room needs no call.
    pub(super) fn write_text(&mut self, location: Location, text: Text, appends: bool) {
        let builtin = if appends { &support::APPEND_TEXT } else { &support::ASSIGN_TEXT };
        let target = self.text_address(location);
        let words = [target, text.length, text.address];
        let known_length = self.constants.get(&text.length).copied();
        if !self.function.is_hot || known_length.is_some_and(|length| length != 1) {
            return self.call_for_effect(builtin, &words);
        }
        let after = self.new_block();
        let calling = self.aside(|it| {
            it.call_for_effect(builtin, &words);
            Err(it.end(End::Jump(after.into())))
        });
        self.function.blocks[calling].is_cold = known_length.is_some();
        let is_one = self.compare_with(Relation::Equal, text.length, 1);
        self.require(is_one, calling);
        let read = |it: &mut Self, offset| it.compute(Op::Read(offset), &[target], Ty::Int);
        let zero = self.constant(0);
        let kept = if appends { read(self, store::Text::LENGTH) } else { zero };
        let room = read(self, store::Text::ROOM);
        let fits = self.compare(Relation::Less, kept, room);
        self.require(fits, calling);
        let (first, byte) = (
            read(self, store::Text::ADDRESS),
            self.compute(Op::ReadByte, &[text.address], Ty::Int),
        );
        let (end, length) = (self.int(IntOp::Add, first, kept), self.int_with(IntOp::Add, kept, 1));
        self.write(Op::WriteByte, end, byte);
        self.write(Op::Write(store::Text::LENGTH), target, length);
        self.write(Op::Write(store::Text::MARK), target, zero);
        self.end(End::Jump(after.into()));
        self.block = after;
    }

    /// Lowers `A$ = A$ + ...` as an append in place, and says whether it had that form.
    pub(super) fn append(
        &mut self,
        target: &Reference,
        location: Location,
        value: &Expr,
    ) -> Lowered<bool> {
        let (mut pieces, mut first) = (Vec::new(), value);
        while let Expr::Arithmetic(Operator::Add, pair) = first {
            pieces.push(&pair[1]);
            first = &pair[0];
        }
        let is_plain = |expr: &Expr| {
            !expr.contains(&|it| {
                matches!(it, Expr::Call(..) | Expr::Formula(..) | Expr::Arithmetic(..))
            })
        };
        let is_append = matches!(first, Expr::Load(source) if source == target)
            && self.symbols.type_of(location.symbol) == Type::Text
            && target.subscripts.iter().all(is_plain);
        let Some(head) = pieces.pop().filter(|_| is_append) else { return Ok(false) };

        // Appending one piece may move the bytes that a later one has borrowed.
        let may_borrow = |expr: &Expr| match expr {
            Expr::Formula(..) => true,
            _ => expr.variable().is_some_and(|it| it.0.spelling == target.name.spelling),
        };
        let is_piecewise =
            self.function.is_hot && !pieces.iter().any(|piece| piece.contains(&may_borrow));
        let mut length = self.load_text(location).length;
        let (longest, code) =
            (self.language().longest_text, self.language().code(Condition::StringTooLong));
        let mut tails: Vec<Text> = Vec::new();
        for piece in pieces.into_iter().chain([head]).rev() {
            let mut piece = self.text(piece)?;
            length = self.int(IntOp::Add, length, piece.length);
            self.check(length, 0, longest as i64, code);
            if let Some(earlier) = tails.pop_if(|_| !is_piecewise) {
                piece = self.join(earlier, piece);
            }
            tails.push(piece);
        }
        tails.into_iter().for_each(|tail| self.write_text(location, tail, true));
        Ok(true)
    }
}
