//! The parser of IBM PC BASIC: lines, and the choice of a statement.

mod control;
mod creation;
mod declarations;
mod expression;
mod files;
mod functions;
mod hardware;
mod input;
mod integers;
mod lexer;
mod print;
mod program;
mod routines;

use basc_rt::Builtin;
use basc_rt::ibm::files::{directory, random, sharing};
use basc_rt::ibm::{errors, numbers, system};

use super::Settings;
use super::branches::{self, Branches, Grammar, jump, skip_statement};
use super::builder::Builder;
use super::parser::{Bad, Parsed, Token, at_end_of_statement, end_of_statement};
use crate::ast::{Expr, Kind, Label, Program, Span};

const HIGHEST_LINE: u32 = 65529;

type Parser<'a> = super::parser::Parser<'a, State>;

struct State {
    crunched: bool,
    /// The numbers of all lines, in order.
    lines: Vec<u32>,
    /// The first line.
    beginning: Label,
    branches: Branches,
    whiles: Vec<control::While>,
    chains: program::Chains,
    followed: creation::Followed,
    /// Where the text of the line ends.
    line_end: usize,
    /// What the original would have evaluated before it met the statement's fault.
    evaluated: Vec<Expr>,
    /// The fault in the expression being read, and its token's position.
    bad_operand: Option<(Bad, usize)>,
}

impl Grammar for State {
    const EXPRESSION: fn(&mut Parser) -> Parsed<Expr> = expression::expression;
    const STATEMENT: fn(&mut Parser) -> Parsed = statement;

    fn branches(&mut self) -> &mut Branches {
        &mut self.branches
    }
}

pub fn parse(text: &[u8], settings: Settings) -> Program {
    let mut builder = Builder::new(settings.language);
    let lines = builder.numbered_lines(text, HIGHEST_LINE);
    let state = State {
        crunched: settings.crunched,
        lines: lines.iter().map(|&(number, _)| number).collect(),
        beginning: builder.here(),
        branches: Branches::default(),
        whiles: Vec::new(),
        chains: program::Chains::default(),
        followed: creation::Followed::new(),
        line_end: 0,
        evaluated: Vec::new(),
        bad_operand: None,
    };
    let mut p = Parser::new(builder, text, state);
    p.takes_three_marks = true;
    for (number, span) in lines {
        p.begin_line(number);
        read_from(&mut p, span);
        line(&mut p);
    }
    control::end_program(&mut p);
    program::end_program(&mut p);
    let mut program = p.builder.finish(text, &errors::END_OF_TEXT);
    control::check_pairs(&mut program);
    hardware::recognise_idioms(&mut program);
    program
}

fn read_from(p: &mut Parser, span: Span) {
    p.state.line_end = span.end;
    p.load(lexer::tokenise(p.text, span, p.state.crunched), span.end);
}

/// A statement starts with the line, after a colon, and at ELSE, which is stored with a colon.
fn line(p: &mut Parser) {
    loop {
        let span = p.span();
        p.begin_statement(span);
        p.state.branches.has_just_begun = false;
        p.state.evaluated.clear();
        if let Err(bad) = statement(p).and_then(|()| end_of_statement(p)) {
            reject(p, bad);
        }
        if !p.eat(":") && !p.at("ELSE") {
            return p.state.branches.end_line(&mut p.builder);
        }
    }
}

/// Makes the rest of a statement raise its error.
fn reject(p: &mut Parser, bad: Bad) {
    let evaluated = std::mem::take(&mut p.state.evaluated);
    evaluated.into_iter().for_each(|expr| p.emit(Kind::Do(expr)));
    p.reject(bad);
    skip_statement(p);
}

/// Takes a word that is no keyword, such as AS. The original compares its letters one by one, so
/// it may run into what follows.
fn eat_letters(p: &mut Parser, letters: &str) -> bool {
    let start = p.span().start;
    let rest = Span { start: start + letters.len(), end: p.state.line_end };
    let found = rest.start <= rest.end
        && p.text[start..rest.start].eq_ignore_ascii_case(letters.as_bytes());
    if found && p.span().end == rest.start {
        p.advance();
    } else if found {
        read_from(p, rest);
    }
    found
}

fn expect_letters(p: &mut Parser, letters: &str) -> Parsed {
    if eat_letters(p, letters) { Ok(()) } else { Err(p.expected(&format!("`{letters}`"))) }
}

/// An expression that may be left out before a comma or the end of the statement.
fn optional(p: &mut Parser) -> Parsed<Expr> {
    if p.at(",") || at_end_of_statement(p) { Ok(Expr::Absent) } else { expression::expression(p) }
}

/// A statement whose one argument is read by `argument`.
fn call_with(
    p: &mut Parser,
    builtin: &'static Builtin,
    argument: fn(&mut Parser) -> Parsed<Expr>,
) -> Parsed {
    let argument = argument(p)?;
    p.call(builtin, [argument]);
    Ok(())
}

/// `RANDOMIZE [seed]`
fn randomize(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        return control::bare(p, &numbers::ASK_FOR_SEED);
    }
    let seed = expression::expression(p)?;
    let letters = integers::integer_letters(p, &seed);
    p.call(&numbers::SEED, [seed, letters]);
    Ok(())
}

/// `= expression`
fn assigned(p: &mut Parser) -> Parsed<Expr> {
    p.expect("=").and_then(|()| expression::expression(p))
}

