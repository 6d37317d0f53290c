//! Finds the variables that the strings of DRAW and PLAY name.

use basc_hal::{Fault, Hardware, Reference, Variables};

use super::errors::TYPE_MISMATCH;
use crate::DefaultTypes;
use crate::memory::{DATA_SEGMENT, Memory};
use crate::prelude::*;
use crate::store::Store;

const MISMATCH: Fault = Fault::Basic(TYPE_MISMATCH.0 as u8);
const BAD_SUBSCRIPT: Fault = Fault::Basic(9);

type Found<T> = std::result::Result<T, Fault>;

pub struct Scope<'a> {
    store: &'a Store,
    memory: &'a Memory,
    types: DefaultTypes,
}

impl<'a> Scope<'a> {
    pub fn of(m: &'a mut Machine) -> (Scope<'a>, &'a mut Hardware) {
        (Scope { types: m.default_types(), store: &m.store, memory: &m.memory }, &mut m.hardware)
    }

    fn value(&self, reference: Reference) -> Found<Operand<'a>> {
        match reference {
            Reference::Named(text) => {
                let text: Vec<u8> =
                    text.iter().filter(|&&byte| byte != b' ').map(u8::to_ascii_uppercase).collect();
                let mut rest = &text[..];
                let value = self.variable(&mut rest)?;
                if rest.is_empty() { Ok(value) } else { Err(Fault::IllegalCall) }
            }
            Reference::Pointer { size, address } => {
                let address = 16 * u32::from(DATA_SEGMENT) + u32::from(address);
                Ok(self.or_unset(self.memory.place_at(address, self.store), size == 3))
            }
        }
    }

    /// `name [(subscript, ...)]`, where a subscript is digits or another variable.
    fn variable(&self, text: &mut &[u8]) -> Found<Operand<'a>> {
        let name = take(text, |byte| byte.is_ascii_alphanumeric() || byte == b'.');
        let ty = match take(text, |byte| b"$%!#".contains(&byte)) {
            _ if name.is_empty() => return Err(Fault::IllegalCall),
            b"$" => Type::Text,
            b"%" => Type::INTEGER,
            b"!" => Type::SINGLE,
            b"#" => Type::DOUBLE,
            _ => self.types.type_of(name),
        };
        let mut subscripts = Vec::new();
        while let Some(rest) = text.strip_prefix(if subscripts.is_empty() { b"(" } else { b"," }) {
            *text = rest;
            subscripts.push(match take(text, |byte| byte.is_ascii_digit()) {
                [] => whole(self.variable(text)?)? as u32,
                digits => digits
                    .iter()
                    .fold(0, |sum, digit| (10 * sum + u32::from(digit - b'0')).min(1 << 24)),
            });
        }
        if !subscripts.is_empty() {
            *text = text.strip_prefix(b")").ok_or(Fault::IllegalCall)?;
        }
        let symbol =
            self.store.find(name, ty, !subscripts.is_empty()).filter(|&id| self.store.len(id) > 0);
        let place = symbol.map(|symbol| self.element(symbol, &subscripts)).transpose()?;
        Ok(self.or_unset(place, ty == Type::Text))
    }

    fn element(&self, symbol: SymbolId, subscripts: &[u32]) -> Found<Place> {
        let extents = self.store.extents(symbol);
        let element =
            subscripts.iter().zip(extents).rev().try_fold(0, |element, (subscript, &extent)| {
                let index =
                    subscript.checked_sub(self.store.base).filter(|&index| index < extent)?;
                Some(element * extent + index)
            });
        let element = element.filter(|_| extents.len() == subscripts.len()).ok_or(BAD_SUBSCRIPT)?;
        Ok(Place { symbol, element })
    }

    fn or_unset(&self, place: Option<Place>, is_text: bool) -> Operand<'a> {
        let unset = if is_text { Operand::Text(b"") } else { Operand::Number(Num::int(0)) };
        place.map_or(unset, |place| self.store.get(place))
    }
}

impl Variables for Scope<'_> {
    fn number(&self, reference: Reference) -> Found<i16> {
        whole(self.value(reference)?)
    }

    fn text(&self, reference: Reference) -> Found<Vec<u8>> {
        let Operand::Text(text) = self.value(reference)? else { return Err(MISMATCH) };
        Ok(text.to_vec())
    }
}

fn whole(value: Operand) -> Found<i16> {
    let Operand::Number(number) = value else { return Err(MISMATCH) };
    number.to_i64(basc_num::Rounding::HalfAway).try_into().map_err(|_| Fault::Overflow)
}

fn take<'t>(text: &mut &'t [u8], is_wanted: impl Fn(u8) -> bool) -> &'t [u8] {
    let (taken, rest) = text.split_at(text.iter().take_while(|&&byte| is_wanted(byte)).count());
    *text = rest;
    taken
}
