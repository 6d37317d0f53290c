//! What the PC's screen statements mean. Rows and columns count from 1 here, as in BASIC.

use super::Console;
use crate::graphics::Plotter;
use crate::screen::{Canvas, Geometry, PLAIN, STANDARD_PALETTE};
use crate::{Fault, require};

const KEY_ROW: usize = 24;

impl Console {
    /// CLS: 0 clears everything, 1 the graphics viewport and 2 the text area.
    pub fn cls(&mut self, what: Option<u8>) -> Result<(), Fault> {
        require(what.is_none_or(|what| what <= 2))?;
        let has_viewport = self.plotter.as_ref().is_some_and(|plotter| plotter.has_viewport());
        match what.unwrap_or(if has_viewport { 1 } else { 2 }) {
            1 => _ = self.graphics().map(|mut graphics| graphics.clear_viewport()),
            0 => {
                self.screen.clear_rows(0..KEY_ROW + 1);
                self.draw_key_line();
                self.clear();
            }
            _ => self.clear(),
        }
        if let Some(plotter) = &mut self.plotter {
            plotter.centre();
        }
        Ok(())
    }

    /// LOCATE, without the cursor's shape.
    pub fn locate(
        &mut self,
        row: Option<u8>,
        column: Option<u8>,
        shown: Option<u8>,
    ) -> Result<(), Fault> {
        let screen = &self.screen;
        let from_0 = |given: u8| usize::from(given).wrapping_sub(1);
        let (old_row, old_column) = screen.cursor();
        let place = (row.map_or(old_row, from_0), column.map_or(old_column, from_0));
        let is_free_key_row =
            place.0 == KEY_ROW && self.key_line.is_none() && !screen.has_text_area;
        require(row.is_none() || screen.area.contains(&place.0) || is_free_key_row)?;
        require(place.1 < screen.columns && shown.is_none_or(|shown| shown <= 1))?;
        self.move_to(place.0, place.1);
        if let Some(shown) = shown {
            self.screen.cursor_visible = shown == 1;
        }
        Ok(())
    }

    /// COLOR, whose arguments depend on the mode.
    pub fn colour(&mut self, [first, second, third]: [Option<u8>; 3]) -> Result<(), Fault> {
        let at_most = |value: Option<u8>, most| require(value.is_none_or(|value| value <= most));
        let screen = &mut self.screen;
        let before = (screen.attribute, screen.palette);
        match screen.mode {
            0 => {
                at_most(first, 31).and(at_most(second, 15)).and(at_most(third, 15))?;
                let ink = first.map_or(screen.attribute & 0x8F, |ink| ink & 15 | (ink & 16) << 3);
                screen.attribute = ink | second.map_or(screen.attribute, |paper| paper << 4) & 0x70;
            }
            1 => screen.select_cga_colours(first, second),
            2 => return Err(Fault::IllegalCall),
            _ => {
                require(first != Some(0)).and(at_most(first, 31))?;
                if let Some(paper) = second {
                    screen.palette[0] = screen.ega_colour(paper)?;
                }
                screen.attribute = first.map_or(screen.attribute, |ink| ink & 15);
                if let Some(plotter) = &mut self.plotter {
                    plotter.set_foreground(screen.attribute);
                }
            }
        }
        if before != (self.screen.attribute, self.screen.palette) {
            self.take_terminal();
        }
        Ok(())
    }

    /// PALETTE: gives an attribute a colour. 255 leaves it as it is.
    pub fn set_palette(&mut self, attribute: u8, colour: u8) -> Result<(), Fault> {
        require(usize::from(attribute) < self.screen.colour_count())?;
        if colour != 255 {
            self.screen.palette[usize::from(attribute)] = self.screen.ega_colour(colour)?;
            self.take_terminal();
        }
        Ok(())
    }

    pub fn reset_palette(&mut self) {
        let screen = self.take_terminal();
        screen.palette = STANDARD_PALETTE;
        match screen.mode {
            1 => screen.select_cga_colours(Some(16), Some(1)),
            2 => screen.palette[1] = STANDARD_PALETTE[15],
            _ => {}
        }
    }

    /// SCREEN. What is left out stays, and a new mode or colour burst clears every page.
    pub(crate) fn set_mode(
        &mut self,
        [mode, burst, active, visible]: [Option<u8>; 4],
    ) -> Result<(), Fault> {
        let screen = &self.screen;
        let mode = mode.unwrap_or(screen.mode);
        let geometry = Geometry::of_mode(mode);
        require(mode == 0 || geometry.is_some())?;
        let burst = burst.map_or(screen.colour_burst, |burst| burst != 0);
        let is_new = mode != screen.mode || (mode <= 1 && burst != screen.colour_burst);
        let kept = |page| if mode == screen.mode { page } else { 0 };
        let visible = visible.or(active).map_or(kept(screen.visible_page), usize::from);
        let active = active.map_or(kept(screen.active_page), usize::from);
        require(active.max(visible) < geometry.map_or(screen.text_pages(), |shape| shape.pages))?;
        if is_new {
            self.restart(mode, geometry.map_or(screen.columns, |geometry| geometry.width / 8));
        }
        self.screen.colour_burst = burst;
        if (active, visible) != (self.screen.active_page, self.screen.visible_page) {
            let screen = self.take_terminal();
            (screen.active_page, screen.visible_page) = (active, visible);
            self.draw_key_line();
        }
        Ok(())
    }

