//! The visible page as pixels and colours, and as a PNG file.

use std::borrow::Cow;

use super::Screen;
use super::canvas::{Canvas, Geometry};

/// The sixteen colours of the CGA, as the EGA numbers them.
pub const STANDARD_PALETTE: [u8; 16] = [0, 1, 2, 3, 4, 5, 20, 7, 56, 57, 58, 59, 60, 61, 62, 63];

/// Pixels at the mode's own size, each an index into the palette.
pub struct Picture<'a> {
    pub width: usize,
    pub height: usize,
    pub pixels: Cow<'a, [u8]>,
    pub palette: [[u8; 3]; 16],
}

/// An EGA colour has a strong and a weak bit for each of red, green and blue.
pub fn rgb(colour: u8) -> [u8; 3] {
    [2, 1, 0].map(|bit| 0xAA * (colour >> bit & 1) + 0x55 * (colour >> (bit + 3) & 1))
}

impl Screen {
    /// The visible page. `blinked_off` hides the text that blinks.
    pub(crate) fn picture(&self, blinked_off: bool) -> Picture<'_> {
        let palette = self.palette.map(rgb);
        if let Some(canvas) = &self.canvas {
            let Geometry { width, height, .. } = canvas.geometry;
            return Picture {
                width,
                height,
                pixels: canvas.page(self.visible_page).into(),
                palette,
            };
        }
        let (width, height) = (8 * self.columns, 8 * self.rows);
        let mut canvas = Canvas::new(Geometry { width, height: 200, bits: 4, pages: 1, aspect: 0 });
        for row in 0..self.rows {
            for column in 0..self.columns {
                let (byte, attribute) = self.visible_cell(row, column);
                let (paper, blinks) = self.paper(attribute);
                let ink = if blinks && blinked_off { paper } else { attribute & 15 };
                canvas.draw_cell(0, (row, column), byte, [paper, ink]);
            }
        }
        Picture { width, height, pixels: canvas.page(0)[..width * height].to_vec().into(), palette }
    }

    /// An attribute's background, and whether it blinks.
    pub(crate) fn paper(&self, attribute: u8) -> (u8, bool) {
        if self.blinks { (attribute >> 4 & 7, attribute >= 0x80) } else { (attribute >> 4, false) }
    }
}

impl Picture<'_> {
    /// Every executable can take a screenshot, so this is far smaller than a PNG library.
    pub fn to_png(&self) -> Vec<u8> {
        const INDEXED_8_BITS: [u8; 5] = [8, 3, 0, 0, 0];
        let mut header = [self.width as u32, self.height as u32].map(u32::to_be_bytes).concat();
        header.extend_from_slice(&INDEXED_8_BITS);
        let mut rows = Vec::new();
        for row in self.pixels.chunks(self.width) {
            rows.push(0);
            rows.extend_from_slice(row);
        }
        let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
        chunk(&mut file, b"IHDR", &header);
        chunk(&mut file, b"PLTE", self.palette.as_flattened());
        chunk(&mut file, b"IDAT", &zlib(&rows));
        chunk(&mut file, b"IEND", &[]);
        file
    }
}

fn chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    file.extend_from_slice(&(data.len() as u32).to_be_bytes());
    let start = file.len();
    file.extend_from_slice(kind);
    file.extend_from_slice(data);
    let crc = file[start..].iter().fold(u32::MAX, |crc, &byte| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320))
    });
    file.extend_from_slice(&(!crc).to_be_bytes());
}

/// Compresses runs of one byte, with deflate's fixed codes. All bytes are below 144.
fn zlib(data: &[u8]) -> Vec<u8> {
    let mut out = Bits { bytes: vec![0x78, 0x01], count: 16 };
    // The last block, with fixed codes.
    out.code(0b110, 3);
    for run in data.chunk_by(u8::eq).flat_map(|run| run.chunks(258)) {
        let repeats = if run.len() > 3 { run.len() as u32 - 1 } else { 0 };
        for &byte in &run[repeats as usize..] {
            out.code(0x30 + u32::from(byte), 8);
        }
        if repeats > 0 {
            out.repeat(repeats);
        }
    }
    out.code(0, 7);
    let (low, high) = data.iter().fold((1, 0), |(low, high), &byte| {
        let low = (low + u32::from(byte)) % 65521;
        (low, (high + low) % 65521)
    });
    out.bytes.extend_from_slice(&(high << 16 | low).to_be_bytes());
    out.bytes
}

struct Bits {
    bytes: Vec<u8>,
    count: usize,
}

impl Bits {
    /// Repeats the last byte 3 to 257 times.
    fn repeat(&mut self, times: u32) {
        let excess = times - 3;
        let extra_bits = (excess | 4).ilog2() - 2;
        match 1 + 4 * extra_bits + (excess >> extra_bits) {
            symbol @ ..24 => self.code(symbol, 7),
            symbol => self.code(0xC0 + symbol - 24, 8),
        }
        (0..extra_bits).for_each(|bit| self.code(excess >> bit & 1, 1));
        self.code(0, 5);
    }

    /// Appends a code, from its highest bit.
    fn code(&mut self, code: u32, length: u32) {
        for bit in (0..length).rev() {
            self.bytes.resize(self.count / 8 + 1, 0);
            self.bytes[self.count / 8] |= (code as u8 >> bit & 1) << (self.count % 8);
            self.count += 1;
        }
    }
}
