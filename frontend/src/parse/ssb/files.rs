//! The statements on disk files and on programs.

use basc_rt::Builtin;
use basc_rt::control::RESTORE_DATA;
use basc_rt::ssb::{control, files, input};

use super::expression::{number, probed, reference, starts_text, text};
use super::{Parser, at_end_of_statement, skip_statement, terminal};
use crate::ast::{Expr, Link};
use crate::parse::parser::Parsed;

/// `#number ,`, as an expression that can be used again.
fn file_and_comma(p: &mut Parser) -> Parsed<Expr> {
    p.expect("#")?;
    let file = number(p)?;
    if !at_end_of_statement(p) {
        p.expect(",")?;
    }
    Ok(p.held(file))
}

/// `OPEN #number, name`
pub fn open(p: &mut Parser) -> Parsed {
    let arguments = [file_and_comma(p)?, text(p)?];
    p.call(&files::OPEN, arguments);
    Ok(())
}

/// `#number, ...`, with a call for each.
pub fn for_each(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    p.list(|p| {
        p.expect("#")?;
        number(p).map(|file| p.call(builtin, [file]))
    })
    .map(drop)
}

/// `RESTORE` for DATA, which never reads a line number after it, or `RESTORE #number, ...`
pub fn restore(p: &mut Parser) -> Parsed {
    if p.at("#") {
        return for_each(p, &files::RESTORE);
    }
    p.call(&RESTORE_DATA, [Expr::Absent]);
    skip_statement(p);
    Ok(())
}

/// `READ #number, variable, ...`
pub fn read(p: &mut Parser) -> Parsed {
    let file = file_and_comma(p)?;
    p.list(|p| reference(p).map(|it| p.call(&files::READ, [file.clone(), Expr::Place(it)])))
        .map(drop)
}

/// `WRITE #number, [expression | , | ;]...`
pub fn write(p: &mut Parser) -> Parsed {
    let file = file_and_comma(p)?;
    let mark =
        |p: &mut Parser, byte| p.call(&files::WRITE_TEXT, [file.clone(), Expr::Text(vec![byte])]);
    let item = |p: &mut Parser| {
        let builtin = if starts_text(p) { &files::WRITE_TEXT } else { &files::WRITE_NUMBER };
        probed(p).map(|value| p.call(builtin, [file.clone(), value]))
    };
    if terminal::items(p, item, |p| mark(p, b','))? {
        mark(p, b'\r');
    }
    Ok(())
}

/// `FDEL [,] name, ...`
pub fn delete(p: &mut Parser) -> Parsed {
    p.eat(",");
    p.list(|p| text(p).map(|name| p.call(&files::DELETE, [name]))).map(drop)
}

/// `FREN [,] old, new`
pub fn rename(p: &mut Parser) -> Parsed {
    p.eat(",");
    let old = text(p)?;
    p.expect(",")?;
    text(p).map(|new| p.call(&files::RENAME, [old, new]))
}

/// `FLIST [#port,] [drive]`
pub fn list(p: &mut Parser) -> Parsed {
    terminal::port(p)?;
    p.eat(",");
    let drive = if at_end_of_statement(p) { Expr::Absent } else { number(p)? };
    p.call(&files::LIST, [drive]);
    Ok(())
}

/// `CHAIN [name]`
pub fn chain(p: &mut Parser) -> Parsed {
    let name = program_name(p)?;
    p.link(Link::to(&name));
    p.call(&control::CHAIN, [name]);
    Ok(())
}

/// `SAVE [name]`, `LOAD [name]` or `APPEND [name]`
pub fn with_program_name(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    program_name(p).map(|name| p.call(builtin, [name]))
}

fn program_name(p: &mut Parser) -> Parsed<Expr> {
    if at_end_of_statement(p) { Ok(Expr::call(&input::FILE_NAME, [])) } else { text(p) }
}
