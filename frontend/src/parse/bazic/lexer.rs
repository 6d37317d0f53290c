//! Cuts a line into tokens. Keywords are found anywhere outside quotes, as the editor found them.

use basc_num::Format;
use basc_rt::bazic::errors;
use basc_rt::bazic::format::Layout;

use crate::ast::Span;
use crate::parse::parser::Token;

/// A keyword stands before any that it starts with.
const KEYWORDS: &str = "LET FOR PRINT NEXT IF READ INPUT1 INPUT DATA GOTO GOSUB RETURN DIM STOP \
    END RESTORE REM FN DEF ON OUTSTAT OUT FILL EXIT OPEN CLOSE WRITE CHAIN LINE DESTROY CREATE \
    ERRSET CLS DOSCMD APPEND STEP TO THEN TAB ELSE CHR$ ASC VAL STR$ NOENDMARK INCHAR$ FILESIZE \
    FILEPTR FILE SQRT INT CPMFN SGN SIN LEN CALL RND ATN ADDR INSTAT FREE INP EXAM ABS COS LOG \
    EXP TYP AND OR NOT";

/// Each mark, and the word that it stands for.
const MARKS: [(&[u8], &str); 17] = [
    (b"\\:", "\\"),
    (b",;", ","),
    (b"([", "("),
    (b")]", ")"),
    (b"!", "PRINT"),
    (b"^", "^"),
    (b"*", "*"),
    (b"/", "/"),
    (b"+", "+"),
    (b"-", "-"),
    (b"<", "<"),
    (b"=", "="),
    (b">", ">"),
    (b"#", "#"),
    (b"%", "%"),
    (b"&", "&"),
    (b"@", "@"),
];

pub struct Lexer {
    keywords: Vec<&'static str>,
    format: Format,
    /// The program's text, in upper case if it was typed in lower case.
    code: Vec<u8>,
}

impl Lexer {
    /// The original took only capitals, so a stray small letter is an error. A program that was
    /// typed in lower case throughout is folded.
    pub fn new(text: &[u8], lines: &[(u32, Span)], format: Format) -> Self {
        let is_lower = |(_, span): &&(u32, Span)| {
            let mut first_word = text[span.start..span.end].trim_ascii_start().iter().take(2);
            first_word.any(u8::is_ascii_lowercase)
        };
        let folds = lines.iter().filter(is_lower).count() * 3 > lines.len();
        let code = if folds { text.to_ascii_uppercase() } else { text.to_vec() };
        Lexer { keywords: KEYWORDS.split(' ').collect(), format, code }
    }

    pub fn tokenise(&self, text: &[u8], line: Span) -> Vec<(Token, Span)> {
        let mut tokens: Vec<(Token, Span)> = Vec::new();
        let mut start = line.start;
        loop {
            start = line.end - self.code[start..line.end].trim_ascii_start().len();
            let rest = &self.code[start..line.end];
            let (token, length) = match rest {
                [] => return tokens,
                [b'"', ..] => string(&text[start..line.end]),
                [b'%', ..] if is_in_print(&tokens) => format_item(rest),
                [b'0'..=b'9' | b'.', ..] => self.number(rest),
                _ => self.word_or_name(rest),
            };
            tokens.push((token, Span { start, end: start + length }));
            start += length;
        }
    }

    fn keyword(&self, text: &[u8]) -> Option<&'static str> {
        self.keywords.iter().copied().find(|keyword| text.starts_with(keyword.as_bytes()))
    }

    fn word_or_name(&self, text: &[u8]) -> (Token, usize) {
        if let Some(keyword) = self.keyword(text) {
            return (Token::Word(keyword), keyword.len());
        }
        if !text[0].is_ascii_uppercase() {
            let mark = MARKS.iter().find(|(marks, _)| marks.contains(&text[0]));
            return (mark.map_or(Token::Bad(errors::SYNTAX), |(_, word)| Token::Word(word)), 1);
        }
        // A letter, perhaps a digit and perhaps `$`, with any blanks between them.
        let (mut name, mut length) = (vec![text[0]], 1);
        for may_follow in [u8::is_ascii_digit, |byte: &u8| *byte == b'$'] {
            let rest = text[length..].trim_ascii_start();
            if let Some(byte) = rest.first().filter(|byte| may_follow(byte)) {
                name.push(*byte);
                length = text.len() - rest.len() + 1;
            }
        }
        (Token::Name(name), length)
    }

    fn number(&self, text: &[u8]) -> (Token, usize) {
        let digits = text.iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
        // The E of ELSE is no exponent.
        let end = if self.keyword(&text[digits..]).is_some() { digits } else { text.len() };
        let reading = basc_num::bazic::read(self.format, &text[..end]);
        (reading.value.map_or(Token::Bad(errors::SYNTAX), Token::Number), reading.length.max(1))
    }
}

/// In a statement on a file, a `%` brings an address or a type instead of a format.
fn is_in_print(tokens: &[(Token, Span)]) -> bool {
    let keyword = tokens.iter().rev().find_map(|(token, _)| match token {
        Token::Word(word @ ("PRINT" | "READ" | "WRITE" | "OPEN" | "\\")) => Some(*word),
        _ => None,
    });
    keyword == Some("PRINT")
}

/// A `%` in PRINT and the format after it, whose `12E3` is no number. A bad one is only the `%`.
fn format_item(text: &[u8]) -> (Token, usize) {
    let format = text[1..].trim_ascii_start();
    match Layout::parse(format) {
        Some((_, rest)) => {
            (Token::Raw(format[..format.len() - rest.len()].to_vec()), text.len() - rest.len())
        }
        None => (Token::Bad(errors::FORMAT), 1),
    }
}

fn string(text: &[u8]) -> (Token, usize) {
    match text[1..].iter().position(|&byte| byte == b'"') {
        Some(length) => (Token::Text(text[1..=length].to_vec()), length + 2),
        None => (Token::Bad(errors::SYNTAX), text.len()),
    }
}
