//! A program's text cut down to what the detector looks at.

use std::collections::HashSet;

use super::pattern::matches;
use crate::text::{code_of, line_number};

/// The start of a program shows enough.
const MOST_LINES: usize = 1500;
const LONGEST_LINE: usize = 512;

/// What the statements of any BASIC start with, other than assignments.
const STATEMENTS: &str = "\
    ? ! ' % PRINT LPRINT INPUT IF FOR NEXT GO ON RETURN REM DATA READ DIM LET DEF END STOP \
    WHILE WEND FEND FNEND OPEN CLOSE CREATE WRITE CHAIN COMMON RESTORE RANDOMIZE POKE OUT CALL \
    CLS LOCATE COLOR SCREEN KEY LINE PSET CIRCLE PAINT DRAW PLAY SOUND BEEP GET PUT FIELD LSET \
    RSET SWAP RUN LOAD SAVE SYSTEM WIDTH CLEAR ERASE ERROR RESUME KILL NAME FILE VIEW WINDOW \
    PALETTE OPTION TRON TRACE FILL EXIT ERRSET DESTROY APPEND PRECISION HOME SKIP CONSOLE DELETE \
    DECLARE SUB FUNCTION DO LOOP SELECT CASE CONST TYPE SHARED STATIC ELSE REDIM BLOAD BSAVE \
    MERGE SHELL CHDIR MKDIR RMDIR WAIT";

pub struct Listing {
    /// The lines that are not blank.
    pub lines: Vec<Line>,
    /// The names that the program assigns, dimensions or reads into, which are thus no keywords.
    pub variables: HashSet<Vec<u8>>,
}

pub struct Line {
    /// "line 40", for a message.
    pub name: String,
    pub numbered: bool,
    /// Upper case, without the line number, remarks, DATA and the insides of strings.
    pub code: Vec<u8>,
    /// The statements of `code`, without blanks.
    pub statements: Vec<Vec<u8>>,
    /// The line as it was written.
    pub text: Vec<u8>,
}

impl Listing {
    pub fn new(text: &[u8]) -> Self {
        let all = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).enumerate();
        let filled = all.filter(|(_, line)| !line.is_empty()).take(MOST_LINES);
        let lines: Vec<Line> = filled.map(|(index, line)| Line::new(index, line)).collect();
        let variables = lines.iter().flat_map(|line| variables_of(&line.code)).collect();
        Self { lines, variables }
    }

    /// Whether most lines start as statements do. Prose has keywords too, so where lines have no
    /// numbers they must also have the punctuation of code.
    pub fn looks_like_basic(&self) -> bool {
        let count = |test: &dyn Fn(&Line) -> bool| self.lines.iter().filter(|it| test(it)).count();
        let starts_well = count(&|line| {
            let first = line.statements.first().map_or(&[][..], Vec::as_slice);
            let is_keyword = STATEMENTS.split(' ').any(|word| first.starts_with(word.as_bytes()));
            is_keyword || is_assignment(first) || line.code.ends_with(b"\\")
        });
        let is_wordy = |byte: &u8| byte.is_ascii_alphabetic() || b"'?!".contains(byte);
        let numbered = count(&|line| line.numbered && line.code.iter().any(is_wordy));
        if numbered * 4 >= self.lines.len() * 3 {
            return starts_well * 3 >= self.lines.len();
        }
        let common =
            ["PRINT", "?", "IF~THEN", "FOR~=~TO", "DECLARE", "SUB", "COMMON", "DEF", "DIM", "n$="];
        let telling = count(&|line| {
            let is_common = |it: &Vec<u8>| common.iter().any(|word| matches(word.as_bytes(), it));
            line.statements.iter().any(is_common) || matches(b"IF~THEN", &line.code)
        });
        let other_language = count(&|line| {
            matches(b"~:=", &line.code) || matches(b"~{", &line.code) || matches(b"<v", &line.code)
        });
        starts_well * 2 > self.lines.len() && telling > other_language
    }
}

impl Line {
    fn new(index: usize, text: &[u8]) -> Self {
        let text = &text[..text.len().min(LONGEST_LINE)];
        let number = line_number(text);
        let label_len = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let code = code_of(text[label_len..].trim_ascii_start()).trim_ascii().to_vec();
        let name = match number {
            Some(number) => format!("line {number}"),
            None => format!("line {} of the file", index + 1),
        };
        let statements = pieces(&code).map(without_blanks).collect();
        Self { name, numbered: number.is_some(), statements, code, text: text.to_vec() }
    }
}

/// Whether a statement starts with a variable and `=`.
pub fn is_assignment(statement: &[u8]) -> bool {
    let name = words(statement).next().filter(|name| statement.starts_with(name));
    name.is_some_and(|name| {
        let rest = statement[name.len()..].trim_ascii_start();
        matches(b"=", rest) || matches(b"(~)=", rest) || matches(b"(~) =", rest)
    })
}

/// The names in `code`, each with its type character.
pub fn words(code: &[u8]) -> impl Iterator<Item = &[u8]> {
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"._$%!#".contains(byte);
    let pieces = code.split(move |byte| !in_name(byte));
    pieces.filter(|word| word.first().is_some_and(u8::is_ascii_alphabetic))
}

/// Cuts `code` where any of the BASICs may start a statement.
fn pieces(mut code: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let separator = |at: usize| {
            let known = [&b":"[..], b"\\", b"THEN", b"ELSE"];
            known.iter().find(|it| code[at..].starts_with(it)).map(|it| (at, it.len()))
        };
        let (at, len) = (0..code.len()).find_map(separator).unwrap_or((code.len(), 0));
        let piece = (!code.is_empty()).then_some(&code[..at]);
        code = &code[at + len..];
        piece
    })
}

fn without_blanks(piece: &[u8]) -> Vec<u8> {
    piece.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
}

fn variables_of(code: &[u8]) -> Vec<Vec<u8>> {
    let of_piece = |piece: &[u8]| -> Vec<Vec<u8>> {
        let mut names = words(piece).map(<[u8]>::to_vec);
        let first = names.next();
        match first.as_deref() {
            Some(b"DIM" | b"READ" | b"INPUT" | b"LINE" | b"COMMON") => names.collect(),
            Some(b"FOR" | b"LET") => Vec::from_iter(names.next()),
            _ => Vec::from_iter(first.filter(|_| is_assignment(piece.trim_ascii()))),
        }
    };
    pieces(code).flat_map(of_piece).collect()
}
