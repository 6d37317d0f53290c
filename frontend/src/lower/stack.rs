//! Subroutines, functions and WHILE: the usual cases of `basc_rt::stack`, inline.

use basc_rt::abi::support;
use basc_rt::layout::{self, CALLS, StackWords};
use basc_rt::stack::{FrameKind, Tag};
use basc_rt::{NodeId, Place};

use super::inlining::Frame;
use super::{Lowered, Lowering};
use crate::ast::{Kind, Name, Relation};
use crate::ir::{At, End, Home, IntOp, Op, Ty, Value};

pub(super) const FRAME_BYTES: i64 = 8 * layout::FRAME as i64;

impl Lowering<'_, '_> {
    /// Pushes a frame, and gives the new top.
    pub(super) fn push_frame(&mut self, stack: StackWords, tag: Tag) -> Value {
        let top = self.check_room(stack);
        let (top, below) = (self.int_with(IntOp::Add, top, FRAME_BYTES), self.register(stack.tag));
        self.set_frame_word(top, layout::FRAME_BELOW, below);
        let tag = self.constant(tag.0 as i64);
        self.set_register(stack.top, top);
        self.set_register(stack.tag, tag);
        top
    }

    /// Fails unless one more frame fits after those that are unrecorded, and gives the top.
    pub(super) fn check_room(&mut self, stack: StackWords) -> Value {
        let unrecorded = self.unrecorded(stack);
        let (end, condition) = self.language().stack_end(stack);
        let (top, highest) =
            (self.register(stack.top), end as i64 - FRAME_BYTES * (1 + unrecorded as i64));
        self.check(top, 0, highest, self.language().code(condition));
        top
    }

    pub(super) fn pop_frame(&mut self, stack: StackWords) {
        let top = self.register(stack.top);
        let below = self.frame_word(top, layout::FRAME_BELOW);
        let top = self.int_with(IntOp::Sub, top, FRAME_BYTES);
        self.set_register(stack.top, top);
        self.set_register(stack.tag, below);
    }

    /// The cell that stands for the frames' untyped words.
    fn frame_cell(&mut self) -> crate::ir::CellId {
        self.symbols.cell(Home::Register(CALLS.bottom), Ty::Int)
    }

    pub(super) fn frame_word(&mut self, top: Value, word: usize) -> Value {
        let cell = self.frame_cell();
        self.load(cell, At::Frame(word), &[top])
    }

    pub(super) fn set_frame_word(&mut self, top: Value, word: usize, value: Value) {
        let cell = self.frame_cell();
        self.store(cell, At::Frame(word), &[top], value);
    }

    pub(super) fn is_top(&mut self, stack: StackWords, tag: Tag) -> Value {
        let actual = self.register(stack.tag);
        self.compare_with(Relation::Equal, actual, tag.0 as i64)
    }

    /// Drops the older frame that has this tag or this variable, if there is one.
    pub(super) fn drop_replaced(&mut self, stack: StackWords, key: Value, by_variable: bool) {
        let (top, tag) = (self.register(stack.top), self.register(stack.tag));
        let exists = self.compute(Op::HasLoop { by_variable }, &[top, tag, key], Ty::Int);
        let is_new = self.compare_with(Relation::Equal, exists, 0);
        self.unless(is_new, |it| {
            let by_variable = it.constant(by_variable.into());
            it.call_for_effect(&support::DROP_REPLACED, &[key, by_variable]);
            Ok(())
        });
    }

    pub(super) fn enter(&mut self, body: NodeId, kind: FrameKind) -> Lowered {
        let return_point = self.node + 1;
        if kind == FrameKind::Gosub && self.inlines_call(body) {
            self.check_room(CALLS);
            self.begin_instance(Frame::Call { return_point });
        } else {
            self.push_frame(CALLS, Tag::new(kind, return_point));
        }
        Err(self.go_to(body))
    }

