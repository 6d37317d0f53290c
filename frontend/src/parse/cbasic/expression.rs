//! Expressions with their types checked, and the built-in functions.

use basc_num::{Format, Function, Operator};
use basc_rt::builtin::ParameterKind;
use basc_rt::cbasic::{files, functions, input, print, system};
use basc_rt::numbers::WordOperator;
use basc_rt::{Builtin, Type};

use super::{Parser, definitions, error, spanned, variables, versions};
use crate::ast::Expr;
use crate::parse::parser::{Infix, Parsed, Token};

const NOT: u8 = 3;
const RELATIONS: u8 = 4;
const SUMS: u8 = 5;
const PRODUCTS: u8 = 6;
const OPERATORS: &[Infix] = &[
    ("OR", 1, |a, b| Expr::logic(WordOperator::Or, a, b)),
    ("XOR", 1, |a, b| Expr::logic(WordOperator::Xor, a, b)),
    ("AND", 2, |a, b| Expr::logic(WordOperator::And, a, b)),
    ("+", SUMS, |a, b| Expr::arithmetic(Operator::Add, a, b)),
    ("-", SUMS, |a, b| Expr::arithmetic(Operator::Sub, a, b)),
    ("*", PRODUCTS, |a, b| Expr::arithmetic(Operator::Mul, a, b)),
    ("/", PRODUCTS, |a, b| Expr::arithmetic(Operator::Div, a, b)),
    ("^", 7, |a, b| Expr::arithmetic(Operator::Pow, a, b)),
];

pub fn number(p: &mut Parser) -> Parsed<Expr> {
    of_type(p, Some(Type::INTEGER))
}

pub fn text(p: &mut Parser) -> Parsed<Expr> {
    of_type(p, Some(Type::Text))
}

/// An expression that can be assigned to a type, or any expression.
pub fn of_type(p: &mut Parser, wanted: Option<Type>) -> Parsed<Expr> {
    let (expr, span) = spanned(p, |p| above(p, 0))?;
    let is_text = is_text(p, &expr).map_err(|message| error(p, span, message))?;
    match (wanted, is_text) {
        (Some(Type::Text), false) => Err(error(p, span, "expected a string, found a number")),
        (Some(Type::Number(_)), true) => Err(error(p, span, "expected a number, found a string")),
        _ => {
            if let Some(doubt) = versions::doubt(p, &expr)
                && p.state.doubts.last().is_none_or(|(inner, _)| inner.start < span.start)
            {
                p.state.doubts.push((span, doubt));
            }
            Ok(expr)
        }
    }
}

/// Checks the operators. Arguments and subscripts were checked when they were read.
fn is_text(p: &Parser, expr: &Expr) -> Result<bool, &'static str> {
    const NEEDS_NUMBERS: &str = "only `+` and the comparisons work on strings";
    match expr {
        Expr::Arithmetic(_, pair) | Expr::Compare(_, pair) | Expr::Logic(_, pair) => {
            match (is_text(p, &pair[0])?, is_text(p, &pair[1])?, expr) {
                (false, false, _) | (true, true, Expr::Compare(..)) => Ok(false),
                (true, true, Expr::Arithmetic(Operator::Add, _)) => Ok(true),
                (true, true, _) => Err(NEEDS_NUMBERS),
                _ => Err("a string and a number cannot be combined"),
            }
        }
        Expr::Not(only) | Expr::Function(Function::Neg, only) => {
            if is_text(p, only)? {
                Err(NEEDS_NUMBERS)
            } else {
                Ok(false)
            }
        }
        _ => Ok(p.type_of(expr) == Type::Text),
    }
}

/// A number in another format. A constant stays one.
pub fn converted(p: &Parser, expr: Expr, format: Format) -> Expr {
    match expr {
        Expr::Number(value) if let Ok(value) = value.convert(format) => Expr::Number(value),
        _ if p.type_of(&expr) == Type::Number(format) => expr,
        _ => Expr::convert(format, expr),
    }
}

/// The arguments of a builtin, with commas between them.
pub fn arguments(p: &mut Parser, builtin: &Builtin) -> Parsed<Vec<Expr>> {
    let argument = |(position, kind): (usize, &ParameterKind)| {
        if position > 0 {
            p.expect(",")?;
        }
        match kind {
            ParameterKind::Text => text(p),
            ParameterKind::Place => variables::reference(p).map(Expr::Place),
            _ => number(p),
        }
    };
    builtin.parameters.iter().enumerate().map(argument).collect()
}

fn above(p: &mut Parser, precedence: u8) -> Parsed<Expr> {
    p.infix((OPERATORS, RELATIONS), precedence + 1, operand)
}

