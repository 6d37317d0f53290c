//! Expressions and variables.

use basc_num::{Format, Function, Num, Operator};
use basc_rt::Type;
use basc_rt::ibm::errors;
use basc_rt::numbers::WordOperator;

use super::functions::{function, unless_text};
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

/// The original evaluates as it reads. So what precedes a fault is kept in `State::evaluated`.
pub fn expression(p: &mut Parser) -> Parsed<Expr> {
    let tree = above(p, 0);
    let Some((bad, position)) = p.state.bad_operand.take() else { return tree };
    p.position = position;
    p.state.evaluated.extend(tree.ok());
    Err(bad)
}

fn above(p: &mut Parser, precedence: u8) -> Parsed<Expr> {
    p.infix((OPERATORS, RELATIONS), precedence + 1, operand)
}

/// A bad operand takes its place in the tree, which then ends as if the line did.
fn operand(p: &mut Parser) -> Parsed<Expr> {
    good_operand(p).or_else(|bad| {
        let failure = Expr::Fail(bad.code, std::mem::take(&mut p.state.evaluated));
        p.state.bad_operand = Some((bad, p.position));
        while *p.peek() != Token::End {
            p.position += 1;
        }
        Ok(failure)
    })
}

/// A sign or NOT may follow any operator.
fn good_operand(p: &mut Parser) -> Parsed<Expr> {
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
    let start = p.position;
    let operand = match p.advance() {
        Token::Number(number) => Some(Expr::Number(number)),
        Token::Text(text) => Some(Expr::Text(text)),
        Token::Word("-") => Some(negate(above(p, NEGATION)?)),
        Token::Word("NOT") => Some(Expr::Not(Box::new(above(p, NOT)?))),
        Token::Word(keyword) => function(p, keyword)?,
        _ => None,
    };
    operand.ok_or_else(|| {
        p.position = start;
        p.expected("an expression")
    })
}

/// A negative integer constant stays an integer.
fn negate(operand: Expr) -> Expr {
    match operand {
        Expr::Number(Num { format: Format::Int16, bits }) if bits as i16 != i16::MIN => {
            Expr::Number(Num::int(-(bits as i16)))
        }
        _ => unless_text(Function::Neg, operand),
    }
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
