//! Expressions and variables. Numbers and strings have separate grammars.

use basc_num::{Function, Operator};
use basc_rt::builtin::ParameterKind;
use basc_rt::ssb::{errors, files, functions, print};
use basc_rt::{Builtin, Code};

use super::Parser;
use crate::ast::{Expr, Name, Reference};
use crate::parse::parser::{Bad, Infix, Parsed, Token, elementary_function};

const OPERATORS: &[Infix] = &[
    ("+", 1, |a, b| Expr::arithmetic(Operator::Add, a, b)),
    ("-", 1, |a, b| Expr::arithmetic(Operator::Sub, a, b)),
    ("*", 2, |a, b| Expr::arithmetic(Operator::Mul, a, b)),
    ("/", 2, |a, b| Expr::arithmetic(Operator::Div, a, b)),
];
const JOIN: &[Infix] = &[("+", 1, |a, b| Expr::arithmetic(Operator::Add, a, b))];

/// Nested strings double their draws at each level, which a line of 80 characters bounded.
const MOST_REPEATED_NODES: usize = 1000;

/// A syntax error with one of the original's more specific numbers.
pub fn expected(p: &Parser, code: Code, wanted: &str) -> Bad {
    let code = if let Token::Bad(own) = p.peek() { *own } else { code };
    Bad { code, ..p.expected(wanted) }
}

pub fn expect(p: &mut Parser, word: &str, code: Code) -> Parsed {
    if p.eat(word) { Ok(()) } else { Err(expected(p, code, &format!("`{word}`"))) }
}

pub fn enclosed<T>(p: &mut Parser, inner: impl FnOnce(&mut Parser) -> Parsed<T>) -> Parsed<T> {
    expect(p, "(", errors::PARENTHESIS)?;
    let value = inner(p)?;
    expect(p, ")", errors::PARENTHESIS).map(|()| value)
}

pub fn starts_text(p: &Parser) -> bool {
    match p.peek() {
        Token::Text(_) => true,
        Token::Name(name) => name.ends_with(b"$"),
        _ => p.word().ends_with('$'),
    }
}

pub fn number(p: &mut Parser) -> Parsed<Expr> {
    p.infix((OPERATORS, 0), 1, signed_power)
}

pub fn text(p: &mut Parser) -> Parsed<Expr> {
    let mut value = p.infix((JOIN, 0), 1, text_operand)?;
    repeat_leading_operand(p, &mut value, &functions::SECOND_TEXT);
    Ok(value)
}

/// An expression whose type the original had to find out, by evaluating its first operand once
/// more. That shows when the operand draws a random number or runs machine code.
pub fn probed(p: &mut Parser) -> Parsed<Expr> {
    if starts_text(p) {
        return text(p);
    }
    let starts_with_operand = !matches!(p.word(), "(" | "+" | "-");
    let mut value = number(p)?;
    if starts_with_operand {
        repeat_leading_operand(p, &mut value, &functions::SECOND_NUMBER);
    }
    Ok(value)
}

fn repeat_leading_operand(p: &Parser, mut value: &mut Expr, second: &'static Builtin) {
    while let Expr::Arithmetic(_, pair) = value {
        value = &mut pair[0];
    }
    let (mut has_effect, mut nodes) = (false, 0);
    value.visit(&mut |part| {
        nodes += 1;
        has_effect |= match part {
            Expr::Call(builtin, _) => {
                [&functions::RANDOM, &basc_rt::routines::m6800::USER].contains(builtin)
            }
            Expr::Formula(..) => p.state.functions_have_effects,
            _ => false,
        };
    });
    if has_effect && nodes <= MOST_REPEATED_NODES {
        *value = Expr::call(second, [value.clone(), value.clone()]);
    }
}

/// A sign may only begin an expression or follow `^`, and `-2^2` is -4.
fn signed_power(p: &mut Parser) -> Parsed<Expr> {
    let previous = p.text[..p.span().start].trim_ascii_end().last();
    let follows_operator = previous.is_some_and(|byte| b"+-*/".contains(byte));
    if follows_operator { power(p) } else { signed(p, power) }
}

fn power(p: &mut Parser) -> Parsed<Expr> {
    const POWER: &[Infix] = &[("^", 1, |a, b| Expr::arithmetic(Operator::Pow, a, b))];
    p.infix((POWER, 0), 1, |p| {
        let is_exponent = p.text[..p.span().start].trim_ascii_end().ends_with(b"^");
        if is_exponent { signed(p, number_operand) } else { number_operand(p) }
    })
}

fn signed(p: &mut Parser, operand: fn(&mut Parser) -> Parsed<Expr>) -> Parsed<Expr> {
    if p.eat("-") {
        return Ok(Expr::function(Function::Neg, operand(p)?));
    }
    p.eat("+");
    operand(p)
}

