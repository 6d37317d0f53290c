//! PRINT, LPRINT, WRITE and WIDTH.

use basc_rt::ibm::{files, print};

use super::expression::expression;
use super::{Parser, at_end_of_statement, end_of_statement};
use crate::ast::Expr;
use crate::parse::parser::Parsed;

/// `PRINT [#number,] items`
pub fn print(p: &mut Parser) -> Parsed {
    let to = destination(p)?;
    items(p, to)
}

/// `LPRINT items`
pub fn print_on_printer(p: &mut Parser) -> Parsed {
    items(p, Expr::Constant(print::PRINTER))
}

fn destination(p: &mut Parser) -> Parsed<Expr> {
    if !p.eat("#") {
        return Ok(Expr::Constant(print::SCREEN));
    }
    let number = expression(p)?;
    p.call(&files::SELECT_OUTPUT, [number]);
    p.expect(",")?;
    Ok(Expr::Constant(print::FILE))
}

/// `[expression | ; | , | TAB(column) | SPC(count)]... [USING ...]`
fn items(p: &mut Parser, to: Expr) -> Parsed {
    let mut ends_line = true;
    while !at_end_of_statement(p) {
        ends_line = false;
        if p.eat("USING") {
            return using(p, to);
        } else if p.eat(",") {
            p.call(&print::NEXT_ZONE, [to.clone()]);
        } else if let word @ ("TAB" | "SPC") = p.word() {
            p.advance();
            let amount = p.enclosed(expression)?;
            p.call(if word == "TAB" { &print::TAB } else { &print::SPACES }, [to.clone(), amount]);
        } else if !p.eat(";") {
            let value = expression(p)?;
            p.call(&print::ITEM, [to.clone(), value]);
            ends_line = true;
        }
    }
    if ends_line {
        p.call(&print::LINE_END, [to]);
    }
    Ok(())
}

/// `USING format; expression [(; | ,) [expression]]...`
fn using(p: &mut Parser, to: Expr) -> Parsed {
    let format = expression(p)?;
    p.expect(";")?;
    p.call(&print::USING_FORMAT, [to.clone(), format]);
    loop {
        let value = expression(p)?;
        p.call(&print::USING_ITEM, [to.clone(), value]);
        if !p.eat(";") && !p.eat(",") {
            end_of_statement(p)?;
            p.call(&print::LINE_END, [to]);
            return Ok(());
        }
        if at_end_of_statement(p) {
            return Ok(());
        }
    }
}

/// `WRITE [#number,] [expression [(, | ;) expression]...]`
pub fn write(p: &mut Parser) -> Parsed {
    let to = destination(p)?;
    let mut has_more = !at_end_of_statement(p);
    while has_more {
        let value = expression(p)?;
        p.call(&print::WRITE_ITEM, [to.clone(), value]);
        has_more = p.eat(",") || p.eat(";");
        if has_more {
            p.call(&print::WRITE_COMMA, [to.clone()]);
        }
    }
    end_of_statement(p)?;
    p.call(&print::WRITE_END, [to]);
    Ok(())
}

/// `WIDTH (#number, | LPRINT | device,) width`
pub fn width(p: &mut Parser) -> Parsed {
    let (builtin, target) = if p.eat("LPRINT") {
        (&files::DEVICE_WIDTH, Expr::Text(b"LPT1:".to_vec()))
    } else {
        let builtin = if p.eat("#") { &files::FILE_WIDTH } else { &files::DEVICE_WIDTH };
        let target = expression(p)?;
        p.expect(",")?;
        (builtin, target)
    };
    let width = expression(p)?;
    super::end_of_statement(p)?;
    p.call(builtin, [target, width]);
    Ok(())
}
