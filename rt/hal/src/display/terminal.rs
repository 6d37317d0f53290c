//! Shows the screen on the user's terminal, sending only the cells that changed.
//!
//! It draws on the main buffer, having scrolled the earlier text away, so that the last screen
//! stays in view after the run.

use std::io::Write;
use std::sync::atomic::Ordering::Relaxed;

use crate::screen::{Canvas, PLAIN, STANDARD_PALETTE, rgb};
use crate::{Screen, codepage, sys};

/// One of the terminal's cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cell {
    /// In code page 437.
    pub byte: u8,
    pub style: Style,
}

/// Colours by xterm's numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Style {
    pub foreground: u8,
    pub background: u8,
    pub blinks: bool,
}

const PLAIN_STYLE: Style = Style { foreground: PLAIN, background: 0, blinks: false };
pub const BLANK: Cell = Cell { byte: b' ', style: PLAIN_STYLE };

/// Turns pixels into the cells of a terminal of some size, and says how many they cover.
pub type Painter = fn(&Screen, &Canvas, (usize, usize)) -> (Vec<Cell>, (usize, usize));

/// A terminal that the program has taken, and what it now shows.
pub struct Terminal {
    /// Columns and rows. Zero before the first drawing.
    size: (usize, usize),
    shown: Vec<Cell>,
    /// The screen's version and the cursor's visibility at the last drawing.
    drawn: Option<(u64, bool)>,
    /// The size that the terminal lacked, if it ever did.
    needed: Option<(usize, usize)>,
    /// The columns and rows that graphics cover.
    pub covered: Option<(usize, usize)>,
}

impl Terminal {
    pub fn take() -> Terminal {
        sys::restore_on_death();
        sys::SCREEN_TAKEN.store(true, Relaxed);
        // An echo of keys typed ahead would spoil the picture.
        sys::set_raw(true);
        Terminal { size: (0, 0), shown: Vec::new(), drawn: None, needed: None, covered: None }
    }

    pub fn draw(
        &mut self,
        screen: &Screen,
        painter: Option<Painter>,
        is_editing: bool,
        out: &mut Vec<u8>,
    ) {
        let size =
            sys::terminal_size().map_or((80, 25), |size| (size.0.min(1000), size.1.min(500)));
        if sys::SCREEN_SPOILED.swap(false, Relaxed) || size != self.size {
            self.start_afresh(size, out);
        }
        let shows_cursor = screen.mode == 0 && (is_editing || screen.cursor_visible);
        let state = Some((screen.version, shows_cursor));
        if std::mem::replace(&mut self.drawn, state) == state {
            return;
        }
        let dots =
            painter.zip(screen.canvas.as_ref()).map(|(paint, canvas)| paint(screen, canvas, size));
        self.covered = dots.as_ref().map(|dots| dots.1);
        let mut cells = dots.map_or_else(|| text_cells(screen, size), |dots| dots.0);
        self.mark_if_too_small(screen, &mut cells);
        out.extend_from_slice(b"\x1b[?25l");
        self.send_changes(cells, out);
        let (row, column) = screen.cursor();
        move_to(row.min(size.1 - 1), column.min(size.0 - 1), out);
        if shows_cursor {
            out.extend_from_slice(b"\x1b[?25h");
        }
    }

    /// Draws a last time, and leaves the cursor on a fresh line beneath the picture.
    pub fn release(mut self, screen: &Screen, painter: Option<Painter>, out: &mut Vec<u8>) {
        self.draw(screen, painter, false, out);
        out.extend_from_slice(sys::RESET_CODES);
        match self.shown.iter().rposition(|cell| cell.byte != b' ' || cell.style.background != 0) {
            Some(last) => {
                move_to(last / self.size.0, 0, out);
                out.push(b'\n');
            }
            None => move_to(0, 0, out),
        }
        if let Some(needed) = self.needed {
            out.extend_from_slice(too_small(needed).as_bytes());
            out.push(b'\n');
        }
        sys::SCREEN_TAKEN.store(false, Relaxed);
    }

