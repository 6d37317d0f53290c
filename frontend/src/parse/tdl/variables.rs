//! Assignment, and the statements that make and remove variables.

use basc_rt::tdl::{functions, variables};

use super::expression::{arguments, expression, name, reference};
use super::{Parser, end_of_statement};
use crate::ast::{Expr, Kind, Name, Reference, Span};
use crate::parse::parser::{Parsed, Token};

/// The simple variables whose making the program can notice: LVAR shows them all, and EXCHANGE
/// needs its second one to exist.
pub enum Watched {
    All,
    Only(Vec<Name>),
}

/// Notes what a line's statements need watched.
pub fn watch(p: &mut Parser, line: &[(Token, Span)]) {
    for statement in line.split(|(token, _)| matches!(token, Token::Word(":" | "ELSE"))) {
        let has = |word| statement.iter().any(|(token, _)| *token == Token::Word(word));
        if has("LVAR") || has("LLVAR") {
            p.state.watched = Watched::All;
        } else if let (true, Some((Token::Name(spelling), _))) = (has("EXCHANGE"), statement.last())
        {
            let name = p.text_or_real_name(spelling);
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
    let target = target(p)?;
    p.expect(",")?;
    let range = arguments(p, 1, 2)?;
    p.expect(")")?;
    p.expect("=")?;
    let value = match expression(p)? {
        Expr::Load(source) if source == target => Expr::Absent,
        value => value,
    };
    p.call(&functions::OVERWRITE, [&[Expr::Place(target)], &range[..], &[value]].concat());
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
