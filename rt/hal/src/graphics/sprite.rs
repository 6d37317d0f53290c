//! GET and PUT: a box of pixels as the bytes of an array.
//!
//! Two words give the bits in a row of one plane, and the rows. Each row's planes follow in turn.

use super::{Graphics, Point, corners};
use crate::screen::{pack, unpack};
use crate::{Fault, require};

/// How PUT combines an image with the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    Set,
    Inverse,
    And,
    Or,
    Xor,
}

impl Graphics<'_> {
    /// GET: the box from `from` to the last point.
    pub fn get(&self, from: Point) -> Result<Vec<u8>, Fault> {
        let (least, most) = corners(from, self.plotter.last);
        require(self.plotter.in_view(least) && self.plotter.in_view(most))?;
        let (planes, bits) = self.plotter.geometry.planes();
        let size = [(most.0 - least.0 + 1) * bits as i32, most.1 - least.1 + 1];
        let mut image = size.map(|word| (word as u16).to_le_bytes()).concat();
        for y in least.1..=most.1 {
            let row = &self.pixels[self.index((least.0, y))..=self.index((most.0, y))];
            for plane in 0..planes {
                image.extend(row.chunks(8 / bits).map(|pixels| pack(pixels, plane, bits)));
            }
        }
        Ok(image)
    }

    /// How many bytes the image has that starts with `header`.
    pub fn image_bytes(&self, header: &[u8]) -> usize {
        let (row_bits, height) = dimensions(header);
        4 + row_bits.div_ceil(8) * self.plotter.geometry.planes().0 * height
    }

    /// PUT, at the last point. Bytes that the image lacks are zeros.
    pub fn put(&mut self, image: &[u8], blend: Blend) -> Result<(), Fault> {
        let (planes, bits) = self.plotter.geometry.planes();
        let (row_bits, height) = dimensions(image);
        let (width, row_bytes) = (row_bits / bits, row_bits.div_ceil(8));
        let (left, top) = self.plotter.last;
        let far_corner = (left + width as i32 - 1, top + height as i32 - 1);
        require(self.plotter.in_view((left, top)) && self.plotter.in_view(far_corner))?;
        *self.version += 1;
        let all = self.plotter.geometry.last_colour();
        let mut row = vec![0; width];
        for y in 0..height {
            for plane in 0..planes {
                let bytes = image.iter().skip(4 + (y * planes + plane) * row_bytes);
                for (pixels, &byte) in row.chunks_mut(8 / bits).zip(bytes.chain([0].iter().cycle()))
                {
                    unpack(byte, pixels, plane, bits);
                }
            }
            let start = self.index((left, top + y as i32));
            for (pixel, &new) in self.pixels[start..].iter_mut().zip(&row) {
                *pixel = match blend {
                    Blend::Set => new,
                    Blend::Inverse => new ^ all,
                    Blend::And => *pixel & new,
                    Blend::Or => *pixel | new,
                    Blend::Xor => *pixel ^ new,
                };
            }
        }
        Ok(())
    }
}

fn dimensions(image: &[u8]) -> (usize, usize) {
    let byte = |at| usize::from(image.get(at).copied().unwrap_or(0));
    (byte(0) | byte(1) << 8, byte(2) | byte(3) << 8)
}
