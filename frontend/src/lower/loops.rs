//! FOR and NEXT. A NEXT whose own frame is on top steps inline; the runtime does the rest.

use basc_num::{Format, Num, Operator, Rounding};
use basc_rt::abi::support;
use basc_rt::layout::{self, FRAME_NATIVE_LIMIT, FRAME_NATIVE_STEP};
use basc_rt::stack::{FrameKind, Tag};
use basc_rt::{Condition, NodeId, Place, Replaces, SymbolId, Type, ZeroStep};

use super::expressions::Number;
use super::places::Location;
use super::{Lowered, Lowering};
use crate::ast::{Expr, For, Kind, Label, Reference, Relation};
use crate::ir::{At, CellId, End, Home, IntOp, Outside, Ty, Value};

impl Lowering<'_, '_> {
    pub(super) fn open_for(&mut self, header: &For) -> Lowered {
        let language = self.language();
        let Some(format) = self.loop_format(header) else {
            return Err(self.fail_with(Condition::TypeMismatch));
        };
        let variable = self.locate(&header.variable)?;
        let start = header.start.as_ref().map(|it| self.number_as(it, format)).transpose()?;
        let limit = self.number_as(&header.limit, format)?;
        let step = self.number_as(&header.step, format)?;
        if language.loops.tests_first && header.next.is_none() {
            return Err(self.fail_with(Condition::ForWithoutNext));
        }

        let top = self.push_loop(variable);
        if self.is_stepped_by_runtime(self.node, header) {
            self.set_frame_word(top, layout::FRAME_LIMIT, limit.value);
            self.set_frame_word(top, layout::FRAME_STEP, step.value);
            self.note_runtime_step(variable.symbol, format, step);
        }
        for (word, expr, number) in
            [(FRAME_NATIVE_LIMIT, &header.limit, limit), (FRAME_NATIVE_STEP, &header.step, step)]
        {
            if !is_literal(expr) {
                let cell = self.loop_cell(self.node, variable.symbol, word, format);
                self.store(cell, At::Frame(word), &[top], number.value);
            }
        }
        if let Some(start) = start {
            self.store_number(variable, start.value);
        }
        let Some(Label(next)) = header.next.filter(|_| language.loops.tests_first) else {
            return Ok(());
        };

        if let Kind::Next { variable: Some(named), .. } = self.flow.kind(next)
            && self.symbol(named.name, !named.subscripts.is_empty()) != variable.symbol
        {
            let node = std::mem::replace(&mut self.node, next);
            let diverged = self.fail_with(Condition::WrongNext);
            self.node = node;
            return Err(diverged);
        }
        let value = self.load_number(variable);
        let (body, after) = (self.block_for(self.node + 1), self.leaving_block(next + 1));
        let has_passed = self.has_passed(value, limit, step);
        Err(self.branch(has_passed, after, body))
    }

    /// Pushes a FOR's frame, and gives the new top.
    fn push_loop(&mut self, variable: Location) -> Value {
        let (tag, place) = (Tag::new(FrameKind::For, self.node), self.place_word(variable));
        let stack = self.language().loop_stack();
        if !self.function.is_hot {
            self.call_for_effect(&support::OPEN_LOOP, &[place]);
            return self.register(stack.top);
        }
        match self.language().loops.replaces {
            Replaces::Nothing => {}
            Replaces::SameVariable => self.drop_replaced(stack, place, true),
            Replaces::SameStatement => {
                let key = self.constant(tag.0 as i64);
                self.drop_replaced(stack, key, false);
            }
        }
        let top = self.push_frame(stack, tag);
        self.set_frame_word(top, layout::FRAME_PLACE, place);
        top
    }

    fn loop_format(&self, header: &For) -> Option<Format> {
        match self.type_of(header.variable.name) {
            Type::Number(format) if format <= self.language().real => Some(format),
            _ => None,
        }
    }

    /// Whether DEFtype can make a FOR and its NEXT mean different variables.
    fn is_ambiguous(&self, opening: NodeId, header: &For) -> bool {
        let Some(Label(next)) = header.next else { return false };
        let tables = [opening, next].into_iter().flat_map(|node| &self.flow.types[node as usize]);
        let ty = self.type_of(header.variable.name);
        tables
            .into_iter()
            .any(|&types| self.flow.program.type_of(header.variable.name, types) != ty)
    }

    fn is_stepped_by_runtime(&self, opening: NodeId, header: &For) -> bool {
        self.flow.has_loose_loops() || self.is_ambiguous(opening, header)
    }

    fn note_runtime_step(&mut self, variable: SymbolId, format: Format, step: Number) {
        let Some(cell) = self.symbols.cell_of(variable) else { return };
        let is_whole =
            |it: Num| Num::from_i64(it.format, it.to_i64(Rounding::Trunc)).compare(it).is_eq();
        let is_fraction = self.known(step).is_some_and(|step| !is_whole(step));
        self.symbols
            .widen(cell, if is_fraction { Outside::Anything } else { Outside::WholeNumbers });
        let step = self.loop_cell(self.node, variable, FRAME_NATIVE_STEP, format);
        self.symbols.cells[cell].steps.push(step);
    }

    fn loop_cell(
        &mut self,
        opened_at: NodeId,
        variable: SymbolId,
        word: usize,
        format: Format,
    ) -> CellId {
        self.symbols.cell(Home::Frame { opened_at, variable, word }, self.symbols.ty_of(format))
    }

