//! The machine's address space, in which variables appear once their addresses are asked for.
//!
//! A variable's value stays in the store. Its bytes are written when they are looked at, and read
//! back after a change. A builtin that asks for an address `exposes` the variable.

mod plan;
mod ports;
mod shadow;
mod sync;

use plan::Plan;
use shadow::Shadow;

use crate::prelude::*;
use crate::store::Store;

/// The plain bytes, and where the variables are among them.
#[derive(Default)]
pub struct Memory {
    /// Empty until first used.
    bytes: Vec<u8>,
    regions: Vec<Region>,
    /// How much of the variables' room has been given out.
    used: u32,
    shadows: Vec<Shadow>,
}

#[derive(Clone, Copy)]
struct Region {
    start: u32,
    length: u32,
    shows: Shows,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shows {
    /// Numbers, or the descriptors of strings, with the size of each.
    Elements(SymbolId, u32),
    Characters(Place),
}

impl Memory {
    /// Takes all variables out of the address space, as CLEAR and CHAIN do.
    pub fn forget_variables(&mut self) {
        self.regions.clear();
        self.used = 0;
    }

    /// The variable or element whose bytes are at an address.
    pub fn place_at(&self, address: u32, store: &Store) -> Option<Place> {
        let region = self.region_at(address)?;
        let Shows::Elements(symbol, size) = region.shows else { return None };
        let element = (address - region.start) / size;
        ((element as usize) < store.len(symbol)).then_some(Place { symbol, element })
    }

    fn region_at(&self, address: u32) -> Option<Region> {
        self.regions
            .iter()
            .copied()
            .find(|region| address.wrapping_sub(region.start) < region.length)
    }
}

impl Machine {
    /// The plain bytes of the whole address space. Variables are there only after `sync_out`.
    pub fn memory_bytes(&mut self) -> &mut [u8] {
        if self.memory.bytes.is_empty() {
            let plan = self.plan();
            self.memory.bytes = vec![0; plan.size as usize];
            for (address, bytes) in plan.contents {
                self.memory.bytes[*address as usize..][..bytes.len()].copy_from_slice(bytes);
            }
        }
        &mut self.memory.bytes
    }

    /// A byte of plain memory or of a variable. Addresses wrap at the end of the space.
    pub fn peek(&mut self, address: u32) -> u8 {
        let address = address % self.plan().size;
        let shown = self.memory.region_at(address).and_then(|region| {
            let at = (address - region.start) as usize;
            match region.shows {
                Shows::Elements(id, _) => self.variable_bytes(id, at..at + 1).first().copied(),
                Shows::Characters(place) => self.character(place, at),
            }
        });
        shown.unwrap_or_else(|| self.memory_bytes()[address as usize])
    }

    /// As `peek`, but blind to numbers and descriptors, so that a descriptor can use it.
    fn peek_characters(&mut self, address: u32) -> u8 {
        match self.memory.region_at(address % self.plan().size) {
            Some(Region { shows: Shows::Elements(..), .. }) => 0,
            _ => self.peek(address),
        }
    }

    pub fn poke(&mut self, address: u32, byte: u8) {
        let address = address % self.plan().size;
        self.memory_bytes()[address as usize] = byte;
        let Some(region) = self.memory.region_at(address) else { return };
        let at = (address - region.start) as usize;
        match region.shows {
            Shows::Elements(id, _) => self.set_variable_bytes(id, at, &[byte]),
            Shows::Characters(place) => self.set_character(place, at, byte),
        }
    }

    /// The address of a number's first byte, or of a string's descriptor.
    pub fn address_of(&mut self, place: Place) -> Result<u32> {
        let (id, size) = (place.symbol, self.element_size(place.symbol));
        let start =
            match self.find_region(Shows::Elements(id, size as u32), self.store.len(id) * size) {
                Some(start) => start,
                None => self.place_variable(id)?,
            };
        Ok(start + place.element * size as u32)
    }

    /// The address of a string's first character, or in CBASIC of the length byte before it.
    /// It holds until the string outgrows its place.
    pub fn address_of_characters(&mut self, place: Place) -> Result<u32> {
        let (plan, text) = (self.plan(), self.store.text(place));
        let declared = if plan.strings_have_sizes { text.mark } else { 0 };
        let length = text.bytes().len().max(declared) + usize::from(plan.length_comes_first);
        match self.find_region(Shows::Characters(place), length) {
            Some(start) => Ok(start),
            None => self.allocate(Shows::Characters(place), 0, length),
        }
    }

