//! Expressions and variables.

use basc_num::{Format, Function, Num, Operator};
use basc_rt::ibm::errors;
use basc_rt::numbers::WordOperator;
use basc_rt::{Builtin, Type, strings};

use super::{Parser, at_end_of_statement};
use crate::ast::{Expr, Name, Reference};
use crate::parse::parser::{Infix, Parsed, Token};

const NOT: u8 = 6;
const RELATIONS: u8 = 7;
const NEGATION: u8 = 12;
const OPERATORS: &[Infix] = &[
    ("IMP", 1, |a, b| Expr::logic(WordOperator::Imp, a, b)),
    ("EQV", 2, |a, b| Expr::logic(WordOperator::Eqv, a, b)),
    ("XOR", 3, |a, b| Expr::logic(WordOperator::Xor, a, b)),
    ("OR", 4, |a, b| Expr::logic(WordOperator::Or, a, b)),
    ("AND", 5, |a, b| Expr::logic(WordOperator::And, a, b)),
    ("+", 8, |a, b| Expr::arithmetic(Operator::Add, a, b)),
    ("-", 8, |a, b| Expr::arithmetic(Operator::Sub, a, b)),
    ("MOD", 9, |a, b| Expr::Remainder(Box::new([a, b]))),
    ("\\", 10, |a, b| Expr::Quotient(Box::new([a, b]))),
    ("*", 11, |a, b| Expr::arithmetic(Operator::Mul, a, b)),
    ("/", 11, |a, b| Expr::arithmetic(Operator::Div, a, b)),
    ("^", 13, |a, b| Expr::arithmetic(Operator::Pow, a, b)),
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
    if at_end_of_statement(p) {
        return Err(p.bad(errors::MISSING_OPERAND, "an operand is missing"));
    }
    match *p.peek() {
        Token::Name(_) => return reference(p).map(Expr::Load),
        Token::Word("(") => return p.enclosed(expression),
        Token::Bad(errors::OVERFLOW) => {
            return Err(p.bad(errors::OVERFLOW, "the number is too large"));
        }
        _ => {}
    }
    let unexpected = p.expected("an expression");
    match p.advance() {
        Token::Number(number) => Ok(Expr::Number(number)),
        Token::Text(text) => Ok(Expr::Text(text)),
        Token::Word("-") => above(p, NEGATION).map(negate),
        Token::Word("NOT") => Ok(Expr::Not(Box::new(above(p, NOT)?))),
        Token::Word(keyword) => function(p, keyword)?.ok_or(unexpected),
        _ => Err(unexpected),
    }
}

/// A negative integer constant stays an integer.
fn negate(operand: Expr) -> Expr {
    match operand {
        Expr::Number(Num { format: Format::Int16, bits }) if bits as i16 != i16::MIN => {
            Expr::Number(Num::int(-(bits as i16)))
        }
        _ => Expr::function(Function::Neg, operand),
    }
}

/// What follows a function's keyword; `None` if it is no function's.
fn function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    let numeric = |p: &mut Parser, function| Ok(Expr::function(function, p.enclosed(expression)?));
    let convert = |p: &mut Parser, format| Ok(Expr::convert(format, p.enclosed(expression)?));
    match keyword {
        "ABS" => numeric(p, Function::Abs),
        "INT" => numeric(p, Function::Floor),
        "FIX" => numeric(p, Function::Trunc),
        "SQR" => numeric(p, Function::Sqr),
        "LOG" => numeric(p, Function::Log),
        "EXP" => numeric(p, Function::Exp),
        "SIN" => numeric(p, Function::Sin),
        "COS" => numeric(p, Function::Cos),
        "TAN" => numeric(p, Function::Tan),
        "ATN" => numeric(p, Function::Atn),
        "CINT" => convert(p, Format::Int16),
        "CSNG" => convert(p, Format::Single),
        "CDBL" => convert(p, Format::Double),
        "FN" => formula_call(p),
        "ERR" => call(p, &errors::ERROR_CODE),
        "ERL" => call(p, &errors::ERROR_LINE),
        "LEN" => call(p, &strings::LENGTH),
        _ => return super::hardware::function(p, keyword),
    }
    .map(Some)
}

/// `[(expression, ...)]`, with one expression for each of the builtin's parameters.
pub fn call(p: &mut Parser, builtin: &'static Builtin) -> Parsed<Expr> {
    let mut arguments = Vec::new();
    for position in 0..builtin.parameters.len() {
        p.expect(if position == 0 { "(" } else { "," })?;
        arguments.push(expression(p)?);
    }
    if !arguments.is_empty() {
        p.expect(")")?;
    }
    Ok(Expr::call(builtin, arguments))
}

/// `FN name [(expression, ...)]`
fn formula_call(p: &mut Parser) -> Parsed<Expr> {
    let name = name(p)?;
    let arguments = if p.at("(") { p.enclosed(|p| p.list(expression))? } else { Vec::new() };
    Ok(Expr::Formula(name, arguments))
}

/// `name [(expression, ...)]`, where square brackets may stand for the parentheses.
pub fn reference(p: &mut Parser) -> Parsed<Reference> {
    let name = name(p)?;
    if !p.eat("(") && !p.eat("[") {
        return Ok(name.into());
    }
    let subscripts = p.list(expression)?;
    if !p.eat("]") {
        p.expect(")")?;
    }
    Ok(Reference { name, subscripts })
}

pub fn name(p: &mut Parser) -> Parsed<Name> {
    let Token::Name(spelling) = p.peek().clone() else { return Err(p.expected("a name")) };
    p.advance();
    let ty = match spelling.last() {
        Some(b'$') => Type::Text,
        Some(b'%') => Type::INTEGER,
        Some(b'!') => Type::SINGLE,
        Some(b'#') => Type::DOUBLE,
        _ => return Ok(p.name(&spelling, None)),
    };
    Ok(p.name(&spelling[..spelling.len() - 1], Some(ty)))
}
