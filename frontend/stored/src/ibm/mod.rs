//! Microsoft's tokenised and protected program files.
//!
//! A tokenised file is FF, then for each line a link word, the line number, the tokens and a zero.
//! A zero link ends it. A protected file is FE and the same bytes enciphered.

mod cipher;
mod float;
mod list;
mod tokenise;
mod tokens;

use crate::{DecodeError, Decoded, Form};

const TOKENISED: u8 = 0xFF;
const PROTECTED: u8 = 0xFE;
const END_OF_FILE: u8 = 0x1A;

/// Lists `bytes` if they are a tokenised or protected program.
pub fn decode(bytes: &[u8]) -> Option<Result<Decoded, DecodeError>> {
    match bytes {
        // UTF-16's byte order marks start with the same bytes.
        [0xFF, 0xFE, _, 0, _, 0, ..] | [0xFE, 0xFF, 0, _, 0, _, ..] => None,
        [TOKENISED, body @ ..] => list::list(body, Form::IbmTokenised),
        [PROTECTED, body @ ..] => list::list(&cipher::decipher(body), Form::IbmProtected),
        _ => None,
    }
}

/// The file that SAVE writes for a program's text or exact text. Unnumbered lines are left out.
pub fn tokenise_ibm(text: &[u8]) -> Vec<u8> {
    [&[TOKENISED], &tokenise::tokenise(text)[..], &[END_OF_FILE]].concat()
}

/// The file that `SAVE "NAME",P` writes.
pub fn protect_ibm(text: &[u8]) -> Vec<u8> {
    [&[PROTECTED], &cipher::encipher(&tokenise::tokenise(text))[..], &[END_OF_FILE]].concat()
}
