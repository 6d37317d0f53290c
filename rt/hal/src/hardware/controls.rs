//! The light pen, for which the mouse stands in, and the joystick, for which keys do.

use super::Hardware;
use crate::{Key, Pointer, Stop};

/// Terminals report no releases, so a key counts as held for this long after each repeat.
const HELD_MICROS: u64 = 150_000;

/// The keys that are buttons A1, B1, A2 and B2.
const BUTTONS: [Key; 4] = [Key::Char(b' '), Key::Char(b'z'), Key::ENTER, Key::Char(b'x')];
/// For the x and y of sticks A and B, the keys that push towards 0 and away from it.
const AXES: [[Key; 2]; 4] = [
    [Key::LEFT, Key::RIGHT],
    [Key::UP, Key::DOWN],
    [Key::Char(b'a'), Key::Char(b'd')],
    [Key::Char(b'w'), Key::Char(b's')],
];

#[derive(Default)]
pub(super) struct Pen {
    now: Option<Pointer>,
    last_press: Option<Pointer>,
    pub presses: u64,
    /// `presses` when PEN(0) last asked.
    reported: u64,
}

impl Pen {
    pub fn moved(&mut self, pointer: Pointer) {
        if pointer.down && !self.now.is_some_and(|now| now.down) {
            self.last_press = Some(pointer);
            self.presses += 1;
        }
        self.now = Some(pointer);
    }
}

/// Which key is down, as far as presses tell.
#[derive(Default)]
pub(super) struct HeldKey {
    key: Option<Key>,
    until: u64,
    /// How often each button has been pressed, and had been when STRIG last asked.
    pub button_presses: [u64; 4],
    reported: [u64; 4],
}

impl Hardware {
    /// Has a terminal report the mouse. A window always does.
    pub fn enable_pen(&mut self) {
        if self.keyboard.is_terminal {
            self.console.track_mouse();
        }
    }

    /// PEN(0) to PEN(9).
    pub fn read_pen(&mut self, which: u8) -> Result<i16, Stop> {
        self.poll_controls()?;
        let (pen, screen) = (&mut self.pen, &self.console.screen);
        let height = screen.canvas.as_ref().map_or(200, |canvas| canvas.geometry.height);
        let along = |fraction: u16, side: usize| ((usize::from(fraction) * side) >> 16) as i16;
        let pointer = if matches!(which, 1 | 2 | 6 | 7) { pen.last_press } else { pen.now };
        Ok(pointer.map_or(0, |pointer| match which {
            0 => -i16::from(std::mem::replace(&mut pen.reported, pen.presses) != pen.presses),
            3 => -i16::from(pointer.down),
            1 | 4 => along(pointer.x, 8 * screen.columns),
            2 | 5 => along(pointer.y, height),
            6 | 8 => along(pointer.y, screen.rows) + 1,
            _ => along(pointer.x, screen.columns) + 1,
        }))
    }

    /// STICK(0) to STICK(3): 100 at rest. Without a person there is no joystick, which reads 0.
    pub fn read_stick(&mut self, axis: u8) -> Result<i16, Stop> {
        self.poll_controls()?;
        let held = self.held_key();
        Ok(match AXES[usize::from(axis)].iter().position(|&key| Some(key) == held) {
            Some(0) => 5,
            Some(_) => 195,
            None => 100 * i16::from(self.keyboard.is_live()),
        })
    }

    /// STRIG(0) to STRIG(7): even for a press since the last call, odd for being down now.
    pub fn read_button(&mut self, which: u8) -> Result<bool, Stop> {
        self.poll_controls()?;
        let button = usize::from(which / 2);
        if which % 2 == 1 {
            return Ok(self.is_button_down(button));
        }
        let presses = self.held.button_presses[button];
        Ok(std::mem::replace(&mut self.held.reported[button], presses) != presses)
    }

    pub(crate) fn is_button_down(&self, button: usize) -> bool {
        self.held_key() == Some(BUTTONS[button])
    }

    pub(crate) fn held_key(&self) -> Option<Key> {
        self.held.key.filter(|_| self.clock.elapsed() < self.held.until)
    }

    pub(crate) fn last_key(&self) -> Option<Key> {
        self.held.key
    }

    /// Looks at the mouse and keys as a poll does, but takes nothing from a pipe.
    pub(crate) fn poll_controls(&mut self) -> Result<(), Stop> {
        self.tick(1)?;
        if self.keyboard.is_live() {
            self.receive_keys()?;
        }
        self.note_empty_poll()
    }

    /// Passes on what has just come from the keyboard.
    pub(super) fn update_controls(&mut self) {
        for key in self.keyboard.fresh.drain(..) {
            (self.held.key, self.held.until) = (Some(key), self.clock.elapsed() + HELD_MICROS);
            if let Some(button) = BUTTONS.iter().position(|&button| button == key) {
                self.held.button_presses[button] += 1;
            }
        }
        for (column, row, down) in self.keyboard.mouse_reports.drain(..) {
            let (columns, rows) = self.console.covered();
            let (x, y) = (Pointer::fraction(column, columns), Pointer::fraction(row, rows));
            self.pen.moved(Pointer { x, y, down });
        }
    }
}
