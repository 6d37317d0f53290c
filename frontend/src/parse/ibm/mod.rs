//! The parser of IBM PC BASIC: lines, and the choice of a statement.

mod control;
mod declarations;
mod expression;
mod hardware;
mod lexer;
mod print;

use basc_rt::ibm::errors;

use super::Settings;
use super::builder::Builder;
use super::parser::{Parsed, Token};
use crate::ast::{Kind, Program};

const HIGHEST_LINE: u32 = 65529;

type Parser<'a> = super::parser::Parser<'a, control::Nesting>;

pub fn parse(text: &[u8], settings: Settings) -> Program {
    let mut p = Parser::new(Builder::new(settings.language), text, control::Nesting::default());
    for (number, span) in p.numbered_lines(text, HIGHEST_LINE) {
        p.begin_line(number);
        p.load(lexer::tokenise(text, span, settings.crunched), span.end);
        line(&mut p);
    }
    control::end_program(&mut p);
    let mut program = p.builder.finish(text, &errors::END_OF_TEXT);
    hardware::recognise_idioms(&mut program);
    program
}

/// A statement starts with the line, after a colon, and at ELSE, which is stored with a colon.
fn line(p: &mut Parser) {
    loop {
        let span = p.span();
        p.begin_statement(span);
        if let Err(bad) = statement(p).and_then(|()| end_of_statement(p)) {
            p.reject(bad);
            control::skip_statement(p);
        }
        if !p.eat(":") && !p.at("ELSE") {
            return control::end_line(p);
        }
    }
}

fn at_end_of_statement(p: &Parser) -> bool {
    matches!(p.peek(), Token::End | Token::Word(":" | "ELSE"))
}

fn end_of_statement(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) { Ok(()) } else { Err(p.expected("the end of the statement")) }
}

fn statement(p: &mut Parser) -> Parsed {
    let parse: fn(&mut Parser) -> Parsed = match p.peek() {
        Token::End | Token::Word(":") => return Ok(()),
        Token::Name(_) => return declarations::assignment(p),
        Token::Word(word) => match statement_named(word) {
            Some(parse) => parse,
            None => return Err(p.expected("a statement")),
        },
        _ => return Err(p.expected("a statement")),
    };
    p.advance();
    parse(p)
}

/// The function that parses what follows a statement's keyword.
fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "REM" => |_| Ok(()),
        "LET" => declarations::assignment,
        "SWAP" => declarations::swap,
        "DIM" => declarations::dim,
        "DEF" => |p| hardware::def_seg(p).unwrap_or_else(|| declarations::def(p)),
        "DEFINT" => |p| declarations::default_type(p, basc_rt::Type::INTEGER),
        "DEFSNG" => |p| declarations::default_type(p, basc_rt::Type::SINGLE),
        "DEFDBL" => |p| declarations::default_type(p, basc_rt::Type::DOUBLE),
        "DEFSTR" => |p| declarations::default_type(p, basc_rt::Type::Text),

        "IF" => control::if_then,
        "ELSE" => control::otherwise,
        "GOTO" => |p| control::jump(p, Kind::Goto),
        "GOSUB" => |p| control::jump(p, Kind::Gosub),
        "RETURN" => control::return_from,
        "ON" => |p| hardware::on_event(p).unwrap_or_else(|| control::on(p)),

        "FOR" => control::for_loop,
        "NEXT" => control::next,
        "WHILE" => control::while_loop,
        "WEND" => control::wend,
        "RESUME" => control::resume,
        "ERROR" => control::error,
        "END" | "SYSTEM" => |p| control::finish_with(p, &basc_rt::control::END),
        "STOP" => |p| control::finish_with(p, &errors::STOP),

        "PRINT" => print::print,
        _ => return hardware::statement_named(keyword),
    })
}
