//! Calls of machine code.

use basc_rt::Type;
use basc_rt::routines::pc;

use super::Parser;
use super::creation::target;
use super::expression::{expression, name};
use super::integers::integer_letters;
use crate::ast::Expr;
use crate::parse::parser::{Parsed, Token};

/// `CALL name [(variable, ...)]`. CALLS passes far addresses.
pub fn call(p: &mut Parser, is_far: bool) -> Parsed {
    let offset = Expr::load(name(p)?);
    p.call(&pc::BEGIN_CALL, [offset]);
    let argument = |p: &mut Parser| {
        let variable = Expr::Place(target(p)?);
        p.call(&pc::PUSH_ADDRESS, [variable, Expr::Constant(is_far.into())]);
        Ok(())
    };
    if p.at("(") {
        p.enclosed(|p| p.list(argument))?;
    }
    p.call(&pc::CALL, []);
    Ok(())
}

/// `DEF USR[digit] = offset`; `None` if the DEF is of another kind.
pub fn def_usr(p: &mut Parser) -> Option<Parsed> {
    p.eat("USR").then(|| {
        let number = digit(p);
        p.expect("=")?;
        let offset = expression(p)?;
        p.call(&pc::DEFINE_USR, [number, offset]);
        Ok(())
    })
}

/// `USR[digit](expression)`, whose value has the type of its argument.
pub fn usr(p: &mut Parser) -> Parsed<Expr> {
    let (number, argument) = (digit(p), p.enclosed(expression)?);
    let (builtin, argument) = match (p.type_of(&argument), argument) {
        (Type::Text, Expr::Load(variable)) => (&pc::USR_OF_VARIABLE, Expr::Place(variable)),
        (Type::Text, text) => (&pc::USR_OF_TEXT, text),
        (Type::DOUBLE, value) => (&pc::USR_OF_DOUBLE, value),
        (_, value) => {
            let letters = integer_letters(p, &value);
            return Ok(Expr::call(&pc::USR, [number, value, letters]));
        }
    };
    Ok(Expr::call(builtin, [number, argument]))
}

fn digit(p: &mut Parser) -> Expr {
    let (Token::Number(_), &[digit @ b'0'..=b'9']) = (p.peek(), p.spelling()) else {
        return Expr::Constant(0);
    };
    p.advance();
    Expr::Constant((digit - b'0').into())
}
