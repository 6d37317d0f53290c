//! Graphics for a terminal: two dots to a cell, with the program's text kept as text.

use std::ops::Range;

use super::terminal::{BLANK, Cell, Style, xterm_colour};
use crate::Screen;
use crate::screen::Canvas;

const UPPER_HALF: u8 = 0xDF;

/// The cells of a terminal of this size, and the columns and rows that the picture covers.
pub fn graphics_cells(
    screen: &Screen,
    canvas: &Canvas,
    size: (usize, usize),
) -> (Vec<Cell>, (usize, usize)) {
    let (columns, rows) = covered(size);
    let (width, height) = (canvas.geometry.width, canvas.geometry.height);
    let colours = screen.palette.map(xterm_colour);
    let mut pixels = canvas.page(screen.visible_page).to_vec();
    let text = lift_text(screen, canvas, &mut pixels);
    let mut cells = vec![BLANK; size.0 * size.1];
    for (row, line) in cells.chunks_mut(size.0).take(rows).enumerate() {
        for (column, cell) in line.iter_mut().take(columns).enumerate() {
            let [foreground, background] = [2 * row, 2 * row + 1].map(|dot| {
                let (across, down) = (share(column, columns, width), share(dot, 2 * rows, height));
                colours[dominant(down.flat_map(|y| &pixels[y * width..][across.clone()]))]
            });
            let (byte, foreground) =
                if foreground == background { (b' ', 7) } else { (UPPER_HALF, foreground) };
            *cell = Cell { byte, style: Style { foreground, background, blinks: false } };
        }
    }
    let (mut previous, mut x) = (None, 0);
    for (row, column, byte, ink) in text {
        // Letters of one word stay together where the picture is wider than the text.
        x = if previous == Some((row, column)) { x + 1 } else { column * columns / screen.columns };
        previous = Some((row, column + 1));
        let y = if rows + 1 < screen.rows {
            row * rows / screen.rows
        } else {
            (row * rows.max(25) / 25).min(rows - 1)
        };
        if x < columns {
            let style = Style { foreground: colours[ink], background: colours[0], blinks: false };
            cells[y * size.0 + x] = Cell { byte, style };
        }
    }
    (cells, (columns, rows))
}

/// The picture is 4 by 3, and a cell is twice as high as wide; but text needs 80 columns.
fn covered((columns, rows): (usize, usize)) -> (usize, usize) {
    let columns = columns.min((rows * 8 / 3).max(80));
    (columns, rows.min((columns * 3 / 8).max(1)))
}

/// The pixels that fall to one of `parts` equal parts.
fn share(part: usize, parts: usize, pixels: usize) -> Range<usize> {
    let start = part * pixels / parts;
    start..((part + 1) * pixels / parts).max(start + 1)
}

/// The commonest colour, where the background counts for little so that thin lines survive.
fn dominant<'a>(pixels: impl Iterator<Item = &'a u8>) -> usize {
    let mut weights = [0; 16];
    for &pixel in pixels {
        weights[usize::from(pixel)] += if pixel == 0 { 1 } else { 32 };
    }
    (0..16).max_by_key(|&colour| weights[colour]).unwrap_or(0)
}

/// Takes the characters that nothing was drawn over out of the pixels: row, column, byte and ink.
fn lift_text(
    screen: &Screen,
    canvas: &Canvas,
    pixels: &mut [u8],
) -> Vec<(usize, usize, u8, usize)> {
    let (width, height) = (canvas.geometry.width, canvas.geometry.cell_height());
    let mut text = Vec::new();
    for row in 0..screen.rows {
        for column in 0..screen.columns {
            let (byte, attribute) = screen.visible_cell(row, column);
            if byte != b' ' && canvas.shows(screen.visible_page, (row, column), byte) {
                (row * height..(row + 1) * height)
                    .for_each(|y| pixels[y * width + 8 * column..][..8].fill(0));
                text.push((
                    row,
                    column,
                    byte,
                    usize::from(attribute & canvas.geometry.last_colour()),
                ));
            }
        }
    }
    text
}
