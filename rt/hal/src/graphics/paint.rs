//! PAINT: fills by rows, and like the original does not go past a row that is already painted.

use std::collections::VecDeque;

use super::Graphics;
use crate::screen::{Geometry, unpack};
use crate::{Fault, require};

/// What an area is filled with.
#[derive(Clone, Copy, Debug)]
pub enum Paint<'a> {
    Solid(Option<u8>),
    /// A byte for each plane of each row. Rows that equal `background` do not count as painted.
    Tile {
        pattern: &'a [u8],
        background: Option<&'a [u8]>,
    },
}

/// Eight pixels, repeated across the screen.
type Row = [u8; 8];

/// Pixels `left..=right` of row `y` are to be looked at, coming from row `y - direction`.
struct Span {
    left: i32,
    right: i32,
    y: i32,
    direction: i32,
}

impl Graphics<'_> {
    /// PAINT, from the last point.
    pub fn paint(&mut self, paint: Paint, border: Option<u8>) -> Result<(), Fault> {
        let geometry = self.plotter.geometry;
        match paint {
            Paint::Solid(colour) => {
                let colour = self.ink(colour);
                self.flood(
                    &[[colour; 8]],
                    None,
                    border.map_or(colour, |border| self.clamp(border)),
                );
            }
            Paint::Tile { pattern, background } => {
                let rows = tile_rows(pattern, geometry);
                require(!rows.is_empty())?;
                let background =
                    background.and_then(|bytes| tile_rows(bytes, geometry).first().copied());
                let is_background = |at: usize| Some(rows[at % rows.len()]) == background;
                require(!(0..rows.len()).any(|at| (at..at + 3).all(is_background)))?;
                let border = self.clamp(border.unwrap_or(self.plotter.foreground));
                self.flood(&rows, background.or(Some([0; 8])), border);
            }
        }
        Ok(())
    }

    fn flood(&mut self, rows: &[Row], background: Option<Row>, border: u8) {
        *self.version += 1;
        let (x, y) = self.plotter.last;
        let mut visited = vec![false; self.pixels.len()];
        let mut spans = VecDeque::from([Span { left: x, right: x, y, direction: 0 }]);
        while let Some(Span { left: mut x, right: last, y, direction }) = spans.pop_front() {
            let first = x;
            while x <= last {
                let is_open = |x| {
                    self.plotter.in_view((x, y))
                        && self.pixels[self.index((x, y))] != border
                        && !visited[self.index((x, y))]
                };
                if !is_open(x) {
                    x += 1;
                    continue;
                }
                let left = x - (1..).take_while(|&step| is_open(x - step)).count() as i32;
                let right = x + (1..).take_while(|&step| is_open(x + step)).count() as i32;
                let row = rows[y as usize % rows.len()];
                let mut is_new = direction == 0 || Some(row) == background;
                for x in left..=right {
                    let (at, colour) = (self.index((x, y)), row[x as usize % 8]);
                    is_new |= std::mem::replace(&mut self.pixels[at], colour) != colour;
                    visited[at] = true;
                }
                let mut go = |left, right, direction| {
                    spans.push_back(Span { left, right, y: y + direction, direction });
                };
                if direction == 0 {
                    go(left, right, -1);
                    go(left, right, 1);
                } else if is_new {
                    go(left, right, direction);
                    go(left, first - 1, -direction);
                    go(last + 1, right, -direction);
                }
                x = right + 1;
            }
        }
    }
}

fn tile_rows(pattern: &[u8], geometry: Geometry) -> Vec<Row> {
    let (planes, bits) = geometry.planes();
    let row = |bytes: &[u8]| {
        let mut row = [0; 8];
        for (plane, &byte) in bytes.iter().enumerate() {
            row.chunks_mut(8 / bits).for_each(|pixels| unpack(byte, pixels, plane, bits));
        }
        row
    };
    pattern.chunks(planes).map(row).collect()
}
