//! The signs by which BASICs differ, and the search for them in a listing.

use super::listing::{Line, Listing, is_assignment, words};
use super::pattern::matches;

/// A set of BASICs, one bit each.
pub type Basics = u16;

pub const IBM: Basics = 1;
pub const TDL: Basics = 1 << 1;
pub const BAZIC: Basics = 1 << 2;
pub const SSB: Basics = 1 << 3;
pub const CBASIC: Basics = 1 << 4;
pub const QUICK: Basics = 1 << 5;
pub const CB80: Basics = 1 << 6;
pub const APPLE: Basics = 1 << 7;
pub const COMMODORE: Basics = 1 << 8;

const PC: Basics = IBM | QUICK;
const DIGITAL_RESEARCH: Basics = CBASIC | CB80;
const MICROSOFT_LIKE: Basics = PC | TDL | APPLE | COMMODORE;
const LONG_NAMES: Basics = MICROSOFT_LIKE | DIGITAL_RESEARCH;

/// Something that only some BASICs have.
pub struct Sign {
    /// An index into the listing's lines.
    pub line: usize,
    pub basics: Basics,
    pub what: String,
}

/// Words that another follows in some of the patterns.
const FIRST_WORDS: [&str; 7] = ["KEY", "END", "EXIT", "SELECT", "LOOP", "DIM", "PRINT"];

/// Patterns for the start of a statement, whose blanks are removed, and the BASICs that have them.
const STATEMENTS: [(Basics, &str); 23] = [
    (
        PC,
        "LOCATE COLOR SCREEN KEYO KEYd DEFINT DEFSNG DEFDBL DEFSTR DEFSEG PSET CIRCLE PAINT \
         PLAY SOUND BEEP FIELD LSET RSET SWAP SYSTEM LINE( LINE- OPEN\"\", TRON \
         VIEW PALETTE BLOAD BSAVE SHELL\"",
    ),
    (PC, "OPEN~FOR~AS OPEN~LEN="),
    (PC | BAZIC, "CLS"),
    (PC | DIGITAL_RESEARCH, "OPEN~ASd"),
    (PC | TDL, "ONERRORGO RESUME LPRINTb LPRINT\" LINEINPUT WIDTH"),
    (PC | DIGITAL_RESEARCH, "WHILE WEND COMMON"),
    (PC | DIGITAL_RESEARCH | TDL, "PRINTUSING RANDOMIZE"),
    (
        TDL,
        "PRECISION EXCHANGE LVAR LLVAR LTRACE LWIDTH LNULL LOADGO MSAVE MLOAD FNRETURN ONEOF \
         QUOTE SWITCH OPEN#d,\"\",\" OPEN#d,\"\",n$ PRINTUSINGd LPRINTUSINGd KILLve KILLv, \
         RENAME\" ERASE\" EOFe EOF# EXITe WIDTH# SPEAK LISTEN",
    ),
    (TDL | BAZIC, "! FNEND"),
    (TDL | SSB | APPLE, "TRACE"),
    (TDL | BAZIC | SSB, "OPEN#"),
    (TDL | BAZIC | SSB | DIGITAL_RESEARCH, "READ#"),
    (TDL | BAZIC | DIGITAL_RESEARCH | QUICK, "DEFFNn(n)e DEFFNn(n,n)e DEFFNn$(n$)e"),
    (
        BAZIC,
        "ERRSET EXITd FILL DESTROY INPUT1 PRINT% PRINT@( LINEd LINE# DOSCMD CREATE\"\", \
         CREATEn$, OPEN#d% WRITE#d% READ#d% RETURNv$ RETURN\"",
    ),
    (BAZIC | SSB, "APPEND OPEN#d,\"\"e OPEN#d,n$e"),
    (
        SSB,
        "LINE= OPTIONBASE= SKIP SCRATCH FDEL FREN FLIST RESTORE# OPEN#d,n. DOSe MONe P. POKE(~,~)e",
    ),
    (SSB | APPLE, "HOMEe"),
    (
        DIGITAL_RESEARCH,
        "%INCLUDE %CHAIN %LIST %NOLIST %PAGE %EJECT FEND IFEND# LPRINTER CONSOLEe INITIALIZE \
         SAVEMEM CREATE~ASd OPEN~RECLd PRINT#d; READ#d; READ#d,~; INPUT\"\";LINE \
         INPUTLINE FILEn$ FILE\"",
    ),
    (
        QUICK,
        "ENDIFe ENDSUB ENDFUNCTION ENDSELECT ENDTYPE ENDDEF DECLARE SELECTCASE DOe DOWHILE \
         DOUNTIL LOOPe LOOPWHILE LOOPUNTIL DIMSHARED REDIM EXITDO EXITFOR EXITSUB SUBne SUBn( \
         SLEEP DIMnAS DIMn(~)AS",
    ),
    (QUICK | CB80 | SSB, "GOTOv GOSUBv"),
    (CB80, "INTEGERv STRINGv REALv VARv BEGINe PROCEDUREv GRAPHICv"),
    (APPLE, "HTAB VTAB HPLOT HGR INVERSEe NORMALe FLASHe TEXTe GRe ONERRGO HLIN VLIN PR#d"),
    (COMMODORE, "SYSd OPENd,d POKE5328d,"),
];

