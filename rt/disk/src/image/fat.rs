//! DOS floppies: FAT12 with subdirectories.
//!
//! A disk is laid out by the parameter block in its boot sector. DOS 1 wrote none, so without
//! one the size and the media byte that starts the table must be those of the standard format.

use std::ops::Range;

use super::fields::{name_from_fields, put_name, put_padded, put_word, word};
use super::system::{Attributes, FileSystem, Fit};
use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};

const SECTOR: usize = 512;
const ENTRY: usize = 32;
const DELETED: u8 = 0xE5;
/// Stands for E5 as the first character of a name.
const ESCAPED: u8 = 0x05;
const END_OF_CHAIN: usize = 0xFFF;
const MOST_CLUSTERS: usize = 4084;

// The fields of a directory entry.
const ATTRIBUTES: usize = 11;
const DATE: usize = 24;
const FIRST_CLUSTER: usize = 26;
const SIZE: usize = 28;

const READ_ONLY: u8 = 0x01;
const HIDDEN_OR_SYSTEM: u8 = 0x06;
const VOLUME_LABEL: u8 = 0x08;
const LONG_NAME: u8 = 0x0F;
const DIRECTORY: u8 = 0x10;
const ARCHIVE: u8 = 0x20;
/// New files are dated 1 January 1980, so that a run repeats byte for byte.
const EPOCH: usize = 0x21;

/// A standard format.
pub struct Fat {
    media: u8,
    geometry: (usize, usize, usize),
    sectors_a_cluster: u8,
    root_entries: usize,
    sectors_a_table: usize,
}

impl Fat {
    pub const fn new(
        media: u8,
        geometry: (usize, usize, usize),
        sectors_a_cluster: u8,
        root_entries: usize,
        sectors_a_table: usize,
    ) -> Self {
        Self { media, geometry, sectors_a_cluster, root_entries, sectors_a_table }
    }

    fn boot_sector(&self) -> Vec<u8> {
        let mut boot = vec![0; SECTOR];
        boot[..11].copy_from_slice(b"\xEB\x3C\x90BASC    ");
        let (_, heads, sectors) = self.geometry;
        let words = [
            (11, SECTOR),
            (14, 1),
            (17, self.root_entries),
            (19, self.size() / SECTOR),
            (22, self.sectors_a_table),
            (24, sectors),
            (26, heads),
            (510, 0xAA55),
        ];
        words.into_iter().for_each(|(at, value)| put_word(&mut boot, at, value));
        (boot[13], boot[16], boot[21]) = (self.sectors_a_cluster, 2, self.media);
        // The extended block with no label, and code that tells the BIOS to boot something else.
        boot[38..64].copy_from_slice(b"\x29\0\0\0\0NO NAME    FAT12   \xCD\x18");
        boot
    }

    fn layout(&self, disk: &[u8]) -> Result<Layout> {
        Layout::stated(disk).or_else(|| Layout::stated(&self.blank()?)).ok_or(DiskError::Io)
    }
}

impl FileSystem for Fat {
    fn size(&self) -> usize {
        self.geometry.0 * self.geometry.1 * self.geometry.2 * SECTOR
    }

    fn fit(&self, disk: &[u8]) -> Option<Fit> {
        let standard_size = disk.len() == self.size();
        match Layout::stated(disk) {
            Some(_) if standard_size => Some(Fit::Stated),
            Some(_) => (disk.len() > self.size()).then_some(Fit::Directory),
            None => (standard_size && disk[SECTOR..].starts_with(&[self.media, 0xFF, 0xFF]))
                .then_some(Fit::Stated),
        }
    }

    fn list(&self, disk: &[u8], dir: &[Name]) -> Result<Vec<Entry>> {
        let slots = self.layout(disk)?.slots(disk, dir)?;
        Ok(in_use(disk, &slots).map(|slot| entry_at(disk, slot)).collect())
    }

    fn read(&self, disk: &[u8], path: &[Name]) -> Result<Vec<u8>> {
        let layout = self.layout(disk)?;
        let slot = layout.find(disk, path)?;
        let clusters = layout.chain(disk, slot).into_iter();
        let mut data: Vec<u8> =
            clusters.flat_map(|it| &disk[layout.cluster(it)]).copied().collect();
        let size = entry_at(disk, slot).size as usize;
        if size > data.len() {
            return Err(DiskError::Io);
        }
        data.truncate(size);
        Ok(data)
    }

    fn blank(&self) -> Option<Vec<u8>> {
        let mut disk = self.boot_sector();
        disk.resize(self.size(), 0);
        for table in [SECTOR, SECTOR + self.sectors_a_table * SECTOR] {
            disk[table..][..3].copy_from_slice(&[self.media, 0xFF, 0xFF]);
        }
        Some(disk)
    }

    fn room(&self, disk: &[u8], path: &[Name]) -> usize {
        let Ok(layout) = self.layout(disk) else { return 0 };
        let own = layout.find(disk, path).map_or(0, |slot| layout.chain(disk, slot).len());
        (layout.free_clusters(disk).len() + own) * layout.cluster_len
    }