    /// A block that drops the loop's frame and goes on at a node.
    fn leaving_block(&mut self, node: NodeId) -> crate::ir::BlockId {
        self.aside(|it| {
            it.pop_frame(it.language().loop_stack());
            Err(it.go_to(node))
        })
    }

    fn has_passed(&mut self, value: Value, limit: Number, step: Number) -> Value {
        let zero_step = self.language().loops.zero_step;
        let by_sign = |it: &mut Self, sign| match (sign, zero_step) {
            (0, ZeroStep::Never) => it.constant(0),
            (0, ZeroStep::AtLimit) => it.compare(Relation::Equal, value, limit.value),
            (0.., _) => it.compare(Relation::Greater, value, limit.value),
            _ => it.compare(Relation::Less, value, limit.value),
        };
        if let Some(step) = self.known(step) {
            return by_sign(self, step.sign());
        }
        let [down, still, up] = [-1, 0, 1].map(|sign| by_sign(self, sign));
        let is_down = self.compare_with(Relation::Less, step.value, 0);
        let otherwise = self.select(is_down, down, still);
        let is_up = self.compare_with(Relation::Greater, step.value, 0);
        self.select(is_up, up, otherwise)
    }

    pub(super) fn next(&mut self, named: Option<&Reference>, paired: Option<Label>) -> Lowered {
        let named = named.map(|reference| self.locate(reference)).transpose()?;
        let opening = paired.map(|label| label.0).filter(|&node| self.flow.is_reached(node));
        let Some((opening, Kind::For(header))) = opening.map(|node| (node, self.flow.kind(node)))
        else {
            return self.next_by_runtime(named, paired);
        };
        let symbol = self.symbol(header.variable.name, !header.variable.subscripts.is_empty());
        let is_own =
            header.variable.subscripts.is_empty() && named.is_none_or(|it| it.symbol == symbol);
        let Some(format) = self.loop_format(header).filter(|_| is_own) else {
            return self.next_by_runtime(named, paired);
        };

        let (stack, tag) = (self.language().loop_stack(), Tag::new(FrameKind::For, opening));
        let is_top = self.is_top(stack, tag);
        self.unless(is_top, |it| {
            let words = it.next_words(named, paired);
            let is_found = it.call_for(&support::UNCOVER_LOOP, &words, Ty::Int);
            if it.flow.has_loose_loops() {
                it.unless(is_found, |it| it.next_by_runtime(named, paired));
            }
            let tag = it.constant(tag.0 as i64);
            it.set_register(stack.tag, tag);
            Ok(())
        });
        let top = self.register(stack.top);
        if self.is_ambiguous(opening, header) {
            let place = self.frame_word(top, layout::FRAME_PLACE);
            let is_same =
                self.compare_with(Relation::Equal, place, Place::of(symbol).to_word() as i64);
            self.unless(is_same, |it| it.next_by_runtime(named, paired));
        }

        let mut operand = |word, expr: &Expr| {
            if is_literal(expr) {
                return self.number_as(expr, format);
            }
            let cell = self.loop_cell(opening, symbol, word, format);
            Ok(Number { value: self.load(cell, At::Frame(word), &[top]), format })
        };
        let (limit, step) = (
            operand(FRAME_NATIVE_LIMIT, &header.limit)?,
            operand(FRAME_NATIVE_STEP, &header.step)?,
        );
        let value = self.step(Location { symbol, position: None }, step);
        let after = self.leaving_block(self.node + 1);
        let body = self.aside(|it| {
            it.tick();
            Err(it.go_to(opening + 1))
        });
        let has_passed = self.has_passed(value, limit, step);
        Err(self.branch(has_passed, after, body))
    }

    fn step(&mut self, variable: Location, step: Number) -> Value {
        let old = Number { value: self.load_number(variable), format: step.format };
        let new = if step.format == Format::Int16 {
            let sum = self.int(IntOp::Add, old.value, step.value);
            self.check(
                sum,
                i16::MIN.into(),
                i16::MAX.into(),
                self.language().code(Condition::Overflow),
            );
            sum
        } else {
            self.arithmetic(Operator::Add, old, step).value
        };
        self.store_number(variable, new);
        new
    }

    fn next_words(&mut self, named: Option<Location>, paired: Option<Label>) -> [Value; 2] {
        let absent = self.constant(layout::ABSENT as i64);
        [
            named.map_or(absent, |it| self.place_word(it)),
            paired.map_or(absent, |it| self.constant(it.0.into())),
        ]
    }

    /// The runtime may change any loop's variable, so control goes on through the dispatcher.
    fn next_by_runtime(&mut self, named: Option<Location>, paired: Option<Label>) -> Lowered {
        let words = self.next_words(named, paired);
        let node = self.call_for(&support::NEXT, &words, Ty::Int);
        Err(self.end(End::Exit(node)))
    }
}

/// Whether NEXT can use the expression itself, which has no effect, in place of a stored value.
fn is_literal(expr: &Expr) -> bool {
    match expr {
        Expr::Number(number) => number.to_f64().abs() < 1e30,
        Expr::Function(basc_num::Function::Neg, inner) => is_literal(inner),
        _ => false,
    }
}