/// Patterns for a function or operator, which count unless the program has such a variable.
const WORDS: [(Basics, &str); 11] = [
    (PC, "INKEY$ STRING$( SPACE$( MKI$( MKS$( CVI( CVS( HEX$( CINT( TIME$ DATE$ CSRLINb MODb"),
    (PC | TDL, "INSTR("),
    (MICROSOFT_LIKE | DIGITAL_RESEARCH | SSB, "MID$( LEFT$( RIGHT$( SQR( PEEK("),
    (TDL, "VARADR( LOOKUP("),
    (BAZIC, "SQRT( EXAM( INCHAR$( TYP( FREE( CPMFN( FILEPTR( FILESIZE( NOENDMARK ADDR( INSTAT("),
    (SSB, "ATAN( IMOD( USER( STATUS# PIb"),
    (DIGITAL_RESEARCH, "MATCH( CONCHAR% CONSTAT% SADD( INT%( FLOAT( RECLb FN."),
    (DIGITAL_RESEARCH | QUICK, "UCASE$( COMMAND$"),
    (QUICK, "LTRIM$( RTRIM$( LCASE$( FREEFILEb UBOUND( ELSEIFb"),
    (CB80, "EXTERNALb PUBLICb"),
    (COMMODORE, "TI$"),
];

/// To Microsoft's BASICs these of SSB's settings are variables, but ones that nothing reads.
const SETTINGS: [&str; 5] = ["DIGITS", "RJUST", "STRING", "BASE", "PORT"];

