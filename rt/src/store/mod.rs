//! The variables and arrays of the running program, for both engines.

mod arrays;
mod text;

use basc_num::{Format, Num, Rounding};
pub use text::{Text, append};

use crate::image::{Holding, Symbol};
use crate::{Language, Operand, Type, layout, whole};

/// A variable or a whole array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub u32);

/// A simple variable, whose element is 0, or an array's element in the original's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub symbol: SymbolId,
    pub element: u32,
}

impl Place {
    pub fn of(symbol: SymbolId) -> Self {
        Place { symbol, element: 0 }
    }

    pub fn from_word(word: u64) -> Self {
        Place { symbol: SymbolId((word >> 32) as u32), element: word as u32 }
    }

    pub fn to_word(self) -> u64 {
        u64::from(self.symbol.0) << 32 | u64::from(self.element)
    }
}

pub struct Store {
    /// The block that generated code addresses: see [`layout`]. It never moves during a program.
    pub(crate) words: Vec<u64>,
    variables: Vec<Variable>,
    language: Language,
    /// The lowest subscript of the arrays made from now on.
    pub base: u32,
    /// Whether a string with a mark may have come to another place. The dialect resets it.
    pub marks_moved: bool,
    /// How many elements all arrays have together.
    element_count: usize,
}

struct Variable {
    symbol: Symbol,
    /// Its first word in the block, if generated code uses it.
    word: Option<usize>,
    elements: Elements,
    /// The number of subscripts in each dimension; empty until an array is dimensioned.
    extents: Vec<u32>,
    base: u32,
}

enum Elements {
    /// Numbers in the block, from this word on.
    InBlock {
        first: usize,
        count: usize,
    },
    Words {
        words: Vec<u64>,
        count: usize,
    },
    Texts(Vec<Text>),
}

impl Store {
    /// A store with the symbols of a compiled program, all zero.
    pub(crate) fn new(language: Language, symbols: &[Symbol]) -> Self {
        let size = layout::VARIABLES + symbols.iter().map(Symbol::words).sum::<usize>();
        let base = language.arrays.base.into();
        let mut store = Store {
            words: vec![0; size],
            variables: Vec::new(),
            language,
            base,
            marks_moved: true,
            element_count: 0,
        };
        let mut word = layout::VARIABLES;
        for symbol in symbols {
            store.add(symbol.clone(), Some(word));
            word += symbol.words();
        }
        store
    }

    fn add(&mut self, symbol: Symbol, word: Option<usize>) -> SymbolId {
        let id = SymbolId(self.variables.len() as u32);
        let elements = Elements::Texts(Vec::new());
        self.variables.push(Variable { symbol, word, elements, extents: Vec::new(), base: 0 });
        self.reset(id);
        id
    }

    /// Finds a variable by name. One that compiled code never mentions may be missing.
    pub fn find(&self, name: &[u8], ty: Type, is_array: bool) -> Option<SymbolId> {
        self.symbols()
            .find(|&id| self.ty(id) == ty && self.is_array(id) == is_array && self.name(id) == name)
    }

    /// Finds a variable by name, or makes it.
    pub fn declare(&mut self, name: &[u8], ty: Type, is_array: bool) -> SymbolId {
        self.find(name, ty, is_array)
            .unwrap_or_else(|| self.add(Symbol::new(name, ty, is_array.into()), None))
    }

