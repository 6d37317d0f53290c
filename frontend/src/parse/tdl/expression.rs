//! Expressions, variables and the built-in functions.

use basc_num::{Function, Operator};
use basc_rt::numbers::{self, WordOperator};
use basc_rt::tdl::{errors, files, functions, memory, print};
use basc_rt::{Builtin, microsoft};

use super::Parser;
use crate::ast::{Expr, Name, Reference};
use crate::parse::parser::{Infix, Parsed, Token, elementary_function};

const NOT: u8 = 3;
const RELATIONS: u8 = 4;
const NEGATION: u8 = 7;
const OPERATORS: &[Infix] = &[
    ("OR", 1, |a, b| Expr::logic(WordOperator::Or, a, b)),
    ("AND", 2, |a, b| Expr::logic(WordOperator::And, a, b)),
    ("+", 5, |a, b| Expr::arithmetic(Operator::Add, a, b)),
    ("-", 5, |a, b| Expr::arithmetic(Operator::Sub, a, b)),
    ("*", 6, |a, b| Expr::arithmetic(Operator::Mul, a, b)),
    ("/", 6, |a, b| Expr::arithmetic(Operator::Div, a, b)),
    ("^", 8, |a, b| Expr::arithmetic(Operator::Pow, a, b)),
];

pub fn expression(p: &mut Parser) -> Parsed<Expr> {
    above(p, 0)
}

fn above(p: &mut Parser, precedence: u8) -> Parsed<Expr> {
    p.infix((OPERATORS, RELATIONS), precedence + 1, operand)
}

/// A sign or NOT may follow any operator.
fn operand(p: &mut Parser) -> Parsed<Expr> {
    while p.eat("+") {}
    match *p.peek() {
        Token::Name(_) => return reference(p).map(Expr::Load),
        Token::Word("(") => return p.enclosed(expression),
        Token::Bad(errors::OVERFLOW) => {
            return Err(p.bad(errors::OVERFLOW, "the number is out of range"));
        }
        _ => {}
    }
    let start = p.position;
    let operand = match p.advance() {
        Token::Number(number) => Some(Expr::Number(number)),
        Token::Text(text) => Some(Expr::Text(text)),
        Token::Word("-") => Some(Expr::function(Function::Neg, above(p, NEGATION)?)),
        Token::Word("NOT") => Some(Expr::Not(Box::new(above(p, NOT)?))),
        Token::Word(keyword) => function(p, keyword)?,
        _ => None,
    };
    operand.ok_or_else(|| {
        p.position = start;
        p.expected("an expression")
    })
}

/// What follows a function's keyword; `None` if it is no function's.
fn function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    let numeric = |p: &mut Parser, function| Ok(Expr::function(function, p.enclosed(expression)?));
    match keyword {
        "ABS" => numeric(p, Function::Abs),
        "INT" => numeric(p, Function::Floor),
        _ if let Some(function) = elementary_function(keyword) => numeric(p, function),
        "SGN" => call(p, &numbers::SIGN, 1),
        "RND" => call(p, &functions::RANDOM, 1),
        "FN" => invocation(p),
        "ERR" => Ok(Expr::call(&errors::ERROR_CODE, [])),
        "ERL" => Ok(Expr::call(&errors::ERROR_LINE, [])),

        "LEN" => call(p, &basc_rt::strings::LENGTH, 1),
        "ASC" => call(p, &microsoft::CODE, 1),
        "CHR$" => call(p, &microsoft::CHARACTER, 1),
        "LEFT$" => call(p, &microsoft::LEFT, 2),
        "RIGHT$" => call(p, &microsoft::RIGHT, 2),
        "MID$" => call(p, &microsoft::MIDDLE, 2),
        "INSTR" => call(p, &functions::FIND, 2),
        "STR$" => call(p, &functions::TEXT_OF, 1),
        "VAL" => call(p, &functions::VALUE, 1),

        "POS" if !p.at("(") => Ok(Expr::call(&print::POSITION, [super::CONSOLE])),
        "POS" => call(p, &print::POSITION, 1),
        "LPOS" => call(p, &print::PRINTER_POSITION, 1),
        "INP" => call(p, &functions::INP, 1),
        "PEEK" => call(p, &memory::PEEK, 1),
        "FRE" => call(p, &memory::FREE_BYTES, 1),
        "VARADR" => p.enclosed(reference).map(|it| Expr::call(&memory::ADDRESS, [Expr::Place(it)])),
        "USR" => call(p, &basc_rt::routines::z80::USR, 1),
        "LOOKUP" => p.nested(operand).map(|name| Expr::call(&files::EXISTS, [name])),
        _ => return Ok(None),
    }
    .map(Some)
}

/// `(expression, ...)`, where only the first `required` arguments must be there.
pub fn call(p: &mut Parser, builtin: &'static Builtin, required: usize) -> Parsed<Expr> {
    let most = builtin.parameters.len();
    p.enclosed(|p| arguments(p, required, most)).map(|arguments| Expr::call(builtin, arguments))
}

/// `expression, ...`. What is left out of the `most` is absent.
pub fn arguments(p: &mut Parser, required: usize, most: usize) -> Parsed<Vec<Expr>> {
    let mut arguments = Vec::new();
    while arguments.len() < required || arguments.len() < most && p.at(",") {
        if !arguments.is_empty() {
            p.expect(",")?;
        }
        arguments.push(expression(p)?);
    }
    arguments.resize(most, Expr::Absent);
    Ok(arguments)
}

/// `FN name [(expression, ...)]`
fn invocation(p: &mut Parser) -> Parsed<Expr> {
    reference(p).map(|Reference { name, subscripts }| Expr::Invoke(name, subscripts))
}

/// `name [(expression, ...)]`
pub fn reference(p: &mut Parser) -> Parsed<Reference> {
    let name = name(p)?;
    let subscripts = if p.at("(") { p.enclosed(|p| p.list(expression))? } else { Vec::new() };
    Ok(Reference { name, subscripts })
}

pub fn name(p: &mut Parser) -> Parsed<Name> {
    let Token::Name(spelling) = p.peek().clone() else { return Err(p.expected("a name")) };
    p.advance();
    Ok(p.text_or_real_name(&spelling))
}
