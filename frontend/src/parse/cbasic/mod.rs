//! The parser of CBASIC, versions 1 and 2: lines, and the choice of a statement.
//!
//! The original was a compiler, so types, labels and loops are all checked here. A fault is an
//! error, after which parsing goes on with the next statement.

mod control;
mod definitions;
mod expression;
mod labels;
mod lexer;
mod loops;
mod source;
mod transfer;
mod variables;
mod versions;

use basc_rt::cbasic::{files, functions, print, system};
use basc_rt::{Builtin, Condition};
use source::Source;

use super::Settings;
use super::builder::Builder;
use super::parser::{Bad, Parsed, Token, at_end_of_statement, end_of_statement};
use crate::ast::{Expr, Program, Span};
use crate::diagnostic::Severity;

type Parser<'a> = super::parser::Parser<'a, State>;

#[derive(Default)]
struct State {
    labels: labels::Labels,
    loops: loops::Loops,
    variables: variables::Variables,
    functions: definitions::Functions,
    /// Whether a statement of the current line has been rejected.
    line_is_bad: bool,
    /// Whether the text has a word or a constant that version 1 lacks.
    is_surely_version_2: bool,
    /// The places where version 1 would compute something else.
    doubts: Vec<(Span, &'static str)>,
}

pub fn parse(text: &[u8], settings: Settings) -> Program {
    let source = Source::new(text, settings);
    let mut p = Parser::new(Builder::new(settings.language), &source.text, State::default());
    if settings.traceable {
        p.hook_lines(&system::TRACE_LINE);
    }
    let mut index = 0;
    while index < source.lines.len() {
        let count = lexer::load(&mut p, &source.lines[index..]);
        if *p.peek() != Token::End && !line(&mut p, index as u32 + 1) {
            break;
        }
        index += count;
    }
    definitions::finish(&mut p);
    loops::finish(&mut p);
    labels::finish(&mut p);
    variables::finish(&mut p);
    if settings.is_guessed && !p.state.is_surely_version_2 {
        for (span, doubt) in std::mem::take(&mut p.state.doubts) {
            let message = format!("{doubt}; `--dialect cbasic` or `cbasic1` says which is meant");
            p.diagnose(Severity::Warning, span, message);
        }
    }
    let mut program = p.builder.finish(&source.text, &system::STOP);
    program.diagnostics.sort_by_key(|diagnostic| diagnostic.span.map(|span| span.start));
    program.diagnostics.iter_mut().for_each(|diagnostic| source.locate(diagnostic));
    program
}

/// `[label] statements`. Says whether the text goes on, which it does not after END.
fn line(p: &mut Parser, number: u32) -> bool {
    p.begin_source_line(number);
    p.state.line_is_bad = false;
    let span = p.span();
    p.begin_statement(span);
    if matches!(p.peek(), Token::Number(_)) {
        labels::define(p);
    }
    if p.at("END") {
        return false;
    }
    statements(p);
    while p.at("ELSE") {
        if !p.state.line_is_bad {
            let bad = error(p, p.span(), "this ELSE has no IF");
            p.reject(bad);
        }
        p.advance();
        skip_statement(p);
        statements(p);
    }
    true
}

/// Statements with colons between them, up to ELSE or the end of the line.
fn statements(p: &mut Parser) {
    loop {
        if let Err(bad) = statement(p).and_then(|()| end_of_statement(p)) {
            p.reject(bad);
            p.state.line_is_bad = true;
            skip_statement(p);
        }
        if !p.eat(":") {
            return;
        }
        let span = p.span();
        p.begin_statement(span);
    }
}

fn skip_statement(p: &mut Parser) {
    while !at_end_of_statement(p) {
        p.advance();
    }
}

fn error(p: &Parser, span: Span, message: impl Into<String>) -> Bad {
    Bad { code: p.language.code(Condition::Syntax), span, message: message.into() }
}

/// Runs a parse function, and gives the span of what it read too.
fn spanned<T>(p: &mut Parser, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<(T, Span)> {
    let (start, first) = (p.span().start, p.position);
    let value = parse(p)?;
    let next = p.position;
    p.position = next.saturating_sub(1).max(first);
    let end = p.span().end;
    p.position = next;
    Ok((value, Span { start, end }))
}

/// A statement that is only the arguments of a builtin.
fn call(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let arguments = expression::arguments(p, builtin)?;
    p.call(builtin, arguments);
    Ok(())
}

fn statement(p: &mut Parser) -> Parsed {
    let parse = match p.peek() {
        _ if at_end_of_statement(p) => return Ok(()),
        Token::Name(_) => return variables::assignment(p),
        Token::Word("GO" | "GOTO" | "GOSUB") => return control::jump(p),
        Token::Word("FOR") => return loops::for_loop(p),
        Token::Word("WHILE") => return loops::while_loop(p),
        Token::Word("NEXT") => return loops::next(p),
        Token::Word("WEND") => return loops::wend(p),
        Token::Word("FEND") => return definitions::fend(p),
        Token::Word(word) => statement_named(word),
        _ => None,
    };
    let parse = parse.ok_or_else(|| p.expected("a statement"))?;
    p.advance();
    parse(p)
}

/// The function that parses what follows a statement's keyword.
fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "LET" => variables::assignment,
        "DIM" => |p| p.list(variables::dimension).map(drop),
        "COMMON" => |p| p.list(variables::common).map(drop),
        "DEF" => definitions::def,
        "RANDOMIZE" => |p| call(p, &functions::RANDOMIZE),

        "IF" => control::if_then,
        "ON" => control::on,
        "RETURN" => definitions::leave,
        "STOP" => |p| call(p, &system::STOP),
        "CHAIN" => control::chain,

        "PRINT" => transfer::print,
        "LPRINTER" => transfer::lprinter,
        "CONSOLE" => |p| call(p, &print::USE_CONSOLE),
        "INPUT" => transfer::input,
        "DATA" => transfer::data,
        "READ" => transfer::read,
        "RESTORE" => |p| {
            p.call(&basc_rt::control::RESTORE_DATA, [Expr::Absent]);
            Ok(())
        },
        "OPEN" => |p| p.list(|p| transfer::open(p, &files::OPEN)).map(drop),
        "CREATE" => |p| p.list(|p| transfer::open(p, &files::CREATE)).map(drop),
        "FILE" => |p| p.list(transfer::file).map(drop),
        "CLOSE" => |p| transfer::on_each_file(p, &files::CLOSE),
        "DELETE" => |p| transfer::on_each_file(p, &files::DELETE),
        "INITIALIZE" => |p| call(p, &files::RESET_DISKS),

        "POKE" => |p| call(p, &system::POKE),
        "OUT" => |p| call(p, &system::OUT),
        "CALL" => |p| call(p, &basc_rt::routines::z80::CALL),
        "SAVEMEM" => |p| call(p, &system::RESERVE_MEMORY),
        _ => return None,
    })
}
