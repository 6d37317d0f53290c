//! Memory, ports and the control of devices.

use basc_rt::ibm::files::control_block;
use basc_rt::ibm::{addresses, checks, images};

use super::arguments::{Arguments, Wanted};
use crate::ast::Expr;
use crate::parse::ibm::expression::reference;
use crate::parse::ibm::files::file_number;
use crate::parse::ibm::{Parser, at_end_of_statement};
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

/// `VARPTR(#file)` and `VARPTR[$](variable)`.
/// Whether the variable is ever assigned is settled afterwards.
pub fn varptr(p: &mut Parser) -> Parsed<Expr> {
    if *p.peek_at(1) == Token::Word("#") {
        return Ok(Expr::call(&control_block::ADDRESS, [p.enclosed(file_number)?]));
    }
    let builtin = if p.eat("$") { &addresses::VARPTR_TEXT } else { &addresses::VARPTR };
    Ok(Expr::call(builtin, [Expr::Place(p.enclosed(reference)?), Expr::Constant(1)]))
}

/// `BLOAD name [, offset]`
pub fn bload(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &images::BLOAD, |p, arguments| {
        arguments.one(p, Wanted::Text)?;
        arguments.options(p, &[Wanted::Word])
    })
}

/// `IOCTL [#]file, text`
pub fn ioctl(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &control_block::CONTROL_STRING, |p, arguments| {
        arguments.add(file_number(p)?, Wanted::Byte);
        p.expect(",")?;
        arguments.one(p, Wanted::Text)
    })
}

/// `IOCTL$([#]file)`
pub fn ioctl_function(p: &mut Parser) -> Parsed<Expr> {
    p.expect("$")?;
    Arguments::call(p, &control_block::CONTROL_STRING, |p, arguments| {
        let number = p.expect("(").and_then(|()| file_number(p))?;
        arguments.check(Expr::call(&control_block::REQUIRE_OPEN, [number.clone()]));
        arguments.push(number);
        p.expect(")")
    })
}

/// `(MOTOR | LCOPY) [byte]`. GW-BASIC 3.23 checks the number and does no more.
pub fn ignored_byte(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        Ok(())
    } else {
        Arguments::statement(p, &checks::CHECK_BYTE, &[Wanted::Byte])
    }
}
