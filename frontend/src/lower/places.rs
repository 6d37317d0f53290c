//! Variables and array elements.

use basc_num::Operator;
use basc_rt::abi::support;
use basc_rt::{Condition, NodeId, Place, SymbolId, Type, layout, store};

use super::expressions::{Number, Typed};
use super::texts::Text;
use super::{Lowered, Lowering};
use crate::ast::{Expr, Kind, Name, Reference, Relation};
use crate::ir::{At, CellId, Element, IntOp, Op, Ty, Value};

/// A simple variable, or an element whose subscripts have been checked.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub symbol: SymbolId,
    pub position: Option<Value>,
}

impl Lowering<'_, '_> {
    pub(super) fn symbol(&mut self, name: Name, is_array: bool) -> SymbolId {
        self.symbols.symbol(name, self.types, is_array)
    }

    pub(super) fn type_of(&self, name: Name) -> Type {
        self.flow.program.type_of(name, self.types)
    }

    pub(super) fn locate(&mut self, reference: &Reference) -> Lowered<Location> {
        let rank = reference.subscripts.len();
        let symbol = self.symbol(reference.name, rank > 0);
        if rank == 0 {
            return Ok(Location { symbol, position: None });
        }
        let subscripts = self.subscripts(&reference.subscripts)?;
        let has_fast_path = usize::from(self.symbols.symbols[symbol.0 as usize].rank) == rank;
        let shape = self.shapes.get(&symbol).filter(|_| has_fast_path);
        let extents = shape.map(|shape| shape.0.clone());
        let base = self.symbols.base.or(shape.map(|_| self.language().arrays.base.into()));
        let element =
            Element { array: symbol, extents, base, has_fast_path, checks: vec![true; rank] };
        let position = self.attempt(Op::Element(Box::new(element)), &subscripts, Ty::Int);
        Ok(Location { symbol, position: Some(position) })
    }

    /// Rounds subscripts. The runtime checks their conversion only once an access has failed, so
    /// one is checked here if something that a program can see might happen before then.
    fn subscripts(&mut self, list: &[Expr]) -> Lowered<Vec<Value>> {
        let conversion = self.language().to_index;
        let mut values = Vec::new();
        for (position, subscript) in list.iter().enumerate() {
            let number = self.number(subscript)?;
            values.push(self.rounded_by(number, conversion));
            if !list[position + 1..].iter().all(|later| self.is_quiet(later)) {
                self.check_range(values[position], conversion);
            }
        }
        if list.len() > layout::MOST_SUBSCRIPTS {
            return Err(self.fail_with(Condition::WrongSubscriptCount));
        }
        Ok(values)
    }

