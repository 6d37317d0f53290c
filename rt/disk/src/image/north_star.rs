//! North Star DOS disks: a directory in the first four sectors, and contiguous files.
//!
//! An entry is the name (8), first sector (2), sector count (2), type (1) and three bytes that
//! depend on the type. A file is shown as `NAME.TTT`, with its type in three digits.

use std::ops::Range;

use super::fields::{
    file_entry, flat_name, is_printable, name_from_fields, put_padded, put_word, word,
};
use super::system::{FileSystem, Fit};
use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};
use crate::path;

const DIRECTORY_SECTORS: usize = 4;
const ENTRY: usize = 16;
const BLOCK: usize = 256;
const START: usize = 8;
const LENGTH: usize = 10;
const TYPE: usize = 12;
const BLOCKS_IN_USE: usize = 13;
const DOUBLE_DENSITY: u8 = 0x80;
const BASIC_PROGRAM: u8 = 2;

pub struct NorthStar {
    pub sectors: usize,
    pub sector_len: usize,
}

impl NorthStar {
    fn slots(&self) -> impl Iterator<Item = usize> {
        (0..DIRECTORY_SECTORS * self.sector_len).step_by(ENTRY)
    }

    fn in_use(&self, disk: &[u8]) -> impl Iterator<Item = usize> {
        self.slots().filter(|&slot| !is_free(&disk[slot..]))
    }

    fn find(&self, disk: &[u8], path: &[Name]) -> Result<usize> {
        let name = flat_name(path)?;
        self.in_use(disk).find(|&slot| name_of(&disk[slot..]) == *name).ok_or(DiskError::NotFound)
    }

    /// The bytes of the disk that an entry covers.
    fn span(&self, entry: &[u8]) -> Range<usize> {
        let start = word(entry, START) * self.sector_len;
        start..start + word(entry, LENGTH) * self.sector_len
    }

    /// Where a new file goes: after the last one, not counting the file at `except`.
    fn first_free_byte(&self, disk: &[u8], except: Option<usize>) -> usize {
        let others = self.in_use(disk).filter(|&slot| Some(slot) != except);
        let ends = others.map(|slot| self.span(&disk[slot..]).end);
        ends.fold(DIRECTORY_SECTORS * self.sector_len, usize::max)
    }

    /// Names the entry at `slot`. Two files cannot differ in their type alone.
    fn put_name(&self, disk: &mut [u8], slot: usize, path: &[Name]) -> Result<()> {
        let (stem, extension) = path::split_extension(flat_name(path)?);
        let kind = str::from_utf8(extension).ok().and_then(|digits| digits.parse::<u8>().ok());
        let kind = kind.filter(|kind| kind & DOUBLE_DENSITY == 0 && extension.len() == 3);
        let is_valid = |byte: &u8| is_printable(byte) && !b" ,.".contains(byte);
        let kind = kind.filter(|_| !stem.is_empty() && stem.iter().all(is_valid));
        let density = if self.sector_len > BLOCK { DOUBLE_DENSITY } else { 0 };
        disk[slot + TYPE] = kind.ok_or(DiskError::BadName)? | density;
        put_padded(&mut disk[slot..slot + 8], stem, b' ');
        let is_twin = |other: usize| other != slot && disk[other..][..8] == disk[slot..][..8];
        if self.slots().any(is_twin) { Err(DiskError::Exists) } else { Ok(()) }
    }
}

impl FileSystem for NorthStar {
    fn size(&self) -> usize {
        self.sectors * self.sector_len
    }

    fn fit(&self, disk: &[u8]) -> Option<Fit> {
        if disk.len() != self.size() {
            return None;
        }
        let is_sound = |&slot: &usize| {
            disk[slot..slot + 8].iter().all(is_printable)
                && self.span(&disk[slot..]).end <= disk.len()
        };
        let (sound, damaged): (Vec<_>, Vec<_>) = self.in_use(disk).partition(is_sound);
        let formatted = !sound.is_empty() || disk.starts_with(b"        ");
        (formatted && damaged.len() * 4 <= sound.len()).then_some(Fit::Directory)
    }

    fn list(&self, disk: &[u8], _dir: &[Name]) -> Result<Vec<Entry>> {
        let entries = self.in_use(disk).map(|slot| &disk[slot..]);
        Ok(entries.map(|entry| file_entry(name_of(entry), self.span(entry).len())).collect())
    }

    fn read(&self, disk: &[u8], path: &[Name]) -> Result<Vec<u8>> {
        let span = self.span(&disk[self.find(disk, path)?..]);
        disk.get(span).map(<[u8]>::to_vec).ok_or(DiskError::Io)
    }

    fn blank(&self) -> Option<Vec<u8>> {
        Some(vec![b' '; self.size()])
    }

    fn room(&self, disk: &[u8], path: &[Name]) -> usize {
        let slot = self.find(disk, path).ok();
        let in_place = slot.map_or(0, |slot| self.span(&disk[slot..]).len());
        in_place.max(self.size().saturating_sub(self.first_free_byte(disk, slot))).min(self.size())
    }

    fn write(&self, disk: &mut [u8], path: &[Name], data: &[u8]) -> Result<()> {
        let len = data.len().next_multiple_of(self.sector_len);
        let old = self.find(disk, path).ok();
        let slot = old.or_else(|| self.slots().find(|&slot| is_free(&disk[slot..])));
        let slot = slot.ok_or(DiskError::DirectoryFull)?;
        if old.is_none() {
            disk[slot..slot + ENTRY].fill(0);
            self.put_name(disk, slot, path)?;
        }
        let span = self.span(&disk[slot..]);
        let stays = !span.is_empty() && len <= span.len();
        let start = if stays { span.start } else { self.first_free_byte(disk, Some(slot)) };
        put_padded(disk.get_mut(start..start + len).ok_or(DiskError::DiskFull)?, data, 0);
        put_word(disk, slot + START, start / self.sector_len);
        put_word(disk, slot + LENGTH, len / self.sector_len);
        if disk[slot + TYPE] & !DOUBLE_DENSITY == BASIC_PROGRAM {
            disk[slot + BLOCKS_IN_USE] = data.len().div_ceil(BLOCK).min(255) as u8;
        }
        Ok(())
    }

    fn remove(&self, disk: &mut [u8], path: &[Name]) -> Result<()> {
        let slot = self.find(disk, path)?;
        disk[slot..slot + ENTRY].fill(b' ');
        Ok(())
    }

    fn rename(&self, disk: &mut [u8], from: &[Name], to: &[Name]) -> Result<()> {
        self.put_name(disk, self.find(disk, from)?, to)
    }

    fn stored_name(&self, name: &[u8]) -> Name {
        let name = path::short_name(name).to_ascii_uppercase();
        if name.contains(&b'.') { name } else { path::join_extension(&name, b"000") }
    }

    fn files_grow(&self) -> bool {
        false
    }
}

fn is_free(entry: &[u8]) -> bool {
    entry[..8].iter().all(|byte| b" \0".contains(byte))
}

fn name_of(entry: &[u8]) -> Name {
    name_from_fields(&entry[..8], format!("{:03}", entry[TYPE] & !DOUBLE_DENSITY).as_bytes())
}
