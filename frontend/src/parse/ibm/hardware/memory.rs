//! Memory and ports.

use basc_rt::ibm::addresses;

use super::arguments::{Arguments, Wanted};
use crate::ast::Expr;
use crate::parse::ibm::Parser;
use crate::parse::ibm::expression::reference;
use crate::parse::parser::{Parsed, Token};

/// `DEF SEG [= segment]`; `None` if the DEF is of another kind.
pub fn def_seg(p: &mut Parser) -> Option<Parsed> {
    (*p.peek() == Token::Name(b"SEG".to_vec())).then(|| {
        p.advance();
        Arguments::emit(p, &addresses::SET_SEGMENT, |p, arguments| {
            if p.eat("=") { arguments.one(p, Wanted::Word) } else { Ok(()) }
        })
    })
}

/// `WAIT port, mask [, flipped]`
pub fn wait(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &addresses::WAIT, |p, arguments| {
        arguments.each(p, &[Wanted::Word, Wanted::Byte])?;
        arguments.options(p, &[Wanted::Byte])
    })
}

/// `VARPTR[$](variable)`. Whether the variable is ever assigned is settled afterwards.
pub fn varptr(p: &mut Parser) -> Parsed<Expr> {
    let builtin = if p.eat("$") { &addresses::VARPTR_TEXT } else { &addresses::VARPTR };
    Ok(Expr::call(builtin, [Expr::Place(p.enclosed(reference)?), Expr::Constant(1)]))
}
