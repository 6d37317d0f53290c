//! What a folder or an image must offer in order to be mounted.

use crate::error::Result;

/// One component of a path, in code page 437.
pub(crate) type Name = Vec<u8>;

/// A file or directory as a listing shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// `NAME.EXT`, in the letter case that the drive stores.
    pub name: Vec<u8>,
    /// The length in bytes; 0 for a directory.
    pub size: u64,
    pub is_dir: bool,
}

/// How a file is opened. Every mode can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// An existing file, never written.
    Read,
    /// An existing file. If it is write-protected, the first write fails instead of the open.
    Update,
    /// As `Update`, but a missing file is made.
    UpdateOrCreate,
    /// An empty file, replacing any of that name.
    Create,
    /// An empty file under a name that must be free.
    CreateNew,
    /// As `UpdateOrCreate`, positioned at the end.
    Append,
}

/// A tree of files. Paths start at its root, hold no `.` or `..`, and spell existing names
/// exactly as `names` gave them: all matching is done above this trait.
pub(crate) trait Drive {
    /// The names in a directory.
    fn names(&self, dir: &[Name]) -> Result<Vec<Name>>;
    /// What is at a non-empty path, if anything.
    fn entry(&self, path: &[Name]) -> Option<Entry>;
    /// Makes an empty file under a free name.
    fn create(&self, path: &[Name]) -> Result<()>;
    /// Opens an existing file.
    fn open(&self, path: &[Name], writable: bool) -> Result<Box<dyn Storage>>;
    fn remove(&self, path: &[Name]) -> Result<()>;
    /// Gives a file or directory a free name.
    fn rename(&self, from: &[Name], to: &[Name]) -> Result<()>;
    fn make_dir(&self, path: &[Name]) -> Result<()>;
    /// Removes an empty directory.
    fn remove_dir(&self, path: &[Name]) -> Result<()>;
    /// The room left in bytes, for a drive of fixed size.
    fn free_bytes(&self) -> Option<u64>;
    /// The spelling that a new name must take, on a drive that cannot keep every name.
    fn stored_name(&self, _name: &[u8]) -> Option<Name> {
        None
    }
    /// Whether wildcards must not remove the file.
    fn is_hidden(&self, _path: &[Name]) -> bool {
        false
    }
    /// Whether the original system let a program write past the end of a file.
    fn files_grow(&self) -> bool {
        true
    }
}

/// The bytes of one open file.
pub(crate) trait Storage {
    fn len(&self) -> Result<u64>;
    /// Fills `buffer` from a range that lies within the file.
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<()>;
    /// Writes at `offset`; a gap before it reads as zeros.
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()>;
    fn set_len(&mut self, len: u64) -> Result<()>;
    /// Fails unless the file could grow to `len` bytes, so that a full disk is reported by the
    /// write that fills it.
    fn reserve(&mut self, _len: u64) -> Result<()> {
        Ok(())
    }
    /// Makes what was written outlast the process.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Storage for Vec<u8> {
    fn len(&self) -> Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        buffer.copy_from_slice(&self[offset as usize..][..buffer.len()]);
        Ok(())
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.resize(Vec::len(self).max(offset as usize + bytes.len()), 0);
        self[offset as usize..][..bytes.len()].copy_from_slice(bytes);
        Ok(())
    }

    fn set_len(&mut self, len: u64) -> Result<()> {
        self.resize(len as usize, 0);
        Ok(())
    }
}
