//! A mounted drive, on which a program's paths are matched with the names that it holds.

use std::path::PathBuf;

use crate::drive::{Drive, Name};
use crate::error::{DiskError, Result};
use crate::path;

pub struct Mount {
    pub drive: Box<dyn Drive>,
    pub host_path: PathBuf,
    pub current_dir: Vec<Name>,
}

impl Mount {
    /// Follows a path of directories, all of which must exist.
    pub fn walk(&self, path: &[u8]) -> Result<Vec<Name>> {
        let from_root = path.first().is_some_and(path::is_separator);
        let mut dir = if from_root { vec![] } else { self.current_dir.clone() };
        for name in path.split(path::is_separator) {
            match name.trim_ascii() {
                b"" | b"." => {}
                b".." => drop(dir.pop().ok_or(DiskError::PathNotFound)?),
                name => {
                    self.push_name(&mut dir, name).map_err(|_| DiskError::PathNotFound)?;
                    if !self.drive.entry(&dir).is_some_and(|entry| entry.is_dir) {
                        return Err(DiskError::PathNotFound);
                    }
                }
            }
        }
        Ok(dir)
    }

    /// Extends `dir` with the drive's spelling of `name`, or with `name` if nothing fits it.
    pub fn push_name(&self, dir: &mut Vec<Name>, name: &[u8]) -> Result<()> {
        let name = path::clean_name(name)?;
        let depth = dir.len();
        dir.push(name.clone());
        if self.drive.entry(dir).is_none() {
            let names = self.drive.names(&dir[..depth])?;
            let find = |wanted: &[u8]| names.iter().find(|it| it.eq_ignore_ascii_case(wanted));
            let stored = self.drive.stored_name(&name);
            let short = stored.clone().unwrap_or_else(|| path::short_name(&name));
            dir[depth] = find(&name).or_else(|| find(&short)).cloned().or(stored).unwrap_or(name);
        }
        Ok(())
    }
}
