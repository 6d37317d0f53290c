//! Data files as today's editors save them.

use crate::Folder;

#[test]
fn line_ends_and_a_byte_order_mark_make_no_difference() {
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
    }
}
