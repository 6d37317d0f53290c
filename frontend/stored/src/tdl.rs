//! The programs that TDL BASIC's SAVE wrote.
//!
//! A program is an id letter (or FF, the id, a comment and a zero), then for each line a link,
//! the line number, the text and a zero, then a zero link. A file may hold several programs.
//! Versions 1.3 and 2.1 wrote one, without an id.

use std::sync::LazyLock;

use crate::{Decoded, Family, Form, Note};

const COMMENTED_ID: u8 = 0xFF;
const ELSE: u8 = 0xC9;
const LONGEST_LINE: usize = 255;

/// Version 3's keywords from 80 up. Version 2.1 shares all that a program can use.
const KEYWORDS: &str = "\
    END FOR NEXT DATA INPUT DIM READ LET GOTO FNEND IF RESTORE GOSUB RETURN REM STOP \
    OUT ON NULL WAIT DEF POKE PRINT ? LISTEN CLEAR FNRETURN SAVE ! USING TAB( TO \
    FN SPC( THEN NOT STEP + - * / ^ AND OR > = < SGN \
    INT ABS USR FRE INP POS SQR RND LOG EXP COS SIN TAN ATN PEEK LEN \
    STR$ VAL ASC CHR$ LEFT$ RIGHT$ MID$ LPOS INSTR ELSE LPRINT TRACE LTRACE RANDOMIZE SWITCH \
    LWIDTH LNULL WIDTH LVAR LLVAR SPEAK ' PRECISION CALL KILL EXCHANGE LINE LOADGO EOF QUOTE \
    WRITE ERROR RESUME MSAVE MLOAD ERR ERL VARADR OPEN CLOSE ERASE RENAME LOOKUP RUN LOAD NEW \
    AUTO COPY ALOAD AMERGE ASAVE LIST LLIST RENUMBER DELETE EDIT CONT EXIT DCOPY DINDEX LDINDEX";

/// Where version 1.3 differs: a code, and the keywords from there up.
const VERSION_1: [(u8, &str); 6] = [
    (0x89, "RUN"),
    (0x9A, "LOAD"),
    (0x9C, "DIR NEW"),
    (0xC8, "USING"),
    (0xCE, "ERA"),
    (0xD2, "LIST LLIST RENUMBER DELETE EDIT CONT LVAR LLVAR"),
];

/// A program lies just above its interpreter, so its first link tells the 8K version from the
/// later ones, and both from Microsoft's 6502 BASICs, whose files have the same shape.
const VERSION_1_LINKS: std::ops::Range<u16> = 0x2000..0x2800;
const FIRST_LINKS: std::ops::Range<u16> = 0x2000..0x4400;

/// The program that LOAD or LOADGO finds under `id` in a file that TDL BASIC saved.
pub fn decode_tdl_program(bytes: &[u8], id: u8) -> Option<Decoded> {
    programs(bytes).into_iter().find(|program| program.id == Some(id)).map(|it| it.list())
}

/// The keyword that a text starts with: the first in token order, in any letter case. It comes
/// with its token and its length in the text.
pub fn tdl_keyword(text: &[u8]) -> Option<(&'static str, u8, usize)> {
    static SPELLINGS: LazyLock<Vec<(&str, &str, u8)>> = LazyLock::new(|| {
        let plain = KEYWORDS.split(' ').zip(0x80..=0xFF).map(|(word, code)| (word, word, code));
        plain.chain([("GO TO", "GOTO", 0x88), ("GO SUB", "GOSUB", 0x8C)]).collect()
    });
    let first = text.first()?.to_ascii_uppercase();
    let mut candidates = SPELLINGS.iter().filter(|(spelling, ..)| spelling.as_bytes()[0] == first);
    candidates.find_map(|&(spelling, word, code)| {
        let found = text.get(..spelling.len())?.eq_ignore_ascii_case(spelling.as_bytes());
        found.then_some((word, code, spelling.len()))
    })
}

/// What SAVE writes for these numbered lines, under an id letter and perhaps a comment.
pub fn tokenise_tdl(lines: &[(u32, &[u8])], id: u8, comment: Option<&[u8]>) -> Vec<u8> {
    const FIRST_LINE_AT: u16 = 0x38CF;
    let mut file = comment.map_or(vec![id], |text| [&[COMMENTED_ID, id], text, &[0]].concat());
    let mut link = FIRST_LINE_AT;
    for &(number, line) in lines {
        let digits = line.trim_ascii_start().iter().take_while(|it| it.is_ascii_digit()).count();
        let tokens = tokenise_line(line.trim_ascii_start()[digits..].trim_ascii_start());
        link = link.wrapping_add(tokens.len() as u16 + 5).max(1);
        file.extend(
            [&link.to_le_bytes()[..], &(number as u16).to_le_bytes(), &tokens, &[0]].concat(),
        );
    }
    file.extend([0, 0]);
    file
}

fn tokenise_line(mut rest: &[u8]) -> Vec<u8> {
    let mut tokens = vec![];
    // Outside quotes, the bytes that end a stretch of plain text.
    let (mut is_quoted, mut plain_until): (bool, Option<&[u8]>) = (false, None);
    while let [byte, after @ ..] = rest {
        let is_code = !is_quoted && plain_until.is_none();
        if let Some((word, code, length)) = tdl_keyword(rest).filter(|_| is_code) {
            tokens.extend((code == ELSE).then_some(b':').into_iter().chain([code]));
            plain_until = match word {
                "REM" | "!" => Some(b""),
                "DATA" | "'" => Some(b":"),
                _ => None,
            };
            rest = &rest[length..];
            continue;
        }
        tokens.push(match byte {
            b'\r' => b'\n',
            _ if is_code => byte.to_ascii_uppercase(),
            _ => *byte,
        });
        is_quoted ^= *byte == b'"';
        plain_until = plain_until.filter(|ends| is_quoted || !ends.contains(byte));
        rest = after;
    }
    tokens
}

