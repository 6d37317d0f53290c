//! The pixels of a graphics mode, and the text that is drawn among them.

use std::ops::Range;

use super::font::glyph_row;

/// The shape of a graphics mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub width: usize,
    pub height: usize,
    /// Bits for each pixel. Modes with four keep them in separate planes.
    pub bits: usize,
    pub pages: usize,
    /// A pixel's width over its height, in 256ths.
    pub aspect: i32,
}

impl Geometry {
    pub fn of_mode(mode: u8) -> Option<Geometry> {
        let (width, height, bits, pages, aspect) = match mode {
            1 => (320, 200, 2, 1, 213),
            2 => (640, 200, 1, 1, 107),
            7 => (320, 200, 4, 8, 213),
            8 => (640, 200, 4, 4, 107),
            9 => (640, 350, 4, 2, 187),
            _ => return None,
        };
        Some(Geometry { width, height, bits, pages, aspect })
    }

    pub fn last_colour(self) -> u8 {
        (1 << self.bits) - 1
    }

    pub fn cell_height(self) -> usize {
        self.height / 25
    }

    /// How many planes hold a row, and how many bits of a pixel each has.
    pub fn planes(self) -> (usize, usize) {
        if self.bits == 4 { (4, 1) } else { (1, self.bits) }
    }
}

/// A byte for each pixel of each page.
pub struct Canvas {
    pub geometry: Geometry,
    pixels: Vec<u8>,
}

impl Canvas {
    pub fn new(geometry: Geometry) -> Canvas {
        Canvas { geometry, pixels: vec![0; geometry.width * geometry.height * geometry.pages] }
    }

    pub fn page(&self, page: usize) -> &[u8] {
        &self.pixels[self.span(page, 0..25)]
    }

    pub fn page_mut(&mut self, page: usize) -> &mut [u8] {
        let span = self.span(page, 0..25);
        &mut self.pixels[span]
    }

    pub fn copy_page(&mut self, from: usize, to: usize) {
        let (from, to) = (self.span(from, 0..25), self.span(to, 0..25));
        self.pixels.copy_within(from, to.start);
    }

    pub fn copy_rows(&mut self, page: usize, rows: Range<usize>, to: usize) {
        let (from, to) = (self.span(page, rows), self.span(page, to..to));
        self.pixels.copy_within(from, to.start);
    }

    pub fn clear_rows(&mut self, page: usize, rows: Range<usize>) {
        let span = self.span(page, rows);
        self.pixels[span].fill(0);
    }

    /// Draws a character in `ink` on `paper`.
    pub fn draw_cell(
        &mut self,
        page: usize,
        place: (usize, usize),
        byte: u8,
        [paper, ink]: [u8; 2],
    ) {
        let height = self.geometry.cell_height();
        for y in 0..height {
            let (at, bits) = (self.cell_row(page, place, y), glyph_row(byte, y, height));
            for (x, pixel) in self.pixels[at..at + 8].iter_mut().enumerate() {
                *pixel = if bits >> x & 1 != 0 { ink } else { paper };
            }
        }
    }

    /// Whether a cell's pixels are just this character's, in any colours.
    pub fn shows(&self, page: usize, place: (usize, usize), byte: u8) -> bool {
        let height = self.geometry.cell_height();
        (0..height).all(|y| {
            let pixels = &self.pixels[self.cell_row(page, place, y)..][..8];
            let bits = pixels.iter().rev().fold(0, |bits, &pixel| bits << 1 | u8::from(pixel != 0));
            bits == glyph_row(byte, y, height)
        })
    }

    fn cell_row(&self, page: usize, (row, column): (usize, usize), y: usize) -> usize {
        self.span(page, row..row).start + y * self.geometry.width + 8 * column
    }

    /// Where some rows of text lie among the pixels.
    fn span(&self, page: usize, rows: Range<usize>) -> Range<usize> {
        let row_pixels = self.geometry.width * self.geometry.cell_height();
        (page * 25 + rows.start) * row_pixels..(page * 25 + rows.end) * row_pixels
    }
}
