//! Floppy disk images, held whole in memory.

mod cpm;
mod dos68;
mod fat;
mod fdos;
mod formats;
mod mounted;
mod north_star;

use std::fs;
use std::io::{Read, Write};
use std::path::Path;

pub use formats::{FORMATS, Format};
pub(crate) use mounted::MountedImage;

use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};
use crate::path;

/// No format is larger, so a longer file is never read into memory.
const LARGEST_IMAGE: u64 = 2_949_120;
/// More entries than a floppy holds: a damaged directory may contain itself.
const MOST_ENTRIES: usize = 10_000;
/// A DOS path of 64 characters is no deeper.
const DEEPEST_PATH: usize = 32;

/// A disk image of a known format. Mount it with `Drives` to change its files.
#[derive(Clone)]
pub struct Image {
    bytes: Vec<u8>,
    format: &'static Format,
}

impl Image {
    /// Reads an image file; `format` is a name from `FORMATS`, or `None` to recognise it.
    pub fn load(path: &Path, format: Option<&str>) -> std::result::Result<Self, String> {
        let mut bytes = vec![];
        fs::File::open(path)
            .and_then(|file| file.take(LARGEST_IMAGE + 1).read_to_end(&mut bytes))
            .map_err(|error| DiskError::from(error).to_string())?;
        let Some(name) = format else {
            let unknown = "not a disk image of a known format (--disk-format can name one)";
            return Self::recognise(&bytes).ok_or_else(|| unknown.into());
        };
        let format = Format::named(name)?;
        match format.system.fit(&bytes) {
            Some(_) => Ok(Self::padded(bytes, format)),
            None => Err(format!("not an image of format {}", format.name)),
        }
    }

    /// The image that `bytes` are, if their size and directory fit a format.
    pub fn recognise(bytes: &[u8]) -> Option<Self> {
        if bytes.len() as u64 > LARGEST_IMAGE || !bytes.len().is_multiple_of(128) {
            return None;
        }
        let fits = FORMATS.iter().rev().filter_map(|it| Some((it.system.fit(bytes)?, it)));
        let (fit, format) = fits.max_by_key(|&(fit, _)| fit)?;
        (fit > Fit::IfNamed).then(|| Self::padded(bytes.to_vec(), format))
    }

    /// A freshly formatted disk.
    pub fn blank(format: &str) -> std::result::Result<Self, String> {
        let format = Format::named(format)?;
        match format.system.blank() {
            Some(bytes) => Ok(Self { bytes, format }),
            None => Err(format!("format {} can only be read", format.name)),
        }
    }

    pub fn format(&self) -> &'static Format {
        self.format
    }

    /// Every file and directory, each named by its whole path with `/` between the parts.
    /// No part is empty, `.` or `..`, or holds a character that a host forbids.
    pub fn entries(&self) -> Result<Vec<Entry>> {
        let mut entries = vec![];
        let mut dirs = vec![vec![]];
        while let Some(dir) = dirs.pop() {
            for entry in self.format.system.list(&self.bytes, &dir)? {
                let path = [&dir[..], &[entry.name]].concat();
                if entries.len() == MOST_ENTRIES || path.len() > DEEPEST_PATH {
                    return Err(DiskError::Io);
                }
                entries.push(Entry { name: path.join(&b'/'), ..entry });
                dirs.extend(entry.is_dir.then_some(path));
            }
        }
        Ok(entries)
    }

    /// The contents of a file, by its name in `entries`.
    pub fn read(&self, name: &[u8]) -> Result<Vec<u8>> {
        let path: Vec<Name> = name.split(|&byte| byte == b'/').map(<[u8]>::to_vec).collect();
        self.format.system.read(&self.bytes, &path)
    }

    /// Writes the image beside `path` and then renames it, so that a process killed at any
    /// moment leaves the old image or the new one.
    pub fn save(&self, path: &Path) -> Result<()> {
        let permissions = path.metadata().ok().map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(DiskError::ReadOnly);
        }
        let mut temporary = path.as_os_str().to_owned();
        temporary.push(format!(".{}.tmp", std::process::id()));
        let _ = fs::remove_file(&temporary);
        let saved = fs::File::create_new(&temporary)
            .and_then(|mut file| file.write_all(&self.bytes))
            .and_then(|()| permissions.map_or(Ok(()), |old| fs::set_permissions(&temporary, old)))
            .and_then(|()| fs::rename(&temporary, path));
        if saved.is_err() {
            let _ = fs::remove_file(&temporary);
        }
        Ok(saved?)
    }

    /// Some tools leave out the unused sectors at the end.
    fn padded(mut bytes: Vec<u8>, format: &'static Format) -> Self {
        bytes.resize(bytes.len().max(format.size()), cpm::UNUSED);
        Self { bytes, format }
    }
}

/// How well some bytes fit a format, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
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

/// A file system over the bytes of an image, which are at least `size` long.
/// A failed change may leave them in any state, since the caller works on a copy.
trait FileSystem: Sync {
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

    /// The name under which a new file will be listed.
    fn stored_name(&self, name: &[u8]) -> Name {
        path::short_name(name).to_ascii_uppercase()
    }

    /// Whether the original system let a program write past the end of a file.
    fn files_grow(&self) -> bool {
        true
    }
}

/// `STEM.EXT` from a directory's padded fields, with `_` for what a path cannot hold.
pub fn name_from_fields(stem: &[u8], extension: &[u8]) -> Vec<u8> {
    let clean = |field: &[u8]| -> Name {
        let len = field.iter().rposition(|byte| !b" \0".contains(byte)).map_or(0, |at| at + 1);
        let safe = |&byte: &u8| if byte == b'.' || path::is_forbidden(&byte) { b'_' } else { byte };
        field[..len].iter().map(safe).collect()
    };
    let stem = clean(stem);
    path::join_extension(if stem.is_empty() { b"_" } else { &stem }, &clean(extension))
}

/// Fills a directory's name field, whose last three bytes are the extension.
fn put_name(field: &mut [u8], name: &[u8], padding: u8) -> Result<()> {
    let (stem, extension) = path::split_extension(name);
    let stem_len = field.len() - 3;
    if stem.is_empty() || stem.len() > stem_len || extension.len() > 3 || stem.contains(&b'.') {
        return Err(DiskError::BadName);
    }
    field.fill(padding);
    field[..stem.len()].copy_from_slice(stem);
    field[stem_len..][..extension.len()].copy_from_slice(extension);
    Ok(())
}

/// Copies as much of `data` as fits, pads the rest of `place`, and returns what is left.
fn put_padded<'a>(place: &mut [u8], data: &'a [u8], padding: u8) -> &'a [u8] {
    let (now, rest) = data.split_at(data.len().min(place.len()));
    place.fill(padding);
    place[..now.len()].copy_from_slice(now);
    rest
}

/// The name of a path on a disk that has no directories.
fn flat_name(path: &[Name]) -> Result<&Name> {
    match path {
        [name] => Ok(name),
        _ => Err(DiskError::PathNotFound),
    }
}

fn file_entry(name: Name, size: usize) -> Entry {
    Entry { name, size: size as u64, is_dir: false }
}

fn is_printable(byte: &u8) -> bool {
    (b' '..=b'~').contains(byte)
}

/// A 16-bit value, low byte first.
fn word(bytes: &[u8], at: usize) -> usize {
    usize::from(u16::from_le_bytes([bytes[at], bytes[at + 1]]))
}

fn put_word(bytes: &mut [u8], at: usize, value: usize) {
    bytes[at..at + 2].copy_from_slice(&(value as u16).to_le_bytes());
}
