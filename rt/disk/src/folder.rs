//! A host folder as a drive, confined to that folder.

use std::fs;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use basc_hal::codepage;

use crate::drive::{Drive, Entry, Name, Storage};
use crate::error::{DiskError, Result};

/// No original could address more, and a stray record number must not fill the host's disk.
const LARGEST_FILE: u64 = u32::MAX as u64;

/// A name in code page 437 as the host spells it.
pub fn host_name(name: &[u8]) -> String {
    name.iter().copied().map(codepage::to_char).collect()
}

/// A host's name in code page 437, if that has all its characters.
pub fn drive_name(name: &str) -> Option<Vec<u8>> {
    name.chars().map(codepage::from_char).collect()
}

pub struct Folder {
    /// Canonical, so that containment is a test of prefixes.
    root: PathBuf,
}

impl Folder {
    pub fn new(canonical_root: PathBuf) -> Self {
        Self { root: canonical_root }
    }

    /// The real place of something that exists, refusing links that lead out of the folder.
    fn follow(&self, path: &[Name]) -> Result<PathBuf> {
        let mut host = self.root.clone();
        host.extend(path.iter().map(|name| host_name(name)));
        let real = host.canonicalize()?;
        if real.starts_with(&self.root) { Ok(real) } else { Err(DiskError::AccessDenied) }
    }

    /// The place of a name itself, for operations that never follow a final link.
    fn place(&self, path: &[Name]) -> Result<PathBuf> {
        let (name, dir) = path.split_last().ok_or(DiskError::AccessDenied)?;
        Ok(self.follow(dir)?.join(host_name(name)))
    }
}

impl Drive for Folder {
    fn names(&self, dir: &[Name]) -> Result<Vec<Name>> {
        let entries = fs::read_dir(self.follow(dir)?)?.flatten();
        let name = |entry: fs::DirEntry| drive_name(entry.file_name().to_str()?);
        let mut names: Vec<Name> = entries.filter_map(name).collect();
        names.sort_unstable();
        Ok(names)
    }

    fn entry(&self, path: &[Name]) -> Option<Entry> {
        let metadata = self.follow(path).ok()?.metadata().ok()?;
        let is_dir = metadata.is_dir();
        let size = if is_dir { 0 } else { metadata.len() };
        (is_dir || metadata.is_file()).then_some(Entry { name: path.last()?.clone(), size, is_dir })
    }

    fn create(&self, path: &[Name]) -> Result<()> {
        match fs::File::create_new(self.place(path)?).map_err(DiskError::from) {
            // The name was free to the program, so it is a link out of the drive or a device.
            Err(DiskError::Exists) => Err(DiskError::AccessDenied),
            other => other.map(drop),
        }
    }

    fn open(&self, path: &[Name], writable: bool) -> Result<Box<dyn Storage>> {
        Ok(Box::new(fs::File::options().read(true).write(writable).open(self.follow(path)?)?))
    }

    fn remove(&self, path: &[Name]) -> Result<()> {
        Ok(fs::remove_file(self.place(path)?)?)
    }

    fn rename(&self, from: &[Name], to: &[Name]) -> Result<()> {
        let target = self.place(to)?;
        if target.symlink_metadata().is_ok() {
            return Err(DiskError::Exists);
        }
        Ok(fs::rename(self.place(from)?, target)?)
    }

    fn make_dir(&self, path: &[Name]) -> Result<()> {
        Ok(fs::create_dir(self.place(path)?)?)
    }

    fn remove_dir(&self, path: &[Name]) -> Result<()> {
        Ok(fs::remove_dir(self.place(path)?)?)
    }

    fn free_bytes(&self) -> Option<u64> {
        None
    }
}

impl Storage for fs::File {
    fn len(&self) -> Result<u64> {
        Ok(self.metadata()?.len())
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        Ok(self.read_exact(buffer)?)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        Ok(self.write_all(bytes)?)
    }

    fn set_len(&mut self, len: u64) -> Result<()> {
        Ok(fs::File::set_len(self, len)?)
    }

    fn reserve(&mut self, len: u64) -> Result<()> {
        if len > LARGEST_FILE { Err(DiskError::DiskFull) } else { Ok(()) }
    }
}
