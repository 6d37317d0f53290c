//! DEF, FNRETURN and FNEND.

use basc_rt::Type;
use basc_rt::tdl::{errors, variables};

use super::expression::{expression, name};
use super::variables::{Watched, create};
use super::{Parser, at_end_of_statement, end_of_statement, skip_statement};
use crate::ast::{Expr, Kind, Label};
use crate::parse::builder::Definition;
use crate::parse::parser::Parsed;

/// For each DEF whose FNEND is still to come: its type, and where control goes on.
pub type OpenDefinitions = Vec<(Type, Label)>;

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
