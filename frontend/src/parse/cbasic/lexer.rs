//! Splits the text into tokens, a line with its continuations at a time.

use basc_num::Num;

use super::Parser;
use super::source::Line;
use crate::ast::Span;
use crate::diagnostic::Severity;
use crate::parse::parser::Token;

const LONGEST_NAME: usize = 31;

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "ABS", "AND", "AS", "ASC", "ATN", "CALL", "CHR$", "CLOSE", "CONSOLE", "COS", "CREATE", "DATA",
    "DEF", "DELETE", "DIM", "ELSE", "END", "EQ", "EXP", "FEND", "FILE", "FOR", "FRE", "GE", "GO",
    "GOSUB", "GOTO", "GT", "IF", "INP", "INPUT", "INT", "LE", "LEFT$", "LEN", "LET", "LINE", "LOG",
    "LPRINTER", "LT", "MATCH", "MID$", "NE", "NEXT", "NOT", "ON", "OPEN", "OR", "OUT", "PEEK",
    "POKE", "POS", "PRINT", "RANDOMIZE", "READ", "RECL", "REM", "REMARK", "RENAME", "RESTORE",
    "RETURN", "RIGHT$", "RND", "SGN", "SIN", "SIZE", "SQR", "STEP", "STOP", "STR$", "SUB", "TAB",
    "TAN", "THEN", "TO", "USING", "VAL", "WEND", "WHILE", "WIDTH", "XOR",
];
#[rustfmt::skip]
const VERSION_2_KEYWORDS: &[&str] = &[
    "BUFF", "CHAIN", "COMMAND$", "COMMON", "CONCHAR%", "CONSTAT%", "FLOAT", "INITIALIZE", "INT%",
    "LOCAL", "RECS", "SADD", "SAVEMEM", "UCASE$", "VARPTR",
];
const MARKS: &[&str] = &["(", ")", ",", ";", ":", "#", "+", "-", "*", "/", "^", "<", "=", ">"];

type Tokens = Vec<(Token, Span)>;

/// Loads the parser with the first of `lines` and those that continue it, and counts them.
pub fn load(p: &mut Parser, lines: &[Line]) -> usize {
    let (mut tokens, mut in_remark) = (Tokens::new(), false);
    let mut count = 0;
    for line in lines {
        count += 1;
        let span = Span { start: line.start, end: line.end };
        if let Some(fault) = &line.fault {
            p.report_bad(span, fault.clone());
        }
        // A directive may stand in the middle of a continued statement.
        let goes_on = match (line.is_directive, in_remark) {
            (true, _) => count > 1,
            (_, true) => p.text[span.start..span.end].contains(&b'\\'),
            _ => tokenise(p, span, &mut tokens, &mut in_remark),
        };
        if !goes_on {
            break;
        }
    }
    let end = tokens.last().map_or(lines[0].end, |(_, span)| span.end);
    p.load(tokens, end);
    count
}

/// Says whether the next line continues this one.
fn tokenise(p: &mut Parser, line: Span, tokens: &mut Tokens, in_remark: &mut bool) -> bool {
    let mut start = line.start;
    while let rest @ [first, ..] = &p.text[start..line.end] {
        let (token, length) = match first {
            b'\\' => return true,
            b'"' => string(p, rest, start),
            b'0'..=b'9' | b'.' => number(p, rest, start),
            _ if first.is_ascii_alphabetic() => word(p, rest),
            _ => match MARKS.iter().find(|mark| mark.as_bytes()[0] == *first) {
                Some(mark) => (Token::Word(mark), 1),
                None => {
                    if *first > b' ' {
                        let message =
                            format!("the character `{}` is ignored", first.escape_ascii());
                        p.diagnose(Severity::Warning, Span { start, end: start + 1 }, message);
                    }
                    start += 1;
                    continue;
                }
            },
        };
        let span = Span { start, end: start + length };
        start = span.end;
        let marks: &[&str] = match token {
            Token::Word("REM" | "REMARK") => {
                *in_remark = true;
                return rest.contains(&b'\\');
            }
            Token::Word("DATA") => {
                let items = Token::Raw(rest[length..].to_vec());
                tokens.extend([(token, span), (items, Span { start, end: line.end })]);
                return false;
            }
            Token::Word("EQ") => &["="],
            Token::Word("NE") => &["<", ">"],
            Token::Word("LT") => &["<"],
            Token::Word("LE") => &["<", "="],
            Token::Word("GT") => &[">"],
            Token::Word("GE") => &[">", "="],
            _ => {
                tokens.push((token, span));
                continue;
            }
        };
        tokens.extend(marks.iter().map(|mark| (Token::Word(mark), span)));
    }
    false
}

