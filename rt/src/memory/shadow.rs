//! A variable's bytes as the original kept them.
//!
//! A value does not always tell its bytes: a zero exponent hides a mantissa, which may be part of
//! a picture or of machine code. So the bytes are kept, for as long as they agree with the value.

use std::ops::Range;

use crate::prelude::*;

/// Known by name, since it outlives a CHAIN.
pub(super) struct Shadow {
    name: Vec<u8>,
    kind: (Type, bool),
    bytes: Vec<u8>,
}

impl Machine {
    /// The size of a number, or of a string's descriptor.
    pub fn element_size(&self, id: SymbolId) -> usize {
        match self.store.ty(id) {
            Type::Number(format) => format.size(),
            Type::Text => self.plan().descriptor_size,
        }
    }

    /// Some bytes of a variable or a whole array, or as many of them as it has.
    pub fn variable_bytes(&mut self, id: SymbolId, range: Range<usize>) -> &[u8] {
        let (shadow, size) = (self.shadow(id), self.element_size(id));
        let end = range.end.min(self.memory.shadows[shadow].bytes.len());
        for element in range.start / size..end.div_ceil(size) {
            let mut buffer = [0; 8];
            let (bytes, span) = (&mut buffer[..size], element * size..(element + 1) * size);
            bytes.copy_from_slice(&self.memory.shadows[shadow].bytes[span.clone()]);
            self.refresh(Place { symbol: id, element: element as u32 }, bytes);
            self.memory.shadows[shadow].bytes[span].copy_from_slice(bytes);
        }
        &self.memory.shadows[shadow].bytes[range.start.min(end)..end]
    }

    /// Changes the bytes from `start` on, or as many as fit. A builtin that does so `writes`.
    pub fn set_variable_bytes(&mut self, id: SymbolId, start: usize, new: &[u8]) {
        let count = self.variable_bytes(id, start..start + new.len()).len();
        if count > 0 {
            self.change_bytes(id, start, &new[..count], Machine::peek);
        }
    }

    /// The bytes around the new ones must be up to date. `peek` finds a descriptor's characters.
    pub(super) fn change_bytes(
        &mut self,
        id: SymbolId,
        start: usize,
        new: &[u8],
        peek: fn(&mut Machine, u32) -> u8,
    ) {
        let (shadow, size) = (self.shadow(id), self.element_size(id));
        self.memory.shadows[shadow].bytes[start..][..new.len()].copy_from_slice(new);
        for element in start / size..(start + new.len()).div_ceil(size) {
            let place = Place { symbol: id, element: element as u32 };
            let bytes = &self.memory.shadows[shadow].bytes[element * size..][..size];
            match self.store.ty(id) {
                Type::Number(format) => {
                    self.store.set_number(place, Num::from_bytes(format, bytes))
                }
                Type::Text => {
                    let text = self.described(self.pointer(bytes), bytes[0], peek);
                    self.store.text_mut(place).set(&text);
                }
            }
        }
    }

    fn shadow(&mut self, id: SymbolId) -> usize {
        let (name, kind) = (self.store.name(id), (self.store.ty(id), self.store.is_array(id)));
        let length = self.store.len(id) * self.element_size(id);
        let shadows = &mut self.memory.shadows;
        let found = shadows.iter().position(|shadow| shadow.name == name && shadow.kind == kind);
        let index = found.unwrap_or_else(|| {
            shadows.push(Shadow { name: name.to_vec(), kind, bytes: Vec::new() });
            shadows.len() - 1
        });
        shadows[index].bytes.resize(length, 0);
        index
    }

    /// Rewrites an element's bytes unless they still stand for its value.
    fn refresh(&mut self, place: Place, bytes: &mut [u8]) {
        if let Type::Number(format) = self.store.ty(place.symbol) {
            let shown = self.language.to_working(Num::from_bytes(format, bytes));
            if shown != self.store.working_number(place) {
                self.store.number(place).to_bytes(bytes);
            }
            return;
        }
        let (plan, pointer) = (self.plan(), self.pointer(bytes));
        // A program may point a descriptor at any bytes, and it stays there while they match.
        let described = self.described(pointer, bytes[0], Machine::peek_characters);
        if pointer != plan.base && described == self.store.text(place).bytes() {
            return;
        }
        bytes[0] = self.store.text(place).bytes().len() as u8;
        let address = self.address_of_characters(place).map_or(0, |address| address - plan.base);
        bytes[plan.pointer_at..][..2].copy_from_slice(&(address as u16).to_le_bytes());
    }

    fn pointer(&self, descriptor: &[u8]) -> u32 {
        let (plan, at) = (self.plan(), self.plan().pointer_at);
        plan.base + u32::from(u16::from_le_bytes([descriptor[at], descriptor[at + 1]]))
    }

    /// The string that a descriptor with this pointer and first byte stands for.
    fn described(&mut self, pointer: u32, first: u8, peek: fn(&mut Machine, u32) -> u8) -> Vec<u8> {
        let length_comes_first = self.plan().length_comes_first;
        let length = if length_comes_first { peek(self, pointer) } else { first };
        let start = pointer + u32::from(length_comes_first);
        (start..start + u32::from(length)).map(|address| peek(self, address)).collect()
    }
}
