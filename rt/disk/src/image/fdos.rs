//! SWTPC's FDOS disks, which are only read: a directory on track 2, and contiguous files.
//!
//! FDOS has no extensions, so a BASIC program is shown as `NAME.BAS`.

use std::ops::Range;

use super::fields::{file_entry, flat_name, is_printable, name_from_fields};
use super::system::{Attributes, FileSystem, Fit};
use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};

const SECTOR: usize = 256;
const TRACK: usize = 10 * SECTOR;
const DIRECTORY: Range<usize> = 2 * TRACK..3 * TRACK;
const ENTRY: usize = 32;
const END_OF_DIRECTORY: u8 = 0xFF;
const TYPE: usize = 20;
const BASIC_PROGRAM: u8 = 0x55;

pub struct Fdos;

impl FileSystem for Fdos {
    fn size(&self) -> usize {
        35 * TRACK
    }

    fn fit(&self, disk: &[u8]) -> Option<Fit> {
        let is_sound = |entry: &[u8]| entry[..8].iter().all(is_printable) && entry[17] < 10;
        let fits = disk.len() == self.size() && entries(disk).next().is_some();
        (fits && entries(disk).all(is_sound)).then_some(Fit::Directory)
    }

    fn list(&self, disk: &[u8], _dir: &[Name]) -> Result<Vec<Entry>> {
        Ok(entries(disk).map(|entry| file_entry(name_of(entry), span(entry).len())).collect())
    }

    fn read(&self, disk: &[u8], path: &[Name]) -> Result<Vec<u8>> {
        let name = flat_name(path)?;
        let entry = entries(disk).find(|it| name_of(it) == *name).ok_or(DiskError::NotFound)?;
        disk.get(span(entry)).map(<[u8]>::to_vec).ok_or(DiskError::Io)
    }

    fn attributes(&self, _disk: &[u8], _path: &[Name]) -> Attributes {
        Attributes { is_read_only: true, is_hidden: false }
    }
}

fn entries(disk: &[u8]) -> impl Iterator<Item = &[u8]> {
    let all = disk[DIRECTORY].chunks(ENTRY).take_while(|entry| entry[0] != END_OF_DIRECTORY);
    all.filter(|entry| entry[0] != 0)
}

fn name_of(entry: &[u8]) -> Name {
    name_from_fields(&entry[..8], if entry[TYPE] == BASIC_PROGRAM { b"BAS" } else { b"" })
}

/// An entry has the first track and sector at 16, the sector count at 18, and at 21 the first
/// and end addresses of the memory that was saved.
fn span(entry: &[u8]) -> Range<usize> {
    let word = |at: usize| usize::from(u16::from_be_bytes([entry[at], entry[at + 1]]));
    let start = usize::from(entry[16]) * TRACK + usize::from(entry[17]) * SECTOR;
    let saved = word(23).checked_sub(word(21)).filter(|_| entry[TYPE] == BASIC_PROGRAM);
    start..start + saved.unwrap_or(usize::MAX).min(word(18) * SECTOR)
}
