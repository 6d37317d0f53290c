//! Collects a builtin's arguments. If the statement breaks off, those read so far are still
//! evaluated and checked, as the original did before it came to the fault.

use basc_num::Format;
use basc_rt::ibm::checks;
use basc_rt::{Builtin, strings};

use crate::ast::{Expr, Kind};
use crate::parse::ibm::Parser;
use crate::parse::ibm::expression::expression;
use crate::parse::parser::Parsed;

/// What an argument must be.
#[derive(Clone, Copy)]
pub enum Wanted {
    Byte,
    ByteOrText,
    Integer,
    /// From -32768 to 65535.
    Word,
    Single,
    Text,
}

#[derive(Default)]
pub struct Arguments {
    values: Vec<Expr>,
    checks: Vec<Expr>,
}

impl Arguments {
    /// Runs `read`, and calls a builtin with what it collected. The rest are left out.
    pub fn call(
        p: &mut Parser,
        builtin: &'static Builtin,
        read: impl FnOnce(&mut Parser, &mut Arguments) -> Parsed,
    ) -> Parsed<Expr> {
        let mut arguments = Arguments::default();
        if let Err(bad) = read(p, &mut arguments) {
            p.state.evaluated.splice(0..0, arguments.checks);
            return Err(bad);
        }
        arguments.values.resize(builtin.parameters.len(), Expr::Absent);
        Ok(Expr::call(builtin, arguments.values))
    }

    /// The same, as a statement.
    pub fn emit(
        p: &mut Parser,
        builtin: &'static Builtin,
        read: impl FnOnce(&mut Parser, &mut Arguments) -> Parsed,
    ) -> Parsed {
        Arguments::call(p, builtin, read).map(|call| p.emit(Kind::Do(call)))
    }

    /// `expression, ...`
    pub fn statement(p: &mut Parser, builtin: &'static Builtin, wanted: &[Wanted]) -> Parsed {
        Arguments::emit(p, builtin, |p, arguments| arguments.each(p, wanted))
    }

    pub fn push(&mut self, value: Expr) {
        self.values.push(value);
    }

    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Adds something to evaluate only if the statement breaks off.
    pub fn check(&mut self, check: Expr) {
        self.checks.push(check);
    }

    pub fn add(&mut self, value: Expr, wanted: Wanted) {
        let copy = value.clone();
        self.check(match wanted {
            Wanted::Byte => Expr::call(&checks::CHECK_BYTE, [copy]),
            Wanted::ByteOrText => Expr::call(&checks::CHECK_BYTE_OR_TEXT, [copy]),
            Wanted::Integer => Expr::convert(Format::Int16, copy),
            Wanted::Word => Expr::call(&checks::CHECK_WORD, [copy]),
            Wanted::Single => Expr::convert(Format::Single, copy),
            Wanted::Text => Expr::call(&strings::LENGTH, [copy]),
        });
        self.push(value);
    }

    /// `expression`
    pub fn one(&mut self, p: &mut Parser, wanted: Wanted) -> Parsed {
        expression(p).map(|value| self.add(value, wanted))
    }

    /// `expression, ...`
    pub fn each(&mut self, p: &mut Parser, wanted: &[Wanted]) -> Parsed {
        for (position, &wanted) in wanted.iter().enumerate() {
            if position > 0 {
                p.expect(",")?;
            }
            self.one(p, wanted)?;
        }
        Ok(())
    }

    /// An expression, or nothing if a comma is next.
    pub fn skippable(&mut self, p: &mut Parser, wanted: Wanted) -> Parsed {
        if p.at(",") {
            self.push(Expr::Absent);
            return Ok(());
        }
        self.one(p, wanted)
    }

    /// `[, [expression]]...`, where the last comma needs its expression.
    pub fn options(&mut self, p: &mut Parser, wanted: &[Wanted]) -> Parsed {
        for &wanted in wanted {
            if !p.eat(",") {
                break;
            }
            self.skippable(p, wanted)?;
        }
        Ok(())
    }

    /// `(expression, expression)`
    pub fn pair(&mut self, p: &mut Parser, wanted: Wanted) -> Parsed {
        p.enclosed(|p| self.each(p, &[wanted; 2]))
    }
}