/// Lists the first program of `bytes`, if they are such a file.
pub fn decode(bytes: &[u8]) -> Option<Decoded> {
    let programs = programs(bytes);
    let mut decoded = programs.first()?.list();
    if programs.len() > 1 {
        let ids: String = programs.iter().filter_map(|it| it.id.map(char::from)).collect();
        let message = format!("the file holds programs with the ids {ids}; this is the first");
        decoded.notes.push(Note { line: 1, message });
    }
    Some(decoded)
}

struct Program<'a> {
    id: Option<u8>,
    lines: Vec<Line<'a>>,
}

struct Line<'a> {
    link: u16,
    number: u16,
    tokens: &'a [u8],
}

fn programs(mut rest: &[u8]) -> Vec<Program<'_>> {
    // Read from the wrong offset, a program may have the right shape but not the right links.
    if let Some((lines, _)) = lines(rest).filter(|(lines, _)| has_own_links(lines)) {
        return vec![Program { id: None, lines }];
    }
    let mut programs = vec![];
    while let Some((id, body)) = header(rest)
        && let Some((lines, after)) = lines(body)
        && (has_own_links(&lines) || after.iter().all(is_padding) || starts_program(after))
    {
        programs.push(Program { id: Some(id), lines });
        rest = after;
    }
    programs
}

fn is_padding(byte: &u8) -> bool {
    b"\0\x1A".contains(byte)
}

fn starts_program(bytes: &[u8]) -> bool {
    header(bytes).is_some_and(|(_, body)| lines(body).is_some())
}

fn header(bytes: &[u8]) -> Option<(u8, &[u8])> {
    let start = bytes.iter().position(|byte| !is_padding(byte))?;
    match &bytes[start..] {
        [id @ b'A'..=b'Z', body @ ..] => Some((*id, body)),
        [COMMENTED_ID, id @ b'A'..=b'Z', rest @ ..] => {
            let comment_len = rest.iter().position(|byte| !(b' '..=b'~').contains(byte))?;
            Some((*id, rest[comment_len..].strip_prefix(&[0])?))
        }
        _ => None,
    }
}

/// The lines that `rest` starts with, and what follows their end.
fn lines(mut rest: &[u8]) -> Option<(Vec<Line<'_>>, &[u8])> {
    let mut lines: Vec<Line> = vec![];
    while !rest.starts_with(&[0, 0]) {
        let [link_low, link_high, low, high, after @ ..] = rest else { return None };
        let len = after.iter().take(LONGEST_LINE + 1).position(|&byte| byte == 0)?;
        let link = u16::from_le_bytes([*link_low, *link_high]);
        let line = Line { link, number: u16::from_le_bytes([*low, *high]), tokens: &after[..len] };
        let in_order = lines.last().is_none_or(|last| last.number < line.number);
        if !in_order || len == 0 || line.tokens.iter().any(|byte| b"\x01\r".contains(byte)) {
            return None;
        }
        lines.push(line);
        rest = &after[len + 1..];
    }
    lines.iter().any(|line| !line.tokens.is_ascii()).then_some((lines, &rest[2..]))
}

fn has_own_links(lines: &[Line]) -> bool {
    let follows = |pair: &[Line]| {
        usize::from(pair[1].link.wrapping_sub(pair[0].link)) == pair[1].tokens.len() + 5
    };
    let is_clean = !lines[0].tokens.iter().any(|byte| *byte < b' ' && !b"\t\n\x07".contains(byte));
    FIRST_LINKS.contains(&lines[0].link) && is_clean && lines.windows(2).all(follows)
}

impl Program<'_> {
    fn list(&self) -> Decoded {
        let mut keywords: Vec<&str> = KEYWORDS.split(' ').collect();
        if self.id.is_none() && VERSION_1_LINKS.contains(&self.lines[0].link) {
            for (code, words) in VERSION_1 {
                let places = keywords[usize::from(code - 0x80)..].iter_mut();
                places.zip(words.split(' ')).for_each(|(place, word)| *place = word);
            }
        }
        let mut text = vec![];
        for line in &self.lines {
            text.extend(format!("{} ", line.number).bytes());
            let mut quoted = false;
            for (at, &byte) in line.tokens.iter().enumerate() {
                quoted ^= byte == b'"';
                let code = byte.checked_sub(0x80).filter(|_| !quoted);
                match code.and_then(|code| keywords.get(usize::from(code))) {
                    Some(word) => text.extend(word.bytes()),
                    None if byte == b':' && line.tokens.get(at + 1) == Some(&ELSE) => {}
                    // In a listing, CR stands for the LF with which a line goes on.
                    None if byte == b'\n' => text.push(b'\r'),
                    None => text.push(byte),
                }
            }
            text.push(b'\n');
        }
        Decoded {
            text,
            exact: None,
            family: Some(Family::Tdl),
            form: Form::TdlSaved,
            notes: vec![],
        }
    }
}
