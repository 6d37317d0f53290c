//! The detokenisers, the readers of text and the detection of dialects. An input is a file.

use basc_rt::DialectId;
use basc_stored::{Family, decode, decode_tdl_program, detect};
use basc_stored::{protect_ibm, tokenise_ibm, tokenise_tdl};

use crate::archive::SQUEEZED;
use crate::parsers::listings;

const NORTH_STAR: &[u8] = b"\x0A\x0A\0 \x88 \x9A\x0D\x22\r\x09\x14\0\xA0\\\x8F \xA0\r\x01";
const FDOS: &[u8] = b"\0\x10\x1E\xD2\x09A=1\0\x12\x34\x1E\x8D\x0EFNA(\xD8)=X\0";

pub fn check(input: &[u8]) {
    detect(input, "P.BAS");
    decode_tdl_program(input, b'P');
    for family in [None, Some(Family::Cbasic), Some(Family::Tdl), Some(Family::Bazic)] {
        decode(input, family).ok();
    }
    // SAVE tokenises whatever was loaded.
    if let Ok(decoded) = decode(input, Some(Family::Ibm)) {
        decode(&tokenise_ibm(decoded.source()), Some(Family::Ibm)).ok();
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::from([SQUEEZED, NORTH_STAR, FDOS].map(Vec::from));
    for text in listings(DialectId::Ibm).iter().step_by(8) {
        let utf16 = text.iter().flat_map(|&byte| [byte, 0]);
        seeds.push([0xFF, 0xFE].into_iter().chain(utf16).collect());
        seeds.extend([tokenise_ibm(text), protect_ibm(text)]);
    }
    for dialect in DialectId::ALL {
        seeds.extend(listings(dialect).into_iter().step_by(16));
    }
    let lines: [(u32, &[u8]); 2] = [(10, b"FOR I=1 TO 9:PRINT \"A\";I"), (20, b"NEXT:REM X")];
    seeds.extend([None, Some(&b"NOTE"[..])].map(|comment| tokenise_tdl(&lines, b'P', comment)));
    seeds
}