    fn start_afresh(&mut self, size: (usize, usize), out: &mut Vec<u8>) {
        if self.size == (0, 0) {
            out.resize(out.len() + size.1, b'\n');
        }
        out.extend_from_slice(b"\x1b[0m\x1b[?7l\x1b[H\x1b[J");
        self.size = size;
        self.shown = vec![BLANK; size.0 * size.1];
        self.drawn = None;
    }

    fn mark_if_too_small(&mut self, screen: &Screen, cells: &mut [Cell]) {
        let (columns, rows) = self.size;
        let needed = (screen.columns, screen.rows);
        let last_row = &mut cells[(rows - 1) * columns..];
        let is_used = |row| (0..screen.columns).any(|at| screen.visible_cell(row, at).0 > b' ');
        if columns < screen.columns || rows < 24 {
            self.needed = Some(needed);
            let style = Style { foreground: 0, background: PLAIN, blinks: false };
            for (cell, byte) in last_row.iter_mut().zip(too_small(needed).bytes()) {
                *cell = Cell { byte, style };
            }
        } else if rows < screen.rows && self.covered.is_none() && is_used(24) {
            // Terminals of 24 rows are common, and row 24 is often free to show row 25.
            self.needed = Some(needed);
            if !is_used(23) {
                fill_row(screen, 24, last_row);
            }
        }
    }

    fn send_changes(&mut self, cells: Vec<Cell>, out: &mut Vec<u8>) {
        let (mut style, mut next) = (PLAIN_STYLE, usize::MAX);
        for (at, (cell, shown)) in cells.iter().zip(&self.shown).enumerate() {
            if cell == shown {
                continue;
            }
            if at != next || at % self.size.0 == 0 {
                move_to(at / self.size.0, at % self.size.0, out);
            }
            if cell.style != style {
                style = cell.style;
                send_style(style, out);
            }
            codepage::push_utf8(out, cell.byte);
            next = at + 1;
        }
        send_style(PLAIN_STYLE, out);
        self.shown = cells;
    }
}

fn too_small((columns, rows): (usize, usize)) -> String {
    format!("Terminal too small: the program needs {columns}x{rows}")
}

fn text_cells(screen: &Screen, (columns, rows): (usize, usize)) -> Vec<Cell> {
    let mut cells = vec![BLANK; columns * rows];
    for (row, line) in cells.chunks_exact_mut(columns).take(screen.rows).enumerate() {
        fill_row(screen, row, line);
    }
    cells
}

fn fill_row(screen: &Screen, row: usize, line: &mut [Cell]) {
    for (column, cell) in line.iter_mut().take(screen.columns).enumerate() {
        let (byte, attribute) = screen.visible_cell(row, column);
        let (paper, blinks) = screen.paper(attribute);
        let [foreground, background] =
            [attribute & 15, paper].map(|colour| xterm_colour(screen.palette[usize::from(colour)]));
        *cell = Cell { byte, style: Style { foreground, background, blinks } };
    }
}

/// The terminal's number for an EGA colour: one of its sixteen, or else from its colour cube.
pub fn xterm_colour(colour: u8) -> u8 {
    match STANDARD_PALETTE.iter().position(|&standard| standard == colour) {
        // The PC and the terminal number red and blue the other way round.
        Some(index) => (index & 0b1010 | (index & 1) << 2 | (index & 4) >> 2) as u8,
        None => {
            16 + rgb(colour)
                .iter()
                .fold(0, |cube, &level| 6 * cube + [0, 1, 3, 5][usize::from(level / 0x55)])
        }
    }
}

fn move_to(row: usize, column: usize, out: &mut Vec<u8>) {
    let _ = write!(out, "\x1b[{};{}H", row + 1, column + 1);
}

fn send_style(style: Style, out: &mut Vec<u8>) {
    out.extend_from_slice(if style.blinks { b"\x1b[0;5" } else { b"\x1b[0" });
    // Plain text keeps the user's own colours.
    if style != PLAIN_STYLE {
        for (colour, base) in [(style.foreground, 30), (style.background, 40)] {
            let _ = match colour {
                0..8 => write!(out, ";{}", base + colour),
                8..16 => write!(out, ";{}", base + 52 + colour),
                _ => write!(out, ";{};5;{colour}", base + 8),
            };
        }
    }
    out.push(b'm');
}
