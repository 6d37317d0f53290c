//! Reads a program's file, and settles how its text is to be parsed.

use std::io::Read;
use std::path::Path;

use basc_frontend::diagnostic::{Diagnostic, Severity};
use basc_frontend::parse::{Settings, family, parse};
use basc_num::Format;
use basc_rt::{DialectId, Language};
use basc_stored::{Decoded, Detection};

use crate::cli::Flags;

/// Far more than any of the originals could hold.
const LARGEST_SOURCE: u64 = 16 << 20;

/// Why a file gives no program.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// It is in another BASIC, or is no program.
    Skipped(String),
    Failed(String),
}

/// How all the programs of a package are parsed.
#[derive(Clone, Debug)]
pub struct Reading {
    pub language: Language,
    pub crunched: bool,
    pub pace: bool,
    pub traceable: bool,
    /// Why the dialect was chosen, unless a flag named it.
    pub reason: Option<String>,
}

pub struct Source {
    /// For the parser.
    pub text: Vec<u8>,
    /// What decoding had to say.
    pub notes: Vec<Diagnostic>,
}

impl Refusal {
    pub fn message(&self) -> &str {
        let (Refusal::Skipped(message) | Refusal::Failed(message)) = self;
        message
    }
}

impl Reading {
    pub fn settings(&self) -> Settings<'static> {
        let Reading { language, crunched, pace, traceable, .. } = *self;
        Settings {
            is_guessed: self.reason.is_some(),
            crunched,
            pace,
            traceable,
            ..Settings::new(language)
        }
    }

    /// Reads another program of the same package.
    pub fn load(&self, path: &Path) -> Result<Source, Refusal> {
        decode(&read(path)?, self.language.id).map(Source::from)
    }
}

impl From<Decoded> for Source {
    fn from(decoded: Decoded) -> Self {
        let text = decoded.source().to_vec();
        let note = |it: basc_stored::Note| {
            Diagnostic::general(
                Severity::Warning,
                format!("line {} of the file: {}", it.line, it.message),
            )
        };
        Source { text, notes: decoded.notes.into_iter().map(note).collect() }
    }
}

/// Reads the program that a command names.
pub fn load(path: &Path, flags: &Flags) -> Result<(Source, Reading), Refusal> {
    let bytes = read(path)?;
    let (dialect, reason) = choose_dialect(&bytes, path, flags)?;
    let source = Source::from(decode(&bytes, dialect)?);
    let mut language = Language { math: flags.math, ..Language::new(dialect.dialect()) };
    if language.real == Format::Bazic8 {
        language.real = flags.digits.unwrap_or(language.real);
    }
    let mut reading = Reading {
        language,
        crunched: flags.crunched,
        pace: flags.pace,
        traceable: flags.traceable,
        reason,
    };
    if reading.reason.is_some() && !reading.crunched {
        let bad_statements = |crunched| {
            parse(&source.text, Settings { crunched, ..reading.settings() }).bad_statements
        };
        let plain = bad_statements(false);
        reading.crunched = plain > 0 && bad_statements(true) < plain;
    }
    Ok((source, reading))
}

/// Whether a file's content says that it is a program in one of our dialects.
pub fn holds_program(path: &Path) -> bool {
    read(path).and_then(|bytes| choose_dialect(&bytes, path, &Flags::default())).is_ok()
}

pub fn read(path: &Path) -> Result<Vec<u8>, Refusal> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path)
        .and_then(|file| file.take(LARGEST_SOURCE + 1).read_to_end(&mut bytes));
    match file {
        Ok(size) if size as u64 <= LARGEST_SOURCE => Ok(bytes),
        Ok(_) => Err(Refusal::Failed(format!(
            "it is larger than the limit of {} MB",
            LARGEST_SOURCE >> 20
        ))),
        Err(cause) => Err(Refusal::Failed(format!("it cannot be read: {cause}"))),
    }
}

pub fn decode(bytes: &[u8], dialect: DialectId) -> Result<Decoded, Refusal> {
    basc_stored::decode(bytes, Some(family(dialect)))
        .map_err(|error| Refusal::Failed(error.message))
}

/// The dialect, with the reason if it was detected.
pub fn choose_dialect(
    bytes: &[u8],
    path: &Path,
    flags: &Flags,
) -> Result<(DialectId, Option<String>), Refusal> {
    if let Some(dialect) = flags.dialect {
        return Ok((dialect, None));
    }
    match basc_stored::detect(bytes, &path.file_name().unwrap_or_default().to_string_lossy()) {
        Detection::Ours { family: found, reason } => {
            let dialect = DialectId::ALL.into_iter().find(|&id| family(id) == found);
            Ok((dialect.expect("each family has a dialect"), Some(reason)))
        }
        Detection::Foreign(what) | Detection::NoProgram(what) => Err(Refusal::Skipped(format!(
            "it seems to be {what}; `--dialect` makes basc try it anyway"
        ))),
    }
}
