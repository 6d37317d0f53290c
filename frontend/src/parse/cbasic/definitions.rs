//! DEF and FEND, and calls of functions. Parameters and the result have one static cell each.

use std::collections::HashMap;

use basc_rt::Type;
use basc_rt::cbasic::errors;

use super::expression::of_type;
use super::{Parser, error, spanned, variables};
use crate::ast::{Expr, Kind, Label, Name, Span};
use crate::parse::builder::Definition;
use crate::parse::parser::{Parsed, Token};

#[derive(Default)]
pub struct Functions {
    /// The types of each one's parameters.
    signatures: HashMap<Name, Vec<Type>>,
    /// The function whose body is being read, and the one-line function inside it.
    open: Vec<Open>,
}

struct Open {
    definition: Definition,
    span: Span,
    /// The parameters as the text names them.
    parameters: Vec<Name>,
    /// Where control goes when it runs into the DEF.
    after: Label,
    returns: Vec<Label>,
    has_gosub: bool,
}

impl Functions {
    pub fn current(&self) -> Option<Name> {
        self.open.last().map(|open| open.definition.name)
    }

    /// The cell of a parameter that is in scope.
    pub fn parameter(&self, name: Name) -> Option<Name> {
        self.open.iter().rev().find_map(|open| {
            let position = open.parameters.iter().position(|&it| it == name)?;
            Some(open.definition.parameters[position])
        })
    }

    /// The cell that an assignment to this function's name sets.
    pub fn result(&self, name: Name) -> Option<Name> {
        let open = self.open.last().filter(|open| open.definition.name == name)?;
        Some(open.definition.result)
    }

    pub fn note_gosub(&mut self) {
        self.open.iter_mut().for_each(|open| open.has_gosub = true);
    }
}

pub fn at_function_name(p: &Parser) -> bool {
    matches!(p.peek(), Token::Name(name) if name.starts_with(b"FN"))
}

/// `DEF FNname[(parameter, ..)] [= expression]`. Without an expression a body follows.
pub fn def(p: &mut Parser) -> Parsed {
    if !at_function_name(p) {
        return Err(p.expected("a name that starts with FN"));
    }
    let (name, span) = spanned(p, variables::name)?;
    let parameters = if p.at("(") { p.enclosed(|p| p.list(variables::name))? } else { Vec::new() };
    let types = parameters.iter().filter_map(|parameter| parameter.ty).collect();
    if p.state.functions.signatures.insert(name, types).is_some() {
        p.report_bad(span, "this function is defined twice".to_owned());
    }
    let is_one_line = p.eat("=");
    if !is_one_line && !p.language.has_integers {
        return Err(p.expected("`=`, since version 1 has only one-line functions"));
    }
    if !is_one_line && p.state.functions.current().is_some() {
        return Err(error(p, span, "the function before this one has no FEND"));
    }
    p.state.is_surely_version_2 |= !is_one_line;

    let after = p.label();
    p.emit(Kind::Goto(after));
    let mut cell = |name: Name| p.hidden_variable(name.ty.unwrap_or(Type::Text));
    let (result, cells) = (cell(name), parameters.iter().copied().map(cell).collect());
    let definition = Definition { name, parameters: cells, body: p.here(), result, is_one_line };
    let open = Open { definition, span, parameters, after, returns: Vec::new(), has_gosub: false };
    p.state.functions.open.push(open);
    if is_one_line {
        let value = of_type(p, name.ty).map(|value| p.emit(Kind::Let(result.into(), value)));
        close(p, Kind::Leave);
        return value;
    }
    Ok(())
}

/// `FEND`, which control must not reach.
pub fn fend(p: &mut Parser) -> Parsed {
    if p.state.functions.current().is_none() {
        return Err(error(p, p.span(), "FEND has no DEF"));
    }
    p.advance();
    close(p, Kind::Fail(errors::FEND_REACHED));
    Ok(())
}

fn close(p: &mut Parser, last: Kind) {
    let Some(mut open) = p.state.functions.open.pop() else { return };
    p.emit(last);
    // Where a RETURN may end a subroutine or the function, the body becomes a subroutine too.
    if open.has_gosub {
        open.returns.into_iter().for_each(|label| p.replace(label, Kind::Return));
        let body = std::mem::replace(&mut open.definition.body, p.here());
        p.emit(Kind::Gosub(body));
        p.emit(Kind::Leave);
    }
    p.place(open.after);
    p.define_function(open.definition);
}

/// `RETURN`
pub fn leave(p: &mut Parser) -> Parsed {
    let here = p.here();
    let open = p.state.functions.open.last_mut();
    let kind = open.map_or(Kind::Return, |open| {
        open.returns.push(here);
        Kind::Leave
    });
    p.emit(kind);
    Ok(())
}

/// `FNname[(argument, ..)]`
pub fn invocation(p: &mut Parser) -> Parsed<Expr> {
    let (name, span) = spanned(p, variables::name)?;
    let Some(types) = p.state.functions.signatures.get(&name).cloned() else {
        return Err(error(p, span, "no DEF before this line defines this function"));
    };
    let mut wanted = types.iter().copied();
    let mut argument = |p: &mut Parser| of_type(p, wanted.next());
    let arguments = if p.at("(") { p.enclosed(|p| p.list(&mut argument))? } else { Vec::new() };
    if arguments.len() != types.len() {
        let (wanted, given) = (types.len(), arguments.len());
        let message = format!("this function's DEF has {wanted} parameter(s), not {given}");
        return Err(error(p, span, message));
    }
    Ok(Expr::Invoke(name, arguments))
}

pub fn finish(p: &mut Parser) {
    if let Some(span) = p.state.functions.open.last().map(|open| open.span) {
        p.report_bad(span, "this function has no FEND".to_owned());
        close(p, Kind::Leave);
    }
}
