//! The screen's contents: pages of cells and pixels, the cursor and the scrolling area.

mod canvas;
mod colours;
mod font;
mod picture;
mod video_memory;

use std::ops::Range;

pub(crate) use canvas::{Canvas, Geometry};
pub(crate) use picture::{Picture, STANDARD_PALETTE, rgb};
pub(crate) use video_memory::{pack, unpack};

use crate::{Model, codepage};

/// White on black.
pub(crate) const PLAIN: u8 = 7;
const TEXT_BYTES: usize = 0x4000;

/// What the screen shows. Rows and columns count from 0.
pub struct Screen {
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    /// A character and an attribute for each cell, laid out as in the PC's video memory.
    pub(crate) text: Vec<u8>,
    pub(crate) active_page: usize,
    pub(crate) visible_page: usize,
    pub(crate) row: usize,
    pub(crate) column: usize,
    /// The last column has been written, and the cursor moves on only when more comes.
    pub(crate) wrap_pending: bool,
    /// The rows that scroll.
    pub(crate) area: Range<usize>,
    /// Whether VIEW PRINT chose them.
    pub(crate) has_text_area: bool,
    /// The colours of new text. In a graphics mode it is only the ink.
    pub(crate) attribute: u8,
    /// The number that SCREEN gives the mode.
    pub(crate) mode: u8,
    pub(crate) colour_burst: bool,
    /// The pixels, in a graphics mode. The cells then only remember what was printed.
    pub(crate) canvas: Option<Canvas>,
    /// An EGA colour for each attribute.
    pub(crate) palette: [u8; 16],
    /// Whether an attribute's top bit blinks, rather than brightening the background.
    pub(crate) blinks: bool,
    /// The EGA plane that the processor reads, and a bit for each that it writes.
    pub(crate) read_plane: u8,
    pub(crate) write_planes: u8,
    pub(crate) cursor_visible: bool,
    /// Counts changes, so that a display or a polling loop can tell that there was one.
    pub(crate) version: u64,
}

impl Screen {
    pub(crate) fn new(model: Model) -> Screen {
        Screen {
            columns: 80,
            rows: if model == Model::IbmPc { 25 } else { 24 },
            text: [b' ', PLAIN].repeat(TEXT_BYTES / 2),
            active_page: 0,
            visible_page: 0,
            row: 0,
            column: 0,
            wrap_pending: false,
            area: 0..24,
            has_text_area: false,
            attribute: PLAIN,
            mode: 0,
            colour_burst: true,
            canvas: None,
            palette: STANDARD_PALETTE,
            blinks: true,
            read_plane: 0,
            write_planes: 15,
            cursor_visible: model == Model::Terminal,
            version: 0,
        }
    }

    /// The row and column at which the next character will appear.
    pub fn cursor(&self) -> (usize, usize) {
        match self.wrap_pending {
            true if self.row + 1 < self.area.end => (self.row + 1, 0),
            true => (self.row, 0),
            false => (self.row, self.column),
        }
    }

    /// The character and attribute that a cell of the visible page holds.
    pub fn visible_cell(&self, row: usize, column: usize) -> (u8, u8) {
        let at = self.offset(self.visible_page, row, column);
        (self.text[at], self.text[at + 1])
    }

    /// The visible page in UTF-8: a line for each row, without trailing blanks.
    pub fn to_text(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for row in 0..self.rows {
            for column in 0..self.columns {
                codepage::push_utf8(&mut text, self.visible_cell(row, column).0);
            }
            while text.pop_if(|byte| *byte == b' ').is_some() {}
            text.push(b'\n');
        }
        text
    }

    pub fn is_graphic(&self) -> bool {
        self.canvas.is_some()
    }

    /// The colour of text in a graphics mode, which programs reach by PEEK and POKE.
    pub fn graphics_ink(&mut self) -> Option<&mut u8> {
        self.canvas.is_some().then_some(&mut self.attribute)
    }

    pub(crate) fn text_pages(&self) -> usize {
        TEXT_BYTES / self.page_bytes()
    }

    pub(crate) fn page_bytes(&self) -> usize {
        if self.columns == 40 { 0x800 } else { 0x1000 }
    }

