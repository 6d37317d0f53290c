//! A copy of a program's folder for a run to change, which is put back as it was afterwards.
//!
//! Undoing a run costs a look at each file, which is far cheaper than copying the folder again.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use tempfile::TempDir;

use crate::collection::{is_hidden, sorted_entries};

/// A program may lie in a folder that holds much else. The nearest files are taken first.
const MOST_ENTRIES: usize = 3000;
const MOST_BYTES: u64 = 48 << 20;
const LARGEST_FILE: u64 = 4 << 20;
/// 1 January 1980.
const LONG_AGO: Duration = Duration::from_secs(315_532_800);

pub struct Scratch {
    pub original: PathBuf,
    copy: TempDir,
    /// Each file's time of change, which differs from every other's. A folder has none.
    stamps: BTreeMap<PathBuf, Option<SystemTime>>,
}

/// What a run left different, by path.
pub type Changes = BTreeMap<PathBuf, Change>;

#[derive(Debug, PartialEq, Eq)]
pub enum Change {
    Removed,
    Folder,
    /// The length, and as much of the contents as is compared.
    File(u64, Vec<u8>),
}

impl Scratch {
    pub fn new(original: &Path) -> io::Result<Scratch> {
        let (copy, stamps) = (tempfile::tempdir()?, BTreeMap::new());
        let mut scratch = Scratch { original: original.to_owned(), copy, stamps };
        let (mut folders, mut room) = (VecDeque::from([PathBuf::new()]), MOST_BYTES);
        while let Some(folder) = folders.pop_front() {
            for path in sorted_entries(&original.join(&folder)).unwrap_or_default() {
                let name = folder.join(path.file_name().unwrap_or_default());
                let Ok(metadata) = path.metadata() else { continue };
                if is_hidden(&path) || scratch.stamps.len() == MOST_ENTRIES {
                    continue;
                }
                let stamp = if metadata.is_dir() && !path.is_symlink() {
                    folders.push_back(name.clone());
                    None
                } else if metadata.is_file() && metadata.len() <= room.min(LARGEST_FILE) {
                    room -= metadata.len();
                    let age = Duration::from_secs(2 * scratch.stamps.len() as u64);
                    Some(SystemTime::UNIX_EPOCH + LONG_AGO + age)
                } else {
                    continue;
                };
                // A file that cannot be read is missing on both sides alike.
                if scratch.fetch(&name, stamp).is_ok() {
                    scratch.stamps.insert(name, stamp);
                }
            }
        }
        Ok(scratch)
    }

    pub fn path(&self) -> &Path {
        self.copy.path()
    }

    /// Says what has changed since the copy was fresh, and makes it fresh again.
    pub fn undo(&self) -> io::Result<Changes> {
        let mut present = BTreeMap::new();
        survey(self.path(), Path::new(""), &mut present)?;
        let gone = self.stamps.keys().filter(|name| !present.contains_key(*name));
        let mut changes: Changes = gone.map(|name| (name.clone(), Change::Removed)).collect();
        // In reverse, a folder comes after its contents.
        for (name, stamp) in
            present.iter().rev().filter(|(name, it)| self.stamps.get(*name) != Some(it))
        {
            let path = self.path().join(name);
            if stamp.is_some() {
                changes.insert(
                    name.clone(),
                    Change::File(path.metadata()?.len(), super::read_start(&path)?),
                );
                fs::remove_file(path)?;
            } else {
                changes.insert(name.clone(), Change::Folder);
                fs::remove_dir(path)?;
            }
        }
        for name in changes.keys() {
            self.stamps.get(name).map_or(Ok(()), |&stamp| self.fetch(name, stamp))?;
        }
        Ok(changes)
    }

    fn fetch(&self, name: &Path, stamp: Option<SystemTime>) -> io::Result<()> {
        let Some(time) = stamp else { return fs::create_dir(self.path().join(name)) };
        let mut original = fs::File::open(self.original.join(name))?;
        let mut copy = fs::File::create(self.path().join(name))?;
        io::copy(&mut original, &mut copy)?;
        copy.set_modified(time)
    }
}

fn survey(
    root: &Path,
    folder: &Path,
    found: &mut BTreeMap<PathBuf, Option<SystemTime>>,
) -> io::Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let entry = entry?;
        let (name, metadata) = (folder.join(entry.file_name()), entry.metadata()?);
        if metadata.is_dir() {
            survey(root, &name, found)?;
        }
        found.insert(name, if metadata.is_dir() { None } else { Some(metadata.modified()?) });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_is_reported_and_undone() -> io::Result<()> {
        let original = tempfile::tempdir()?;
        for name in ["A", "B", "C"] {
            fs::write(original.path().join(name), name)?;
        }
        let scratch = Scratch::new(original.path())?;
        let at = |name| scratch.path().join(name);
        fs::rename(at("A"), at("B"))?;
        fs::create_dir(at("D"))?;
        fs::write(at("D/E"), "new")?;
        let expected = [
            ("A".into(), Change::Removed),
            ("B".into(), Change::File(1, b"A".to_vec())),
            ("D".into(), Change::Folder),
            ("D/E".into(), Change::File(3, b"new".to_vec())),
        ];
        assert_eq!(scratch.undo()?, Changes::from(expected));
        assert_eq!((fs::read(at("A"))?, fs::read(at("B"))?), (b"A".to_vec(), b"B".to_vec()));
        assert_eq!(scratch.undo()?, Changes::new());
        Ok(())
    }
}
