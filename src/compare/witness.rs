//! The interpreted side of a comparison, which runs as a process of its own and keeps a record.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use basc_frontend::ast::{Kind, Program};
use basc_hal::Screen;
use basc_interp::{Observer, Reading, SourceLibrary};
use basc_num::Format;
use basc_rt::abi::native::{Launch, to_bytes};
use basc_rt::chain::{self, fingerprint};
use basc_rt::{DefaultTypes, DialectId, Language, Machine, Math, NodeId};
use borsh::{BorshDeserialize, BorshSerialize};

use super::typist::{Question, Typist};
use crate::files::write_file;
use crate::package::Package;
use crate::{Outcome, cli, compile, report};

/// A package as the interpreter needs it, so that each run need not gather it again.
#[derive(BorshSerialize, BorshDeserialize)]
pub struct Brief {
    dialect: String,
    /// Its texts are all of the package's programs.
    launch: Launch,
}

/// What the interpreter saw of a run.
#[derive(Default, BorshSerialize, BorshDeserialize)]
pub struct Record {
    /// What was typed, if the answers were made up.
    pub keys: String,
    /// How many lines the first program has, and those that ran.
    pub lines: usize,
    pub reached: BTreeSet<u32>,
    /// The programs that ran, each once.
    pub programs: Vec<Vec<u8>>,
    /// From each offset on, the transcript came from that place.
    pub printers: Vec<(u64, Place)>,
    pub last: Place,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, BorshSerialize, BorshDeserialize)]
pub struct Place {
    /// An index into [`Record::programs`].
    pub program: usize,
    pub line: u32,
    /// An offset into the program's text.
    pub offset: usize,
}

/// Watches the interpreter, and answers its questions if asked to.
#[derive(Clone)]
struct Witness(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    record: Record,
    /// For the typist, if there is to be one.
    seed: Option<u64>,
    typist: Option<Typist>,
    program: Option<(usize, Rc<Program>)>,
    node: NodeId,
    types: DefaultTypes,
    /// The return points of the open subroutines.
    callers: Vec<NodeId>,
    reached: HashSet<(usize, u32)>,
    printed: u64,
}

/// Interprets a program of a brief, and writes the record.
pub fn interpret(arguments: &cli::Witness) -> Outcome {
    let brief = std::fs::read(&arguments.brief).and_then(|bytes| borsh::from_slice(&bytes));
    let Brief { dialect, launch } =
        brief.map_err(|cause| report::about(&arguments.brief, &cause.to_string()))?;
    let program = |(name, text): (Vec<u8>, Vec<u8>)| chain::Program {
        name: name.into(),
        text: text.into(),
        linked: None,
    };
    let known: Vec<_> = launch.texts.into_iter().map(program).collect();
    let (Some(dialect), Some(&real), Some(first)) = (
        DialectId::from_name(&dialect),
        Format::ALL.get(usize::from(launch.real)),
        known.get(arguments.index).cloned(),
    ) else {
        return Err(report::about(&arguments.brief, "it names no such program"));
    };
    let math = if launch.is_fast { Math::Fast } else { Math::Exact };
    let language = Language { dialect: dialect.dialect(), real, math };
    let witness = Witness::new(arguments.seed);
    let reading = Reading { crunched: launch.crunched, pace: launch.pace };
    let library = SourceLibrary { reading, known, observer: Some(Rc::new(witness.clone())) };
    let status =
        basc_rt::driver::run(language, Rc::new(library), first, arguments.arguments.clone());
    write_file(&arguments.record, &to_bytes(&witness.finish()), false).map(|()| status)
}

impl Brief {
    pub fn of(package: &Package) -> Vec<u8> {
        let texts =
            package.known().map(|it| (it.name.into_owned(), it.text.into_owned())).collect();
        let launch = Launch { texts, ..compile::launch(package) };
        to_bytes(&Brief { dialect: package.reading.language.id.name().to_owned(), launch })
    }
}

