//! Programs that load programs: finding one, merging text, and passing variables on.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::rc::Rc;

use basc_num::Num;

use crate::driver::Engine;
use crate::image::{Definition, Image};
use crate::store::Store;
use crate::{Code, DefaultTypes, Machine, NodeId, Place, Result, Signal, Type, layout};

/// A program that can be started.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// Its file's name, for messages.
    pub name: Cow<'static, [u8]>,
    /// Its text for the parser, with LF line ends. An executable has it only if a builtin that
    /// `reads_listing` is in it, or it merges programs or can interpret.
    pub text: Cow<'static, [u8]>,
    /// Its index among the compiled programs, if it is known to be one.
    pub linked: Option<usize>,
}

/// Where programs come from: an executable's own table, the drives, or both.
pub trait Library {
    /// The first of these paths that names a program.
    fn find(&self, machine: &mut Machine, paths: &[Vec<u8>]) -> Result<Option<Program>>;

    /// Readies a program to start at a line or the first after it, or at its beginning, under a DEFtype table.
    fn load(
        &self,
        machine: &mut Machine,
        program: &Program,
        start: Option<u32>,
        types: DefaultTypes,
    ) -> Result<(Rc<Image>, Box<dyn Engine>)>;
}

/// What to start, and what it inherits. The parser must have noted a matching `Link`.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub program: Program,
    pub start: Start,
    pub keep: Keep,
    /// Whether the DEFtype table stays, and with [`Keep::All`] the functions, as in CHAIN MERGE.
    pub keeps_declarations: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Start {
    #[default]
    Beginning,
    /// A line, and the error if it does not exist.
    Line(u32, Code),
    /// The first line with a higher number; without one, the run ends.
    After(u32),
}

/// Which variables the next program inherits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Keep {
    #[default]
    Nothing,
    Common,
    All,
}

impl Machine {
    /// The program that CHAIN or RUN means by a name, if there is one.
    pub fn find_program(&mut self, name: &[u8]) -> Result<Option<Program>> {
        let paths = (self.language.hooks.program_paths)(name);
        Rc::clone(&self.library).find(self, &paths)
    }

    /// The signal that replaces the running program.
    pub fn chain(&mut self, request: Request) -> Signal {
        self.request = Some(request);
        Signal::Chain
    }

    /// Loads a program, with empty stacks and DATA rewound.
    pub(crate) fn install(&mut self, request: &Request) -> Result<Box<dyn Engine>> {
        let old_types = self.default_types();
        let types = if request.keeps_declarations { old_types } else { DefaultTypes::default() };
        let line = match request.start {
            Start::Beginning => None,
            Start::Line(number, _) => Some(number),
            Start::After(number) => Some(number + 1),
        };
        let (image, engine) = Rc::clone(&self.library).load(self, &request.program, line, types)?;

        let mut old = std::mem::replace(&mut self.store, Store::new(self.language, &image.symbols));
        let is_common = |old: &Store, id| {
            self.image.common.iter().any(|common| {
                let ty = common.type_code.map_or(old_types.type_of(&common.name), Type::from_code);
                (common.name.as_slice(), ty, common.is_array)
                    == (old.name(id), old.ty(id), old.is_array(id))
            })
        };
        for id in old.symbols() {
            let is_kept = match request.keep {
                Keep::Nothing => false,
                Keep::Common => is_common(&old, id),
                Keep::All => !old.name(id).starts_with(b"%"),
            };
            if is_kept {
                self.store.inherit(&mut old, id);
            }
        }
        if request.keep == Keep::All && request.keeps_declarations {
            self.inherit_functions(&old, &image);
        }
        if request.keep != Keep::Nothing {
            self.store.base = old.base;
        }
        let fuel = old.words[layout::FUEL];
        self.store.words[layout::FUEL] =
            if fuel == 0 { self.jumps_per_tick().into() } else { fuel };
        (self.image, self.program) = (image, request.program.clone());
        self.next_datum = 0;
        self.memory.forget_variables();
        self.set_default_types(types);
        self.clear_stack();
        Ok(engine)
    }

    /// A function stays defined if the next program has its DEF in the same place of the same line.
    fn inherit_functions(&mut self, old: &Store, next: &Image) {
        for variable in old.symbols() {
            let Some(name) = Definition::function_of(old.name(variable)) else { continue };
            let lines = |image: &Image| -> Vec<u32> {
                image.definitions_of(name).map(|node| image.sites[node as usize].line).collect()
            };
            let number = old.number(Place::of(variable)).bits as usize;
            if let Some(number) = renumbered(number, &lines(&self.image), &lines(next)) {
                let variable = self.store.declare(old.name(variable), Type::INTEGER, false);
                self.store.set_number(Place::of(variable), Num::int(number as i16));
            }
        }
    }

