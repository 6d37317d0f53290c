//! Variables, arrays and frames: every address that generated code computes.

use basc_frontend::ir::{At, CellId, Element, Home, Ty};
use basc_rt::abi::slow_paths;
use basc_rt::{SymbolId, layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use crate::calls::Exits;
use crate::function::{Emitter, register_type};

const TRUSTED: MemFlagsData = MemFlagsData::trusted();
const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

impl Emitter<'_, '_> {
    pub fn read(&mut self, address: Value, offset: i32) -> Value {
        self.b.ins().load(I64, TRUSTED, address, offset)
    }

    /// A word of the block.
    pub fn word(&mut self, index: usize) -> Value {
        self.read(self.base, 8 * index as i32)
    }

    pub fn set_word(&mut self, index: usize, value: Value) {
        self.b.ins().store(TRUSTED, value, self.base, 8 * index as i32);
    }

    pub fn symbol_word(&mut self, symbol: SymbolId, word: usize) -> Value {
        self.word(self.shared.symbol_words[symbol.0 as usize] + word)
    }

    /// An address and an offset, and whether there is an integer of only 32 bits there.
    fn locate(&mut self, id: CellId, at: At, arguments: &[Value]) -> (Value, i32, bool) {
        let cell = &self.shared.unit.cells[id];
        match (at, cell.home) {
            (At::Element | At::Room, home) => {
                let position = arguments[arguments.len() - 1];
                let offset = self.shift_left(position, if cell.is_narrow { 2 } else { 3 });
                let (first, word) = match home {
                    Home::Symbol(SymbolId(id)) if at == At::Room => {
                        let own = self.shared.unit.image.symbols[id as usize].own_words();
                        (self.base, self.shared.symbol_words[id as usize] + own)
                    }
                    _ => (arguments[0], 0),
                };
                let is_short_int = cell.is_narrow && cell.ty == Ty::Int;
                (self.b.ins().iadd(first, offset), 8 * word as i32, is_short_int)
            }
            (At::Frame(word), _) | (_, Home::Frame { word, .. }) => {
                (self.b.ins().iadd(self.base, arguments[0]), 8 * word as i32, false)
            }
            (_, Home::Register(word)) => (self.base, 8 * word as i32, false),
            (_, Home::Symbol(id)) => {
                (self.base, 8 * self.shared.symbol_words[id.0 as usize] as i32, false)
            }
        }
    }

    pub fn load(&mut self, cell: CellId, at: At, arguments: &[Value], ty: Ty) -> Value {
        let ty = register_type(ty);
        match self.locate(cell, at, arguments) {
            (address, offset, _) if ty.is_vector() => {
                self.b.ins().load(ty, UNALIGNED, address, offset)
            }
            (address, offset, true) => self.b.ins().sload32(TRUSTED, address, offset),
            (address, offset, false) => self.b.ins().load(ty, TRUSTED, address, offset),
        }
    }

    pub fn store(&mut self, cell: CellId, at: At, arguments: &[Value], value: Value) {
        // A frame's words held something else before, so all 64 bits must be written.
        let value = if matches!(at, At::Frame(_)) { self.word_of(value) } else { value };
        match self.locate(cell, at, arguments) {
            (address, offset, _) if self.b.func.dfg.value_type(value).is_vector() => {
                self.b.ins().store(UNALIGNED, value, address, offset)
            }
            (address, offset, true) => self.b.ins().istore32(TRUSTED, value, address, offset),
            (address, offset, false) => self.b.ins().store(TRUSTED, value, address, offset),
        };
    }

    pub fn element(&mut self, element: &Element, subscripts: &[Value]) -> Value {
        if !element.has_fast_path {
            return self.element_by_runtime(element, subscripts, false);
        }
        if !element.checks.contains(&true) {
            return self.position(element, subscripts, None);
        }
        let each_counts =
            self.shared.unit.language.arrays.checks_each_subscript || subscripts.len() == 1;
        let is_hopeless = element.extents.is_some() && each_counts;
        self.with_slow_path(
            Ty::Int,
            |it, exits| it.position(element, subscripts, Some(exits)),
            |it| {
                Some(it.element_by_runtime(element, subscripts, is_hopeless))
                    .filter(|_| !is_hopeless)
            },
        )
    }

    fn position(&mut self, element: &Element, subscripts: &[Value], exits: Option<Exits>) -> Value {
        let base = match element.base {
            Some(base) => self.int(base.into()),
            None => self.symbol_word(element.array, layout::ARRAY_BASE),
        };
        let mut axes: Vec<usize> = (0..subscripts.len()).collect();
        if self.shared.unit.is_by_columns(element.array) {
            axes.reverse();
        }
        let mut position = None;
        for axis in axes {
            let extent = match &element.extents {
                Some(extents) => self.int(extents[axis].into()),
                None => self.symbol_word(element.array, layout::ARRAY_EXTENTS + axis),
            };
            let index = if element.base == Some(0) {
                subscripts[axis]
            } else {
                self.b.ins().isub(subscripts[axis], base)
            };
            if let Some(exits) = exits.filter(|_| element.checks[axis]) {
                let is_inside = self.b.ins().icmp(IntCC::UnsignedLessThan, index, extent);
                self.require(is_inside, exits.slow);
            }
            position = Some(position.map_or(index, |outer| {
                let scaled = self.b.ins().imul(outer, extent);
                self.b.ins().iadd(scaled, index)
            }));
        }
        position.expect("an element has a subscript")
    }

    fn element_by_runtime(
        &mut self,
        element: &Element,
        subscripts: &[Value],
        must_fail: bool,
    ) -> Value {
        for (word, &subscript) in (layout::SUBSCRIPTS..).zip(subscripts) {
            self.set_word(word, subscript);
        }
        let words = [self.int(element.array.0.into()), self.int(subscripts.len() as i64)];
        if must_fail {
            self.call_unchecked(&slow_paths::ELEMENT, &words);
            return words[0];
        }
        self.call(&slow_paths::ELEMENT, &words)
    }

    /// Walks down the frames while they are loops, whose tags are odd.
    pub fn has_loop(&mut self, top: Value, tag: Value, key: Value, by_variable: bool) -> Value {
        let [step, done] = [(); 2].map(|()| self.new_block(false));
        let [top_here, tag_here] = [(); 2].map(|()| self.b.append_block_param(step, I64));
        let found = self.b.append_block_param(done, I64);
        let is_loop = self.and(tag, 1);
        self.b.ins().brif(is_loop, step, &[top.into(), tag.into()], done, &[is_loop.into()]);

        self.b.switch_to_block(step);
        let frame = self.b.ins().iadd(self.base, top_here);
        let actual =
            if by_variable { self.read(frame, 8 * layout::FRAME_PLACE as i32) } else { tag_here };
        let (is_match, yes, next) =
            (self.b.ins().icmp(IntCC::Equal, actual, key), self.int(1), self.new_block(false));
        self.b.ins().brif(is_match, done, &[yes.into()], next, &[]);

        self.b.switch_to_block(next);
        let tag_below = self.read(frame, 8 * layout::FRAME_BELOW as i32);
        let (top_below, is_loop) =
            (self.add(top_here, -8 * layout::FRAME as i64), self.and(tag_below, 1));
        self.b.ins().brif(
            is_loop,
            step,
            &[top_below.into(), tag_below.into()],
            done,
            &[is_loop.into()],
        );
        self.b.switch_to_block(done);
        found
    }
}
