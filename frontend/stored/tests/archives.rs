//! Containers: nesting, unsafe names, damage and limits.

use std::io::{Cursor, Write};

use basc_disk::{Drives, Image};
use basc_stored::{Member, expand};

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(vec![]));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn member(path: &str, bytes: &[u8]) -> Member {
    Member { path: path.into(), bytes: bytes.into() }
}

#[test]
fn a_squeezed_file_in_a_library_on_a_disk_in_a_zip() {
    // One node: a 0 bit is the letter A, and a 1 bit the end.
    let squeezed = b"\x76\xFF\x82\0B:TWO.BAS\0\x01\0\xBE\xFF\xFF\xFE\x04";
    let mut library = vec![0xFF; 256];
    library[..16].copy_from_slice(b"\0           \0\0\x01\0");
    library[32..48].copy_from_slice(b"\0TWO     BQS\x01\0\x01\0");
    (library[26], library[58]) = (0, 0);
    library[128..][..squeezed.len()].copy_from_slice(squeezed);

    let temp = tempfile::TempDir::new().unwrap();
    let path = temp.path().join("disk");
    Image::blank("ibm-3740").unwrap().save(&path).unwrap();
    Drives::new(&[(b'A', path.clone())], &[]).unwrap().write(b"L.LBR", &library).unwrap();

    let found = expand(&zip(&[("d/A.DSK", &std::fs::read(path).unwrap())])).unwrap();
    assert_eq!(found.files, [member("d/A.DSK/L.LBR/TWO.BAS", b"AA")]);
    assert_eq!(expand(squeezed).unwrap().files, [member("TWO.BAS", b"AA")]);
}

#[test]
fn paths_stay_relative() {
    let found = expand(&zip(&[("../../a", b"1"), ("/b", b"2"), (r"C:\c", b"3")])).unwrap();
    assert_eq!(found.files, [member("a", b"1"), member("b", b"2"), member("C_/c", b"3")]);
}

#[test]
fn a_bad_member_is_reported_and_the_rest_kept() {
    let files: [(&str, &[u8]); 3] =
        [("big", &vec![0; (16 << 20) + 1]), ("bad.bqs", b"\x76\xFF\x01"), ("good", b"1")];
    let found = expand(&zip(&files)).unwrap();
    assert_eq!(found.files, [member("good", b"1")]);
    assert_eq!(
        found.problems,
        ["big: larger than the limit of 16 MB", "bad.bqs: this squeezed file is damaged"]
    );
}

#[test]
fn nesting_ends() {
    let nested = (0..6).fold(b"10 END".to_vec(), |inner, _| zip(&[("z", &inner)]));
    assert_eq!(expand(&nested).unwrap().files[0].path, "z/z/z/z");
    assert!(expand(b"10 END").is_none());
}
