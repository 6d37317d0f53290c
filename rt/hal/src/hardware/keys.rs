//! Reading the keyboard: polls, waits and lines, from a person or from a pipe.

use super::Hardware;
use crate::clock::SECOND;
use crate::console::LineEditor;
use crate::{Key, Model, Stop, sys};

/// After this many empty polls with nothing shown, a program is taken to wait for a key.
const ENDLESS_POLLS: u32 = 500_000;
/// A program that also reads the clock may be waiting for a time, and gets this long at least.
const CLOCK_WATCH_MICROS: u64 = 10 * SECOND;
const POLLS_PER_NAP: u32 = 16;
const NAP_MICROS: u64 = 2000;
const WAIT_MILLIS: u32 = 16;
const CLOCK_READS_PER_NAP: u32 = 100;

/// What a program has done since it last showed anything.
#[derive(Default)]
pub(super) struct Polling {
    screen_version: u64,
    quiet_since: u64,
    pub quiet_polls: u32,
    watches_clock: bool,
    empty_polls: u32,
    /// A millisecond, and how often the clock was read in it.
    clock_reads: (u64, u32),
}

impl Hardware {
    /// The next key, if there is one. A pipe is waited for, so that a run repeats exactly.
    pub fn poll_key(&mut self) -> Result<Option<Key>, Stop> {
        self.key_waiting()?;
        Ok(self.keyboard.take())
    }

    /// The next key, if there is one, which stays to be read.
    pub fn peek_key(&mut self) -> Result<Option<Key>, Stop> {
        let key = self.poll_key()?;
        key.into_iter().for_each(|key| self.keyboard.typed.push_front(key));
        Ok(key)
    }

    /// Polls without taking the key.
    pub fn key_waiting(&mut self) -> Result<bool, Stop> {
        self.tick(1)?;
        if self.keyboard.is_live() || !self.has_key_to_handle() {
            self.receive_keys()?;
        }
        if self.keyboard.has_key() {
            self.polling.quiet_polls = 0;
            return Ok(true);
        }
        self.note_empty_poll().map(|()| false)
    }

    /// Brings `keyboard.typed` up to date, without counting as a poll.
    pub fn receive_keys(&mut self) -> Result<(), Stop> {
        if self.keyboard.is_live() {
            self.set_raw(true);
            self.receive(0);
        } else if let Err(stop) = self.await_key(false)
            && stop != Stop::InputEnded
        {
            return Err(stop);
        }
        self.offer_keys_to_traps();
        Ok(())
    }

    pub fn wait_key(&mut self) -> Result<Key, Stop> {
        self.set_raw(true);
        self.next_key()
    }

    /// Forgets what a person has typed ahead. Piped keys are answers still to come, and stay.
    pub fn drain_keys(&mut self) {
        if self.keyboard.is_live() {
            self.set_raw(true);
            self.receive(0);
            self.keyboard.typed.clear();
            self.keyboard.expansion.clear();
        }
    }

    /// Reads a line and echoes it, with its line end if `echo_line_end`.
    pub fn read_line(&mut self, echo_line_end: bool) -> Result<Vec<u8>, Stop> {
        self.read_line_up_to(usize::MAX, echo_line_end)
    }

    /// As [`Self::read_line`], but it also ends at the `most`th character and leaves the rest.
    pub fn read_line_up_to(&mut self, most: usize, echo_line_end: bool) -> Result<Vec<u8>, Stop> {
        let longest = if self.console.model == Model::IbmPc { 255 } else { 0xFFFF };
        let mut editor = LineEditor::new(longest);
        // Where the screen is not in sight, the terminal's own line editing stays on.
        let edits_on_screen =
            self.keyboard.has_window || (self.keyboard.is_terminal && self.console.is_terminal);
        self.set_raw(edits_on_screen);
        self.console.is_editing = true;
        let result = loop {
            let key = match self.next_key() {
                Err(Stop::InputEnded) if !editor.line.is_empty() => Key::ENTER,
                // Ctrl-D
                Ok(Key::Char(4)) if edits_on_screen && editor.line.is_empty() => {
                    break Err(Stop::InputEnded);
                }
                Err(stop) => break Err(stop),
                Ok(key) => key,
            };
            if edits_on_screen {
                editor.edit(key, &mut self.console);
            } else {
                editor.apply(key);
            }
            if key == Key::ENTER || editor.line.len() >= most {
                break Ok(());
            }
        };
        self.console.is_editing = false;
        result?;
        if !edits_on_screen {
            self.write(&editor.line);
        }
        if echo_line_end {
            self.newline();
        }
        Ok(editor.line)
    }

