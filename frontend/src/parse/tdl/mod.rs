//! The parser of `tdl`.

use super::Settings;
use super::builder::Builder;
use crate::ast::Program;
use crate::diagnostic::{Diagnostic, Severity};

pub fn parse(text: &[u8], settings: Settings) -> Program {
    let mut program = Builder::new(settings.language).finish(text, &basc_rt::control::END);
    program
        .diagnostics
        .push(Diagnostic::general(Severity::Error, "this dialect has no parser yet"));
    program
}