/// Every sign in `listing`, in the order of its lines.
pub fn find(listing: &Listing) -> Vec<Sign> {
    let patterns = |table: &[(Basics, &'static str)]| -> Vec<(Basics, &[u8])> {
        let row = |&(basics, all): &(Basics, &'static str)| {
            all.split(' ').map(move |pattern| (basics, pattern.as_bytes()))
        };
        table.iter().flat_map(row).collect()
    };
    let (statements, functions) = (patterns(&STATEMENTS), patterns(&WORDS));
    let unnumbered = listing.lines.iter().filter(|line| !line.numbered).count();
    let numbers_optional = unnumbered * 5 > listing.lines.len();
    let mut signs = vec![];
    for (index, line) in listing.lines.iter().enumerate() {
        let mut add = |basics, what| signs.push(Sign { line: index, basics, what });
        for statement in &line.statements {
            let found = statements.iter().filter(|(_, pattern)| {
                statement.first() == pattern.first()
                    && matches(pattern, statement)
                    && (pattern.contains(&b'=') || !is_assignment(statement))
            });
            found.for_each(|&(basics, pattern)| add(basics, describe(pattern)));
        }
        for word in words(&line.code).filter(|word| !listing.variables.contains(*word)) {
            let from_word = &line.code[word.as_ptr().addr() - line.code.as_ptr().addr()..];
            let found =
                functions.iter().filter(|(_, it)| word[0] == it[0] && matches(it, from_word));
            found.for_each(|&(basics, pattern)| add(basics, describe(pattern)));
        }
        if numbers_optional && !line.numbered {
            add(DIGITAL_RESEARCH | QUICK, "no line number".into());
        }
        shapes(line, listing).for_each(|(basics, what)| add(basics, what.into()));
    }
    signs
}

/// The signs that are not keywords.
fn shapes(line: &Line, listing: &Listing) -> impl Iterator<Item = (Basics, &'static str)> {
    let code = &line.code[..];
    let any_statement = |test: &dyn Fn(&[u8]) -> bool| line.statements.iter().any(|it| test(it));
    let is_long_variable = |word: &[u8]| {
        word.iter().take(3).filter(|byte| byte.is_ascii_alphabetic()).count() == 2
            && listing.variables.contains(word)
    };
    let is_label = !line.numbered && matches(b"n:e", code) && !code.starts_with(b"PRINT");
    let shapes = [
        (BAZIC, "statements joined by \\", has_backslash_statement(code)),
        (BAZIC, "a substring", has_substring(code, listing)),
        (DIGITAL_RESEARCH, "a \\ that continues it", code.ends_with(b"\\")),
        (SSB, "a setting such as DIGITS=", any_statement(&|it| is_setting(it, listing))),
        (PC | TDL, "a ' remark", code.ends_with(b"'")),
        (PC, "an &H constant", matches(b"~&H", code)),
        (QUICK, "? for PRINT, and no number", !line.numbered && code.starts_with(b"?")),
        (QUICK | CB80, "a named label", is_label),
        (QUICK, "a block IF", matches(b"IF~ THENe", code)),
        (LONG_NAMES, "a two-letter name", words(code).any(is_long_variable)),
        (COMMODORE, "a {CLR} code", matches(b"~\"{CLR}", &line.text.to_ascii_uppercase())),
    ];
    shapes.into_iter().filter(|(.., found)| *found).map(|(basics, what, _)| (basics, what))
}

/// Microsoft's `\` divides, so a statement must follow it.
fn has_backslash_statement(code: &[u8]) -> bool {
    const STARTS: &str = "PRINT ! IF GOTO GOSUB FORb NEXT INPUT READ DIM RETURN REMe ENDb STOP";
    let compares = matches(b"~IF", code) || matches(b"~WHILE", code);
    code.split(|&byte| byte == b'\\').skip(1).map(<[u8]>::trim_ascii_start).any(|after| {
        STARTS.split(' ').any(|start| matches(start.as_bytes(), after))
            || (is_assignment(after) && !compares)
    })
}

/// Two subscripts on a string that was dimensioned with one.
fn has_substring(code: &[u8], listing: &Listing) -> bool {
    let dimensioned = |name: &[u8]| {
        let pattern = [b"DIM~", name, b"(d)"].concat();
        listing.lines.iter().flat_map(|line| &line.statements).any(|it| matches(&pattern, it))
    };
    let has_two = |rest: &[u8]| ["v$(d,", "v$(n,"].iter().any(|it| matches(it.as_bytes(), rest));
    let is_short = |at: usize| at == 0 || !code[at - 1].is_ascii_alphanumeric();
    let found = (0..code.len()).find(|&at| is_short(at) && has_two(&code[at..]));
    found.is_some_and(|at| dimensioned(&code[at..at + 2]))
}

fn is_setting(statement: &[u8], listing: &Listing) -> bool {
    let sets = |statement: &[u8], name: &[u8]| {
        statement.strip_prefix(name).is_some_and(|rest| rest.starts_with(b"="))
    };
    SETTINGS.iter().map(|name| name.as_bytes()).any(|name| {
        let only_sets = |line: &Line| {
            words(&line.code).filter(|word| *word == name).count()
                <= line.statements.iter().filter(|it| sets(it, name)).count()
        };
        sets(statement, name) && listing.lines.iter().all(only_sets)
    })
}

/// A pattern's keyword, for a message.
fn describe(pattern: &[u8]) -> String {
    let is_literal = |byte: &&u8| !byte.is_ascii_lowercase() && !b"~(\"".contains(byte);
    let keyword: String = pattern.iter().take_while(is_literal).map(|&it| char::from(it)).collect();
    let is_whole = matches!(pattern[keyword.len()..], [] | [b'e' | b'b' | b'(']);
    // Patterns have lost their blanks.
    let first_word =
        FIRST_WORDS.iter().find(|word| keyword.starts_with(*word) && keyword != **word);
    let keyword = match first_word {
        Some(&"KEY") => "KEY".to_owned(),
        Some(word) => format!("{word} {}", &keyword[word.len()..]),
        None => keyword,
    };
    if is_whole { keyword } else { format!("its own form of {keyword}") }
}
