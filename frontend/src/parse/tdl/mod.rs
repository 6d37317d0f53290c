//! The parser of TDL BASIC: lines, and the choice of a statement.

mod control;
mod definitions;
mod expression;
mod lexer;
mod program;
mod routines;
mod transfer;
mod variables;

use std::collections::HashMap;

use basc_rt::Builtin;
use basc_rt::tdl::{self, binary, errors, files, functions, print};

use super::Settings;
use super::branches::{self, Branches, Grammar, jump, skip_statement};
use super::builder::Builder;
use super::parser::{Parsed, Token, at_end_of_statement, end_of_statement};
use crate::ast::{Expr, Kind, Label, Program, Span};

const HIGHEST_LINE: u32 = 65529;
const CONSOLE: Expr = Expr::Constant(0);
const PRINTER: Expr = Expr::Constant(2);

type Parser<'a> = super::parser::Parser<'a, State>;

struct State {
    /// The first line.
    beginning: Label,
    branches: Branches,
    /// Every line, with its text if it is a format line.
    formats: HashMap<u32, Option<Vec<u8>>>,
    watched: variables::Watched,
    definitions: definitions::OpenDefinitions,
    /// The last file that the text opens for input, in which LOADGO will probably look.
    input_name: Option<Vec<u8>>,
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
    let tokens: Vec<_> = lines.iter().map(|&(_, span)| lexer::tokenise(text, span)).collect();
    let state = State {
        beginning: builder.here(),
        branches: Branches::default(),
        formats: lines.iter().zip(&tokens).map(|(line, tokens)| (line.0, format(tokens))).collect(),
        watched: variables::Watched::Only(Vec::new()),
        definitions: Vec::new(),
        input_name: None,
    };
    let mut p = Parser::new(builder, text, state);
    p.takes_three_marks = true;
    tokens.iter().for_each(|line| variables::watch(&mut p, line));
    for ((number, span), tokens) in lines.into_iter().zip(tokens) {
        p.begin_line(number);
        p.load(tokens, span.end);
        line(&mut p);
    }
    p.builder.finish(text, &basc_rt::control::END)
}

fn format(line: &[(Token, Span)]) -> Option<Vec<u8>> {
    if let [(Token::Word("!"), _), (Token::Raw(text), _)] = line {
        Some(text.clone())
    } else {
        None
    }
}

/// A statement starts with the line, after a colon, and at ELSE, which is stored with a colon.
fn line(p: &mut Parser) {
    loop {
        let (span, ends_definition) = (p.span(), p.at("FNEND"));
        p.begin_statement(span);
        p.state.branches.has_just_begun = false;
        if let Err(bad) = statement(p).and_then(|()| end_of_statement(p)) {
            p.reject(bad);
            skip_statement(p);
        }
        if ends_definition {
            definitions::close_definitions(p);
        }
        if !p.eat(":") && !p.at("ELSE") {
            return p.state.branches.end_line(&mut p.builder);
        }
    }
}

/// A statement that is a list of expressions, after the arguments that are `given`. Only the
/// first `required` must be there.
fn call(p: &mut Parser, builtin: &'static Builtin, given: &[Expr], required: usize) -> Parsed {
    let most = builtin.parameters.len() - given.len();
    let required = if at_end_of_statement(p) { required } else { required.max(1).min(most) };
    let arguments = expression::arguments(p, required, most)?;
    end_of_statement(p)?;
    p.call(builtin, [given, &arguments].concat());
    Ok(())
}

/// The same, after an optional `#unit,`.
fn call_on_unit(p: &mut Parser, builtin: &'static Builtin, required: usize) -> Parsed {
    let unit = transfer::unit(p)?.unwrap_or(CONSOLE);
    call(p, builtin, &[unit], required)
}

fn statement(p: &mut Parser) -> Parsed {
    let parse = match p.peek() {
        Token::End | Token::Word(":") => return Ok(()),
        Token::Name(_) => return variables::assignment(p),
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
        "REM" | "!" => |p| {
            skip_statement(p);
            Ok(())
        },
        "LET" => variables::assignment,
        "MID$" => variables::overwrite,
        "EXCHANGE" => variables::exchange,
        "DIM" => variables::dim,
        "KILL" => variables::kill,
        "CLEAR" => |p| call(p, &tdl::variables::CLEAR, &[], 0),
        "DEF" => definitions::def,
        "FNEND" | "FNRETURN" => definitions::leave_function,
        "RANDOMIZE" => |p| call(p, &functions::RANDOMIZE, &[], 0),

        "IF" => branches::if_then,
        "ELSE" => branches::otherwise,
        "GOTO" => |p| jump(p, Kind::Goto),
        "GOSUB" => |p| jump(p, Kind::Gosub),
        "RETURN" => |p| end_of_statement(p).map(|()| p.emit(Kind::Return)),
        "ON" => control::on,
        "FOR" => control::for_loop,
        "NEXT" => control::next,
        "RESUME" => control::resume,
        "ERROR" => |p| call(p, &errors::RAISE, &[], 1),
        "EOF" => |p| call(p, &errors::END_OF_FILE, &[], 0),
        "END" | "EXIT" | "NEW" => |p| call(p, &basc_rt::control::END, &[], 0),
        "STOP" => |p| call(p, &errors::STOP, &[], 0),

        "PRINT" | "?" | "SPEAK" => |p| transfer::print(p, CONSOLE),
        "LPRINT" => |p| transfer::print(p, PRINTER),
        "INPUT" | "LISTEN" => transfer::input,
        "LINE" => transfer::line_input,
        "DATA" => transfer::data,
        "READ" => transfer::read,
        "RESTORE" => transfer::restore,
        "WRITE" => transfer::write,
        "MSAVE" => |p| transfer::arrays(p, &binary::SAVE_ARRAY),
        "MLOAD" => |p| transfer::arrays(p, &binary::LOAD_ARRAY),
        "OPEN" => transfer::open,
        "CLOSE" => |p| call_on_unit(p, &files::CLOSE, 1),
        "ERASE" => |p| call(p, &files::ERASE, &[], 1),
        "RENAME" => |p| call(p, &files::RENAME, &[], 2),

        "PRECISION" => |p| call(p, &print::SET_PRECISION, &[], 0),
        "WIDTH" => |p| call_on_unit(p, &print::SET_WIDTH, 1),
        "LWIDTH" => |p| call(p, &print::SET_WIDTH, &[PRINTER], 1),
        "NULL" => |p| call_on_unit(p, &print::SET_PADDING, 1),
        "LNULL" => |p| call(p, &print::SET_PADDING, &[PRINTER], 1),
        "QUOTE" => |p| call_on_unit(p, &print::SET_QUOTE, 0),
        "SWITCH" => |p| call(p, &print::SWITCH, &[], 0),
        "LVAR" => |p| call_on_unit(p, &tdl::variables::LIST, 0),
        "LLVAR" => |p| call(p, &tdl::variables::LIST, &[PRINTER], 0),
        "CALL" => routines::call,
        "POKE" => |p| call(p, &tdl::memory::POKE, &[], 2),
        "OUT" => |p| call(p, &functions::OUT, &[], 2),
        "WAIT" => |p| call(p, &functions::WAIT, &[], 2),

        _ => return program::statement_named(keyword),
    })
}
