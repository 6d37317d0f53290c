//! CP/M 2.2 disks. Nothing on such a disk states its geometry.
//!
//! A directory entry maps part of a file: the user number, the name, the number of its last
//! 16 KB extent, the records in that extent, and its blocks. User 0 is the root, and the other
//! user areas appear as directories named by their numbers.

use super::fields::{
    file_entry, is_printable, name_from_fields, put_name, put_padded, put_word, word,
};
use super::system::{Attributes, FileSystem, Fit};
use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};

/// Fills a fresh disk, and marks a free entry.
pub const UNUSED: u8 = 0xE5;
const END_OF_TEXT: u8 = 0x1A;
const RECORD: usize = 128;
const EXTENT: usize = 16384;
const ENTRY: usize = 32;
const USERS: u8 = 16;
/// A program could reach this many. The files of the upper ones are not shown, but keep their blocks.
const BDOS_USERS: u8 = 32;
/// CP/M 3 keeps passwords, labels and dates under user numbers up to this.
const LAST_SPECIAL: u8 = 0x21;

// The fields of a directory entry.
const EXTENT_LOW: usize = 12;
/// CP/M 3 and cpmtools keep the length of the last record here; CP/M 2.2 ignores it.
const LAST_RECORD_LEN: usize = 13;
const EXTENT_HIGH: usize = 14;
const RECORDS: usize = 15;
const BLOCKS: usize = 16;

pub struct Cpm {
    tracks: usize,
    sectors: usize,
    sector_len: usize,
    system_tracks: usize,
    block_len: usize,
    entries: usize,
    /// How many blocks the directory takes.
    reserved: usize,
    /// The place on its track of each logical sector.
    order: [u8; 26],
    often_cut_short: bool,
}

impl Cpm {
    pub const fn new(
        (tracks, sectors, sector_len): (usize, usize, usize),
        system_tracks: usize,
        block_len: usize,
        entries: usize,
        skew: usize,
    ) -> Self {
        let (mut order, mut taken, mut logical, mut place) = ([0; 26], 0u32, 0, 0);
        while logical < sectors {
            while taken & 1 << place != 0 {
                place = (place + 1) % sectors;
            }
            order[logical] = place as u8;
            taken |= 1 << place;
            place = (place + skew) % sectors;
            logical += 1;
        }
        let reserved = (entries * ENTRY).div_ceil(block_len);
        let often_cut_short = false;
        Self {
            tracks,
            sectors,
            sector_len,
            system_tracks,
            block_len,
            entries,
            reserved,
            order,
            often_cut_short,
        }
    }

    /// For a system that keeps part of itself in blocks after the directory.
    pub const fn reserving(self, reserved: usize) -> Self {
        Self { reserved, ..self }
    }

    /// For sectors in an order that no skew gives.
    pub const fn ordered(mut self, order: &[u8]) -> Self {
        self.order.split_at_mut(order.len()).0.copy_from_slice(order);
        self
    }

    /// For the format that cpmtools makes by default, without its unused last sectors.
    pub const fn often_cut_short(self) -> Self {
        Self { often_cut_short: true, ..self }
    }

    fn block_count(&self) -> usize {
        (self.tracks - self.system_tracks) * self.sectors * self.sector_len / self.block_len
    }

    fn blocks_an_entry(&self) -> usize {
        if self.block_count() > 256 { 8 } else { 16 }
    }

    fn bytes_an_entry(&self) -> usize {
        self.blocks_an_entry() * self.block_len
    }

    /// Where a byte of the data area lies in the image. A record is never split.
    fn place(&self, offset: usize) -> usize {
        let sector = offset / self.sector_len;
        let track = self.system_tracks + sector / self.sectors;
        let on_track = usize::from(self.order[sector % self.sectors]);
        (track * self.sectors + on_track) * self.sector_len + offset % self.sector_len
    }

    fn records_of(&self, block: usize) -> impl Iterator<Item = usize> {
        (0..self.block_len).step_by(RECORD).map(move |at| self.place(block * self.block_len + at))
    }

    /// Where each directory entry lies.
    fn slots(&self) -> impl Iterator<Item = usize> {
        (0..self.entries).map(|index| self.place(index * ENTRY))
    }

    /// An entry's block numbers, with 0 for a part never written.
    fn blocks(&self, entry: &[u8]) -> Vec<usize> {
        let block = |index| match self.blocks_an_entry() {
            8 => word(entry, BLOCKS + 2 * index),
            _ => usize::from(entry[BLOCKS + index]),
        };
        (0..self.blocks_an_entry()).map(block).collect()
    }

