//! ON, loops and traps.

use basc_rt::tdl::errors;

use super::expression::{expression, name};
use super::{Parser, at_end_of_statement, call, jump, variables};
use crate::ast::{Expr, For, Kind};
use crate::parse::parser::{Parsed, Token};

/// `ON (ERROR | EOF) GOTO [line]`, and `ON expression (GOTO | GOSUB) line, ...`
pub fn on(p: &mut Parser) -> Parsed {
    for (word, builtin) in [("ERROR", &errors::ON_ERROR), ("EOF", &errors::ON_END_OF_FILE)] {
        if p.eat(word) {
            p.expect("GOTO")?;
            let handler =
                if at_end_of_statement(p) { Expr::Absent } else { Expr::Target(p.line_target()?) };
            p.call(builtin, [handler]);
            return Ok(());
        }
    }
    let selector = expression(p)?;
    let kind = if p.eat("GOSUB") { Kind::Gosub } else { p.expect("GOTO").map(|()| Kind::Goto)? };
    let actions = p.list(|p| match p.peek() {
        Token::Number(_) => p.line_target().map(kind),
        _ => Ok(Kind::Fail(errors::SYNTAX_ERROR)),
    })?;
    p.select(selector, actions, [None, None, Some(errors::ILLEGAL_FUNCTION)]);
    Ok(())
}

/// `FOR name = start TO limit [STEP step]`. The variable is assigned before the limit is evaluated.
pub fn for_loop(p: &mut Parser) -> Parsed {
    let variable = name(p)?;
    variables::create(p, variable);
    p.expect("=")?;
    let start = expression(p)?;
    p.emit(Kind::Let(variable.into(), start));
    p.expect("TO")?;
    let limit = expression(p)?;
    let step = if p.eat("STEP") { expression(p)? } else { p.count(1) };
    let variable = variable.into();
    let header = For { variable, start: None, limit, step, is_counted: true, next: None };
    p.emit(Kind::For(Box::new(header)));
    Ok(())
}

/// `NEXT [name, ...]`
pub fn next(p: &mut Parser) -> Parsed {
    let is_bare = at_end_of_statement(p);
    p.list(|p| {
        let variable = if is_bare { None } else { Some(name(p)?.into()) };
        p.emit(Kind::Next { variable, is_counted: true, paired: None });
        Ok(())
    })
    .map(drop)
}

/// `RESUME [NEXT | line]`
pub fn resume(p: &mut Parser) -> Parsed {
    if matches!(p.peek(), Token::Number(_)) {
        p.call(&errors::END_HANDLER, []);
        return jump(p, Kind::Goto);
    }
    let skips = Expr::Constant(p.eat("NEXT").into());
    call(p, &errors::RESUME, &[skips], 0)
}
