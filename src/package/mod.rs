//! A program, and all that go with it into its executable.

mod gathering;
mod leads;
mod locate;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use basc_frontend::ast::Program;
use basc_frontend::flow::Context;
use gathering::Gathering;
pub use leads::Leads;

use crate::cli::Flags;
use crate::collection::Collection;
use crate::source::{Reading, Refusal};

pub struct Package {
    pub reading: Reading,
    /// The programs to compile, starting with the one that was named.
    pub members: Vec<Member>,
    /// Files that are only carried as text: overlays, includes, and programs left to the interpreter.
    pub texts: BTreeMap<PathBuf, Vec<u8>>,
    /// Why the interpreter must be linked in, if it must.
    pub interpreter_reason: Option<String>,
    /// The folder that holds all of them.
    root: PathBuf,
}

pub struct Member {
    /// For a merged program, that of the program merged into.
    pub path: PathBuf,
    pub is_merged: bool,
    /// As it was read, before any includes.
    pub text: Vec<u8>,
    pub program: Program,
    pub context: Context,
}

/// What becomes of the programs that only a computed name could reach.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Neighbours {
    Compiled,
    /// Only those that the program mentions are compiled, which is quicker for a single run.
    CompiledIfMentioned,
}

impl Package {
    /// The package of the program that a command names. An error is ready to print.
    pub fn gather(path: &Path, flags: &Flags, neighbours: Neighbours) -> Result<Package, String> {
        Collection::with_file(path, |path| Package::gather_all(&[path], &[], flags, neighbours))
    }

    /// The package of several programs, which are all read as the first is. Those in `left_out`
    /// are left to the interpreter.
    pub fn gather_all(
        paths: &[&Path],
        left_out: &[PathBuf],
        flags: &Flags,
        neighbours: Neighbours,
    ) -> Result<Package, Refusal> {
        Gathering::start(paths[0], flags, neighbours)?.complete(paths, &flags.with, left_out)
    }

    /// The member that a file is.
    pub fn index_of(&self, path: &Path) -> Option<usize> {
        let path = absolute(path).ok()?;
        self.members.iter().position(|member| !member.is_merged && member.path == path)
    }

    /// Its files as the interpreter takes them, starting with the first member.
    pub fn known(&self) -> impl Iterator<Item = basc_rt::chain::Program> {
        let members = self.members.iter().filter(|it| !it.is_merged).map(|it| (&it.path, &it.text));
        members.chain(&self.texts).map(|(path, text)| basc_rt::chain::Program {
            name: self.name_of(path).into(),
            text: text.clone().into(),
            linked: None,
        })
    }

    /// A member's position in [`Self::known`].
    pub fn known_index(&self, member: usize) -> usize {
        self.members[..member].iter().filter(|it| !it.is_merged).count()
    }

    /// A file's name among the package's, which does not depend on where they are.
    pub fn name_of(&self, path: &Path) -> Vec<u8> {
        let relative = path.strip_prefix(&self.root).unwrap_or(path);
        relative.iter().map(|part| part.as_encoded_bytes()).collect::<Vec<_>>().join(&b'/')
    }

    /// Whether the runtime needs the members' texts.
    pub fn needs_texts(&self) -> bool {
        let reads_text = |it: &Member| {
            it.program.links.iter().any(|link| link.merges)
                || it.program.calls(|builtin| builtin.effects.reads_listing)
        };
        self.interpreter_reason.is_some() || self.members.iter().any(reads_text)
    }
}

/// With its folder in canonical form. The file itself may be a link, and keeps its name.
fn absolute(path: &Path) -> Result<PathBuf, Refusal> {
    let failure = |cause| Refusal::Failed(format!("{}: {cause}", path.display()));
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    path.metadata().map_err(failure)?;
    Ok(folder.canonicalize().map_err(failure)?.join(path.file_name().unwrap_or_default()))
}
