//! Floppy disk images, held whole in memory.

mod cpm;
mod dos68;
mod fat;
mod fdos;
mod fields;
mod formats;
mod mounted;
mod north_star;
mod system;

use std::fs;
use std::io::{Read, Write};
use std::path::Path;

pub use fields::name_from_fields;
pub use formats::{FORMATS, Format};
pub(crate) use mounted::MountedImage;
use system::Fit;

use crate::drive::{Entry, Name};
use crate::error::{DiskError, Result};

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
