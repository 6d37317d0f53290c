//! FILES, KILL, NAME, and the statements for directories.

use basc_disk::{DiskError, Entry};

use super::disk_error;
use crate::ibm::errors::{BAD_FILE_NAME, FILE_ALREADY_OPEN, start_line};
use crate::prelude::*;

/// The columns of one name in a listing.
const CELL: usize = 18;

/// FILES.
#[builtin]
pub fn list(m: &mut Machine, pattern: Option<&[u8]>) -> Result {
    let pattern = match pattern.map(named).transpose()? {
        None | Some(b".") => b"*.*",
        Some(pattern) => pattern,
    };
    let drives = m.drives()?;
    let entries = drives.list(pattern).map_err(disk_error)?;
    let heading = drives.current_dir(pattern).map_err(disk_error)?;
    let free = drives.free_bytes(pattern).map_err(disk_error)?;
    start_line(m);
    m.hardware.write(&heading.to_ascii_uppercase());
    if entries.is_empty() {
        m.hardware.newline();
        return Err(disk_error(DiskError::NotFound));
    }
    for row in entries.chunks((m.hardware.width() / CELL).max(1)) {
        m.hardware.newline();
        m.hardware.write(&row.iter().flat_map(cell).collect::<Vec<u8>>());
    }
    m.hardware.newline();
    // Programs count on this line's being there, so a folder passes for DOS 3's largest disk.
    m.hardware.write(format!(" {} Bytes free\r", free.unwrap_or(32 << 20)).as_bytes());
    m.hardware.newline();
    Ok(())
}

/// `NAME    .EXT<DIR> `, cut as DOS would have cut a longer name.
fn cell(entry: &Entry) -> [u8; CELL] {
    let name = entry.name.to_ascii_uppercase();
    let (stem, extension) =
        name.split_at(name.iter().rposition(|&it| it == b'.').unwrap_or(name.len()));
    let kind: &[u8] = if entry.is_dir { b"<DIR>" } else { b"" };
    let mut cell = [b' '; CELL];
    for (columns, part) in [(0..8, stem), (8..12, extension), (12..17, kind)] {
        cell[columns].iter_mut().zip(part).for_each(|(column, &byte)| *column = byte);
    }
    cell
}

/// KILL.
#[builtin]
pub fn kill(m: &mut Machine, pattern: &[u8]) -> Result {
    let drives = m.drives()?;
    let name_start = pattern.iter().rposition(|byte| b":\\/".contains(byte)).map_or(0, |at| at + 1);
    let entries = drives.list(named(pattern)?).map_err(disk_error)?;
    if entries.iter().any(|entry| drives.is_open(&[&pattern[..name_start], &entry.name].concat())) {
        return Err(FILE_ALREADY_OPEN.into());
    }
    drives.remove(pattern).map_err(disk_error)
}

/// NAME.
#[builtin(writes_files)]
pub fn rename(m: &mut Machine, old: &[u8], new: &[u8]) -> Result {
    let drives = m.drives()?;
    if drives.is_open(named(old)?) {
        return Err(FILE_ALREADY_OPEN.into());
    }
    drives.rename(old, named(new)?).map_err(disk_error)
}

/// CHDIR.
#[builtin]
pub fn enter(m: &mut Machine, path: &[u8]) -> Result {
    m.drives()?.change_dir(named(path)?).map_err(directory_error)
}

/// MKDIR.
#[builtin]
pub fn make(m: &mut Machine, path: &[u8]) -> Result {
    m.drives()?.make_dir(named(path)?).map_err(directory_error)
}

/// RMDIR.
#[builtin]
pub fn remove(m: &mut Machine, path: &[u8]) -> Result {
    m.drives()?.remove_dir(named(path)?).map_err(directory_error)
}

fn directory_error(error: DiskError) -> Signal {
    disk_error(match error {
        DiskError::NotFound => DiskError::PathNotFound,
        DiskError::Exists => DiskError::AccessDenied,
        other => other,
    })
}

fn named(path: &[u8]) -> Result<&[u8]> {
    if path.is_empty() { Err(BAD_FILE_NAME.into()) } else { Ok(path) }
}
