//! Disk images: every format against itself, and FAT and CP/M against mtools and cpmtools.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use basc_disk::{DiskError, Drives, FORMATS, Format, Image, Mode};
use tempfile::TempDir;

/// Bytes without zeros that do not repeat within a disk.
fn pattern(len: usize) -> Vec<u8> {
    (0..len).map(|at| ((at + at / 251 + at / 63001) % 255 + 1) as u8).collect()
}

fn blank(format: &str) -> (TempDir, PathBuf) {
    let temp = TempDir::new().unwrap();
    let path = temp.path().join("disk.img");
    Image::blank(format).unwrap().save(&path).unwrap();
    (temp, path)
}

fn mount(path: &Path, format: Option<&str>) -> Drives {
    let formats = Vec::from_iter(format.map(|name| (b'A', name.to_owned())));
    Drives::new(&[(b'A', path.into())], &formats).unwrap()
}

fn writable_formats() -> impl Iterator<Item = &'static Format> {
    FORMATS.iter().filter(|format| format.name != "fdos")
}

fn is_installed(program: &str) -> bool {
    let found = Command::new(program).arg("-?").output().is_ok();
    if !found {
        // Straight to the stream, which the test harness does not capture.
        let message = format!("left out: {program} is not installed\n");
        std::io::Write::write_all(&mut std::io::stderr(), message.as_bytes()).unwrap();
    }
    found
}

fn run(temp: &TempDir, command: &str) {
    let mut words = command.split(' ');
    let mut process = Command::new(words.next().unwrap());
    let output = process.args(words).current_dir(temp.path()).output().unwrap();
    assert!(output.status.success(), "{command}: {output:?}");
}

#[test]
fn every_format_keeps_files_and_is_recognised() {
    for format in writable_formats() {
        let (_temp, path) = blank(format.name);
        let mut drives = mount(&path, Some(format.name));
        let free = drives.free_bytes(b"").unwrap();
        drives.write(b"first.003", &pattern(1024)).unwrap();
        drives.write(b"second.003", &pattern(40960)).unwrap();
        drives.write(b"first.003", &pattern(2048)).unwrap();
        drives.rename(b"second.003", b"new.003").unwrap();

        assert_eq!(Image::load(&path, None).unwrap().format().name, format.name);
        let mut drives = mount(&path, None);
        assert_eq!(drives.read(b"FIRST.003").unwrap(), pattern(2048), "{}", format.name);
        assert_eq!(drives.read(b"NEW.003").unwrap(), pattern(40960), "{}", format.name);
        drives.remove(b"*.*").unwrap();
        assert_eq!(drives.free_bytes(b"").unwrap(), free, "{}", format.name);
    }
}

#[test]
fn a_full_disk_refuses_the_write_and_stays_whole() {
    for name in ["fat160", "ibm-3740", "northstar-sd", "dos68"] {
        let (_temp, path) = blank(name);
        let mut drives = mount(&path, None);
        let free = drives.free_bytes(b"").unwrap().unwrap() as usize;
        assert_eq!(drives.write(b"BIG.003", &pattern(free + 1)), Err(DiskError::DiskFull));
        assert_eq!(drives.list(b"").unwrap(), []);
        drives.write(b"BIG.003", &pattern(free)).unwrap();
        assert_eq!(drives.open(b"BIG.003", Mode::Append).unwrap().write(b"x").ok(), None);
        assert_eq!(mount(&path, None).read(b"BIG.003").unwrap(), pattern(free), "{name}");
    }
}

#[test]
fn a_run_that_never_closes_leaves_earlier_files_whole() {
    let (_temp, path) = blank("fat360");
    let mut drives = mount(&path, None);
    drives.write(b"OLD", &pattern(5000)).unwrap();
    let mut file = drives.open(b"OLD", Mode::Create).unwrap();
    file.write(&[0; 20000]).unwrap();
    std::mem::forget(file);
    assert_eq!(mount(&path, None).read(b"OLD").unwrap(), pattern(5000));
}

