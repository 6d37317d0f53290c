//! Cuts a line into tokens. Blanks are optional, and letter case is folded.

use basc_rt::ssb::errors;
use basc_rt::ssb::listing::{STATEMENTS, statement_keyword};

use crate::ast::Span;
use crate::parse::parser::Token;

/// What can stand inside a statement, besides another statement after an IF.
const WORDS: &str = "THEN TO STEP ABS ASC ATAN CHR$ COS EXP FN IMOD INT LEFT$ LEN LOG MID$ PEEK \
    PI POS RIGHT$ RND SGN SIN SQR STATUS STR$ TAB TAN USER VAL ( ) , ; : # + - * / ^ < = >";

/// After these, a file's name needs no quotes.
const TAKE_NAMES: [&str; 6] = ["CHAIN", "SAVE", "LOAD", "APPEND", "FDEL", "FREN"];

pub fn tokenise(text: &[u8], line: Span) -> Vec<(Token, Span)> {
    let mut tokens: Vec<(Token, Span)> = Vec::new();
    let (mut start, mut statement, mut depth) = (line.start, "", 0);
    loop {
        start = line.end - text[start..line.end].trim_ascii_start().len();
        let rest = &text[start..line.end];
        let previous = match tokens.last() {
            None => ":",
            Some((Token::Word(word), _)) => word,
            Some(_) => "",
        };
        let may_be_name = TAKE_NAMES.contains(&previous)
            || (previous == "," && depth == 0 && matches!(statement, "OPEN" | "FDEL" | "FREN"));
        let (token, length) = match previous {
            _ if rest.is_empty() => return tokens,
            "REM" | "TRACE" | "DATA" if previous == "REM" || rest[0] != b':' => raw(previous, rest),
            _ if may_be_name && let Some(name) = bare_name(rest) => name,
            ":" | "THEN" | "OPTION" if let Some((keyword, length)) = statement_keyword(rest) => {
                (Token::Word(keyword), length)
            }
            _ => token(rest),
        };
        match token {
            Token::Word("(") => depth += 1,
            Token::Word(")") => depth -= 1,
            Token::Word(word) if STATEMENTS.split(' ').any(|it| it == word) => {
                (statement, depth) = (word, 0)
            }
            _ => {}
        }
        tokens.push((token, Span { start, end: start + length }));
        start += length;
    }
}

fn token(text: &[u8]) -> (Token, usize) {
    let is_next = |word: &&str| {
        text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    if let Some(word) = WORDS.split(' ').chain(STATEMENTS.split(' ')).find(is_next) {
        return (Token::Word(word), word.len());
    }
    match text {
        [b'"', inside @ ..] => match inside.iter().position(|&byte| byte == b'"') {
            Some(length) => (Token::Text(inside[..length].to_vec()), length + 2),
            None => (Token::Bad(errors::OPEN_QUOTE), text.len()),
        },
        [b'0'..=b'9' | b'.', ..] => {
            let upper = text[..text.len().min(255)].to_ascii_uppercase();
            let reading = basc_num::ssb::read(&upper);
            let number = reading.value.ok().filter(|_| reading.length > 0);
            (number.map_or(Token::Bad(errors::ARITHMETIC), Token::Number), reading.length.max(1))
        }
        // No name goes on with a letter or a point, so this is `GO TO` or `P.` after an IF or ON.
        [first, second, ..]
            if first.is_ascii_alphabetic()
                && (second.is_ascii_alphabetic() || *second == b'.')
                && let Some((keyword, length)) = statement_keyword(text) =>
        {
            (Token::Word(keyword), length)
        }
        [letter, second @ (b'0'..=b'9' | b'$'), ..] if letter.is_ascii_alphabetic() => {
            (Token::Name(vec![letter.to_ascii_uppercase(), *second]), 2)
        }
        [letter, ..] if letter.is_ascii_alphabetic() => {
            (Token::Name(vec![letter.to_ascii_uppercase()]), 1)
        }
        _ => (Token::Bad(errors::ILLEGAL_CHARACTER), 1),
    }
}

/// The rest of the line after REM, and of the statement after DATA and TRACE.
fn raw(keyword: &str, text: &[u8]) -> (Token, usize) {
    let length = if keyword == "REM" { text } else { basc_rt::items::before_colon(text) }.len();
    (Token::Raw(text[..length].to_vec()), length)
}

/// `[drive:]NAME[.EXT]`, unless it is a string expression.
fn bare_name(text: &[u8]) -> Option<(Token, usize)> {
    let drive = if matches!(text, [b'0'..=b'9', b':', ..]) { 2 } else { 0 };
    let in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'.';
    let length = drive + text[drive..].iter().take_while(in_name).count();
    let is_name = length > drive && text.get(length) != Some(&b'$');
    is_name.then(|| (Token::Text(text[..length].to_vec()), length))
}
