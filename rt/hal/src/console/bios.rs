//! What the PC's BIOS can do to the screen that no statement does. Places count from 0.

use super::Console;

impl Console {
    /// Prints a byte with the cell's own colours. Only BS, LF and CR are control codes.
    pub(crate) fn teletype(&mut self, byte: u8) {
        let (row, column) = self.screen.cursor();
        match byte {
            8 => {
                self.screen.move_to(row, column.saturating_sub(1));
                self.stream_codes(b"\x08");
            }
            b'\r' => {
                self.screen.settle();
                self.screen.move_to(row, 0);
                self.stream_codes(b"\r");
            }
            b'\n' => {
                self.screen.settle();
                self.screen.line_feed();
                self.transcribe_line_end();
            }
            _ => {
                self.screen.settle();
                let ink = self.screen.attribute;
                self.screen.attribute = self.attribute_at(row, column);
                self.put_ibm(&[byte]);
                self.screen.attribute = ink;
            }
        }
    }

    /// Writes a character `count` times from the cursor on, without moving it.
    pub fn fill_cells(&mut self, byte: u8, attribute: Option<u8>, count: usize) {
        self.take_terminal().settle();
        let (columns, (row, column)) = (self.screen.columns, self.screen.cursor());
        for cell in (row * columns + column..self.screen.rows * columns).take(count) {
            let (row, column) = (cell / columns, cell % columns);
            let attribute = attribute.unwrap_or_else(|| self.attribute_at(row, column));
            self.screen.put_at(row, column, &[byte], attribute);
        }
    }

    /// Moves the contents of a window up by `lines`, or down if that is negative. 0 clears it.
    pub fn scroll_window(
        &mut self,
        (top, left): (usize, usize),
        (bottom, right): (usize, usize),
        lines: isize,
        attribute: u8,
    ) {
        let screen = self.take_terminal();
        let (rows, end) = (top..screen.rows.min(bottom + 1), screen.columns.min(right + 1));
        let Some(width @ 1..) = end.checked_sub(left) else { return };
        for step in 0..rows.len() {
            let row = if lines < 0 { rows.end - 1 - step } else { top + step };
            let source = row.checked_add_signed(lines).filter(|it| lines != 0 && rows.contains(it));
            let Some(source) = source else {
                screen.put_at(row, left, &[b' '; 80][..width], attribute);
                continue;
            };
            let page = screen.active_page;
            let [from, to] = [source, row].map(|row| screen.offset(page, row, left));
            screen.text.copy_within(from..from + 2 * width, to);
            if let Some(canvas) = &mut screen.canvas {
                let (height, stride) = (canvas.geometry.cell_height(), canvas.geometry.width);
                for line in 0..height {
                    let [from, to] =
                        [source, row].map(|it| (it * height + line) * stride + 8 * left);
                    canvas.page_mut(page).copy_within(from..from + 8 * width, to);
                }
            }
        }
    }

    /// The colour at (x, y), whatever the viewport; 0 off the screen.
    pub fn pixel(&mut self, place: (usize, usize)) -> u8 {
        self.pixel_mut(place).map_or(0, |pixel| *pixel)
    }

    /// A colour with its top bit set is combined with the old one by exclusive or.
    pub fn set_pixel(&mut self, place: (usize, usize), colour: u8) {
        let mask = self.take_terminal().colour_count() as u8 - 1;
        if let Some(pixel) = self.pixel_mut(place) {
            *pixel = (if colour < 0x80 { colour } else { *pixel ^ colour }) & mask;
        }
    }

    /// Whether an attribute's top bit blinks, rather than brightening the background.
    pub fn set_blinking(&mut self, blinks: bool) {
        self.take_terminal().blinks = blinks;
    }

    fn pixel_mut(&mut self, (x, y): (usize, usize)) -> Option<&mut u8> {
        let canvas = self.screen.canvas.as_mut().filter(|canvas| x < canvas.geometry.width)?;
        let width = canvas.geometry.width;
        canvas.page_mut(self.screen.active_page).get_mut(y * width + x)
    }

    fn attribute_at(&self, row: usize, column: usize) -> u8 {
        let screen = &self.screen;
        let at = screen.offset(screen.active_page, row, column);
        if screen.is_graphic() { screen.attribute } else { screen.text[at + 1] }
    }
}
