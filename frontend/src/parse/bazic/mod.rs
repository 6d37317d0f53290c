//! The parser of baZic and North Star BASIC: lines, and the choice of a statement.

mod control;
mod declarations;
mod expression;
mod files;
mod lexer;
mod terminal;

use basc_rt::bazic::programs::{DOS_COMMAND, HIGHEST_LINE};
use basc_rt::bazic::{errors, memory, strings};
use basc_rt::control::END;

use super::Settings;
use super::builder::Builder;
use super::parser::{Parsed, Token};
use crate::ast::{Kind, Label, Program};
use expression::call_statement;

/// The editor's commands are no keywords within a program, and so are syntax errors.
const COMMANDS: &str = "AUTO CAT CONT DEL EDIT LIST LOAD MEMSET NSAVE PSIZE REN RUN SAVE";

type Parser<'a> = super::parser::Parser<'a, State>;

struct State {
    /// The numbers of all lines, in order.
    lines: Vec<u32>,
    /// The end of this line, where a remark goes.
    end_of_line: Label,
    /// How many IF statements govern the one being parsed.
    open_ifs: usize,
    functions: declarations::Functions,
}

pub fn parse(text: &[u8], settings: Settings) -> Program {
    let mut builder = Builder::new(settings.language);
    builder.assign_text = Some(&strings::ASSIGN);
    let lines = builder.numbered_lines(text, HIGHEST_LINE);
    let lexer = lexer::Lexer::new(text, &lines, settings.language.real);
    let state = State {
        lines: lines.iter().map(|&(number, _)| number).collect(),
        end_of_line: builder.label(),
        open_ifs: 0,
        functions: declarations::Functions::new(&mut builder),
    };
    let mut p = Parser::new(builder, text, state);
    for (number, span) in lines {
        p.begin_line(number);
        p.load(lexer.tokenise(text, span), span.end);
        line(&mut p);
    }
    declarations::end_program(&mut p);
    p.builder.finish(text, &END)
}

fn line(p: &mut Parser) {
    let end_of_line = p.label();
    p.state.end_of_line = end_of_line;
    loop {
        let span = p.span();
        p.begin_statement(span);
        if p.at("REM") {
            break;
        }
        checked_statement(p);
        if !p.eat("\\") {
            break;
        }
    }
    p.place(end_of_line);
}

/// Parses a statement to its end, or reports it and passes over it.
fn checked_statement(p: &mut Parser) {
    let start = p.position;
    let parsed = p.nested(statement).and_then(|()| {
        let is_ended = at_end_of_statement(p) && (p.state.open_ifs > 0 || !p.at("ELSE"));
        if is_ended { Ok(()) } else { Err(p.expected("the end of the statement")) }
    });
    if let Err(bad) = parsed {
        p.reject(bad);
        p.position = start;
        skip_statement(p);
    }
}

/// Passes over a statement, up to the ELSE of an IF that governs it.
fn skip_statement(p: &mut Parser) {
    let mut inner_ifs = 0_usize;
    while !matches!(p.peek(), Token::End | Token::Word("\\")) {
        match p.word() {
            "IF" => inner_ifs += 1,
            "ELSE" if inner_ifs == 0 && p.state.open_ifs > 0 => return,
            "ELSE" => inner_ifs = inner_ifs.saturating_sub(1),
            _ => {}
        }
        p.advance();
    }
}

fn at_end_of_statement(p: &Parser) -> bool {
    matches!(p.peek(), Token::End | Token::Word("\\" | "ELSE"))
}

fn statement(p: &mut Parser) -> Parsed {
    if p.state.open_ifs > 0 && matches!(p.peek(), Token::Number(_)) {
        return control::jump(p, Kind::Goto);
    }
    let Some(parse) = statement_named(p.word()) else {
        return command(p).unwrap_or_else(|| declarations::assignment(p));
    };
    p.advance();
    parse(p)
}

/// A command of the editor. BYE and SCR end the program.
fn command(p: &mut Parser) -> Option<Parsed> {
    let rest = &p.text[p.span().start..];
    let is_next = |word: &&str| {
        rest.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()))
    };
    if ["BYE", "SCR"].iter().any(is_next) {
        p.call(&END, []);
        skip_statement(p);
        return Some(Ok(()));
    }
    let name = COMMANDS.split(' ').find(is_next)?;
    Some(Err(p.bad(errors::SYNTAX, format!("{name} is a command of the editor"))))
}

/// A remark after THEN or ELSE takes the line when it is reached, but is one statement to skip.
fn governed_remark(p: &mut Parser) -> Parsed {
    let end_of_line = p.state.end_of_line;
    p.emit(Kind::Goto(end_of_line));
    skip_statement(p);
    Ok(())
}

/// The function that parses what follows a statement's keyword.
fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "REM" => governed_remark,
        "LET" => declarations::assignment,
        "DIM" => declarations::dim,
        "DEF" => declarations::def,
        "FN" => declarations::function_end,
        "DATA" => declarations::data,
        "READ" => |p| if p.at("#") { files::read(p) } else { declarations::read(p) },
        "RESTORE" => declarations::restore,

        "IF" => control::if_then,
        "GOTO" => |p| control::jump(p, Kind::Goto),
        "GOSUB" => |p| control::jump(p, Kind::Gosub),
        "RETURN" => control::return_from,
        "ON" => control::on,
        "FOR" => control::for_loop,
        "NEXT" => control::next,
        "EXIT" => control::exit,
        "ERRSET" => control::error_trap,
        "STOP" => control::stop,
        "END" => |p| call_statement(p, &END),

        "PRINT" => terminal::print,
        "INPUT" => |p| terminal::input(p, terminal::LineEnd::Echoed),
        "INPUT1" => |p| terminal::input(p, terminal::LineEnd::Silent),
        "LINE" => terminal::line,
        "CLS" => terminal::clear,

        "CREATE" => files::create,
        "DESTROY" => |p| call_statement(p, &basc_rt::bazic::files::DESTROY),
        "OPEN" => files::open,
        "CLOSE" => files::close,
        "WRITE" => files::write,
        "CHAIN" => files::chain,
        "APPEND" => files::append,
        "DOSCMD" => |p| call_statement(p, &DOS_COMMAND),

        "FILL" => |p| call_statement(p, &memory::FILL),
        "OUT" => |p| call_statement(p, &memory::PORT_OUT),
        _ => return None,
    })
}
