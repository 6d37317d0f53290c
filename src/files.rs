//! Writes files so that none is ever left half written.

use std::io::Write;
use std::path::Path;

use crate::report;

/// Replaces a file whole, or leaves it as it was.
pub fn write_file(path: &Path, bytes: &[u8], is_executable: bool) -> Result<(), String> {
    replace_file(path, is_executable, |file| file.write_all(bytes))
}

/// As [`write_file`], with what `fill` writes.
pub fn replace_file(
    path: &Path,
    is_executable: bool,
    fill: impl FnOnce(&mut std::fs::File) -> std::io::Result<()>,
) -> Result<(), String> {
    let write = || -> std::io::Result<()> {
        if path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            return fill(&mut std::fs::File::create(path)?);
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable {
            0o777
        } else {
            0o666
        }));
        #[cfg(not(unix))]
        let _ = (&mut builder, is_executable);
        let mut file = builder.tempfile_in(path.parent().unwrap_or(Path::new(".")))?;
        fill(file.as_file_mut())?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| report::about(path, &format!("it cannot be written: {cause}")))
}

pub fn make_parent(path: &Path) -> Result<(), String> {
    let folder = path.parent().unwrap_or(path);
    std::fs::create_dir_all(folder)
        .map_err(|cause| report::about(folder, &format!("it cannot be made: {cause}")))
}
