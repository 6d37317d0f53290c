//! The built-in functions.

use basc_num::{Format, Function};
use basc_rt::Builtin;
use basc_rt::builtin::ParameterKind;
use basc_rt::ibm::{errors, files, numbers, print, strings, system};

use super::Parser;
use super::expression::{expression, name};
use crate::ast::Expr;
use crate::parse::parser::Parsed;

/// What follows a function's keyword; `None` if it is no function's.
pub fn function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    let numeric = |p: &mut Parser, function| Ok(Expr::function(function, p.enclosed(expression)?));
    let convert = |p: &mut Parser, format| Ok(Expr::convert(format, p.enclosed(expression)?));
    let pack = |p: &mut Parser, format| Ok(Expr::call(&strings::PACKED, [convert(p, format)?]));
    let in_radix = |p: &mut Parser, bits| {
        Ok(Expr::call(&strings::IN_RADIX, [p.enclosed(expression)?, Expr::Constant(bits)]))
    };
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
        "SGN" => call(p, &numbers::SIGN),
        "RND" if p.at("(") => call(p, &numbers::RANDOM),
        "RND" => Ok(Expr::call(&numbers::RANDOM, [Expr::Absent])),
        "FN" => formula_call(p),
        "ERR" => call(p, &errors::ERROR_CODE),
        "ERL" => call(p, &errors::ERROR_LINE),

        "LEN" => call(p, &basc_rt::strings::LENGTH),
        "ASC" => call(p, &strings::CODE),
        "CHR$" => call(p, &strings::CHARACTER),
        "LEFT$" => call(p, &strings::LEFT),
        "RIGHT$" => call(p, &strings::RIGHT),
        "MID$" => counted_call(p, &strings::MIDDLE, 2, 1),
        "INSTR" => find(p),
        "SPACE$" => call(p, &strings::BLANKS),
        "STRING$" => counted_call(p, &strings::REPEAT, 2, 0),
        "STR$" => call(p, &strings::OF_NUMBER),
        "VAL" => call(p, &strings::VALUE),
        "HEX$" => in_radix(p, 4),
        "OCT$" => in_radix(p, 3),
        "MKI$" => pack(p, Format::Int16),
        "MKS$" => pack(p, Format::Single),
        "MKD$" => pack(p, Format::Double),
        "CVI" => call(p, &strings::UNPACKED_INTEGER),
        "CVS" => call(p, &strings::UNPACKED_SINGLE),
        "CVD" => call(p, &strings::UNPACKED_DOUBLE),

        "POS" => call(p, &print::POSITION),
        "LPOS" => call(p, &files::PRINTER_POSITION),
        "EOF" => call(p, &files::END_OF_FILE),
        "LOC" => call(p, &files::LOCATION),
        "LOF" => call(p, &files::LENGTH),
        "INPUT" => p.expect("$").and_then(|()| counted_call(p, &files::input::CHARACTERS, 1, 1)),
        "TIMER" => call(p, &system::TIMER),
        "DATE$" => call(p, &system::DATE),
        "TIME$" => call(p, &system::TIME),
        "ENVIRON" => p.expect("$").and_then(|()| call(p, &system::ENVIRONMENT)),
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

/// Like [`call`], where only the first `required` arguments must be there. The original checks
/// the first number, which may be no less than `lowest`, before it reads on.
fn counted_call(
    p: &mut Parser,
    builtin: &'static Builtin,
    required: usize,
    lowest: i32,
) -> Parsed<Expr> {
    let mut arguments = Vec::new();
    let parsed = p.enclosed(|p| {
        for position in 0..builtin.parameters.len() {
            if position >= required && !p.at(",") {
                break;
            }
            if position > 0 {
                p.expect(",")?;
            }
            // Only INPUT$ has a file number.
            if position > 0 && builtin == &files::input::CHARACTERS {
                p.eat("#");
            }
            arguments.push(expression(p)?);
        }
        Ok(())
    });
    if let Err(bad) = parsed {
        let mut typed = arguments.into_iter().zip(builtin.parameters);
        if let Some((count, _)) = typed.find(|(_, kind)| **kind == ParameterKind::Whole) {
            check_first(p, count, lowest);
        }
        return Err(bad);
    }
    arguments.resize(builtin.parameters.len(), Expr::Absent);
    Ok(Expr::call(builtin, arguments))
}

fn check_first(p: &mut Parser, count: Expr, lowest: i32) {
    p.state.evaluated.insert(0, Expr::call(&strings::CHECK_COUNT, [count, Expr::Constant(lowest)]));
}

/// `INSTR([start,] text, wanted)`
fn find(p: &mut Parser) -> Parsed<Expr> {
    p.expect("(")?;
    let first = expression(p)?;
    let is_text = is_plainly_text(&first);
    let rest = (|| {
        p.expect(",")?;
        let mut rest = vec![expression(p)?];
        if !is_text && p.eat(",") {
            rest.push(expression(p)?);
        }
        p.expect(")").map(|()| rest)
    })();
    match rest {
        Ok(mut arguments) => {
            arguments.insert(0, first);
            let builtin = if arguments.len() == 3 { &strings::FIND_FROM } else { &strings::FIND };
            Ok(Expr::call(builtin, arguments))
        }
        Err(bad) => {
            if !is_text {
                check_first(p, first, 1);
            }
            Err(bad)
        }
    }
}

/// Whether an expression is a string whatever DEFtype is in force.
fn is_plainly_text(expr: &Expr) -> bool {
    match expr {
        Expr::Text(_) => true,
        Expr::Load(reference) => reference.name.ty == Some(basc_rt::Type::Text),
        Expr::Call(builtin, _) => builtin.result == basc_rt::builtin::ResultKind::Text,
        Expr::Arithmetic(_, pair) => is_plainly_text(&pair[0]),
        _ => false,
    }
}

/// `FN name [(expression, ...)]`
fn formula_call(p: &mut Parser) -> Parsed<Expr> {
    let name = name(p)?;
    let arguments = if p.at("(") { p.enclosed(|p| p.list(expression))? } else { Vec::new() };
    Ok(Expr::Formula(name, arguments))
}
