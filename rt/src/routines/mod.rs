//! Machine code inside BASIC programs: the calling conventions, and the services that it calls.
//!
//! Only the builtins here reach a processor, so a program that calls no routine links none.

mod bdos;
mod control_block;
pub mod m6800;
pub mod pc;
pub mod z80;

use crate::{Machine, Result, Signal};

/// How many instructions count as one backward jump, for the budget and the virtual clock. It is
/// about a millisecond on the original machines.
const STEPS_PER_TICK: u8 = 250;

/// What the routines remember between calls.
#[derive(Default)]
pub struct State {
    /// The address of the call that is being prepared, and the words to push for it.
    address: u16,
    arguments: Vec<u16>,
    steps: u8,
    pc: pc::State,
    bdos: bdos::State,
    z80: Option<Box<iz80::Cpu>>,
}

/// Runs machine code with the variables in memory, and gives them what it changed.
fn with_variables<T>(m: &mut Machine, run: impl FnOnce(&mut Machine) -> Result<T>) -> Result<T> {
    let shown = m.sync_out();
    let outcome = run(m);
    m.sync_in(&shown);
    outcome
}

/// Lets Ctrl-C and the budget stop an endless routine.
fn count_step(m: &mut Machine) -> Result {
    m.routines.steps = (m.routines.steps + 1) % STEPS_PER_TICK;
    if m.routines.steps == 0 { Ok(m.hardware.tick(1)?) } else { Ok(()) }
}

/// Why a routine cannot go on.
enum Fault {
    EmptyMemory,
    Halt(basc_cpu::Halt),
    /// A request to the system, by its name.
    UnknownService(String),
    Signal(Signal),
}

type Served<T = ()> = std::result::Result<T, Fault>;

impl<T: Into<Signal>> From<T> for Fault {
    fn from(signal: T) -> Fault {
        Fault::Signal(signal.into())
    }
}

impl Fault {
    /// Ends the run with a message, unless the fault is BASIC's or the host's.
    fn at(self, m: &mut Machine, address: std::fmt::Arguments) -> Signal {
        let cause = match self {
            Fault::Signal(signal) => return signal,
            Fault::EmptyMemory => "it jumped into empty memory".to_owned(),
            Fault::Halt(basc_cpu::Halt::Waiting) => "it halted the processor".to_owned(),
            Fault::Halt(basc_cpu::Halt::UnknownOpcode(code)) => {
                format!("unknown opcode {code:02X}")
            }
            Fault::UnknownService(name) => format!("unknown service {name}"),
        };
        let line = m.line();
        m.abort(&format!("the routine called in line {line} stopped at {address}: {cause}"))
    }
}

/// Whether memory holds nothing from an address on. No real code starts with so many zeros.
fn is_empty(m: &mut Machine, address: usize) -> bool {
    m.memory_bytes()[address..].iter().take(16).all(|&byte| byte == 0)
}

/// Some bytes of an 8-bit machine's memory.
fn load(m: &mut Machine, address: u16, length: u16) -> Vec<u8> {
    (0..length).map(|step| m.memory_bytes()[usize::from(address.wrapping_add(step))]).collect()
}

fn store(m: &mut Machine, address: u16, bytes: &[u8]) {
    for (step, &byte) in (0..=u16::MAX).zip(bytes) {
        m.memory_bytes()[usize::from(address.wrapping_add(step))] = byte;
    }
}

/// The bytes from an address up to an end mark, or all of memory if there is none.
fn load_until(m: &mut Machine, address: u16, end: u8) -> Vec<u8> {
    let (before, after) = m.memory_bytes().split_at(address.into());
    after.iter().chain(before).copied().take_while(|&byte| byte != end).collect()
}

/// A failure is reported when the run ends.
fn print(m: &mut Machine, bytes: &[u8]) {
    let _ = m.hardware.printer.write(bytes);
}