#[test]
fn directories_grow_where_the_format_lets_them() {
    let fill = |drives: &mut Drives| {
        (0..70).try_for_each(|index| drives.write(format!("F{index}").as_bytes(), b"x"))
    };
    let (_temp, path) = blank("dos68");
    assert_eq!(fill(&mut mount(&path, None)), Ok(()));
    assert_eq!(mount(&path, None).list(b"").unwrap().len(), 70);

    let (_temp, path) = blank("fat160");
    let mut drives = mount(&path, None);
    drives.make_dir(b"sub").unwrap();
    assert_eq!(fill(&mut drives), Err(DiskError::DirectoryFull));
    drives.change_dir(b"sub").unwrap();
    assert_eq!(fill(&mut drives), Ok(()));
    drives.change_dir(b"..").unwrap();
    assert_eq!(drives.remove_dir(b"sub"), Err(DiskError::AccessDenied));
    drives.remove(br"sub\*.*").unwrap();
    assert_eq!(drives.remove_dir(b"sub"), Ok(()));
}

#[test]
fn a_dos_1_disk_has_no_parameter_block() {
    let (_temp, path) = blank("fat320");
    mount(&path, None).write(b"A.BAS", &pattern(3000)).unwrap();
    let mut bytes = fs::read(&path).unwrap();
    bytes[..512].fill(0x90);
    let image = Image::recognise(&bytes).unwrap();
    assert_eq!((image.format().name, image.read(b"A.BAS")), ("fat320", Ok(pattern(3000))));
}

/// Mounts an image after changing the directory entry whose name field is `name`.
fn with_entry(path: &Path, name: &[u8], change: impl Fn(&mut [u8])) -> Drives {
    let mut bytes = fs::read(path).unwrap();
    let at = bytes.windows(name.len()).position(|it| it == name).unwrap() / 32 * 32;
    change(&mut bytes[at..at + 32]);
    fs::write(path, bytes).unwrap();
    mount(path, None)
}

#[test]
fn a_protected_file_cannot_be_opened_for_writing() {
    for (format, at, bit, renamed) in
        [("fat360", 11, 0x01, Ok(())), ("ibm-3740", 9, 0x80, Err(DiskError::ReadOnly))]
    {
        let (_temp, path) = blank(format);
        mount(&path, None).write(b"KEEP.DAT", b"kept").unwrap();
        let mut drives = with_entry(&path, b"KEEP    DAT", |entry| entry[at] |= bit);
        assert_eq!(drives.open(b"KEEP.DAT", Mode::Create).err(), Some(DiskError::ReadOnly));
        assert_eq!(drives.remove(b"KEEP.DAT"), Err(DiskError::ReadOnly));
        assert_eq!(drives.read(b"KEEP.DAT").unwrap(), b"kept");
        assert_eq!(drives.rename(b"KEEP.DAT", b"NEW.DAT"), renamed);
    }
}

#[test]
fn wildcards_spare_the_hidden_files_of_dos() {
    let (_temp, path) = blank("fat360");
    for name in [b"SEEN", b"HIDE"] {
        mount(&path, None).write(name, name).unwrap();
    }
    let mut drives = with_entry(&path, b"HIDE       ", |entry| entry[11] |= 0x02);
    drives.remove(b"*.*").unwrap();
    assert_eq!(drives.read(b"SEEN"), Err(DiskError::NotFound));
    assert_eq!(drives.read(b"HIDE").unwrap(), b"HIDE");
}

#[test]
fn a_dos_name_may_start_with_the_mark_of_deletion() {
    let (_temp, path) = blank("fat360");
    mount(&path, None).write(b"\xE5X", b"sigma").unwrap();
    assert_eq!(with_entry(&path, b"\x05X      ", |_| ()).read(b"\xE5X").unwrap(), b"sigma");
}

