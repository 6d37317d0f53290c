//! What each format's file system must offer.

use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};
use crate::path;

/// How well some bytes fit a format, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// Possible, but too weak a sign unless the user names the format.
    IfNamed,
    /// An empty CP/M directory is only filler bytes, which other disks may have there too.
    Filler,
    Directory,
    /// A CP/M directory with this many entries in use.
    Entries(usize),
    /// The disk states this very geometry.
    Stated,
}

/// How a file is protected.
#[derive(Clone, Copy, Default)]
pub struct Attributes {
    pub is_read_only: bool,
    pub is_hidden: bool,
}

/// A file system over the bytes of an image, which are at least `size` long.
/// A failed change may leave them in any state, since the caller works on a copy.
pub trait FileSystem: Sync {
    fn size(&self) -> usize;
    /// Whether bytes of any length can be a disk of this format.
    fn fit(&self, disk: &[u8]) -> Option<Fit>;
    fn list(&self, disk: &[u8], dir: &[Name]) -> Result<Vec<Entry>>;
    fn read(&self, disk: &[u8], path: &[Name]) -> Result<Vec<u8>>;

    // The defaults suit a format that can only be read.

    fn blank(&self) -> Option<Vec<u8>> {
        None
    }

    /// The length that the file at `path` could have; for an empty path, the free room.
    fn room(&self, _disk: &[u8], _path: &[Name]) -> usize {
        0
    }

    /// Makes or replaces a file.
    fn write(&self, _disk: &mut [u8], _path: &[Name], _data: &[u8]) -> Result<()> {
        Err(DiskError::ReadOnly)
    }

    /// Removes a file or an empty directory.
    fn remove(&self, _disk: &mut [u8], _path: &[Name]) -> Result<()> {
        Err(DiskError::ReadOnly)
    }

    fn rename(&self, _disk: &mut [u8], _from: &[Name], _to: &[Name]) -> Result<()> {
        Err(DiskError::ReadOnly)
    }

    fn make_dir(&self, _disk: &mut [u8], _path: &[Name]) -> Result<()> {
        Err(DiskError::AccessDenied)
    }

    fn attributes(&self, _disk: &[u8], _path: &[Name]) -> Attributes {
        Attributes::default()
    }

    /// The name under which a new file will be listed.
    fn stored_name(&self, name: &[u8]) -> Name {
        path::short_name(name).to_ascii_uppercase()
    }

    /// Whether the original system let a program write past the end of a file.
    fn files_grow(&self) -> bool {
        true
    }
}
