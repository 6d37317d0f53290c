//! Evaluates expressions, finding each type as it goes.

use basc_frontend::ast::{Expr, Formula, Kind, Name, Reference};
use basc_num::{Format, Num, Operator};
use basc_rt::builtin::{Argument, ParameterKind};
use basc_rt::image::Definition;
use basc_rt::{Builtin, Condition, NodeId, Place, Result, Type, Value, numbers};

use crate::Run;

/// An evaluated argument of a builtin.
enum Evaluated {
    Absent,
    Word(u64),
    Value(Value),
}

impl Run<'_> {
    /// Evaluates for the effects alone.
    pub(crate) fn perform(&mut self, expr: &Expr) -> Result {
        match expr {
            Expr::Call(builtin, arguments) => self.call(builtin, arguments).map(drop),
            _ => self.evaluate(expr).map(drop),
        }
    }

    /// A number comes in its working format.
    pub(crate) fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        let language = self.m.language;
        Ok(Value::Number(match expr {
            Expr::Number(number) => language.to_working(*number),
            Expr::Text(text) => return Ok(Value::Text(text.clone())),
            Expr::Load(reference) => return self.load(reference),
            Expr::Arithmetic(operator, pair) => return self.arithmetic(*operator, pair),
            Expr::Function(function, argument) => {
                let argument = self.number(argument)?;
                let format = language.function_format(*function, self.format_of(argument));
                let argument = self.convert(argument, format)?;
                self.m.resolve(numbers::function(*function, argument))?
            }
            Expr::Convert(format, argument) => self.number_as(argument, *format)?,
            Expr::Compare(relation, pair) => {
                let ordering = match (self.evaluate(&pair[0])?, self.evaluate(&pair[1])?) {
                    (Value::Text(a), Value::Text(b)) => Some(self.m.compare_texts(&a, &b)),
                    (Value::Number(a), Value::Number(b)) => {
                        let format = self.format_of(a).max(self.format_of(b));
                        numbers::compare(self.convert(a, format)?, self.convert(b, format)?)
                    }
                    _ => return self.m.fail(Condition::TypeMismatch),
                };
                self.count(i64::from(relation.holds(ordering)) * i64::from(language.true_value))
            }
            Expr::Logic(operator, pair) => {
                let (left, right) = (self.word(&pair[0])?, self.word(&pair[1])?);
                self.count(operator.apply(left, right))
            }
            Expr::Not(operand) => {
                let word = self.word(operand)?;
                self.count(!word)
            }
            Expr::Quotient(pair) => self.divide_words(pair, |a, b| a / b)?,
            Expr::Remainder(pair) => self.divide_words(pair, |a, b| a % b)?,
            Expr::Call(builtin, arguments) => match self.call(builtin, arguments)? {
                Some(Value::Number(number)) => language.to_working(number),
                Some(text) => return Ok(text),
                None => unreachable!("{builtin:?} gives no value"),
            },
            Expr::Formula(name, arguments) => return self.formula(*name, arguments),
            Expr::Fail(code, before) => {
                before.iter().try_for_each(|expr| self.perform(expr))?;
                return Err((*code).into());
            }
            _ => unreachable!("{expr:?} has no value"),
        }))
    }

    pub(crate) fn number(&mut self, expr: &Expr) -> Result<Num> {
        match self.evaluate(expr)? {
            Value::Number(number) => Ok(number),
            Value::Text(_) => self.m.fail(Condition::TypeMismatch),
        }
    }

    pub(crate) fn number_as(&mut self, expr: &Expr, format: Format) -> Result<Num> {
        let number = self.number(expr)?;
        self.convert(number, format)
    }

    pub(crate) fn index(&mut self, expr: &Expr) -> Result<i32> {
        let number = self.number(expr)?;
        self.m.index(number)
    }

    pub(crate) fn subscripts(&mut self, list: &[Expr]) -> Result<Vec<i64>> {
        list.iter().map(|expr| self.index(expr).map(i64::from)).collect()
    }

    pub(crate) fn place(&mut self, reference: &Reference) -> Result<Place> {
        let symbol = self.symbol(reference.name, !reference.subscripts.is_empty());
        if reference.subscripts.is_empty() {
            return Ok(Place::of(symbol));
        }
        let subscripts = self.subscripts(&reference.subscripts)?;
        self.m.store.element(symbol, &subscripts)
    }

    pub(crate) fn coerce(&mut self, value: Value, ty: Type) -> Result<Value> {
        match (value, ty) {
            (Value::Number(it), Type::Number(format)) => {
                self.convert(it, format).map(Value::Number)
            }
            (text @ Value::Text(_), Type::Text) => Ok(text),
            _ => self.m.fail(Condition::TypeMismatch),
        }
    }

    fn convert(&mut self, number: Num, format: Format) -> Result<Num> {
        self.m.convert(number, self.m.language.working_format(format))
    }

    fn format_of(&self, number: Num) -> Format {
        self.m.language.nominal_format(number.format)
    }

    fn count(&self, value: i64) -> Num {
        self.m.language.to_working(Num::from_i64(self.m.language.count_format(), value))
    }

    fn word(&mut self, expr: &Expr) -> Result<i64> {
        Ok(self.number_as(expr, Format::Int16)?.bits as i64)
    }

    fn load(&mut self, reference: &Reference) -> Result<Value> {
        let (spelling, ty) = (reference.name.spelling, self.type_of(reference.name));
        if reference.subscripts.is_empty()
            && let Some((.., value)) =
                self.parameters.iter().find(|it| (it.0, it.1) == (spelling, ty))
        {
            return Ok(value.clone());
        }
        let place = self.place(reference)?;
        Ok(match ty {
            Type::Number(_) => Value::Number(self.m.store.working_number(place)),
            Type::Text => self.m.store.get(place).to_value(),
        })
    }

    fn arithmetic(&mut self, operator: Operator, [left, right]: &[Expr; 2]) -> Result<Value> {
        match (self.evaluate(left)?, self.evaluate(right)?) {
            (Value::Number(a), Value::Number(b)) => {
                let (left, right) = (self.format_of(a), self.format_of(b));
                let format = self.m.language.arithmetic_format(operator, left, right);
                let (a, b) = (self.convert(a, format)?, self.convert(b, format)?);
                self.m.arithmetic(a, operator, b).map(Value::Number)
            }
            (Value::Text(mut a), Value::Text(b)) if operator == Operator::Add => {
                self.m.check_length(a.len() + b.len())?;
                a.extend(b);
                Ok(Value::Text(a))
            }
            _ => self.m.fail(Condition::TypeMismatch),
        }
    }

    fn divide_words(&mut self, pair: &[Expr; 2], divide: fn(i64, i64) -> i64) -> Result<Num> {
        let (dividend, divisor) = (self.word(&pair[0])?, self.word(&pair[1])?);
        if divisor == 0 {
            return self.m.divide_word_by_zero(dividend);
        }
        let language = self.m.language;
        Ok(language.to_working(Num::from_i64(language.real, divide(dividend, divisor))))
    }

    fn call(&mut self, builtin: &Builtin, arguments: &[Expr]) -> Result<Option<Value>> {
        let typed = arguments.iter().zip(builtin.parameters);
        let evaluated: Vec<Evaluated> =
            typed.map(|(expr, &kind)| self.argument(expr, kind)).collect::<Result<_>>()?;
        let arguments = evaluated.iter().map(|argument| match argument {
            Evaluated::Absent => Argument::Absent,
            Evaluated::Word(word) => Argument::Word(*word),
            Evaluated::Value(value) => Argument::Operand(value.as_operand()),
        });
        (builtin.call)(self.m, &arguments.collect::<Vec<_>>())
    }

    fn argument(&mut self, expr: &Expr, kind: ParameterKind) -> Result<Evaluated> {
        Ok(Evaluated::Word(match expr {
            Expr::Absent => return Ok(Evaluated::Absent),
            Expr::Constant(value) => *value as u64,
            Expr::Place(reference) => self.place(reference)?.to_word(),
            Expr::Symbol { name, is_array } => self.symbol(*name, *is_array).0.into(),
            Expr::Target(label) => label.0.into(),
            _ if kind == ParameterKind::Whole => self.index(expr)? as u64,
            _ => {
                return Ok(Evaluated::Value(match (self.evaluate(expr)?, kind) {
                    (Value::Number(_), ParameterKind::Text)
                    | (Value::Text(_), ParameterKind::Number) => {
                        return self.m.fail(Condition::TypeMismatch);
                    }
                    (Value::Number(it), _) => Value::Number(self.m.language.to_nominal(it)),
                    (text, _) => text,
                }));
            }
        }))
    }

    /// DEF FN.
    pub(crate) fn define_formula(&mut self, node: NodeId, name: Name) {
        let definitions = self.program.image.definitions_of(self.program.spelling(name));
        let number = definitions.take_while(|&other| other <= node).count();
        let cell = self.formula_cell(name);
        self.m.store.set_number(cell, Num::int(number as i16));
    }

    fn formula_cell(&mut self, name: Name) -> Place {
        let ty = self.type_of(name);
        let symbol = self.state.formulas.entry((name.spelling, ty)).or_insert_with(|| {
            let variable = Definition::variable(self.program.spelling(name), ty);
            self.m.store.declare(&variable, Type::INTEGER, false)
        });
        Place::of(*symbol)
    }

    fn formula(&mut self, name: Name, arguments: &[Expr]) -> Result<Value> {
        let cell = self.formula_cell(name);
        let chosen = (self.m.store.number(cell).bits as usize).checked_sub(1);
        let mut definitions = self.program.image.definitions_of(self.program.spelling(name));
        let Some(node) = chosen.and_then(|index| definitions.nth(index)) else {
            return self.m.fail(Condition::UndefinedFunction);
        };
        let Kind::Formula(formula) = &self.program.nodes[node as usize].kind else {
            unreachable!()
        };
        if arguments.len() != formula.parameters.len() {
            return self.m.fail(Condition::WrongArgumentCount);
        }
        let mut parameters = Vec::new();
        for (argument, &parameter) in arguments.iter().zip(&formula.parameters) {
            let (value, ty) = (self.evaluate(argument)?, self.type_of(parameter));
            parameters.push((parameter.spelling, ty, self.coerce(value, ty)?));
        }
        // An expression has no way to stop recursing.
        if self.active_formulas.contains(&node) || self.active_formulas.len() >= Formula::DEEPEST {
            return self.m.fail(Condition::TooManyCalls);
        }
        self.active_formulas.push(node);
        let outer = std::mem::replace(&mut self.parameters, parameters);
        let value = self.evaluate(&formula.body)?;
        self.parameters = outer;
        self.active_formulas.pop();
        self.coerce(value, self.type_of(name))
    }
}
