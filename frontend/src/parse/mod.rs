//! The parsers. Parsing always gives a program: a bad statement becomes a diagnostic, and a node
//! that raises the original's error.

mod branches;
mod builder;
mod parser;

mod bazic;
mod cbasic;
mod ibm;
mod ssb;
mod tdl;

use basc_rt::{DialectId, Language};

use crate::ast::Program;

/// The flags that bear on how a text is read.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub language: Language,
    /// Whether no flag named the dialect, so that a doubt between two is worth a warning.
    pub is_guessed: bool,
    /// Whether keywords are found inside names.
    pub crunched: bool,
    pub pace: bool,
    /// CBASIC's toggle E: messages name their line, and TRACE on the command line works.
    pub traceable: bool,
    /// Gives the text of a file that the program includes.
    pub include: &'a dyn Fn(&[u8]) -> Option<Vec<u8>>,
}

impl Settings<'_> {
    pub fn new(language: Language) -> Self {
        Settings {
            language,
            is_guessed: false,
            crunched: false,
            pace: false,
            traceable: false,
            include: &|_| None,
        }
    }
}

/// Parses a listing with LF line ends, as `basc_stored::decode` gives it.
pub fn parse(text: &[u8], settings: Settings) -> Program {
    let mut program = match settings.language.id {
        DialectId::Ibm => ibm::parse(text, settings),
        DialectId::Cbasic | DialectId::Cbasic1 => cbasic::parse(text, settings),
        DialectId::Tdl => tdl::parse(text, settings),
        DialectId::Bazic => bazic::parse(text, settings),
        DialectId::Ssb => ssb::parse(text, settings),
    };
    if settings.pace {
        program.statement_hooks.push(&basc_rt::control::PACE);
    }
    program
}

/// The stored forms that a dialect's programs come in.
pub fn family(dialect: DialectId) -> basc_stored::Family {
    match dialect {
        DialectId::Ibm => basc_stored::Family::Ibm,
        DialectId::Cbasic | DialectId::Cbasic1 => basc_stored::Family::Cbasic,
        DialectId::Tdl => basc_stored::Family::Tdl,
        DialectId::Bazic => basc_stored::Family::Bazic,
        DialectId::Ssb => basc_stored::Family::Ssb,
    }
}
