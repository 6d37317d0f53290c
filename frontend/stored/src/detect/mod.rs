//! Tells from its content which BASIC a file is in.
//!
//! A stored form usually settles it. For text, each sign that a line shows counts against the
//! BASICs that lack it, and the one with the fewest such lines wins. A tie goes to the earliest
//! candidate, so a listing that every Microsoft-like BASIC takes is IBM's.

mod listing;
mod pattern;
mod signs;

use listing::Listing;
use signs::{Basics, Sign};

use crate::{DecodeError, Decoded, Family, decode};

/// What a file is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Detection {
    /// A program of ours. The reason is a clause such as "line 40 has ERRSET".
    Ours { family: Family, reason: String },
    /// A program in another BASIC, which the text names, with the reason.
    Foreign(String),
    /// No program, but what the text names, such as "plain text".
    NoProgram(String),
}

const CANDIDATES: [(Basics, Result<Family, &str>); 9] = [
    (signs::IBM, Ok(Family::Ibm)),
    (signs::TDL, Ok(Family::Tdl)),
    (signs::BAZIC, Ok(Family::Bazic)),
    (signs::SSB, Ok(Family::Ssb)),
    (signs::CBASIC, Ok(Family::Cbasic)),
    (signs::QUICK, Err("QuickBASIC or a BASIC like it")),
    (signs::CB80, Err("CB-80 or another later CP/M BASIC")),
    (signs::APPLE, Err("Applesoft BASIC")),
    (signs::COMMODORE, Err("Commodore BASIC")),
];

/// Extensions that break a tie.
const EXTENSIONS: [(&str, Basics); 5] = [
    ("002", signs::BAZIC),
    ("NBP", signs::BAZIC),
    ("TDL", signs::TDL),
    ("SSB", signs::SSB),
    ("CBS", signs::CBASIC),
];

/// Decides what `bytes` are. The file's name matters only where the content leaves a tie.
pub fn detect(bytes: &[u8], file_name: &str) -> Detection {
    match decode(bytes, None) {
        Err(DecodeError { foreign: Some(basic), .. }) => Detection::Foreign(basic.into()),
        Err(_) => Detection::NoProgram(crate::foreign::kind_of(bytes).into()),
        Ok(Decoded { family: Some(family), form, .. }) => {
            Detection::Ours { family, reason: format!("it is stored as {form}") }
        }
        Ok(Decoded { text, .. }) => detect_text(&Listing::new(&text), file_name),
    }
}

fn detect_text(listing: &Listing, file_name: &str) -> Detection {
    if listing.lines.is_empty() {
        return Detection::NoProgram("an empty file".into());
    }
    if !listing.looks_like_basic() {
        return Detection::NoProgram("text that is not BASIC".into());
    }
    let found = signs::find(listing);
    let extension = file_name.rsplit('.').next().unwrap_or_default();
    let hinted = EXTENSIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension));
    let hinted = hinted.map_or(0, |&(_, basics)| basics);
    // Long IBM programs often have a bad line or two, which proves nothing.
    let allowance = (listing.lines.len() / 25).min(2) + listing.lines.len() / 200;
    let rank = |&(basic, _): &(Basics, _)| {
        let mut against: Vec<usize> =
            found.iter().filter(|sign| sign.basics & basic == 0).map(|sign| sign.line).collect();
        against.dedup();
        (against.len() + if basic == signs::IBM { 0 } else { allowance }, basic != hinted)
    };
    let (basic, verdict) = CANDIDATES.into_iter().min_by_key(rank).unwrap_or(CANDIDATES[0]);
    let telling = found.iter().filter(|sign| sign.basics & basic != 0);
    let telling = telling.filter(|sign| basic != signs::IBM || sign.basics & signs::APPLE == 0);
    let reason = match telling.min_by_key(|sign| sign.basics.count_ones()) {
        _ if basic == hinted => format!("its name ends in .{extension}"),
        Some(Sign { line, what, .. }) => format!("{} has {what}", listing.lines[*line].name),
        None => "it is a plain Microsoft-style listing".into(),
    };
    match verdict {
        Ok(family) => Detection::Ours { family, reason },
        Err(name) => Detection::Foreign(format!("{name}: {reason}")),
    }
}