    fn write(&self, disk: &mut [u8], path: &[Name], data: &[u8]) -> Result<()> {
        let layout = self.layout(disk)?;
        let slot = match layout.find(disk, path) {
            Err(DiskError::NotFound) => layout.add_entry(disk, path, ARCHIVE)?,
            found => found?,
        };
        layout.release(disk, slot)?;
        disk[slot + ATTRIBUTES] |= ARCHIVE;
        let first = layout.store(disk, data)?;
        put_word(disk, slot + FIRST_CLUSTER, first);
        disk[slot + SIZE..][..4].copy_from_slice(&(data.len() as u32).to_le_bytes());
        Ok(())
    }

    fn remove(&self, disk: &mut [u8], path: &[Name]) -> Result<()> {
        let layout = self.layout(disk)?;
        let slot = layout.find(disk, path)?;
        layout.release(disk, slot)?;
        layout.delete_entry(disk, path, slot)
    }

    fn rename(&self, disk: &mut [u8], from: &[Name], to: &[Name]) -> Result<()> {
        let layout = self.layout(disk)?;
        let slot = layout.find(disk, from)?;
        let old = disk[slot..slot + ENTRY].to_vec();
        // As in DOS, a directory keeps its parent.
        if old[ATTRIBUTES] & DIRECTORY != 0 && from[..from.len() - 1] != to[..to.len() - 1] {
            return Err(DiskError::AccessDenied);
        }
        layout.delete_entry(disk, from, slot)?;
        let slot = layout.add_entry(disk, to, old[ATTRIBUTES])?;
        disk[slot + 13..slot + ENTRY].copy_from_slice(&old[13..]);
        Ok(())
    }

    fn attributes(&self, disk: &[u8], path: &[Name]) -> Attributes {
        let slot = self.layout(disk).and_then(|layout| layout.find(disk, path));
        let bits = slot.map_or(0, |slot| disk[slot + ATTRIBUTES]);
        Attributes { is_read_only: bits & READ_ONLY != 0, is_hidden: bits & HIDDEN_OR_SYSTEM != 0 }
    }

    fn make_dir(&self, disk: &mut [u8], path: &[Name]) -> Result<()> {
        let layout = self.layout(disk)?;
        let slot = layout.add_entry(disk, path, DIRECTORY)?;
        let own = layout.store(disk, &[0])?;
        put_word(disk, slot + FIRST_CLUSTER, own);
        let parent = layout.find(disk, &path[..path.len() - 1]);
        let parent = parent.map_or(0, |slot| word(disk, slot + FIRST_CLUSTER));
        for (index, cluster) in [own, parent].into_iter().enumerate() {
            let at = layout.cluster(own).start + index * ENTRY;
            disk.copy_within(slot..slot + ENTRY, at);
            put_padded(&mut disk[at..at + 11], &b".."[..=index], b' ');
            put_word(disk, at + FIRST_CLUSTER, cluster);
        }
        Ok(())
    }
}

/// Where the parts of a disk lie, in bytes. A slot is the offset of a directory entry.
struct Layout {
    tables: Range<usize>,
    table_len: usize,
    root: Range<usize>,
    cluster_len: usize,
    /// The numbers of the clusters that exist.
    clusters: Range<usize>,
}

impl Layout {
    /// The layout in the parameter block, if that describes a FAT12 disk within these bytes.
    fn stated(disk: &[u8]) -> Option<Self> {
        let boot =
            disk.get(..SECTOR).filter(|boot| word(boot, 11) == SECTOR && boot[21] >= 0xF0)?;
        let (start, table_len) = (word(boot, 14) * SECTOR, word(boot, 22) * SECTOR);
        let tables = start..start + usize::from(boot[16]) * table_len;
        let root = tables.end..tables.end + (word(boot, 17) * ENTRY).next_multiple_of(SECTOR);
        let (size, cluster_len) = (word(boot, 19) * SECTOR, usize::from(boot[13]) * SECTOR);
        let count = size.checked_sub(root.end)?.checked_div(cluster_len)?;
        let sound = start > 0 && !tables.is_empty() && size <= disk.len() && count <= MOST_CLUSTERS;
        let clusters = 2..(count + 2).min(table_len * 2 / 3);
        sound.then_some(Self { tables, table_len, root, cluster_len, clusters })
    }

    fn cluster(&self, number: usize) -> Range<usize> {
        let start = self.root.end + (number - 2) * self.cluster_len;
        start..start + self.cluster_len
    }

    fn link(&self, disk: &[u8], cluster: usize) -> usize {
        word(disk, self.tables.start + cluster * 3 / 2) >> (cluster % 2 * 4) & 0xFFF
    }

    fn set_link(&self, disk: &mut [u8], cluster: usize, next: usize) {
        let shift = cluster % 2 * 4;
        for table in self.tables.clone().step_by(self.table_len) {
            let at = table + cluster * 3 / 2;
            put_word(disk, at, word(disk, at) & !(0xFFF << shift) | next << shift);
        }
    }

