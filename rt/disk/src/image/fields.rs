//! The fields that directory entries of all formats are made of: padded names, and words.

use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};
use crate::path;

/// `STEM.EXT` from a directory's padded fields, with `_` for what a path cannot hold.
pub fn name_from_fields(stem: &[u8], extension: &[u8]) -> Vec<u8> {
    let clean = |field: &[u8]| -> Name {
        let len = field.iter().rposition(|byte| !b" \0".contains(byte)).map_or(0, |at| at + 1);
        let safe = |&byte: &u8| if byte == b'.' || path::is_forbidden(&byte) { b'_' } else { byte };
        field[..len].iter().map(safe).collect()
    };
    let stem = clean(stem);
    path::join_extension(if stem.is_empty() { b"_" } else { &stem }, &clean(extension))
}

/// Fills a directory's name field, whose last three bytes are the extension.
pub fn put_name(field: &mut [u8], name: &[u8], padding: u8) -> Result<()> {
    let (stem, extension) = path::split_extension(name);
    let stem_len = field.len() - 3;
    if stem.is_empty() || stem.len() > stem_len || extension.len() > 3 || stem.contains(&b'.') {
        return Err(DiskError::BadName);
    }
    field.fill(padding);
    field[..stem.len()].copy_from_slice(stem);
    field[stem_len..][..extension.len()].copy_from_slice(extension);
    Ok(())
}

/// Copies as much of `data` as fits, pads the rest of `place`, and returns what is left.
pub fn put_padded<'a>(place: &mut [u8], data: &'a [u8], padding: u8) -> &'a [u8] {
    let (now, rest) = data.split_at(data.len().min(place.len()));
    place.fill(padding);
    place[..now.len()].copy_from_slice(now);
    rest
}

/// The name of a path on a disk that has no directories.
pub fn flat_name(path: &[Name]) -> Result<&Name> {
    match path {
        [name] => Ok(name),
        _ => Err(DiskError::PathNotFound),
    }
}

pub fn file_entry(name: Name, size: usize) -> Entry {
    Entry { name, size: size as u64, is_dir: false }
}

pub fn is_printable(byte: &u8) -> bool {
    (b' '..=b'~').contains(byte)
}

/// A 16-bit value, low byte first.
pub fn word(bytes: &[u8], at: usize) -> usize {
    usize::from(u16::from_le_bytes([bytes[at], bytes[at + 1]]))
}

pub fn put_word(bytes: &mut [u8], at: usize, value: usize) {
    bytes[at..at + 2].copy_from_slice(&(value as u16).to_le_bytes());
}
