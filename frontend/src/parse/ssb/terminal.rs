//! PRINT, INPUT and LIST.

use basc_rt::ssb::{errors, input, listing, print};

use super::declarations::{is_text, store};
use super::expression::{enclosed, expect, expected, number, probed, reference, starts_text};
use super::{HIGHEST_LINE, Parser, at_end_of_statement};
use crate::ast::Expr;
use crate::parse::parser::{Parsed, Token};

/// `[#port [,]]`, which it selects.
pub fn port(p: &mut Parser) -> Parsed {
    let mut port = Expr::Absent;
    if p.eat("#") {
        port = number(p)?;
        p.eat(",");
    }
    p.call(&print::SELECT, [port]);
    Ok(())
}

/// `PRINT [#port,] [item | , | ;]...`
pub fn print(p: &mut Parser) -> Parsed {
    port(p)?;
    let next_zone = |p: &mut Parser| p.call(&print::NEXT_ZONE, []);
    if items(p, print_item, next_zone)? {
        p.call(&print::END_LINE, []);
    }
    Ok(())
}

fn print_item(p: &mut Parser) -> Parsed {
    let (builtin, value) = if p.eat("TAB") {
        (&print::TAB, enclosed(p, number)?)
    } else {
        (if starts_text(p) { &print::TEXT } else { &print::NUMBER }, probed(p)?)
    };
    p.call(builtin, [value]);
    Ok(())
}

/// The list of PRINT or WRITE. Says whether it ends the line, as it does unless a separator is last.
pub fn items(
    p: &mut Parser,
    item: impl Fn(&mut Parser) -> Parsed,
    comma: impl Fn(&mut Parser),
) -> Parsed<bool> {
    let (mut is_empty, mut after_item) = (true, false);
    while !at_end_of_statement(p) {
        is_empty = false;
        after_item = match p.word() {
            "," | ";" => {
                if p.advance() == Token::Word(",") {
                    comma(p);
                }
                false
            }
            _ if after_item => return Err(expected(p, errors::ILLEGAL_CHARACTER, "`,` or `;`")),
            _ => item(p).map(|()| true)?,
        };
    }
    Ok(is_empty || after_item)
}

/// `INPUT [#port,] ["prompt",] variable, ...`
pub fn input(p: &mut Parser) -> Parsed {
    port(p)?;
    if let Token::Text(prompt) = p.peek().clone() {
        p.advance();
        p.call(&print::TEXT, [Expr::Text(prompt)]);
        expect(p, ",", errors::INPUT)?;
    }
    p.call(&input::BEGIN, []);
    p.list(|p| {
        let target = reference(p)?;
        let builtin = if is_text(&target) { &input::TEXT } else { &input::NUMBER };
        store(p, target, Expr::call(builtin, []));
        Ok(())
    })
    .map(drop)
}

/// `LIST [#port,] [line [- line]]`
pub fn list(p: &mut Parser) -> Parsed {
    port(p)?;
    let (mut first, mut last) = (0, HIGHEST_LINE);
    if !at_end_of_statement(p) {
        first = p.line_number()?;
        last = if p.eat("-") || p.eat(",") { p.line_number()? } else { first };
    }
    p.call(&listing::LIST, [first, last].map(|line| Expr::Constant(line.min(HIGHEST_LINE) as i32)));
    Ok(())
}
