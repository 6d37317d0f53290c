//! Smoke Signal's DOS68 disks, on which files, free space and the directory are linked sectors.
//!
//! A sector is its next link, its previous link and 124 bytes. A link is 80 hex plus the track
//! and 40 hex plus the sector, or zero. The directory starts in sector 1, with five entries a
//! sector, and its first entry holds the free sectors.

use super::fields::{file_entry, flat_name, name_from_fields, put_name, put_padded};
use super::system::{FileSystem, Fit};
use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};
use crate::path;

const TRACKS: usize = 35;
const SECTORS_A_TRACK: usize = 18;
const SECTORS: usize = TRACKS * SECTORS_A_TRACK;
const SECTOR: usize = 128;
const LINKS: usize = 4;
const DATA: usize = SECTOR - LINKS;
const DIRECTORY: usize = 1;
const FIRST_ENTRY: usize = 8;
const ENTRY: usize = 24;
const FREE_SPACE: usize = DIRECTORY * SECTOR + FIRST_ENTRY;

// The fields of a directory entry, after the name's 6 and 3 characters.
const TYPE: usize = 9;
const FIRST: usize = 11;
const LAST: usize = 13;
const COUNT: usize = 15;
/// The type that BASIC gives its files.
const SEQUENTIAL: u8 = 2;

pub struct Dos68;

impl FileSystem for Dos68 {
    fn size(&self) -> usize {
        SECTORS * SECTOR
    }

    fn fit(&self, disk: &[u8]) -> Option<Fit> {
        (disk.len() == self.size() && disk[FREE_SPACE..][..TYPE] == [0xFF; TYPE])
            .then_some(Fit::Directory)
    }

    fn list(&self, disk: &[u8], _dir: &[Name]) -> Result<Vec<Entry>> {
        let entry = |slot| file_entry(name_of(&disk[slot..]), contents(disk, slot).len());
        Ok(in_use(disk).map(entry).collect())
    }

    fn read(&self, disk: &[u8], path: &[Name]) -> Result<Vec<u8>> {
        Ok(contents(disk, find(disk, path)?))
    }

    fn blank(&self) -> Option<Vec<u8>> {
        let mut disk = vec![0; self.size()];
        disk[FREE_SPACE..][..TYPE].fill(0xFF);
        set_sectors(&mut disk, FREE_SPACE, &Vec::from_iter(DIRECTORY + 1..SECTORS));
        Some(disk)
    }

    fn room(&self, disk: &[u8], path: &[Name]) -> usize {
        let own = find(disk, path).map_or(0, |slot| sectors_of(disk, slot).len());
        (sectors_of(disk, FREE_SPACE).len() + own) * DATA
    }

    fn write(&self, disk: &mut [u8], path: &[Name], mut data: &[u8]) -> Result<()> {
        let slot = match find(disk, path) {
            Err(DiskError::NotFound) => add_entry(disk, flat_name(path)?)?,
            found => found?,
        };
        release(disk, slot);
        let sectors = take_free(disk, data.len().div_ceil(DATA).max(1))?;
        for sector in &sectors {
            data = put_padded(&mut disk[sector * SECTOR + LINKS..][..DATA], data, 0);
        }
        set_sectors(disk, slot, &sectors);
        Ok(())
    }

    fn remove(&self, disk: &mut [u8], path: &[Name]) -> Result<()> {
        let slot = find(disk, path)?;
        release(disk, slot);
        disk[slot..slot + ENTRY].fill(0);
        Ok(())
    }

    fn rename(&self, disk: &mut [u8], from: &[Name], to: &[Name]) -> Result<()> {
        let slot = find(disk, from)?;
        set_name(disk, slot, flat_name(to)?)
    }

    fn stored_name(&self, name: &[u8]) -> Name {
        path::cut_name(name, 6).to_ascii_uppercase()
    }
}

fn slots(disk: &[u8]) -> impl Iterator<Item = usize> {
    let in_sector = |sector| (sector * SECTOR + FIRST_ENTRY..(sector + 1) * SECTOR).step_by(ENTRY);
    chain(disk, Some(DIRECTORY)).into_iter().flat_map(in_sector).skip(1)
}

fn is_used(first_byte: u8) -> bool {
    (1..0x80).contains(&first_byte)
}

fn in_use(disk: &[u8]) -> impl Iterator<Item = usize> {
    slots(disk).filter(|&slot| is_used(disk[slot]))
}

