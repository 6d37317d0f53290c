//! The built-in functions.

use basc_num::{Format, Function};
use basc_rt::builtin::ParameterKind;
use basc_rt::ibm::{errors, files, numbers, print, strings, system};
use basc_rt::{Builtin, microsoft};

use super::Parser;
use super::expression::{expression, name};
use crate::ast::Expr;
use crate::parse::parser::{Parsed, elementary_function};

/// What follows a function's keyword; `None` if it is no function's.
pub fn function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    let numeric = |p: &mut Parser, function| Ok(Expr::function(function, p.enclosed(expression)?));
    let convert = |p: &mut Parser, format| Ok(Expr::convert(format, p.enclosed(expression)?));
    let pack = |p: &mut Parser, format| Ok(Expr::call(&strings::PACKED, [convert(p, format)?]));
    let in_radix = |p: &mut Parser, bits| {
        Ok(Expr::call(&strings::IN_RADIX, [p.enclosed(expression)?, Expr::Constant(bits)]))
    };
    match keyword {
        "ABS" => p.enclosed(expression).map(|it| unless_text(Function::Abs, it)),
        "INT" => p.enclosed(expression).map(|it| unless_text(Function::Floor, it)),
        "FIX" => numeric(p, Function::Trunc),
        _ if let Some(function) = elementary_function(keyword) => numeric(p, function),
        "CINT" => convert(p, Format::Int16),
        "CSNG" => convert(p, Format::Single),
        "CDBL" => convert(p, Format::Double),
        "SGN" => call(p, &basc_rt::numbers::SIGN),
        "RND" => random(p),
        "FN" => formula_call(p),
        "ERR" => call(p, &errors::ERROR_CODE),
        "ERL" => call(p, &errors::ERROR_LINE),

        "LEN" => call(p, &basc_rt::strings::LENGTH),
        "ASC" => call(p, &microsoft::CODE),
        "CHR$" => call(p, &microsoft::CHARACTER),
        "LEFT$" => call(p, &microsoft::LEFT),
        "RIGHT$" => call(p, &microsoft::RIGHT),
        "MID$" => counted_call(p, &microsoft::MIDDLE, 2, 1),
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
        "USR" => super::routines::usr(p),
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
/// each number before it reads on. The first may be no less than `lowest`.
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
        let typed = arguments.into_iter().zip(builtin.parameters);
        let counts = typed.filter(|(_, kind)| **kind == ParameterKind::Whole);
        let checks = counts.zip([lowest, 0]).map(|((count, _), lowest)| checked(count, lowest));
        p.state.evaluated.splice(..0, checks);
        return Err(bad);
    }
    arguments.resize(builtin.parameters.len(), Expr::Absent);
    Ok(Expr::call(builtin, arguments))
}

fn checked(count: Expr, lowest: i32) -> Expr {
    Expr::call(&strings::CHECK_COUNT, [count, Expr::Constant(lowest)])
}

/// `INSTR([start,] text, wanted)`
fn find(p: &mut Parser) -> Parsed<Expr> {
    let mut arguments: Vec<Expr> = Vec::new();
    let parsed = p.enclosed(|p| {
        arguments.push(expression(p)?);
        p.expect(",")?;
        arguments.push(expression(p)?);
        if !is_plainly_text(&arguments[0]) && p.eat(",") {
            arguments.push(expression(p)?);
        }
        Ok(())
    });
    if let Err(bad) = parsed {
        let checks = arguments.into_iter().enumerate().map(|(position, argument)| match position {
            0 if !is_plainly_text(&argument) => checked(argument, 1),
            _ => Expr::call(&basc_rt::strings::LENGTH, [argument]),
        });
        p.state.evaluated.splice(..0, checks);
        return Err(bad);
    }
    Ok(Expr::call(
        if arguments.len() == 3 { &strings::FIND_FROM } else { &strings::FIND },
        arguments,
    ))
}

/// `RND [(expression)]`. A positive argument means the same as none.
fn random(p: &mut Parser) -> Parsed<Expr> {
    let argument = match p.at("(").then(|| p.enclosed(expression)).transpose()? {
        Some(Expr::Number(number)) if number.sign() > 0 && number.format < Format::Double => None,
        argument => argument.map(|argument| Expr::convert(Format::Single, argument)),
    };
    Ok(Expr::call(&numbers::RANDOM, [argument.unwrap_or(Expr::Absent)]))
}

/// The original's ABS, INT and minus sign let a string pass unchanged.
pub fn unless_text(function: Function, argument: Expr) -> Expr {
    if is_plainly_text(&argument) { argument } else { Expr::function(function, argument) }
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
