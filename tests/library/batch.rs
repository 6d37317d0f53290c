//! `basc batch`.

use serde_json::Value;

use crate::{Folder, assert_has};

/// A field of each entry of the JSON report, with the entry's source.
fn column(folder: &Folder, field: &str) -> Vec<String> {
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    let entries = report["programs"].as_array().unwrap().iter();
    entries.map(|it| format!("{} {}", it["source"], it[field]).replace('"', "")).collect()
}

#[test]
fn the_tree_keeps_its_shape_and_its_data() {
    let folder = Folder::with(&[
        ("in/a/show.bas", "10 OPEN \"I\",1,\"SHOW\":INPUT #1,A$:PRINT A$\n"),
        ("in/a/show", "from the file\r\n"),
        ("in/b/twin.bas", "10 PRINT \"ONE\"\n"),
        ("in/b/TWIN.ASC", "10 PRINT \"TWO\"\n"),
        ("in/broken.bas", "%CHAIN 1,1,1,1\nPRINT (\n"),
        ("in/quick.bas", "DECLARE SUB Greet ()\nSUB Greet\nPRINT 1\nEND SUB\n"),
    ]);
    let text = folder.basc("batch in -o out --report r.json", 1);
    assert!(text.ends_with("3 compiled, 1 failed, 1 skipped\n"), "{text}");
    assert_has(&text, &["failed   in/broken.bas: line 2", "QuickBASIC"]);
    let outputs = [
        "in/a/show.bas out/a/show-2",
        "in/b/TWIN.ASC out/b/TWIN-2",
        "in/b/twin.bas out/b/twin",
        "in/broken.bas null",
        "in/quick.bas null",
    ];
    assert_eq!(column(&folder, "output"), outputs);
    assert_eq!(folder.start("out/a/show-2", ""), "from the file\n");
    assert_eq!(folder.start("out/b/twin", "") + &folder.start("out/b/TWIN-2", ""), "ONE\nTWO\n");
}

#[test]
#[cfg(unix)]
fn a_menu_and_its_programs_are_one_file() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::with(&[("in/MENU.BAS", "10 INPUT N$:IF N$>\"\" THEN RUN N$\n")]);
    for number in 1..=20 {
        folder.write(&format!("in/P{number}.BAS"), &format!("10 PRINT {number}:RUN \"menu\"\n"));
    }
    assert_has(&folder.basc("batch in -o out", 0), &["21 compiled"]);
    assert_eq!(folder.path("out/MENU").metadata().unwrap().nlink(), 21);
    assert_eq!(folder.start("out/P7", "p12\n\n"), " 7 \n? p12\n 12 \n? \n");
}

#[test]
fn a_second_run_rebuilds_only_what_changed() {
    let folder = Folder::with(&[
        ("in/a.bas", "10 RUN \"b\"\n"),
        ("in/b.bas", "10 PRINT 1\n"),
        ("in/c.bas", "10 PRINT 2\n"),
        ("in/score.dat", "none"),
    ]);
    let rebuilt = |flags: &str| {
        folder.basc(&format!("batch in -o in/out --report r.json {flags}"), 0);
        column(&folder, "rebuilt").iter().map(|it| it.ends_with("true")).collect::<Vec<_>>()
    };
    assert_eq!(rebuilt(""), [true; 3]);
    folder.write("in/out/score.dat", "high");
    assert_eq!(rebuilt(""), [false; 3]);
    assert_eq!(folder.read("in/out/score.dat"), "high");
    folder.write("in/b.bas", "10 PRINT 3\n");
    assert_eq!(rebuilt(""), [true, true, false]);
    assert_eq!(folder.start("in/out/a", ""), " 3 \n");
    std::fs::remove_file(folder.path("in/out/c")).unwrap();
    assert_eq!(rebuilt(""), [false, false, true]);
    assert_eq!(rebuilt("--math fast"), [true; 3]);
}

#[test]
fn a_page_that_quotes_a_listing_is_no_program() {
    let page = "<pre>\n10 FOR I=1 TO 9\n20 PRINT I\n30 PRINT I*I\n40 NEXT\n50 END\n</pre>\n";
    let folder = Folder::with(&[("in/page.html", page)]);
    assert_has(&folder.basc("batch in -o out", 0), &["0 compiled, 0 failed, 1 skipped"]);
    assert_eq!(folder.read("out/page.html"), page);
}

#[test]
fn sources_are_never_written_over() {
    let folder = Folder::with(&[("in/TREK", "10 PRINT 1\n")]);
    assert_has(&folder.basc("batch in -o in", 1), &["it holds the sources"]);
    folder.basc("batch in/TREK -o in", 0);
    assert_eq!(folder.read("in/TREK"), "10 PRINT 1\n");
    assert_eq!(folder.start("in/TREK-2", ""), " 1 \n");
}

#[test]
fn without_a_linker_each_program_fails_and_says_why() {
    let folder = Folder::with(&[("in/a.bas", "10 PRINT 1\n"), ("in/b.bas", "10 PRINT 2\n")]);
    let text = crate::printed(folder.command("batch in -o out").env("BASC_CC", "no-such-cc"), 1);
    assert_has(&text, &["`no-such-cc` was not found", "0 compiled, 2 failed"]);
}
