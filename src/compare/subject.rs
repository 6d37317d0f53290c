//! The program under comparison: where it runs, and how its lines are quoted.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::difference::Difference;
use super::scratch::Scratch;
use super::witness::{Place, Record};
use crate::package::Package;
use crate::report;

/// How far above a program the root of its drive is looked for.
const DEEPEST_HOME: usize = 3;

/// A program that is ready to run both ways.
pub struct Subject<'a> {
    pub package: &'a Package,
    pub member: usize,
    pub executable: &'a Path,
    /// The package as a [`super::witness::Brief`].
    pub brief: &'a Path,
}

impl Subject<'_> {
    fn path(&self) -> &Path {
        &self.package.members[self.member].path
    }

    /// The folder that it runs in: its own, or the root from which it names that, as in `\A\B`.
    pub(super) fn home(&self) -> &Path {
        let text = self.package.members[self.member].text.to_ascii_uppercase();
        let is_named = |folder: &&Path| {
            let name =
                folder.file_name().unwrap_or_default().as_encoded_bytes().to_ascii_uppercase();
            let start = [b"\"\\", &name[..]].concat();
            !name.is_empty() && text.windows(start.len()).any(|window| window == start)
        };
        let top = self.path().ancestors().skip(1).take(DEEPEST_HOME).find(is_named);
        top.unwrap_or(self.path()).parent().unwrap_or(self.path())
    }

    /// No shell sees the words, so a file's name is only ever a name.
    pub(super) fn outside_command(&self, words: &[String], scratch: &Scratch) -> Command {
        let copy =
            scratch.path().join(self.path().strip_prefix(&scratch.original).unwrap_or(self.path()));
        let program = if copy.exists() { &copy } else { self.path() };
        // The command runs elsewhere, but the user wrote its path from here.
        let here = Some(&words[0]).filter(|word| word.contains(std::path::is_separator));
        let start = here.and_then(|word| std::path::absolute(word).ok());
        let mut command = Command::new(start.unwrap_or_else(|| PathBuf::from(&words[0])));
        let filled = |word: &String| {
            Vec::from_iter(word.split("{}").map(std::ffi::OsStr::new)).join(program.as_ref())
        };
        command.args(words[1..].iter().map(filled));
        command.args((!words.iter().any(|word| word.contains("{}"))).then_some(program));
        command
    }

    pub(super) fn describe(
        &self,
        difference: &Difference,
        reference: &str,
        record: &Record,
    ) -> String {
        let Difference { what, sides: [theirs, ours], offset } = difference;
        let (role, place) = match offset {
            Some(offset) => ("printed by", record.printer_of(*offset)),
            None => ("ended in", record.last),
        };
        format!(
            "{what}\n  {reference:>11}: {theirs}\n       native: {ours}\n  {role:>11} {}",
            self.quote(place, record)
        )
    }

    fn quote(&self, place: Place, record: &Record) -> String {
        let name = record.programs.get(place.program).cloned().unwrap_or_default();
        let has_line = |program: &basc_frontend::ast::Program| {
            let mut nodes = program.nodes.iter().zip(&program.image.sites);
            nodes.any(|(node, site)| (node.span.start, site.line) == (place.offset, place.line))
        };
        let mut members = self.package.members.iter();
        let member = members.find(|it| {
            (it.is_merged || self.package.name_of(&it.path) == name) && has_line(&it.program)
        });
        let text = member
            .map(|it| format!(": {}", report::line_at(&it.program.text, place.offset).trim()));
        let within = record.within(place);
        format!("line {}{within}{}", place.line, text.unwrap_or_default())
    }
}
