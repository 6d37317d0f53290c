//! RETURN, ON, loops and error traps.

use basc_rt::ibm::errors;
use basc_rt::{Builtin, Code, Condition, control};

use super::expression::{expression, name};
use super::{
    Parser, at_end_of_statement, creation, end_of_statement, jump, reject, skip_statement,
};
use crate::ast::{Expr, For, Kind, Label, Name, Program};
use crate::parse::parser::{Parsed, Token};

/// A WHILE whose WEND is still to come.
pub struct While {
    opening: Label,
    test: Label,
    exit: Label,
}

/// A WHILE that no WEND follows fails at once.
pub fn end_program(p: &mut Parser) {
    for open in std::mem::take(&mut p.state.whiles) {
        let failure = Kind::Fail(p.language.code(Condition::WhileWithoutWend));
        p.replace(open.opening, failure);
        p.place(open.exit);
    }
}

/// `RETURN [line]`
pub fn return_from(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        p.emit(Kind::Return);
        return Ok(());
    }
    p.call(&control::FORGET_CALL, []);
    jump(p, Kind::Goto)
}

/// `ON ERROR GOTO line`, and `ON expression (GOTO | GOSUB) line, ...`
pub fn on(p: &mut Parser) -> Parsed {
    if p.eat("ERROR") {
        p.expect("GOTO")?;
        let handler = match p.line_number()? {
            0 => Expr::Absent,
            number => Expr::Target(p.line_label(number)),
        };
        p.call(&errors::ON_ERROR, [handler]);
        return Ok(());
    }
    let selector = expression(p)?;
    let mut actions = Vec::new();
    let outcome = targets(p, &mut actions).and_then(|()| end_of_statement(p));
    // The original reads the list only as far as the choice, and passes the rest on returning.
    let passing = outcome.err().map(|bad| {
        p.report_bad(bad.span, bad.message);
        skip_statement(p);
        bad.code
    });
    p.select(selector, actions, [passing, passing, Some(errors::ILLEGAL_FUNCTION_CALL)]);
    Ok(())
}

fn targets(p: &mut Parser, actions: &mut Vec<Kind>) -> Parsed {
    let kind = if p.eat("GOSUB") { Kind::Gosub } else { p.expect("GOTO").map(|()| Kind::Goto)? };
    let action = |p: &mut Parser| match p.peek() {
        Token::Number(_) => p.line_target().map(kind),
        _ => Ok(Kind::Fail(errors::SYNTAX_ERROR)),
    };
    p.list(|p| action(p).map(|action| actions.push(action))).map(drop)
}

/// `FOR name = start TO limit [STEP step]`. Even a bad one counts in the search for a NEXT.
pub fn for_loop(p: &mut Parser) -> Parsed {
    let header = for_header(p).unwrap_or_else(|bad| {
        reject(p, bad);
        let (variable, one) = (p.hidden_variable(basc_rt::Type::INTEGER).into(), p.count(1));
        For { variable, start: None, limit: one.clone(), step: one, is_counted: true, next: None }
    });
    p.emit(Kind::For(Box::new(header)));
    Ok(())
}

fn for_header(p: &mut Parser) -> Parsed<For> {
    let variable = name(p)?;
    creation::create(p, variable);
    p.expect("=")?;
    let start = Some(expression(p)?);
    p.expect("TO")?;
    let limit = expression(p)?;
    let step = if p.eat("STEP") { expression(p)? } else { p.count(1) };
    end_of_statement(p)?;
    Ok(For { variable: variable.into(), start, limit, step, is_counted: true, next: None })
}

/// `NEXT [name, ...]`. Even a bad one ends the search of a FOR.
pub fn next(p: &mut Parser) -> Parsed {
    let is_bare = at_end_of_statement(p);
    p.list(|p| {
        let variable = (!is_bare).then(|| name(p)).transpose().unwrap_or_else(|bad| {
            reject(p, bad);
            None
        });
        p.emit(Kind::Next { variable: variable.map(Into::into), is_counted: true, paired: None });
        Ok(())
    })
    .map(drop)
}

/// A FOR reads its NEXT before it assigns anything, and fails there if that is bad or names
/// another variable.
pub fn check_pairs(program: &mut Program) {
    for node in 0..program.nodes.len() {
        let Kind::For(header) = &program.nodes[node].kind else { continue };
        let (own, Some(Label(next))) = (header.variable.name, header.next) else { continue };
        let differs = |other: Name| {
            other.spelling != own.spelling || other.ty.zip(own.ty).is_some_and(|(a, b)| a != b)
        };
        let [before, closing] = &mut program.nodes[next as usize - 1..=next as usize] else {
            continue;
        };
        let code = match (&before.kind, &closing.kind) {
            (_, Kind::Next { variable: Some(named), .. }) if differs(named.name) => {
                program.language.code(Condition::WrongNext)
            }
            (Kind::Fail(code), Kind::Next { variable: None, .. })
                if before.span == closing.span =>
            {
                *code
            }
            _ => continue,
        };
        closing.kind = Kind::Fail(code);
        program.nodes[node].kind = blame(Label(next), code);
    }
}

/// A node that raises an error in the line of another.
pub fn blame(other: Label, code: Code) -> Kind {
    Kind::Do(Expr::call(&errors::BLAME, [Expr::Target(other), Expr::Constant(code.0.into())]))
}

/// `WHILE expression`
pub fn while_loop(p: &mut Parser) -> Parsed {
    let opening = p.here();
    p.emit(Kind::While);
    let (test, exit) = (p.here(), p.label());
    p.state.whiles.push(While { opening, test, exit });
    let condition = expression(p)?;
    p.emit(Kind::If { condition, otherwise: exit });
    Ok(())
}

/// `WEND`
pub fn wend(p: &mut Parser) -> Parsed {
    let Some(open) = p.state.whiles.pop() else {
        return Err(p.bad(p.language.code(Condition::WendWithoutWhile), "no WHILE is open here"));
    };
    if !at_end_of_statement(p) {
        p.emit(Kind::Fail(errors::SYNTAX_ERROR));
    }
    p.emit(Kind::Wend(open.opening));
    p.emit(Kind::Goto(open.test));
    p.place(open.exit);
    p.emit(Kind::EndWhile);
    Ok(())
}

/// `RESUME [0 | NEXT | line]`
pub fn resume(p: &mut Parser) -> Parsed {
    let skips = p.eat("NEXT");
    let line = if skips || at_end_of_statement(p) { 0 } else { p.line_number()? };
    end_of_statement(p)?;
    if line == 0 {
        p.call(&errors::RESUME, [Expr::Constant(skips.into())]);
    } else {
        // A missing line is an error inside the handler, which therefore cannot trap it.
        if p.state.lines.binary_search(&line).is_ok() {
            p.call(&errors::END_HANDLER, []);
        }
        let label = p.line_label(line);
        p.emit(Kind::Goto(label));
    }
    Ok(())
}

/// `ERROR expression`
pub fn error(p: &mut Parser) -> Parsed {
    let code = expression(p)?;
    end_of_statement(p)?;
    p.call(&errors::RAISE, [code]);
    Ok(())
}

/// A statement that is only its keyword.
pub fn bare(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    end_of_statement(p)?;
    p.call(builtin, []);
    Ok(())
}
