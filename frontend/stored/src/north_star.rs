//! The tokenised programs (type 2) of baZic and North Star BASIC.
//!
//! A line is its whole length, its number, its text and a CR; a length of 1 ends the program.
//! Keywords are tokens everywhere outside quotes, in remarks too, and blanks are kept.

use crate::{Decoded, Family, Form, Note};

const END_OF_PROGRAM: u8 = 1;
const REM: u8 = 0x8F;
/// A line number follows, low byte first.
const LINE_NUMBER: u8 = 0x9A;
const FIRST_COMMAND: u8 = 0xA0;

/// baZic's keywords from 80 up, with `.` for an unused code. The commands from A1 on and
/// BC to BE are North Star's, which baZic does not use.
const KEYWORDS: &str = "\
    LET FOR PRINT NEXT IF READ INPUT DATA GOTO GOSUB RETURN DIM STOP END RESTORE REM \
    FN DEF ! ON OUT FILL EXIT OPEN CLOSE WRITE . CHAIN LINE DESTROY CREATE ERRSET \
    CLS LIST MEMSET SCR AUTO LOAD DOSCMD APPEND REN NSAVE SAVE BYE EDIT DEL PSIZE CAT \
    STEP TO THEN TAB ELSE CHR$ ASC VAL STR$ NOENDMARK INCHAR$ FILE SIZE FILESIZE FILEPTR . \
    . . . . SQRT . INT . . CPMFN SGN SIN LEN CALL RND . \
    . . ATN FILESIZE FILEPTR ADDR INSTAT OUTSTAT FREE INP EXAM ABS COS LOG EXP TYP \
    ( ^ * + . - . / . . . . AND OR . >= <= <> . . < = > NOT";

/// The codes that the two use differently, with North Star's words. They are parts of English
/// words when in a remark, and baZic's keywords elsewhere.
const IN_REMARKS: [(u8, &str); 3] = [(FIRST_COMMAND, "RUN"), (0xA6, "CONT"), (0xD7, "INFO")];

/// Lists `bytes` if they are such a program.
pub fn decode(bytes: &[u8]) -> Option<Decoded> {
    let keywords: Vec<&str> = KEYWORDS.split(' ').collect();
    let (mut text, mut notes) = (vec![], vec![]);
    let lines = lines(bytes)?;
    for (index, (number, tokens)) in lines.iter().enumerate() {
        text.extend(number.to_string().bytes());
        if let Some(code) = list_line(tokens, &keywords, &mut text) {
            let message = format!("line {number} holds the unknown token {code:02X}");
            notes.push(Note { line: index + 1, message });
        }
        text.push(b'\n');
    }
    let (family, form) = (Some(Family::Bazic), Form::NorthStarTokenised);
    Some(Decoded { text, exact: None, family, form, notes })
}

fn lines(mut rest: &[u8]) -> Option<Vec<(u16, &[u8])>> {
    let mut lines = vec![];
    while *rest.first()? != END_OF_PROGRAM {
        let (line, after) = rest.split_at_checked(usize::from(rest[0]))?;
        let [_, low, high, tokens @ .., b'\r'] = line else { return None };
        lines.push((u16::from_le_bytes([*low, *high]), tokens));
        rest = after;
    }
    (!lines.is_empty()).then_some(lines)
}

/// Appends a line's text, and returns a code in it that is no token.
fn list_line(mut rest: &[u8], keywords: &[&str], text: &mut Vec<u8>) -> Option<u8> {
    let (mut quoted, mut in_remark, mut unknown) = (false, false, None);
    while let [byte, after @ ..] = rest {
        rest = after;
        match (*byte, after) {
            (b'\n', _) => text.push(b'\r'),
            _ if quoted || byte.is_ascii() => text.push(*byte),
            (LINE_NUMBER, [low, high, after @ ..]) => {
                text.extend(u16::from_le_bytes([*low, *high]).to_string().bytes());
                rest = after;
            }
            (code, _) => {
                in_remark |= code == REM;
                let english = IN_REMARKS.iter().find(|(known, _)| in_remark && *known == code);
                let keyword = keywords.get(usize::from(code - 0x80)).filter(|word| **word != ".");
                match english.map(|(_, word)| word).or(keyword) {
                    Some(word) => text.extend(word.bytes()),
                    None => text.push(*unknown.insert(code)),
                }
            }
        }
        quoted ^= *byte == b'"';
    }
    unknown
}
