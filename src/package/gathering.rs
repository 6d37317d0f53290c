//! Follows CHAIN, RUN and MERGE from a program to all that go into its package.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use basc_frontend::ast::{Expr, Link, LinkStart, Program};
use basc_frontend::diagnostic::{Diagnostic, Severity};
use basc_frontend::flow::{Context, Flow};
use basc_frontend::parse::{Settings, parse};
use basc_rt::DefaultTypes;
use basc_rt::chain::{Keep, merge, path_agreement};

use super::locate::Locator;
use super::{Member, Neighbours, Package, absolute};
use crate::cli::Flags;
use crate::source::{self, Refusal, Source};

/// How many results of MERGE or APPEND are compiled. Any further ones are interpreted.
const MOST_MERGED: usize = 48;
/// The most programs that one executable may hold.
const MOST_PROGRAMS: usize = 4096;

pub struct Gathering {
    pub package: Package,
    pub locator: RefCell<Locator>,
    neighbours: Neighbours,
    /// The member that each file is, unless it cannot be compiled.
    indices: HashMap<PathBuf, Option<usize>>,
    /// The members whose links are still to be followed.
    pending: BTreeSet<usize>,
}

impl Gathering {
    /// Reads the first program.
    pub fn start(path: &Path, flags: &Flags, neighbours: Neighbours) -> Result<Gathering, Refusal> {
        let (source, reading) = source::load(path, flags)?;
        let extras = flags.with.iter().map(|extra| absolute(extra)).collect::<Result<_, _>>()?;
        let mut gathering = Gathering {
            locator: RefCell::new(Locator::new(reading.language, extras)),
            package: Package {
                reading,
                members: Vec::new(),
                texts: BTreeMap::new(),
                interpreter_reason: None,
                root: PathBuf::new(),
            },
            neighbours,
            indices: HashMap::new(),
            pending: BTreeSet::new(),
        };
        let path = absolute(path)?;
        gathering.add(&path, source, false);
        gathering.indices.insert(path, Some(0));
        Ok(gathering)
    }

    /// Adds further programs, and all that any of them can reach.
    pub fn complete(
        mut self,
        paths: &[&Path],
        extras: &[PathBuf],
        left_out: &[PathBuf],
    ) -> Result<Package, Refusal> {
        self.indices.extend(left_out.iter().map(|path| (path.clone(), None)));
        for path in paths.iter().copied().chain(extras.iter().map(PathBuf::as_path)) {
            self.member_at(&absolute(path)?);
        }
        while let Some(index) = self.pending.pop_first() {
            self.follow_links(index);
            if self.package.members.len() > MOST_PROGRAMS {
                return Err(Refusal::Failed(format!(
                    "it reaches more than the limit of {MOST_PROGRAMS} programs"
                )));
            }
        }
        Ok(self.finish())
    }

    fn parse(&mut self, path: &Path, text: &[u8]) -> Program {
        let included = RefCell::new(Vec::new());
        let include = |name: &[u8]| {
            let found = self.locator.borrow_mut().find(path.parent()?, name)?;
            let text = self.package.reading.load(&found).ok()?.text;
            included.borrow_mut().push((found, text.clone()));
            Some(text)
        };
        let program =
            parse(text, Settings { include: &include, ..self.package.reading.settings() });
        self.package.texts.extend(included.into_inner());
        program
    }

    fn add(&mut self, path: &Path, source: Source, is_merged: bool) -> usize {
        let mut program = self.parse(path, &source.text);
        program.diagnostics.splice(0..0, source.notes);
        let (members, context) = (&mut self.package.members, Context::alone());
        members.push(Member {
            path: path.to_path_buf(),
            is_merged,
            text: source.text,
            program,
            context,
        });
        self.pending.insert(members.len() - 1);
        members.len() - 1
    }

    /// Takes back the member that was added last, if it has errors. They show if it is ever started.
    fn unless_broken(&mut self, index: usize) -> Option<usize> {
        if !self.package.members[index].program.has_errors() {
            return Some(index);
        }
        self.pending.remove(&index);
        let member = self.package.members.pop().filter(|member| !member.is_merged)?;
        self.package.texts.insert(member.path, member.text);
        None
    }

    fn member_at(&mut self, path: &Path) -> Option<usize> {
        if let Some(&index) = self.indices.get(path) {
            return index;
        }
        let source = self.package.reading.load(path).ok();
        let index = source
            .map(|source| self.add(path, source, false))
            .and_then(|it| self.unless_broken(it));
        *self.indices.entry(path.to_path_buf()).or_insert(index)
    }

    /// Carries a file as text, and gives that text.
    fn carry(&mut self, path: &Path) -> Option<Vec<u8>> {
        if !self.package.texts.contains_key(path) {
            self.package
                .texts
                .insert(path.to_path_buf(), self.package.reading.load(path).ok()?.text);
        }
        self.package.texts.get(path).cloned()
    }

    fn follow_links(&mut self, index: usize) {
        let member = &self.package.members[index];
        if member.program.links.is_empty() {
            return;
        }
        let (folder, flow) = (
            member.path.parent().unwrap_or(&member.path).to_path_buf(),
            Flow::new(&member.program, &member.context),
        );
        let with_types = |link: &Link| (link.clone(), flow.types[link.node as usize].clone());
        let links: Vec<_> = member
            .program
            .links
            .iter()
            .filter(|it| flow.is_reached(it.node))
            .map(with_types)
            .collect();
        for (link, types) in links {
            let line = self.package.members[index].program.line_of(link.node);
            let Some(name) = &link.name else {
                self.needs_interpreter(index, format!("line {line} computes a program's name"));
                self.follow_computed(index, &folder, &link, &types);
                continue;
            };
            let found = self.locator.borrow_mut().find(&folder, name);
            let fault = match found {
                Some(path) if may_write(&self.package.members[index].program, &path) => {
                    Some("which it may have written")
                }
                Some(ref path) => (!self.follow(index, path, &link, &types))
                    .then_some("which could not be compiled"),
                None => Some("which is not beside it (`--with` adds a program from elsewhere)"),
            };
            if let Some(fault) = fault {
                let message = format!("line {line} loads {}, {fault}", name.escape_ascii());
                self.warn(index, &link, &message);
                self.needs_interpreter(index, message);
            }
        }
    }

