//! OPEN and CLOSE, random files, and the statements that change a string in place.

use basc_rt::Builtin;
use basc_rt::ibm::files::sharing::{READ, Sharing, WRITE};
use basc_rt::ibm::files::{self, directory, fields, open};

use super::creation::target;
use super::expression::expression;
use super::{Parser, at_end_of_statement, eat_letters, end_of_statement, expect_letters};
use crate::ast::Expr;
use crate::parse::parser::Parsed;

/// `OPEN mode, [#]number, name [, length]`, or
/// `OPEN name [FOR mode] [ACCESS access] [SHARED | LOCK access] AS [#]number [LEN = length]`
pub fn open(p: &mut Parser) -> Parsed {
    let first = expression(p)?;
    let (mode, [number, name, length], sharing) = if p.eat(",") {
        let number = file_number(p)?;
        p.expect(",")?;
        let name = expression(p)?;
        let length = if p.eat(",") { expression(p)? } else { Expr::Absent };
        (first, [number, name, length], Sharing::default())
    } else {
        let mode = if p.eat("FOR") { mode(p)? } else { b'R' };
        let sharing = sharing(p, mode)?;
        expect_letters(p, "AS")?;
        let number = file_number(p)?;
        let has_length = p.eat("LEN");
        let length =
            if has_length { p.expect("=").and_then(|()| expression(p))? } else { Expr::Absent };
        (Expr::Text(vec![mode]), [number, first, length], sharing)
    };
    end_of_statement(p)?;
    let sharing = Expr::Constant(sharing.code());
    if matches!(&mode, Expr::Text(letters) if letters.eq_ignore_ascii_case(b"I")) {
        p.call(&open::OPEN_FOR_INPUT, [number, name, length, sharing]);
    } else {
        p.call(&open::OPEN, [mode, number, name, length, sharing]);
    }
    Ok(())
}

/// The first letter of a mode.
fn mode(p: &mut Parser) -> Parsed<u8> {
    let modes = ["INPUT", "OUTPUT", "APPEND", "RANDOM"];
    let mode = modes.into_iter().find(|mode| eat_letters(p, mode));
    mode.map(|mode| mode.as_bytes()[0]).ok_or_else(|| p.expected("INPUT, OUTPUT, APPEND or RANDOM"))
}

fn sharing(p: &mut Parser, mode: u8) -> Parsed<Sharing> {
    let mut sharing = Sharing::default();
    if eat_letters(p, "ACCESS") {
        let unfit = p.expected("an access that suits the mode");
        sharing.access = access(p)?;
        if matches!((mode, sharing.access), (b'I', WRITE..) | (b'O' | b'A', READ) | (b'O', 3)) {
            return Err(unfit);
        }
    }
    if eat_letters(p, "SHARED") {
        sharing.denies = Some(0);
    } else if p.eat("LOCK") {
        sharing.denies = Some(access(p)?);
    }
    Ok(sharing)
}

/// `READ`, `WRITE` or `READ WRITE`.
fn access(p: &mut Parser) -> Parsed<u8> {
    match (u8::from(p.eat("READ")) * READ) | (u8::from(p.eat("WRITE")) * WRITE) {
        0 => Err(p.expected("READ or WRITE")),
        access => Ok(access),
    }
}

/// `[#]number`
pub fn file_number(p: &mut Parser) -> Parsed<Expr> {
    p.eat("#");
    expression(p)
}

/// `CLOSE [[#]number, ...]`
pub fn close(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        p.call(&files::CLOSE_ALL, []);
        return Ok(());
    }
    p.list(|p| file_number(p).map(|number| p.call(&files::CLOSE, [number]))).map(drop)
}

/// `FIELD [#]number [, width AS variable]...`
pub fn field(p: &mut Parser) -> Parsed {
    let number = file_number(p)?;
    p.call(&fields::BEGIN, [number]);
    while p.eat(",") {
        let width = expression(p)?;
        expect_letters(p, "AS")?;
        let place = Expr::Place(target(p)?);
        p.call(&fields::DEFINE, [width, place]);
    }
    Ok(())
}

/// `(GET | PUT) [#]number [, record]`
pub fn transfer(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let number = file_number(p)?;
    let record = if p.eat(",") { expression(p)? } else { Expr::Absent };
    p.call(builtin, [number, record]);
    Ok(())
}

/// `(LOCK | UNLOCK) [#]number [, [first] [TO last]]`
pub fn lock(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let number = file_number(p)?;
    if !p.at(",") {
        end_of_statement(p)?;
    }
    let first = if p.eat(",") && !p.at("TO") { expression(p)? } else { Expr::Absent };
    let last = if p.eat("TO") { expression(p)? } else { Expr::Absent };
    p.call(builtin, [number, first, last]);
    Ok(())
}

/// `(LSET | RSET) variable = expression`
pub fn justify(p: &mut Parser, right: bool) -> Parsed {
    let place = Expr::Place(target(p)?);
    p.expect("=")?;
    let value = expression(p)?;
    p.call(&fields::JUSTIFY, [place, value, Expr::Constant(right.into())]);
    Ok(())
}

/// `MID$(variable, start [, count]) = expression`
pub fn overwrite(p: &mut Parser) -> Parsed {
    p.expect("(")?;
    let target = target(p)?;
    p.expect(",")?;
    let start = expression(p)?;
    let count = if p.eat(",") { expression(p)? } else { Expr::Absent };
    p.expect(")")?;
    p.expect("=")?;
    let value = match expression(p)? {
        Expr::Load(source) if source == target => Expr::Absent,
        value => value,
    };
    p.call(&fields::OVERWRITE, [Expr::Place(target), start, count, value]);
    Ok(())
}

/// `NAME old AS new`
pub fn rename(p: &mut Parser) -> Parsed {
    let old = expression(p)?;
    expect_letters(p, "AS")?;
    let new = expression(p)?;
    p.call(&directory::RENAME, [old, new]);
    Ok(())
}
