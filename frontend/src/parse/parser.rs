//! A cursor over one line's tokens, and the parts of parsing that no dialect does differently.

use std::ops::{Deref, DerefMut};

use basc_num::{Function, Num};
use basc_rt::{Code, Condition};

use super::builder::Builder;
use crate::ast::{Expr, Kind, Label, Relation, Span};

/// How deep expressions and statements may nest. It keeps every recursion over them bounded.
const DEEPEST_NESTING: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// A keyword, an operator or a mark of punctuation.
    Word(&'static str),
    /// In upper case, with any type suffix.
    Name(Vec<u8>),
    Number(Num),
    Text(Vec<u8>),
    /// Text that is not tokenised, such as the items of DATA.
    Raw(Vec<u8>),
    /// Something that raises this error when it is reached.
    Bad(Code),
    /// The end of the line.
    End,
}

/// Why a statement cannot be parsed.
#[derive(Clone, Debug)]
pub struct Bad {
    /// The original's error.
    pub code: Code,
    pub span: Span,
    pub message: String,
}

pub type Parsed<T = ()> = Result<T, Bad>;

/// It dereferences to its [`Builder`]. `S` is what a dialect remembers between statements.
pub struct Parser<'a, S = ()> {
    pub builder: Builder,
    pub state: S,
    pub text: &'a [u8],
    /// The index of the next token. Setting it back undoes reading.
    pub position: usize,
    /// Whether `<`, `=` and `>` together make a relation, which always holds.
    pub takes_three_marks: bool,
    tokens: Vec<(Token, Span)>,
    depth: usize,
}

