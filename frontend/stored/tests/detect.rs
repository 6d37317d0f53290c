//! Which BASIC a file is taken for, and why.

use basc_stored::{Detection, Family, detect};

fn check(text: &str, family: Family, reason: &str) {
    let expected = Detection::Ours { family, reason: reason.into() };
    assert_eq!(detect(text.as_bytes(), "PROG.BAS"), expected);
}

#[test]
fn ours() {
    check("10 PRINT \"HI\"", Family::Ibm, "it is a plain Microsoft-style listing");
    check("10 A=B\\C:locate 1,1", Family::Ibm, "line 10 has LOCATE");
    check("10 A=1\\PRINT A", Family::Bazic, "line 10 has statements joined by \\");
    check("10 DIM A$(9)\n20 PRINT A$(2,3)", Family::Bazic, "line 20 has a substring");
    check("10 PRECISION 4", Family::Tdl, "line 10 has PRECISION");
    check("10 DIGITS=2:PRINT 1", Family::Ssb, "line 10 has a setting such as DIGITS=");
    check("A=1\nPRINT A", Family::Cbasic, "line 1 of the file has no line number");
}

#[test]
fn a_variable_is_no_keyword() {
    let plain = "it is a plain Microsoft-style listing";
    check(
        "10 DIGITS=2:PI=3:PRECISION=1:DIM SQRT(5)\n20 PRINT DIGITS,PI,SQRT(1)",
        Family::Ibm,
        plain,
    );
}

#[test]
fn foreign() {
    let samples: [(&[u8], &str); 7] = [
        (b"a$=command$\n? a$", "QuickBASIC"),
        (b"for a=1 to 3\nshell \"dir\"\nnext", "QuickBASIC"),
        (b"IF A THEN\nPRINT A\nEND IF", "QuickBASIC"),
        (b"10 HOME\n20 VTAB 5", "Applesoft"),
        (b"10 POKE 53280,0", "Commodore"),
        (b"\x01\x08\x07\x08\x0A\0\x99\0\0\0", "Commodore"),
        (b"\xFF\x10\x62\x0A\0A\xF0\x12:B\xF0\x12\0\0\0", "Microsoft's BASIC-80"),
    ];
    for (bytes, name) in samples {
        let found = detect(bytes, "PROG.BAS");
        assert!(matches!(&found, Detection::Foreign(it) if it.starts_with(name)), "{found:?}");
    }
}

#[test]
fn no_program() {
    let samples: [(&[u8], &str); 4] = [
        (b"\r\n", "an empty file"),
        (b"Read this first.\nOnly then start the game.", "text that is not BASIC"),
        (b"10,20\n30,40\n", "text that is not BASIC"),
        (b"MZ\x90\0\x03\0\0\0\x04\0\0\0", "a DOS or Windows executable"),
    ];
    for (bytes, kind) in samples {
        assert_eq!(detect(bytes, "PROG.BAS"), Detection::NoProgram(kind.into()));
    }
}