fn statement(p: &mut Parser) -> Parsed {
    let parse: fn(&mut Parser) -> Parsed = match p.peek() {
        Token::End | Token::Word(":") => return Ok(()),
        Token::Name(_) => return declarations::assignment(p),
        Token::Word(word) => match shared_keyword(p).or_else(|| statement_named(word)) {
            Some(parse) => parse,
            None => return Err(p.expected("a statement")),
        },
        _ => return Err(p.expected("a statement")),
    };
    p.advance();
    parse(p)
}

/// The statements whose keyword the screen has too. The next token tells them apart.
fn shared_keyword(p: &Parser) -> Option<fn(&mut Parser) -> Parsed> {
    let next = p.peek_at(1);
    let starts_point = matches!(next, Token::Word("(" | "STEP"));
    Some(match (p.word(), next) {
        ("LINE", Token::Word("INPUT")) => input::line_input,
        ("GET", _) if !starts_point => |p| files::transfer(p, &random::GET),
        ("PUT", _) if !starts_point => |p| files::transfer(p, &random::PUT),
        ("WIDTH", Token::Word("#" | "LPRINT") | Token::Text(_)) => print::width,
        ("WIDTH", Token::Name(name)) if name.ends_with(b"$") => print::width,
        ("WIDTH", Token::Word(word)) if word.ends_with('$') => print::width,
        _ => return None,
    })
}

/// The function that parses what follows a statement's keyword.
fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "REM" => |_| Ok(()),
        "LET" => declarations::assignment,
        "SWAP" => declarations::swap,
        "DIM" => declarations::dim,
        "ERASE" => declarations::erase,
        "OPTION" => declarations::option,
        "CLEAR" => declarations::clear,
        "DEF" => |p| {
            hardware::def_seg(p)
                .or_else(|| routines::def_usr(p))
                .unwrap_or_else(|| declarations::def(p))
        },
        "DEFINT" => |p| declarations::default_type(p, basc_rt::Type::INTEGER),
        "DEFSNG" => |p| declarations::default_type(p, basc_rt::Type::SINGLE),
        "DEFDBL" => |p| declarations::default_type(p, basc_rt::Type::DOUBLE),
        "DEFSTR" => |p| declarations::default_type(p, basc_rt::Type::Text),

        "IF" => branches::if_then,
        "ELSE" => branches::otherwise,
        "GOTO" => |p| jump(p, Kind::Goto),
        "GOSUB" => |p| jump(p, Kind::Gosub),
        "RETURN" => control::return_from,
        "ON" => |p| hardware::on_event(p).unwrap_or_else(|| control::on(p)),

        "FOR" => control::for_loop,
        "NEXT" => control::next,
        "WHILE" => control::while_loop,
        "WEND" => control::wend,
        "RESUME" => control::resume,
        "ERROR" => control::error,
        "END" | "SYSTEM" | "NEW" => |p| control::bare(p, &basc_rt::control::END),
        "STOP" => |p| control::bare(p, &errors::STOP),

        "PRINT" => print::print,
        "LPRINT" => print::print_on_printer,
        "WRITE" => print::write,
        "INPUT" => input::input,
        "DATA" => input::data,
        "READ" => input::read,
        "RESTORE" => input::restore,
        "RANDOMIZE" => randomize,

        "OPEN" => files::open,
        "CLOSE" => files::close,
        "RESET" => |p| control::bare(p, &basc_rt::ibm::files::CLOSE_ALL),
        "FIELD" => files::field,
        "LOCK" => |p| files::lock(p, &sharing::LOCK),
        "UNLOCK" => |p| files::lock(p, &sharing::UNLOCK),
        "LSET" => |p| files::justify(p, false),
        "RSET" => |p| files::justify(p, true),
        "MID$" => files::overwrite,
        "FILES" => |p| call_with(p, &directory::LIST, optional),
        "KILL" => |p| call_with(p, &directory::KILL, expression::expression),
        "NAME" => files::rename,
        "CHDIR" => |p| call_with(p, &directory::ENTER, expression::expression),
        "MKDIR" => |p| call_with(p, &directory::MAKE, expression::expression),
        "RMDIR" => |p| call_with(p, &directory::REMOVE, expression::expression),
        "SHELL" => |p| call_with(p, &system::SHELL, optional),
        "ENVIRON" => |p| call_with(p, &system::SET_ENVIRONMENT, expression::expression),
        "DATE$" => |p| call_with(p, &system::SET_DATE, assigned),
        "TIME$" => |p| call_with(p, &system::SET_TIME, assigned),

        "COMMON" => program::common,
        "CHAIN" => program::chain,
        "RUN" => program::run,
        "LOAD" | "MERGE" => program::load,
        "SAVE" => program::save,
        "LIST" => |p| program::list(p, false),
        "LLIST" => |p| program::list(p, true),
        "TRON" => |p| program::trace(p, true),
        "TROFF" => |p| program::trace(p, false),
        "AUTO" => |p| program::editor_command(p, "AUTO"),
        "CONT" => |p| program::editor_command(p, "CONT"),
        "DELETE" => |p| program::editor_command(p, "DELETE"),
        "EDIT" => |p| program::editor_command(p, "EDIT"),
        "RENUM" => |p| program::editor_command(p, "RENUM"),
        "CALL" => |p| routines::call(p, false),
        "CALLS" => |p| routines::call(p, true),
        _ => return hardware::statement_named(keyword),
    })
}
