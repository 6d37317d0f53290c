//! Finds integer arithmetic whose result would be another in version 1, where all is real.

use basc_num::{Format, Function, Operator};
use basc_rt::Type;

use super::Parser;
use crate::ast::Expr;

/// Says how the versions would differ on an expression's own operators, if they would.
pub fn doubt(p: &Parser, expr: &Expr) -> Option<&'static str> {
    value(p, expr).err()
}

/// What is known about an operand.
enum Value {
    Constant(i64),
    Integer,
    Other,
}

fn value(p: &Parser, expr: &Expr) -> Result<Value, &'static str> {
    match expr {
        Expr::Number(number) if number.format == Format::Int16 => {
            return Ok(Value::Constant(number.bits as i64));
        }
        Expr::Arithmetic(operator, pair) => {
            return combine(value(p, &pair[0])?, *operator, value(p, &pair[1])?);
        }
        Expr::Function(Function::Neg, only) => {
            return combine(Value::Constant(0), Operator::Sub, value(p, only)?);
        }
        Expr::Compare(..) | Expr::Logic(..) | Expr::Not(_) => {
            expr.operands().iter().try_for_each(|operand| value(p, operand).map(drop))?;
        }
        _ => {}
    }
    Ok(if p.type_of(expr) == Type::INTEGER { Value::Integer } else { Value::Other })
}

fn combine(left: Value, operator: Operator, right: Value) -> Result<Value, &'static str> {
    use Value::{Constant, Integer, Other};
    let exact = match (left, operator, right) {
        (Other, ..) | (.., Other) => return Ok(Other),
        (Constant(a), Operator::Add, Constant(b)) => a + b,
        (Constant(a), Operator::Sub, Constant(b)) => a - b,
        (Constant(a), Operator::Mul, Constant(b)) => a * b,
        (Constant(a), Operator::Div, Constant(b)) if a.checked_rem(b) == Some(0) => a / b,
        (_, Operator::Div, _) => {
            return Err("this division of integers drops the fraction, which version 1 kept");
        }
        (_, Operator::Pow, _) => {
            return Err("this power of integers is a 16-bit integer, but was a real in version 1");
        }
        _ => return Ok(Integer),
    };
    match i16::try_from(exact) {
        Ok(_) => Ok(Constant(exact)),
        Err(_) => Err("these integers wrap round at 16 bits, which they did not in version 1"),
    }
}