fn number_operand(p: &mut Parser) -> Parsed<Expr> {
    match p.peek() {
        _ if starts_text(p) => return Err(expected(p, errors::MIXED_TYPES, "a number")),
        Token::Name(_) => return reference(p).map(Expr::Load),
        Token::Word("(") => return enclosed(p, number),
        _ => {}
    }
    let unexpected = expected(p, errors::ARITHMETIC, "a number");
    if super::at_end_of_statement(p) {
        return Err(unexpected);
    }
    match p.advance() {
        Token::Number(number) => Ok(Expr::Number(number)),
        Token::Word(keyword) => number_function(p, keyword)?.ok_or(unexpected),
        _ => Err(unexpected),
    }
}

/// What follows a function's keyword; `None` if it is no numeric function's.
fn number_function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    let numeric = |p: &mut Parser, function| Ok(Expr::function(function, enclosed(p, number)?));
    match keyword {
        "ABS" => numeric(p, Function::Abs),
        "INT" => numeric(p, Function::Floor),
        _ if let Some(function) = elementary_function(keyword) => numeric(p, function),
        "ATAN" => numeric(p, Function::Atn),
        "SGN" => call(p, &basc_rt::numbers::SIGN),
        "IMOD" => call(p, &functions::REMAINDER),
        "RND" if p.at("(") => call(p, &functions::RANDOM),
        "RND" => Ok(Expr::call(&functions::RANDOM, [p.count(0)])),
        "PI" => return Ok(basc_num::ssb::read(b"3.14159265").value.ok().map(Expr::Number)),
        "POS" => Ok(Expr::call(&print::POSITION, [])),
        "LEN" => call(p, &basc_rt::strings::LENGTH),
        "ASC" => call(p, &functions::FIRST_CODE),
        "VAL" => call(p, &functions::VALUE),
        "USER" => call(p, &basc_rt::routines::m6800::USER),
        "PEEK" => call(p, &functions::PEEK),
        "STATUS" => {
            p.expect("#")?;
            Ok(Expr::call(&files::STATUS, [p.nested(number_operand)?]))
        }
        "FN" => {
            let function = number_name(p, errors::FUNCTION)?;
            Ok(Expr::Formula(function, vec![enclosed(p, number)?]))
        }
        _ => return Ok(None),
    }
    .map(Some)
}

fn text_operand(p: &mut Parser) -> Parsed<Expr> {
    if !starts_text(p) {
        return Err(expected(p, errors::MIXED_TYPES, "a string"));
    }
    if matches!(p.peek(), Token::Name(_)) {
        return reference(p).map(Expr::Load);
    }
    match p.advance() {
        Token::Text(text) => Ok(Expr::Text(text)),
        Token::Word("CHR$") => call(p, &functions::CHARACTER),
        Token::Word("STR$") => call(p, &functions::NUMBER_TEXT),
        Token::Word("LEFT$") => call(p, &functions::LEFT),
        Token::Word("RIGHT$") => call(p, &functions::RIGHT),
        _ => enclosed(p, middle),
    }
}

/// MID$'s `string, first [, count]`
fn middle(p: &mut Parser) -> Parsed<Expr> {
    let mut arguments = arguments(p, &functions::MIDDLE.parameters[..2])?;
    arguments.push(if p.eat(",") { number(p)? } else { Expr::Absent });
    Ok(Expr::call(&functions::MIDDLE, arguments))
}

/// `(argument, ...)`
fn call(p: &mut Parser, builtin: &'static Builtin) -> Parsed<Expr> {
    Ok(Expr::call(builtin, enclosed(p, |p| arguments(p, builtin.parameters))?))
}

/// One expression for each parameter, with commas between them.
pub fn arguments(p: &mut Parser, parameters: &[ParameterKind]) -> Parsed<Vec<Expr>> {
    let argument = |(position, kind): (usize, &ParameterKind)| {
        if position > 0 {
            expect(p, ",", errors::ILLEGAL_CHARACTER)?;
        }
        if *kind == ParameterKind::Text { text(p) } else { number(p) }
    };
    parameters.iter().enumerate().map(argument).collect()
}

/// `name [(subscript [, subscript])]`
pub fn reference(p: &mut Parser) -> Parsed<Reference> {
    let name = name(p, errors::ILLEGAL_VARIABLE)?;
    let subscripts = if p.at("(") { enclosed(p, |p| p.list(number))? } else { Vec::new() };
    Ok(Reference { name, subscripts })
}

pub fn number_name(p: &mut Parser, otherwise: Code) -> Parsed<Name> {
    if starts_text(p) { Err(expected(p, otherwise, "a numeric name")) } else { name(p, otherwise) }
}

fn name(p: &mut Parser, otherwise: Code) -> Parsed<Name> {
    let Token::Name(spelling) = p.peek().clone() else {
        return Err(expected(p, otherwise, "a name"));
    };
    p.advance();
    Ok(p.text_or_real_name(&spelling))
}
