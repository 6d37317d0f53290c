//! What CBASIC's parser says about faulty and doubtful programs.

use basc_frontend::diagnostic::Severity::{self, Error, Warning};
use basc_frontend::parse::{Settings, parse};
use basc_rt::{DialectId, Language};

/// Parses with the version left to a guess. Each message must contain its expected words.
fn check(text: &str, expected: &[(Severity, u32, &str)]) {
    let include = |name: &[u8]| match name {
        b"FAULTY" => Some(b"A = 1\nB = \"X\"\n".to_vec()),
        b"SELF" => Some(b"%INCLUDE SELF\n".to_vec()),
        _ => None,
    };
    let language = Language::new(DialectId::Cbasic.dialect());
    let settings = Settings { is_guessed: true, include: &include, ..Settings::new(language) };
    let found = parse(text.as_bytes(), settings).diagnostics;
    assert_eq!(found.len(), expected.len(), "{found:#?}");
    for (found, &(severity, line, words)) in found.iter().zip(expected) {
        assert_eq!((found.severity, found.line), (severity, Some(line)), "{found:?}");
        assert!(found.message.contains(words), "{found:?}");
    }
}

#[test]
fn reports_every_error_once() {
    let text = "GOTO 5\nA$ = 1 : B = A$ * 2\nFOR I = 1 TO\nNEXT I\nIF ( THEN X = 1 ELSE X = 2\n\
                PRINT T(1), \\\n FNX\nWEND\nWHILE 1\nPRINT \"OPEN\n";
    check(
        text,
        &[
            (Error, 1, "no label 5"),
            (Error, 2, "expected a string"),
            (Error, 2, "cannot be combined"),
            (Error, 3, "expected an expression"),
            (Error, 5, "expected an expression"),
            (Error, 6, "no DIM"),
            (Error, 7, "no DEF"),
            (Error, 8, "no WHILE"),
            (Error, 9, "no WEND"),
            (Error, 10, "no closing quote"),
        ],
    );
}

#[test]
fn keeps_jumps_inside_their_function() {
    let text = "1 DEF FNA\n2 GOTO 1\nIF END #1 THEN 1\nFEND\nGOSUB 2\n";
    check(text, &[(Error, 2, "may leave"), (Error, 5, "may enter")]);
}

#[test]
fn minds_a_repeated_label_only_if_it_is_named() {
    check(
        "1 X = 1\n1 X = 2\n2 X = 3\n2 GOTO 2\n",
        &[(Warning, 2, "label 1"), (Error, 4, "label 2")],
    );
}

#[test]
fn names_the_lines_of_each_file() {
    check(
        "%INCLUDE FAULTY\n%INCLUDE SELF\n%INCLUDE ABSENT\nNEXT\nEND\n%INCLUDE ABSENT\n",
        &[
            (Error, 1, "line 2 of the included file FAULTY"),
            (Error, 2, "includes itself"),
            (Error, 3, "cannot find ABSENT"),
            (Error, 4, "no FOR"),
        ],
    );
}

#[test]
fn warns_where_the_versions_differ() {
    let text = "X = 6/3 + 1.0/3\nX = SQR(1/3)\nX = 200*200\nX = LEN(A$)/2\n";
    check(text, &[(Warning, 2, "fraction"), (Warning, 3, "wrap"), (Warning, 4, "fraction")]);
    check("X% = 1/3\n", &[]);
}

#[test]
fn bounds_nesting() {
    check(&format!("X = {}1\n", "(".repeat(5000)), &[(Error, 1, "levels")]);
}
