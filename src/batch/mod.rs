//! Turns a collection into a tree of executables and their data files.

pub mod html;
mod layout;
mod ledger;
pub mod spool;

use std::fs;
use std::path::{Path, PathBuf};

use basc_codegen::Target;
use layout::Layout;
use ledger::{Ledger, hash, stamp};
use rayon::prelude::*;

use crate::assembly::{self, Start, assemble};
use crate::cli::Flags;
use crate::collection::Item;
use crate::entry::Entry;
use crate::files::write_file;
use crate::package::{Member, Neighbours, Package};
use crate::plan::Plan;
use crate::report;
use crate::{compile, source};

pub struct Builder<'a> {
    output: &'a Path,
    flags: &'a Flags,
    target: Target,
    layout: Layout<'a>,
    ledger: Ledger,
    /// Stands for this very `basc`, and the target.
    compiler: u64,
}

impl<'a> Builder<'a> {
    pub fn new(
        plan: &Plan<'a>,
        output: &'a Path,
        flags: &'a Flags,
        target: Target,
    ) -> Result<Self, String> {
        let ledger = Ledger::open(output)
            .map_err(|cause| report::about(output, &format!("it cannot be written: {cause}")))?;
        let compiler = hash((
            env!("CARGO_PKG_VERSION"),
            std::env::current_exe().ok().and_then(|it| stamp(&it)),
            target.to_string(),
        ));
        Ok(Builder {
            output,
            flags,
            layout: Layout::new(plan, output, target.suffix()),
            target,
            ledger,
            compiler,
        })
    }

    /// Builds a group's executable, unless it is up to date, and says what became of each program.
    pub fn build(&self, group: &[&Item]) -> Vec<Entry> {
        let assembly = assemble(group, self.flags, Neighbours::Compiled, |package, starts| {
            self.link(package, starts)
        });
        let mut entries = assembly.failures;
        if let Some((package, starts, is_rebuilt)) = assembly.built {
            entries.extend(starts.into_iter().map(|(item, member)| Entry {
                output: Some(self.output.join(self.layout.executable(item)).display().to_string()),
                rebuilt: Some(is_rebuilt),
                ..Entry::new(item, &package, member)
            }));
        }
        entries
    }

    /// Copies a file to its place. A copy that programs have changed stays, until the file changes.
    pub fn bring_along(&self, item: &Item) -> Result<(), String> {
        let Some(place) = self.layout.copy(item) else { return Ok(()) };
        let (path, contents) = (self.output.join(place), source::read(&item.path).ok());
        let makings = contents.as_ref().map_or_else(|| hash(stamp(&item.path)), hash);
        if !(path.exists() && self.ledger.has(place, makings)) {
            crate::files::make_parent(&path)?;
            match contents {
                Some(bytes) => write_file(&path, &bytes, false)?,
                None => fs::copy(&item.path, &path).map(drop).map_err(|cause| {
                    report::about(&item.path, &format!("it cannot be copied: {cause}"))
                })?,
            }
            self.ledger.note(place, makings);
        }
        Ok(())
    }

    /// Says whether there was anything to do.
    fn link(&self, package: &Package, starts: &[Start]) -> Result<bool, String> {
        // Menus look for their programs' files, and a file with another name may be data as well.
        let has_links = package.members.iter().any(|member| !member.program.links.is_empty());
        for (item, _) in
            starts.iter().filter(|(item, _)| has_links || !item.has_program_extension())
        {
            self.bring_along(item)?;
        }
        let places: Vec<PathBuf> =
            starts.iter().map(|it| self.layout.executable(it.0).to_owned()).collect();
        let launch = basc_rt::abi::native::Launch {
            aliases: assembly::aliases(starts, &places),
            ..compile::launch(package)
        };
        let keys: Vec<u64> =
            package.members.iter().map(|member| self.key(package, member)).collect();
        let whole = hash((
            &keys,
            basc_rt::abi::native::to_bytes(&launch),
            package.interpreter_reason.is_some(),
        ));
        let makings = |place: &Path| hash((whole, stamp(&self.output.join(place))));
        if places.iter().all(|place| self.ledger.has(place, makings(place))) {
            return Ok(false);
        }
        let objects = self.objects(package, &keys, &self.ledger.objects(&places[0]))?;
        let executable = compile::link(package, &self.target, &launch, objects, false)?;
        assembly::install(&executable, self.output, &places)?;
        places.iter().for_each(|place| self.ledger.note(place, makings(place)));
        Ok(true)
    }

    /// Stands for all that a member's object file depends on.
    fn key(&self, package: &Package, member: &Member) -> u64 {
        let source::Reading { language, crunched, pace, traceable, .. } = package.reading;
        let reading = (
            language.id.name(),
            language.real as u8,
            language.math as u8,
            crunched,
            pace,
            traceable,
        );
        let identity = (package.name_of(&member.path), member.is_merged, package.needs_texts());
        hash((
            self.compiler,
            reading,
            identity,
            &member.text,
            &member.program.text,
            format!("{:?}", member.context),
        ))
    }

    /// The members' object files. Those of several are kept, so that one change compiles one.
    fn objects(
        &self,
        package: &Package,
        keys: &[u64],
        cache: &Path,
    ) -> Result<Vec<Vec<u8>>, String> {
        let paths: Vec<PathBuf> =
            keys.iter().map(|key| cache.join(format!("{key:016x}.o"))).collect();
        for stale in crate::collection::sorted_entries(cache)
            .unwrap_or_default()
            .iter()
            .filter(|it| !paths.contains(it))
        {
            // It only takes up room.
            let _ = fs::remove_file(stale);
        }
        let object = |(member, path): (&Member, &PathBuf)| {
            if let Ok(object) = fs::read(path) {
                return Ok(object);
            }
            let object = compile::object(package, member, &self.target)?;
            if keys.len() > 1 {
                crate::files::make_parent(path)?;
                write_file(path, &object, false)?;
            }
            Ok(object)
        };
        package.members.par_iter().zip(&paths).map(object).collect()
    }
}
