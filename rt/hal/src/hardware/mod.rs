//! All of a run's devices, and the checks that keep them alive while a program computes.

mod controls;
mod keys;
mod pc_memory;
mod pc_ports;
mod traps;
mod window;

use std::collections::VecDeque;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use keys::Polling;
pub use pc_memory::PC_MEMORY;
pub use traps::{Event, Switch, Traps};

use crate::keyboard::Stdin;
use crate::sound::{Recording, Speaker};
use crate::tape::cannot;
use crate::{
    Cassette, Clock, Console, DateTime, DisplayChoice, InputTape, Key, Keyboard, Model, Options,
    OutputTape, SerialPort, Stop, sys,
};

const FRAME: Duration = Duration::from_millis(16);
/// What a backward jump, a poll or a clock read adds to the virtual clock: about its time on a PC.
const EVENT_MICROS: u64 = 1000;
/// A paced program sleeps once it is this far ahead, and never catches up by more than it.
const PACE_SLACK_MICROS: u64 = 4000;

/// Gives bytes as a pipe would, from the screen and whether a whole line is wanted.
type Typist = dyn FnMut(&crate::Screen, bool) -> Vec<u8>;

/// The machine that a program runs on.
pub struct Hardware {
    pub console: Console,
    pub keyboard: Keyboard,
    pub clock: Clock,
    pub printer: OutputTape,
    pub punch: OutputTape,
    pub reader: InputTape,
    pub cassette: Option<Cassette>,
    pub traps: Traps,
    /// Whether a person's Ctrl-C is a key like any other.
    pub break_is_key: bool,
    /// Types ahead of the keyboard's own source, whenever a key is wanted.
    pub typist: Option<Box<Typist>>,
    /// Gives trapped keys to their traps, and says whether there were any.
    trap_keys: Option<fn(&mut Hardware) -> bool>,
    pub(crate) speaker: Speaker,
    window: Option<window::OpenWindow>,
    has_sought_window: bool,
    pen: controls::Pen,
    held: controls::HeldKey,
    chips: pc_ports::Chips,
    /// Something that went wrong without ending the run, to be reported after it.
    complaint: Option<String>,
    serial_ports: Vec<(u8, SerialPort)>,
    options: Options,
    budget: Option<u64>,
    polling: Polling,
    last_frame: Instant,
    /// When the original would have got this far, and how much of that has not been waited for.
    paced: (u64, u64),
    /// A stop that was noticed where it could not be reported.
    deferred: Option<Stop>,
}

impl Hardware {
    /// The hardware of this process: its standard input and output, and its signals.
    pub fn new(options: &Options, model: Model) -> Result<Hardware, String> {
        let is_terminal = match options.display {
            DisplayChoice::Terminal => true,
            DisplayChoice::None => false,
            DisplayChoice::Auto | DisplayChoice::Window => io::stdout().is_terminal(),
        };
        sys::catch_signals();
        let console = Console::new(model, Box::new(sys::Stdout), is_terminal);
        let keyboard = Keyboard::new(model, Box::new(Stdin), io::stdin().is_terminal());
        Hardware::assemble(options, console, keyboard)
    }

    /// Hardware that reads `keys` as if piped, and writes its transcript to `transcript`.
    pub fn headless(
        options: &Options,
        model: Model,
        keys: &[u8],
        transcript: Box<dyn Write>,
    ) -> Result<Hardware, String> {
        let keyboard = Keyboard::new(model, Box::new(VecDeque::from(keys.to_vec())), false);
        Hardware::assemble(options, Console::new(model, transcript, false), keyboard)
    }