    /// Every symbol. Which there are, and in what order, differs between the engines, so a
    /// program must not be able to see it.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.variables.len() as u32).map(SymbolId)
    }

    pub fn name(&self, id: SymbolId) -> &[u8] {
        &self.variable(id).symbol.name
    }

    #[inline]
    pub fn ty(&self, id: SymbolId) -> Type {
        self.variable(id).symbol.ty()
    }

    pub fn is_array(&self, id: SymbolId) -> bool {
        self.variable(id).symbol.rank != 0
    }

    /// Zeroes every variable and erases every array. A builtin that does so `clears`.
    pub fn clear(&mut self) {
        self.symbols().for_each(|id| self.reset(id));
        self.base = self.language.arrays.base.into();
    }

    /// Zeroes a variable, or erases an array. A builtin that does so `erases`.
    pub fn reset(&mut self, id: SymbolId) {
        if self.is_array(id) {
            self.element_count -= self.len(id) * self.weight(id);
        }
        self.variables[id.0 as usize].extents.clear();
        self.allocate(id, usize::from(!self.is_array(id)));
    }

    /// Gives a variable so many new elements.
    fn allocate(&mut self, id: SymbolId, count: usize) {
        let Variable { symbol, word, elements, .. } = &mut self.variables[id.0 as usize];
        let size = if symbol.holding.is_half_word() { count.div_ceil(2) } else { count };
        let first = match symbol.rank {
            0 => *word,
            _ => {
                word.map(|word| word + symbol.own_words()).filter(|_| count <= symbol.room as usize)
            }
        };
        *elements = match first {
            _ if symbol.ty() == Type::Text => {
                let blank = || Text::new(vec![b' '; self.language.initial_blanks]);
                Elements::Texts(std::iter::repeat_with(blank).take(count).collect())
            }
            Some(first) => {
                self.words[first..][..size].fill(0);
                Elements::InBlock { first, count }
            }
            None => Elements::Words { words: vec![0; size], count },
        };
        self.publish(id);
    }

    /// Tells generated code where a variable's elements are.
    fn publish(&mut self, id: SymbolId) {
        let variable = &mut self.variables[id.0 as usize];
        let Some(word) = variable.word else { return };
        let address = match &mut variable.elements {
            Elements::InBlock { .. } if variable.symbol.rank == 0 => return,
            Elements::InBlock { first, .. } => {
                self.words.as_mut_ptr().wrapping_add(*first).expose_provenance()
            }
            Elements::Words { words, .. } => words.as_mut_ptr().expose_provenance(),
            Elements::Texts(elements) => elements.as_mut_ptr().expose_provenance(),
        };
        let words = &mut self.words[word..word + variable.symbol.own_words()];
        words[layout::ARRAY_ELEMENTS] = address as u64;
        if variable.symbol.rank == 0 {
            return;
        }
        words[layout::ARRAY_BASE] = variable.base.into();
        let extents = &mut words[layout::ARRAY_EXTENTS..];
        extents.fill(0);
        if extents.len() == variable.extents.len() {
            extents.iter_mut().zip(&variable.extents).for_each(|(word, &n)| *word = n.into());
        }
    }

    #[inline]
    fn variable(&self, id: SymbolId) -> &Variable {
        &self.variables[id.0 as usize]
    }

    pub fn get(&self, place: Place) -> Operand<'_> {
        match self.ty(place.symbol) {
            Type::Text => Operand::Text(self.text(place).bytes()),
            Type::Number(_) => Operand::Number(self.number(place)),
        }
    }

    /// The value of a numeric place, in its variable's own format.
    pub fn number(&self, place: Place) -> Num {
        self.language.to_nominal(self.working_number(place))
    }

    /// Stores a number that already has the variable's format: see [`crate::Machine::assign`].
    pub fn set_number(&mut self, place: Place, number: Num) {
        self.set_working_number(place, self.language.to_working(number));
    }

    /// The value of a numeric place, as an engine computes with it.
    pub fn working_number(&self, place: Place) -> Num {
        let (format, bits) = (self.working_format(place.symbol), self.raw(place));
        match self.variable(place.symbol).symbol.holding {
            Holding::Plain | Holding::Short => Num { format, bits },
            Holding::Whole => whole::decode(format, bits as i64, 0),
            Holding::Narrow => whole::decode(format, (bits as i32).into(), 0),
            Holding::Scaled(places) => whole::decode(format, bits as i64, places),
        }
    }

    pub fn set_working_number(&mut self, place: Place, number: Num) {
        debug_assert_eq!(number.format, self.working_format(place.symbol));
        let bits = match self.variable(place.symbol).symbol.holding {
            Holding::Plain | Holding::Short => number.bits,
            Holding::Whole => whole::encode(number, 0) as u64,
            Holding::Narrow => number.to_i64(Rounding::Trunc) as u64,
            Holding::Scaled(places) => whole::encode(number, places) as u64,
        };
        self.set_raw(place, bits);
    }

    pub(crate) fn working_format(&self, id: SymbolId) -> Format {
        match self.ty(id) {
            Type::Number(format) => self.language.working_format(format),
            Type::Text => unreachable!("a string was used as a number"),
        }
    }

    /// A numeric place's bits, however it is held.
    pub(crate) fn raw(&self, place: Place) -> u64 {
        let variable = self.variable(place.symbol);
        let words = match &variable.elements {
            Elements::InBlock { first, .. } => &self.words[*first..],
            Elements::Words { words, .. } => words,
            Elements::Texts(_) => unreachable!("a string was used as a number"),
        };
        let (index, shift, mask) = variable.bits_of(place.element);
        words[index] >> shift & mask
    }

    pub(crate) fn set_raw(&mut self, place: Place, bits: u64) {
        let variable = &mut self.variables[place.symbol.0 as usize];
        let (index, shift, mask) = variable.bits_of(place.element);
        let word = match &mut variable.elements {
            Elements::InBlock { first, .. } => &mut self.words[*first + index],
            Elements::Words { words, .. } => &mut words[index],
            Elements::Texts(_) => unreachable!("a string was used as a number"),
        };
        *word = *word & !(mask << shift) | (bits & mask) << shift;
    }

    #[inline]
    pub fn text(&self, place: Place) -> &Text {
        match &self.variable(place.symbol).elements {
            Elements::Texts(texts) => &texts[place.element as usize],
            _ => unreachable!("a number was used as a string"),
        }
    }

    #[inline]
    pub fn text_mut(&mut self, place: Place) -> &mut Text {
        match &mut self.variables[place.symbol.0 as usize].elements {
            Elements::Texts(texts) => &mut texts[place.element as usize],
            _ => unreachable!("a number was used as a string"),
        }
    }

    /// Takes over a variable of the program that chained to this one.
    pub(crate) fn inherit(&mut self, old: &mut Store, from: SymbolId) {
        let (ty, is_array) = (old.ty(from), old.is_array(from));
        let id = self.declare(old.name(from), ty, is_array);
        if is_array {
            self.shape(id, old.extents(from).to_vec(), old.variable(from).base);
        }
        for element in 0..old.len(from) as u32 {
            let (source, target) = (Place { symbol: from, element }, Place { symbol: id, element });
            match ty {
                Type::Text => std::mem::swap(self.text_mut(target), old.text_mut(source)),
                Type::Number(_) => self.set_working_number(target, old.working_number(source)),
            }
        }
    }
}

impl Variable {
    /// Where a number is: the index of its word, and its shift and its mask there.
    fn bits_of(&self, element: u32) -> (usize, u32, u64) {
        if self.symbol.holding.is_half_word() {
            return (element as usize / 2, element % 2 * 32, u32::MAX.into());
        }
        (element as usize, 0, u64::MAX)
    }
}
