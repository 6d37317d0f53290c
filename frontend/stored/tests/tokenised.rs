//! The tokenised forms list as their originals did.

use basc_stored::{Family, Form, decode, decode_tdl_program, protect_ibm, tokenise_ibm};

fn check(bytes: &[u8], form: Form, text: &str) {
    let decoded = decode(bytes, None).unwrap();
    assert_eq!((decoded.form, &*String::from_utf8_lossy(&decoded.text)), (form, text));
}

/// A tokenised IBM program of one line, numbered 10.
fn ibm_line(tokens: &[u8]) -> Vec<u8> {
    let link = (0x126E + 5 + tokens.len() as u16).to_le_bytes();
    [b"\xFF", &link[..], b"\x0A\0", tokens, b"\0\0\0\x1A"].concat()
}

#[test]
fn ibm_tokens_both_ways() {
    let lines: [(&[u8], &str); 7] = [
        (
            b"\x8B A\xE7\x0F\x0A \xCD \x0E\x14\0 :\xA1 \x91\"\x91",
            "IF A=10 THEN 20 ELSE PRINT\"\u{FFFD}",
        ),
        (b"\xB1\xE9 \x12::\x8F\xD9 to:\"", "WHILE 1:' to:\""),
        (b"\x84 to,\":\":\x95 X \x89 \x0E\x01\0,\x0E\x02\0", "DATA to,\":\":ON X GOTO 1,2"),
        (b"A\xE7\x0C\xFF\0\xE9\x0B\x08\0\xEA\x1C\0\x01", "A=&HFF+&O10-256"),
        (b"A\xE7\x1D\0\0\0\x80\xEB\x1D\0\0\0\x81\xEC\x1F\0\0\0\0\0\0\x20\x84", "A=.5*1!/10#"),
        (b"A$\xE7\xFF\x96(\xD1X(\xD0\x12(\x11)))", "A$=CHR$(FNX(USR1(0)))"),
        (b"TOTAL\xE7\x12:\n\xFE\x8C \"A\"", "TOTAL=1:\rCHAIN \"A\""),
    ];
    for (tokens, text) in lines {
        check(&ibm_line(tokens), Form::IbmTokenised, &format!("10 {text}\n"));
        let listing = decode(&ibm_line(tokens), None).unwrap().text;
        assert_eq!(tokenise_ibm(&listing), ibm_line(tokens), "{text}");
    }
    assert_eq!(tokenise_ibm(b"10 ?a:go to 5\n"), ibm_line(b"\x91A:\x89 \x0E\x05\0"));
}

#[test]
fn ibm_listing_parts_keywords_from_names() {
    check(&ibm_line(b"\x82I\xE7A\xCCB"), Form::IbmTokenised, "10 FOR I=A TO B\n");
}

#[test]
fn ibm_exact_text_keeps_what_the_listing_loses() {
    let program = ibm_line(b"VIEW\xE7\x1D\x01\0\0\x81");
    let decoded = decode(&program, None).unwrap();
    assert_eq!(decoded.text, b"10 VIEW=1!\n");
    assert_eq!(decoded.source(), b"10 VIEW.=\x1D01000081\n");
    assert_eq!(tokenise_ibm(b"10 \x1D01000081"), ibm_line(b"\x1D\x01\0\0\x81"));
}

#[test]
fn ibm_protected() {
    let text = "10 PRINT \"A SECRET OF SOME LENGTH\"\n20 END\n";
    let protected = protect_ibm(text.as_bytes());
    // The link's low byte, 8E: ((8E - 13) xor A9 xor 1E) + 11.
    assert_eq!(protected[..2], [0xFE, 0x41]);
    check(&protected, Form::IbmProtected, text);
}

#[test]
fn a_cut_ibm_file_keeps_its_whole_lines() {
    let program = tokenise_ibm(b"10 END\n20 A=1.5\n");
    let decoded = decode(&program[..program.len() - 6], None).unwrap();
    assert_eq!(decoded.text, b"10 END\n");
    assert_eq!(decoded.notes[0].message, "the file is cut off within line 20");
}

#[test]
fn north_star() {
    let program = b"\x0A\x0A\0 \x88 \x9A\x0D\x22\r\x09\x14\0\xA0\\\x8F \xA0\r\x01junk";
    check(program, Form::NorthStarTokenised, "10 GOTO 8717\n20CLS\\REM RUN\n");
}

#[test]
fn tdl_programs_by_id() {
    let file =
        b"A\x10\x39\x0A\0\x8A A \xA2 \x8F :\xC9 \x80\0\0\0\xFFBNOTE\0\x10\x39\x05\0\x96\0\0\0\x1A";
    check(file, Form::TdlSaved, "10 IF A THEN STOP ELSE END\n");
    assert_eq!(decode_tdl_program(file, b'B').unwrap().text, b"5 PRINT\n");
    assert_eq!(decode_tdl_program(file, b'C'), None);
    check(b"\xC0\x30\x0A\0\x89\0\0\0", Form::TdlSaved, "10 FNEND\n");
    check(b"\xB0\x23\x0A\0\x89\0\0\0", Form::TdlSaved, "10 RUN\n");
}

#[test]
fn fdos() {
    let program = b"\0\x10\x1E\xD2\x09A=1\0\x12\x34\x1E\x8D\x0EFNA(\xD8)=X\0";
    check(program, Form::FdosImage, "0010 LET A=1\n1234 DEF FNA(X)=X\n");
    assert_eq!(decode(program, None).unwrap().family, Some(Family::Ssb));
}

#[test]
fn no_prefix_of_a_stored_form_panics() {
    let forms: [&[u8]; 5] = [
        &tokenise_ibm(b"10 DATA \"A:\n20 A#=1D5+FNA(&H1)' B\n"),
        b"\x0A\x0A\0 \x88 \x9A\x0D\x22\r\x01",
        b"\xFFBNOTE\0\x10\x39\x05\0\x96\0\0\0",
        b"\0\x10\x1E\xD2\x09A=1\0",
        b"\x76\xFF\x82\0A\0\x01\0\xBE\xFF\xFF\xFE\x04",
    ];
    for form in forms {
        assert!(decode(form, None).is_ok());
        (0..form.len()).for_each(|len| drop(decode(&form[..len], None)));
    }
}
