//! INPUT, LINE INPUT, and DATA with READ and RESTORE.

use basc_rt::ibm::{files, input};
use basc_rt::{Builtin, Condition, control};

use super::creation::target;
use super::expression::expression;
use super::{Parser, at_end_of_statement, end_of_statement};
use crate::ast::Expr;
use crate::parse::parser::{Parsed, Token};

/// `INPUT [;] ["prompt" (; | ,)] variable, ...` and `INPUT #number, variable, ...`
pub fn input(p: &mut Parser) -> Parsed {
    if select_file(p)? {
        return fill_each(p, &files::input::ITEM);
    }
    let (prompt, stays) = prompt(p, b"? ")?;
    let variables = p.list(target).and_then(|list| end_of_statement(p).map(|()| list));
    // The original looks at the variables only once a line has been typed.
    let variables = variables.inspect_err(|_| {
        let unused = Expr::Place(p.hidden_variable(basc_rt::Type::Text).into());
        p.call(&input::LINE, [prompt.clone(), stays.clone(), unused]);
    })?;
    for variable in &variables {
        let is_array = !variable.subscripts.is_empty();
        p.call(&input::EXPECT, [Expr::Symbol { name: variable.name, is_array }]);
    }
    p.call(&input::ASK, [prompt, stays]);
    variables.into_iter().for_each(|variable| p.call(&input::TAKE, [Expr::Place(variable)]));
    Ok(())
}

/// `LINE INPUT [;] ["prompt" (; | ,)] variable` and `LINE INPUT #number, variable`
pub fn line_input(p: &mut Parser) -> Parsed {
    p.expect("INPUT")?;
    if select_file(p)? {
        let place = Expr::Place(target(p)?);
        p.call(&files::input::LINE, [place]);
    } else {
        let (prompt, stays) = prompt(p, b"")?;
        let place = Expr::Place(target(p)?);
        p.call(&input::LINE, [prompt, stays, place]);
    }
    Ok(())
}

fn select_file(p: &mut Parser) -> Parsed<bool> {
    if !p.eat("#") {
        return Ok(false);
    }
    let number = expression(p)?;
    p.call(&files::SELECT_INPUT, [number]);
    p.expect(",").map(|()| true)
}

/// The whole prompt, and whether the cursor stays on the line. A comma leaves out the `mark`.
fn prompt(p: &mut Parser, mark: &[u8]) -> Parsed<(Expr, Expr)> {
    let stays = Expr::Constant(p.eat(";").into());
    let Token::Text(mut text) = p.peek().clone() else {
        return Ok((Expr::Text(mark.to_vec()), stays));
    };
    p.advance();
    if !p.eat(",") {
        p.expect(";")?;
        text.extend_from_slice(mark);
    }
    Ok((Expr::Text(text), stays))
}

/// `READ variable, ...`
pub fn read(p: &mut Parser) -> Parsed {
    fill_each(p, &input::READ)
}

fn fill_each(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    p.list(|p| target(p).map(|variable| p.call(builtin, [Expr::Place(variable)]))).map(drop)
}

/// `DATA item, ...`. READ does not see one that follows THEN or ELSE directly.
pub fn data(p: &mut Parser) -> Parsed {
    let text = if let Token::Raw(text) = p.peek().clone() {
        p.advance();
        text
    } else {
        Vec::new()
    };
    if !p.state.branches.has_just_begun {
        let items = input::split_items(basc_rt::items::list(&text));
        items.into_iter().for_each(|(item, kind)| p.datum(item, kind));
    }
    Ok(())
}

/// `RESTORE [line]`
pub fn restore(p: &mut Parser) -> Parsed {
    let line = match p.peek() {
        _ if at_end_of_statement(p) => Expr::Absent,
        Token::Number(_) => Expr::Constant(p.line_number()? as i32),
        _ => {
            let code = p.language.code(Condition::UndefinedLine);
            return Err(p.bad(code, p.expected("a line number").message));
        }
    };
    p.call(&control::RESTORE_DATA, [line]);
    Ok(())
}
