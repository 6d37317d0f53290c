//! Splits a line into tokens, as the original's editor did when the line was typed.

use basc_num::{Format, Num};
use basc_rt::ibm::errors;
use basc_rt::microsoft::with_line_feeds;

use crate::ast::Span;
use crate::parse::parser::Token;

/// Sorted, for a binary search. TAB and SPC are keywords only directly before a parenthesis.
#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "ABS", "AND", "ASC", "ATN", "AUTO", "BEEP", "BLOAD", "BSAVE", "CALL", "CALLS", "CDBL", "CHAIN",
    "CHDIR", "CHR$", "CINT", "CIRCLE", "CLEAR", "CLOSE", "CLS", "COLOR", "COM", "COMMON", "CONT",
    "COS", "CSNG", "CSRLIN", "CVD", "CVI", "CVS", "DATA", "DATE$", "DEF", "DEFDBL", "DEFINT",
    "DEFSNG", "DEFSTR", "DELETE", "DIM", "DRAW", "EDIT", "ELSE", "END", "ENVIRON", "EOF", "EQV",
    "ERASE", "ERDEV", "ERL", "ERR", "ERROR", "EXP", "EXTERR", "FIELD", "FILES", "FIX", "FN", "FOR",
    "FRE", "GET", "GOSUB", "GOTO", "HEX$", "IF", "IMP", "INKEY$", "INP", "INPUT", "INSTR", "INT",
    "IOCTL", "KEY", "KILL", "LCOPY", "LEFT$", "LEN", "LET", "LINE", "LIST", "LLIST", "LOAD", "LOC",
    "LOCATE", "LOCK", "LOF", "LOG", "LPOS", "LPRINT", "LSET", "MERGE", "MID$", "MKD$", "MKDIR",
    "MKI$", "MKS$", "MOD", "MOTOR", "NAME", "NEW", "NEXT", "NOT", "OCT$", "OFF", "ON", "OPEN",
    "OPTION", "OR", "OUT", "PAINT", "PALETTE", "PCOPY", "PEEK", "PEN", "PLAY", "PMAP", "POINT",
    "POKE", "POS", "PRESET", "PRINT", "PSET", "PUT", "RANDOMIZE", "READ", "REM", "RENUM", "RESET",
    "RESTORE", "RESUME", "RETURN", "RIGHT$", "RMDIR", "RND", "RSET", "RUN", "SAVE", "SCREEN", "SGN",
    "SHELL", "SIN", "SOUND", "SPACE$", "SPC", "SQR", "STEP", "STICK", "STOP", "STR$", "STRIG",
    "STRING$", "SWAP", "SYSTEM", "TAB", "TAN", "THEN", "TIME$", "TIMER", "TO", "TROFF", "TRON",
    "UNLOCK", "USING", "USR", "VAL", "VARPTR", "VIEW", "WAIT", "WEND", "WHILE", "WIDTH", "WINDOW",
    "WRITE", "XOR",
];

const MARKS: &[&str] =
    &["(", ")", "[", "]", ",", ";", ":", "#", "$", "+", "-", "*", "/", "\\", "^", "<", "=", ">"];

/// How many characters of a name count.
const LONGEST_NAME: usize = 40;

/// The tokens of `text[span]`. A remark gives the word REM, and `'` a colon before that.
pub fn tokenise(text: &[u8], span: Span, crunched: bool) -> Vec<(Token, Span)> {
    let mut tokens: Vec<(Token, Span)> = Vec::new();
    let mut start = span.start;
    while start < span.end {
        let rest = &text[start..span.end];
        let previous = tokens.last().map(|(token, _)| token);
        let (token, length) = match rest[0] {
            _ if previous == Some(&Token::Word("REM")) => break,
            _ if previous == Some(&Token::Word("DATA")) => data(rest),
            b' ' | b'\t' | b'\r' => {
                start += 1;
                continue;
            }
            b'\'' => {
                tokens.push((Token::Word(":"), Span { start, end: start }));
                (Token::Word("REM"), 1)
            }
            b'?' => (Token::Word("PRINT"), 1),
            b'"' => string(rest),
            b'0'..=b'9' | b'.' | b'&' => number(rest),
            0x1D => stored_number(rest, Format::Single),
            0x1F => stored_number(rest, Format::Double),
            letter if letter.is_ascii_alphabetic() => word(rest, crunched),
            other => match MARKS.iter().find(|mark| mark.as_bytes() == [other]) {
                Some(mark) => (Token::Word(mark), 1),
                None => (Token::Bad(errors::SYNTAX_ERROR), 1),
            },
        };
        tokens.push((token, Span { start, end: start + length }));
        start += length;
    }
    tokens
}