    fn is_sound(&self, entry: &[u8]) -> bool {
        let is_data = |block: &usize| (self.reserved..self.block_count()).contains(block);
        entry[1..12].iter().all(|byte| is_printable(&(byte & 0x7F)))
            && entry[EXTENT_LOW] < 32
            && usize::from(entry[RECORDS]) <= EXTENT / RECORD
            && self.blocks(entry).iter().all(|block| *block == 0 || is_data(block))
    }

    /// The entries of one file.
    fn find(&self, disk: &[u8], path: &[Name]) -> Result<Vec<usize>> {
        let (user, name) = user_and_name(path)?;
        let is_part = |&slot: &usize| disk[slot] == user && name_of(&disk[slot..]) == *name;
        Ok(self.slots().filter(is_part).collect())
    }

    /// The high bit of the extension's first letter protects a file, even from a new name.
    fn find_to_change(&self, disk: &[u8], path: &[Name]) -> Result<Vec<usize>> {
        let slots = self.find(disk, path)?;
        let is_protected = slots.iter().any(|slot| disk[slot + 9] & 0x80 != 0);
        if is_protected { Err(DiskError::ReadOnly) } else { Ok(slots) }
    }

    fn free_blocks(&self, disk: &[u8], except_slots: &[usize]) -> Vec<usize> {
        let files = self.slots().filter(|at| disk[*at] < BDOS_USERS && !except_slots.contains(at));
        let used: Vec<usize> = files.flat_map(|slot| self.blocks(&disk[slot..])).collect();
        (self.reserved..self.block_count()).filter(|block| !used.contains(block)).collect()
    }

    fn write_entry(&self, entry: &mut [u8], blocks: &[usize], end: usize) {
        let extent = end.saturating_sub(1) / EXTENT;
        entry[EXTENT_LOW..].fill(0);
        entry[EXTENT_LOW] = (extent % 32) as u8;
        entry[EXTENT_HIGH] = (extent / 32) as u8;
        entry[RECORDS] = (end - extent * EXTENT).div_ceil(RECORD) as u8;
        entry[LAST_RECORD_LEN] = (end % RECORD) as u8;
        for (index, &block) in blocks.iter().enumerate() {
            match self.blocks_an_entry() {
                8 => put_word(entry, BLOCKS + 2 * index, block),
                _ => entry[BLOCKS + index] = block as u8,
            }
        }
    }
}

impl FileSystem for Cpm {
    fn size(&self) -> usize {
        self.tracks * self.sectors * self.sector_len
    }

    fn fit(&self, disk: &[u8]) -> Option<Fit> {
        let entries = self.slots().filter_map(|slot| disk.get(slot..slot + ENTRY));
        let (files, others): (Vec<_>, Vec<_>) = entries.partition(|entry| entry[0] < USERS);
        let sound = files.iter().filter(|entry| self.is_sound(entry)).count();
        let strange = others.iter().filter(|it| it[0] != UNUSED && it[0] > LAST_SPECIAL).count();
        let damaged = files.len() - sound + strange;
        if damaged * 4 > sound || files.len() + others.len() < RECORD / ENTRY {
            return None;
        }
        let cut_short = self.often_cut_short && disk.len() < self.size();
        Some(match sound {
            _ if disk.len() != self.size() && !cut_short => Fit::IfNamed,
            0 if others.iter().any(|entry| entry[0] != UNUSED) => Fit::IfNamed,
            0 if cut_short && disk.iter().any(|&byte| byte != UNUSED) => Fit::IfNamed,
            0 => Fit::Filler,
            _ => Fit::Entries(sound),
        })
    }

    fn list(&self, disk: &[u8], dir: &[Name]) -> Result<Vec<Entry>> {
        let wanted = user_of(dir)?;
        let mut list: Vec<Entry> = vec![];
        for entry in self.slots().map(|slot| &disk[slot..slot + ENTRY]) {
            let found = match entry[0] {
                user if user == wanted => file_entry(name_of(entry), end_of(entry)),
                user @ 1..USERS if wanted == 0 => {
                    Entry { name: user.to_string().into_bytes(), size: 0, is_dir: true }
                }
                _ => continue,
            };
            match list.iter_mut().find(|known| known.name == found.name) {
                Some(known) => known.size = known.size.max(found.size),
                None => list.push(found),
            }
        }
        Ok(list)
    }

