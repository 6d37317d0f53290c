//! Event trapping: which of ON KEY, TIMER, PLAY, COM, PEN and STRIG is due.

use super::Hardware;
use crate::{Key, Stop};

/// How many statements run between looks at the keyboard for trapped keys.
const KEY_PAUSE_STATEMENTS: u32 = 32;

/// Something that a program can trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Port 1 or 2.
    Com(u8),
    /// 1 to 10 are F1 to F10, 11 to 14 the arrows, and 15 to 20 the program's own.
    Key(u8),
    Pen,
    /// 0 to 3 for buttons A1, B1, A2 and B2.
    Button(u8),
    Timer,
    Play,
}

/// Whether an event is trapped, ignored, or remembered for later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Switch {
    On,
    #[default]
    Off,
    Stop,
}

struct Trap {
    event: Event,
    switch: Switch,
    /// What the runtime knows the subroutine by.
    handler: Option<u32>,
    is_pending: bool,
    is_running: bool,
    /// What was seen last: presses, notes in the queue, or the time.
    seen: u64,
}

impl Trap {
    fn is_due(&self) -> bool {
        self.is_pending && self.switch == Switch::On && !self.is_running && self.handler.is_some()
    }
}

/// The traps that a program has mentioned.
#[derive(Default)]
pub struct Traps {
    traps: Vec<Trap>,
    /// Statements until the next look at the keyboard.
    key_pause: u32,
    pub timer_micros: u64,
    /// ON PLAY is due when the queue shrinks below this many notes.
    pub low_notes: u64,
    /// The shift state and scan code of keys 15 to 20.
    pub own_keys: [(u8, u8); 6],
}

impl Traps {
    /// Whether there is anything to look for.
    pub fn are_watched(&self) -> bool {
        self.traps.iter().any(|trap| trap.switch != Switch::Off && trap.handler.is_some())
    }

    pub fn set_handler(&mut self, event: Event, handler: Option<u32>) {
        self.trap(event).handler = handler;
    }

    /// The subroutine has returned, so its event may come again.
    pub fn leave(&mut self, trap: usize) {
        if let Some(trap) = self.traps.get_mut(trap) {
            trap.is_running = false;
        }
    }

    /// The number of a trap that is due, and its subroutine. It is held back until `leave`.
    pub fn enter(&mut self) -> Option<(usize, u32)> {
        let (number, trap) = self.traps.iter_mut().enumerate().find(|(_, trap)| trap.is_due())?;
        trap.is_pending = false;
        trap.is_running = true;
        Some((number, trap.handler?))
    }

    fn trap(&mut self, event: Event) -> &mut Trap {
        let at = self.traps.iter().position(|trap| trap.event == event).unwrap_or(self.traps.len());
        if at == self.traps.len() {
            let switch = Switch::Off;
            self.traps.push(Trap {
                event,
                switch,
                handler: None,
                is_pending: false,
                is_running: false,
                seen: 0,
            });
        }
        &mut self.traps[at]
    }

    /// The trap that takes this key away from the program.
    fn trap_for_key(&mut self, key: Key) -> Option<&mut Trap> {
        let (scan, shifts) = key.scan();
        let own_keys = self.own_keys;
        let is_for = |number: u8| match number {
            1..=10 => scan == 58 + number,
            11..=14 => key == [Key::UP, Key::LEFT, Key::RIGHT, Key::DOWN][usize::from(number - 11)],
            _ => {
                // Either Shift key will do, and the lock keys cannot be seen.
                let (wanted, code) = own_keys[usize::from(number - 15)];
                let wanted =
                    (wanted | wanted << 1 & Key::SHIFT) & (Key::SHIFT | Key::CONTROL | Key::ALT);
                (code, wanted) == (scan, shifts) && code != 0
            }
        };
        self.traps.iter_mut().find(|trap| {
            trap.switch != Switch::Off && matches!(trap.event, Event::Key(number) if is_for(number))
        })
    }
}

