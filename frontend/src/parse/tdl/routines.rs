//! Calls of machine code.

use basc_rt::routines::z80;

use super::Parser;
use super::expression::expression;
use crate::parse::parser::Parsed;

/// `CALL address [, expression]...`
pub fn call(p: &mut Parser) -> Parsed {
    let mut builtin = &z80::BEGIN_CALL;
    // All are evaluated first, since one may call a function that makes a CALL of its own.
    for value in p.list(|p| expression(p).map(|value| p.held(value)))? {
        p.call(std::mem::replace(&mut builtin, &z80::PUSH_WORD), [value]);
    }
    p.call(&z80::CALL_WITH_STACK, []);
    Ok(())
}
