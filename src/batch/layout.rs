//! Gives each file of a batch a place of its own in the output folder.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::ledger::FOLDER;
use crate::collection::Item;
use crate::naming::Namer;
use crate::plan::Plan;

/// Places are relative to the output folder, and differ in more than their letter case.
#[derive(Default)]
pub struct Layout<'a> {
    /// By the source's path.
    executables: HashMap<&'a Path, PathBuf>,
    copies: HashMap<&'a Path, PathBuf>,
    taken: HashSet<String>,
    namer: Namer,
}

impl<'a> Layout<'a> {
    /// Data files choose first, since programs know them by name. `suffix` ends each executable's.
    pub fn new(plan: &Plan<'a>, output: &Path, suffix: &str) -> Self {
        let mut layout = Layout::default();
        let mut programs: Vec<&Item> = plan.groups.iter().flatten().copied().collect();
        programs.sort_by_key(|item| (!item.has_program_extension(), &item.place));
        let others = plan.data.iter().copied().chain(plan.refused.iter().map(|it| it.0));
        let items: Vec<&Item> = others.clone().chain(programs.iter().copied()).collect();

        layout.taken.insert(key(Path::new(FOLDER)));
        let output = output.canonicalize().unwrap_or_default();
        for item in &items {
            layout.taken.extend(item.place.ancestors().skip(1).map(key));
            // A source that lies in the output folder must not be written over.
            let real = item.path.canonicalize().unwrap_or_default();
            layout.taken.extend(real.strip_prefix(&output).map(key));
        }
        // A source with no extension gives its name to its executable.
        let sources = programs.iter().copied().filter(|item| item.place.extension().is_some());
        for item in others.chain(sources).filter(|item| !item.is_named) {
            let place = layout.claim(&item.place);
            layout.copies.insert(&item.path, place);
        }
        for item in programs {
            let place = layout.claim(&item.place.with_extension(suffix.trim_start_matches('.')));
            layout.executables.insert(&item.path, place);
        }
        layout
    }

    pub fn executable(&self, program: &Item) -> &Path {
        &self.executables[program.path.as_path()]
    }

    /// Where the file itself goes, if it is brought along.
    pub fn copy(&self, item: &Item) -> Option<&Path> {
        self.copies.get(item.path.as_path()).map(PathBuf::as_path)
    }

    fn claim(&mut self, wanted: &Path) -> PathBuf {
        let place = self.namer.first_free(wanted, |place| !self.taken.contains(&key(place)));
        self.taken.insert(key(&place));
        place
    }
}

fn key(place: &Path) -> String {
    place.to_string_lossy().to_lowercase()
}
