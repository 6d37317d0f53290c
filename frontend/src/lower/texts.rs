//! Strings. A value is a borrowed length and address, good until its statement ends.

use basc_num::Operator;
use basc_rt::abi::support;
use basc_rt::{Condition, Type, strings};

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

        let old = self.load_text(location);
        let mut tail = self.text(head)?;
        let (longest, code) =
            (self.language().longest_text, self.language().code(Condition::StringTooLong));
        loop {
            let length = self.int(IntOp::Add, old.length, tail.length);
            self.check(length, 0, longest as i64, code);
            let Some(piece) = pieces.pop() else { break };
            let piece = self.text(piece)?;
            tail = self.join(tail, piece);
        }
        self.write_text(&support::APPEND_TEXT, location, tail);
        Ok(true)
    }
}
