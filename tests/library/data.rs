//! Data files and keys as today's editors save them.

use crate::{Folder, assert_has, printed};

#[test]
fn line_ends_and_a_marked_encoding_make_no_difference() {
    let show = "PRINT A$;\"/\";C$;\"/\";B+D";
    let programs = [
        (
            "ibm",
            format!(
                "10 OPEN \"I\",1,\"D.DAT\":INPUT #1,A$,B,C$:LINE INPUT #1,D$:D=VAL(D$):{show}\n"
            ),
        ),
        (
            "tdl",
            format!("10 OPEN #1,\"I\",\"D.DAT\":INPUT #1,A$,B:INPUT #1,C$:INPUT #1,D:{show}\n"),
        ),
        ("cbasic", format!("OPEN \"D.DAT\" AS 1\nREAD #1;A$,B,C$,D\n{show}\n")),
    ];
    for (dialect, program) in programs {
        let folder = Folder::with(&[("a.bas", &program)]);
        for (mark, end) in [("", "\r\n"), ("", "\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\n")] {
            folder.write("D.DAT", &format!("{mark}fig,3{end}\"pear, green\"{end}4{end}"));
            let output = folder.basc(&format!("interpret a.bas --dialect {dialect}"), 0);
            assert_eq!(output.trim_end(), "fig/pear, green/ 7", "{dialect} {mark:?} {end:?}");
        }
        let text = "\u{feff}fig,3\r\n\"pear, green\"\r\n4\r\n";
        for bytes in [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
            std::fs::write(folder.path("D.DAT"), bytes).unwrap();
            let output = folder.basc(&format!("interpret a.bas --dialect {dialect}"), 0);
            assert_eq!(output.trim_end(), "fig/pear, green/ 7", "{dialect}");
        }
    }
}

#[test]
fn a_marked_files_letters_become_those_of_the_pc() {
    let program = "10 OPEN \"I\",1,\"D.DAT\":INPUT #1,A$:PRINT A$;LEN(A$);EOF(1)\n";
    let (folder, text) = (Folder::with(&[("a.bas", program)]), "\u{feff}Zoë\r\n");
    for bytes in [text.into(), utf16(text, u16::to_le_bytes)] {
        std::fs::write(folder.path("D.DAT"), bytes).unwrap();
        assert_eq!(folder.basc("interpret a.bas", 0), "Zoë 3 -1 \n");
    }
}

#[test]
fn keys_are_unicode_or_else_warned_of() {
    let folder = Folder::with(&[("a.bas", "10 INPUT A$,N:PRINT ASC(MID$(A$,3));N\n")]);
    let typing = |keys: Vec<u8>| printed(folder.command("interpret a.bas").write_stdin(keys), 0);
    let text = "\u{feff}Zoë,7\r\n";
    for keys in [text.into(), utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)] {
        assert_eq!(typing(keys), "? Zoë,7\n 137  7 \n");
    }
    assert_has(&typing(b"Zo\xEB,7\n".into()), &[" 235  7", "not UTF-8", "437's δ", "cp1252"]);
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
