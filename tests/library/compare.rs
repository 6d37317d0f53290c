//! `basc compare`.

use crate::{Folder, assert_has, printed};

/// Compares a program, with a linker that changes HELLO to JELLO in the compiled code alone.
#[cfg(unix)]
fn with_planted_fault(program: &str) -> String {
    use std::os::unix::fs::PermissionsExt;
    let linker = "#!/bin/sh\nLC_ALL=C sed -i s/HELLO/JELLO/ *.o\nexec cc \"$@\"\n";
    let folder = Folder::with(&[("p/a.bas", program), ("cc", linker)]);
    std::fs::set_permissions(folder.path("cc"), PermissionsExt::from_mode(0o755)).unwrap();
    let text = printed(folder.command("compare p").env("BASC_CC", folder.path("cc")), 1);
    assert!(text.ends_with("0 same, 1 different, 0 skipped\n"), "{text}");
    text
}

#[test]
#[cfg(unix)]
fn a_planted_fault_in_the_output_is_traced_to_its_line() {
    let text = with_planted_fault("10 PRINT \"A\"\n20 PRINT \"HELLO\"\n30 PRINT \"B\"\n");
    let sides = ["interpreted: \"HELLO\"", "native: \"JELLO\""];
    assert_has(&text, &[sides[0], sides[1], "printed by line 20: 20 PRINT \"HELLO\""]);
}

#[test]
#[cfg(unix)]
fn planted_faults_in_files_screens_and_endings_are_caught() {
    let held = "10 A$=\"HELLO\":N=ASC(A$)\n20 ";
    for (statement, finding) in [
        ("OPEN \"O\",1,\"OUT.DAT\":PRINT #1,A$", "the file OUT.DAT differs"),
        ("DEF SEG=&HB800:POKE 0,N", "the last screen differs"),
        ("SCREEN 1:PSET(N,9)", "the last screen's pixels differ"),
        ("IF N=74 THEN ERROR 5", "the ending differs"),
    ] {
        assert_has(&with_planted_fault(&format!("{held}{statement}\n")), &[finding]);
    }
}

#[test]
fn answers_come_from_the_programs_own_constants() {
    let program = "10 INPUT \"PASSWORD\";P$:IF P$<>\"XYZZY\" THEN 10\n\
                   20 INPUT A,B:IF A<>1982 THEN 20\n\
                   30 K$=INKEY$:IF K$<>\"%\" THEN 30\n\
                   40 INPUT C:ON C GOTO 50,60,70:GOTO 40\n\
                   50 GOTO 40\n60 GOTO 40\n70 GOTO 40\n";
    let folder = Folder::with(&[("a.bas", program), ("keys", "NO\n")]);
    assert_has(&folder.basc("compare a.bas", 0), &["100% of 7 lines reached"]);
    assert_has(&folder.basc("compare a.bas --input keys", 0), &["14% of 7 lines reached"]);
}

#[test]
fn endless_and_destructive_programs_leave_the_folder_alone() {
    let folder = Folder::with(&[
        ("p/endless.bas", "10 I=I+1:PRINT I;RND;TIMER:GOTO 10\n"),
        ("p/kill.bas", "10 KILL \"NOTES.DAT\":RUN \"ENDLESS\"\n"),
        ("p/NOTES.DAT", "keep"),
        ("p/quick.bas", "DECLARE SUB Greet ()\nSUB Greet\nPRINT 1\nEND SUB\n"),
    ]);
    let text = folder.basc("compare p --budget 3000", 0);
    assert!(
        text.ends_with("2 same, 0 different, 0 skipped\n") && !text.contains("ends in"),
        "{text}"
    );
    assert_eq!(folder.read("p/NOTES.DAT"), "keep");
}

#[test]
fn an_empty_name_is_not_the_result_of_a_merge() {
    let program = "10 INPUT A$:IF A$=\"M\" THEN CHAIN MERGE \"B\",100\n\
                   20 ON ERROR GOTO 30:LOAD A$,R\n30 PRINT ERR:END\n";
    let folder = Folder::with(&[("A.BAS", program), ("B.BAS", "100 END\n"), ("keys", ".\n")]);
    assert_has(&folder.basc("compare A.BAS --input keys", 0), &["100% of 3 lines", "1 same"]);
}

#[test]
fn an_outside_interpreter_gets_the_name_as_one_word() {
    let folder = Folder::with(&[("it's a; b.bas", "10 INPUT N:PRINT 1/3+N\n")]);
    let against = |flags: &str, status| {
        let command = format!("'{}' interpret {flags} {{}}", env!("CARGO_BIN_EXE_basc"));
        printed(folder.command("compare . --against").arg(command), status)
    };
    assert_has(&against("", 0), &["1 same, 0 different"]);
    assert_has(&against("--dialect tdl", 1), &["outside:", "printed by line 10"]);
    assert_has(&folder.basc("compare . --against no-such-basic", 1), &["`no-such-basic`"]);
}
