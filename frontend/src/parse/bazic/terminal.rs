//! PRINT, INPUT, LINE and CLS.

use basc_rt::bazic::format::Layout;
use basc_rt::bazic::{errors, input, print};

use super::expression::{Target, number, optional_number, starts_text, target, text};
use super::{Parser, at_end_of_statement};
use crate::ast::Expr;
use crate::parse::parser::{Parsed, Token};

/// What INPUT and INPUT1 do with the Return that ends a reply.
#[derive(PartialEq)]
pub enum LineEnd {
    Echoed,
    Silent,
}

/// `[#device [,]]`
fn device(p: &mut Parser) -> Parsed<Expr> {
    if !p.eat("#") {
        return Ok(Expr::Constant(0));
    }
    let device = number(p)?;
    p.eat(",");
    Ok(device)
}

/// `PRINT [#device [,]] [item, ...] [,]`
pub fn print(p: &mut Parser) -> Parsed {
    let device = if p.eat("#") { number(p)? } else { Expr::Constant(0) };
    p.call(&print::SELECT, [device]);
    let (mut ends_line, mut needs_comma) = (true, false);
    while !at_end_of_statement(p) {
        ends_line = !p.eat(",");
        if ends_line && needs_comma {
            p.call(&print::END_LINE, []);
            return Err(p.expected("`,`"));
        }
        if ends_line {
            item(p)?;
        }
        needs_comma = ends_line;
    }
    if ends_line {
        p.call(&print::END_LINE, []);
    }
    Ok(())
}

/// `%format`, `@(row, column)`, `TAB(column)` or an expression
fn item(p: &mut Parser) -> Parsed {
    if *p.peek() == Token::Bad(errors::FORMAT) {
        return Err(p.bad(errors::FORMAT, "a format is nI, nFm or nEm, with m < n < 34"));
    }
    let (builtin, arguments) = if let Token::Raw(format) = p.peek()
        && let Some((layout, _)) = Layout::parse(format)
    {
        p.advance();
        (&print::SET_FORMAT, vec![Expr::Constant(layout.to_word())])
    } else if p.eat("@") {
        let place = |p: &mut Parser| Ok(vec![number(p)?, p.expect(",").and_then(|()| number(p))?]);
        (&print::MOVE_CURSOR, p.enclosed(place)?)
    } else if p.eat("TAB") {
        (&print::TAB, vec![p.enclosed(number)?])
    } else if starts_text(p) {
        (&print::TEXT, vec![text(p)?])
    } else {
        (&print::NUMBER, vec![number(p)?])
    };
    p.call(builtin, arguments);
    Ok(())
}

/// `INPUT [#device,] ["prompt",] variable, ...`
pub fn input(p: &mut Parser, line_end: LineEnd) -> Parsed {
    let again = p.here();
    let device = device(p)?;
    p.call(&print::SELECT, [device]);
    let mut prompt = b"?".to_vec();
    if let Token::Text(given) = p.peek().clone() {
        p.advance();
        p.expect(",")?;
        prompt = given;
    }
    p.call(&input::ASK, [Expr::Text(prompt), Expr::Constant((line_end == LineEnd::Echoed).into())]);
    p.list(|p| {
        let target = target(p)?;
        let is_last = Expr::Constant((!p.at(",")).into());
        let value = match target {
            Target::Number(_) => Expr::call(&input::NUMBER, [Expr::Target(again), is_last]),
            Target::Text(..) => Expr::call(&input::REST_OF_REPLY, []),
        };
        target.store(p, value);
        Ok(())
    })
    .map(drop)
}

/// `LINE [#device,] length [, wraps]`
pub fn line(p: &mut Parser) -> Parsed {
    let arguments = [device(p)?, number(p)?, optional_number(p)?];
    p.call(&print::SET_LINE, arguments);
    Ok(())
}

/// `CLS [#device]`
pub fn clear(p: &mut Parser) -> Parsed {
    let device = device(p)?;
    p.call(&print::CLEAR, [device]);
    Ok(())
}
