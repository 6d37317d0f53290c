//! Functions whose bodies are statements, and whose parameters are ordinary variables.
//!
//! Such a call cannot stay inside an expression, since a program may leave the body by a trap and
//! come back into it. So it becomes nodes of its own, with the caller's pending operands kept in
//! hidden variables that are saved on the BASIC stack.

use basc_num::Format;
use basc_rt::builtin::ResultKind;
use basc_rt::{Condition, SavedParameters, Type};

use super::{Builder, Item};
use crate::ast::{Expr, Kind, Label, Name, Relation};

/// A DEF. Its names all have types.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The body, which ends in [`Kind::Leave`]. The parser makes control pass around it.
    pub body: Label,
    /// Where the body leaves its value: [`Builder::shared_result`], or a cell of its own.
    pub result: Name,
    /// Whether an error in the body is the calling statement's.
    pub is_one_line: bool,
}

impl Builder {
    /// Notes a DEF, and emits what it does when it runs. [`Expr::Invoke`] calls it.
    pub fn define_function(&mut self, definition: Definition) {
        let name = definition.name;
        self.definitions.push(definition);
        if self.language.functions.defined_when_run {
            let (chosen, number) = (self.chosen_definition(name), self.definitions.len());
            self.emit(Kind::Let(chosen.into(), self.count(number as i16)));
        }
    }

    /// The variable in which every function of this type returns its value.
    pub fn shared_result(&mut self, ty: Type) -> Name {
        self.name(b"%RESULT", Some(ty))
    }

    /// The type of an expression, in a dialect whose names all have types.
    pub fn type_of(&self, expr: &Expr) -> Type {
        let language = &self.language;
        let format_of = |operand| match self.type_of(operand) {
            Type::Number(format) => Some(format),
            Type::Text => None,
        };
        let number = |format: Option<Format>| format.map_or(Type::Text, Type::Number);
        match expr {
            Expr::Number(value) => Type::Number(value.format),
            Expr::Text(_) => Type::Text,
            Expr::Load(reference) => reference.name.ty.unwrap_or(language.real_type()),
            Expr::Formula(name, _) | Expr::Invoke(name, _) => {
                name.ty.unwrap_or(language.real_type())
            }
            Expr::Arithmetic(operator, pair) => {
                let formats = format_of(&pair[0]).zip(format_of(&pair[1]));
                number(formats.map(|(a, b)| language.arithmetic_format(*operator, a, b)))
            }
            Expr::Function(function, argument) => number(
                format_of(argument).map(|format| language.function_format(*function, format)),
            ),
            Expr::Convert(format, _) => Type::Number(*format),
            Expr::Compare(..) | Expr::Logic(..) | Expr::Not(_) => {
                Type::Number(language.count_format())
            }
            Expr::Call(builtin, _) => match builtin.result {
                ResultKind::Text => Type::Text,
                ResultKind::Whole => Type::Number(language.count_format()),
                ResultKind::Number(format) => Type::Number(format),
                _ => language.real_type(),
            },
            _ => language.real_type(),
        }
    }

    /// Holds the number of the DEF of this name that ran last, or 0.
    fn chosen_definition(&mut self, name: Name) -> Name {
        let type_code = name.ty.map_or(0, Type::code);
        let spelling = format!("%FN{}.{type_code}", name.spelling);
        self.name(spelling.as_bytes(), Some(Type::Number(self.language.count_format())))
    }

    /// Replaces every [`Expr::Invoke`] with nodes before the one that held it.
    pub(super) fn expand_invocations(&mut self) {
        for item in std::mem::take(&mut self.items) {
            let Item::Node(mut kind) = item else {
                self.items.push(item);
                continue;
            };
            self.expand_operands(kind.operands_mut(), &mut Vec::new());
            self.emit(kind);
        }
    }

    /// `pending` lists the hidden variables whose values are still to be used.
    fn expand_operands(&mut self, mut operands: Vec<&mut Expr>, pending: &mut Vec<Name>) {
        let invokes = |expr: &&mut Expr| expr.contains(&|part| matches!(part, Expr::Invoke(..)));
        let Some(last) = operands.iter().rposition(invokes) else { return };
        for (position, operand) in operands[..=last].iter_mut().enumerate() {
            let outer = pending.len();
            self.expand(operand, pending);
            if position < last {
                pending.truncate(outer);
                self.evaluate_early(operand, pending);
            }
        }
    }

