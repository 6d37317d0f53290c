//! The statements that move data: PRINT, INPUT, READ, WRITE and OPEN.

use basc_rt::tdl::{binary, errors, files, input, print};
use basc_rt::{Builtin, Condition, control, items};

use super::expression::{arguments, expression};
use super::variables::{array, target};
use super::{CONSOLE, Parser, at_end_of_statement, end_of_statement};
use crate::ast::Expr;
use crate::parse::parser::{Parsed, Token};

/// `[#number [,]]`, as an expression that may be evaluated once for each item.
pub fn unit(p: &mut Parser) -> Parsed<Option<Expr>> {
    if !p.eat("#") {
        return Ok(None);
    }
    let number = expression(p)?;
    if !at_end_of_statement(p) {
        p.expect(",")?;
    }
    Ok(Some(p.held(number)))
}

fn required_unit(p: &mut Parser) -> Parsed<Expr> {
    unit(p)?.ok_or_else(|| p.expected("`#`"))
}

/// `PRINT [#unit,] [expression | ; | , | TAB(column) | SPC(count)]... [USING ...]`
pub fn print(p: &mut Parser, default: Expr) -> Parsed {
    let unit = unit(p)?.unwrap_or(default);
    let mut ends_line = true;
    while !at_end_of_statement(p) {
        ends_line = false;
        if p.eat("USING") {
            return using(p, unit);
        } else if p.eat(",") {
            p.call(&print::NEXT_ZONE, [unit.clone()]);
        } else if let word @ ("TAB(" | "SPC(") = p.word() {
            p.advance();
            let amount = expression(p)?;
            p.expect(")")?;
            p.call(
                if word == "TAB(" { &print::TAB } else { &print::SPACES },
                [unit.clone(), amount],
            );
        } else if !p.eat(";") {
            let value = expression(p)?;
            p.call(&print::ITEM, [unit.clone(), value]);
            ends_line = true;
        }
    }
    if ends_line {
        p.call(&print::LINE_END, [unit]);
    }
    Ok(())
}

/// `USING [#unit,] (line | format) [, #unit] [(; | ,) [expression]]...`
fn using(p: &mut Parser, default: Expr) -> Parsed {
    let mut to = unit(p)?.unwrap_or(default);
    let format =
        if matches!(p.peek(), Token::Number(_)) { format_line(p)? } else { expression(p)? };
    let mut is_separated = p.eat(";") || p.eat(",");
    if let Some(unit) = unit(p)? {
        (to, is_separated) = (unit, !at_end_of_statement(p));
    }
    p.call(&print::USING_FORMAT, [to.clone(), format]);
    while is_separated && !at_end_of_statement(p) {
        let value = expression(p)?;
        p.call(&print::USING_ITEM, [to.clone(), value]);
        is_separated = p.eat(";") || p.eat(",");
    }
    end_of_statement(p)?;
    if !is_separated {
        p.call(&print::LINE_END, [to]);
    }
    Ok(())
}

fn format_line(p: &mut Parser) -> Parsed<Expr> {
    let span = p.span();
    let number = p.line_number()?;
    let (code, message) = match p.state.formats.get(&number) {
        Some(Some(format)) => return Ok(Expr::Text(format.clone())),
        Some(None) => (errors::ILLEGAL_FUNCTION, format!("line {number} does not start with `!`")),
        None => (p.language.code(Condition::UndefinedLine), format!("there is no line {number}")),
    };
    Err(crate::parse::parser::Bad { code, span, message })
}

/// `INPUT [#unit,] ["prompt";] variable, ...`
pub fn input(p: &mut Parser) -> Parsed {
    let again = Expr::Target(p.here());
    let unit = unit(p)?.unwrap_or(CONSOLE);
    let prompt = prompt(p)?;
    p.call(&input::ASK, [unit.clone(), prompt]);
    fill_each(p, &input::TAKE, &[unit, again])?;
    p.call(&input::DROP_SURPLUS, []);
    Ok(())
}

/// `LINE INPUT [#unit,] ["prompt";] variable, ...`
pub fn line_input(p: &mut Parser) -> Parsed {
    if !p.eat("LISTEN") {
        p.expect("INPUT")?;
    }
    let unit = unit(p)?.unwrap_or(CONSOLE);
    let mut prompt = prompt(p)?;
    p.list(|p| {
        let place = Expr::Place(target(p)?);
        let shown = std::mem::replace(&mut prompt, Expr::Text(b"?".to_vec()));
        p.call(&input::LINE, [unit.clone(), shown, place]);
        Ok(())
    })
    .map(drop)
}

fn prompt(p: &mut Parser) -> Parsed<Expr> {
    let Token::Text(text) = p.peek().clone() else { return Ok(Expr::Text(Vec::new())) };
    p.advance();
    p.expect(";").map(|()| Expr::Text(text))
}

/// `variable, ...`, each passed to a builtin after the `given` arguments.
fn fill_each(p: &mut Parser, builtin: &'static Builtin, given: &[Expr]) -> Parsed {
    p.list(|p| target(p).map(|it| p.call(builtin, [given, &[Expr::Place(it)]].concat()))).map(drop)
}

/// `READ variable, ...` and `READ #unit [, variable, ...]`
pub fn read(p: &mut Parser) -> Parsed {
    match unit(p)? {
        None => return fill_each(p, &input::READ, &[]),
        Some(unit) if at_end_of_statement(p) => p.call(&binary::FIND_HEADER, [unit]),
        Some(unit) => return fill_each(p, &binary::READ, &[unit]),
    }
    Ok(())
}

/// `WRITE #unit [, expression, ...]`
pub fn write(p: &mut Parser) -> Parsed {
    let unit = required_unit(p)?;
    let item = if at_end_of_statement(p) { |_: &mut Parser| Ok(Expr::Absent) } else { expression };
    p.list(|p| item(p).map(|value| p.call(&binary::WRITE, [unit.clone(), value]))).map(drop)
}

/// `(MSAVE | MLOAD) #unit, name, ...`
pub fn arrays(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let unit = required_unit(p)?;
    p.list(|p| array(p).map(|array| p.call(builtin, [unit.clone(), array]))).map(drop)
}

/// `DATA item, ...`. READ does not see one that follows THEN or ELSE directly.
pub fn data(p: &mut Parser) -> Parsed {
    if let (Token::Raw(text), false) = (p.advance(), p.state.branches.has_just_begun) {
        items::split(items::list(&text)).into_iter().for_each(|(item, kind)| p.datum(item, kind));
    }
    Ok(())
}

/// `RESTORE [line]`
pub fn restore(p: &mut Parser) -> Parsed {
    let line = (!at_end_of_statement(p)).then(|| p.line_number()).transpose()?;
    p.call(&control::RESTORE_DATA, [line.map_or(Expr::Absent, |line| Expr::Constant(line as i32))]);
    Ok(())
}

/// `OPEN #unit, direction, name`
pub fn open(p: &mut Parser) -> Parsed {
    let unit = required_unit(p)?;
    match &arguments(p, 2, 2)?[..] {
        [Expr::Text(direction), name] if direction == b"I" => {
            p.state.input_name =
                if let Expr::Text(name) = name { Some(name.clone()) } else { None };
            p.call(&files::OPEN_FOR_INPUT, [unit, name.clone()]);
        }
        others => p.call(&files::OPEN, [&[unit], others].concat()),
    }
    Ok(())
}
