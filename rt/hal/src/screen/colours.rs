//! The colours that each of the PC's modes can show.

use super::{STANDARD_PALETTE, Screen};
use crate::Fault;

impl Screen {
    /// How many attributes the palette has in this mode.
    pub fn colour_count(&self) -> usize {
        self.canvas.as_ref().map_or(16, |canvas| 1 << canvas.geometry.bits)
    }

    /// Modes of 200 rows have the CGA's 16 colours, and the others all 64.
    pub(crate) fn ega_colour(&self, colour: u8) -> Result<u8, Fault> {
        match self.mode {
            0 | 9 => (colour < 64).then_some(colour),
            _ => STANDARD_PALETTE.get(usize::from(colour)).copied(),
        }
        .ok_or(Fault::IllegalCall)
    }

    /// Sets mode 1's background, whose fifth bit brightens the rest, and one of its two palettes.
    pub(crate) fn select_cga_colours(&mut self, background: Option<u8>, palette: Option<u8>) {
        if let Some(background) = background {
            self.palette[0] = STANDARD_PALETTE[usize::from(background & 15)];
        }
        if let Some(palette) = palette {
            let bright = background.map_or(0, |background| background >> 1 & 8);
            for attribute in 1..4 {
                let colour = bright + 2 * attribute + (palette & 1);
                self.palette[usize::from(attribute)] = STANDARD_PALETTE[usize::from(colour)];
            }
        }
    }
}
