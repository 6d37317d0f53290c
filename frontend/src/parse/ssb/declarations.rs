//! Assignment, DIM, DEF and DATA.

use basc_rt::Type;
use basc_rt::ssb::{control, errors, functions};

use super::expression::{arguments, expect, number, number_name, reference, text};
use super::{Parser, end_of_statement, skip_statement};
use crate::ast::{Expr, Formula, Kind, Reference};
use crate::parse::parser::{Parsed, Token};

const MOST_DIMENSIONS: usize = 2;

/// `[LET] variable = expression`
pub fn assignment(p: &mut Parser) -> Parsed {
    let target = reference(p)?;
    p.expect("=")?;
    let value = if is_text(&target) { text(p)? } else { number(p)? };
    store(p, target, value);
    Ok(())
}

pub fn is_text(target: &Reference) -> bool {
    target.name.ty == Some(Type::Text)
}

/// A string is cut to the STRING length.
pub fn store(p: &mut Parser, target: Reference, value: Expr) {
    let value = if is_text(&target) { Expr::call(&functions::CUT, [value]) } else { value };
    p.emit(Kind::Let(target, value));
}

/// `POKE(address, value)`
pub fn poke(p: &mut Parser) -> Parsed {
    let arguments = arguments(p, functions::POKE.parameters)?;
    expect(p, ")", errors::PARENTHESIS)?;
    p.call(&functions::POKE, arguments);
    Ok(())
}

/// `DIM name(bound [, bound]), ...`
pub fn dim(p: &mut Parser) -> Parsed {
    p.list(|p| {
        let bad = p.bad(errors::DIMENSION, "an array has one or two dimensions");
        let array = reference(p)?;
        if !(1..=MOST_DIMENSIONS).contains(&array.subscripts.len()) {
            return Err(bad);
        }
        p.emit(Kind::Dim(array.name, array.subscripts));
        Ok(())
    })
    .map(drop)
}

/// `DEF FN name (name) = expression`. A bad body is an error only when it is called.
pub fn def(p: &mut Parser) -> Parsed {
    expect(p, "FN", errors::DEF)?;
    let name = number_name(p, errors::DEF)?;
    expect(p, "(", errors::DEF)?;
    let parameters = vec![number_name(p, errors::DEF)?];
    expect(p, ")", errors::DEF)?;
    expect(p, "=", errors::DEF)?;
    let body =
        number(p).and_then(|body| end_of_statement(p).map(|()| body)).unwrap_or_else(|bad| {
            p.report_bad(bad.span, bad.message);
            Expr::Fail(bad.code, Vec::new())
        });
    skip_statement(p);
    p.emit(Kind::Formula(Box::new(Formula { name, parameters, body })));
    Ok(())
}

/// `DATA item, ...`. An item without quotes loses its leading blanks only.
pub fn data(p: &mut Parser) -> Parsed {
    let Token::Raw(items) = p.peek().clone() else { return Ok(()) };
    p.advance();
    basc_rt::items::split(&items).into_iter().for_each(|(text, kind)| p.datum(text, kind));
    Ok(())
}

/// `READ variable, ...`
pub fn read(p: &mut Parser) -> Parsed {
    p.list(|p| reference(p).map(|target| p.call(&control::READ, [Expr::Place(target)]))).map(drop)
}
