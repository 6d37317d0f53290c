//! The statements that load, run, list and save programs.

use basc_num::Rounding;
use basc_rt::control::EDITOR_COMMAND;
use basc_rt::tdl::{program, variables};

use super::expression::arguments;
use super::transfer::unit;
use super::{
    CONSOLE, HIGHEST_LINE, PRINTER, Parser, at_end_of_statement, call, jump, skip_statement,
};
use crate::ast::{Expr, Kind, Link, LinkStart};
use crate::parse::parser::{Parsed, Token};

/// The function that parses what follows a statement's keyword.
pub fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "RUN" => run,
        "LOADGO" => load_and_go,
        "LOAD" => |p| {
            let builtin = if p.eat("?") { &program::VERIFY } else { &program::LOAD };
            call(p, builtin, &[], 1)
        },
        "ALOAD" | "AMERGE" => |p| {
            p.eat("*");
            call(p, &program::LOAD_TEXT, &[], 0)
        },
        "SAVE" => |p| call(p, &program::SAVE, &[], 1),
        "ASAVE" => |p| call(p, &program::SAVE_TEXT, &[], 0),
        "LIST" => |p| unit(p).and_then(|unit| list(p, unit.unwrap_or(CONSOLE))),
        "LLIST" => |p| list(p, PRINTER),
        "TRACE" => |p| trace(p, false),
        "LTRACE" => |p| trace(p, true),
        "AUTO" | "CONT" | "COPY" | "DELETE" | "EDIT" | "RENUMBER" | "DCOPY" | "DINDEX"
        | "LDINDEX" => editor_command,
        _ => return None,
    })
}

/// `RUN [line]`
fn run(p: &mut Parser) -> Parsed {
    p.call(&variables::CLEAR, [Expr::Absent]);
    if !at_end_of_statement(p) {
        return jump(p, Kind::Goto);
    }
    let beginning = p.state.beginning;
    p.emit(Kind::Goto(beginning));
    Ok(())
}

/// `LOADGO id [, line]`
fn load_and_go(p: &mut Parser) -> Parsed {
    let arguments = arguments(p, 1, 2)?;
    let start = match &arguments[1] {
        Expr::Absent => LinkStart::Beginning,
        Expr::Number(line) => LinkStart::Line(line.to_i64(Rounding::Floor) as u32),
        _ => LinkStart::Computed,
    };
    let name = p.state.input_name.clone();
    p.link(Link { name, start, ..Link::default() });
    p.call(&program::LOAD_AND_GO, arguments);
    Ok(())
}

/// `LIST [#unit,] [first] [- [last]]`
fn list(p: &mut Parser, unit: Expr) -> Parsed {
    let bound =
        |p: &mut Parser| matches!(p.peek(), Token::Number(_)).then(|| p.line_number()).transpose();
    let first = bound(p)?;
    let last = if p.eat("-") { bound(p)? } else { first };
    let [first, last] = [first.unwrap_or(0), last.unwrap_or(HIGHEST_LINE)]
        .map(|line| Expr::Constant(line.min(HIGHEST_LINE + 1) as i32));
    call(p, &program::LIST, &[unit, first, last], 0)
}

/// `TRACE expression`
fn trace(p: &mut Parser, on_printer: bool) -> Parsed {
    p.hook_lines(&program::TRACE_LINE);
    call(p, &program::SET_TRACING, &[Expr::Constant(on_printer.into())], 1)
}

fn editor_command(p: &mut Parser) -> Parsed {
    p.position -= 1;
    let keyword = Expr::Text(p.word().into());
    skip_statement(p);
    p.call(&EDITOR_COMMAND, [keyword]);
    Ok(())
}