    fn next_key(&mut self) -> Result<Key, Stop> {
        self.await_key(true)?;
        self.polling.quiet_polls = 0;
        self.keyboard.take().ok_or(Stop::InputEnded)
    }

    /// Waits until there is a key. With `skips_trapped`, it must be one that no trap takes.
    fn await_key(&mut self, skips_trapped: bool) -> Result<(), Stop> {
        let mut millis = 0;
        loop {
            self.spend(0)?;
            if !self.keyboard.has_key() {
                self.receive(millis);
            }
            if skips_trapped && self.offer_keys_to_traps() {
                continue;
            }
            if self.keyboard.has_key() {
                return Ok(());
            }
            if self.keyboard.has_ended() {
                return Err(Stop::InputEnded);
            }
            self.show();
            millis = WAIT_MILLIS;
        }
    }

    pub(super) fn offer_keys_to_traps(&mut self) -> bool {
        self.trap_keys.is_some_and(|offer| offer(self))
    }

    fn receive(&mut self, millis: u32) {
        if let Some(typist) = &mut self.typist
            && self.keyboard.undecoded.is_empty()
        {
            self.keyboard.undecoded.extend(typist(&self.console.screen, self.console.is_editing));
        }
        self.keyboard.receive(millis);
        self.serve_window(false);
        self.update_controls();
    }

    fn set_raw(&self, raw: bool) {
        if self.keyboard.is_terminal {
            sys::set_raw(raw);
        }
    }

    /// Keeps a polling loop from burning a core, and ends one that can never see a key.
    pub fn note_empty_poll(&mut self) -> Result<(), Stop> {
        if self.keyboard.is_live() && !self.keyboard.has_ended() {
            self.nap();
            return Ok(());
        }
        let polling = &mut self.polling;
        if polling.screen_version != self.console.screen.version || polling.quiet_polls == 0 {
            polling.screen_version = self.console.screen.version;
            polling.quiet_polls = 0;
            polling.quiet_since = self.clock.elapsed();
            polling.watches_clock = false;
        }
        polling.quiet_polls += 1;
        let is_endless = if polling.watches_clock && !self.clock.is_virtual() {
            polling.quiet_polls > 1000
                && self.clock.elapsed() - polling.quiet_since >= CLOCK_WATCH_MICROS
        } else {
            polling.quiet_polls >= ENDLESS_POLLS
        };
        if is_endless { Err(Stop::InputEnded) } else { Ok(()) }
    }

    /// Sleeps a little on every few calls.
    pub fn nap(&mut self) {
        self.polling.empty_polls = (self.polling.empty_polls + 1) % POLLS_PER_NAP;
        if self.polling.empty_polls == 0 && !self.clock.is_virtual() {
            self.clock.sleep(NAP_MICROS);
        }
    }

    /// Keeps a loop that waits for a time from burning a core.
    pub fn note_clock_read(&mut self) {
        self.polling.watches_clock = true;
        if self.clock.is_virtual() {
            return;
        }
        let (then, count) = self.polling.clock_reads;
        let now = self.clock.elapsed() / 1000;
        self.polling.clock_reads = (now, if now == then { count + 1 } else { 0 });
        if count == CLOCK_READS_PER_NAP {
            self.clock.sleep(1000);
        }
    }
}