fn operand(p: &mut Parser) -> Parsed<Expr> {
    while p.eat("+") {}
    let word = match p.peek().clone() {
        Token::Name(_) if definitions::at_function_name(p) => return definitions::invocation(p),
        Token::Name(_) => return variables::reference(p).map(Expr::Load),
        Token::Word("(") => return p.enclosed(|p| above(p, 0)),
        Token::Number(value) => return Ok(taken(p, Expr::Number(value))),
        Token::Text(text) => return Ok(taken(p, Expr::Text(text))),
        _ => p.word(),
    };
    if let Some(builtin) = builtin_named(word) {
        p.advance();
        if builtin.parameters.is_empty() {
            return Ok(Expr::call(builtin, []));
        }
        return Ok(Expr::call(builtin, p.enclosed(|p| arguments(p, builtin))?));
    }
    let parse = operand_named(word).ok_or_else(|| p.expected("an expression"))?;
    p.advance();
    parse(p)
}

fn taken(p: &mut Parser, constant: Expr) -> Expr {
    p.advance();
    constant
}

/// The functions that are only a call.
fn builtin_named(keyword: &str) -> Option<&'static Builtin> {
    Some(match keyword {
        "SGN" => &basc_rt::numbers::SIGN,
        "RND" => &functions::RANDOM,
        "LEN" => &basc_rt::strings::LENGTH,
        "ASC" => &functions::FIRST_CODE,
        "LEFT$" => &functions::LEFT,
        "RIGHT$" => &functions::RIGHT,
        "MID$" => &functions::MIDDLE,
        "MATCH" => &functions::FIND,
        "UCASE$" => &functions::UPPER_CASE,
        "STR$" => &functions::TO_TEXT,
        "VAL" => &functions::VALUE,
        "POS" => &print::POSITION,
        "CONSTAT%" => &input::KEY_IS_WAITING,
        "CONCHAR%" => &input::KEY,
        "RENAME" => &files::RENAME,
        "SIZE" => &files::SIZE,
        "COMMAND$" => &system::COMMAND_LINE,
        "FRE" => &system::FREE_BYTES,
        "PEEK" => &system::PEEK,
        "INP" => &system::INP,
        "VARPTR" => &system::VARPTR,
        _ => return None,
    })
}

/// The function that parses what follows any other word that starts an operand.
fn operand_named(word: &str) -> Option<fn(&mut Parser) -> Parsed<Expr>> {
    Some(match word {
        "-" => negation,
        "NOT" => |p| Ok(Expr::Not(Box::new(above(p, NOT)?))),
        "ABS" => |p| of_real(p, Function::Abs),
        "INT" => |p| of_real(p, Function::Trunc),
        "EXP" => |p| of_real(p, Function::Exp),
        "SIN" => |p| of_real(p, Function::Sin),
        "COS" => |p| of_real(p, Function::Cos),
        "TAN" => |p| of_real(p, Function::Tan),
        "ATN" => |p| of_real(p, Function::Atn),
        "SQR" => |p| Ok(Expr::call(&functions::SQUARE_ROOT, [real(p)?])),
        "LOG" => |p| Ok(Expr::call(&functions::LOGARITHM, [real(p)?])),
        "INT%" => |p| of_real(p, Function::Trunc).map(|it| converted(p, it, Format::Int16)),
        "FLOAT" => |p| {
            let argument = p.enclosed(number)?;
            Ok(converted(p, converted(p, argument, Format::Int16), p.language.real))
        },
        "CHR$" => |p| {
            let rounds = p.language.has_integers;
            let code = if rounds { p.enclosed(number)? } else { of_real(p, Function::Trunc)? };
            Ok(Expr::call(&basc_rt::strings::CHARACTER, [code]))
        },
        "SADD" => |p| match p.enclosed(text)? {
            Expr::Load(string) => Ok(Expr::call(&system::STRING_ADDRESS, [Expr::Place(string)])),
            value => {
                let holder = Expr::Place(p.hidden_variable(Type::Text).into());
                Ok(Expr::call(&system::VALUE_ADDRESS, [holder, value]))
            }
        },
        _ => return None,
    })
}

/// A sign covers a whole product. After `*`, `/` or `^`, where the original allowed none, it
/// covers one factor. A constant is folded, so that a FOR knows the sign of its step.
fn negation(p: &mut Parser) -> Parsed<Expr> {
    let is_factor = matches!(p.peek_back(2), Token::Word("*" | "/" | "^"));
    Ok(match above(p, if is_factor { PRODUCTS } else { SUMS })? {
        Expr::Number(value) if let Ok(negated) = value.apply(Function::Neg) => {
            Expr::Number(negated)
        }
        operand => Expr::function(Function::Neg, operand),
    })
}

fn of_real(p: &mut Parser, function: Function) -> Parsed<Expr> {
    Ok(Expr::function(function, real(p)?))
}

/// `(number)`, as a real
fn real(p: &mut Parser) -> Parsed<Expr> {
    let argument = p.enclosed(number)?;
    Ok(converted(p, argument, p.language.real))
}
