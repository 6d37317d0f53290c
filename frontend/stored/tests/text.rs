//! Text as people save it gives the same program as a clean file.

use basc_stored::{Family, decode};

const CLEAN: &[u8] = b"10 PRINT \"caf\x82\"\n20 END\n";

fn check(bytes: &[u8], family: Option<Family>, text: &[u8], note_lines: &[usize]) {
    let decoded = decode(bytes, family).unwrap();
    assert_eq!(decoded.text.escape_ascii().to_string(), text.escape_ascii().to_string());
    assert_eq!(decoded.notes.iter().map(|note| note.line).collect::<Vec<_>>(), note_lines);
}

#[test]
fn encodings() {
    let text = "10\u{a0}PRINT \"café\"\r\n20 END";
    let marked = format!("\u{feff}{text}");
    for text in [text, &marked] {
        check(text.as_bytes(), None, CLEAN, &[]);
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            check(&text.encode_utf16().flat_map(unit).collect::<Vec<_>>(), None, CLEAN, &[]);
        }
    }
    check(b"10\xA0PRINT \"caf\x82\"\r20 END\r\x1Aold text\xFF", None, CLEAN, &[]);
    check(b"10 ?\"\xC4\xBF\"", None, b"10 ?\"\xC4\xBF\"\n", &[]);
}

#[test]
fn high_bits_of_cpm_text() {
    let all: Vec<u8> = b"10 PRINT \"A\"\r\n\x1Ajunk".iter().map(|byte| byte | 0x80).collect();
    check(&all, None, b"10 PRINT \"A\"\n", &[]);
    check(b"A=1\r\nPRIN\xD4 A\r\n", Some(Family::Cbasic), b"A=1\nPRINT A\n", &[]);
}

#[test]
fn line_continuation() {
    check(b"10 A=1:\n\r B=2:\n C=3\r\n20 END\r\n", None, b"10 A=1:\r B=2:\r C=3\n20 END\n", &[]);
    check(b"10 A=1\n20 B=2\r\n30 END\r\n", None, b"10 A=1\n20 B=2\n30 END\n", &[]);
    check(b"10 A=1\n\r20 END\n\r", None, b"10 A=1\n20 END\n", &[]);
}

#[test]
fn doubts_name_their_line() {
    check(b"#!/usr/bin/env basc\n10 END\n", None, b"\n10 END\n", &[]);
    check(b"\nMY GAME\n10 END\n", None, b"\n\n10 END\n", &[2]);
    check(b"A=1\n10 END\n", Some(Family::Cbasic), b"A=1\n10 END\n", &[]);
    check("5 A=1\n10 ?“A”\n".as_bytes(), None, b"5 A=1\n10 ?\"A\"\n", &[2]);
    check(b"5 A=1\r\n10 ?\x93A\x94\r\n", None, b"5 A=1\n10 ?\"A\"\n", &[2]);
    check("10 ?\"€♥\"\n20 REM €\n".as_bytes(), None, b"10 ?\"?\x03\"\n20 REM ?\n", &[1]);
}

#[test]
fn binary_data_is_refused() {
    assert!(decode(b"MZ\x90\0\x03\0\0\0\x04\0\0\0\xFF\xFF", None).is_err());
}
