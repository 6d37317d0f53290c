//! Assignment, and the statements that declare variables and functions.

use basc_rt::Type;
use basc_rt::tdl::{errors, functions, variables};

use super::expression::{arguments, expression, name, name_of, reference};
use super::{Parser, at_end_of_statement, end_of_statement, skip_statement};
use crate::ast::{Expr, Kind, Label, Name, Reference, Span};
use crate::parse::builder::Definition;
use crate::parse::parser::{Parsed, Token};

/// The simple variables whose making the program can notice: LVAR shows them all, and EXCHANGE
/// needs its second one to exist.
pub enum Watched {
    All,
    Only(Vec<Name>),
}

/// For each DEF whose FNEND is still to come: its type, and where control goes on.
pub type OpenDefinitions = Vec<(Type, Label)>;

/// Notes what a line's statements need watched.
pub fn watch(p: &mut Parser, line: &[(Token, Span)]) {
    for statement in line.split(|(token, _)| matches!(token, Token::Word(":" | "ELSE"))) {
        let has = |word| statement.iter().any(|(token, _)| *token == Token::Word(word));
        if has("LVAR") || has("LLVAR") {
            p.state.watched = Watched::All;
        } else if let (true, Some((Token::Name(spelling), _))) = (has("EXCHANGE"), statement.last())
        {
            let name = name_of(p, spelling);
            if let Watched::Only(names) = &mut p.state.watched {
                names.push(name);
            }
        }
    }
}

/// Tells the runtime that a simple variable is about to be assigned, if that matters.
pub fn create(p: &mut Parser, name: Name) {
    if !matches!(&p.state.watched, Watched::Only(names) if !names.contains(&name)) {
        p.call(&variables::CREATE, [Expr::Symbol { name, is_array: false }]);
    }
}

/// A variable that the statement assigns.
pub fn target(p: &mut Parser) -> Parsed<Reference> {
    let target = reference(p)?;
    if target.subscripts.is_empty() {
        create(p, target.name);
    }
    Ok(target)
}

/// `[LET] variable = expression`
pub fn assignment(p: &mut Parser) -> Parsed {
    let target = target(p)?;
    p.expect("=")?;
    let value = expression(p)?;
    p.emit(Kind::Let(target, value));
    Ok(())
}

/// `MID$(variable, start [, count]) = expression`
pub fn overwrite(p: &mut Parser) -> Parsed {
    p.expect("(")?;
    let place = Expr::Place(target(p)?);
    p.expect(",")?;
    let range = arguments(p, 1, 2)?;
    p.expect(")")?;
    p.expect("=")?;
    let value = expression(p)?;
    p.call(&functions::OVERWRITE, [&[place], &range[..], &[value]].concat());
    Ok(())
}

/// `EXCHANGE variable, variable`
pub fn exchange(p: &mut Parser) -> Parsed {
    let first = target(p)?;
    p.expect(",")?;
    let second = reference(p)?;
    end_of_statement(p)?;
    if second.subscripts.is_empty() {
        p.call(&variables::REQUIRE_CREATED, [Expr::Symbol { name: second.name, is_array: false }]);
    }
    p.emit(Kind::Swap(first, second));
    Ok(())
}

/// `DIM name(bound, ...), ...`; a name alone makes a simple variable.
pub fn dim(p: &mut Parser) -> Parsed {
    p.list(|p| {
        let array = target(p)?;
        if !array.subscripts.is_empty() {
            p.emit(Kind::Dim(array.name, array.subscripts));
        }
        Ok(())
    })
    .map(drop)
}

/// `KILL name, ...`
pub fn kill(p: &mut Parser) -> Parsed {
    p.list(|p| array(p).map(|array| p.call(&variables::KILL, [array]))).map(drop)
}

/// A whole array, by its name alone.
pub fn array(p: &mut Parser) -> Parsed<Expr> {
    name(p).map(|name| Expr::Symbol { name, is_array: true })
}

/// `DEF FN name [(name, ...)] [= expression]`. Without an expression, the body runs to FNEND.
pub fn def(p: &mut Parser) -> Parsed {
    p.expect("FN")?;
    let function = name(p)?;
    let parameters = if p.at("(") { p.enclosed(|p| p.list(name))? } else { Vec::new() };
    let ty = function.ty.unwrap_or(Type::Text);
    let (body, after, result) = (p.label(), p.label(), p.shared_result(ty));
    let is_one_line = !at_end_of_statement(p);
    if matches!(p.state.watched, Watched::All) {
        let key = function.spelling << 1 | u32::from(ty == Type::Text);
        p.call(&variables::CREATE_FUNCTION, [Expr::Constant(key as i32)]);
    }
    let definition = Definition { name: function, parameters, body, result, is_one_line };
    p.define_function(definition.clone());
    p.emit(Kind::Goto(after));
    p.place(body);
    definition.parameters.into_iter().for_each(|parameter| create(p, parameter));
    if !is_one_line {
        p.state.definitions.push((ty, after));
        return Ok(());
    }
    // A bad expression is an error only when the function is called.
    match p.expect("=").and_then(|()| expression(p)).and_then(|it| end_of_statement(p).map(|()| it))
    {
        Ok(value) => p.emit(Kind::Let(result.into(), value)),
        Err(bad) => p.reject(bad),
    }
    skip_statement(p);
    p.emit(Kind::Leave);
    p.place(after);
    Ok(())
}

/// `(FNEND | FNRETURN) [expression]`. Without an expression the value is 0 or empty.
pub fn leave_function(p: &mut Parser) -> Parsed {
    let values = match at_end_of_statement(p) {
        true => vec![p.count(0), Expr::Text(Vec::new())],
        false => vec![expression(p)?],
    };
    end_of_statement(p)?;
    let enclosing = p.state.definitions.last().map(|&(ty, _)| ty);
    if enclosing.is_some_and(|ty| values.iter().all(|value| p.type_of(value) != ty)) {
        return Err(p.bad(errors::TYPE_MISMATCH, "the value is not of the function's type"));
    }
    for value in values {
        let ty = p.type_of(&value);
        let result = p.shared_result(ty);
        p.emit(Kind::Let(result.into(), value));
    }
    p.emit(Kind::Leave);
    Ok(())
}

/// A DEF passes control to just after the first statement that starts with FNEND.
pub fn close_definitions(p: &mut Parser) {
    std::mem::take(&mut p.state.definitions).into_iter().for_each(|(_, after)| p.place(after));
}
