//! The statements that load, run, list and save programs.

use std::ops::RangeInclusive;

use basc_num::Rounding;
use basc_rt::chain::Keep;
use basc_rt::control;
use basc_rt::ibm::errors::SYNTAX_ERROR;
use basc_rt::ibm::files::cassette;
use basc_rt::ibm::{program, variables};

use super::control::blame;
use super::expression::{expression, name};
use super::{HIGHEST_LINE, Parser, at_end_of_statement, eat_letters, end_of_statement};
use super::{expect_letters, jump, optional, skip_statement};
use crate::ast::{Expr, Kind, Label, Link, LinkStart};
use crate::parse::parser::{Parsed, Token};

/// What CHAIN needs to know about the COMMON statements, wherever they stand.
#[derive(Default)]
pub struct Chains {
    statements: Vec<Label>,
    first_bad_common: Option<Label>,
}

pub fn end_program(p: &mut Parser) {
    let Some(common) = p.state.chains.first_bad_common else { return };
    for chain in std::mem::take(&mut p.state.chains.statements) {
        p.replace(chain, blame(common, SYNTAX_ERROR));
    }
}

/// `COMMON [name[([rank])], ...]`. It does nothing when it runs. CHAIN reads it, unless it follows
/// THEN or ELSE directly.
pub fn common(p: &mut Parser) -> Parsed {
    if !p.state.branches.has_just_begun
        && !at_end_of_statement(p)
        && let Err(bad) = p.list(common_variable).and_then(|_| end_of_statement(p))
    {
        p.report_bad(bad.span, bad.message);
        let here = p.here();
        p.state.chains.first_bad_common.get_or_insert(here);
    }
    skip_statement(p);
    Ok(())
}

fn common_variable(p: &mut Parser) -> Parsed {
    let name = name(p)?;
    if p.eat("[") {
        // The original takes this for an element, and passes nothing.
        return expression(p).and_then(|_| p.expect("]"));
    }
    let is_array = p.eat("(");
    if is_array && !p.eat(")") {
        p.list(expression)?;
        p.expect(")")?;
    }
    p.common(name, is_array);
    Ok(())
}

/// `CHAIN [MERGE] name [, [line] [, ALL] [, DELETE range]]`
pub fn chain(p: &mut Parser) -> Parsed {
    let merges = p.eat("MERGE");
    let name = expression(p)?;
    let line = if p.eat(",") { optional(p)? } else { Expr::Absent };
    let keeps_all = p.eat(",") && eat_letters(p, "ALL");
    p.eat(",");
    let deleted = if p.eat("DELETE") { Some(line_range(p)?) } else { None };
    if deleted.is_some() && p.at(",") {
        skip_statement(p);
    }
    end_of_statement(p)?;

    let start = match &line {
        Expr::Absent => LinkStart::Beginning,
        Expr::Number(number) => LinkStart::Line(number.to_i64(Rounding::HalfAway) as u16 as u32),
        _ => LinkStart::Computed,
    };
    let keep = if keeps_all { Keep::All } else { Keep::Common };
    let deleted = deleted.filter(|_| merges);
    let [first, last] = match &deleted {
        Some(range) => [range.start(), range.end()].map(|&line| Expr::Constant(line as i32)),
        None => [Expr::Absent, Expr::Absent],
    };
    let here = p.here();
    p.state.chains.statements.push(here);
    p.link(Link { merges, deleted, start, keep, ..link_to(&name) });
    let all = Expr::Constant(keeps_all.into());
    if merges {
        p.call(&program::CHAIN_MERGE, [name, line, all, first, last]);
    } else {
        p.call(&program::CHAIN, [name, line, all]);
    }
    Ok(())
}

/// `RUN [line]` and `RUN name [, R]`
pub fn run(p: &mut Parser) -> Parsed {
    if !at_end_of_statement(p) && !matches!(p.peek(), Token::Number(_)) {
        let name = expression(p)?;
        let keeps_files = option_r(p)?;
        p.link(link_to(&name));
        p.call(&program::RUN, [name, Expr::Constant(keeps_files.into())]);
        return Ok(());
    }
    p.call(&variables::CLEAR, [Expr::Absent, Expr::Absent]);
    if !at_end_of_statement(p) {
        return jump(p, Kind::Goto);
    }
    let beginning = p.state.beginning;
    p.emit(Kind::Goto(beginning));
    Ok(())
}

/// `LOAD name [, R]` and `MERGE name`
pub fn load(p: &mut Parser) -> Parsed {
    let name = expression(p)?;
    let runs = option_r(p)?;
    p.link(link_to(&name));
    if runs {
        p.call(&program::RUN, [name, Expr::Constant(1)]);
    } else {
        p.call(&program::LOAD, [name]);
    }
    Ok(())
}

/// What a tape will hold is as unknown as a computed name.
fn link_to(name: &Expr) -> Link {
    let mut link = Link::to(name);
    link.name.take_if(|name| cassette::name_on_tape(name).is_some());
    link
}

fn option_r(p: &mut Parser) -> Parsed<bool> {
    let is_given = p.eat(",");
    if is_given {
        expect_letters(p, "R")?;
    }
    end_of_statement(p).map(|()| is_given)
}

/// `SAVE name [, A | , P]`
pub fn save(p: &mut Parser) -> Parsed {
    let name = expression(p)?;
    let has_option = p.eat(",");
    if has_option && eat_letters(p, "A") {
        p.call(&program::LIST, [Expr::Constant(0), Expr::Constant(HIGHEST_LINE as i32), name]);
        return Ok(());
    }
    if has_option {
        expect_letters(p, "P")?;
    }
    p.call(&program::SAVE, [name, Expr::Constant(has_option.into())]);
    Ok(())
}

/// `LIST [range] [, name]` and `LLIST [range]`
pub fn list(p: &mut Parser, on_printer: bool) -> Parsed {
    let range = line_range(p)?;
    let [first, last] = [range.start(), range.end()].map(|&line| Expr::Constant(line as i32));
    let name = if !on_printer && p.eat(",") { expression(p)? } else { Expr::Absent };
    end_of_statement(p)?;
    if on_printer {
        p.call(&program::LIST_ON_PRINTER, [first, last]);
    } else {
        p.call(&program::LIST, [first, last, name]);
    }
    Ok(())
}

/// `[first] [- [last]]`, where a point is the current line.
fn line_range(p: &mut Parser) -> Parsed<RangeInclusive<u32>> {
    let bound = |p: &mut Parser| match p.peek() {
        Token::Number(_) if p.spelling() == b"." => {
            p.advance();
            Ok(Some(p.line()))
        }
        Token::Number(_) => p.line_number().map(Some),
        _ => Ok(None),
    };
    let first = bound(p)?;
    let last = if p.eat("-") { bound(p)? } else { first };
    Ok(first.unwrap_or(0)..=last.unwrap_or(HIGHEST_LINE).min(HIGHEST_LINE))
}

/// `TRON` and `TROFF`. The setting outlasts a CHAIN, but only a program with TRON looks at it.
pub fn trace(p: &mut Parser, is_on: bool) -> Parsed {
    if is_on {
        p.hook_lines(&program::TRACE_LINE);
    }
    p.call(&program::SET_TRACING, [Expr::Constant(is_on.into())]);
    Ok(())
}

/// AUTO, CONT, DELETE, EDIT and RENUM.
pub fn editor_command(p: &mut Parser, keyword: &str) -> Parsed {
    skip_statement(p);
    p.call(&control::EDITOR_COMMAND, [Expr::Text(keyword.into())]);
    Ok(())
}
