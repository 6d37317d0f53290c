//! The set of mounted drives, and the operations on paths that programs use.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use crate::contents::Contents;
use crate::drive::{Drive, Entry, Mode, Name};
use crate::error::{DiskError, Result};
use crate::file::File;
use crate::folder::Folder;
use crate::image::{Image, MountedImage};
use crate::mount::Mount;
use crate::path;

/// Programs name their floppies and first hard disks freely, so these letters stand for the
/// current folder until something is mounted on them.
const LAST_IMPLIED_LETTER: u8 = b'D';

/// Every drive that a program can reach.
///
/// Paths are `[L:][\][DIR\]...NAME` in code page 437, with `/` also accepted. Names match in any
/// letter case, and then cut to 8.3. In a folder a new file is spelled as the program gave it.
pub struct Drives {
    /// The first is the current folder.
    mounts: Vec<Mount>,
    /// Mounted letters, each with its index in `mounts`.
    letters: Vec<(u8, usize)>,
    default_letter: u8,
    opened: Vec<Opened>,
}

/// A path resolved to the drive's own spelling. Its last name need not exist.
#[derive(Clone, PartialEq)]
struct Location {
    mount: usize,
    path: Vec<Name>,
}

/// A file that this run has opened at some time.
struct Opened {
    location: Location,
    contents: Weak<RefCell<Contents>>,
    written: Rc<Cell<bool>>,
}

impl Drives {
    /// Mounts folders and images on letters. `formats` names the format of an image that cannot
    /// be recognised. The default drive is A; the error is a message for the user.
    pub fn new(
        mounts: &[(u8, PathBuf)],
        formats: &[(u8, String)],
    ) -> std::result::Result<Self, String> {
        let mut drives =
            Self { mounts: vec![], letters: vec![], default_letter: b'A', opened: vec![] };
        drives.mount(Path::new("."), None)?;
        for (letter, host_path) in mounts {
            let format = formats.iter().rfind(|(of, _)| of.eq_ignore_ascii_case(letter));
            let index = drives
                .mount(host_path, format.map(|(_, name)| name.as_str()))
                .map_err(|cause| format!("drive {}: {cause}", char::from(*letter)))?;
            drives.letters.push((letter.to_ascii_uppercase(), index));
        }
        match formats.iter().find(|(letter, _)| drives.mounted(*letter).is_none()) {
            Some((letter, _)) => {
                Err(format!("drive {} has a format but no image", char::from(*letter)))
            }
            None => Ok(drives),
        }
    }

    /// The drive of paths that name none.
    pub fn default_letter(&self) -> u8 {
        self.default_letter
    }

    /// Selects the default drive. A PC starts on C, so that mounting floppies leaves the
    /// current folder as its default drive.
    pub fn set_default_letter(&mut self, letter: u8) -> Result<()> {
        self.mount_of(Some(letter))?;
        self.default_letter = letter.to_ascii_uppercase();
        Ok(())
    }

    pub fn open(&mut self, path: &[u8], mode: Mode) -> Result<File> {
        let location = self.locate(path)?;
        let drive = &self.mounts[location.mount].drive;
        let created = match (drive.entry(&location.path), mode) {
            (Some(entry), _) if entry.is_dir => return Err(DiskError::AccessDenied),
            (Some(_), Mode::CreateNew) => return Err(DiskError::Exists),
            (Some(_), _) => false,
            (None, Mode::Read | Mode::Update) => return Err(DiskError::NotFound),
            (None, _) => drive.create(&location.path).map(|()| true)?,
        };
        let mut file = match self.open_location(&location, mode != Mode::Read) {
            Err(DiskError::ReadOnly) if matches!(mode, Mode::Update | Mode::UpdateOrCreate) => {
                self.open_location(&location, false)
            }
            other => other,
        }?;
        if created || mode == Mode::Create {
            file.set_len(0)?;
        } else if mode == Mode::Append {
            file.seek(file.len());
        }
        Ok(file)
    }

    /// The whole of a file.
    pub fn read(&mut self, path: &[u8]) -> Result<Vec<u8>> {
        self.open(path, Mode::Read)?.read_all()
    }

    /// Makes `bytes` the whole of a file. If they do not fit, the drive stays as it was.
    pub fn write(&mut self, path: &[u8], bytes: &[u8]) -> Result<()> {
        let is_new = self.entry(path).is_err();
        let mut file = self.open(path, Mode::UpdateOrCreate)?;
        let written = file.write(bytes).and_then(|()| file.set_len(bytes.len() as u64));
        let written = written.and_then(|()| file.flush());
        if written.is_err() && is_new {
            self.remove(path)?;
        }
        written
    }

    /// The file or directory at `path`.
    pub fn entry(&self, path: &[u8]) -> Result<Entry> {
        self.entry_at(&self.locate(path)?).ok_or(DiskError::NotFound)
    }

