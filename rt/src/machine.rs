//! The state of a run.

use std::rc::Rc;

use basc_disk::Drives;
use basc_hal::{Hardware, Options};

use crate::chain::{Library, Program, Request};
use crate::image::{Image, Site};
use crate::memory::Memory;
use crate::store::{Store, Text};
use crate::{Condition, DefaultTypes, Language, NodeId, Operand, Place, Result, Signal, Type};
use crate::{bazic, cbasic, ibm, layout, ssb, tdl};

pub struct Machine {
    pub language: Language,
    pub options: Options,
    pub hardware: Hardware,
    pub store: Store,
    pub memory: Memory,
    pub image: Rc<Image>,
    /// The running program.
    pub program: Program,
    /// The index in the image's data of the item that READ takes next.
    pub next_datum: usize,
    /// The node whose line the pending error names, when that is not the running one.
    pub blamed: Option<NodeId>,
    /// Told the payload of each event frame that RETURN leaves.
    pub event_ended: Option<fn(&mut Machine, u64)>,
    /// Whether a program has started another.
    pub has_chained: bool,

    pub ibm: ibm::State,
    pub cbasic: cbasic::State,
    pub tdl: tdl::State,
    pub bazic: bazic::State,
    pub ssb: ssb::State,
    pub routines: crate::routines::State,

    pub(crate) library: Rc<dyn Library>,
    pub(crate) request: Option<Request>,
    pub(crate) saved_texts: Vec<Vec<u8>>,
    /// The strings that builtins have returned during this statement, and spare buffers.
    pub(crate) temporaries: Vec<Vec<u8>>,
    /// What generated code is returning to the driver.
    pub(crate) signal: Signal,
    /// Why the run must end, in our words rather than the original's.
    pub(crate) complaint: Option<String>,
    /// Mounted on first use, so that a program without files does not link the disk formats.
    drives: Option<Drives>,
}

impl Machine {
    pub fn new(
        language: Language,
        options: Options,
        hardware: Hardware,
        library: Rc<dyn Library>,
    ) -> Self {
        Machine {
            language,
            options,
            hardware,
            store: Store::new(language, &[]),
            memory: Memory::default(),
            image: Rc::default(),
            program: Program::default(),
            next_datum: 0,
            blamed: None,
            event_ended: None,
            has_chained: false,
            ibm: Default::default(),
            cbasic: Default::default(),
            tdl: Default::default(),
            bazic: Default::default(),
            ssb: Default::default(),
            routines: Default::default(),
            library,
            request: None,
            saved_texts: Vec::new(),
            temporaries: Vec::new(),
            signal: Signal::Exit(0),
            complaint: None,
            drives: None,
        }
    }

    pub fn drives(&mut self) -> Result<&mut Drives> {
        let drives = match self.drives.take() {
            Some(drives) => drives,
            None => self.mount().map_err(|cause| self.abort(&cause))?,
        };
        Ok(self.drives.insert(drives))
    }

    /// A PC starts on drive C, so that mounting floppies leaves the current folder the default.
    fn mount(&self) -> std::result::Result<Drives, String> {
        let mut drives = Drives::new(&self.options.drives, &self.options.disk_formats)?;
        if self.language.model == basc_hal::Model::IbmPc {
            drives.set_default_letter(b'C').map_err(|error| error.to_string())?;
        }
        Ok(drives)
    }

    /// Ends the run with status 1 and a message of our own, which no trap can catch.
    pub fn abort(&mut self, message: &str) -> Signal {
        self.complaint = Some(message.to_owned());
        Signal::Exit(1)
    }

    pub fn fail<T>(&self, condition: Condition) -> Result<T> {
        Err(self.language.code(condition).into())
    }

    /// The node that is running.
    pub fn node(&self) -> NodeId {
        self.store.words[layout::SITE] as NodeId
    }

    #[inline]
    pub fn set_site(&mut self, node: NodeId) {
        self.store.words[layout::SITE] = node.into();
    }

