//! Dimensioning and subscripting.

use super::{Elements, Place, Store, SymbolId};
use crate::{Condition, Result, Type};

/// The most elements that all arrays may have together.
const MOST_ELEMENTS: usize = 1 << 22;
/// A string counts as this many, which bounds the memory that their texts can take.
const STRING_WEIGHT: usize = 8;

impl Store {
    /// How many elements a symbol has: 1 for a simple variable, 0 before an array is dimensioned.
    pub fn len(&self, id: SymbolId) -> usize {
        match &self.variable(id).elements {
            Elements::InBlock { count, .. } | Elements::Words { count, .. } => *count,
            Elements::Texts(elements) => elements.len(),
        }
    }

    /// The number of subscripts in each dimension; none before the array is dimensioned.
    pub fn extents(&self, id: SymbolId) -> &[u32] {
        &self.variable(id).extents
    }

    /// DIM, with the highest subscript of each dimension.
    pub fn dimension(&mut self, id: SymbolId, bounds: &[i64]) -> Result {
        if !self.extents(id).is_empty() {
            if !self.language.arrays.redimensions {
                return self.fail(Condition::AlreadyDimensioned);
            }
            self.reset(id);
        }
        let mut extents = Vec::new();
        let mut count = 1_usize;
        for &bound in bounds {
            let extent = match bound - i64::from(self.base) {
                _ if bound < 0 => return self.fail(Condition::NegativeSubscript),
                ..0 => return self.fail(Condition::SubscriptOutOfRange),
                span => span as u32 + 1,
            };
            count = count.saturating_mul(extent as usize);
            extents.push(extent);
        }
        if count.saturating_mul(self.weight(id)) > MOST_ELEMENTS.saturating_sub(self.element_count)
        {
            return self.fail(Condition::OutOfMemory);
        }
        self.shape(id, extents, self.base);
        Ok(())
    }

    /// How much each element of an array counts towards the limit.
    pub(super) fn weight(&self, id: SymbolId) -> usize {
        if self.ty(id) == Type::Text { STRING_WEIGHT } else { 1 }
    }

    /// Gives an array that has no elements a shape.
    pub(super) fn shape(&mut self, id: SymbolId, extents: Vec<u32>, base: u32) {
        let count = extents.iter().map(|&n| n as usize).reduce(|a, b| a * b).unwrap_or(0);
        let variable = &mut self.variables[id.0 as usize];
        (variable.extents, variable.base) = (extents, base);
        self.element_count += count * self.weight(id);
        self.allocate(id, count);
    }

    /// The element with these subscripts. An array is dimensioned by its first use.
    pub fn element(&mut self, id: SymbolId, subscripts: &[i64]) -> Result<Place> {
        let rules = self.language.arrays;
        if subscripts.iter().any(|&subscript| subscript < 0) && rules.checks_each_subscript {
            return self.fail(Condition::NegativeSubscript);
        }
        if self.extents(id).is_empty() && subscripts.len() <= rules.implicit_rank {
            let bound = (rules.implicit_bound)(self.base).into();
            self.dimension(id, &vec![bound; subscripts.len()])?;
        }
        let variable = self.variable(id);
        if variable.extents.len() != subscripts.len() {
            return self.fail(Condition::WrongSubscriptCount);
        }
        let (mut element, is_by_columns) =
            (0, variable.symbol.first_subscript_fastest(&self.language));
        for position in 0..subscripts.len() {
            let last = subscripts.len() - 1;
            let axis = if is_by_columns { last - position } else { position };
            let extent = i64::from(variable.extents[axis]);
            let index = subscripts[axis] - i64::from(variable.base);
            if rules.checks_each_subscript && !(0..extent).contains(&index) {
                return self.fail(Condition::SubscriptOutOfRange);
            }
            element = element * extent + index;
        }
        if !(0..self.len(id) as i64).contains(&element) {
            return self.fail(Condition::SubscriptOutOfRange);
        }
        Ok(Place { symbol: id, element: element as u32 })
    }

    fn fail<T>(&self, condition: Condition) -> Result<T> {
        Err(self.language.code(condition).into())
    }
}
