//! The files that some paths stand for: folders are walked, and containers are unpacked.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::naming::Namer;
use crate::report;
use crate::source::Refusal;

/// No archive of floppies is larger, so a longer file is not read.
const LARGEST_CONTAINER: u64 = 256 << 20;
const SQUEEZED_MARK: &[u8] = b"\x76\xFF";
/// A file with such a name is accounted for even if it turns out to be no program.
const PROGRAM_EXTENSIONS: [&str; 8] = ["bas", "bqs", "bzs", "002", "nbp", "tdl", "ssb", "cbs"];

#[derive(Default)]
pub struct Collection {
    pub items: Vec<Item>,
    /// What could not be read, and why.
    pub problems: Vec<(String, String)>,
    unpacked: Vec<TempDir>,
    excluded: Option<PathBuf>,
}

#[derive(Clone)]
pub struct Item {
    /// Where its bytes are, which for a member of a container is a temporary file.
    pub path: PathBuf,
    /// Its name for the user, in which a container is a folder.
    pub shown: String,
    /// Its place in a copy of the whole collection.
    pub place: PathBuf,
    /// Whether the user named this very file.
    pub is_named: bool,
}

impl Collection {
    /// Leaves out hidden files, linked folders and the `excluded` folder. A path may go on into a
    /// container, as in `games.img/TREK.BAS`.
    pub fn gather(paths: &[PathBuf], excluded: Option<&Path>) -> Collection {
        let excluded = excluded.and_then(|folder| folder.canonicalize().ok());
        let mut collection = Collection { excluded, ..Collection::default() };
        for given in paths {
            let shown = given.display().to_string();
            match collection.locate(given) {
                Ok(path) => {
                    let real = path.canonicalize().unwrap_or_default();
                    let place = given.file_name().or(real.file_name()).unwrap_or_default().into();
                    collection.add(Item { path, shown, place, is_named: true }, paths.len() > 1);
                }
                Err(cause) => collection.problems.push((shown, cause)),
            }
        }
        let mut seen = std::collections::HashSet::new();
        collection.items.retain(|item| seen.insert(item.path.clone()));
        collection
    }

    /// Does a job with the one file that a path names, even if that is inside a container.
    pub fn with_file<T>(
        given: &Path,
        job: impl FnOnce(&Path) -> Result<T, Refusal>,
    ) -> Result<T, String> {
        let mut unpacked = Collection::default();
        let path = unpacked.locate(given).map_err(Refusal::Failed);
        path.and_then(|path| job(&path)).map_err(|refusal| report::about(given, refusal.message()))
    }

    /// Where the file or folder that a path names can be read, for as long as `self` lives.
    fn locate(&mut self, given: &Path) -> Result<PathBuf, String> {
        let Err(cause) = given.metadata() else { return Ok(given.to_owned()) };
        let container = given
            .ancestors()
            .find(|it| it.is_file())
            .ok_or(format!("it cannot be read: {cause}"))?;
        let shown = container.display().to_string();
        let root = self.unpack(container, &shown)?;
        let root = root.ok_or(format!("{shown} is no disk image or archive"))?;
        given.iter().skip(container.iter().count()).try_fold(root, |folder, name| {
            let mut entries = sorted_entries(&folder).unwrap_or_default().into_iter();
            entries
                .find(|entry| entry.file_name().is_some_and(|it| it.eq_ignore_ascii_case(name)))
                .ok_or(format!("{shown} holds no {}", name.display()))
        })
    }

    /// `is_nested` says whether a folder's contents keep its name before theirs.
    fn add(&mut self, item: Item, is_nested: bool) {
        let folder = if item.path.is_dir() {
            Ok(Some(item.path.clone()))
        } else {
            self.unpack(&item.path, &item.shown)
        };
        let entries = folder.and_then(|folder| folder.as_deref().map(sorted_entries).transpose());
        match entries {
            Err(cause) => self.problems.push((item.shown, cause)),
            Ok(None) => self.items.push(item),
            Ok(Some(entries)) => {
                let place = if is_nested { item.place } else { PathBuf::new() };
                for path in entries {
                    let name = path.file_name().unwrap_or_default();
                    if self.is_wanted(&path) {
                        let shown = Path::new(&item.shown).join(name).display().to_string();
                        self.add(
                            Item { shown, place: place.join(name), path, is_named: false },
                            true,
                        );
                    }
                }
            }
        }
    }

    fn is_wanted(&self, path: &Path) -> bool {
        let is_folder = || path.is_dir() && !path.is_symlink();
        !is_hidden(path)
            && (path.is_file() || is_folder() && path.canonicalize().ok() != self.excluded)
    }

    /// The temporary folder with a container's files, or `None` for any other file.
    fn unpack(&mut self, path: &Path, shown: &str) -> Result<Option<PathBuf>, String> {
        let is_small = |it: fs::Metadata| it.is_file() && it.len() <= LARGEST_CONTAINER;
        // What was unpacked has been expanded as deep as is allowed.
        let is_member = self.unpacked.last().is_some_and(|folder| path.starts_with(folder));
        if is_member || !path.metadata().is_ok_and(is_small) {
            return Ok(None);
        }
        let bytes = fs::read(path).map_err(|cause| cause.to_string())?;
        let Some(expansion) = basc_stored::expand(&bytes) else { return Ok(None) };
        if bytes.starts_with(SQUEEZED_MARK)
            && !expansion.files.iter().any(|it| it.path.contains('/'))
        {
            return Ok(None);
        }
        let folder = tempfile::tempdir().map_err(|cause| format!("cannot unpack it: {cause}"))?;
        let root = folder.path().to_owned();
        report::show_as(&root, Path::new(shown));
        self.unpacked.push(folder);
        self.problems.extend(expansion.problems.into_iter().map(|cause| (shown.to_owned(), cause)));
        let mut namer = Namer::default();
        for member in expansion.files {
            let place = namer.first_free(&root.join(&member.path), |it| !it.exists());
            let written = fs::create_dir_all(place.parent().unwrap_or(&root))
                .and_then(|()| fs::write(&place, member.bytes));
            if let Err(cause) = written {
                self.problems.push((shown.to_owned(), format!("{}: {cause}", member.path)));
            }
        }
        Ok(Some(root))
    }
}

impl Item {
    /// Whether the user would expect to hear of it, whatever it holds.
    pub fn seems_meant(&self) -> bool {
        self.is_named || self.has_program_extension()
    }

    pub fn has_program_extension(&self) -> bool {
        let extension = self.path.extension().unwrap_or_default();
        PROGRAM_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    }
}

pub fn sorted_entries(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let entries = fs::read_dir(folder).map_err(|cause| cause.to_string())?;
    let mut paths: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
