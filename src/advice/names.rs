//! Explains a fault that comes of a word which the dialect does not take for a name.
//!
//! A word is to blame if its line has fewer bad statements with a plain name in its place.

use std::collections::HashSet;
use std::ops::Range;

use basc_frontend::ast::{Program, Span};
use basc_frontend::diagnostic::{Diagnostic, Severity};
use basc_frontend::parse::{Settings, parse};

use crate::report::unicode;

/// Each costs a few parses of its line, and by then the advice has been given.
const MOST_FAULTS: usize = 50;
/// Four times what any original took.
const LONGEST_LINE: usize = 1024;
/// A name in every dialect.
const PLAIN_NAME: &[u8] = b"Q";

/// One note for each such word.
pub fn notes(program: &Program, settings: Settings) -> Vec<Diagnostic> {
    let (faults, mut said) = (program.diagnostics.iter().take(MOST_FAULTS), HashSet::new());
    let notes = faults.filter_map(|fault| {
        let (word, message) = explain(&program.text, fault, settings)?;
        let span = Some(Span { start: word.start, end: word.end });
        Some(Diagnostic { severity: Severity::Note, line: fault.line, span, message })
    });
    notes.filter(|note| said.insert(note.message.clone())).collect()
}

fn explain(text: &[u8], fault: &Diagnostic, settings: Settings) -> Option<(Range<usize>, String)> {
    let Span { start, end } = fault.span?;
    let (token, dialect) = (text.get(start..end)?, settings.language.id.name());
    let line = run_around(text, start, |byte| *byte != b'\n');
    if line.len() > LONGEST_LINE {
        return None;
    }
    let bad_statements = |line: &[u8]| parse(&[line, b"\n"].concat(), settings).bad_statements;
    let as_written = bad_statements(&text[line.clone()]);
    let is_to_blame = |word: &Range<usize>| {
        let renamed = [&text[line.start..word.start], PLAIN_NAME, &text[word.end..line.end]];
        is_word(&text[word.clone()]) && bad_statements(&renamed.concat()) < as_written
    };
    // The parser stumbles either within the word, or over what follows it.
    let gap = text[..start].iter().rev().take_while(|byte| b" $%".contains(byte)).count();
    let [here, before] =
        [start, start - gap].map(|at| run_around(text, at, u8::is_ascii_alphanumeric));
    let Some(word) = [&here, &before].into_iter().find(|word| is_to_blame(word)).cloned() else {
        let name = unicode(&text[before.clone()]);
        let lacks_value = fault.message.starts_with("expected `=`") && before.len() > 2;
        let message = format!("`{name}` is no statement in {dialect}, so it is read as a variable");
        return (lacks_value && is_word(name.as_bytes())).then_some((before, message));
    };
    let (name, keyword) = (unicode(&text[word.clone()]), unicode(token));
    let advice = "if that is a name, choose another";
    let message = if bad_statements(b"10 QQ=1") > 0 {
        format!("`{name}` cannot be a name: in {dialect} that is a letter and perhaps a digit")
    } else if word == here && is_word(token) && token.len() < word.len() {
        format!("`{keyword}` is read as a keyword even within `{name}`; {advice}")
    } else if bad_statements(&[b"10 ", &text[word.clone()], b"=1"].concat()) > 0 {
        format!("`{name}` is a keyword in {dialect}, or starts with one; {advice}")
    } else {
        return None;
    };
    Some((word, message))
}

/// Whether it could be a keyword, or hold one.
fn is_word(text: &[u8]) -> bool {
    text.len() > 1 && text[..2].iter().all(u8::is_ascii_alphabetic)
}

/// The bytes on both sides of a position that pass a test.
fn run_around(text: &[u8], at: usize, test: fn(&u8) -> bool) -> Range<usize> {
    let before = text[..at].iter().rev().take_while(|byte| test(byte)).count();
    at - before..at + text[at..].iter().take_while(|byte| test(byte)).count()
}
