//! FOR and WHILE. They pair by the text and keep no stack, so they become plain jumps.

use basc_num::{Format, Num, Operator};
use basc_rt::Type;
use basc_rt::numbers::WordOperator;

use super::expression::{converted, number};
use super::{Parser, at_end_of_statement, control, error, spanned, variables};
use crate::ast::{Expr, Kind, Label, Name, Relation, Span};
use crate::parse::parser::Parsed;

/// The loops that are open, each with its keyword's span. One whose header was bad is `None`.
#[derive(Default)]
pub struct Loops {
    fors: Vec<(Span, Option<For>)>,
    /// Where each one tests, and where it ends.
    whiles: Vec<(Span, Label, Label)>,
}

struct For {
    index: Name,
    /// Both have the index's type.
    limit: Expr,
    step: Expr,
    body: Label,
}

/// `FOR index = start TO limit [STEP step]`. The body always runs once.
pub fn for_loop(p: &mut Parser) -> Parsed {
    let span = p.span();
    p.advance();
    p.state.loops.fors.push((span, None));
    let (index, name_span) = spanned(p, variables::simple)?;
    let Some(Type::Number(format)) = index.ty else {
        return Err(error(p, name_span, "the index of a FOR must be a number"));
    };
    p.expect("=")?;
    let start = number(p)?;
    p.expect("TO")?;
    let limit = number(p)?;
    let step = if p.eat("STEP") { number(p)? } else { p.count(1) };
    p.emit(Kind::Let(index.into(), start));
    let (limit, step) = (converted(p, limit, format), converted(p, step, format));
    let header = For { index, limit, step, body: p.here() };
    p.state.loops.fors.pop();
    p.state.loops.fors.push((span, Some(header)));
    Ok(())
}

/// `NEXT [index, ..]`
pub fn next(p: &mut Parser) -> Parsed {
    let span = p.span();
    p.advance();
    loop {
        let (_, header) =
            p.state.loops.fors.pop().ok_or_else(|| error(p, span, "NEXT has no FOR"))?;
        if !at_end_of_statement(p) {
            let (named, span) = spanned(p, variables::simple)?;
            if header.as_ref().is_some_and(|header| header.index != named) {
                return Err(error(p, span, "this is not the index of the innermost FOR"));
            }
        }
        if let Some(header) = header {
            repeat(p, header);
        }
        if !p.eat(",") {
            return Ok(());
        }
    }
}

/// Evaluates the limit and then the step afresh, adds, and tests.
fn repeat(p: &mut Parser, For { index, mut limit, mut step, body }: For) {
    let is_plain = |expr: &Expr| match expr {
        Expr::Load(variable) => variable.name != index && variable.subscripts.is_empty(),
        _ => matches!(expr, Expr::Number(_)),
    };
    if !is_plain(&limit) || !is_plain(&step) {
        (limit, step) = (held(p, limit), held(p, step));
    }
    let current = Expr::load(index);
    let advance =
        Kind::Let(index.into(), Expr::arithmetic(Operator::Add, current.clone(), step.clone()));
    let sign = if let Expr::Number(step) = step { Some(step.sign()) } else { None };
    let beyond = |is_down| if is_down { Relation::Less } else { Relation::Greater };
    let done = p.label();

    // An integer must not wrap round past its limit. With a step of one it is tested first.
    if [1, -1].map(|one| Expr::Number(Num::int(one))).contains(&step) {
        let condition = Expr::compare(beyond(sign == Some(1)), current, limit);
        p.emit(Kind::If { condition, otherwise: done });
        p.emit(advance.clone());
        p.emit(Kind::Goto(body));
        p.place(done);
        return p.emit(advance);
    }
    let before = (index.ty == Some(Type::Number(Format::Int16))).then(|| held(p, current.clone()));
    p.emit(advance);
    let test = |p: &mut Parser, is_down: bool| {
        let mut condition = Expr::compare(beyond(is_down), current.clone(), limit.clone());
        if let Some(before) = before.clone() {
            let has_wrapped = Expr::compare(beyond(!is_down), current.clone(), before);
            condition = Expr::logic(WordOperator::Or, condition, has_wrapped);
        }
        p.emit(Kind::If { condition, otherwise: body });
    };
    if sign.is_none() {
        let (condition, up) = (Expr::compare(Relation::Less, step, p.count(0)), p.label());
        p.emit(Kind::If { condition, otherwise: up });
        test(p, true);
        p.emit(Kind::Goto(done));
        p.place(up);
    }
    test(p, sign == Some(-1));
    p.place(done);
}

/// Evaluates an expression now, for use later.
fn held(p: &mut Parser, expr: Expr) -> Expr {
    if matches!(expr, Expr::Number(_)) {
        return expr;
    }
    let ty = p.type_of(&expr);
    let cell = p.hidden_variable(ty);
    p.emit(Kind::Let(cell.into(), expr));
    Expr::load(cell)
}

/// `WHILE condition`
pub fn while_loop(p: &mut Parser) -> Parsed {
    let (span, test, end) = (p.span(), p.here(), p.label());
    p.advance();
    p.state.loops.whiles.push((span, test, end));
    let condition = control::condition(p)?;
    p.emit(Kind::If { condition, otherwise: end });
    Ok(())
}

/// `WEND`
pub fn wend(p: &mut Parser) -> Parsed {
    let open = p.state.loops.whiles.pop();
    let (_, test, end) = open.ok_or_else(|| error(p, p.span(), "WEND has no WHILE"))?;
    p.advance();
    p.emit(Kind::Goto(test));
    p.place(end);
    Ok(())
}

pub fn finish(p: &mut Parser) {
    let Loops { fors, whiles } = std::mem::take(&mut p.state.loops);
    for (span, _) in fors {
        p.report_bad(span, "FOR has no NEXT".to_owned());
    }
    for (span, _, end) in whiles {
        p.place(end);
        p.report_bad(span, "WHILE has no WEND".to_owned());
    }
}