impl Hardware {
    /// Turns a trap on or off, or stops it.
    pub fn switch_trap(&mut self, event: Event, switch: Switch) {
        let seen = self.observe(event);
        let trap = self.traps.trap(event);
        if trap.switch == Switch::Off {
            trap.seen = seen;
        }
        trap.switch = switch;
        trap.is_pending &= switch != Switch::Off;
        // ON inside the subroutine lets the event interrupt it.
        trap.is_running &= switch != Switch::On;
        self.trap_keys = Some(Hardware::take_trapped_keys);
    }

    /// Looks at every device that is trapped, and notes the events for `Traps::enter`.
    pub fn watch_events(&mut self) -> Result<(), Stop> {
        let mut needs_keys = false;
        for at in 0..self.traps.traps.len() {
            let Trap { event, switch, seen, .. } = self.traps.traps[at];
            if switch == Switch::Off {
                continue;
            }
            needs_keys |= matches!(event, Event::Key(_)) || self.keyboard.is_live();
            let now = self.observe(event);
            let (has_happened, seen) = match event {
                Event::Timer => match (now - seen).checked_div(self.traps.timer_micros) {
                    Some(periods) => (periods > 0, seen + periods * self.traps.timer_micros),
                    None => (false, now),
                },
                Event::Play => (seen >= self.traps.low_notes && now < self.traps.low_notes, now),
                Event::Com(_) => (now > 0 && !self.traps.traps[at].is_running, now),
                _ => (now != seen, now),
            };
            let trap = &mut self.traps.traps[at];
            (trap.is_pending, trap.seen) = (trap.is_pending || has_happened, seen);
        }
        // A pipe's next key waits until the program has dealt with the last, so that none is lost.
        self.traps.key_pause = self.traps.key_pause.saturating_sub(1);
        let is_ready =
            self.traps.key_pause == 0 && (self.keyboard.is_live() || !self.is_handling_key());
        if needs_keys && is_ready {
            self.traps.key_pause = KEY_PAUSE_STATEMENTS;
            self.receive_keys()?;
        }
        Ok(())
    }

    /// Passes time in a loop that only an event or Ctrl-C can leave.
    pub fn idle(&mut self) -> Result<(), Stop> {
        self.traps.key_pause = 0;
        let mut watched = self.traps.traps.iter().filter(|trap| trap.switch == Switch::On);
        let needs_person =
            |trap: &Trap| matches!(trap.event, Event::Key(_) | Event::Pen | Event::Button(_));
        if self.traps.are_watched() && watched.all(needs_person) {
            return self.note_empty_poll();
        }
        self.nap();
        self.tick(0)
    }

    pub(super) fn has_key_to_handle(&self) -> bool {
        self.traps.traps.iter().any(|trap| matches!(trap.event, Event::Key(_)) && trap.is_due())
    }

    fn is_handling_key(&self) -> bool {
        let is_busy =
            |trap: &Trap| trap.switch == Switch::On && (trap.is_pending || trap.is_running);
        self.traps.traps.iter().any(|trap| matches!(trap.event, Event::Key(_)) && is_busy(trap))
    }

    fn take_trapped_keys(&mut self) -> bool {
        let traps = &mut self.traps;
        traps.key_pause = KEY_PAUSE_STATEMENTS;
        let mut is_trapped =
            |key| traps.trap_for_key(key).map(|trap| trap.is_pending = true).is_some();
        let count = self.keyboard.typed.len();
        self.keyboard.typed.retain(|&key| !is_trapped(key));
        let takes_break = self.deferred == Some(Stop::Break) && is_trapped(Key::Char(3));
        self.deferred = self.deferred.filter(|_| !takes_break);
        count != self.keyboard.typed.len()
    }

    fn observe(&mut self, event: Event) -> u64 {
        match event {
            Event::Com(port) => self.serial(port).map_or(0, |port| port.waiting() as u64),
            Event::Key(_) => 0,
            Event::Pen => self.pen.presses,
            Event::Button(button) => self.held.button_presses[usize::from(button)],
            Event::Timer => self.clock.elapsed(),
            Event::Play => self.queued_notes() as u64,
        }
    }
}
