//! Names files as the user knows them, even those unpacked from a container.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// Each temporary folder that holds a container's files, and the container's path.
static UNPACKED: Mutex<Vec<(PathBuf, PathBuf)>> = Mutex::new(Vec::new());

/// Has messages name the files in a temporary folder as members of a container.
pub fn show_as(folder: &Path, container: &Path) {
    if let (Ok(mut unpacked), Ok(folder)) = (UNPACKED.lock(), folder.canonicalize()) {
        unpacked.push((folder, container.to_owned()));
    }
}

/// A path as the user would have typed it.
pub fn shown(path: &Path) -> PathBuf {
    let member = |(folder, container): &(PathBuf, PathBuf)| {
        Some(container.join(path.strip_prefix(folder).ok()?))
    };
    // Sources have canonical paths, which on Windows begin otherwise than the current folder's.
    let relative = || Some(path.strip_prefix(std::fs::canonicalize(".").ok()?).ok()?.to_owned());
    UNPACKED
        .lock()
        .ok()
        .and_then(|it| it.iter().find_map(member))
        .or_else(relative)
        .unwrap_or(path.to_owned())
}