    /// Whether this run made or changed the file.
    pub fn was_written(&self, path: &[u8]) -> bool {
        self.locate(path).is_ok_and(|at| self.opened_at(&at).is_some_and(|it| it.written.get()))
    }

    /// Whether a handle on the file is still open.
    pub fn is_open(&self, path: &[u8]) -> bool {
        self.locate(path).is_ok_and(|location| self.contents_at(&location).is_some())
    }

    /// The files and directories that fit a path whose last name may hold `*` and `?`.
    /// A path that ends without a name, such as `B:`, lists everything there.
    pub fn list(&self, pattern: &[u8]) -> Result<Vec<Entry>> {
        Ok(self.matching(pattern)?.into_iter().map(|(_, entry)| entry).collect())
    }

    /// Removes every file that fits `pattern`; there must be one.
    pub fn remove(&mut self, pattern: &[u8]) -> Result<()> {
        if path::split_last(path::split_letter(pattern).1).1.trim_ascii().is_empty() {
            return Err(DiskError::BadName);
        }
        let mut files = self.matching(pattern)?;
        let is_spared = |at: &Location| {
            path::has_wildcards(pattern) && self.mounts[at.mount].drive.is_hidden(&at.path)
        };
        files.retain(|(location, entry)| !entry.is_dir && !is_spared(location));
        if files.is_empty() {
            return Err(DiskError::NotFound);
        }
        for (location, _) in files {
            self.mounts[location.mount].drive.remove(&location.path)?;
            self.opened.retain(|opened| opened.location != location);
        }
        Ok(())
    }

    /// Renames a file or directory. A new name without a letter is on the old name's drive.
    pub fn rename(&mut self, from: &[u8], to: &[u8]) -> Result<()> {
        let source = self.locate(from)?;
        let target = match path::split_letter(to) {
            (None, rest) => self.locate_on(source.mount, rest)?,
            _ => self.locate(to)?,
        };
        if source.mount != target.mount {
            return Err(DiskError::AcrossDrives);
        }
        self.entry_at(&source).ok_or(DiskError::NotFound)?;
        if self.entry_at(&target).is_some() {
            return Err(DiskError::Exists);
        }
        if target.path.starts_with(&source.path) {
            return Err(DiskError::AccessDenied);
        }
        if let Some(contents) = self.contents_at(&source) {
            contents.borrow_mut().flush()?;
        }
        self.mounts[source.mount].drive.rename(&source.path, &target.path)?;
        let open = self.contents_at(&source);
        if let Some(contents) = &open {
            let drive = &self.mounts[target.mount].drive;
            let storage = drive.open(&target.path, true);
            contents.replace(Contents::new(storage.or_else(|_| drive.open(&target.path, false))?)?);
        }
        let contents = open.as_ref().map_or_else(Weak::new, Rc::downgrade);
        self.opened.retain(|opened| opened.location != source && opened.location != target);
        self.opened.push(Opened { location: target, contents, written: Rc::new(Cell::new(true)) });
        Ok(())
    }

    pub fn make_dir(&mut self, path: &[u8]) -> Result<()> {
        let location = self.locate(path)?;
        if self.entry_at(&location).is_some() {
            return Err(DiskError::Exists);
        }
        self.mounts[location.mount].drive.make_dir(&location.path)
    }

    /// Removes an empty directory other than the current one.
    pub fn remove_dir(&mut self, path: &[u8]) -> Result<()> {
        let location = self.locate_dir(path)?;
        let mount = &self.mounts[location.mount];
        if mount.current_dir.starts_with(&location.path) {
            return Err(DiskError::AccessDenied);
        }
        mount.drive.remove_dir(&location.path)
    }

    /// Sets the current directory of the drive that `path` is on.
    pub fn change_dir(&mut self, path: &[u8]) -> Result<()> {
        let location = self.locate_dir(path)?;
        self.mounts[location.mount].current_dir = location.path;
        Ok(())
    }

    /// The current directory of the drive that `path` is on, as `A:\DIR\DIR`.
    pub fn current_dir(&self, path: &[u8]) -> Result<Vec<u8>> {
        let letter = path::split_letter(path).0.unwrap_or(self.default_letter);
        let names = self.mounts[self.mount_of(Some(letter))?].current_dir.join(&b'\\');
        Ok([&[letter, b':', b'\\'], &names[..]].concat())
    }

    /// The room left on the drive that `path` is on; `None` for a folder.
    pub fn free_bytes(&self, path: &[u8]) -> Result<Option<u64>> {
        Ok(self.mounts[self.mount_of(path::split_letter(path).0)?].drive.free_bytes())
    }

    /// The image file that is mounted on a letter, as last flushed; `None` for a folder.
    pub fn image_bytes(&self, letter: u8) -> Option<Vec<u8>> {
        std::fs::read(&self.mounts[self.mounted(letter)?].host_path).ok()
    }

