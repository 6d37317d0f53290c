//! Assignment, and the statements that declare variables and functions.

use basc_rt::Type;
use basc_rt::ibm::{checks, variables};

use super::expression::{expression, name, reference};
use super::{Parser, creation, end_of_statement, expect_letters, optional, skip_statement};
use crate::ast::{Expr, Formula, Kind};
use crate::parse::parser::{Parsed, Token};

/// `[LET] variable = expression`
pub fn assignment(p: &mut Parser) -> Parsed {
    let target = creation::target(p)?;
    p.expect("=")?;
    let value = expression(p)?;
    p.emit(Kind::Let(target, value));
    Ok(())
}

/// `SWAP variable, variable`
pub fn swap(p: &mut Parser) -> Parsed {
    let first = creation::target(p)?;
    p.expect(",")?;
    let second = reference(p)?;
    creation::require_second(p, &first, &second);
    p.emit(Kind::Swap(first, second));
    Ok(())
}

/// `DIM name(bound, ...), ...`; a name alone makes a simple variable.
pub fn dim(p: &mut Parser) -> Parsed {
    p.list(|p| {
        let array = creation::target(p)?;
        if !array.subscripts.is_empty() {
            p.emit(Kind::Dim(array.name, array.subscripts));
        }
        Ok(())
    })
    .map(drop)
}

/// `ERASE name, ...`
pub fn erase(p: &mut Parser) -> Parsed {
    let erase_one = |p: &mut Parser| {
        let array = Expr::Symbol { name: name(p)?, is_array: true };
        p.call(&variables::ERASE, [array]);
        Ok(())
    };
    p.list(erase_one).map(drop)
}

/// `OPTION BASE (0 | 1)`
pub fn option(p: &mut Parser) -> Parsed {
    expect_letters(p, "BASE")?;
    let &[digit @ (b'0' | b'1')] = p.spelling() else { return Err(p.expected("0 or 1")) };
    p.advance();
    p.call(&variables::OPTION_BASE, [Expr::Constant((digit - b'0').into())]);
    Ok(())
}

/// `CLEAR [strings] [, [memory] [, stack]]`. The first size is a relic of older BASICs.
pub fn clear(p: &mut Parser) -> Parsed {
    let mut sizes = [optional(p)?, Expr::Absent, Expr::Absent];
    for size in &mut sizes[1..] {
        if p.eat(",") {
            *size = optional(p)?;
        }
    }
    end_of_statement(p)?;
    let [strings, memory, stack] = sizes;
    if strings != Expr::Absent {
        p.call(&checks::CHECK_WORD, [strings]);
    }
    p.call(&variables::CLEAR, [memory, stack]);
    Ok(())
}

/// `DEF FN name [(name, ...)] = expression`. A bad body is an error only when it is called.
pub fn def(p: &mut Parser) -> Parsed {
    p.expect("FN")?;
    let function = name(p)?;
    let parameters = if p.at("(") { p.enclosed(|p| p.list(name))? } else { Vec::new() };
    parameters.iter().for_each(|&parameter| creation::create(p, parameter));
    let body = p.expect("=").and_then(|()| expression(p));
    let body = body.and_then(|body| end_of_statement(p).map(|()| body)).unwrap_or_else(|bad| {
        p.report_bad(bad.span, bad.message);
        Expr::Fail(bad.code, std::mem::take(&mut p.state.evaluated))
    });
    skip_statement(p);
    p.emit(Kind::Formula(Box::new(Formula { name: function, parameters, body })));
    Ok(())
}

/// `DEFINT letter [- letter], ...`
pub fn default_type(p: &mut Parser, ty: Type) -> Parsed {
    p.list(|p| {
        let first = letter(p)?;
        let last = if p.eat("-") { letter(p)? } else { first };
        if last < first {
            return Err(p.expected("letters in alphabetical order"));
        }
        p.emit(Kind::DefaultType { letters: (2 << last) - (1 << first), ty });
        Ok(())
    })
    .map(drop)
}

fn letter(p: &mut Parser) -> Parsed<u8> {
    let Token::Name(name) = p.peek() else { return Err(p.expected("a letter")) };
    let &[letter] = name.as_slice() else { return Err(p.expected("a letter")) };
    p.advance();
    Ok(letter - b'A')
}
