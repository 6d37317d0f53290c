//! The screen as the PC's processor saw it: text and CGA pixels at B8000, EGA planes at A0000.

use std::ops::Range;

use super::Screen;
use super::canvas::Geometry;

const CGA: Range<u32> = 0xB8000..0xBC000;
const EGA: Range<u32> = 0xA0000..0xB0000;
/// The CGA keeps odd rows this far after even ones.
const ODD_ROWS: usize = 0x2000;

impl Screen {
    /// The byte at an address, if that is video memory in this mode.
    pub fn peek(&self, address: u32) -> Option<u8> {
        let Some(canvas) = &self.canvas else {
            return CGA.contains(&address).then(|| self.text[(address - CGA.start) as usize]);
        };
        let (page, pixels) = locate(canvas.geometry, address)?;
        let (planes, bits) = canvas.geometry.planes();
        let plane = usize::from(self.read_plane) % planes;
        Some(pack(&canvas.page(page)[pixels], plane, bits))
    }

    /// Stores a byte, and says whether the address is video memory in this mode.
    pub(crate) fn poke(&mut self, address: u32, byte: u8) -> bool {
        let Some(canvas) = &mut self.canvas else {
            if CGA.contains(&address) {
                self.text[(address - CGA.start) as usize] = byte;
            }
            return CGA.contains(&address);
        };
        let Some((page, pixels)) = locate(canvas.geometry, address) else { return false };
        let (planes, bits) = canvas.geometry.planes();
        for plane in (0..planes).filter(|plane| planes == 1 || self.write_planes >> plane & 1 != 0)
        {
            unpack(byte, &mut canvas.page_mut(page)[pixels.clone()], plane, bits);
        }
        true
    }
}

/// The page and the pixels that an address holds.
fn locate(geometry: Geometry, address: u32) -> Option<(usize, Range<usize>)> {
    let (planes, bits) = geometry.planes();
    let row_bytes = geometry.width * bits / 8;
    let window = if planes == 1 { CGA } else { EGA };
    let offset = window.contains(&address).then(|| (address - window.start) as usize)?;
    let (page, y, x) = if planes == 1 {
        let within = offset % ODD_ROWS;
        (0, 2 * (within / row_bytes) + offset / ODD_ROWS, within % row_bytes)
    } else {
        let page_bytes = EGA.len() / geometry.pages;
        (offset / page_bytes, offset % page_bytes / row_bytes, offset % page_bytes % row_bytes)
    };
    let start = y * geometry.width + x * 8 / bits;
    (y < geometry.height).then_some((page, start..start + 8 / bits))
}

/// One plane's byte for up to a byte's worth of pixels, the first in its highest bits.
pub fn pack(pixels: &[u8], plane: usize, bits: usize) -> u8 {
    let field = |(at, pixel): (usize, &u8)| (pixel >> plane & mask(bits)) << (8 - bits * (at + 1));
    pixels.iter().enumerate().map(field).sum()
}

pub fn unpack(byte: u8, pixels: &mut [u8], plane: usize, bits: usize) {
    for (at, pixel) in pixels.iter_mut().enumerate() {
        let field = byte >> (8 - bits * (at + 1)) & mask(bits);
        *pixel = *pixel & !(mask(bits) << plane) | field << plane;
    }
}

fn mask(bits: usize) -> u8 {
    (1 << bits) - 1
}
