//! The statements of the text screen.

use basc_rt::ibm::{errors, screen};

use super::arguments::{Arguments, Wanted};
use super::events;
use crate::ast::Expr;
use crate::parse::ibm::expression::{expression, reference};
use crate::parse::ibm::{Parser, at_end_of_statement, end_of_statement};
use crate::parse::parser::{Parsed, Token};

/// `CLS [what] [,]`
pub fn cls(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &screen::CLS, |p, arguments| {
        if !at_end_of_statement(p) {
            arguments.skippable(p, Wanted::Byte)?;
        }
        comma_or_end(p)?;
        end_of_statement(p)
    })
}

/// Where the original wants one of these, anything else is an illegal call.
fn comma_or_end(p: &mut Parser) -> Parsed {
    if p.eat(",") || at_end_of_statement(p) {
        return Ok(());
    }
    Err(p.bad(errors::ILLEGAL_FUNCTION_CALL, "expected `,` or the end of the statement"))
}

/// `COLOR [first] [, [second] [, third]]`
pub fn color(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        return Err(p.bad(errors::ILLEGAL_FUNCTION_CALL, "COLOR needs a colour"));
    }
    Arguments::emit(p, &screen::COLOUR, |p, arguments| bytes(p, arguments, 3))
}

/// `SCREEN [mode] [, [burst] [, [active page] [, visible page]]]`
pub fn screen(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &screen::SET_MODE, |p, arguments| bytes(p, arguments, 4))
}

/// A list in which any but the last may be left out.
fn bytes(p: &mut Parser, arguments: &mut Arguments, most: usize) -> Parsed {
    p.list(|p| arguments.skippable(p, Wanted::Byte))?;
    if arguments.count() > most {
        return Err(p.bad(errors::ILLEGAL_FUNCTION_CALL, format!("more than {most} arguments")));
    }
    Ok(())
}

/// `LOCATE [row] [, [column] [, [shown] [, [first line] [, last line]]]] [,]`
pub fn locate(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &screen::LOCATE, |p, arguments| {
        while arguments.count() < 5 && !at_end_of_statement(p) {
            arguments.skippable(p, Wanted::Byte)?;
            if !p.eat(",") {
                break;
            }
        }
        end_of_statement(p)
    })
}

/// `WIDTH [columns] [, rows] [,]`
pub fn width(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &screen::SET_SIZE, |p, arguments| {
        match *p.peek() {
            // The original reads no further than a constant that comes first.
            Token::Number(columns) => {
                p.advance();
                arguments.add(Expr::Number(columns), Wanted::Byte);
            }
            _ => arguments.skippable(p, Wanted::Byte)?,
        }
        comma_or_end(p)?;
        if !at_end_of_statement(p) {
            arguments.one(p, Wanted::Byte)?;
            p.eat(",");
        }
        end_of_statement(p)
    })
}

/// `VIEW PRINT [top TO bottom]`
pub fn view_print(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &screen::VIEW_PRINT, |p, arguments| {
        if at_end_of_statement(p) {
            return Ok(());
        }
        arguments.one(p, Wanted::Byte)?;
        p.expect("TO")?;
        arguments.one(p, Wanted::Byte)
    })
}

/// `PALETTE [attribute, colour | USING array(subscripts)]`
pub fn palette(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        return Arguments::statement(p, &screen::RESET_PALETTE, &[]);
    }
    if !p.eat("USING") {
        return Arguments::statement(p, &screen::SET_PALETTE, &[Wanted::Byte, Wanted::Integer]);
    }
    let first = reference(p)?;
    if first.subscripts.is_empty() {
        return Err(p.expected("`(`"));
    }
    p.call(&screen::PALETTE_USING, [Expr::Place(first)]);
    Ok(())
}

/// `KEY (ON | OFF | LIST | number, text | (number) switch)`
pub fn key(p: &mut Parser) -> Parsed {
    if p.eat("LIST") {
        return Arguments::statement(p, &screen::LIST_KEYS, &[]);
    }
    if p.at("ON") || p.at("OFF") {
        let is_shown = p.advance() == Token::Word("ON");
        p.call(&screen::SHOW_KEYS, [Expr::Constant(is_shown.into())]);
        return Ok(());
    }
    let (start, is_enclosed) = (p.position, p.at("("));
    let number = expression(p)?;
    if is_enclosed && !p.at(",") {
        p.position = start;
        return events::switch(p, "KEY");
    }
    Arguments::emit(p, &screen::DEFINE_KEY, |p, arguments| {
        arguments.add(number, Wanted::Byte);
        p.expect(",")?;
        arguments.one(p, Wanted::Text)
    })
}

/// `SCREEN(row, column [, wants colour])`. Any other number of arguments is an illegal call.
pub fn cell(p: &mut Parser) -> Parsed<Expr> {
    Arguments::call(p, &screen::READ_CELL, |p, arguments| {
        p.expect("(")?;
        while !at_end_of_statement(p) {
            arguments.one(p, Wanted::Byte)?;
            if arguments.count() > 1 && p.eat(")") {
                return Ok(());
            }
            if arguments.count() == 3 || !p.eat(",") {
                break;
            }
        }
        Err(p.bad(errors::ILLEGAL_FUNCTION_CALL, "expected two or three arguments, and then `)`"))
    })
}
