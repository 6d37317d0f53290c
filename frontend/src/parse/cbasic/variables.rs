//! Names, assignment, DIM and COMMON.

use std::collections::{HashMap, HashSet};

use basc_rt::Type;
use basc_rt::layout::MOST_SUBSCRIPTS;

use super::definitions::at_function_name;
use super::expression::{number, of_type};
use super::{Parser, error, spanned};
use crate::ast::{Expr, Kind, Name, Reference, Span};
use crate::parse::parser::{Parsed, Token};

#[derive(Default)]
pub struct Variables {
    /// Programs match COMMON by position, so these get names of their own. `true` is an array.
    common: HashMap<(Name, bool), Name>,
    used: HashSet<(Name, bool)>,
    arrays: HashMap<Name, Array>,
}

struct Array {
    rank: usize,
    /// Its first use, until a DIM or a COMMON names it.
    undeclared: Option<Span>,
}

/// A name as it is written, with the type that its suffix gives.
pub fn name(p: &mut Parser) -> Parsed<Name> {
    let Token::Name(spelling) = p.peek().clone() else { return Err(p.expected("a name")) };
    p.advance();
    let (stem, ty) = match &spelling[..] {
        [stem @ .., b'$'] => (stem, Type::Text),
        [stem @ .., b'%'] => (stem, Type::INTEGER),
        stem => (stem, p.language.real_type()),
    };
    Ok(p.name(stem, Some(ty)))
}

/// A variable that cannot have subscripts.
pub fn simple(p: &mut Parser) -> Parsed<Name> {
    let name = variable_name(p)?;
    Ok(cell(p, name, false))
}

/// `name[(subscript, ..)]`
pub fn reference(p: &mut Parser) -> Parsed<Reference> {
    subscripted(p, false)
}

fn subscripted(p: &mut Parser, declares: bool) -> Parsed<Reference> {
    let (name, span) = spanned(p, variable_name)?;
    if !declares && !p.at("(") {
        return Ok(cell(p, name, false).into());
    }
    let subscripts = p.enclosed(|p| p.list(number))?;
    note_array(p, name, subscripts.len(), span, declares)?;
    Ok(Reference { name: cell(p, name, true), subscripts })
}

fn variable_name(p: &mut Parser) -> Parsed<Name> {
    if at_function_name(p) {
        return Err(error(p, p.span(), "a name that starts with FN is a function, not a variable"));
    }
    name(p)
}

/// The variable that a name stands for here.
fn cell(p: &mut Parser, name: Name, is_array: bool) -> Name {
    let parameter = p.state.functions.parameter(name).filter(|_| !is_array);
    parameter.unwrap_or_else(|| {
        p.state.variables.used.insert((name, is_array));
        p.state.variables.common.get(&(name, is_array)).copied().unwrap_or(name)
    })
}

fn note_array(p: &mut Parser, name: Name, rank: usize, span: Span, declares: bool) -> Parsed {
    if !(1..=MOST_SUBSCRIPTS).contains(&rank) {
        return Err(error(p, span, format!("an array has 1 to {MOST_SUBSCRIPTS} subscripts")));
    }
    let first = Array { rank, undeclared: Some(span) };
    let array = p.state.variables.arrays.entry(name).or_insert(first);
    array.undeclared.take_if(|_| declares);
    match array.rank {
        known if known == rank => Ok(()),
        known => Err(error(p, span, format!("this array has {known} subscript(s), not {rank}"))),
    }
}

/// `[LET] variable = expression`. Inside its body, a function's name is its result.
pub fn assignment(p: &mut Parser) -> Parsed {
    let target = if at_function_name(p) {
        let (name, span) = spanned(p, name)?;
        let result = p.state.functions.result(name);
        result
            .ok_or_else(|| error(p, span, "a function's name can be set only in its body"))?
            .into()
    } else {
        reference(p)?
    };
    p.expect("=")?;
    let value = of_type(p, target.name.ty)?;
    p.emit(Kind::Let(target, value));
    Ok(())
}

/// `name(bound, ..)`, in DIM
pub fn dimension(p: &mut Parser) -> Parsed {
    let Reference { name, subscripts } = subscripted(p, true)?;
    p.emit(Kind::Dim(name, subscripts));
    Ok(())
}

/// `name[(rank)]`, in COMMON
pub fn common(p: &mut Parser) -> Parsed {
    let (name, span) = spanned(p, variable_name)?;
    let is_array = p.at("(");
    if is_array {
        let rank = p.enclosed(|p| match number(p)? {
            Expr::Number(rank) => Ok(rank.to_f64() as usize),
            _ => Err(error(p, span, "COMMON needs the number of this array's subscripts")),
        })?;
        note_array(p, name, rank, span, true)?;
    }
    if !p.state.variables.used.insert((name, is_array)) {
        return Err(error(p, span, "COMMON must name a variable once, before its first use"));
    }
    let position = p.state.variables.common.len() + 1;
    let cell = p.name(format!("%COMMON{position}").as_bytes(), name.ty);
    p.state.variables.common.insert((name, is_array), cell);
    p.common(cell, is_array);
    Ok(())
}

pub fn finish(p: &mut Parser) {
    for array in std::mem::take(&mut p.state.variables.arrays).into_values() {
        if let Some(span) = array.undeclared {
            p.report_bad(span, "this array has no DIM".to_owned());
        }
    }
}
