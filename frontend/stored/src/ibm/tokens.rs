//! GW-BASIC's keyword and constant tokens.

pub const OCTAL: u8 = 0x0B;
pub const HEX: u8 = 0x0C;
pub const LINE_NUMBER: u8 = 0x0E;
pub const BYTE: u8 = 0x0F;
/// The digits 0 to 10 follow.
pub const ZERO: u8 = 0x11;
pub const INTEGER: u8 = 0x1C;
pub const SINGLE: u8 = 0x1D;
pub const DOUBLE: u8 = 0x1F;

/// Keywords that are stored with a helper: a colon before, or a plus after.
pub const COMPOUNDS: [(&str, &[u8]); 3] =
    [("ELSE", b":\xA1"), ("'", b":\x8F\xD9"), ("WHILE", b"\xB1\xE9")];

/// Each page is a prefix and its keywords from 81 up, with `.` for an unused code.
/// NOISE and TERM are the PCjr's.
const PAGES: [(&[u8], &str); 4] = [
    (
        b"",
        "END FOR NEXT DATA INPUT DIM READ LET GOTO RUN IF RESTORE GOSUB RETURN REM \
         STOP PRINT CLEAR LIST NEW ON WAIT DEF POKE CONT . . OUT LPRINT LLIST . \
         WIDTH ELSE TRON TROFF SWAP ERASE EDIT ERROR RESUME DELETE AUTO RENUM \
         DEFSTR DEFINT DEFSNG DEFDBL \
         LINE WHILE WEND CALL . . . WRITE OPTION RANDOMIZE OPEN CLOSE LOAD MERGE SAVE COLOR \
         CLS MOTOR BSAVE BLOAD SOUND BEEP PSET PRESET SCREEN KEY LOCATE . TO THEN TAB( STEP \
         USR FN SPC( NOT ERL ERR STRING$ USING INSTR ' VARPTR CSRLIN POINT OFF INKEY$ . \
         . . . . . . > = < + - * / ^ AND OR XOR EQV IMP MOD \\",
    ),
    (b"\xFD", "CVI CVS CVD MKI$ MKS$ MKD$ . . . . EXTERR"),
    (
        b"\xFE",
        "FILES FIELD SYSTEM NAME LSET RSET KILL PUT GET RESET COMMON CHAIN DATE$ TIME$ PAINT \
         COM CIRCLE DRAW PLAY TIMER ERDEV IOCTL CHDIR MKDIR RMDIR SHELL ENVIRON VIEW WINDOW \
         PMAP PALETTE LCOPY CALLS . . NOISE PCOPY TERM LOCK UNLOCK",
    ),
    (
        b"\xFF",
        "LEFT$ RIGHT$ MID$ SGN INT ABS SQR RND SIN LOG EXP COS TAN ATN FRE \
         INP POS LEN STR$ VAL ASC CHR$ PEEK SPACE$ OCT$ HEX$ LPOS CINT CSNG CDBL FIX \
         PEN STICK STRIG EOF LOC LOF",
    ),
];

/// The keywords, indexed both ways.
pub struct Keywords {
    by_code: [Vec<&'static str>; 4],
    /// Sorted by keyword: the page and the code.
    by_name: Vec<(&'static str, usize, u8)>,
}

impl Keywords {
    pub fn new() -> Self {
        let by_code = PAGES.map(|(_, words)| words.split(' ').collect::<Vec<_>>());
        let mut by_name = vec![];
        for (page, words) in by_code.iter().enumerate() {
            by_name.extend(words.iter().zip(0x81..=0xFF).map(|(&word, code)| (word, page, code)));
        }
        by_name.retain(|(word, ..)| !matches!(*word, "." | "NOISE" | "TERM"));
        by_name.sort_unstable();
        Self { by_code, by_name }
    }

    /// The keyword that `bytes` start with, and the length of its token.
    pub fn at(&self, bytes: &[u8]) -> Option<(&'static str, usize)> {
        if let Some((word, token)) = COMPOUNDS.iter().find(|(_, token)| bytes.starts_with(token)) {
            return Some((word, token.len()));
        }
        let page = PAGES.iter().rposition(|(prefix, _)| bytes.starts_with(prefix))?;
        let prefix_len = PAGES[page].0.len();
        let index = bytes.get(prefix_len)?.checked_sub(0x81)?;
        let word = *self.by_code[page].get(usize::from(index))?;
        (word != ".").then_some((word, prefix_len + 1))
    }

    /// The token of an upper-case keyword.
    pub fn token(&self, word: &[u8]) -> Option<Vec<u8>> {
        if let Some((_, token)) = COMPOUNDS.iter().find(|(known, _)| known.as_bytes() == word) {
            return Some(token.to_vec());
        }
        let found = self.by_name.binary_search_by(|(known, ..)| known.as_bytes().cmp(word)).ok()?;
        let (_, page, code) = self.by_name[found];
        Some([PAGES[page].0, &[code]].concat())
    }
}

pub fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'.'
}
