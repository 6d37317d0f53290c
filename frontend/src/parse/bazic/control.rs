//! Branches, loops and the error trap.

use basc_rt::bazic::{control, errors};

use super::expression::{self, condition, number, number_variable};
use super::{Parser, at_end_of_statement, checked_statement};
use crate::ast::{Expr, For, Kind, Label};
use crate::parse::parser::{Parsed, Token};

/// `IF condition THEN branch [ELSE branch]`. Each branch is one statement or a line number,
/// and the rest of the line runs after either.
pub fn if_then(p: &mut Parser) -> Parsed {
    let condition = condition(p)?;
    p.expect("THEN")?;
    let (otherwise, after) = (p.label(), p.label());
    p.emit(Kind::If { condition, otherwise });
    branch(p);
    let has_else = p.eat("ELSE");
    if has_else {
        p.emit(Kind::Goto(after));
    }
    p.place(otherwise);
    if has_else {
        branch(p);
    }
    p.place(after);
    Ok(())
}

fn branch(p: &mut Parser) {
    p.state.open_ifs += 1;
    checked_statement(p);
    p.state.open_ifs -= 1;
}

/// `GOTO line` or `GOSUB line`
pub fn jump(p: &mut Parser, kind: fn(Label) -> Kind) -> Parsed {
    let target = p.line_target()?;
    p.emit(kind(target));
    Ok(())
}

/// A line's number, where its absence is an error at once.
pub fn existing_line(p: &mut Parser) -> Parsed<u32> {
    let missing =
        p.bad(errors::LINE_NUMBER, format!("there is no line {}", p.spelling().escape_ascii()));
    let number = p.line_number()?;
    p.state.lines.binary_search(&number).map(|_| number).map_err(|_| missing)
}

/// `RETURN`, or from a function `RETURN expression`
pub fn return_from(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        p.emit(Kind::Return);
        return Ok(());
    }
    let value = match p.state.functions.result_type() {
        Some(ty) => expression::of_type(p, ty)?,
        None => expression::any(p)?,
    };
    leave_with(p, value);
    Ok(())
}

pub fn leave_with(p: &mut Parser, value: Expr) {
    let ty = p.type_of(&value);
    let result = p.shared_result(ty);
    p.emit(Kind::Let(result.into(), value));
    p.emit(Kind::Leave);
}

/// `ON expression GOTO line, ...`, or with GOSUB
pub fn on(p: &mut Parser) -> Parsed {
    let selector = number(p)?;
    let kind = match p.word() {
        "GOTO" => Kind::Goto,
        "GOSUB" => Kind::Gosub,
        _ => return Err(p.expected("`GOTO` or `GOSUB`")),
    };
    p.advance();
    let actions = p.list(|p| p.line_target().map(kind))?;
    p.select(selector, actions, [errors::SYNTAX, errors::SYNTAX, errors::OUT_OF_BOUNDS].map(Some));
    Ok(())
}

/// `FOR variable = start TO limit [STEP step]`. The search for a NEXT counts only the FOR and
/// NEXT that no IF governs.
pub fn for_loop(p: &mut Parser) -> Parsed {
    let variable = number_variable(p)?;
    p.expect("=")?;
    let start = number(p)?;
    p.emit(Kind::Let(variable.clone(), start));
    p.expect("TO")?;
    let limit = number(p)?;
    let step = if p.eat("STEP") { number(p)? } else { p.count(1) };
    let is_counted = p.state.open_ifs == 0;
    p.emit(Kind::For(Box::new(For { variable, start: None, limit, step, is_counted, next: None })));
    Ok(())
}

/// `NEXT [variable]`
pub fn next(p: &mut Parser) -> Parsed {
    let variable = (!at_end_of_statement(p)).then(|| number_variable(p)).transpose()?;
    let is_counted = p.state.open_ifs == 0;
    p.emit(Kind::Next { variable, is_counted, paired: None });
    Ok(())
}

/// `EXIT line`
pub fn exit(p: &mut Parser) -> Parsed {
    p.call(&control::EXIT_LOOP, []);
    jump(p, Kind::Goto)
}

/// `ERRSET [line, variable, variable]`
pub fn error_trap(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        p.call(&errors::SET_TRAP, [Expr::Absent]);
        return Ok(());
    }
    let line = existing_line(p)?;
    let mut stores = Vec::new();
    for builtin in [&errors::ERROR_LINE, &errors::ERROR_NUMBER] {
        p.expect(",")?;
        stores.push(Kind::Let(number_variable(p)?, Expr::call(builtin, [])));
    }
    let (handler, after, line) = (p.label(), p.label(), p.line_label(line));
    p.call(&errors::SET_TRAP, [Expr::Target(handler)]);
    p.emit(Kind::Goto(after));
    p.place(handler);
    stores.into_iter().for_each(|store| p.emit(store));
    p.emit(Kind::Goto(line));
    p.place(after);
    Ok(())
}

/// `STOP`, which is silent at the very end of the text.
pub fn stop(p: &mut Parser) -> Parsed {
    let ends_text = *p.peek() == Token::End && p.state.lines.last() == Some(&p.line());
    p.call(if ends_text { &basc_rt::control::END } else { &errors::STOP }, []);
    Ok(())
}
