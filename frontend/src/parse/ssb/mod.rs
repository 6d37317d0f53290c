//! The parser of Smoke Signal BASIC: lines, and the choice of a statement.

mod control;
mod declarations;
mod expression;
mod files;
mod lexer;
mod terminal;

use basc_rt::Builtin;
use basc_rt::control::{EDITOR_COMMAND, END};
use basc_rt::ssb::{self, errors};

use super::Settings;
use super::builder::Builder;
use super::parser::{Parsed, Token};
use crate::ast::{Expr, Kind, Label, Program};

const HIGHEST_LINE: u32 = 9999;

type Parser<'a> = super::parser::Parser<'a, State>;

struct State {
    /// Where a run starts.
    beginning: Label,
    /// The end of this line, where a false IF goes.
    end_of_line: Label,
    /// Whether calling some DEF may draw a random number or run machine code.
    functions_have_effects: bool,
}

pub fn parse(text: &[u8], settings: Settings) -> Program {
    let mut builder = Builder::new(settings.language);
    let lines = builder.numbered_lines(text, HIGHEST_LINE);
    let tokens: Vec<_> = lines.iter().map(|&(_, span)| lexer::tokenise(text, span)).collect();
    let functions_have_effects = tokens.iter().any(|line| {
        let mut from_def = line.iter().skip_while(|(token, _)| *token != Token::Word("DEF"));
        from_def.any(|(token, _)| matches!(token, Token::Word("RND" | "USER")))
    });
    let state =
        State { beginning: builder.here(), end_of_line: builder.label(), functions_have_effects };
    let mut p = Parser::new(builder, text, state);
    declarations::define_functions(&mut p, &tokens);
    for ((number, span), tokens) in lines.into_iter().zip(tokens) {
        p.begin_line(number);
        p.load(tokens, span.end);
        line(&mut p);
    }
    p.builder.finish(text, &END)
}

fn line(p: &mut Parser) {
    let end_of_line = p.label();
    p.state.end_of_line = end_of_line;
    loop {
        let span = p.span();
        p.begin_statement(span);
        if let Err(bad) = statement(p).and_then(|()| end_of_statement(p)) {
            p.reject(bad);
            skip_statement(p);
        }
        if !p.eat(":") {
            return p.place(end_of_line);
        }
    }
}

fn at_end_of_statement(p: &Parser) -> bool {
    matches!(p.peek(), Token::End | Token::Word(":"))
}

fn end_of_statement(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        return Ok(());
    }
    let code = if p.at(")") { errors::PARENTHESIS } else { errors::ILLEGAL_CHARACTER };
    Err(expression::expected(p, code, "the end of the statement"))
}

fn skip_statement(p: &mut Parser) {
    while !at_end_of_statement(p) {
        p.advance();
    }
}

fn statement(p: &mut Parser) -> Parsed {
    let keyword = p.word();
    match p.peek() {
        Token::End | Token::Word(":") => Ok(()),
        Token::Name(_) => declarations::assignment(p),
        Token::Word("CONT" | "SIZE" | "TSAVE" | "TLOAD" | "TPEND") => {
            p.call(&EDITOR_COMMAND, [Expr::Text(keyword.into())]);
            skip_statement(p);
            Ok(())
        }
        _ => {
            let parse = statement_named(keyword).ok_or_else(|| p.expected("a statement"))?;
            p.advance();
            parse(p)
        }
    }
}

/// The function that parses what follows a statement's keyword.
fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "REM" => remark,
        "LET" => declarations::assignment,
        "DIM" => declarations::dim,
        "DEF" => declarations::def,
        "DATA" => declarations::data,
        "READ" => |p| if p.at("#") { files::read(p) } else { declarations::read(p) },
        "RESTORE" => files::restore,
        "POKE(" => declarations::poke,

        "IF" => control::if_then,
        "GOTO" => |p| control::jump(p, Kind::Goto),
        "GOSUB" => |p| control::jump(p, Kind::Gosub),
        "RETURN" => control::return_from,
        "ON" => control::on,
        "FOR" => control::for_loop,
        "NEXT" => control::next,
        "TRACE" => control::trace,
        "RUN" => control::run,
        "STOP" => |p| with_numbers(p, &ssb::control::STOP),
        "END" | "DOS" | "MON" | "NEW" => |p| with_numbers(p, &END),
        "WAIT" => |p| with_numbers(p, &ssb::control::WAIT),

        "OPTION" => |p| p.expect("BASE=").and_then(|()| with_numbers(p, &ssb::control::SET_BASE)),
        "BASE=" => |p| with_numbers(p, &ssb::control::SET_BASE),
        "DIGITS=" => |p| with_numbers(p, &ssb::control::SET_DIGITS),
        "RJUST=" => |p| with_numbers(p, &ssb::control::SET_JUSTIFICATION),
        "LINE=" => |p| with_numbers(p, &ssb::control::SET_LINE),
        "STRING=" => |p| with_numbers(p, &ssb::control::SET_STRING_LENGTH),
        "PORT=" => |p| with_numbers(p, &ssb::print::SET_CONTROL_PORT),

        "PRINT" => terminal::print,
        "INPUT" => terminal::input,
        "SKIP" => |p| terminal::port(p).and_then(|()| with_numbers(p, &ssb::print::SKIP)),
        "HOME" => |p| terminal::port(p).and_then(|()| with_numbers(p, &ssb::print::HOME)),
        "LIST" => terminal::list,

        "OPEN" => files::open,
        "CLOSE" => |p| files::for_each(p, &ssb::files::CLOSE),
        "SCRATCH" => |p| files::for_each(p, &ssb::files::SCRATCH),
        "WRITE" => files::write,
        "FDEL" => files::delete,
        "FREN" => files::rename,
        "FLIST" => files::list,
        "CHAIN" => files::chain,
        "SAVE" => |p| files::with_program_name(p, &ssb::listing::SAVE),
        "LOAD" | "APPEND" => |p| files::with_program_name(p, &ssb::control::LOAD),
        _ => return None,
    })
}

fn remark(p: &mut Parser) -> Parsed {
    skip_statement(p);
    Ok(())
}

/// A statement that is a keyword and a builtin's arguments.
fn with_numbers(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let arguments = expression::arguments(p, builtin.parameters)?;
    p.call(builtin, arguments);
    Ok(())
}