    /// Whether evaluating an expression can neither fail nor do anything.
    fn is_quiet(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Number(_) => true,
            Expr::Load(it) => it.subscripts.is_empty() && self.type_of(it.name) != Type::Text,
            Expr::Arithmetic(Operator::Add | Operator::Sub, pair) => {
                self.is_quiet(&pair[0])
                    && matches!(pair[1], Expr::Number(it) if it.to_f64().abs() < 1e5)
            }
            _ => false,
        }
    }

    pub(super) fn dimension(&mut self, name: Name, bounds: &[Expr]) -> Lowered {
        let symbol = self.symbol(name, true);
        self.symbols.cell_of(symbol);
        for (position, bound) in self.subscripts(bounds)?.into_iter().enumerate() {
            self.set_register(layout::SUBSCRIPTS + position, bound);
        }
        let words = [self.constant(symbol.0.into()), self.constant(bounds.len() as i64)];
        self.call_for_effect(&support::DIMENSION, &words);
        Ok(())
    }

    /// Takes an array to have the shape that a DIM gives it, and gives the condition for that.
    pub(super) fn check_shape(&mut self, dim: NodeId) -> Option<Value> {
        let Kind::Dim(name, bounds) = self.flow.kind(dim) else { return None };
        let (language, symbol) = (self.language(), self.symbol(*name, true));
        let base = i64::from(language.arrays.base);
        let extent = |bound: &Expr| match bound {
            Expr::Number(bound) => {
                u32::try_from(i64::from(language.to_index.apply(*bound).ok()?) + 1 - base).ok()
            }
            _ => None,
        };
        let extents: Vec<u32> = bounds.iter().map(extent).collect::<Option<_>>()?;
        let size = extents.iter().try_fold(1_u32, |size, &extent| size.checked_mul(extent))?;
        if size == 0 || usize::from(self.symbols.symbols[symbol.0 as usize].rank) != extents.len() {
            return None;
        }
        let expected = [base].into_iter().chain(extents.iter().map(|&extent| extent.into()));
        let conditions: Vec<Value> = (layout::ARRAY_BASE..)
            .zip(expected)
            .map(|(word, expected)| {
                let actual = self.compute(Op::SymbolWord(symbol, word), &[], Ty::Int);
                self.compare_with(Relation::Equal, actual, expected)
            })
            .collect();
        let elements = (!self.symbols.make_room(symbol, size)).then(|| self.elements(symbol));
        self.shapes.insert(symbol, (extents, elements));
        conditions.into_iter().reduce(|a, b| self.int(IntOp::And, a, b))
    }

    fn elements(&mut self, symbol: SymbolId) -> Value {
        match self.shapes.get(&symbol) {
            Some(&(_, Some(elements))) => elements,
            _ => self.compute(Op::SymbolWord(symbol, layout::ARRAY_ELEMENTS), &[], Ty::Int),
        }
    }

    /// The word of a [`Place`].
    pub(super) fn place_word(&mut self, location: Location) -> Value {
        let first = self.constant(Place::of(location.symbol).to_word() as i64);
        location.position.map_or(first, |position| self.int(IntOp::Add, first, position))
    }

    pub(super) fn read(&mut self, reference: &Reference) -> Lowered<Typed> {
        let key = (reference.name.spelling, self.type_of(reference.name));
        if reference.subscripts.is_empty()
            && let Some(parameter) = self.parameters.iter().find(|it| (it.0, it.1) == key)
        {
            return Ok(parameter.2);
        }
        let location = self.locate(reference)?;
        Ok(match key.1 {
            Type::Text => Typed::Text(self.load_text(location)),
            Type::Number(format) => {
                Typed::Number(Number { value: self.load_number(location), format })
            }
        })
    }

    pub(super) fn assign(&mut self, target: &Reference, value: &Expr) -> Lowered {
        let location = self.locate(target)?;
        if self.append(target, location, value)? {
            return Ok(());
        }
        let value = self.expr(value)?;
        match self.coerce(value, self.symbols.type_of(location.symbol))? {
            Typed::Number(number) => self.store_number(location, number.value),
            Typed::Text(text) => self.write_text(location, text, false),
        }
        Ok(())
    }

    pub(super) fn swap(&mut self, first: &Reference, second: &Reference) -> Lowered {
        let (first, second) = (self.locate(first)?, self.locate(second)?);
        match self.symbols.type_of(first.symbol) {
            ty if ty != self.symbols.type_of(second.symbol) => {
                return Err(self.fail_with(Condition::TypeMismatch));
            }
            Type::Text => {
                let words = [self.text_address(first), self.text_address(second)];
                self.call_for_effect(&support::SWAP_TEXTS, &words);
            }
            Type::Number(_) => {
                let (a, b) = (self.load_number(first), self.load_number(second));
                self.store_number(first, b);
                self.store_number(second, a);
            }
        }
        Ok(())
    }

    fn address(&mut self, location: Location) -> (CellId, At, Vec<Value>) {
        let cell = self.symbols.cell_of(location.symbol).expect("it is numeric");
        match location.position {
            None => (cell, At::Home, Vec::new()),
            Some(position) if let Some((_, None)) = self.shapes.get(&location.symbol) => {
                (cell, At::Room, vec![position])
            }
            Some(position) => (cell, At::Element, vec![self.elements(location.symbol), position]),
        }
    }

    pub(super) fn load_number(&mut self, location: Location) -> Value {
        let (cell, at, address) = self.address(location);
        self.load(cell, at, &address)
    }

    pub(super) fn store_number(&mut self, location: Location, value: Value) {
        let (cell, at, address) = self.address(location);
        self.store(cell, at, &address, value);
    }

    /// The address of a string's [`store::Text`].
    pub(super) fn text_address(&mut self, location: Location) -> Value {
        let elements = self.elements(location.symbol);
        let Some(position) = location.position else { return elements };
        let offset = self.int_with(IntOp::Mul, position, store::Text::SIZE as i64);
        self.int(IntOp::Add, elements, offset)
    }

    pub(super) fn load_text(&mut self, location: Location) -> Text {
        let text = self.text_address(location);
        let [address, length] = [store::Text::ADDRESS, store::Text::LENGTH]
            .map(|offset| self.compute(Op::Read(offset), &[text], Ty::Int));
        Text { length, address }
    }
}