    /// The clusters of the entry at `slot`, up to where a damaged chain strays or loops.
    fn chain(&self, disk: &[u8], slot: usize) -> Vec<usize> {
        let mut seen = vec![false; self.clusters.end];
        let mut chain = vec![];
        let mut cluster = word(disk, slot + FIRST_CLUSTER);
        while self.clusters.contains(&cluster) && !std::mem::replace(&mut seen[cluster], true) {
            chain.push(cluster);
            cluster = self.link(disk, cluster);
        }
        chain
    }

    fn free_clusters(&self, disk: &[u8]) -> Vec<usize> {
        self.clusters.clone().filter(|&cluster| self.link(disk, cluster) == 0).collect()
    }

    /// Puts `data` in free clusters and returns the first, or 0 for no data.
    fn store(&self, disk: &mut [u8], mut data: &[u8]) -> Result<usize> {
        let free = self.free_clusters(disk);
        let taken = free.get(..data.len().div_ceil(self.cluster_len)).ok_or(DiskError::DiskFull)?;
        for (index, &cluster) in taken.iter().enumerate() {
            data = put_padded(&mut disk[self.cluster(cluster)], data, 0);
            self.set_link(disk, cluster, *taken.get(index + 1).unwrap_or(&END_OF_CHAIN));
        }
        Ok(*taken.first().unwrap_or(&0))
    }

    fn release(&self, disk: &mut [u8], slot: usize) -> Result<()> {
        if disk[slot + ATTRIBUTES] & READ_ONLY != 0 {
            return Err(DiskError::ReadOnly);
        }
        self.chain(disk, slot).into_iter().for_each(|cluster| self.set_link(disk, cluster, 0));
        Ok(())
    }

    fn slots(&self, disk: &[u8], dir: &[Name]) -> Result<Vec<usize>> {
        if dir.is_empty() {
            return Ok(self.root.clone().step_by(ENTRY).collect());
        }
        let slot = self.find(disk, dir).map_err(|_| DiskError::PathNotFound)?;
        let clusters = self.chain(disk, slot).into_iter();
        Ok(clusters.flat_map(|cluster| self.cluster(cluster).step_by(ENTRY)).collect())
    }

    fn find(&self, disk: &[u8], path: &[Name]) -> Result<usize> {
        let (name, dir) = path.split_last().ok_or(DiskError::NotFound)?;
        let slots = self.slots(disk, dir)?;
        let found = in_use(disk, &slots).find(|&slot| entry_at(disk, slot).name == *name);
        found.ok_or(DiskError::NotFound)
    }

    fn add_entry(&self, disk: &mut [u8], path: &[Name], attributes: u8) -> Result<usize> {
        let (name, dir) = path.split_last().ok_or(DiskError::BadName)?;
        let free = self.slots(disk, dir)?.into_iter().find(|&at| matches!(disk[at], 0 | DELETED));
        let slot = free.map_or_else(|| self.extend_dir(disk, dir), Ok)?;
        disk[slot..slot + ENTRY].fill(0);
        put_name(&mut disk[slot..slot + 11], name, b' ')?;
        if disk[slot] == DELETED {
            disk[slot] = ESCAPED;
        }
        disk[slot + ATTRIBUTES] = attributes;
        put_word(disk, slot + DATE, EPOCH);
        Ok(slot)
    }

    /// Adds a cluster to a subdirectory and returns its first slot.
    fn extend_dir(&self, disk: &mut [u8], dir: &[Name]) -> Result<usize> {
        let slot = self.find(disk, dir).map_err(|_| DiskError::DirectoryFull)?;
        let last = *self.chain(disk, slot).last().ok_or(DiskError::Io)?;
        let added = self.store(disk, &[0])?;
        self.set_link(disk, last, added);
        Ok(self.cluster(added).start)
    }

    /// Frees `slot`, and the pieces of a long name that later systems put before it.
    fn delete_entry(&self, disk: &mut [u8], path: &[Name], slot: usize) -> Result<()> {
        let slots = self.slots(disk, &path[..path.len() - 1])?;
        for &at in slots.iter().rev().skip_while(|&&at| at != slot) {
            if at != slot && disk[at + ATTRIBUTES] != LONG_NAME {
                break;
            }
            disk[at] = DELETED;
        }
        Ok(())
    }
}

/// The slots that hold files and directories, other than `.` and `..`.
fn in_use(disk: &[u8], slots: &[usize]) -> impl Iterator<Item = usize> {
    let is_named = |&at: &usize| {
        !matches!(disk[at], DELETED | b'.') && disk[at + ATTRIBUTES] & VOLUME_LABEL == 0
    };
    slots.iter().copied().take_while(|&at| disk[at] != 0).filter(is_named)
}

fn entry_at(disk: &[u8], slot: usize) -> Entry {
    let entry = &disk[slot..slot + ENTRY];
    let mut name = name_from_fields(&entry[..8], &entry[8..11]);
    if entry[0] == ESCAPED {
        name[0] = DELETED;
    }
    let size = (word(entry, SIZE) | word(entry, SIZE + 2) << 16) as u64;
    Entry { name, size, is_dir: entry[ATTRIBUTES] & DIRECTORY != 0 }
}
