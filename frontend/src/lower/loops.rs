//! FOR and NEXT. A NEXT whose own frame is on top steps inline; the runtime does the rest.

use basc_num::{Format, Num, Operator, Rounding};
use basc_rt::abi::support;
use basc_rt::layout::{self, FRAME_NATIVE_LIMIT, FRAME_NATIVE_STEP};
use basc_rt::stack::{FrameKind, Tag};
use basc_rt::{Condition, NodeId, Place, Replaces, SymbolId, Type, ZeroStep};

use super::expressions::Number;
use super::inlining::Frame;
use super::places::Location;
use super::stack::FRAME_BYTES;
use super::{Lowered, Lowering};
use crate::ast::{Expr, For, Kind, Label, Reference, Relation};
use crate::ir::{At, CellId, End, Home, IntOp, Op, Outside, Ty, Value};

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    limit: Number,
    step: Number,
    /// The limit rounded down, with which a whole number compares faster.
    floor: Option<Value>,
}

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

        let mut bounds = Bounds { limit, step, floor: None };
        if self.inlines_loop() {
            self.inline_loop(header, variable, &mut bounds);
        } else {
            let top = self.push_loop(variable);
            self.fill_frame(top, header, variable.symbol, bounds);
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
        let has_passed = self.has_passed(value, bounds);
        Err(self.branch(has_passed, after, body))
    }

    fn fill_frame(&mut self, top: Value, header: &For, variable: SymbolId, bounds: Bounds) {
        let Bounds { limit, step, .. } = bounds;
        if self.is_stepped_by_runtime(self.node, header) {
            self.set_frame_word(top, layout::FRAME_LIMIT, limit.value);
            self.set_frame_word(top, layout::FRAME_STEP, step.value);
            self.note_runtime_step(variable, step.format, step);
        }
        for (word, expr, number) in
            [(FRAME_NATIVE_LIMIT, &header.limit, limit), (FRAME_NATIVE_STEP, &header.step, step)]
        {
            if !is_literal(expr) {
                let cell = self.loop_cell(self.node, variable, word, step.format);
                self.store(cell, At::Frame(word), &[top], number.value);
            }
        }
    }

    /// The bounds stay in values. A handler finds them where the frame would have been.
    fn inline_loop(&mut self, header: &For, variable: Location, bounds: &mut Bounds) {
        let (stack, limit) = (self.language().loop_stack(), bounds.limit.value);
        if self.may_replace_loop() {
            let place = self.place_word(variable);
            self.drop_replaced_loop(place);
        }
        let top = self.check_room(stack);
        if self.flow.has_handlers() {
            let above = FRAME_BYTES * (1 + self.unrecorded(stack) as i64);
            let frame = self.int_with(IntOp::Add, top, above);
            self.fill_frame(frame, header, variable.symbol, *bounds);
        }
        let (floor, ty) = (Op::Math(basc_num::Function::Floor), self.function.types[limit]);
        bounds.floor = (ty != Ty::Int).then(|| self.compute(floor, &[limit], ty));
        let (opening, variable) = (self.node, variable.symbol);
        self.begin_instance(Frame::Loop { opening, variable, bounds: *bounds });
    }

    fn drop_replaced_loop(&mut self, place: Value) {
        let stack = self.language().loop_stack();
        match self.language().loops.replaces {
            Replaces::Nothing => {}
            Replaces::SameVariable => self.drop_replaced(stack, place, true),
            Replaces::SameStatement => {
                let key = self.constant(Tag::new(FrameKind::For, self.node).0 as i64);
                self.drop_replaced(stack, key, false);
            }
        }
    }

    /// Pushes a FOR's frame, and gives the new top.
    fn push_loop(&mut self, variable: Location) -> Value {
        let (tag, place) = (Tag::new(FrameKind::For, self.node), self.place_word(variable));
        let stack = self.language().loop_stack();
        if !self.function.is_hot {
            self.call_for_effect(&support::OPEN_LOOP, &[place]);
            return self.register(stack.top);
        }
        self.drop_replaced_loop(place);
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
    pub(super) fn is_ambiguous(&self, opening: NodeId, header: &For) -> bool {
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
            let inner = it.instance;
            match inner {
                Some(id) => it.instance = it.instances[id].outer,
                None => it.pop_frame(it.language().loop_stack()),
            }
            let diverged = it.go_to(node);
            it.instance = inner;
            Err(diverged)
        })
    }

    fn has_passed(&mut self, value: Value, Bounds { limit, step, floor }: Bounds) -> Value {
        let zero_step = self.language().loops.zero_step;
        let by_sign = |it: &mut Self, sign| match (sign, zero_step) {
            (0, ZeroStep::Never) => it.constant(0),
            (0, ZeroStep::AtLimit) => it.compare(Relation::Equal, value, limit.value),
            (0.., _) if let Some(floor) = floor => {
                it.compute(Op::Exceeds, &[value, limit.value, floor], Ty::Int)
            }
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
        if let Some(inlined) = self.instance.map(|id| self.instances[id])
            && let Frame::Loop { opening, variable, bounds } = inlined.frame
        {
            return self.repeat(opening, variable, bounds);
        }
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
        self.repeat(opening, symbol, Bounds { limit, step, floor: None })
    }

    /// Steps the variable, and goes round again unless it has passed the limit.
    fn repeat(&mut self, opening: NodeId, symbol: SymbolId, bounds: Bounds) -> Lowered {
        let value = self.step(Location { symbol, position: None }, bounds.step);
        let after = self.leaving_block(self.node + 1);
        let body = self.aside(|it| {
            it.tick();
            Err(it.go_to(opening + 1))
        });
        let has_passed = self.has_passed(value, bounds);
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