    /// Where the running node stands.
    pub fn site(&self) -> Site {
        self.image.sites[self.node() as usize]
    }

    /// The number of the running line, or of the one that the pending error is blamed on.
    pub fn line(&self) -> u32 {
        self.image.sites[self.blamed.unwrap_or(self.node()) as usize].line
    }

    /// The first node of a line. A builtin that jumps there `jumps_to_any_line`.
    pub fn line_start(&self, number: u32) -> Result<NodeId> {
        self.image.line_start(number).map_or_else(|| self.fail(Condition::UndefinedLine), Ok)
    }

    pub fn default_types(&self) -> DefaultTypes {
        DefaultTypes(self.store.words[layout::DEFAULT_TYPES])
    }

    /// Only the engines, and a builtin that `clears` and passes the default, may call this.
    pub fn set_default_types(&mut self, types: DefaultTypes) {
        self.store.words[layout::DEFAULT_TYPES] = types.0;
    }

    /// Assigns as LET does, converting a number to the variable's type.
    pub fn assign(&mut self, place: Place, value: Operand) -> Result {
        match (self.store.ty(place.symbol), value) {
            (Type::Number(format), Operand::Number(number)) => {
                let number = self.convert(number, format)?;
                self.store.set_number(place, number);
            }
            (Type::Text, Operand::Text(bytes)) => {
                let text = self.store.text_mut(place);
                text.set(bytes);
                text.mark = 0;
            }
            _ => return self.fail(Condition::TypeMismatch),
        }
        Ok(())
    }

    /// SWAP. Strings take their marks with them.
    pub fn swap(&mut self, first: Place, second: Place) -> Result {
        let store = &mut self.store;
        match store.ty(first.symbol) {
            ty if ty != store.ty(second.symbol) => return self.fail(Condition::TypeMismatch),
            Type::Number(_) => {
                let (a, b) = (store.working_number(first), store.working_number(second));
                store.set_working_number(first, b);
                store.set_working_number(second, a);
            }
            Type::Text if first == second => {}
            Type::Text => {
                store.marks_moved |= store.text(first).mark | store.text(second).mark != 0;
                let mut held = Text::new(Vec::new());
                for place in [first, second, first] {
                    std::mem::swap(&mut held, store.text_mut(place));
                }
            }
        }
        Ok(())
    }

    /// An empty buffer for a string that a builtin will return. Using it saves an allocation.
    #[inline]
    pub fn buffer(&mut self) -> Vec<u8> {
        let spare = self.temporaries.get_mut(self.store.words[layout::TEMPORARIES] as usize);
        let mut buffer = spare.map(std::mem::take).unwrap_or_default();
        buffer.clear();
        buffer
    }

    /// Gives back a [`Self::buffer`] that is not being returned.
    #[inline]
    pub fn recycle(&mut self, buffer: Vec<u8>) {
        match self.temporaries.get_mut(self.store.words[layout::TEMPORARIES] as usize) {
            Some(spare) => *spare = buffer,
            None => self.temporaries.push(buffer),
        }
    }

    /// Counts a backward jump. Both engines count the same ones, so that a budget or the virtual
    /// clock reaches any value at the same point of the program in each.
    #[inline]
    pub fn count_jump(&mut self) -> Result {
        self.store.words[layout::FUEL] -= 1;
        if self.store.words[layout::FUEL] == 0 { self.refuel() } else { Ok(()) }
    }

    pub(crate) fn refuel(&mut self) -> Result {
        let jumps = self.jumps_per_tick();
        self.store.words[layout::FUEL] = jumps.into();
        Ok(self.hardware.tick(jumps)?)
    }

    pub(crate) fn jumps_per_tick(&self) -> u32 {
        let is_counted = self.options.budget.is_some() || self.options.clock.is_some();
        if is_counted { 64 } else { 8192 }
    }
}