    pub(crate) fn starting_node(&self, start: Start) -> Result<NodeId> {
        match start {
            Start::Beginning => Ok(0),
            Start::Line(number, missing) => Ok(self.image.line_start(number).ok_or(missing)?),
            Start::After(number) => {
                let next = self.image.lines.iter().find(|line| line.number > number);
                next.map(|line| line.node).ok_or(Signal::Exit(0))
            }
        }
    }
}

/// A definition's number among the `new`, given its number among the `old`. Both count from 1,
/// and list each definition's line.
fn renumbered(number: usize, old: &[u32], new: &[u32]) -> Option<usize> {
    let line = *old.get(number.checked_sub(1)?)?;
    let earlier = |lines: &[u32]| lines.partition_point(|&other| other < line);
    let number = number - earlier(old) + earlier(new);
    (new.get(number - 1) == Some(&line)).then_some(number)
}

impl Program {
    /// The first of the programs whose names agree best with a path.
    pub fn best<'a>(programs: &'a [Program], path: &[u8]) -> Option<&'a Program> {
        // The result of a merge has no name, and must not answer to an empty one.
        let named = programs.iter().filter(|it| !it.name.is_empty());
        let best = named.rev().max_by_key(|it| path_agreement(&it.name, path));
        best.filter(|it| path_agreement(&it.name, path) > 0)
    }

    /// This program without the `deleted` lines, and with those of `overlay`.
    pub fn merged(&self, overlay: &Program, deleted: Option<RangeInclusive<u32>>) -> Program {
        let text = merge(&self.text, &overlay.text, deleted);
        Program { name: overlay.name.clone(), text: text.into(), linked: None }
    }
}

/// Merges two listings. The compiler does the same, to have the result ready.
pub fn merge(old: &[u8], overlay: &[u8], deleted: Option<RangeInclusive<u32>>) -> Vec<u8> {
    let is_kept = |number: &u32| !deleted.as_ref().is_some_and(|range| range.contains(number));
    let kept = numbered_lines(old).into_iter().filter(|(number, _)| is_kept(number));
    let mut text = Vec::new();
    for (_, line) in in_order(kept.chain(numbered_lines(overlay)).collect()) {
        text.extend_from_slice(line);
        text.push(b'\n');
    }
    text
}

/// The lines of a listing with their numbers, as they stood in memory once it was loaded.
pub fn numbered_lines(text: &[u8]) -> Vec<(u32, &[u8])> {
    let lines = text.split(|&byte| byte == b'\n');
    in_order(lines.filter_map(|line| Some((line_number(line)?.0, line))).collect())
}

/// The number at the start of a line, and the offset after it.
pub fn line_number(line: &[u8]) -> Option<(u32, usize)> {
    let start = line.len() - line.trim_ascii_start().len();
    let digits = line[start..].iter().take_while(|byte| byte.is_ascii_digit());
    let (number, count) = digits.fold((0_u32, 0), |(number, count), digit| {
        (number.saturating_mul(10).saturating_add((digit - b'0').into()), count + 1)
    });
    (count > 0).then_some((number, start + count))
}

/// Sorts by number. Of two lines with one number the later stays, and a bare number deletes.
fn in_order(mut lines: Vec<(u32, &[u8])>) -> Vec<(u32, &[u8])> {
    lines.reverse();
    lines.sort_by_key(|&(number, _)| number);
    lines.dedup_by_key(|&mut (number, _)| number);
    lines.retain(|(_, line)| !line.trim_ascii().iter().all(u8::is_ascii_digit));
    lines
}

/// How well a linked program's path answers a path in a program: the number of final components
/// that they share, in any letter case. 0 is not at all.
pub fn path_agreement(linked: &[u8], asked: &[u8]) -> usize {
    let components = |path| <[u8]>::rsplit(path, |byte| matches!(byte, b'/' | b'\\' | b':'));
    let pairs = components(linked).zip(components(asked));
    pairs.take_while(|(a, b)| a.trim_ascii().eq_ignore_ascii_case(b.trim_ascii())).count()
}

/// Identifies a text, so that a merged program can be found among the compiled ones (FNV-1a).
pub fn fingerprint(text: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    text.iter().fold(0xCBF2_9CE4_8422_2325, step)
}