#[test]
fn a_file_in_an_upper_user_area_keeps_its_blocks() {
    let (_temp, path) = blank("ibm-3740");
    for name in [b"HIGH", b"ROOT"] {
        mount(&path, None).write(name, name).unwrap();
    }
    with_entry(&path, b"HIGH       ", |entry| entry[0] = 20).write(b"NEW", b"new").unwrap();
    let mut drives = with_entry(&path, b"HIGH       ", |entry| entry[0] = 0);
    assert_eq!(drives.read(b"HIGH").unwrap(), b"HIGH");
}

#[test]
fn an_fdos_disk_lists_its_programs() {
    let mut bytes = vec![0xFF; 89600];
    bytes[0x1400..0x1419].copy_from_slice(b"LIFE/B          \x03\x01\0\x01\x55\x27\x20\x27\x23");
    bytes[31 * 256..][..3].copy_from_slice(b"abc");
    assert_eq!(Image::recognise(&bytes).unwrap().read(b"LIFE_B.BAS").unwrap(), b"abc");
}

#[test]
fn damage_is_an_error_and_never_a_panic() {
    let mut seed = 1u32;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) as usize % below
    };
    for (name, directory) in
        [("fat160", 0..2048), ("mdsa88", 7680..7800), ("northstar-sd", 0..48), ("dos68", 128..900)]
    {
        let (_temp, path) = blank(name);
        mount(&path, None).write(b"A.003", &pattern(20000)).unwrap();
        let sound = fs::read(&path).unwrap();
        let mut read = 0;
        for _ in 0..60 {
            let mut bytes = sound.clone();
            for _ in 0..directory.len() / 40 {
                bytes[directory.start + random(directory.len())] = random(256) as u8;
            }
            fs::write(&path, bytes).unwrap();
            if let Ok(mut drives) = Drives::new(&[(b'A', path.clone())], &[]) {
                read += usize::from(drives.read(b"A.003").is_ok());
                let _ = (drives.write(b"B.003", &pattern(300)), drives.remove(b"*.*"));
            }
        }
        assert!(read > 0, "{name}");
    }
}

#[test]
fn fat_agrees_with_mtools() {
    if !is_installed("mcopy") {
        return;
    }
    for size in [160, 180, 320, 360, 720, 1200, 1440] {
        let (temp, path) = blank(&format!("fat{size}"));
        let mut drives = mount(&path, None);
        drives.make_dir(b"sub").unwrap();
        drives.write(br"sub\ours.dat", &pattern(70001)).unwrap();
        run(&temp, "mcopy -i disk.img ::SUB/OURS.DAT copy");
        assert_eq!(fs::read(temp.path().join("copy")).unwrap(), pattern(70001));

        fs::remove_file(&path).unwrap();
        run(&temp, &format!("mformat -C -f {size} -v LABEL -i disk.img ::"));
        run(&temp, "mmd -i disk.img ::DIR");
        run(&temp, "mcopy -i disk.img copy ::DIR/a-long-name.dat");
        assert_eq!(mount(&path, None).read(b"dir/A-LONG~1.DAT").unwrap(), pattern(70001));
    }
}

#[test]
fn cpm_agrees_with_cpmtools() {
    if !is_installed("cpmcp") {
        return;
    }
    let known = |it: &&Format| it.description.starts_with("CP/M") && it.name != "mdsa88";
    for name in FORMATS.iter().filter(known).map(|format| format.name) {
        let (temp, path) = blank(name);
        mount(&path, Some(name)).write(b"ours.dat", &pattern(70001)).unwrap();
        run(&temp, &format!("cpmcp -f {name} -T raw disk.img 0:ours.dat copy"));
        assert!(fs::read(temp.path().join("copy")).unwrap() == pattern(70001), "{name}");

        fs::remove_file(&path).unwrap();
        run(&temp, &format!("mkfs.cpm -f {name} disk.img"));
        run(&temp, &format!("cpmcp -f {name} -T raw disk.img copy 3:theirs.dat"));
        let format = (name != "ibm-3740").then_some(name);
        assert!(mount(&path, format).read(b"3/theirs.dat").unwrap() == pattern(70001), "{name}");
    }
}
