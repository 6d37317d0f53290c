//! `basc check`.

use serde_json::{Value, json};

use crate::{Folder, assert_has};

fn check(program: &str, flags: &str) -> String {
    Folder::with(&[("a.bas", program)]).basc(&format!("check a.bas {flags}"), 0)
}

#[test]
fn dead_code_and_missing_lines_are_warned_of() {
    let program = "10 GOTO 50\n20 PRINT 1\n30 REM\n40 PRINT 2\n50 IF A THEN 99\n\
                   60 STOP\n70 DATA 1\n80 END\n";
    let text = check(program, "");
    assert_has(&text, &["line 20: the code from here to line 40 is unreachable", "no line 99"]);
    assert_eq!(text.matches("warning").count(), 2, "{text}");
}

#[test]
fn notes_give_the_dialect_and_the_interpreter_their_reasons() {
    assert_has(&check("10 ERRSET 10,A,B\n", ""), &["the dialect is bazic: line 10 has ERRSET"]);
    assert_has(&check("10 INPUT A$:RUN A$\n", ""), &["the interpreter is linked in", "line 10"]);
}

#[test]
fn a_fix_is_suggested_where_there_is_one() {
    assert_has(&check("10 FORI=1TO9:NEXTI\n", "--dialect ibm"), &["`--crunched`"]);
    assert_has(&check("10 ERRSET 10,A,B\n", "--dialect ibm"), &["`--dialect bazic`"]);
    assert_has(
        &check("10 SCORE=1\n", "--crunched"),
        &["`OR` is read as a keyword even within `SCORE`"],
    );
    assert_has(&check("10 CHAIN \"ELSEWHERE\"\n", ""), &["`--with`"]);
}

#[test]
fn a_word_that_is_no_name_is_explained() {
    for (dialect, line, note) in [
        ("ibm", "10 NAME$=\"X\"", "`NAME` is a keyword in ibm"),
        ("ibm", "10 PRINT 1:COLOR=2", "`COLOR` is a keyword in ibm"),
        ("ibm", "10 LET TO=1", "`TO` is a keyword in ibm"),
        ("tdl", "10 TOTAL=1", "`TO` is read as a keyword even within `TOTAL`"),
        ("ssb", "10 COUNT=1", "`COUNT` cannot be a name: in ssb that is a letter"),
        ("ibm", "10 PRNT \"A\"", "`PRNT` is no statement in ibm"),
    ] {
        assert_has(&check(line, &format!("--dialect {dialect}")), &[note]);
    }
    for line in ["10 PRINT (AB", "10 PRINT MID$(A$)", "10 GOTO 5", "10 FOR I=1 TO"] {
        assert!(!check(line, "--dialect ibm").contains("note: line"), "{line}");
    }
}

#[test]
fn a_build_and_a_run_that_cannot_start_suggest_the_fix_too() {
    let folder = Folder::with(&[("a.bas", "10 FORI=1TO9:NEXTI\n"), ("b.bas", "SIZE=3\nPRINT 1\n")]);
    assert_has(&folder.basc("build a.bas --dialect ibm --emit ir", 0), &["`--crunched`"]);
    assert_has(&folder.basc("run b.bas", 1), &["`SIZE` is a keyword in cbasic"]);
}

#[test]
fn loading_stops_at_a_line_with_no_number() {
    let folder =
        Folder::with(&[("a.bas", "10 PRINT 1\n20 PRINT 2\n30 PRINT 3\nThe end\n40 PRINT 4\n")]);
    let warning = "line 4 of the file has no line number, so loading stops there";
    assert_has(&folder.basc("check a.bas --dialect ibm", 0), &[warning]);
    assert!(folder.basc("run a.bas --dialect ibm", 0).starts_with(" 1 \n 2 \n 3 \n"));
}

#[test]
fn the_cross_reference_has_only_what_the_text_says() {
    let program = "10 DIM A(3):N$=\"X\"\n20 FOR I%=1 TO 3:IF A(I%) THEN GOSUB 50\n\
                   30 NEXT:RESTORE 60:ON B# GOTO 10,40\n40 IF N$=\"\" THEN 10 ELSE END\n\
                   50 PRINT N$:RETURN\n60 DATA 1\n";
    let report: Value = serde_json::from_str(&check(program, "--xref --format json")).unwrap();
    let expected = json!({
        "variables": {"A()": [10, 20], "B#": [30], "I%": [20], "N$": [10, 40, 50]},
        "lines": {"10": [30, 40], "40": [30], "50": [20], "60": [30]},
    });
    assert_eq!(report["programs"][0]["xref"], expected);
    assert_has(&check(program, "--xref"), &["N$           10 40 50\n"]);
}
