//! Calls of builtins, and DEF FN, which is expanded in place.

use basc_rt::builtin::{ParameterKind, ResultKind};
use basc_rt::image::Definition;
use basc_rt::{Builtin, Condition, NodeId, SymbolId, Type, layout, strings};

use super::expressions::{Number, Typed};
use super::places::Location;
use super::texts::Text;
use super::{Diverged, Lowered, Lowering};
use crate::ast::{Expr, Formula, Kind, Name};
use crate::ir::{CellId, Edge, End, IntOp, Op, Outside, Ty, Value};

impl Lowering<'_, '_> {
    pub(super) fn call(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Expr],
    ) -> Lowered<Option<Typed>> {
        if *builtin == strings::LENGTH {
            let length = self.text(&arguments[0])?.length;
            let most = if self.language().has_integers { i16::MAX.into() } else { 1 << 23 };
            let length = self.int_with(IntOp::Min, length, most);
            return Ok(Some(Typed::Number(self.count(length))));
        }
        let (mut words, mut changed) = (Vec::new(), Vec::new());
        for (argument, &kind) in arguments.iter().zip(builtin.parameters) {
            self.argument(builtin, argument, kind, &mut words, &mut changed)?;
        }
        match self.intrinsic(builtin, &words).as_deref() {
            Some(&[length, address]) => return Ok(Some(Typed::Text(Text { length, address }))),
            Some(&[code]) => return Ok(Some(Typed::Number(self.count(code)))),
            _ => {}
        }
        let format = match builtin.result {
            ResultKind::Number(format) => Some(format),
            ResultKind::Real => Some(self.language().real),
            _ => None,
        };
        let ty =
            (builtin.result != ResultKind::Nothing).then(|| format.map_or(Ty::Int, Ty::Number));
        let result = self.call_changing(builtin, &words, ty, changed);
        if builtin.effects.ends {
            return Err(self.leave_signalled());
        }
        Ok(result.map(|value| match format {
            Some(format) => Typed::Number(Number {
                value: self.reformat(value, self.symbols.ty_of(format)),
                format,
            }),
            None if builtin.result == ResultKind::Text => Typed::Text(self.returned_text(value)),
            None => Typed::Number(self.count(value)),
        }))
    }

    /// Converts between a working format and an original's, which builtins use.
    fn reformat(&mut self, value: Value, ty: Ty) -> Value {
        match (self.function.types[value], ty) {
            (Ty::Number(from), Ty::Number(to)) if from != to => {
                self.compute(Op::Reformat, &[value], ty)
            }
            _ => value,
        }
    }

    fn argument(
        &mut self,
        builtin: &Builtin,
        expr: &Expr,
        kind: ParameterKind,
        words: &mut Vec<Value>,
        changed: &mut Vec<CellId>,
    ) -> Lowered {
        let word = match expr {
            Expr::Absent => {
                let absent = self.constant(layout::ABSENT as i64);
                words.extend(std::iter::repeat_n(absent, kind.words()));
                return Ok(());
            }
            Expr::Constant(value) => self.constant((*value).into()),
            Expr::Target(label) => self.constant(label.0.into()),
            Expr::Place(reference) => {
                let location = self.locate(reference)?;
                self.symbols.symbols[location.symbol.0 as usize].is_by_rows &=
                    !builtin.effects.exposes;
                changed.extend(self.hand_over(builtin, location.symbol));
                self.place_word(location)
            }
            Expr::Symbol { name, is_array } => {
                let symbol = self.symbol(*name, *is_array);
                self.symbols.symbols[symbol.0 as usize].is_by_rows &= builtin.effects.erases;
                if builtin.effects.writes || builtin.effects.exposes {
                    changed.extend(self.hand_over(builtin, symbol));
                }
                self.constant(symbol.0.into())
            }
            _ if kind == ParameterKind::Whole => self.index(expr)?,
            _ => match (self.expr(expr)?, kind) {
                (Typed::Number(_), ParameterKind::Text)
                | (Typed::Text(_), ParameterKind::Number) => {
                    return Err(self.fail_with(Condition::TypeMismatch));
                }
                (Typed::Text(text), _) => {
                    words.push(text.length);
                    text.address
                }
                (Typed::Number(number), _) => {
                    words.push(self.constant((layout::NUMBER_MARK + number.format as u64) as i64));
                    self.reformat(number.value, Ty::Number(number.format))
                }
            },
        };
        words.push(word);
        Ok(())
    }

    /// Notes what a builtin may do to a variable, and gives its cell.
    fn hand_over(&mut self, builtin: &Builtin, symbol: SymbolId) -> Option<CellId> {
        let cell = self.symbols.cell_of(symbol)?;
        let is_whole = builtin.effects.reads_data && self.symbols.is_data_whole;
        self.symbols.widen(cell, if is_whole { Outside::WholeNumbers } else { Outside::Anything });
        self.symbols.cells[cell].is_exposed |= builtin.effects.exposes;
        Some(cell)
    }

    /// The variable that says which definition of a function is in force, counting from 1.
    fn definition_variable(&mut self, name: Name) -> Location {
        let spelling = Definition::variable(self.flow.program.spelling(name), self.type_of(name));
        Location { symbol: self.symbols.declare(&spelling, Type::INTEGER, 0), position: None }
    }

    pub(super) fn define_formula(&mut self, formula: &Formula) {
        let program = self.flow.program;
        let definitions = program.image.definitions_of(program.spelling(formula.name));
        let number = definitions.take_while(|&node| node <= self.node).count();
        let (variable, number) =
            (self.definition_variable(formula.name), self.constant(number as i64));
        self.store_number(variable, number);
    }

    pub(super) fn formula(&mut self, name: Name, arguments: &[Expr]) -> Lowered<Typed> {
        if self.is_too_large() {
            return Err(self.leave_signalled());
        }
        let (ty, merge) = (self.type_of(name), self.new_block());
        let program = self.flow.program;
        let definitions = program.image.definitions_of(program.spelling(name));
        let (mut cases, mut edges, mut returns) = (Vec::new(), Vec::new(), false);
        for (node, number) in definitions.zip(1..) {
            let Kind::Formula(formula) = self.flow.kind(node) else { continue };
            if !self.symbols.may_have_run(node) || formula.name.ty.is_some_and(|it| it != ty) {
                continue;
            }
            let expansion = self.aside(|it| {
                let arguments = match it.expand(node, formula, arguments, ty)? {
                    Typed::Number(number) => vec![number.value],
                    Typed::Text(text) => vec![text.length, text.address],
                };
                returns = true;
                Err(it.end(End::Jump(Edge { to: merge, arguments })))
            });
            cases.push(number);
            edges.push(expansion.into());
        }
        let undefined = self.aside(|it| Err(it.fail_with(Condition::UndefinedFunction)));
        self.function.blocks[undefined].is_cold = true;
        edges.push(undefined.into());
        let variable = self.definition_variable(name);
        let chosen = self.load_number(variable);
        self.end(End::Switch(chosen, cases, edges));
        if !returns {
            return Err(Diverged);
        }
        self.block = merge;
        let mut parameter = |ty| self.add_parameter(merge, ty);
        Ok(match ty {
            Type::Text => {
                Typed::Text(Text { length: parameter(Ty::Int), address: parameter(Ty::Int) })
            }
            Type::Number(format) => Typed::Number(Number {
                value: self.add_parameter(merge, self.symbols.ty_of(format)),
                format,
            }),
        })
    }

    fn expand(
        &mut self,
        node: NodeId,
        formula: &Formula,
        arguments: &[Expr],
        ty: Type,
    ) -> Lowered<Typed> {
        if arguments.len() != formula.parameters.len() {
            return Err(self.fail_with(Condition::WrongArgumentCount));
        }
        let mut parameters = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&formula.parameters) {
            let (value, ty) = (self.expr(argument)?, self.type_of(parameter));
            parameters.push((parameter.spelling, ty, self.coerce(value, ty)?));
        }
        // An expression has no way to stop recursing.
        if self.active_formulas.contains(&node) || self.active_formulas.len() >= Formula::DEEPEST {
            return Err(self.fail_with(Condition::TooManyCalls));
        }
        self.active_formulas.push(node);
        let outer = std::mem::replace(&mut self.parameters, parameters);
        let value = self.expr(&formula.body);
        self.parameters = outer;
        self.active_formulas.pop();
        self.coerce(value?, ty)
    }
}