    fn assemble(options: &Options, console: Console, keyboard: Keyboard) -> Result<Self, String> {
        Ok(Hardware {
            console,
            keyboard,
            clock: Clock::new(options.clock),
            printer: OutputTape::new(options.printer.as_deref(), "printer.txt"),
            punch: OutputTape::new(options.punch.as_deref(), "punch.txt"),
            reader: InputTape::open(options.reader.as_deref())?,
            cassette: options.cassette.clone().map(Cassette::new),
            traps: Traps::default(),
            break_is_key: false,
            typist: None,
            trap_keys: None,
            speaker: Speaker::new(options.audio.clone().map(Recording::new)),
            window: None,
            has_sought_window: false,
            pen: Default::default(),
            held: Default::default(),
            chips: Default::default(),
            complaint: None,
            serial_ports: Vec::new(),
            options: options.clone(),
            budget: options.budget,
            polling: Polling::default(),
            last_frame: Instant::now(),
            paced: (0, 0),
            deferred: None,
        })
    }

    /// Prints on the screen and in the transcript.
    pub fn write(&mut self, bytes: &[u8]) {
        self.console.write(bytes);
        if std::mem::take(&mut self.console.bell_is_due) {
            self.ring();
        }
        if self.console.is_terminal || self.window.is_some() {
            self.show_if_due();
        }
    }

    /// Prints a byte as the PC's BIOS does.
    pub fn teletype(&mut self, byte: u8) {
        const BELL: u8 = 7;
        if byte == BELL {
            return self.write(&[byte]);
        }
        self.console.teletype(byte);
        self.write(&[]);
    }

    pub fn newline(&mut self) {
        self.write(if self.console.model == Model::IbmPc { b"\r" } else { b"\r\n" });
    }

    /// The cursor's column, from 0.
    pub fn column(&self) -> usize {
        self.console.screen.cursor().1
    }

    pub fn width(&self) -> usize {
        self.console.screen.columns
    }

    /// Bytes of transcript so far.
    pub fn transcript_len(&self) -> u64 {
        self.console.transcript_len()
    }

    /// Whether standard output shows a screen, rather than taking a transcript.
    pub fn is_terminal(&self) -> bool {
        self.console.is_terminal
    }

    /// Whether a person seems to be there, to see a window or hear a sound.
    pub(crate) fn is_attended(&self) -> bool {
        self.console.is_terminal || self.keyboard.is_terminal || self.window.is_some()
    }

    /// Accounts for `jumps` backward jumps, keeps the display fresh, and notices signals.
    pub fn tick(&mut self, jumps: u32) -> Result<(), Stop> {
        self.show_if_due();
        self.spend(jumps)
    }

    /// The date and time, as a program reads them: it spends the budget.
    pub fn read_clock(&mut self) -> Result<DateTime, Stop> {
        let now = self.clock.now();
        self.note_clock_read();
        self.tick(1)?;
        Ok(now)
    }

    /// Lets a statement take as long as it did on the original.
    pub fn pace(&mut self, micros: u32) {
        self.paced.1 += u64::from(micros);
        if self.clock.is_virtual() {
            self.clock.advance(std::mem::take(&mut self.paced.1));
        } else if self.paced.1 >= PACE_SLACK_MICROS {
            let earliest = self.clock.elapsed().saturating_sub(2 * PACE_SLACK_MICROS);
            self.paced = (self.paced.0.max(earliest) + self.paced.1, 0);
            if let Err(stop) = self.wait_until(self.paced.0) {
                self.deferred = Some(stop);
            }
        }
    }

    /// Waits until the clock's elapsed time is `micros`, with the display alive.
    pub fn wait_until(&mut self, micros: u64) -> Result<(), Stop> {
        let longest = if self.clock.is_virtual() { u64::MAX } else { FRAME.as_micros() as u64 };
        while let left @ 1.. = micros.saturating_sub(self.clock.elapsed()) {
            self.tick(0)?;
            self.clock.sleep(left.min(longest));
        }
        Ok(())
    }

