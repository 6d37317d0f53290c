//! Host folders as drives: name matching, handles and confinement.

use std::fs;

use basc_disk::{DiskError, Drives, Mode};
use tempfile::TempDir;

/// Drive A is `root`, beside a file `outside` that no program may reach.
fn drives() -> (TempDir, Drives) {
    let temp = TempDir::new().unwrap();
    fs::create_dir_all(temp.path().join("root/Prog")).unwrap();
    fs::write(temp.path().join("root/Prog/LONGNAME.bas"), "program").unwrap();
    fs::write(temp.path().join("outside"), "private").unwrap();
    let drives = Drives::new(&[(b'a', temp.path().join("root"))], &[]).unwrap();
    (temp, drives)
}

#[test]
fn names_match_in_any_case_padded_or_too_long() {
    let (_temp, mut drives) = drives();
    for path in [r"a:\PROG\longname.BAS", "prog/LongNameIndeed.basic", r"prog\.\longname  .bas "] {
        assert_eq!(drives.read(path.as_bytes()).unwrap(), b"program", "{path}");
    }
    drives.change_dir(b"prog").unwrap();
    assert_eq!(drives.current_dir(b"").unwrap(), br"A:\Prog");
    assert_eq!(drives.read(br"..\nothing"), Err(DiskError::NotFound));
    assert_eq!(drives.read(br"nothing\x"), Err(DiskError::PathNotFound));
    assert_eq!(drives.read(b"a*b"), Err(DiskError::BadName));
    assert_eq!(drives.read(b"Q:x"), Err(DiskError::NoSuchDrive));
}

#[test]
fn wildcards_list_and_remove() {
    let (_temp, mut drives) = drives();
    for name in ["A.DAT", "AB.DAT", "ABC.DAT", "AB", ".hidden"] {
        drives.write(name.as_bytes(), b"").unwrap();
    }
    let names = |drives: &Drives, pattern: &[u8]| {
        let entries = drives.list(pattern).unwrap();
        entries.into_iter().map(|entry| entry.name).collect::<Vec<_>>().join(&b' ')
    };
    assert_eq!(names(&drives, b"a?.d*"), b"A.DAT AB.DAT");
    assert_eq!(names(&drives, b"*"), b"AB Prog");
    drives.remove(b"*.*").unwrap();
    assert_eq!(names(&drives, b"A:"), b"Prog");
    assert!(drives.entry(b".hidden").is_ok());
    assert_eq!(drives.remove(b"*.*"), Err(DiskError::NotFound));
}

#[test]
fn handles_share_what_is_written() {
    let (temp, mut drives) = drives();
    let mut writer = drives.open(b"DATA", Mode::CreateNew).unwrap();
    let mut reader = drives.open(b"data", Mode::Read).unwrap();
    writer.write(b"head").unwrap();
    writer.seek(16380);
    writer.write(b"across pages").unwrap();
    let mut bytes = vec![1; 20000];
    assert_eq!(reader.read(&mut bytes), Ok(16392));
    assert_eq!(&bytes[16378..16392], b"\0\0across pages");
    assert_eq!(reader.write(b"x"), Err(DiskError::ReadOnly));
    assert!(drives.is_open(b"Data"));
    drop((writer, reader));
    assert!(!drives.is_open(b"Data"));
    assert_eq!(fs::read(temp.path().join("root/DATA")).unwrap(), bytes[..16392]);
}

#[test]
fn only_changes_count_as_written() {
    let (_temp, mut drives) = drives();
    let path = b"prog/longname.bas";
    let mut file = drives.open(path, Mode::Append).unwrap();
    assert!(!drives.was_written(path));
    file.write(b"!").unwrap();
    assert!(drives.was_written(path));
    assert_eq!(drives.read(path).unwrap(), b"program!");
}

#[test]
fn paths_stay_inside_the_drive() {
    let (temp, mut drives) = drives();
    let absolute = temp.path().join("outside");
    for path in [r"..\outside", "prog/../../outside", ".. ./outside", absolute.to_str().unwrap()] {
        assert_eq!(drives.read(path.as_bytes()), Err(DiskError::PathNotFound), "{path}");
    }
}

#[cfg(unix)]
#[test]
fn links_stay_inside_the_drive() {
    let (temp, mut drives) = drives();
    let links = [("file", "../outside"), ("dir", ".."), ("dangling", "../new"), ("in", "Prog")];
    for (name, target) in links {
        std::os::unix::fs::symlink(target, temp.path().join("root").join(name)).unwrap();
    }
    assert_eq!(drives.read(b"file"), Err(DiskError::NotFound));
    assert_eq!(drives.read(b"dir/outside"), Err(DiskError::PathNotFound));
    assert_eq!(drives.write(b"file", b"x"), Err(DiskError::AccessDenied));
    assert_eq!(drives.write(b"dangling", b"x"), Err(DiskError::AccessDenied));
    assert_eq!(drives.read(b"in/longname.bas").unwrap(), b"program");
}
