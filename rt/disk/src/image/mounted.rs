//! An image file as a drive. Each change replaces the file with a whole, consistent image.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::Image;
use super::system::{Attributes, FileSystem};
use crate::drive::{Drive, Entry, Name, Storage};
use crate::error::{DiskError, Result};

#[derive(Clone)]
pub struct MountedImage {
    image: Rc<RefCell<Image>>,
    host_path: PathBuf,
    system: &'static dyn FileSystem,
}

impl MountedImage {
    pub fn new(image: Image, host_path: PathBuf) -> Self {
        Self { system: image.format.system, image: Rc::new(RefCell::new(image)), host_path }
    }

    fn list(&self, dir: &[Name]) -> Result<Vec<Entry>> {
        self.system.list(&self.image.borrow().bytes, dir)
    }

    fn room(&self, path: &[Name]) -> u64 {
        self.system.room(&self.image.borrow().bytes, path) as u64
    }

    /// Changes a copy, which becomes the image only once it is saved.
    fn change(&self, edit: &dyn Fn(&mut [u8]) -> Result<()>) -> Result<()> {
        let mut copy = self.image.borrow().clone();
        edit(&mut copy.bytes)?;
        copy.save(&self.host_path)?;
        self.image.replace(copy);
        Ok(())
    }

    fn attributes(&self, path: &[Name]) -> Attributes {
        self.system.attributes(&self.image.borrow().bytes, path)
    }

    fn is_read_only(&self, path: &[Name]) -> bool {
        self.attributes(path).is_read_only
            || self.host_path.metadata().is_ok_and(|metadata| metadata.permissions().readonly())
    }
}

impl Drive for MountedImage {
    fn names(&self, dir: &[Name]) -> Result<Vec<Name>> {
        Ok(self.list(dir)?.into_iter().map(|entry| entry.name).collect())
    }

    fn entry(&self, path: &[Name]) -> Option<Entry> {
        let (name, dir) = path.split_last()?;
        self.list(dir).ok()?.into_iter().find(|entry| entry.name == *name)
    }

    fn create(&self, path: &[Name]) -> Result<()> {
        self.change(&|disk| self.system.write(disk, path, &[]))
    }

    fn open(&self, path: &[Name], writable: bool) -> Result<Box<dyn Storage>> {
        if writable && self.is_read_only(path) {
            return Err(DiskError::ReadOnly);
        }
        let data = self.system.read(&self.image.borrow().bytes, path)?;
        let (drive, path) = (self.clone(), path.to_vec());
        Ok(Box::new(OpenFile { room: data.len() as u64, drive, path, data, changed: false }))
    }

    fn remove(&self, path: &[Name]) -> Result<()> {
        self.change(&|disk| self.system.remove(disk, path))
    }

    fn rename(&self, from: &[Name], to: &[Name]) -> Result<()> {
        self.change(&|disk| self.system.rename(disk, from, to))
    }

    fn make_dir(&self, path: &[Name]) -> Result<()> {
        self.change(&|disk| self.system.make_dir(disk, path))
    }

    fn remove_dir(&self, path: &[Name]) -> Result<()> {
        if self.list(path)?.is_empty() { self.remove(path) } else { Err(DiskError::AccessDenied) }
    }

    fn free_bytes(&self) -> Option<u64> {
        Some(self.room(&[]))
    }

    fn stored_name(&self, name: &[u8]) -> Option<Name> {
        Some(self.system.stored_name(name))
    }

    fn is_hidden(&self, path: &[Name]) -> bool {
        self.attributes(path).is_hidden
    }

    fn files_grow(&self) -> bool {
        self.system.files_grow()
    }
}

/// A file's whole contents, which reach the image when they are flushed.
struct OpenFile {
    drive: MountedImage,
    path: Vec<Name>,
    data: Vec<u8>,
    /// A length that is known to fit.
    room: u64,
    changed: bool,
}

impl Storage for OpenFile {
    fn len(&self) -> Result<u64> {
        Ok(self.data.len() as u64)
    }

    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        self.data.read_at(offset, buffer)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> Result<()> {
        self.changed = true;
        self.data.write_at(offset, bytes)
    }

    fn set_len(&mut self, len: u64) -> Result<()> {
        self.changed = true;
        Storage::set_len(&mut self.data, len)
    }

    fn reserve(&mut self, len: u64) -> Result<()> {
        if len > self.room {
            self.room = self.drive.room(&self.path);
        }
        if len > self.room { Err(DiskError::DiskFull) } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        // A file that was removed while open stays removed.
        if self.changed && self.drive.entry(&self.path).is_some() {
            self.drive.change(&|disk| self.drive.system.write(disk, &self.path, &self.data))?;
        }
        self.changed = false;
        Ok(())
    }
}
