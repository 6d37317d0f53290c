//! Expressions and variables. Numbers and strings have separate grammars.

use basc_num::{Format, Function, Num, Operator};
use basc_rt::bazic::{control, errors, files, input, memory, print, strings};
use basc_rt::builtin::ParameterKind;
use basc_rt::numbers::WordOperator;
use basc_rt::{Builtin, Type};

use super::Parser;
use crate::ast::{Expr, Kind, Name, Reference, Relation};
use crate::parse::parser::{Infix, Parsed, Token, elementary_function};

const RELATIONS: u8 = 3;
const OPERATORS: &[Infix] = &[
    ("OR", 1, |a, b| Expr::logic(WordOperator::Or, truth(a), truth(b))),
    ("AND", 2, |a, b| Expr::logic(WordOperator::And, truth(a), truth(b))),
    ("+", 4, |a, b| Expr::arithmetic(Operator::Add, a, b)),
    ("-", 4, |a, b| Expr::arithmetic(Operator::Sub, a, b)),
    ("*", 5, |a, b| Expr::arithmetic(Operator::Mul, a, b)),
    ("/", 5, |a, b| Expr::arithmetic(Operator::Div, a, b)),
    ("^", 6, |a, b| Expr::arithmetic(Operator::Pow, a, b)),
];
const JOIN: &[Infix] = &[("+", 1, |a, b| Expr::arithmetic(Operator::Add, a, b))];

/// What a value can be stored in.
#[derive(Clone)]
pub enum Target {
    Number(Reference),
    /// A string, or with its first and perhaps its last position a part of one.
    Text(Name, Option<[Expr; 2]>),
}

impl Target {
    pub fn ty(&self, p: &Parser) -> Type {
        match self {
            Target::Number(_) => p.language.real_type(),
            Target::Text(..) => Type::Text,
        }
    }

    pub fn store(self, p: &mut Parser, value: Expr) {
        match self {
            Target::Number(reference) => p.emit(Kind::Let(reference, value)),
            Target::Text(name, None) => p.call(&strings::ASSIGN, [Expr::Place(name.into()), value]),
            Target::Text(name, Some([first, last])) => {
                p.call(&strings::ASSIGN_PART, [Expr::Place(name.into()), first, last, value]);
            }
        }
    }
}

pub fn starts_text(p: &Parser) -> bool {
    let is_text_name = |token: &Token| matches!(token, Token::Name(name) if name.ends_with(b"$"));
    match p.peek() {
        Token::Text(_) | Token::Word("CHR$" | "STR$" | "INCHAR$") => true,
        Token::Word("FN") => is_text_name(p.peek_at(1)),
        other => is_text_name(other),
    }
}

/// An expression of whichever type its start shows.
pub fn any(p: &mut Parser) -> Parsed<Expr> {
    if starts_text(p) { text(p) } else { number(p) }
}

pub fn of_type(p: &mut Parser, ty: Type) -> Parsed<Expr> {
    if ty == Type::Text { text(p) } else { number(p) }
}

pub fn number(p: &mut Parser) -> Parsed<Expr> {
    p.infix((OPERATORS, RELATIONS), 1, number_operand)
}

pub fn text(p: &mut Parser) -> Parsed<Expr> {
    p.infix((JOIN, 0), 1, text_operand)
}

/// A comparison of strings must be the whole condition.
pub fn condition(p: &mut Parser) -> Parsed<Expr> {
    if !starts_text(p) {
        return number(p);
    }
    let left = text(p)?;
    let relation = p.relation().ok_or_else(|| p.expected("a comparison"))?;
    Ok(Expr::compare(relation, left, text(p)?))
}

/// 1 for any number but 0.
fn truth(value: Expr) -> Expr {
    match value {
        Expr::Compare(..) | Expr::Logic(..) => value,
        // A comparison widens this zero to the value's own digits.
        _ => Expr::compare(Relation::NotEqual, value, Expr::Number(Num::zero(Format::Bazic8))),
    }
}

/// A sign and NOT bind tighter than any other operator.
fn number_operand(p: &mut Parser) -> Parsed<Expr> {
    while p.eat("+") {}
    match p.peek() {
        Token::Name(_) => return number_variable(p).map(Expr::Load),
        Token::Word("(") => return p.enclosed(number),
        Token::Word("FN") => return invocation(p, p.language.real_type()),
        _ => {}
    }
    let unexpected = p.expected("a number");
    match p.advance() {
        Token::Number(number) => Ok(Expr::Number(number)),
        Token::Word("-") => Ok(Expr::function(Function::Neg, p.nested(number_operand)?)),
        Token::Word("NOT") => {
            Ok(Expr::compare(Relation::Equal, p.nested(number_operand)?, p.count(0)))
        }
        Token::Word(keyword) => number_function(p, keyword)?.ok_or(unexpected),
        _ => Err(unexpected),
    }
}