    /// WIDTH, which in a graphics mode chooses the like mode of that width.
    pub fn set_width(&mut self, columns: u8) -> Result<(), Fault> {
        require(columns == 40 || columns == 80)?;
        if usize::from(columns) != self.screen.columns {
            let mode = match self.screen.mode {
                0 => 0,
                1 => 2,
                7 => 8,
                8 => 7,
                _ => 1,
            };
            self.restart(mode, columns.into());
        }
        Ok(())
    }

    fn restart(&mut self, mode: u8, columns: usize) {
        let geometry = Geometry::of_mode(mode);
        self.plotter = geometry.map(Plotter::new);
        let screen = self.take_terminal();
        if mode != 0 || screen.mode != 0 {
            screen.attribute = geometry.map_or(PLAIN, Geometry::last_colour);
        }
        (screen.mode, screen.columns) = (mode, columns);
        (screen.active_page, screen.visible_page) = (0, 0);
        (screen.area, screen.has_text_area) = (0..KEY_ROW, false);
        (screen.read_plane, screen.write_planes, screen.blinks) = (0, 15, true);
        screen.canvas = geometry.map(Canvas::new);
        screen.clear_cells(0..screen.text.len());
        screen.move_to(0, 0);
        self.reset_palette();
        self.draw_key_line();
    }

    /// VIEW PRINT, with its first and last rows or without.
    pub fn set_text_area(&mut self, rows: Option<(u8, u8)>) -> Result<(), Fault> {
        let (top, bottom) = rows.map_or((1, KEY_ROW), |(top, bottom)| (top.into(), bottom.into()));
        require(1 <= top && top <= bottom && bottom <= KEY_ROW)?;
        (self.screen.area, self.screen.has_text_area) = (top - 1..bottom, rows.is_some());
        if rows.is_some() {
            self.move_to(top - 1, 0);
        }
        Ok(())
    }

    /// PCOPY.
    pub fn copy_page(&mut self, from: u8, to: u8) -> Result<(), Fault> {
        let (from, to, screen) = (usize::from(from), usize::from(to), self.take_terminal());
        let pages = screen.canvas.as_ref().map(|canvas| canvas.geometry.pages);
        require(from.max(to) < pages.unwrap_or(screen.text_pages()))?;
        let size = screen.page_bytes();
        screen.text.copy_within(from * size..(from + 1) * size, to * size);
        if let Some(canvas) = &mut screen.canvas {
            canvas.copy_page(from, to);
        }
        Ok(())
    }

    /// The SCREEN function: a cell's character and attribute. 0 stands for the first row or column.
    pub fn read_cell(&self, row: u8, column: u8) -> Result<(u8, u8), Fault> {
        let screen = &self.screen;
        let place = (usize::from(row.max(1)) - 1, usize::from(column.max(1)) - 1);
        require((row, column) != (0, 0) && place.0 < screen.rows && place.1 < screen.columns)?;
        let at = screen.offset(screen.active_page, place.0, place.1);
        let Some(canvas) = &screen.canvas else {
            return Ok((screen.text[at], screen.text[at + 1]));
        };
        let mut candidates = [screen.text[at], b' '].into_iter().chain(0..=255);
        Ok((candidates.find(|&byte| canvas.shows(screen.active_page, place, byte)).unwrap_or(0), 0))
    }

    /// KEY ON with the function keys' texts, or KEY OFF.
    pub fn set_key_line(&mut self, texts: Option<&[Vec<u8>; 10]>) {
        if texts.is_some() || self.key_line.is_some() {
            self.key_line = texts.cloned();
            self.take_terminal().clear_rows(KEY_ROW..KEY_ROW + 1);
            self.draw_key_line();
        }
    }

    pub fn shows_key_line(&self) -> bool {
        self.key_line.is_some()
    }

    fn draw_key_line(&mut self) {
        let Some(texts) = &self.key_line else { return };
        let screen = &mut self.screen;
        let label = if screen.mode == 0 { 0x70 } else { screen.attribute };
        for (index, text) in texts.iter().take(screen.columns / 8).enumerate() {
            let shown: [u8; 6] = std::array::from_fn(|at| key_glyph(text.get(at).copied()));
            screen.put_at(KEY_ROW, 8 * index, &[b"1234567890"[index]], screen.attribute);
            screen.put_at(KEY_ROW, 8 * index + 1, &shown, label);
        }
    }

    /// Stores a byte, and says whether the address is video memory in this mode.
    pub fn poke(&mut self, address: u32, byte: u8) -> bool {
        self.screen.peek(address).is_some() && self.take_terminal().poke(address, byte)
    }
}

/// How a byte of a function key's text is shown: Enter is an arrow.
pub fn key_glyph(byte: Option<u8>) -> u8 {
    byte.map_or(b' ', |byte| if byte == b'\r' { 27 } else { byte })
}
