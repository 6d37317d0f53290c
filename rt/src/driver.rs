//! Runs a program from start to exit, whichever engine executes its statements.

use std::ffi::OsString;
use std::io::Write;
use std::rc::Rc;

use basc_hal::{Hardware, Options, Stop, Usage};

use crate::chain::{Library, Program, Request};
use crate::{Code, Language, Machine, NodeId, Signal};

/// Executes the statements of one program.
pub trait Engine {
    /// Runs from a node until a signal.
    fn run(&mut self, machine: &mut Machine, from: NodeId) -> Signal;
}

pub const FAILED: u8 = 1;
pub const WRONG_USAGE: u8 = 2;
pub const INPUT_ENDED: u8 = 3;
pub const BUDGET_SPENT: u8 = 4;

/// Runs a program with the run-time flags in `arguments`, and gives the exit status.
pub fn run(
    language: Language,
    library: Rc<dyn Library>,
    program: Program,
    arguments: Vec<OsString>,
) -> u8 {
    let options = match Options::parse(arguments) {
        Ok(options) => options,
        Err(Usage::Help(text)) => {
            return if std::io::stdout().write_all(text.as_bytes()).is_ok() { 0 } else { FAILED };
        }
        Err(Usage::Wrong(text)) => return complain(text.as_bytes(), WRONG_USAGE),
    };
    if let Some((_, missing)) = options.drives.iter().find(|(_, path)| !path.exists()) {
        let path = missing.as_os_str().as_encoded_bytes();
        return complain(&[b"--drive: ", path, b" does not exist"].concat(), WRONG_USAGE);
    }
    let hardware = match Hardware::new(&options, language.model) {
        Ok(hardware) => hardware,
        Err(cause) => return complain(cause.as_bytes(), FAILED),
    };
    // Never dropped: dropping it would link every dialect's state into every executable.
    run_on(Box::leak(Box::new(Machine::new(language, options, hardware, library))), program)
}

/// Runs a program on a fresh machine, and gives the exit status.
pub fn run_on(machine: &mut Machine, program: Program) -> u8 {
    machine.request = Some(Request { program, ..Request::default() });
    let ending = execute(machine);
    conclude(machine, ending)
}

enum Ending {
    Status(u8),
    Error(Code),
}

fn execute(machine: &mut Machine) -> Ending {
    let hooks = machine.language.hooks;
    let mut engine: Option<Box<dyn Engine>> = None;
    let mut signal = Signal::Chain;
    loop {
        let next = match signal {
            Signal::Jump(node) => machine.count_jump().map(|()| node),
            Signal::Chain => {
                let request = machine.request.take().expect("`Machine::chain` notes a request");
                machine.install(&request).and_then(|next| {
                    if engine.replace(next).is_some() {
                        machine.has_chained = true;
                        (hooks.chained)(machine);
                        machine.refuel()?;
                    }
                    machine.starting_node(request.start)
                })
            }
            Signal::Error(code) => {
                machine.abandon_formulas();
                let Some(handler) = (hooks.trap)(machine, code) else { return Ending::Error(code) };
                machine.blamed = None;
                Err(Signal::Jump(handler))
            }
            Signal::Stop(Stop::Break) => (hooks.interrupt)(machine).ok_or(Signal::Exit(0)),
            Signal::Stop(Stop::InputEnded) => return Ending::Status(INPUT_ENDED),
            Signal::Stop(Stop::Budget) => return Ending::Status(BUDGET_SPENT),
            Signal::Stop(Stop::Terminated | Stop::OutputFailed) => return Ending::Status(FAILED),
            Signal::Exit(status) => return Ending::Status(status),
        };
        signal = match (next, &mut engine) {
            (Ok(node), Some(engine)) => engine.run(machine, node),
            (Ok(_), None) => Signal::Exit(FAILED),
            (Err(signal), _) => signal,
        };
    }
}

/// Flushes the files and the output, and only then says what went wrong.
fn conclude(machine: &mut Machine, ending: Ending) -> u8 {
    let hooks = machine.language.hooks;
    let mut messages = Vec::new();
    let mut status = match (ending, (hooks.finish)(machine)) {
        (Ending::Error(code), _) | (_, Err(Signal::Error(code))) => {
            messages.push((hooks.report)(machine, code));
            if machine.has_chained && machine.hardware.is_terminal() {
                messages.push([b"The program was ", &*machine.program.name].concat());
            }
            FAILED
        }
        (Ending::Status(status), _) => status,
    };
    messages.extend(machine.hardware.keyboard.doubt().map(String::into_bytes));
    let host_failure = machine.hardware.finish().err();
    for cause in machine.complaint.take().into_iter().chain(host_failure) {
        messages.push(cause.into_bytes());
        status = FAILED;
    }
    messages.iter().fold(status, |status, message| complain(message, status))
}

fn complain(message: &[u8], status: u8) -> u8 {
    // With standard error gone there is nobody left to tell.
    let _ = std::io::stderr().write_all(&[message.trim_ascii_end(), b"\n"].concat());
    status
}
