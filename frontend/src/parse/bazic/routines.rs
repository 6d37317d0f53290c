//! Calls of machine code and of CP/M.

use basc_rt::Builtin;

use super::Parser;
use super::expression::number;
use crate::ast::Expr;
use crate::parse::parser::Parsed;

/// `(number [, number])`, after CALL or CPMFN
pub fn call(p: &mut Parser, builtin: &'static Builtin) -> Parsed<Expr> {
    p.enclosed(|p| {
        let first = number(p)?;
        let second = if p.eat(",") { number(p)? } else { Expr::Absent };
        Ok(Expr::call(builtin, [first, second]))
    })
}