    fn follow_computed(
        &mut self,
        index: usize,
        folder: &Path,
        link: &Link,
        types: &[DefaultTypes],
    ) {
        let listing = self.package.members[index].text.to_ascii_uppercase();
        let is_mentioned = |path: &Path| {
            let stem = path.file_stem().unwrap_or_default().as_encoded_bytes().to_ascii_uppercase();
            listing.split(|byte| b"\",\n\\/:. ".contains(byte)).any(|word| word == stem)
        };
        let neighbours = self.locator.borrow_mut().neighbours(folder);
        for path in neighbours {
            let is_wanted =
                self.neighbours == Neighbours::Compiled && !link.merges || is_mentioned(&path);
            if !(is_wanted && self.follow(index, &path, link, types)) {
                self.carry(&path);
            }
        }
    }

    /// Adds what a link leads to, and says whether that is compiled.
    fn follow(&mut self, from: usize, path: &Path, link: &Link, types: &[DefaultTypes]) -> bool {
        let target = if link.merges { self.merged(from, path, link) } else { self.member_at(path) };
        let Some(target) = target else { return false };
        let context = &mut self.package.members[target].context;
        let before = (context.start_lines.clone(), context.inherited_types.len());
        context.inherits = context.inherits.max(link.keep);
        match (link.start, &mut context.start_lines) {
            (LinkStart::Computed, lines) => *lines = None,
            (LinkStart::Line(line), Some(lines)) if !lines.contains(&line) => lines.push(line),
            _ => {}
        }
        for types in types.iter().filter(|&&it| link.merges && it != DefaultTypes::default()) {
            if !context.inherited_types.contains(types) {
                context.inherited_types.push(*types);
            }
        }
        if before != (context.start_lines.clone(), context.inherited_types.len()) {
            self.pending.insert(target);
        }
        true
    }

    fn merged(&mut self, from: usize, overlay: &Path, link: &Link) -> Option<usize> {
        let overlay = self.carry(overlay)?;
        let members = &self.package.members;
        let text = merge(&members[from].text, &overlay, link.deleted.clone());
        if let Some(known) = members.iter().position(|member| member.text == text) {
            return Some(known);
        }
        let path = members[from].path.clone();
        let has_room = members.iter().filter(|member| member.is_merged).count() < MOST_MERGED;
        let index = has_room.then(|| self.add(&path, Source { text, notes: Vec::new() }, true))?;
        self.unless_broken(index)
    }

    fn warn(&mut self, index: usize, link: &Link, message: &str) {
        let program = &mut self.package.members[index].program;
        let (line, span) =
            (Some(program.line_of(link.node)), Some(program.nodes[link.node as usize].span));
        let warning =
            Diagnostic { severity: Severity::Warning, line, span, message: message.to_owned() };
        if !program.diagnostics.contains(&warning) {
            program.diagnostics.push(warning);
        }
    }

    fn needs_interpreter(&mut self, index: usize, reason: String) {
        let name =
            self.package.members[index].path.file_name().unwrap_or_default().to_string_lossy();
        self.package.interpreter_reason.get_or_insert(format!("in {name}, {reason}"));
    }

    fn finish(self) -> Package {
        let mut package = self.package;
        let mut common: Vec<_> =
            package.members.iter().flat_map(|it| it.program.image.common.clone()).collect();
        common.sort_by(|a, b| a.name.cmp(&b.name));
        common.dedup_by(|a, b| a.name == b.name);
        for member in &mut package.members {
            member.context.common.clone_from(&common);
            // Text that is unknown now may pass any variable.
            if package.interpreter_reason.is_some() {
                member.context.inherits = Keep::All;
            }
        }
        let is_needed = package.needs_texts();
        let own =
            |path: &PathBuf| package.members.iter().any(|it| !it.is_merged && it.path == *path);
        let texts = std::mem::take(&mut package.texts).into_iter();
        package.texts = texts.filter(|(path, _)| is_needed && !own(path)).collect();

        let paths: Vec<&PathBuf> =
            package.members.iter().map(|it| &it.path).chain(package.texts.keys()).collect();
        let root = paths[0]
            .ancestors()
            .skip(1)
            .find(|folder| paths.iter().all(|path| path.starts_with(folder)));
        package.root = root.map(Path::to_path_buf).unwrap_or_default();
        package
    }
}

/// Whether a program that writes files names this one elsewhere than where it loads it.
fn may_write(program: &Program, path: &Path) -> bool {
    let path = path.as_os_str().as_encoded_bytes();
    let names_it = |expr: &Expr| matches!(expr, Expr::Text(text) if path_agreement(path, text) > 0);
    let is_link = |node: usize| program.links.iter().any(|link| link.node as usize == node);
    let mut others = program.nodes.iter().enumerate().filter(|&(node, _)| !is_link(node));
    program.calls(|builtin| builtin.effects.writes_files)
        && others
            .any(|(_, node)| node.kind.operands().iter().any(|operand| operand.contains(&names_it)))
}
