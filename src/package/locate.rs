//! Finds on the host the files that programs name, in any letter case.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use basc_rt::Language;

/// Remembers the folders that it has read.
pub struct Locator {
    language: Language,
    /// The files of `--with`.
    extras: Vec<PathBuf>,
    folders: HashMap<PathBuf, Vec<PathBuf>>,
}

impl Locator {
    pub fn new(language: Language, extras: Vec<PathBuf>) -> Self {
        Locator { language, extras, folders: HashMap::new() }
    }

    /// The file that a program in `folder` means by a name. Since nobody knows where the root of
    /// its drive was, a path is tried from each folder that could be, and then without its start.
    pub fn find(&mut self, folder: &Path, name: &[u8]) -> Option<PathBuf> {
        (self.language.hooks.program_paths)(name).iter().find_map(|path| {
            let parts =
                path.rsplit(|&byte| byte == b':').next()?.split(|byte| b"/\\".contains(byte));
            let parts: Vec<&[u8]> =
                parts.map(<[u8]>::trim_ascii).filter(|it| !matches!(*it, b"" | b".")).collect();
            let last = parts.last()?;
            let extra = self.extras.iter().find(|extra| is_named(extra, last)).cloned();
            let mut tails = (0..parts.len()).map(|start| &parts[start..]);
            extra.or_else(|| {
                tails.find_map(|tail| {
                    folder.ancestors().take(tail.len()).find_map(|root| self.descend(root, tail))
                })
            })
        })
    }

    /// The files that a computed name could mean: those of `--with`, and the programs in a folder.
    pub fn neighbours(&mut self, folder: &Path) -> Vec<PathBuf> {
        let paths = self.language.hooks.program_paths;
        let is_program = |path: &&PathBuf| {
            let stem = path.file_stem().unwrap_or_default().as_encoded_bytes();
            path.is_file() && paths(stem).iter().any(|name| is_named(path, name))
        };
        let beside: Vec<PathBuf> =
            self.entries(folder).iter().filter(is_program).cloned().collect();
        [self.extras.clone(), beside].concat()
    }

    pub fn is_extra(&self, path: &Path) -> bool {
        self.extras.iter().any(|extra| extra == path)
    }

    fn descend(&mut self, root: &Path, parts: &[&[u8]]) -> Option<PathBuf> {
        let step = |folder: PathBuf, part: &&[u8]| match *part {
            b".." => folder.parent().map(Path::to_path_buf),
            _ => self.entries(&folder).iter().find(|entry| is_named(entry, part)).cloned(),
        };
        parts.iter().try_fold(root.to_path_buf(), step).filter(|path| path.is_file())
    }

    /// Sorted, so that builds repeat.
    fn entries(&mut self, folder: &Path) -> &[PathBuf] {
        self.folders.entry(folder.to_path_buf()).or_insert_with(|| {
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
            paths.sort();
            paths
        })
    }
}

fn is_named(path: &Path, name: &[u8]) -> bool {
    path.file_name().is_some_and(|own| own.as_encoded_bytes().eq_ignore_ascii_case(name))
}
