//! Stored programs: turns every form in which a program was saved into its text.

#[cfg(feature = "archives")]
mod archive;
mod detect;
mod fdos;
mod foreign;
mod ibm;
mod north_star;
mod squeezed;
mod tdl;
mod text;

use std::fmt;

#[cfg(feature = "archives")]
pub use archive::{Expansion, Member, expand};
pub use detect::{Detection, detect};
pub use ibm::{protect_ibm, tokenise_ibm};
pub use tdl::{decode_tdl_program, tdl_keyword, tokenise_tdl};

/// A group of dialects that store programs alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Ibm,
    Cbasic,
    Tdl,
    Bazic,
    Ssb,
}

/// How a program was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// ASCII or code page 437.
    Text,
    /// ASCII with parity or word-processor marks in the high bits.
    HighBitText,
    Utf8,
    Utf16,
    IbmTokenised,
    IbmProtected,
    /// baZic's and North Star BASIC's type 2 file.
    NorthStarTokenised,
    TdlSaved,
    /// The memory image that SWTPC's FDOS BASIC saved.
    FdosImage,
}

/// A program as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// The listing in code page 437, each line ended by one LF. A CR within a line is Microsoft's
    /// line continuation. A text file keeps its count of lines: what is skipped becomes blank.
    pub text: Vec<u8>,
    /// The same lines for the parser, where `text` would not read back as the stored program.
    /// A float constant whose listing reads as another number is byte 1D and 8 hex digits, or
    /// 1F and 16, of its bytes in stored order; a name that spells a keyword has a dot added.
    pub exact: Option<Vec<u8>>,
    /// The family, when the stored form tells.
    pub family: Option<Family>,
    pub form: Form,
    pub notes: Vec<Note>,
}

/// Something doubtful that decoding met, and what it did about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    /// Counts the lines of `Decoded::text` from 1.
    pub line: usize,
    pub message: String,
}

/// Why bytes are no program that we can read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    pub message: String,
    /// The other BASIC whose stored form this seems to be.
    pub foreign: Option<&'static str>,
}

/// Reads a program in any stored form. `family` is the user's or the detector's choice; it
/// settles what text alone leaves open, such as whether lines need numbers.
pub fn decode(bytes: &[u8], family: Option<Family>) -> Result<Decoded, DecodeError> {
    let unsqueezed = squeezed::unsqueeze(bytes).transpose()?;
    let bytes = unsqueezed.as_ref().map_or(bytes, |(_, original)| original);
    if let Some(basic) = foreign::basic_of(bytes) {
        return Err(DecodeError::foreign(basic));
    }
    // The strictest shapes come first.
    match north_star::decode(bytes).or_else(|| fdos::decode(bytes)).or_else(|| tdl::decode(bytes)) {
        Some(decoded) => Ok(decoded),
        None => ibm::decode(bytes).unwrap_or_else(|| text::decode(bytes, family)),
    }
}

impl Decoded {
    /// What the parser should read.
    pub fn source(&self) -> &[u8] {
        self.exact.as_deref().unwrap_or(&self.text)
    }
}

impl DecodeError {
    fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), foreign: None }
    }

    fn foreign(basic: &'static str) -> Self {
        Self { message: format!("this seems to be a program in {basic}"), foreign: Some(basic) }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Text => "text",
            Self::HighBitText => "text with high bits set",
            Self::Utf8 => "UTF-8 text",
            Self::Utf16 => "UTF-16 text",
            Self::IbmTokenised => "a tokenised IBM program",
            Self::IbmProtected => "a protected IBM program",
            Self::NorthStarTokenised => "a tokenised baZic or North Star program",
            Self::TdlSaved => "a saved TDL program",
            Self::FdosImage => "an SWTPC FDOS program",
        })
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for DecodeError {}
