//! Jumps, IF and ELSE as in Microsoft's BASICs: a branch runs to its ELSE or to the end of the line.

use super::builder::Builder;
use super::parser::{Parsed, Parser, Token, at_end_of_statement};
use crate::ast::{Expr, Kind, Label};

/// The state of a dialect's parser that has such branches.
pub trait Grammar: Sized {
    const EXPRESSION: fn(&mut Parser<Self>) -> Parsed<Expr>;
    const STATEMENT: fn(&mut Parser<Self>) -> Parsed;

    fn branches(&mut self) -> &mut Branches;
}

/// The jumps of the current line that have no target yet.
#[derive(Default)]
pub struct Branches {
    /// Where each IF goes when it is false, until its ELSE is found.
    ifs: Vec<Label>,
    line_ends: Vec<Label>,
    /// Whether the statement comes straight after THEN or ELSE.
    pub has_just_begun: bool,
}

impl Branches {
    pub fn end_line(&mut self, builder: &mut Builder) {
        if !self.ifs.is_empty() || !self.line_ends.is_empty() {
            // The labels must not land on an empty statement at the line's end, which has hooks.
            builder.emit(Kind::Nothing);
        }
        self.ifs.drain(..).chain(self.line_ends.drain(..)).for_each(|label| builder.place(label));
    }
}

/// `IF expression [,] (THEN | GOTO) (line | statement)`
pub fn if_then<S: Grammar>(p: &mut Parser<S>) -> Parsed {
    let otherwise = open(p);
    let condition = S::EXPRESSION(p)?;
    p.eat(",");
    if !p.eat("GOTO") {
        p.expect("THEN")?;
    }
    p.emit(Kind::If { condition, otherwise });
    branch(p)
}

/// `ELSE (line | statement)`. It belongs to the nearest open IF, and running into it ends the line.
pub fn otherwise<S: Grammar>(p: &mut Parser<S>) -> Parsed {
    let line_end = p.label();
    p.state.branches().line_ends.push(line_end);
    p.emit(Kind::Goto(line_end));
    if let Some(label) = p.state.branches().ifs.pop() {
        p.place(label);
    }
    branch(p)
}

/// `GOTO line` and `GOSUB line`. What follows the digits is never read, even the point of `30.`
pub fn jump<S: Grammar>(p: &mut Parser<S>, kind: fn(Label) -> Kind) -> Parsed {
    let (number, _) = p.leading_digits().ok_or_else(|| p.expected("a line number"))?;
    let label = p.line_label(number);
    p.advance();
    p.emit(kind(label));
    skip_statement(p);
    Ok(())
}

/// Passes over the rest of a statement. An IF in it still owns the next ELSE.
pub fn skip_statement<S: Grammar>(p: &mut Parser<S>) {
    while !at_end_of_statement(p) {
        if p.advance() == Token::Word("IF") {
            open(p);
        }
    }
}

/// Opens an IF, and gives the place to go when it is false.
fn open<S: Grammar>(p: &mut Parser<S>) -> Label {
    let otherwise = p.label();
    p.state.branches().ifs.push(otherwise);
    otherwise
}

fn branch<S: Grammar>(p: &mut Parser<S>) -> Parsed {
    p.state.branches().has_just_begun = true;
    match p.peek() {
        Token::Number(_) => jump(p, Kind::Goto),
        Token::Word("ELSE") => Ok(()),
        _ => p.nested(S::STATEMENT),
    }
}
