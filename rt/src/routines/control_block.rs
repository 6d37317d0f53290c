//! The file control block of CP/M, which DOS took over: a drive, a name, and a position.
//!
//! The position is all the state there is, so each transfer opens the file afresh.

use basc_disk::{Entry, Mode};

use crate::{Machine, Result, cpm};

/// Its size, without and with the number of a random record.
pub const SEQUENTIAL_SIZE: u16 = 33;
pub const SIZE: u16 = 36;
/// Where it has its fields.
pub const NAME: std::ops::Range<usize> = 1..12;
pub const EXTENT: usize = 12;
pub const RECORD: usize = 32;
pub const RANDOM_RECORD: usize = 33;
pub const RECORDS_PER_EXTENT: u64 = 128;

/// The path or pattern that a block's first 12 bytes name.
pub fn path(block: &[u8]) -> Vec<u8> {
    let name: Vec<u8> = block[NAME].iter().map(|byte| (byte & 0x7F).max(b' ')).collect();
    let drive = if (1..=26).contains(&block[0]) { &[b'@' + block[0], b':'][..] } else { &[] };
    cpm::path(&[drive, &name[..8], b".", &name[8..]].concat())
}

/// A name as a directory holds it, if it fits.
pub fn padded_name(name: &[u8]) -> Option<[u8; 11]> {
    let dot = name.iter().position(|&byte| byte == b'.').unwrap_or(name.len());
    let (stem, kind) = (&name[..dot], name.get(dot + 1..).unwrap_or_default());
    let mut padded = [b' '; 11];
    padded[..8].get_mut(..stem.len())?.copy_from_slice(stem);
    padded[8..].get_mut(..kind.len())?.copy_from_slice(kind);
    padded.make_ascii_uppercase();
    (!kind.contains(&b'.')).then_some(padded)
}

/// The files and directories that fit a pattern and have short names.
pub fn list(m: &mut Machine, pattern: &[u8]) -> Result<Vec<([u8; 11], Entry)>> {
    let entries = m.drives()?.list(pattern).unwrap_or_default().into_iter();
    Ok(entries.filter_map(|entry| Some((padded_name(&entry.name)?, entry))).collect())
}

/// The files that fit a block's name.
pub fn search(m: &mut Machine, block: &[u8]) -> Result<Vec<([u8; 11], Entry)>> {
    let mut found = if block[1] > b' ' { list(m, &path(block))? } else { Vec::new() };
    found.retain(|(_, entry)| !entry.is_dir);
    Ok(found)
}

pub fn length(m: &mut Machine, block: &[u8]) -> Result<Option<u64>> {
    Ok(search(m, block)?.first().map(|(_, entry)| entry.size))
}

pub fn create(m: &mut Machine, block: &[u8]) -> Result<bool> {
    Ok(m.drives()?.open(&path(block), Mode::Create).is_ok())
}

pub fn delete(m: &mut Machine, block: &[u8]) -> Result<bool> {
    Ok(m.drives()?.remove(&path(block)).is_ok())
}

/// The new name is in the block's second half, and its drive does not count.
pub fn rename(m: &mut Machine, block: &[u8]) -> Result<bool> {
    let new = path(&[&[0], &block[17..28]].concat());
    Ok(m.drives()?.rename(&path(block), &new).is_ok())
}

/// As much of a record as the file has.
pub fn read(m: &mut Machine, block: &[u8], record: u64, size: u64) -> Result<Vec<u8>> {
    let mut bytes = vec![0; size as usize];
    let count = m.drives()?.open(&path(block), Mode::Read).and_then(|mut file| {
        file.seek(record * size);
        file.read(&mut bytes)
    });
    bytes.truncate(count.unwrap_or(0));
    Ok(bytes)
}

pub fn write(m: &mut Machine, block: &[u8], record: u64, bytes: &[u8]) -> Result<bool> {
    let start = record * bytes.len() as u64;
    let Ok(mut file) = m.drives()?.open(&path(block), Mode::Update) else { return Ok(false) };
    file.seek(start);
    Ok(start < cpm::LARGEST_FILE && file.write(bytes).and_then(|()| file.flush()).is_ok())
}

pub fn random_record(block: &[u8]) -> u64 {
    let [low, middle, high] = [0, 1, 2].map(|byte| block[RANDOM_RECORD + byte]);
    u32::from_le_bytes([low, middle, high, 0]).into()
}

pub fn set_random_record(block: &mut [u8], record: u64) {
    block[RANDOM_RECORD..][..3].copy_from_slice(&record.to_le_bytes()[..3]);
}
