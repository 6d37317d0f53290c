//! `basc disk`, and programs inside images.

use crate::{Folder, assert_has};

#[test]
fn files_go_in_and_come_out() {
    let folder = Folder::with(&[("note.txt", "some text\r\n")]);
    for format in ["fat360", "ibm-3740", "kpii", "dos68"] {
        folder.basc(&format!("disk new {format}.img --format {format}"), 0);
        folder.basc(&format!("disk put {format}.img note.txt"), 0);
        assert_has(
            &folder.basc(&format!("disk ls {format}.img"), 0),
            &["NOTE.TXT", "1 file,", format],
        );
        assert_eq!(folder.basc(&format!("disk get {format}.img note.txt -"), 0), "some text\r\n");
    }
    folder.basc("disk put fat360.img note.txt docs/old/a.txt", 0);
    folder.basc("disk get fat360.img docs/old/*.txt", 0);
    assert_eq!(folder.read("A.TXT"), "some text\r\n");
}

#[test]
fn a_refusal_names_its_cause_and_changes_nothing() {
    let folder = Folder::with(&[("big", &"x".repeat(200_000)), ("text.img", "no disk")]);
    folder.basc("disk new a.img --format fat160", 0);
    let before = std::fs::read(folder.path("a.img")).unwrap();
    assert_has(&folder.basc("disk new a.img", 1), &["exists already"]);
    assert_has(&folder.basc("disk get a.img gone", 1), &["gone: file not found"]);
    assert_has(&folder.basc("disk ls text.img", 1), &["text.img: not a disk image"]);
    assert_has(&folder.basc("disk new b.img --format zip", 2), &["fat360"]);
    assert!(std::fs::read(folder.path("a.img")).unwrap() == before);
    assert_has(&folder.basc("disk put a.img big", 1), &["big: disk full"]);
    assert_has(&folder.basc("disk ls a.img", 0), &["0 files"]);
}

#[test]
fn every_command_reaches_into_an_image() {
    let second = "10 OPEN \"I\",1,\"WORD.DAT\":INPUT #1,A$:PRINT A$:END\n20 PRINT (\n";
    let files =
        [("menu.bas", "10 RUN \"next\"\n"), ("next.bas", second), ("word.dat", "FOUND\r\n")];
    let folder = Folder::with(&files);
    folder.basc("disk new a.img", 0);
    for (name, _) in files {
        folder.basc(&format!("disk put a.img {name}"), 0);
        std::fs::remove_file(folder.path(name)).unwrap();
    }
    assert_eq!(folder.basc("list a.img/menu.bas", 0), files[0].1);
    assert_eq!(folder.basc("run a.img/MENU.BAS", 0), "FOUND\n");
    assert_eq!(folder.basc("interpret a.img/MENU.BAS", 0), "FOUND\n");
    assert_has(&folder.basc("build a.img/MENU.BAS", 0), &["--> a.img/NEXT.BAS:2"]);
    assert_has(&folder.basc("check a.img", 0), &["--> a.img/NEXT.BAS:2"]);
    assert_has(&folder.basc("compare a.img", 0), &["2 same, 0 different, 0 skipped"]);
    assert_has(&folder.basc("batch a.img -o out", 0), &["2 compiled, 0 failed, 0 skipped"]);
    assert_eq!(folder.start("out/MENU", ""), "FOUND\n");
    assert_has(&folder.basc("list a.img/other.bas", 1), &["a.img holds no other.bas"]);
}