/// The items of DATA: everything up to a colon outside quotes.
fn data(rest: &[u8]) -> (Token, usize) {
    let items = basc_rt::items::before_colon(rest);
    (Token::Raw(items.to_vec()), items.len())
}

fn string(rest: &[u8]) -> (Token, usize) {
    let length = rest[1..].iter().take_while(|&&byte| byte != b'"').count();
    (Token::Text(with_line_feeds(&rest[1..=length])), rest.len().min(length + 2))
}

fn number(rest: &[u8]) -> (Token, usize) {
    let reading = basc_num::ibm::read(rest);
    let length = rest[..reading.length].trim_ascii_end().len().max(1);
    let token = match reading.value {
        Ok(number) => Token::Number(number),
        Err(fault) if fault.substitute.format == Format::Int16 => Token::Bad(errors::OVERFLOW),
        // The editor stored the largest number in its place.
        Err(fault) => Token::Number(fault.substitute),
    };
    (token, length)
}

/// A constant of a tokenised file, as the hex digits of its bytes.
fn stored_number(rest: &[u8], format: Format) -> (Token, usize) {
    let byte = |pair| u8::from_str_radix(std::str::from_utf8(pair).ok()?, 16).ok();
    let digits = rest.get(1..=2 * format.size());
    match digits.and_then(|digits| digits.chunks(2).map(byte).collect::<Option<Vec<u8>>>()) {
        Some(bytes) => (Token::Number(Num::from_bytes(format, &bytes)), 1 + 2 * bytes.len()),
        None => (Token::Bad(errors::SYNTAX_ERROR), 1),
    }
}

fn word(rest: &[u8], crunched: bool) -> (Token, usize) {
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'.';
    let mut length = rest.iter().take_while(is_in_name).count();
    let found = if crunched { keyword_starting(rest) } else { whole_keyword(rest, length) };
    if let Some((keyword, length)) = found.or_else(|| spaced_keyword(rest)) {
        return (Token::Word(keyword), length);
    }
    if crunched {
        length = (1..length).find(|&at| keyword_starting(&rest[at..]).is_some()).unwrap_or(length);
    }
    let mut name = rest[..length.min(LONGEST_NAME)].to_ascii_uppercase();
    if let Some(&suffix @ (b'$' | b'%' | b'!' | b'#')) = rest.get(length) {
        name.push(suffix);
        length += 1;
    }
    (Token::Name(name), length)
}

/// The keyword that the first `length` characters spell, with or without a `$` after them.
/// FN and USR may run into what follows.
fn whole_keyword(rest: &[u8], length: usize) -> Option<(&'static str, usize)> {
    let prefix = |length| keyword_of(rest, length).filter(|(word, _)| ["FN", "USR"].contains(word));
    keyword_of(rest, length + 1).or(keyword_of(rest, length)).or(prefix(2)).or(prefix(3))
}

/// The longest keyword at the start of the text.
fn keyword_starting(rest: &[u8]) -> Option<(&'static str, usize)> {
    (2..=9).rev().find_map(|length| keyword_of(rest, length))
}

fn keyword_of(rest: &[u8], length: usize) -> Option<(&'static str, usize)> {
    let upper = rest.get(..length)?.iter().map(u8::to_ascii_uppercase);
    let keyword =
        KEYWORDS[KEYWORDS.binary_search_by(|word| word.bytes().cmp(upper.clone())).ok()?];
    let needs_parenthesis = matches!(keyword, "TAB" | "SPC");
    (!needs_parenthesis || rest.get(length) == Some(&b'(')).then_some((keyword, length))
}

/// `GO TO` and `GO SUB`.
fn spaced_keyword(rest: &[u8]) -> Option<(&'static str, usize)> {
    let tail = rest.get(..3).filter(|go| go.eq_ignore_ascii_case(b"GO ")).map(|_| &rest[3..])?;
    // Only GO TO may have more than one blank.
    let is_close = !tail.starts_with(b" ");
    let tail = tail.trim_ascii_start();
    let keyword = ["GOTO", "GOSUB"].into_iter().find(|keyword| {
        let ending = &keyword.as_bytes()[2..];
        tail.get(..ending.len()).is_some_and(|word| word.eq_ignore_ascii_case(ending))
    })?;
    (is_close || keyword == "GOTO")
        .then_some((keyword, rest.len() - tail.len() + keyword.len() - 2))
}