    /// False on a North Star disk, where a program cannot write past the length that it first
    /// gave a file. Tools can: the file then moves to the end of the disk.
    pub fn files_grow(&self, path: &[u8]) -> Result<bool> {
        Ok(self.mounts[self.mount_of(path::split_letter(path).0)?].drive.files_grow())
    }

    /// Adds a drive, or finds it when two letters name the same place.
    fn mount(&mut self, path: &Path, format: Option<&str>) -> std::result::Result<usize, String> {
        let failed = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
        let host_path = path.canonicalize().map_err(|error| failed(&DiskError::from(error)))?;
        if let Some(index) = self.mounts.iter().position(|mount| mount.host_path == host_path) {
            return Ok(index);
        }
        let drive: Box<dyn Drive> = if host_path.is_dir() {
            Box::new(Folder::new(host_path.clone()))
        } else {
            let image = Image::load(&host_path, format).map_err(|cause| failed(&cause))?;
            Box::new(MountedImage::new(image, host_path.clone()))
        };
        self.mounts.push(Mount { drive, host_path, current_dir: vec![] });
        Ok(self.mounts.len() - 1)
    }

    fn mounted(&self, letter: u8) -> Option<usize> {
        let found = self.letters.iter().rfind(|(known, _)| known.eq_ignore_ascii_case(&letter));
        found.map(|&(_, index)| index)
    }

    fn mount_of(&self, letter: Option<u8>) -> Result<usize> {
        let letter = letter.unwrap_or(self.default_letter).to_ascii_uppercase();
        let implied = (b'A'..=LAST_IMPLIED_LETTER).contains(&letter).then_some(0);
        self.mounted(letter).or(implied).ok_or(DiskError::NoSuchDrive)
    }

    fn locate(&self, path: &[u8]) -> Result<Location> {
        let (letter, rest) = path::split_letter(path);
        self.locate_on(self.mount_of(letter)?, rest)
    }

    fn locate_on(&self, mount: usize, path: &[u8]) -> Result<Location> {
        let (dir, name) = path::split_last(path);
        let mut path = self.mounts[mount].walk(dir)?;
        self.mounts[mount].push_name(&mut path, name)?;
        Ok(Location { mount, path })
    }

    fn locate_dir(&self, path: &[u8]) -> Result<Location> {
        let (letter, rest) = path::split_letter(path);
        let mount = self.mount_of(letter)?;
        Ok(Location { mount, path: self.mounts[mount].walk(rest)? })
    }

    fn matching(&self, pattern: &[u8]) -> Result<Vec<(Location, Entry)>> {
        let (letter, rest) = path::split_letter(pattern);
        let mount = self.mount_of(letter)?;
        let (dir, last) = path::split_last(rest);
        let last = if last.trim_ascii().is_empty() { b"*.*" } else { last };
        let mut locations = vec![];
        if path::has_wildcards(last) {
            let dir = self.mounts[mount].walk(dir)?;
            let mut names = self.mounts[mount].drive.names(&dir)?;
            // The host's hidden files have no DOS name, and `*.*` must not delete them.
            names.retain(|name| !name.starts_with(b".") && path::matches(last, name));
            for name in names {
                locations.push(Location { mount, path: [&dir[..], &[name]].concat() });
            }
        } else {
            locations.push(self.locate_on(mount, rest)?);
        }
        let with_entry = |location| self.entry_at(&location).map(|entry| (location, entry));
        Ok(locations.into_iter().filter_map(with_entry).collect())
    }

    fn entry_at(&self, location: &Location) -> Option<Entry> {
        let mut entry = self.mounts[location.mount].drive.entry(&location.path)?;
        if let Some(contents) = self.contents_at(location) {
            entry.size = contents.borrow().len();
        }
        Some(entry)
    }

    fn opened_at(&self, location: &Location) -> Option<&Opened> {
        self.opened.iter().find(|opened| opened.location == *location)
    }

    fn contents_at(&self, location: &Location) -> Option<Rc<RefCell<Contents>>> {
        self.opened_at(location)?.contents.upgrade()
    }

    fn open_location(&mut self, location: &Location, writable: bool) -> Result<File> {
        let drive = &self.mounts[location.mount].drive;
        let fresh = || Contents::new(drive.open(&location.path, writable)?);
        let contents = match self.contents_at(location) {
            None => Rc::new(RefCell::new(fresh()?)),
            Some(shared) => {
                // The earlier handles may hold storage that cannot be written.
                if writable {
                    shared.borrow_mut().flush()?;
                    shared.replace(fresh()?);
                }
                shared
            }
        };
        let written = self.opened_at(location).map_or_else(Rc::default, |it| it.written.clone());
        self.opened.retain(|opened| opened.location != *location);
        self.opened.push(Opened {
            location: location.clone(),
            contents: Rc::downgrade(&contents),
            written: written.clone(),
        });
        Ok(File::new(contents, writable, written))
    }
}