fn word(p: &mut Parser, rest: &[u8]) -> (Token, usize) {
    let stem = run(rest, |&byte| byte.is_ascii_alphanumeric() || byte == b'.');
    let is_version_2 = p.language.has_integers;
    let suffix = rest.get(stem).filter(|&&byte| byte == b'$' || (byte == b'%' && is_version_2));
    let mut name = rest[..stem.min(LONGEST_NAME)].to_ascii_uppercase();
    name.extend(suffix);
    let find = |list: &[&'static str]| list.iter().copied().find(|word| word.as_bytes() == name);
    let later = find(VERSION_2_KEYWORDS).filter(|_| is_version_2);
    p.state.is_surely_version_2 |= later.is_some() || suffix == Some(&b'%');
    let keyword = later.or_else(|| find(KEYWORDS));
    (keyword.map_or(Token::Name(name), Token::Word), stem + usize::from(suffix.is_some()))
}

/// Two quotes stand for one.
fn string(p: &mut Parser, rest: &[u8], start: usize) -> (Token, usize) {
    let (mut text, mut at) = (Vec::new(), 1);
    let fault = loop {
        match rest[at..] {
            [] => break Some("the string has no closing quote"),
            [b'"', b'"', ..] => at += 1,
            [b'"', ..] => {
                at += 1;
                let is_long = text.len() > p.language.longest_text;
                break is_long.then_some("a string may have at most 255 characters");
            }
            _ => {}
        }
        text.push(rest[at]);
        at += 1;
    };
    if let Some(fault) = fault {
        p.report_bad(Span { start, end: start + at }, fault.to_owned());
    }
    (Token::Text(text), at)
}

/// A constant or a label. A label is only its spelling, so its value may be anything.
fn number(p: &mut Parser, rest: &[u8], start: usize) -> (Token, usize) {
    if p.language.has_integers
        && let Some((value, length)) = word_constant(rest)
    {
        p.state.is_surely_version_2 = true;
        return (Token::Number(Num::int(value)), length);
    }
    let digits = |from: usize| from + run(&rest[from..], u8::is_ascii_digit);
    let whole = digits(0);
    let mantissa = if rest.get(whole) == Some(&b'.') { digits(whole + 1) } else { whole };
    let length = match rest[mantissa..] {
        [b'E' | b'e', b'+' | b'-' | b' ', b'0'..=b'9', ..] => digits(mantissa + 2),
        [b'E' | b'e', b'0'..=b'9', ..] => digits(mantissa + 1),
        _ => mantissa,
    };
    let reading = basc_num::cbasic::read(&rest[..length]);
    let value = reading.value.unwrap_or_else(|fault| {
        let span = Span { start, end: start + length };
        p.diagnose(Severity::Warning, span, "the number is too large, so the largest is used");
        fault.substitute
    });
    let is_integer = p.language.has_integers && length <= whole + 1 && value.to_f64() <= 32767.0;
    (Token::Number(if is_integer { Num::int(value.to_f64() as i16) } else { value }), length)
}

/// `0FFH` or `101B`, modulo 65536.
fn word_constant(rest: &[u8]) -> Option<(i16, usize)> {
    let hexadecimal = run(rest, u8::is_ascii_hexdigit);
    let binary = run(rest, |byte| b"01".contains(byte));
    let ends = |at: usize, mark: u8| rest.get(at).map(u8::to_ascii_uppercase) == Some(mark);
    let (count, radix) = match () {
        () if ends(hexadecimal, b'H') => (hexadecimal, 16),
        () if ends(binary, b'B') && hexadecimal == binary + 1 => (binary, 2),
        () => return None,
    };
    let digits = rest[..count].iter().filter_map(|&byte| char::from(byte).to_digit(radix));
    Some((digits.fold(0_u32, |value, digit| (value * radix + digit) & 0xFFFF) as i16, count + 1))
}

fn run(text: &[u8], belongs: impl Fn(&u8) -> bool) -> usize {
    text.iter().take_while(|byte| belongs(byte)).count()
}