    fn read(&self, disk: &[u8], path: &[Name]) -> Result<Vec<u8>> {
        let slots = self.find(disk, path)?;
        let len = slots.iter().map(|&at| end_of(&disk[at..])).max().ok_or(DiskError::NotFound)?;
        if !slots.iter().all(|&slot| self.is_sound(&disk[slot..])) {
            return Err(DiskError::Io);
        }
        let mut data = vec![0; len + self.bytes_an_entry()];
        for entry in slots.into_iter().map(|slot| &disk[slot..]) {
            let start = extent_of(entry) * EXTENT / self.bytes_an_entry() * self.bytes_an_entry();
            let parts = data[start..].chunks_mut(self.block_len).zip(self.blocks(entry));
            for (part, block) in parts.filter(|&(_, block)| block != 0) {
                for (record, at) in part.chunks_exact_mut(RECORD).zip(self.records_of(block)) {
                    record.copy_from_slice(&disk[at..at + RECORD]);
                }
            }
        }
        data.truncate(len);
        Ok(data)
    }

    fn blank(&self) -> Option<Vec<u8>> {
        // Zeros in the system tracks tell this from a format of equal size that has fewer.
        let mut disk = vec![0; self.system_tracks * self.sectors * self.sector_len];
        disk.resize(self.size(), UNUSED);
        Some(disk)
    }

    fn room(&self, disk: &[u8], path: &[Name]) -> usize {
        let own = self.find(disk, path).unwrap_or_default();
        let entries = own.len() + self.slots().filter(|&slot| disk[slot] == UNUSED).count();
        (self.free_blocks(disk, &own).len() * self.block_len).min(entries * self.bytes_an_entry())
    }

    fn write(&self, disk: &mut [u8], path: &[Name], data: &[u8]) -> Result<()> {
        self.remove(disk, path)?;
        let free = self.free_blocks(disk, &[]);
        let blocks = free.get(..data.len().div_ceil(self.block_len)).ok_or(DiskError::DiskFull)?;
        let mut rest = data;
        for at in blocks.iter().flat_map(|&block| self.records_of(block)) {
            rest = put_padded(&mut disk[at..at + RECORD], rest, END_OF_TEXT);
        }
        let mut parts = blocks.chunks(self.blocks_an_entry());
        for count in 1..=parts.len().max(1) {
            let slot = self.slots().find(|&at| disk[at] == UNUSED);
            let entry = &mut disk[slot.ok_or(DiskError::DirectoryFull)?..][..ENTRY];
            put_owner(entry, path)?;
            let end = data.len().min(count * self.bytes_an_entry());
            self.write_entry(entry, parts.next().unwrap_or_default(), end);
        }
        Ok(())
    }

    fn remove(&self, disk: &mut [u8], path: &[Name]) -> Result<()> {
        self.find_to_change(disk, path)?.into_iter().for_each(|slot| disk[slot] = UNUSED);
        Ok(())
    }

    fn rename(&self, disk: &mut [u8], from: &[Name], to: &[Name]) -> Result<()> {
        let slots = self.find_to_change(disk, from)?;
        slots.into_iter().try_for_each(|slot| put_owner(&mut disk[slot..], to))
    }

    fn attributes(&self, disk: &[u8], path: &[Name]) -> Attributes {
        let is_read_only = self.find_to_change(disk, path) == Err(DiskError::ReadOnly);
        Attributes { is_read_only, is_hidden: false }
    }
}

fn user_of(dir: &[Name]) -> Result<u8> {
    let is_named = |user: &u8| dir == [user.to_string().into_bytes()];
    if dir.is_empty() { Ok(0) } else { (1..USERS).find(is_named).ok_or(DiskError::PathNotFound) }
}

fn user_and_name(path: &[Name]) -> Result<(u8, &Name)> {
    let (name, dir) = path.split_last().ok_or(DiskError::NotFound)?;
    Ok((user_of(dir)?, name))
}

fn put_owner(entry: &mut [u8], path: &[Name]) -> Result<()> {
    let (user, name) = user_and_name(path)?;
    if !name.iter().all(is_printable) {
        return Err(DiskError::BadName);
    }
    entry[0] = user;
    put_name(&mut entry[1..12], name, b' ')
}

/// The name, without the attributes in its high bits.
fn name_of(entry: &[u8]) -> Name {
    let field: Vec<u8> = entry[1..12].iter().map(|byte| byte & 0x7F).collect();
    name_from_fields(&field[..8], &field[8..])
}

fn extent_of(entry: &[u8]) -> usize {
    usize::from(entry[EXTENT_HIGH] & 0x0F) * 32 + usize::from(entry[EXTENT_LOW] & 0x1F)
}

/// The offset in its file at which an entry's data ends.
fn end_of(entry: &[u8]) -> usize {
    let records = usize::from(entry[RECORDS]) * RECORD;
    let unused = RECORD.saturating_sub(usize::from(entry[LAST_RECORD_LEN])) % RECORD;
    extent_of(entry) * EXTENT + records.saturating_sub(unused)
}