impl Record {
    /// Names a place's program, unless that is the first.
    pub fn within(&self, place: Place) -> String {
        let name = self.programs.get(place.program).filter(|_| place.program > 0);
        name.map(|name| format!(" of {}", name.escape_ascii())).unwrap_or_default()
    }

    pub fn printer_of(&self, offset: usize) -> Place {
        let after = self.printers.partition_point(|&(start, _)| start <= offset as u64);
        after.checked_sub(1).map_or(self.last, |index| self.printers[index].1)
    }
}

impl Witness {
    fn new(seed: Option<u64>) -> Self {
        Witness(Rc::new(RefCell::new(State { seed, ..State::default() })))
    }

    fn finish(&self) -> Record {
        let state = &mut *self.0.borrow_mut();
        state.note_output(u64::MAX);
        let own = state.reached.iter().filter(|it| it.0 == 0);
        state.record.reached = own.map(|it| it.1).collect();
        std::mem::take(&mut state.record)
    }
}

impl Observer for Witness {
    fn start(&self, machine: &mut Machine, name: &[u8], program: &Rc<Program>) {
        let state = &mut *self.0.borrow_mut();
        let programs = &mut state.record.programs;
        if programs.is_empty() {
            state.record.lines = program.nodes.iter().filter(|node| node.starts_line).count();
            state.typist = state.seed.map(|seed| Typist::new(seed ^ fingerprint(&program.text)));
            let shared = self.clone();
            let typist =
                move |screen: &Screen, wants_line| shared.0.borrow_mut().answer(screen, wants_line);
            machine.hardware.typist = Some(Box::new(typist));
        }
        let index = programs.iter().position(|known| known == name).unwrap_or(programs.len());
        programs.extend((index == programs.len()).then(|| name.to_vec()));
        state.program = Some((index, Rc::clone(program)));
        state.callers.clear();
    }

    fn visit(&self, machine: &Machine, node: NodeId) {
        let state = &mut *self.0.borrow_mut();
        state.note_output(machine.hardware.transcript_len());
        let Some((index, program)) = &state.program else { return };
        let current = &program.nodes[node as usize];
        match current.kind {
            Kind::Gosub(_) => state.callers.push(node + 1),
            Kind::Return => drop(state.callers.pop()),
            _ => {}
        }
        let place =
            Place { program: *index, line: program.line_of(node), offset: current.span.start };
        if current.starts_line {
            state.reached.insert((place.program, place.line));
        }
        (state.record.last, state.node, state.types) = (place, node, machine.default_types());
    }
}

impl State {
    /// Puts what has been printed since the last call down to the node that ran last.
    fn note_output(&mut self, printed: u64) {
        let Record { printers, last, .. } = &mut self.record;
        if printed != self.printed && printers.last().is_none_or(|(_, place)| place != last) {
            printers.push((self.printed, *last));
        }
        self.printed = printed;
    }

    fn answer(&mut self, screen: &Screen, wants_line: bool) -> Vec<u8> {
        let (Some(typist), Some((_, program))) = (&mut self.typist, &self.program) else {
            return Vec::new();
        };
        let text = String::from_utf8_lossy(&screen.to_text()).into_owned();
        let rows: String = text.split_inclusive('\n').take(screen.cursor().0 + 1).collect();
        let question = Question {
            program,
            node: self.node,
            caller: self.callers.last().copied(),
            types: self.types,
            screen: &rows,
            wants_line,
            lines_reached: self.reached.len(),
        };
        let Some(mut keys) = typist.answer(&question) else {
            self.typist = None;
            return Vec::new();
        };
        // After Esc, these would be read back as one escape sequence.
        if self.record.keys.ends_with('\x1B') && keys.starts_with(['[', 'O']) {
            keys.insert(0, ' ');
        }
        self.record.keys.push_str(&keys);
        keys.into_bytes()
    }
}
