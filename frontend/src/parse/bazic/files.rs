//! The statements on data files and on programs.

use basc_rt::Type;
use basc_rt::bazic::{files, programs};

use super::Parser;
use super::expression::{number, number_variable, optional_number, starts_text, target, text};
use crate::ast::{Expr, Kind, Link, LinkStart};
use crate::parse::parser::{Parsed, Token};

/// `CREATE name [, blocks [, type]]`
pub fn create(p: &mut Parser) -> Parsed {
    let arguments = [text(p)?, optional_number(p)?, optional_number(p)?];
    p.call(&files::CREATE, arguments);
    Ok(())
}

/// `#channel`, as an expression that can be used again.
fn channel(p: &mut Parser) -> Parsed<Expr> {
    p.expect("#")?;
    let channel = number(p)?;
    Ok(p.held(channel))
}

/// `OPEN #channel [%type], name [, size variable]`
pub fn open(p: &mut Parser) -> Parsed {
    let channel = channel(p)?;
    let kind = if p.eat("%") { number(p)? } else { Expr::Absent };
    p.expect(",")?;
    let name = text(p)?;
    p.call(&files::OPEN, [channel.clone(), kind, name]);
    if p.eat(",") {
        let size = number_variable(p)?;
        p.emit(Kind::Let(size, Expr::call(&files::SIZE, [channel])));
    }
    Ok(())
}

/// `CLOSE #channel`
pub fn close(p: &mut Parser) -> Parsed {
    p.expect("#")?;
    let channel = number(p)?;
    p.call(&files::CLOSE, [channel]);
    Ok(())
}

/// `#channel [%address]`
fn positioned_channel(p: &mut Parser) -> Parsed<Expr> {
    let channel = channel(p)?;
    if p.eat("%") {
        let address = number(p)?;
        p.call(&files::SEEK, [channel.clone(), address]);
    }
    Ok(channel)
}

/// `READ #channel [%address], [&]variable, ...`
pub fn read(p: &mut Parser) -> Parsed {
    let channel = positioned_channel(p)?;
    while p.eat(",") {
        if p.eat("&") {
            let variable = number_variable(p)?;
            p.emit(Kind::Let(variable, Expr::call(&files::READ_BYTE, [channel.clone()])));
        } else {
            let target = target(p)?;
            let builtin =
                if target.ty(p) == Type::Text { &files::READ_TEXT } else { &files::READ_NUMBER };
            target.store(p, Expr::call(builtin, [channel.clone()]));
        }
    }
    Ok(())
}

/// `WRITE #channel [%address], [&]expression, ... [, NOENDMARK]`
pub fn write(p: &mut Parser) -> Parsed {
    let channel = positioned_channel(p)?;
    while p.eat(",") {
        if p.eat("NOENDMARK") {
            return Ok(());
        }
        let (builtin, value) = if p.eat("&") {
            (&files::WRITE_BYTE, number(p)?)
        } else if starts_text(p) {
            (&files::WRITE_TEXT, text(p)?)
        } else {
            (&files::WRITE_NUMBER, number(p)?)
        };
        p.call(builtin, [channel.clone(), value]);
    }
    p.call(&files::WRITE_END_MARK, [channel]);
    Ok(())
}

/// `CHAIN name`
pub fn chain(p: &mut Parser) -> Parsed {
    let name = text(p)?;
    p.link(Link::to(&name));
    p.call(&programs::CHAIN, [name]);
    Ok(())
}

/// `APPEND [line,] name`
pub fn append(p: &mut Parser) -> Parsed {
    let mut first_dropped = None;
    if matches!(p.peek(), Token::Number(_)) {
        first_dropped = Some(p.line_number()?.min(programs::HIGHEST_LINE));
        p.expect(",")?;
    }
    let name = text(p)?;
    let start = LinkStart::Line(p.line() + 1);
    let deleted = first_dropped.map(|first| first..=programs::HIGHEST_LINE);
    p.link(Link { merges: true, deleted, start, ..Link::to(&name) });
    let first_dropped = first_dropped.map_or(Expr::Absent, |first| Expr::Constant(first as i32));
    p.call(&programs::APPEND, [first_dropped, name]);
    Ok(())
}
