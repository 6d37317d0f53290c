//! Remembers what each output was made from, so that a second run redoes only what has changed.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// In the output folder.
pub const FOLDER: &str = ".basc";

/// Its file has a line for each output: the hashes of its place and of its makings. Lines are
/// added as work is done, so that a run which is interrupted is not lost.
pub struct Ledger {
    folder: PathBuf,
    known: HashMap<u64, u64>,
    file: File,
}

impl Ledger {
    pub fn open(output: &Path) -> io::Result<Ledger> {
        let folder = output.join(FOLDER);
        fs::create_dir_all(&folder)?;
        let path = folder.join("ledger");
        let parse = |line: &str| {
            let (place, makings) = line.split_once(' ')?;
            Some((place.parse().ok()?, makings.parse().ok()?))
        };
        let known: HashMap<u64, u64> =
            fs::read_to_string(&path).unwrap_or_default().lines().filter_map(parse).collect();
        fs::write(
            &path,
            known.iter().map(|(place, makings)| format!("{place} {makings}\n")).collect::<String>(),
        )?;
        Ok(Ledger { folder, known, file: File::options().append(true).open(path)? })
    }

    pub fn has(&self, place: &Path, makings: u64) -> bool {
        self.known.get(&hash(place)) == Some(&makings)
    }

    pub fn note(&self, place: &Path, makings: u64) {
        // A line that is lost only means that the work is done again.
        let _ = (&self.file).write_all(format!("{} {makings}\n", hash(place)).as_bytes());
    }

    /// The folder that keeps the object files of the executable at `place`.
    pub fn objects(&self, place: &Path) -> PathBuf {
        self.folder.join(format!("{:016x}", hash(place)))
    }
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// A file's length and time of change, if it exists.
pub fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
