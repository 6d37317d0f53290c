//! Sorts a collection's files into programs and the rest, and the programs into groups.
//!
//! Programs that load each other form one group, which is compiled once, into one executable.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use rayon::prelude::*;

use crate::cli::Flags;
use crate::collection::{Collection, Item};
use crate::package::{Leads, Neighbours, Package};
use crate::source::Refusal;

#[derive(Default)]
pub struct Plan<'a> {
    pub groups: Vec<Vec<&'a Item>>,
    /// The files that the user would take for programs, but that give none.
    pub refused: Vec<(&'a Item, Refusal)>,
    pub data: Vec<&'a Item>,
}

impl<'a> Plan<'a> {
    pub fn new(collection: &'a Collection, flags: &Flags) -> Self {
        let survey = |item: &Item| {
            // `--dialect` must not turn a folder's data files into programs.
            if !item.seems_meant() && !crate::source::holds_program(&item.path) {
                return None;
            }
            Some(guarded(|| Leads::of(&item.path, flags)).map_err(Refusal::Failed).flatten())
        };
        let surveys: Vec<_> = collection.items.par_iter().map(survey).collect();
        let (mut plan, mut sets, mut programs) = (Plan::default(), Sets::default(), Vec::new());
        for (item, survey) in collection.items.iter().zip(surveys) {
            match survey {
                None => plan.data.push(item),
                Some(Err(refusal)) => plan.refused.push((item, refusal)),
                Some(Ok(leads)) if leads.is_doubtful && !item.seems_meant() => {
                    let cause =
                        "it seems to be text with some BASIC in it; name it to have it tried";
                    plan.refused.push((item, Refusal::Skipped(cause.to_owned())));
                }
                Some(Ok(leads)) => programs.push((item, leads)),
            }
        }
        let open_folders: HashSet<PathBuf> =
            programs.iter().filter_map(|(_, leads)| leads.open_folder.clone()).collect();
        let join = |(item, leads)| (item, sets.join(leads, &open_folders));
        let programs: Vec<_> = programs.into_iter().map(join).collect();
        let mut groups: BTreeMap<usize, Vec<&Item>> = BTreeMap::new();
        for (item, set) in programs {
            groups.entry(sets.root(set)).or_default().push(item);
        }
        plan.groups = groups.into_values().collect();
        plan
    }

    pub fn program_count(&self) -> usize {
        self.groups.iter().map(Vec::len).sum()
    }
}

/// The package of a group. The programs in `left_out` are not compiled into it.
pub fn gather(
    group: &[&Item],
    left_out: &[PathBuf],
    flags: &Flags,
    neighbours: Neighbours,
) -> Result<Package, String> {
    let paths: Vec<_> = group.iter().map(|item| item.path.as_path()).collect();
    guarded(|| Package::gather_all(&paths, left_out, flags, neighbours))?
        .map_err(|it| it.message().to_owned())
}

/// Turns a panic into an error, so that one program cannot stop the work on the others.
pub fn guarded<T>(job: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        format!("a fault in basc: {}", text.or(panic.downcast_ref().copied()).unwrap_or("a panic"))
    })
}

/// Disjoint sets of files and folders. One that is read in two ways is two elements.
#[derive(Default)]
struct Sets {
    elements: HashMap<(&'static str, bool, PathBuf), usize>,
    parents: Vec<usize>,
}

impl Sets {
    /// Joins a program with all that it leads to, and gives its element. The programs in each of
    /// `open_folders` belong together, since one of them may load any.
    fn join(&mut self, leads: Leads, open_folders: &HashSet<PathBuf>) -> usize {
        let Leads { reading, mut places, .. } = leads;
        let folder = places.first().and_then(|own| open_folders.get(own.parent()?));
        places.extend(folder.cloned());
        let own = self.parents.len();
        self.parents.push(own);
        for place in places {
            let key = (reading.language.id.name(), reading.crunched, place);
            let other = *self.elements.entry(key).or_insert(own);
            let (a, b) = (self.root(own), self.root(other));
            self.parents[a.max(b)] = a.min(b);
        }
        own
    }

    fn root(&mut self, mut element: usize) -> usize {
        while self.parents[element] != element {
            self.parents[element] = self.parents[self.parents[element]];
            element = self.parents[element];
        }
        element
    }
}
