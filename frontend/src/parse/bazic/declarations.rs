//! Assignment, DIM, DEF and DATA.

use basc_rt::bazic::{control, errors, strings};
use basc_rt::control::RESTORE_DATA;
use basc_rt::image::DatumKind;
use basc_rt::{Code, Type};

use super::control::{existing_line, leave_with};
use super::expression::{Target, name, number, of_type, target};
use super::{Parser, at_end_of_statement, skip_statement};
use crate::ast::{Expr, Kind, Label, Name};
use crate::parse::builder::{Builder, Definition};
use crate::parse::parser::{Parsed, Token};

/// The DEFs so far. The original checked them all before it ran the first line.
pub struct Functions {
    defined: Vec<Name>,
    /// The end and the type of the multi-line definition that is open.
    open: Option<(Label, Type)>,
    /// The program's first node, until a faulty DEF has taken it to raise its error.
    first_node: Option<Label>,
}

impl Functions {
    pub fn new(builder: &mut Builder) -> Self {
        let first_node = Some(builder.here());
        builder.emit(Kind::Nothing);
        Functions { defined: Vec::new(), open: None, first_node }
    }

    /// What a RETURN in the open definition must give.
    pub fn result_type(&self) -> Option<Type> {
        self.open.map(|(_, ty)| ty)
    }
}

/// `[LET] variable = expression`
pub fn assignment(p: &mut Parser) -> Parsed {
    if !matches!(p.peek(), Token::Name(_)) {
        return Err(p.expected("a statement"));
    }
    let target = target(p)?;
    p.expect("=")?;
    let value = of_type(p, target.ty(p))?;
    target.store(p, value);
    Ok(())
}

/// `DIM name(bound, ...), name$(size), ...`
pub fn dim(p: &mut Parser) -> Parsed {
    p.list(|p| {
        let variable = name(p).map_err(|bad| p.bad(errors::DIMENSION, bad.message))?;
        if variable.ty == Some(Type::Text) {
            let size = p.enclosed(number)?;
            p.call(&strings::DIMENSION, [Expr::Place(variable.into()), size]);
        } else {
            let bounds = p.enclosed(|p| p.list(number))?;
            p.emit(Kind::Dim(variable, bounds));
        }
        Ok(())
    })
    .map(drop)
}

/// `DEF FN name (name, ...) [= expression]`. Without the expression, the body runs to FNEND.
pub fn def(p: &mut Parser) -> Parsed {
    p.expect("FN")?;
    let function = name(p)?;
    let parameters = p.enclosed(|p| p.list(name))?;
    if let Some((end, _)) = p.state.functions.open.take() {
        p.place(end);
        fail_before_run(p, errors::FUNCTION_DEF, "the DEF before this one has no FNEND");
    }
    if p.state.functions.defined.contains(&function) {
        fail_before_run(p, errors::DOUBLE_DEF, "this function is already defined");
    }
    p.state.functions.defined.push(function);

    let (ty, end) = (function.ty.unwrap_or(Type::Text), p.label());
    p.emit(Kind::Goto(end));
    let (body, result) = (p.here(), p.shared_result(ty));
    // Even a one-line function reports its errors in its own line.
    p.define_function(Definition { name: function, parameters, body, result, is_one_line: false });
    if !p.eat("=") {
        p.state.functions.open = Some((end, ty));
        return Ok(());
    }
    match of_type(p, ty) {
        Ok(value) => leave_with(p, value),
        Err(bad) => p.reject(bad),
    }
    p.place(end);
    skip_statement(p);
    Ok(())
}

/// `FNEND`, which is an error to reach.
pub fn function_end(p: &mut Parser) -> Parsed {
    p.expect("END")?;
    p.emit(Kind::Fail(errors::CONTROL_STACK));
    if let Some((end, _)) = p.state.functions.open.take() {
        p.place(end);
    }
    Ok(())
}

pub fn end_program(p: &mut Parser) {
    if let Some((end, _)) = p.state.functions.open.take() {
        p.place(end);
        fail_before_run(p, errors::FUNCTION_DEF, "the last DEF has no FNEND");
    }
}

fn fail_before_run(p: &mut Parser, code: Code, message: &str) {
    let failure = p.here();
    p.reject(p.bad(code, message));
    if let Some(first_node) = p.state.functions.first_node.take() {
        p.replace(first_node, Kind::Goto(failure));
    }
}

/// `DATA constant, ...`. After THEN or ELSE it holds nothing.
pub fn data(p: &mut Parser) -> Parsed {
    while p.state.open_ifs == 0 {
        let mut tokens = Vec::new();
        let mut spelling = Vec::new();
        while !matches!(p.peek(), Token::End | Token::Word("," | "\\")) {
            spelling.extend(p.spelling().to_ascii_uppercase());
            tokens.push(p.advance());
        }
        match &tokens[..] {
            [Token::Text(text)] => p.datum(text, DatumKind::Quoted),
            [Token::Number(_)] | [Token::Word("+" | "-"), Token::Number(_)] => {
                p.datum(&spelling, DatumKind::Bare);
            }
            _ => p.datum(&spelling, DatumKind::Malformed),
        }
        if !p.eat(",") {
            break;
        }
    }
    skip_statement(p);
    Ok(())
}

/// `READ variable, ...`
pub fn read(p: &mut Parser) -> Parsed {
    p.list(|p| {
        match target(p)? {
            Target::Number(variable) => p.call(&control::READ_NUMBER, [Expr::Place(variable)]),
            text => text.store(p, Expr::call(&control::READ_TEXT, [])),
        }
        Ok(())
    })
    .map(drop)
}

/// `RESTORE [line]`
pub fn restore(p: &mut Parser) -> Parsed {
    let line = if at_end_of_statement(p) {
        Expr::Absent
    } else {
        Expr::Constant(existing_line(p)? as i32)
    };
    p.call(&RESTORE_DATA, [line]);
    Ok(())
}
