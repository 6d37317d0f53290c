//! Gives files that want one name a name each.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Remembers how far it has counted for each name, so that thousands of namesakes take linear time.
#[derive(Default)]
pub struct Namer {
    counts: HashMap<PathBuf, u32>,
}

impl Namer {
    /// The first that is free of `A.X`, `A-2.X`, `A-3.X` and so on. The caller must take it.
    pub fn first_free(&mut self, wanted: &Path, is_free: impl Fn(&Path) -> bool) -> PathBuf {
        let mut path = wanted.to_owned();
        let number = self.counts.entry(path.clone()).or_insert(1);
        while !is_free(&path) {
            *number += 1;
            let mut name = wanted.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number}"));
            path = wanted
                .with_file_name(name)
                .with_added_extension(wanted.extension().unwrap_or_default());
        }
        path
    }
}
