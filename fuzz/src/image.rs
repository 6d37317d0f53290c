//! The disk image formats: recognising, reading and changing a damaged disk.
//!
//! Most of an image is filler, so an input is not one. It is a byte that picks a sound disk, a byte
//! that may cut it short, and patches of three bytes: a record in use, a place in it, and a value.

use std::path::Path;
use std::sync::OnceLock;

use basc_disk::{Drives, FORMATS, Format, Image, Mode};

const RECORD: usize = 128;

struct Disk {
    bytes: Vec<u8>,
    /// Where the records start that are not all one byte: directories, tables and links.
    structures: Vec<usize>,
}

pub fn check(input: &[u8]) {
    static DISKS: [OnceLock<Disk>; FORMATS.len()] = [const { OnceLock::new() }; FORMATS.len()];
    let [choice, cut, patches @ ..] = input else { return };
    let index = usize::from(*choice) % FORMATS.len();
    let folder = tempfile::tempdir().expect("a temporary folder");
    let (format, path) = (&FORMATS[index], folder.path().join("disk"));
    let disk = DISKS[index].get_or_init(|| sound_disk(format, &path));
    let mut bytes = disk.bytes.clone();
    for &[record, place, value] in patches.as_chunks().0 {
        let start = disk.structures[usize::from(record) % disk.structures.len()];
        bytes[start + usize::from(place) % RECORD] = value;
    }
    if *cut >= 0xC0 {
        bytes.truncate((bytes.len() / RECORD * usize::from(cut - 0xC0) / 64) * RECORD);
    }
    basc_stored::expand(&bytes);
    std::fs::write(&path, bytes).expect("room for a disk");
    if let Ok(mut drives) = mount(&path, format) {
        for entry in drives.list(b"*.*").unwrap_or_default().iter().take(4) {
            let file = drives.open(&entry.name, Mode::Append);
            file.and_then(|mut file| file.write(b"MORE").and(file.flush())).ok();
        }
        drives.free_bytes(b"").ok();
        drives.rename(b"BIG.002", b"MOVED.002").ok();
        drives.remove(b"SUB\\*.*").and(drives.remove_dir(b"SUB")).ok();
        drives.make_dir(b"NEW").and(drives.write(b"NEW\\A", b"A")).ok();
        drives.write(b"NEW.000", &[b'N'; 3000]).ok();
        drives.remove(b"*.*").ok();
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    (0..FORMATS.len() as u8).map(|choice| vec![choice, 0, 1, 40, b'Z', 0, 100, 1]).collect()
}

fn mount(path: &Path, format: &Format) -> Result<Drives, String> {
    Drives::new(&[(b'A', path.to_owned())], &[(b'A', format.name.to_owned())])
}

fn sound_disk(format: &Format, path: &Path) -> Disk {
    let bytes = match Image::blank(format.name) {
        Ok(blank) => {
            blank.save(path).expect("room for a disk");
            let mut drives = mount(path, format).expect("a blank disk mounts");
            drives.write(b"ONE.002", b"10 END\r\n").expect("room for a file");
            drives.write(b"BIG.002", &[b'B'; 17_000]).expect("room for a file");
            // Only some formats have directories, and some have user areas.
            drives.make_dir(b"SUB").and(drives.write(b"SUB\\IN.BAS", b"IN")).ok();
            drives.write(b"3\\USER.BAS", b"USER").ok();
            std::fs::read(path).expect("the disk is there")
        }
        Err(_) => fdos_disk(format.size()),
    };
    let is_structure = |&at: &usize| bytes[at..at + RECORD].iter().any(|&byte| byte != bytes[at]);
    Disk { structures: (0..bytes.len()).step_by(RECORD).filter(is_structure).collect(), bytes }
}

/// The one format that basc cannot write: a directory on track 2, with one program on track 3.
fn fdos_disk(size: usize) -> Vec<u8> {
    let mut bytes = vec![0xFF; size];
    bytes[5120..][..25].copy_from_slice(b"ONE             \x03\0\0\x01\x55\x20\0\x20\x40");
    bytes
}