    /// About how much room the program and its variables took in the original, for FRE.
    pub(crate) fn used_bytes(&self) -> usize {
        const LINE_BYTES: usize = 24;
        let arrays = self.named_symbols().filter(|&id| self.store.is_array(id));
        let elements: usize = arrays.map(|id| self.store.len(id) * self.element_size(id)).sum();
        LINE_BYTES * self.image.lines.len() + elements + self.text_bytes()
    }

    /// The part of that room which strings took.
    pub(crate) fn text_bytes(&self) -> usize {
        let texts = self.named_symbols().filter(|&id| self.store.ty(id) == Type::Text);
        let places = texts.flat_map(|symbol| {
            (0..self.store.len(symbol) as u32).map(move |element| Place { symbol, element })
        });
        // Strings that start full of blanks have a fixed size, which is their mark once they exist.
        let is_fixed = self.language.initial_blanks > 0;
        let texts = places.map(|place| self.store.text(place));
        texts.map(|text| if is_fixed { text.mark } else { text.bytes().len() }).sum()
    }

    fn named_symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.store.symbols().filter(|&id| !self.store.name(id).starts_with(b"%"))
    }

    fn plan(&self) -> &'static Plan {
        Plan::of(self.language.id)
    }

    /// An array may have been erased since its address was taken.
    fn has_place(&self, place: Place) -> bool {
        (place.element as usize) < self.store.len(place.symbol)
    }

    fn character(&self, place: Place, at: usize) -> Option<u8> {
        let text = self.has_place(place).then(|| self.store.text(place).bytes())?;
        match at.checked_sub(self.plan().length_comes_first.into()) {
            Some(at) => text.get(at).copied(),
            None => Some(text.len() as u8),
        }
    }

    fn set_character(&mut self, place: Place, at: usize, byte: u8) {
        let at = at.checked_sub(self.plan().length_comes_first.into());
        if self.has_place(place) {
            self.store.text_mut(place).edit(|text| match at {
                Some(at) => _ = text.get_mut(at).map(|character| *character = byte),
                None => text.resize(byte.into(), b' '),
            });
        }
    }

    fn find_region(&self, shows: Shows, length: usize) -> Option<u32> {
        let region = self.memory.regions.iter().find(|region| region.shows == shows)?;
        (region.length as usize >= length).then_some(region.start)
    }

    fn place_variable(&mut self, id: SymbolId) -> Result<u32> {
        let size = self.element_size(id);
        let header = (self.plan().header)(self.store.name(id), size as u8, self.store.extents(id));
        let start = self.allocate(
            Shows::Elements(id, size as u32),
            header.len(),
            self.store.len(id) * size,
        )?;
        self.memory_bytes()[start as usize - header.len()..][..header.len()]
            .copy_from_slice(&header);
        // Free memory followed the original's last array, and programs BLOAD a little past its end.
        self.memory.used += (self.store.len(id) * size / 16) as u32;
        Ok(start)
    }

    /// Finds room after `gap` bytes. At the room's end it starts again, in the first hole that
    /// fits, or else in place of the characters of strings.
    fn allocate(&mut self, shows: Shows, gap: usize, length: usize) -> Result<u32> {
        let (room, memory) = (&self.plan().variables, &mut self.memory);
        let size = (gap + length.max(1)).min(room.len() + 1) as u32;
        memory.regions.retain(|region| region.shows != shows);
        let mut start = room.start + memory.used;
        let mut laps = 0;
        loop {
            let overlaps = |region: &Region| {
                region.start < start + size && start < region.start + region.length
            };
            let is_kept = |region: &Region| laps < 2 || matches!(region.shows, Shows::Elements(..));
            match memory.regions.iter().find(|region| overlaps(region) && is_kept(region)) {
                _ if start + size > room.end && laps == 2 => {
                    return self.fail(Condition::OutOfMemory);
                }
                _ if start + size > room.end => (start, laps) = (room.start, laps + 1),
                Some(region) => start = region.start + region.length,
                None => break memory.regions.retain(|region| !overlaps(region)),
            }
        }
        memory.used = start + size - room.start;
        memory.regions.push(Region { start: start + gap as u32, length: size - gap as u32, shows });
        Ok(start + gap as u32)
    }
}

/// The segment of the PC's variables, below the places where programs put machine code.
pub const DATA_SEGMENT: u16 = 0x0600;
/// Where the PC's variables start in that segment.
pub const FIRST_VARIABLE: u16 = 0x2000;
