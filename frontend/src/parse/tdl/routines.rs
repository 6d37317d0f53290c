//! Calls of machine code.

use basc_rt::routines::z80;

use super::Parser;
use super::expression::expression;
use crate::ast::{Expr, Kind};
use crate::parse::parser::Parsed;

/// `CALL address [, expression]...`
pub fn call(p: &mut Parser) -> Parsed {
    let mut builtin = &z80::BEGIN_CALL;
    // All are evaluated first, since one may call a function that makes a CALL of its own.
    let values = p.list(|p| {
        let (value, real) = (expression(p)?, p.language.real_type());
        let held = p.hidden_variable(real);
        p.emit(Kind::Let(held.into(), value));
        Ok(held)
    })?;
    for held in values {
        p.call(std::mem::replace(&mut builtin, &z80::PUSH_WORD), [Expr::load(held)]);
    }
    p.call(&z80::CALL_WITH_STACK, []);
    Ok(())
}
