//! Looks one step from a program, which is enough to sort a library into packages.

use std::path::{Path, PathBuf};

use super::gathering::Gathering;
use super::{Member, Neighbours};
use crate::cli::Flags;
use crate::source::{Reading, Refusal};

/// The files that a program loads directly.
pub struct Leads {
    pub reading: Reading,
    /// The program itself and then those files, or nothing if it has errors.
    pub places: Vec<PathBuf>,
    /// Its folder, if it computes a name and so may load any program there.
    pub open_folder: Option<PathBuf>,
    /// Whether it may be only a document that quotes a listing, or data that looks like one.
    pub is_doubtful: bool,
}

impl Leads {
    /// What `--with` adds belongs to every package, and is no lead.
    pub fn of(path: &Path, flags: &Flags) -> Result<Leads, Refusal> {
        let Gathering { package, locator, .. } =
            Gathering::start(path, flags, Neighbours::Compiled)?;
        let (Member { path, program, .. }, mut locator) =
            (&package.members[0], locator.into_inner());
        let folder = path.parent().unwrap_or(path);
        let named =
            program.links.iter().filter_map(|link| locator.find(folder, link.name.as_ref()?));
        let mut places: Vec<PathBuf> = [path.clone()].into_iter().chain(named).collect();
        places.retain(|place| !program.has_errors() && (place == path || !locator.is_extra(place)));
        let is_open = !program.has_errors() && program.links.iter().any(|link| link.name.is_none());
        let is_doubtful = program.has_errors()
            || program.diagnostics.iter().any(|it| it.line.is_none())
            || 4 * program.bad_statements
                > program.nodes.iter().filter(|it| it.starts_line).count();
        Ok(Leads {
            is_doubtful,
            places,
            open_folder: is_open.then(|| folder.to_owned()),
            reading: package.reading,
        })
    }
}
