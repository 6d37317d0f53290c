//! Finds the first thing in which two runs differ.

use std::collections::BTreeSet;

use basc_rt::driver::{BUDGET_SPENT, INPUT_ENDED};

use super::process::Run;
use super::scratch::Change;

/// How much of a line is shown around the first byte that differs.
const SHOWN_BYTES: usize = 80;

pub struct Difference {
    /// Such as "the output differs in line 3".
    pub what: String,
    /// What the reference has there, and what the executable has.
    pub sides: [String; 2],
    /// Where in the transcript, if it is there.
    pub offset: Option<usize>,
}

pub fn between_engines(interpreted: &Run, native: &Run) -> Option<Difference> {
    let both = [interpreted, native];
    let ending = || {
        let sides = both.map(|run| {
            let status = run.status.map_or("did not end in time".to_owned(), |it| it.to_string());
            format!("{status} {}", String::from_utf8_lossy(&run.errors).trim()).trim().to_owned()
        });
        (sides[0] != sides[1]).then(|| Difference {
            what: "the ending differs".to_owned(),
            sides,
            offset: None,
        })
    };
    let pixels = || {
        let sides = both.map(|run| format!("a PNG of {} bytes", run.screenshot.len()));
        let what = "the last screen's pixels differ".to_owned();
        (interpreted.screenshot != native.screenshot).then_some(Difference {
            what,
            sides,
            offset: None,
        })
    };
    // A run that was killed has not flushed its output, so the ending says more.
    let crash = if native.code().is_none() { ending() } else { None };
    crash
        .or_else(|| in_text("the output", both.map(|run| &run.output[..])))
        .or_else(ending)
        .or_else(|| in_files(both))
        .or_else(|| {
            in_text("the last screen", both.map(|run| &run.screen_text[..]))
                .map(Difference::elsewhere)
        })
        .or_else(pixels)
}

/// Another interpreter has its own exit statuses, line ends and way to run out of input. So only
/// the text is compared, and the files if the program came to its own end.
pub fn from_outside(outside: &Run, native: &Run) -> Option<Difference> {
    let (theirs, ours) = (tidied(&outside.output), tidied(&native.output));
    if matches!(native.code(), Some(INPUT_ENDED | BUDGET_SPENT)) {
        return in_text("the output", [&theirs[..ours.len().min(theirs.len())], &ours])
            .map(|found| found.located_in(&ours, &native.output));
    }
    // It may print an error's message with the rest.
    let with_message = theirs.strip_suffix(&tidied(&native.errors)[..]).map(tidied);
    let text = in_text("the output", [with_message.as_ref().unwrap_or(&theirs), &ours]);
    text.map(|found| found.located_in(&ours, &native.output))
        .or_else(|| in_files([outside, native]))
}

/// Whether another interpreter agreed for as long as it was left to run.
pub fn was_cut_short(outside: &Run, native: &Run) -> bool {
    outside.status.is_none() && tidied(&native.output).starts_with(&tidied(&outside.output))
}

impl Difference {
    fn elsewhere(self) -> Self {
        Difference { offset: None, ..self }
    }

    /// Turns an offset into a tidied text into one into the original.
    fn located_in(self, tidy: &[u8], original: &[u8]) -> Self {
        let moved = |offset: usize| {
            let (row, column) = position(tidy, offset);
            let rows = original.split_inclusive(|&byte| byte == b'\n').take(row);
            rows.map(<[u8]>::len).sum::<usize>() + column
        };
        Difference { offset: self.offset.map(moved), ..self }
    }
}

/// Without control codes, blanks at the ends of lines, or blank lines at the end.
fn tidied(text: &[u8]) -> Vec<u8> {
    let text: Vec<u8> = text.iter().copied().filter(|&it| it >= b' ' || it == b'\n').collect();
    let lines: Vec<&[u8]> = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_end).collect();
    lines.join(&b'\n').trim_ascii_end().to_vec()
}

fn first_mismatch([a, b]: [&[u8]; 2]) -> Option<usize> {
    (a != b).then(|| a.iter().zip(b).take_while(|(a, b)| a == b).count())
}

/// The row and column of an offset, from 0.
fn position(text: &[u8], offset: usize) -> (usize, usize) {
    let mut rows = text[..offset].split(|&byte| byte == b'\n');
    (rows.clone().count() - 1, rows.next_back().map_or(0, <[u8]>::len))
}

fn in_text(name: &str, texts: [&[u8]; 2]) -> Option<Difference> {
    let offset = first_mismatch(texts)?;
    let (row, column) = position(texts[0], offset);
    let sides = texts.map(|text| {
        let rest = &text[offset - column.min(SHOWN_BYTES)..];
        let line = rest.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let shown = String::from_utf8_lossy(&line[..line.len().min(2 * SHOWN_BYTES)]);
        format!("{shown:?}{}", if offset == text.len() { ", and no more" } else { "" })
    });
    Some(Difference {
        what: format!("{name} differs in its line {}", row + 1),
        sides,
        offset: Some(offset),
    })
}

fn in_files(runs: [&Run; 2]) -> Option<Difference> {
    let names: BTreeSet<_> = runs.iter().flat_map(|run| run.files.keys()).collect();
    names.into_iter().find_map(|name| {
        let changes = runs.map(|run| {
            run.files.iter().find(|it| it.0.as_os_str().eq_ignore_ascii_case(name)).map(|it| it.1)
        });
        let contents =
            changes.map(|it| if let Some(Change::File(_, bytes)) = it { &bytes[..] } else { &[] });
        let at = first_mismatch(contents).unwrap_or(0);
        let sides = changes.map(|change| match change {
            None => "left as it was".to_owned(),
            Some(Change::Removed) => "removed".to_owned(),
            Some(Change::Folder) => "a new folder".to_owned(),
            Some(Change::File(length, bytes)) => {
                let shown = &bytes[at..bytes.len().min(at + SHOWN_BYTES / 4)];
                format!("{length} bytes, with \"{}\" at offset {at}", shown.escape_ascii())
            }
        });
        let what = format!("the file {} differs", name.display());
        (changes[0] != changes[1]).then_some(Difference { what, sides, offset: None })
    })
}
