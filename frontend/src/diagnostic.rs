//! What the front end has to say about a program.

use crate::ast::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The program's own line number; for a dialect without them, the position in the file.
    pub line: Option<u32>,
    /// Into the program's text.
    pub span: Option<Span>,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    /// The program cannot be run.
    Error,
}

impl Diagnostic {
    /// A diagnostic about the program as a whole.
    pub fn general(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic { severity, line: None, span: None, message: message.into() }
    }
}