    pub(crate) fn offset(&self, page: usize, row: usize, column: usize) -> usize {
        page * self.page_bytes() + 2 * (row * self.columns + column)
    }

    pub(crate) fn move_to(&mut self, row: usize, column: usize) {
        self.row = row.min(self.rows - 1);
        self.column = column.min(self.columns - 1);
        self.wrap_pending = false;
        self.version += 1;
    }

    /// Writes as much of `text` as fits in the cursor's row, and says how much that was.
    pub(crate) fn put(&mut self, text: &[u8]) -> usize {
        self.settle();
        let count = text.len().min(self.columns - self.column);
        self.put_at(self.row, self.column, &text[..count], self.attribute);
        self.wrap_pending = self.column + count == self.columns;
        self.column = (self.column + count).min(self.columns - 1);
        count
    }

    pub(crate) fn put_at(&mut self, row: usize, column: usize, text: &[u8], attribute: u8) {
        let at = self.offset(self.active_page, row, column);
        for (cell, &byte) in self.text[at..].chunks_exact_mut(2).zip(text) {
            cell.copy_from_slice(&[byte, attribute]);
        }
        if let Some(canvas) = &mut self.canvas {
            let colours = [0, attribute & canvas.geometry.last_colour()];
            for (column, &byte) in (column..).zip(text) {
                canvas.draw_cell(self.active_page, (row, column), byte, colours);
            }
        }
        self.version += 1;
    }

    /// Makes the move that writing the last column put off.
    pub fn settle(&mut self) {
        if self.wrap_pending {
            self.next_line();
        }
    }

    pub(crate) fn next_line(&mut self) {
        self.line_feed();
        self.column = 0;
    }

    /// Moves down, scrolling from the area's last row and from any row beneath it.
    pub(crate) fn line_feed(&mut self) {
        if self.row + 1 >= self.area.end {
            self.scroll_up(self.area.clone());
        }
        self.move_to((self.row + 1).min(self.area.end - 1), self.column);
    }

    pub(crate) fn scroll_up(&mut self, rows: Range<usize>) {
        self.copy_rows(rows.start + 1..rows.end, rows.start);
        self.clear_rows(rows.end - 1..rows.end);
    }

    pub(crate) fn scroll_down(&mut self, rows: Range<usize>) {
        self.copy_rows(rows.start..rows.end - 1, rows.start + 1);
        self.clear_rows(rows.start..rows.start + 1);
    }

    fn copy_rows(&mut self, rows: Range<usize>, to: usize) {
        if let Some(canvas) = &mut self.canvas {
            canvas.copy_rows(self.active_page, rows.clone(), to);
        }
        let [start, end, to] = [rows.start, rows.end, to].map(|row| self.row_offset(row));
        self.text.copy_within(start..end, to);
    }

    pub(crate) fn clear_rows(&mut self, rows: Range<usize>) {
        if let Some(canvas) = &mut self.canvas {
            canvas.clear_rows(self.active_page, rows.clone());
        }
        self.clear_cells(self.row_offset(rows.start)..self.row_offset(rows.end));
    }

    pub(crate) fn clear_to_line_end(&mut self) {
        self.clear_cells(
            self.row_offset(self.row) + 2 * self.column..self.row_offset(self.row + 1),
        );
    }

    /// Inserts a blank at the cursor, or deletes the character there.
    pub(crate) fn shift_line(&mut self, insert: bool) {
        let end = self.row_offset(self.row + 1);
        let at = self.row_offset(self.row) + 2 * self.column;
        let (from, to, blank) = if insert { (at, at + 2, at) } else { (at + 2, at, end - 2) };
        self.text.copy_within(from..from + (end - at - 2), to);
        self.clear_cells(blank..blank + 2);
    }

    pub(crate) fn clear_cells(&mut self, bytes: Range<usize>) {
        // Blank cells take the background, but not the colour of the text.
        let blank = [b' ', self.attribute & 0x70 | PLAIN];
        self.text[bytes].chunks_exact_mut(2).for_each(|cell| cell.copy_from_slice(&blank));
        self.version += 1;
    }

    fn row_offset(&self, row: usize) -> usize {
        self.offset(self.active_page, row, 0)
    }
}