/// A binary operator: its word, its precedence (higher binds tighter), and what it builds.
pub type Infix = (&'static str, u8, fn(Expr, Expr) -> Expr);

impl<'a, S> Parser<'a, S> {
    pub fn new(builder: Builder, text: &'a [u8], state: S) -> Self {
        let tokens = Vec::new();
        Parser { builder, state, text, position: 0, takes_three_marks: false, tokens, depth: 0 }
    }

    /// Starts reading these tokens; the text that they came from ends at `end`.
    pub fn load(&mut self, mut tokens: Vec<(Token, Span)>, end: usize) {
        tokens.push((Token::End, Span { start: end, end }));
        (self.tokens, self.position, self.depth) = (tokens, 0, 0);
    }

    pub fn peek(&self) -> &Token {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> &Token {
        self.tokens.get(self.position + ahead).map_or(&Token::End, |(token, _)| token)
    }

    /// A token that has been taken; 1 is the last.
    pub fn peek_back(&self, behind: usize) -> &Token {
        self.position.checked_sub(behind).map_or(&Token::End, |index| &self.tokens[index].0)
    }

    /// The span of the next token.
    pub fn span(&self) -> Span {
        self.tokens[self.position].1
    }

    /// The next token as it was typed.
    pub fn spelling(&self) -> &'a [u8] {
        &self.text[self.span().start..self.span().end]
    }

    /// Takes the next token. The end of the line stays.
    pub fn advance(&mut self) -> Token {
        let token = self.peek().clone();
        if token != Token::End {
            self.builder.extend_span(self.span());
            self.position += 1;
        }
        token
    }

    /// The next token if it is a word, or else "".
    pub fn word(&self) -> &'static str {
        if let Token::Word(word) = self.peek() { word } else { "" }
    }

    pub fn at(&self, word: &str) -> bool {
        self.word() == word
    }

    pub fn eat(&mut self, word: &str) -> bool {
        self.at(word) && self.advance() != Token::End
    }

    pub fn expect(&mut self, word: &str) -> Parsed {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// A syntax error at the next token.
    pub fn expected(&self, wanted: &str) -> Bad {
        let found = match self.peek() {
            Token::End => "the end of the line".to_owned(),
            _ => format!(
                "`{}`",
                String::from_iter(self.spelling().iter().copied().map(basc_hal::codepage::to_char))
            ),
        };
        self.bad(self.language.code(Condition::Syntax), format!("expected {wanted}, found {found}"))
    }

    /// Any error at the next token.
    pub fn bad(&self, code: Code, message: impl Into<String>) -> Bad {
        Bad { code, span: self.span(), message: message.into() }
    }

    /// Reports a bad statement. What it has emitted so far runs, and then the error is raised.
    pub fn reject(&mut self, bad: Bad) {
        self.builder.report_bad(bad.span, bad.message);
        self.emit(Kind::Fail(bad.code));
    }

    /// One or more items, with commas between them.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Something in parentheses.
    pub fn enclosed<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect("(")?;
        let value = inner(self)?;
        self.expect(")")?;
        Ok(value)
    }

    /// Runs a parse function that can reach itself. Every such cycle must pass through here.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| inner(self));
        self.depth = depth;
        result
    }

    fn deepen(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth <= DEEPEST_NESTING {
            return Ok(());
        }
        let message = format!("more than {DEEPEST_NESTING} levels of operators and nesting");
        Err(self.bad(self.language.code(Condition::OutOfMemory), message))
    }

    /// Operands joined by left-associative operators of at least the `lowest` precedence.
    /// Relations have the precedence `relations`.
    pub fn infix(
        &mut self,
        (table, relations): (&[Infix], u8),
        lowest: u8,
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        self.nested(|p| {
            let mut left = operand(p)?;
            loop {
                if relations >= lowest
                    && let Some(relation) = p.relation()
                {
                    let always_holds = p.takes_three_marks && p.eat_third_mark(relation);
                    let right = p.infix((table, relations), relations + 1, operand)?;
                    left = Expr::compare(relation, left, right);
                    if always_holds {
                        // Both sides are still evaluated, and no truth value is 2.
                        left = Expr::compare(Relation::NotEqual, left, p.count(2));
                    }
                } else if let Some((_, level, build)) =
                    table.iter().find(|(word, level, _)| *level >= lowest && p.at(word))
                {
                    p.advance();
                    left = build(left, p.infix((table, relations), level + 1, operand)?);
                } else {
                    return Ok(left);
                }
                p.deepen()?;
            }
        })
    }

    /// One or two of the words `<`, `=` and `>`, in either order.
    pub fn relation(&mut self) -> Option<Relation> {
        let first = ["<", "=", ">"].into_iter().find(|word| self.eat(word))?;
        let second = ["<", "=", ">"].into_iter().find(|&word| word != first && self.eat(word));
        let has = |word| first == word || second == Some(word);
        Some(match (has("<"), has("="), has(">")) {
            (true, _, true) => Relation::NotEqual,
            (true, true, _) => Relation::LessOrEqual,
            (true, ..) => Relation::Less,
            (_, true, true) => Relation::GreaterOrEqual,
            (_, _, true) => Relation::Greater,
            _ => Relation::Equal,
        })
    }

    /// Takes the one mark that a relation of two lacks.
    fn eat_third_mark(&mut self, relation: Relation) -> bool {
        match relation {
            Relation::NotEqual => self.eat("="),
            Relation::LessOrEqual => self.eat(">"),
            Relation::GreaterOrEqual => self.eat("<"),
            _ => false,
        }
    }

    /// A line number: a number token that is spelled with digits only.
    pub fn line_number(&mut self) -> Parsed<u32> {
        let Some((number, true)) = self.leading_digits() else {
            return Err(self.expected("a line number"));
        };
        self.advance();
        Ok(number)
    }

    /// The value of the digits that the next token starts with, and whether they are all of it.
    pub fn leading_digits(&self) -> Option<(u32, bool)> {
        let text: Vec<u8> = self.spelling().iter().copied().filter(|&byte| byte != b' ').collect();
        basc_rt::chain::line_number(&text).map(|(number, length)| (number, length == text.len()))
    }

    /// A line number, as the label of that line.
    pub fn line_target(&mut self) -> Parsed<Label> {
        self.line_number().map(|number| self.line_label(number))
    }
}

/// For the dialects in which a colon or ELSE ends a statement.
pub fn at_end_of_statement<S>(p: &Parser<S>) -> bool {
    matches!(p.peek(), Token::End | Token::Word(":" | "ELSE"))
}

pub fn end_of_statement<S>(p: &mut Parser<S>) -> Parsed {
    if at_end_of_statement(p) { Ok(()) } else { Err(p.expected("the end of the statement")) }
}

/// A root, a logarithm or the like, by its usual keyword.
pub fn elementary_function(keyword: &str) -> Option<Function> {
    Some(match keyword {
        "SQR" => Function::Sqr,
        "LOG" => Function::Log,
        "EXP" => Function::Exp,
        "SIN" => Function::Sin,
        "COS" => Function::Cos,
        "TAN" => Function::Tan,
        "ATN" => Function::Atn,
        _ => return None,
    })
}

impl<S> Deref for Parser<'_, S> {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl<S> DerefMut for Parser<'_, S> {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}