fn name_of(entry: &[u8]) -> Name {
    name_from_fields(&entry[..6], &entry[6..TYPE])
}

fn set_name(disk: &mut [u8], slot: usize, name: &[u8]) -> Result<()> {
    put_name(&mut disk[slot..slot + TYPE], name, 0)?;
    if name.is_ascii() { Ok(()) } else { Err(DiskError::BadName) }
}

fn find(disk: &[u8], path: &[Name]) -> Result<usize> {
    let name = flat_name(path)?;
    in_use(disk).find(|&slot| name_of(&disk[slot..]) == *name).ok_or(DiskError::NotFound)
}

fn add_entry(disk: &mut [u8], name: &[u8]) -> Result<usize> {
    let free = slots(disk).find(|&slot| !is_used(disk[slot]));
    let slot = free.map_or_else(|| extend_directory(disk), Ok)?;
    disk[slot..slot + ENTRY].fill(0);
    disk[slot + TYPE] = SEQUENTIAL;
    set_name(disk, slot, name).map(|()| slot)
}

fn extend_directory(disk: &mut [u8]) -> Result<usize> {
    let added = take_free(disk, 1)?;
    let start = added[0] * SECTOR;
    disk[start..start + SECTOR].fill(0);
    link_up(disk, &[chain(disk, Some(DIRECTORY)), added].concat());
    Ok(start + FIRST_ENTRY)
}

/// A file's bytes. The zeros that fill its last sector are dropped if it is text.
fn contents(disk: &[u8], slot: usize) -> Vec<u8> {
    let sectors = sectors_of(disk, slot).into_iter();
    let mut data: Vec<u8> =
        sectors.flat_map(|sector| &disk[sector * SECTOR + LINKS..][..DATA]).copied().collect();
    let first_zero = data.iter().position(|&byte| byte == 0).unwrap_or(data.len());
    if data.len() - first_zero <= DATA && data[first_zero..].iter().all(|&byte| byte == 0) {
        data.truncate(first_zero);
    }
    data
}

fn take_free(disk: &mut [u8], count: usize) -> Result<Vec<usize>> {
    let free = sectors_of(disk, FREE_SPACE);
    let (taken, left) = free.split_at_checked(count).ok_or(DiskError::DiskFull)?;
    set_sectors(disk, FREE_SPACE, left);
    Ok(taken.to_vec())
}

fn release(disk: &mut [u8], slot: usize) {
    let free = [sectors_of(disk, slot), sectors_of(disk, FREE_SPACE)].concat();
    set_sectors(disk, FREE_SPACE, &free);
}

fn sectors_of(disk: &[u8], slot: usize) -> Vec<usize> {
    chain(disk, link_at(disk, slot + FIRST))
}

fn set_sectors(disk: &mut [u8], slot: usize, sectors: &[usize]) {
    link_up(disk, sectors);
    put_link(disk, slot + FIRST, sectors.first());
    put_link(disk, slot + LAST, sectors.last());
    disk[slot + COUNT..][..2].copy_from_slice(&(sectors.len() as u16).to_be_bytes());
}

/// The sectors from `next` on, up to where a damaged chain strays or loops.
fn chain(disk: &[u8], mut next: Option<usize>) -> Vec<usize> {
    let mut seen = [false; SECTORS];
    let mut sectors = vec![];
    while let Some(sector) = next.filter(|&sector| !std::mem::replace(&mut seen[sector], true)) {
        sectors.push(sector);
        next = link_at(disk, sector * SECTOR);
    }
    sectors
}

fn link_up(disk: &mut [u8], sectors: &[usize]) {
    for (index, sector) in sectors.iter().enumerate() {
        put_link(disk, sector * SECTOR, sectors.get(index + 1));
        put_link(disk, sector * SECTOR + 2, sectors[..index].last());
    }
}

fn link_at(disk: &[u8], at: usize) -> Option<usize> {
    let track = usize::from(disk[at].checked_sub(0x80)?);
    let sector = usize::from(disk[at + 1].checked_sub(0x40)?);
    (track < TRACKS && sector < SECTORS_A_TRACK).then_some(track * SECTORS_A_TRACK + sector)
}

fn put_link(disk: &mut [u8], at: usize, sector: Option<&usize>) {
    let link = |it: &usize| [0x80 + it / SECTORS_A_TRACK, 0x40 + it % SECTORS_A_TRACK];
    disk[at..at + 2].copy_from_slice(&sector.map_or([0, 0], link).map(|byte| byte as u8));
}