    /// The port that `--serial` gave this number, opened on first use.
    pub fn serial(&mut self, number: u8) -> Option<&mut SerialPort> {
        if self.serial_ports.iter().all(|port| port.0 != number) {
            let (_, path) = self.options.serial.iter().rfind(|port| port.0 == number)?;
            self.serial_ports.push((number, SerialPort::open(path).ok()?));
        }
        self.serial_ports.iter_mut().find(|port| port.0 == number).map(|port| &mut port.1)
    }

    /// Notes that a program found nothing at a serial port, which may be all that it does.
    pub fn note_empty_serial_poll(&mut self, number: u8) -> Result<(), Stop> {
        self.tick(1)?;
        if self.serial(number).is_none_or(|port| port.has_ended()) {
            return self.note_empty_poll();
        }
        // Bytes may still come, so the run goes on.
        self.polling.quiet_polls = 0;
        self.nap();
        Ok(())
    }

    /// Waits for a serial port's next byte. A port that is absent or has ended is input run out.
    pub fn read_serial(&mut self, number: u8) -> Result<u8, Stop> {
        loop {
            let port = self.serial(number).ok_or(Stop::InputEnded)?;
            match port.read() {
                Some(byte) => return Ok(byte),
                None if port.has_ended() => return Err(Stop::InputEnded),
                None => self.tick(0)?,
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }

    /// Flushes and restores the terminal, so that a host command can use it. The run may go on.
    pub fn release_terminal(&mut self) {
        self.console.release();
        if self.keyboard.is_terminal {
            sys::set_raw(false);
        }
    }

    /// Ends the run: restores the terminal, and writes the files that the flags ask for.
    pub fn finish(&mut self) -> Result<(), String> {
        self.show();
        let sound = self.finish_sound();
        self.close_window();
        self.console.finish();
        self.release_terminal();
        let screen = &self.console.screen;
        let results = [
            sound,
            self.printer.finish(),
            self.punch.finish(),
            save(self.options.screen_text.as_deref(), &|| screen.to_text()),
            save(self.options.screenshot.as_deref(), &|| screen.picture(false).to_png()),
            self.complaint.take().map_or(Ok(()), Err),
        ];
        results.into_iter().collect::<Result<(), String>>()?;
        match self.console.failure() {
            // A reader that has seen enough needs no message.
            None | Some(io::ErrorKind::BrokenPipe) => Ok(()),
            Some(cause) => Err(format!("cannot write standard output: {cause}")),
        }
    }

    fn spend(&mut self, events: u32) -> Result<(), Stop> {
        self.clock.advance(u64::from(events) * EVENT_MICROS);
        self.deferred = self.deferred.or_else(sys::take_signal);
        if self.deferred.is_some() {
            self.offer_keys_to_traps();
            if self.break_is_key && self.keyboard.is_live() && self.deferred == Some(Stop::Break) {
                self.deferred = None;
                self.keyboard.typed.push_back(Key::Char(3));
            }
        }
        if let Some(stop) = self.deferred.take() {
            self.silence();
            return Err(stop);
        }
        if self.console.failure().is_some() {
            return Err(Stop::OutputFailed);
        }
        if let Some(budget) = &mut self.budget {
            *budget = budget.saturating_sub(events.into());
            if *budget == 0 && events > 0 {
                return Err(Stop::Budget);
            }
        }
        Ok(())
    }

    fn serve_window(&mut self, redraws: bool) {
        if let Some(open) = &self.window {
            (open.serve)(self, redraws);
        }
    }

    fn show_if_due(&mut self) {
        if self.last_frame.elapsed() >= FRAME {
            self.show();
        }
    }

    fn show(&mut self) {
        self.console.show();
        self.serve_window(true);
        self.last_frame = Instant::now();
    }
}

impl Drop for Hardware {
    fn drop(&mut self) {
        self.release_terminal();
    }
}

fn save(path: Option<&Path>, contents: &dyn Fn() -> Vec<u8>) -> Result<(), String> {
    let Some(path) = path else { return Ok(()) };
    std::fs::write(path, contents()).map_err(|error| cannot("write", path, &error))
}
