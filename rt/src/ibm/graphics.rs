//! The graphics statements. Each first makes its points the last point, and then draws.

use basc_hal::{Arc, Blend, Graphics, Paint, Point};

use super::checks::{at_most, byte, optional_byte, require};
use super::errors::TYPE_MISMATCH;
use super::scope::Scope;
use crate::prelude::*;

/// PUT's actions, by the numbers that the parser passes.
pub const BLENDS: [(&str, Blend); 5] = [
    ("XOR", Blend::Xor),
    ("PSET", Blend::Set),
    ("PRESET", Blend::Inverse),
    ("AND", Blend::And),
    ("OR", Blend::Or),
];

/// The first point of a statement that has two.
#[derive(Default)]
pub struct Corner(Point);

#[inline(always)]
fn graphics(m: &mut Machine) -> Result<Graphics<'_>> {
    Ok(m.hardware.console.graphics()?)
}

fn single(value: f64) -> Single {
    Single(Num::from_f64(Format::Single, value))
}

/// Fails in a text mode, which the original does before it reads any argument.
#[builtin]
pub fn require_graphics(m: &mut Machine) -> Result {
    graphics(m).map(drop)
}

/// Moves the last point, and remembers where it was.
#[builtin]
pub fn visit(m: &mut Machine, x: Num, y: Num, is_step: i32) -> Result {
    let mut graphics = m.hardware.console.graphics()?;
    m.ibm.corner = Corner(graphics.last_point());
    graphics.visit(basc_hal::Place { x: x.to_f64(), y: y.to_f64(), is_step: is_step != 0 })?;
    Ok(())
}

/// PSET and PRESET.
#[builtin]
pub fn set_point(m: &mut Machine, colour: Option<i32>) -> Result {
    graphics(m)?.set_point(optional_byte(colour)?);
    Ok(())
}

/// LINE. `shape` is the length of its `B` or `BF`.
#[builtin]
pub fn line(m: &mut Machine, colour: Option<i32>, shape: i32, style: Option<i32>) -> Result {
    let (from, colour) = (m.ibm.corner.0, optional_byte(colour)?);
    let (mut graphics, style) = (graphics(m)?, style.unwrap_or(-1) as u16);
    match shape {
        0 => graphics.line(from, colour, style),
        1 => graphics.outline(from, colour, style),
        _ => graphics.fill_box(from, colour),
    }
    Ok(())
}

#[builtin]
pub fn circle(
    m: &mut Machine,
    radius: Num,
    colour: Option<i32>,
    start: Option<Num>,
    end: Option<Num>,
    aspect: Option<Num>,
) -> Result {
    let [start, end, aspect] = [start, end, aspect].map(|number| number.map(Num::to_f64));
    let arc = Arc { radius: radius.to_f64(), colour: optional_byte(colour)?, start, end, aspect };
    Ok(graphics(m)?.circle(arc)?)
}

#[builtin]
pub fn paint(
    m: &mut Machine,
    with: Option<Operand>,
    border: Option<i32>,
    background: Option<&[u8]>,
) -> Result {
    let paint = match with {
        Some(Operand::Text(pattern)) => Paint::Tile { pattern, background },
        Some(Operand::Number(colour)) => Paint::Solid(Some(byte(m.index(colour)?)?)),
        None => Paint::Solid(None),
    };
    Ok(graphics(m)?.paint(paint, optional_byte(border)?)?)
}

#[builtin(reads_variables)]
pub fn draw(m: &mut Machine, commands: &[u8]) -> Result {
    let (scope, hardware) = Scope::of(m);
    Ok(hardware.console.graphics()?.draw(commands, &scope)?)
}

/// GET, into an array from its start or from an element.
#[builtin(writes)]
pub fn get_image(m: &mut Machine, array: SymbolId, first: Option<Place>) -> Result {
    let (from, start) = (m.ibm.corner.0, image_start(m, array, first)?);
    let image = graphics(m)?.get(from)?;
    require(start + image.len() <= m.store.len(array) * m.element_size(array))?;
    m.set_variable_bytes(array, start, &image);
    Ok(())
}

/// PUT, with an index into [`BLENDS`].
#[builtin]
pub fn put_image(m: &mut Machine, array: SymbolId, first: Option<Place>, action: i32) -> Result {
    let start = image_start(m, array, first)?;
    let header = m.variable_bytes(array, start..start + 4).to_vec();
    let length = graphics(m)?.image_bytes(&header);
    let image = m.variable_bytes(array, start..start + length).to_vec();
    Ok(graphics(m)?.put(&image, BLENDS[action as usize].1)?)
}

fn image_start(m: &Machine, array: SymbolId, first: Option<Place>) -> Result<usize> {
    require(m.store.len(array) > 0)?;
    if m.store.ty(array) == Type::Text {
        return Err(TYPE_MISMATCH.into());
    }
    Ok(first.map_or(0, |place| place.element as usize) * m.element_size(array))
}

/// The first corner of VIEW, which is always in pixels.
#[builtin]
pub fn view_corner(m: &mut Machine, x: i32, y: i32) {
    m.ibm.corner = Corner((x, y));
}

#[builtin]
pub fn set_view(
    m: &mut Machine,
    is_screen: i32,
    x: i32,
    y: i32,
    fill: Option<i32>,
    border: Option<i32>,
) -> Result {
    let (corners, colours) =
        ((m.ibm.corner.0, (x, y)), [optional_byte(fill)?, optional_byte(border)?]);
    Ok(graphics(m)?.set_view(corners, is_screen != 0, colours)?)
}

#[builtin]
pub fn reset_view(m: &mut Machine) -> Result {
    graphics(m).map(|mut graphics| graphics.reset_view())
}

#[builtin]
pub fn set_window(m: &mut Machine, is_screen: i32, x1: Num, y1: Num, x2: Num, y2: Num) -> Result {
    let corners = [(x1.to_f64(), y1.to_f64()), (x2.to_f64(), y2.to_f64())];
    Ok(graphics(m)?.set_window(corners, is_screen != 0)?)
}

#[builtin]
pub fn reset_window(m: &mut Machine) -> Result {
    graphics(m).map(|mut graphics| graphics.reset_window())
}

/// POINT with two arguments. A text mode refuses it whatever they are.
#[builtin]
pub fn colour_at(m: &mut Machine, x: Operand, y: Operand) -> Result<i32> {
    let graphics = graphics(m)?;
    let (Operand::Number(x), Operand::Number(y)) = (x, y) else { return Err(TYPE_MISMATCH.into()) };
    Ok(graphics.colour_at(x.to_f64(), y.to_f64())?.map_or(-1, i32::from))
}

/// POINT with one argument.
#[builtin]
pub fn position(m: &mut Machine, which: i32) -> Result<Single> {
    let which = at_most(which, 3)?;
    Ok(single(graphics(m).map_or(0.0, |graphics| graphics.position(which))))
}

/// PMAP.
#[builtin]
pub fn map(m: &mut Machine, value: Num, which: i32) -> Result<Single> {
    let which = at_most(which, 3)?;
    if which >= 2 {
        m.index(value)?;
    }
    Ok(single(graphics(m).map_or(Ok(0.0), |graphics| graphics.map(value.to_f64(), which))?))
}
