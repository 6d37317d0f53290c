//! Builds a group of programs into one executable, and goes on without any that fail.

use std::path::{Path, PathBuf};

use basc_codegen::Target;
use basc_frontend::diagnostic::{Diagnostic, Severity};
use rayon::prelude::*;

use crate::cli::Flags;
use crate::collection::Item;
use crate::entry::Entry;
use crate::files::{make_parent, write_file};
use crate::package::{Member, Neighbours, Package};
use crate::plan::{self, guarded};
use crate::{compile, report};

/// What became of a group.
pub struct Assembly<'a, T> {
    /// The package, the programs of the group that are in it, and what was made of them.
    pub built: Option<(Package, Vec<Start<'a>>, T)>,
    pub failures: Vec<Entry>,
}

/// A program that the executable can start with, and its index among the package's members.
pub type Start<'a> = (&'a Item, usize);

/// Gathers the group's package and has `build` make something of it. If that fails through the
/// fault of some members, it tries once more without them.
pub fn assemble<'a, T>(
    group: &[&'a Item],
    flags: &Flags,
    neighbours: Neighbours,
    build: impl Fn(&Package, &[Start<'a>]) -> Result<T, String>,
) -> Assembly<'a, T> {
    let (mut group, mut left_out, mut failures) =
        (group.to_vec(), Vec::<PathBuf>::new(), Vec::new());
    while !group.is_empty() {
        let package = match plan::gather(&group, &left_out, flags, neighbours) {
            Ok(package) => package,
            Err(cause) => {
                failures.extend(group.iter().map(|item| Entry::failed(&item.shown, &cause)));
                break;
            }
        };
        let mut starts = Vec::new();
        for &item in &group {
            match package.index_of(&item.path) {
                Some(index) if !package.members[index].program.has_errors() => {
                    starts.push((item, index))
                }
                Some(index) => failures.push(Entry::new(item, &package, index)),
                None => {
                    failures.push(Entry::failed(&item.shown, "it changed while it was being read"))
                }
            }
        }
        if starts.is_empty() {
            break;
        }
        let cause = match guarded(|| build(&package, &starts)).flatten() {
            Ok(made) => return Assembly { built: Some((package, starts, made)), failures },
            Err(cause) => Diagnostic::general(Severity::Error, report::cause_of(&cause)),
        };
        let faults: Vec<_> =
            package.members.par_iter().map(|member| fault(&package, member)).collect();
        let faulty = package.members.iter().zip(&faults).filter(|(_, fault)| fault.is_some());
        let is_last_try = !left_out.is_empty() || faults.iter().all(Option::is_none);
        left_out.extend(faulty.map(|(member, _)| member.path.clone()));
        group.clear();
        for (item, index) in starts {
            let member = &package.members[index];
            if is_last_try || left_out.contains(&member.path) {
                let mut entry = Entry::new(item, &package, index);
                entry.add(&member.program.text, faults[index].as_ref().unwrap_or(&cause));
                failures.push(entry);
            } else {
                group.push(item);
            }
        }
    }
    Assembly { built: None, failures }
}

/// Why a member cannot be compiled.
fn fault(package: &Package, member: &Member) -> Option<Diagnostic> {
    let general = |cause: String| Diagnostic::general(Severity::Error, report::cause_of(&cause));
    let attempt = || {
        compile::optimised(member)?;
        compile::object(package, member, &Target::new(None).map_err(general)?).map_err(general)
    };
    guarded(attempt).map_err(general).flatten().err()
}

/// The table by which an executable at each of `places` knows where to start.
pub fn aliases(starts: &[Start], places: &[PathBuf]) -> Vec<(Vec<u8>, u32)> {
    let mut pairs: Vec<_> = places.iter().zip(starts).collect();
    // Of two paths that agree equally well with the executable's, the runtime takes the first.
    pairs.sort_by_key(|(place, _)| place.iter().count());
    pairs.retain(|_| starts.len() > 1);
    pairs
        .into_iter()
        .map(|(place, start)| (place.as_os_str().as_encoded_bytes().to_vec(), start.1 as u32))
        .collect()
}

/// Writes an executable at the first of `places` in `folder`, and links the others to it.
pub fn install(executable: &[u8], folder: &Path, places: &[PathBuf]) -> Result<(), String> {
    let first = folder.join(&places[0]);
    for path in places.iter().map(|place| folder.join(place)) {
        make_parent(&path)?;
        if path != first {
            // If it cannot be removed, the link fails and the write says why.
            let _ = std::fs::remove_file(&path);
        }
        if path == first || std::fs::hard_link(&first, &path).is_err() {
            write_file(&path, executable, true)?;
        }
    }
    Ok(())
}