/// What follows a function's keyword; `None` if it is no numeric function's.
fn number_function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    let numeric = |p: &mut Parser, function| Ok(Expr::function(function, p.enclosed(number)?));
    match keyword {
        "ABS" => numeric(p, Function::Abs),
        "INT" => numeric(p, Function::Floor),
        "SQRT" => numeric(p, Function::Sqr),
        _ if let Some(function) = elementary_function(keyword) => numeric(p, function),
        "SGN" => call(p, &basc_rt::numbers::SIGN),
        "RND" => call(p, &control::RANDOM),
        "LEN" => Ok(Expr::call(&basc_rt::strings::LENGTH, [p.enclosed(text_variable)?])),
        "ASC" => Ok(Expr::call(&strings::FIRST_CODE, [p.enclosed(literal_or_variable)?])),
        "VAL" => call(p, &strings::VALUE),
        "INSTAT" => call(p, &input::HAS_INPUT),
        "OUTSTAT" => call(p, &print::IS_READY),
        "TYP" => call(p, &files::NEXT_TYPE),
        "FILE" => call(p, &files::FILE_TYPE),
        "FILESIZE" => call(p, &files::SIZE),
        "FILEPTR" => call(p, &files::POINTER),
        "EXAM" => call(p, &memory::EXAMINE),
        "FREE" => call(p, &memory::FREE),
        "INP" => call(p, &memory::PORT_IN),
        "CALL" => routine(p, &basc_rt::routines::z80::CALL_WITH_WORD),
        "CPMFN" => routine(p, &basc_rt::routines::z80::CALL_SYSTEM),
        "ADDR" => p.enclosed(address),
        _ => return Ok(None),
    }
    .map(Some)
}

/// Strings cannot be put in parentheses.
fn text_operand(p: &mut Parser) -> Parsed<Expr> {
    let builtin = match p.word() {
        "FN" => return invocation(p, Type::Text),
        "CHR$" => &basc_rt::strings::CHARACTER,
        "STR$" => &print::NUMBER_TEXT,
        "INCHAR$" => &input::CHARACTER,
        _ => return literal_or_variable(p),
    };
    p.advance();
    call(p, builtin)
}

fn literal_or_variable(p: &mut Parser) -> Parsed<Expr> {
    let Token::Text(text) = p.peek().clone() else { return text_variable(p) };
    p.advance();
    Ok(Expr::Text(text))
}

fn text_variable(p: &mut Parser) -> Parsed<Expr> {
    let mismatch = p.bad(errors::TYPE, "expected a string, found a numeric variable");
    match target(p)? {
        Target::Number(_) => Err(mismatch),
        Target::Text(name, None) => Ok(Expr::load(name)),
        Target::Text(name, Some([first, last])) => {
            Ok(Expr::call(&strings::PART, [Expr::load(name), first, last]))
        }
    }
}

pub fn number_variable(p: &mut Parser) -> Parsed<Reference> {
    let mismatch = p.bad(errors::TYPE, "expected a number, found a string variable");
    if let Target::Number(reference) = target(p)? { Ok(reference) } else { Err(mismatch) }
}

/// `name [(subscript, ...)]` or `name$ [(first [, last])]`
pub fn target(p: &mut Parser) -> Parsed<Target> {
    let name = name(p)?;
    if name.ty != Some(Type::Text) {
        let subscripts = if p.at("(") { p.enclosed(|p| p.list(number))? } else { Vec::new() };
        return Ok(Target::Number(Reference { name, subscripts }));
    }
    let positions = |p: &mut Parser| Ok([number(p)?, optional_number(p)?]);
    Ok(Target::Text(name, p.at("(").then(|| p.enclosed(positions)).transpose()?))
}

pub fn name(p: &mut Parser) -> Parsed<Name> {
    let Token::Name(spelling) = p.peek().clone() else { return Err(p.expected("a variable")) };
    p.advance();
    Ok(p.text_or_real_name(&spelling))
}

/// `[, expression]`
pub fn optional_number(p: &mut Parser) -> Parsed<Expr> {
    if p.eat(",") { number(p) } else { Ok(Expr::Absent) }
}

/// `FN name (expression, ...)`
fn invocation(p: &mut Parser, wanted: Type) -> Parsed<Expr> {
    let mismatch = p.bad(errors::TYPE, "the function is of the wrong type");
    p.advance();
    let function = name(p)?;
    if function.ty != Some(wanted) {
        return Err(mismatch);
    }
    Ok(Expr::Invoke(function, p.enclosed(|p| p.list(any))?))
}

/// `(number [, number])`, after CALL or CPMFN
fn routine(p: &mut Parser, builtin: &'static Builtin) -> Parsed<Expr> {
    p.enclosed(|p| Ok(Expr::call(builtin, [number(p)?, optional_number(p)?])))
}

/// ADDR's argument.
fn address(p: &mut Parser) -> Parsed<Expr> {
    Ok(match target(p)? {
        Target::Number(reference) => Expr::call(&memory::NUMBER_ADDRESS, [Expr::Place(reference)]),
        Target::Text(name, part) => {
            let [first, last] = part.unwrap_or([Expr::Absent, Expr::Absent]);
            Expr::call(&memory::TEXT_ADDRESS, [Expr::Place(name.into()), first, last])
        }
    })
}

/// `(argument, ...)`
fn call(p: &mut Parser, builtin: &'static Builtin) -> Parsed<Expr> {
    Ok(Expr::call(builtin, p.enclosed(|p| arguments(p, builtin.parameters))?))
}

/// A statement that is a keyword and a builtin's arguments.
pub fn call_statement(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let arguments = arguments(p, builtin.parameters)?;
    p.call(builtin, arguments);
    Ok(())
}

/// One expression for each parameter, with commas between them.
fn arguments(p: &mut Parser, parameters: &[ParameterKind]) -> Parsed<Vec<Expr>> {
    let argument = |(position, kind): (usize, &ParameterKind)| {
        if position > 0 {
            p.expect(",")?;
        }
        if *kind == ParameterKind::Text { text(p) } else { number(p) }
    };
    parameters.iter().enumerate().map(argument).collect()
}
