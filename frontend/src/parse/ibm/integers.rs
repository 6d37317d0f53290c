//! The type that the original gave to arithmetic on integers.
//!
//! Here such a result is always a single, which has the same value. There it stayed an integer if
//! it fitted. Only RANDOMIZE and USR can tell, so only they are told.

use basc_num::{Function, Operator};
use basc_rt::Type;

use super::Parser;
use crate::ast::{Expr, Name, Reference};

/// The letters that DEFINT must cover for the result to be an integer, where bit 0 is A. Absent
/// if it cannot be one.
pub fn integer_letters(p: &Parser, expr: &Expr) -> Expr {
    letters(p, expr).map_or(Expr::Absent, Expr::Constant)
}

fn letters(p: &Parser, expr: &Expr) -> Option<i32> {
    match expr {
        Expr::Load(Reference { name: name @ Name { ty: None, .. }, .. })
        | Expr::Formula(name @ Name { ty: None, .. }, _) => {
            Some(1 << (p.spelling_of(*name)[0] - b'A'))
        }
        Expr::Arithmetic(Operator::Add | Operator::Sub | Operator::Mul, pair) => {
            Some(letters(p, &pair[0])? | letters(p, &pair[1])?)
        }
        Expr::Function(Function::Neg | Function::Abs | Function::Floor | Function::Trunc, only) => {
            letters(p, only)
        }
        Expr::Quotient(_) | Expr::Remainder(_) => Some(0),
        _ => (p.type_of(expr) == Type::INTEGER).then_some(0),
    }
}
