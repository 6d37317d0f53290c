//! The readers of zip archives, CP/M libraries and squeezed files. An input is a file.

use std::io::{Cursor, Write};

use zip::CompressionMethod;

/// One node: a 0 bit is the letter A, and a 1 bit the end.
pub const SQUEEZED: &[u8] = b"\x76\xFF\x82\0B:TWO.BAS\0\x01\0\xBE\xFF\xFF\xFE\x04";
const PROGRAM: &[u8] = b"10 PRINT \"AAAAAAAAAAAAAAAAAAAAAAAA\"\n20 GOTO 10\n";

pub fn check(input: &[u8]) {
    for file in basc_stored::expand(input).unwrap_or_default().files {
        let leaves_folder = file.path.split('/').any(|part| ["", ".", ".."].contains(&part));
        assert!(!leaves_folder && !file.path.contains(['\\', ':', '\0']), "{:?}", file.path);
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let mut library = vec![0; 256];
    library[..16].copy_from_slice(b"\0           \0\0\x01\0");
    library[32..48].copy_from_slice(b"\0TWO     BQS\x01\0\x01\0");
    library[128..][..SQUEEZED.len()].copy_from_slice(SQUEEZED);
    let stored = zip(CompressionMethod::Stored, &[("A.BAS", PROGRAM)]);
    let deflated = zip(CompressionMethod::DEFLATE, &[("D/../A.BAS", PROGRAM), ("B", SQUEEZED)]);
    let nested = zip(CompressionMethod::Stored, &[("Z.ZIP", &deflated), ("L.LBR", &library)]);
    let mut seeds = vec![SQUEEZED.to_vec(), library, deflated, nested];
    // The stored archive, claiming each of the methods of PKZIP 1.
    let directory = stored.windows(4).position(|it| it == b"PK\x01\x02").expect("a directory");
    seeds.extend((0..=6).map(|method| {
        let mut seed = stored.clone();
        (seed[8], seed[directory + 10]) = (method, method);
        seed
    }));
    seeds
}

fn zip(method: CompressionMethod, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(vec![]));
    let options = zip::write::SimpleFileOptions::default().compression_method(method);
    for (name, bytes) in files {
        zip.start_file(*name, options).and_then(|()| Ok(zip.write_all(bytes)?)).expect("a member");
    }
    zip.finish().expect("an archive").into_inner()
}