    /// RETURN, or the end of a function.
    pub(super) fn leave(&mut self, kind: &Kind) -> Lowered {
        if let Some(inlined) = self.instance.map(|id| self.instances[id])
            && let Frame::Call { return_point } = inlined.frame
        {
            self.instance = inlined.outer;
            return Err(self.go_to(return_point));
        }
        let mut returns = Vec::new();
        for call in self.callers.get(&self.node).cloned().unwrap_or_default() {
            let frame = match (self.flow.kind(call), kind) {
                (Kind::Gosub(_), Kind::Return) => FrameKind::Gosub,
                (Kind::Enter { is_one_line: true, .. }, Kind::Leave) => FrameKind::Formula,
                (Kind::Enter { .. }, Kind::Leave) => FrameKind::Function,
                _ => continue,
            };
            returns.push((Tag::new(frame, call + 1), self.block_for(call + 1)));
        }

        let builtin = if *kind == Kind::Return {
            &support::LEAVE_SUBROUTINE
        } else {
            &support::LEAVE_FUNCTION
        };
        let unusual = self.aside(|it| {
            let node = it.call_for(builtin, &[], Ty::Int);
            let points = it.flow.return_points.get(&it.node).cloned();
            it.function.destinations.extend(points.map(|points| (node, points)));
            let elsewhere = it.aside(|it| Err(it.end(End::Exit(node))));
            let cases = returns.iter().map(|(tag, _)| tag.node().into()).collect();
            let edges = returns.iter().map(|&(_, block)| block).chain([elsewhere]).map(Into::into);
            Err(it.end(End::Switch(node, cases, edges.collect())))
        });
        self.function.blocks[unusual].is_cold = !returns.is_empty();
        let mut edges = Vec::new();
        for &(_, block) in &returns {
            let popping = self.aside(|it| {
                it.pop_frame(CALLS);
                Err(it.end(End::Jump(block.into())))
            });
            edges.push(popping.into());
        }
        edges.push(unusual.into());
        let tag = self.register(CALLS.tag);
        Err(self.end(End::Switch(tag, returns.iter().map(|(tag, _)| tag.0).collect(), edges)))
    }

    pub(super) fn save(&mut self, name: Name) {
        let symbol = self.symbol(name, false);
        let Some(cell) = self.symbols.cell_of(symbol) else {
            let symbol = self.constant(symbol.0.into());
            return self.call_for_effect(&support::SAVE, &[symbol]);
        };
        let top = self.push_frame(CALLS, Tag::new(FrameKind::Saved, 0));
        let (place, value) =
            (self.constant(Place::of(symbol).to_word() as i64), self.load(cell, At::Home, &[]));
        self.set_frame_word(top, layout::FRAME_PLACE, place);
        self.store(cell, At::Frame(layout::FRAME_LIMIT), &[top], value);
    }

    pub(super) fn restore(&mut self, name: Name) {
        let symbol = self.symbol(name, false);
        let Some(cell) = self.symbols.cell_of(symbol) else {
            return self.call_for_effect(&support::RESTORE, &[]);
        };
        let top = self.register(CALLS.top);
        let value = self.load(cell, At::Frame(layout::FRAME_LIMIT), &[top]);
        self.store(cell, At::Home, &[], value);
        self.pop_frame(CALLS);
    }

    pub(super) fn open_while(&mut self) {
        let tag = Tag::new(FrameKind::While, self.node);
        let key = self.constant(tag.0 as i64);
        self.drop_replaced(CALLS, key, false);
        self.push_frame(CALLS, tag);
    }

    pub(super) fn find_while(&mut self, opening: NodeId) {
        let tag = Tag::new(FrameKind::While, opening);
        let is_top = self.is_top(CALLS, tag);
        self.unless(is_top, |it| {
            let node = it.constant(opening.into());
            it.call_for_effect(&support::FIND_WHILE, &[node]);
            Ok(())
        });
    }

    /// A trap may have come between the WHILE and its test, so the top frame can be anything.
    pub(super) fn close_while(&mut self) {
        let tag = self.register(CALLS.tag);
        let (is_loop, after) = (self.int_with(IntOp::And, tag, 1), self.new_block());
        let popping = self.aside(|it| {
            it.pop_frame(CALLS);
            Err(it.end(End::Jump(after.into())))
        });
        self.branch(is_loop, popping, after);
        self.block = after;
    }
}
