//! Branches and loops.

use basc_num::{Function, Rounding};
use basc_rt::ssb::{control, errors};

use super::expression::{expect, expected, number, probed, reference, starts_text, text};
use super::{Parser, skip_statement, statement};
use crate::ast::{Expr, For, Kind, Label, Reference};
use crate::parse::parser::{Parsed, Token};

/// `IF comparison [THEN] statement`, or `THEN line`. If false, it skips the rest of the line.
pub fn if_then(p: &mut Parser) -> Parsed {
    let operand = if starts_text(p) { text } else { number };
    let left = probed(p)?;
    let relation = p.relation().ok_or_else(|| expected(p, errors::ARITHMETIC, "a comparison"))?;
    let condition = Expr::compare(relation, left, operand(p)?);
    let otherwise = p.state.end_of_line;
    p.emit(Kind::If { condition, otherwise });
    p.eat("THEN");
    if matches!(p.peek(), Token::Number(_)) { jump(p, Kind::Goto) } else { p.nested(statement) }
}

/// `GOTO expression` or `GOSUB expression`
pub fn jump(p: &mut Parser, kind: fn(Label) -> Kind) -> Parsed {
    let target = destination(p)?;
    p.emit(kind(target));
    // RETURN goes on at the next statement, whatever stood before it.
    skip_statement(p);
    Ok(())
}

/// A line's label, or for a computed line that of a node which goes there.
fn destination(p: &mut Parser) -> Parsed<Label> {
    let line = number(p)?;
    if let Expr::Number(literal) = line
        && let Ok(number) = u32::try_from(literal.to_i64(Rounding::Trunc))
    {
        return Ok(p.line_label(number));
    }
    let after = p.label();
    p.emit(Kind::Goto(after));
    let computed = p.here();
    p.call(&control::GO_TO, [line]);
    p.place(after);
    Ok(computed)
}

pub fn return_from(p: &mut Parser) -> Parsed {
    p.emit(Kind::Return);
    Ok(())
}

/// `ON expression GOTO expression, ...`, or with GOSUB. For 0 it goes on.
pub fn on(p: &mut Parser) -> Parsed {
    let selector = Expr::function(Function::Trunc, number(p)?);
    let kind = match p.word() {
        "GOTO" => Kind::Goto,
        "GOSUB" => Kind::Gosub,
        _ => return Err(expected(p, errors::ON, "`GOTO` or `GOSUB`")),
    };
    p.advance();
    let actions = p.list(|p| destination(p).map(kind))?;
    p.select(selector, actions, [None, Some(errors::ON), Some(errors::RANGE)]);
    Ok(())
}

/// `FOR variable = start TO limit [STEP step]`
pub fn for_loop(p: &mut Parser) -> Parsed {
    let variable = loop_variable(p)?;
    p.expect("=")?;
    let start = number(p)?;
    p.emit(Kind::Let(variable.clone(), start));
    expect(p, "TO", errors::ARITHMETIC)?;
    let limit = number(p)?;
    let step = if p.eat("STEP") { number(p)? } else { p.count(1) };
    let header = For { variable, start: None, limit, step, is_counted: true, next: None };
    p.emit(Kind::For(Box::new(header)));
    Ok(())
}

/// `NEXT variable`
pub fn next(p: &mut Parser) -> Parsed {
    let variable = Some(loop_variable(p)?);
    p.emit(Kind::Next { variable, is_counted: true, paired: None });
    Ok(())
}

fn loop_variable(p: &mut Parser) -> Parsed<Reference> {
    if starts_text(p) {
        Err(expected(p, errors::MIXED_TYPES, "a numeric variable"))
    } else {
        reference(p)
    }
}

/// `TRACE [ON | OFF]`, which toggles whichever word follows.
pub fn trace(p: &mut Parser) -> Parsed {
    p.hook_lines(&control::TRACE_LINE);
    p.call(&control::TOGGLE_TRACE, []);
    skip_statement(p);
    Ok(())
}

pub fn run(p: &mut Parser) -> Parsed {
    p.call(&control::RESTART, []);
    let beginning = p.state.beginning;
    p.emit(Kind::Goto(beginning));
    Ok(())
}
