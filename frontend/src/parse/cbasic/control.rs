//! Jumps, IF, ON and CHAIN.

use basc_num::Format;
use basc_rt::Type;
use basc_rt::cbasic::{errors, files, system};
use basc_rt::chain::Keep;

use super::expression::{number, text};
use super::{Parser, labels, statements};
use crate::ast::{Expr, Kind, Label, Link};
use crate::parse::parser::{Parsed, Token};

/// `GOTO label` or `GOSUB label`
pub fn jump(p: &mut Parser) -> Parsed {
    let kind = jump_kind(p)?(labels::target(p)?);
    p.emit(kind);
    Ok(())
}

/// Either may be written as two words.
fn jump_kind(p: &mut Parser) -> Parsed<fn(Label) -> Kind> {
    let (go_to, go_sub) = if p.eat("GO") { ("TO", "SUB") } else { ("GOTO", "GOSUB") };
    if p.eat(go_to) {
        Ok(Kind::Goto)
    } else if p.eat(go_sub) {
        p.state.functions.note_gosub();
        Ok(Kind::Gosub)
    } else {
        Err(p.expected(&format!("`{go_to}` or `{go_sub}`")))
    }
}

/// `ON number GOTO|GOSUB label, ..`
pub fn on(p: &mut Parser) -> Parsed {
    let (selector, kind) = (number(p)?, jump_kind(p)?);
    let actions = p.list(|p| labels::target(p).map(kind))?;
    p.select(selector, actions, [Some(errors::ON_OUT_OF_RANGE); 3]);
    Ok(())
}

/// `IF condition THEN branch [ELSE branch]`, or `IF END #file THEN label`
pub fn if_then(p: &mut Parser) -> Parsed {
    if p.eat("END") {
        p.expect("#")?;
        let file = number(p)?;
        p.expect("THEN")?;
        let target = Expr::Target(labels::trap(p)?);
        p.call(&files::TRAP_END, [file, target]);
        return Ok(());
    }
    let condition = condition(p)?;
    if !matches!(p.word(), "GO" | "GOTO") {
        p.expect("THEN")?;
    }
    p.nested(|p| {
        let mut end = p.label();
        p.emit(Kind::If { condition, otherwise: end });
        branch(p);
        if p.eat("ELSE") {
            let otherwise = std::mem::replace(&mut end, p.label());
            p.emit(Kind::Goto(end));
            p.place(otherwise);
            branch(p);
        }
        p.place(end);
        Ok(())
    })
}

/// A label, or statements.
fn branch(p: &mut Parser) {
    if matches!(p.peek(), Token::Number(_))
        && let Ok(label) = labels::target(p)
    {
        p.emit(Kind::Goto(label));
    }
    statements(p);
}

/// Version 2 rounds a condition to an integer, so that 0.3 is false.
pub fn condition(p: &mut Parser) -> Parsed<Expr> {
    let value = number(p)?;
    let is_rounded = p.language.has_integers && p.type_of(&value) != Type::INTEGER;
    Ok(if is_rounded { Expr::convert(Format::Int16, value) } else { value })
}

/// `CHAIN name`
pub fn chain(p: &mut Parser) -> Parsed {
    let program = text(p)?;
    p.link(Link { keep: Keep::Common, ..Link::to(&program) });
    p.call(&system::CHAIN, [program]);
    Ok(())
}
