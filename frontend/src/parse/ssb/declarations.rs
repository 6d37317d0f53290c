//! Assignment, DIM, DEF and DATA.

use basc_rt::Type;
use basc_rt::image::DatumKind;
use basc_rt::ssb::{control, errors, functions};

use super::expression::{arguments, expect, number, number_name, reference, text};
use super::{Parser, end_of_statement, skip_statement};
use crate::ast::{Expr, Formula, Kind, Reference, Span};
use crate::parse::parser::{Bad, Parsed, Token};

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

/// The original searched the text for a function, so the first DEF of a name holds from the start.
pub fn define_functions(p: &mut Parser, lines: &[Vec<(Token, Span)>]) {
    let mut defined = Vec::new();
    for statement in
        lines.iter().flat_map(|line| line.split(|(token, _)| *token == Token::Word(":")))
    {
        let mut tokens = statement.iter().skip_while(|(token, _)| *token != Token::Word("DEF"));
        let (Some(_), Some((_, last))) = (tokens.next(), statement.last()) else { continue };
        p.load(tokens.cloned().collect(), last.end);
        if let Ok((formula, _)) = formula(p)
            && !defined.contains(&formula.name)
        {
            defined.push(formula.name);
            p.emit(Kind::Formula(Box::new(formula)));
        }
    }
}

/// DEF, which does nothing when it runs. A bad body is an error only when it is called.
pub fn def(p: &mut Parser) -> Parsed {
    if let (_, Some(bad)) = formula(p)? {
        p.report_bad(bad.span, bad.message);
    }
    skip_statement(p);
    Ok(())
}

/// `FN name (name) = expression`, and any fault in the expression.
fn formula(p: &mut Parser) -> Parsed<(Formula, Option<Bad>)> {
    expect(p, "FN", errors::DEF)?;
    let name = number_name(p, errors::DEF)?;
    expect(p, "(", errors::DEF)?;
    let parameters = vec![number_name(p, errors::DEF)?];
    expect(p, ")", errors::DEF)?;
    expect(p, "=", errors::DEF)?;
    let (body, fault) = match number(p).and_then(|body| end_of_statement(p).map(|()| body)) {
        Ok(body) => (body, None),
        Err(bad) => (Expr::Fail(bad.code, Vec::new()), Some(bad)),
    };
    Ok((Formula { name, parameters, body }, fault))
}

/// `DATA item, ...`. An item without quotes loses its leading blanks only. A comma may end the list.
pub fn data(p: &mut Parser) -> Parsed {
    let Token::Raw(items) = p.peek().clone() else { return Ok(()) };
    p.advance();
    let mut items = basc_rt::items::split(&items);
    items.pop_if(|last| *last == (b"", DatumKind::Bare));
    items.into_iter().for_each(|(text, kind)| p.datum(text, kind));
    Ok(())
}

/// `READ variable, ...`
pub fn read(p: &mut Parser) -> Parsed {
    p.list(|p| reference(p).map(|target| p.call(&control::READ, [Expr::Place(target)]))).map(drop)
}