    fn expand(&mut self, expr: &mut Expr, pending: &mut Vec<Name>) {
        let Expr::Invoke(name, arguments) = expr else {
            return self.expand_operands(expr.operands_mut().iter_mut().collect(), pending);
        };
        let value = self.hidden_variable(name.ty.unwrap_or(self.language.real_type()));
        pending.iter().for_each(|&name| self.emit(Kind::Save(name)));
        self.invoke(*name, std::mem::take(arguments), value);
        pending.iter().rev().for_each(|&name| self.emit(Kind::Restore(name)));
        pending.push(value);
        *expr = Expr::load(value);
    }

    /// Evaluates an operand now, because a call that follows it could change its value.
    fn evaluate_early(&mut self, operand: &mut Expr, pending: &mut Vec<Name>) {
        match operand {
            Expr::Number(_) | Expr::Text(_) | Expr::Absent | Expr::Constant(_) => {}
            Expr::Symbol { .. } | Expr::Target(_) => {}
            Expr::Place(reference) => {
                reference.subscripts.iter_mut().for_each(|it| self.evaluate_early(it, pending));
            }
            _ => {
                let held = self.hidden_variable(self.type_of(operand));
                self.emit(Kind::Let(held.into(), std::mem::replace(operand, Expr::load(held))));
                pending.push(held);
            }
        }
    }

    /// Emits a call of whichever DEF of this name is in force, which leaves its result in `value`.
    fn invoke(&mut self, name: Name, mut arguments: Vec<Expr>, value: Name) {
        let numbered = self.definitions.iter().cloned().zip(1..);
        let mut candidates: Vec<_> = numbered.filter(|(it, _)| it.name == name).collect();
        if !self.language.functions.defined_when_run {
            candidates.truncate(1);
        }
        // Each candidate gets its own copy of the arguments, which must not multiply with depth.
        if candidates.len() > 1 {
            self.expand_operands(arguments.iter_mut().collect(), &mut Vec::new());
        }
        let done = self.label();
        for (definition, number) in candidates {
            let otherwise = self.label();
            if self.language.functions.defined_when_run {
                let chosen = Expr::load(self.chosen_definition(name));
                let condition = Expr::compare(Relation::Equal, chosen, self.count(number));
                self.emit(Kind::If { condition, otherwise });
            }
            self.enter(&definition, arguments.clone(), value);
            self.emit(Kind::Goto(done));
            self.place(otherwise);
        }
        self.emit(Kind::Fail(self.language.code(Condition::UndefinedFunction)));
        self.place(done);
    }

    /// Each parameter is assigned before the next argument is evaluated, as in the originals.
    fn enter(&mut self, definition: &Definition, arguments: Vec<Expr>, value: Name) {
        if arguments.len() != definition.parameters.len() {
            return self.emit(Kind::Fail(self.language.code(Condition::WrongArgumentCount)));
        }
        let mut saved = Vec::new();
        for (&parameter, mut argument) in definition.parameters.iter().zip(arguments) {
            let is_text = parameter.ty == Some(Type::Text);
            self.expand(&mut argument, &mut Vec::new());
            match self.language.functions.saves {
                SavedParameters::None => {}
                SavedParameters::Numbers if is_text => {}
                _ => {
                    self.emit(Kind::Save(parameter));
                    saved.push(parameter);
                }
            }
            match self.assign_text.filter(|_| is_text) {
                Some(assign) => self.call(assign, [Expr::Place(parameter.into()), argument]),
                None => self.emit(Kind::Let(parameter.into(), argument)),
            }
        }
        self.emit(Kind::Enter { body: definition.body, is_one_line: definition.is_one_line });
        self.emit(Kind::Let(value.into(), Expr::load(definition.result)));
        saved.into_iter().rev().for_each(|name| self.emit(Kind::Restore(name)));
    }
}
