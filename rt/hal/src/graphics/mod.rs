//! What the graphics statements mean: coordinates, the viewport, points and lines.

mod circle;
mod draw;
mod paint;
mod sprite;

pub use circle::Arc;
pub use paint::Paint;
pub use sprite::Blend;

use crate::screen::Geometry;
use crate::{Console, Fault, require};

/// A pixel, counted from the screen's top left corner. It may lie off the screen.
pub type Point = (i32, i32);

/// A point as a program writes it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    /// STEP: counted from the last point.
    pub is_step: bool,
}

/// What the graphics statements remember, until the mode changes.
pub(crate) struct Plotter {
    geometry: Geometry,
    /// The corners of the viewport, inclusive.
    view: (Point, Point),
    /// Where a program's (0, 0) is. `None` until VIEW sets a viewport.
    origin: Option<Point>,
    /// WINDOW's coordinates for the viewport's top left and bottom right corners.
    world: Option<[(f64, f64); 2]>,
    last: Point,
    /// The last point in WINDOW's coordinates. DRAW does not move it.
    last_in_world: (f64, f64),
    foreground: u8,
    turtle: draw::Turtle,
}

impl Plotter {
    pub fn new(geometry: Geometry) -> Plotter {
        let mut plotter = Plotter {
            geometry,
            view: whole_screen(geometry),
            origin: None,
            world: None,
            last: (0, 0),
            last_in_world: (0.0, 0.0),
            foreground: geometry.last_colour(),
            turtle: draw::Turtle::new(geometry.last_colour()),
        };
        plotter.centre();
        plotter
    }

    pub fn has_viewport(&self) -> bool {
        self.origin.is_some()
    }

    pub fn set_foreground(&mut self, colour: u8) {
        self.foreground = colour;
        self.turtle.colour = colour;
    }

    pub fn centre(&mut self) {
        let ((left, top), (right, bottom)) = self.view;
        self.last = ((left + right + 1) / 2, (top + bottom + 1) / 2);
        self.last_in_world = self.to_world(self.last);
    }

    /// Pixels for each unit of the program's coordinates, and the pixel of its (0, 0).
    fn mapping(&self) -> [(f64, f64); 2] {
        let ((left, top), (right, bottom)) = self.view;
        let Some([from, to]) = self.world else {
            let (x, y) = self.origin.unwrap_or((0, 0));
            return [(1.0, 1.0), (x.into(), y.into())];
        };
        let scale =
            (f64::from(right - left) / (to.0 - from.0), f64::from(bottom - top) / (to.1 - from.1));
        [scale, (f64::from(left) - from.0 * scale.0, f64::from(top) - from.1 * scale.1)]
    }

    #[inline(always)]
    fn to_pixel(&self, (x, y): (f64, f64)) -> Result<Point, Fault> {
        if self.world.is_none() {
            let origin = self.origin.unwrap_or((0, 0));
            return Ok((origin.0 + round(x)?, origin.1 + round(y)?));
        }
        let [scale, zero] = self.mapping();
        Ok((round(zero.0 + x * scale.0)?, round(zero.1 + y * scale.1)?))
    }

    fn to_world(&self, (x, y): Point) -> (f64, f64) {
        let [scale, zero] = self.mapping();
        ((f64::from(x) - zero.0) / scale.0, (f64::from(y) - zero.1) / scale.1)
    }

    fn in_view(&self, (x, y): Point) -> bool {
        let ((left, top), (right, bottom)) = self.view;
        (left..=right).contains(&x) && (top..=bottom).contains(&y)
    }
}

/// The active page of a graphics mode, ready to be drawn on.
pub struct Graphics<'a> {
    plotter: &'a mut Plotter,
    pixels: &'a mut [u8],
    version: &'a mut u64,
}

impl Console {
    /// Centres the last point, and forgets DRAW's scale, angle and colour.
    pub fn reset_drawing(&mut self) {
        if let Some(plotter) = &mut self.plotter {
            plotter.turtle = draw::Turtle::new(plotter.foreground);
            plotter.centre();
        }
    }

    /// The graphics statements, which a text mode refuses.
    #[inline(always)]
    pub fn graphics(&mut self) -> Result<Graphics<'_>, Fault> {
        let screen = &mut self.screen;
        let (Some(plotter), Some(canvas)) = (&mut self.plotter, &mut screen.canvas) else {
            return Err(Fault::IllegalCall);
        };
        let pixels = canvas.page_mut(screen.active_page);
        Ok(Graphics { plotter, pixels, version: &mut screen.version })
    }
}

impl Graphics<'_> {
    /// Makes a place the last point, and gives its pixel.
    #[inline(always)]
    pub fn visit(&mut self, Place { x, y, is_step }: Place) -> Result<Point, Fault> {
        let plotter = &mut *self.plotter;
        let base = if is_step { plotter.last_in_world } else { (0.0, 0.0) };
        plotter.last = match plotter.world {
            None if is_step => wrapped(plotter.last.0 + round(x)?, plotter.last.1 + round(y)?),
            _ => plotter.to_pixel((base.0 + x, base.1 + y))?,
        };
        plotter.last_in_world = (base.0 + x, base.1 + y);
        Ok(plotter.last)
    }

    pub fn last_point(&self) -> Point {
        self.plotter.last
    }

    /// PSET, at the last point.
    #[inline(always)]
    pub fn set_point(&mut self, colour: Option<u8>) {
        let colour = self.ink(colour);
        self.plot(self.plotter.last, colour);
    }

    /// POINT: a pixel's colour, or `None` outside the viewport.
    #[inline(always)]
    pub fn colour_at(&self, x: f64, y: f64) -> Result<Option<u8>, Fault> {
        let point = self.plotter.to_pixel((x, y))?;
        Ok(self.plotter.in_view(point).then(|| self.pixels[self.index(point)]))
    }

    /// POINT with one argument: the last point's pixel for 0 and 1, or its coordinates for 2 and 3.
    pub fn position(&self, which: u8) -> f64 {
        let plotter = &*self.plotter;
        let origin = plotter.origin.unwrap_or((0, 0));
        let (x, y) = match plotter.world {
            Some(_) if which >= 2 => plotter.last_in_world,
            _ => (f64::from(plotter.last.0 - origin.0), f64::from(plotter.last.1 - origin.1)),
        };
        if which & 1 == 0 { x } else { y }
    }

    /// PMAP: x or y to pixels for 0 and 1, and back for 2 and 3.
    pub fn map(&self, value: f64, which: u8) -> Result<f64, Fault> {
        let pick = |(x, y): (f64, f64)| if which & 1 == 0 { x } else { y };
        let [scale, zero] = self.plotter.mapping().map(pick);
        let (x, y) = self.plotter.origin.unwrap_or((0, 0));
        let zero = zero - pick((x.into(), y.into()));
        Ok(match which {
            0 | 1 => round(zero + value * scale)?.into(),
            _ => (f64::from(round(value)?) - zero) / scale,
        })
    }

    /// LINE, from `from` to the last point. Each bit of `style` is a pixel, from the highest.
    pub fn line(&mut self, from: Point, colour: Option<u8>, mut style: u16) {
        let colour = self.ink(colour);
        self.segment(from, self.plotter.last, colour, &mut style);
    }

    /// LINE with B.
    pub fn outline(&mut self, from: Point, colour: Option<u8>, style: u16) {
        let colour = self.ink(colour);
        self.frame(from, self.plotter.last, colour, style);
    }

    /// LINE with BF.
    pub fn fill_box(&mut self, from: Point, colour: Option<u8>) {
        let colour = self.ink(colour);
        self.fill(corners(from, self.plotter.last), colour);
    }

    /// VIEW. With `keeps_origin` (VIEW SCREEN), coordinates still count from the screen's corner.
    pub fn set_view(
        &mut self,
        (from, to): (Point, Point),
        keeps_origin: bool,
        [fill, border]: [Option<u8>; 2],
    ) -> Result<(), Fault> {
        let view @ ((left, top), (right, bottom)) = corners(from, to);
        let screen = whole_screen(self.plotter.geometry);
        require(0 <= left && left < right && right <= screen.1.0)?;
        require(0 <= top && top < bottom && bottom <= screen.1.1)?;
        self.plotter.view = screen;
        if let Some(fill) = fill {
            self.fill(view, self.clamp(fill));
        }
        if let Some(border) = border {
            self.frame((left - 1, top - 1), (right + 1, bottom + 1), self.clamp(border), u16::MAX);
        }
        self.plotter.view = view;
        self.plotter.origin = Some(if keeps_origin { (0, 0) } else { view.0 });
        self.plotter.centre();
        Ok(())
    }

    pub fn reset_view(&mut self) {
        (self.plotter.view, self.plotter.origin) = (whole_screen(self.plotter.geometry), None);
        self.plotter.centre();
    }

    /// WINDOW. y grows upwards, unless `grows_down` (WINDOW SCREEN).
    pub fn set_window(&mut self, [a, b]: [(f64, f64); 2], grows_down: bool) -> Result<(), Fault> {
        require(a.0 != b.0 && a.1 != b.1)?;
        let (low, high) = (a.1.min(b.1), a.1.max(b.1));
        let (top, bottom) = if grows_down { (low, high) } else { (high, low) };
        self.plotter.world = Some([(a.0.min(b.0), top), (a.0.max(b.0), bottom)]);
        self.plotter.last_in_world = self.plotter.to_world(self.plotter.last);
        Ok(())
    }

    pub fn reset_window(&mut self) {
        self.plotter.world = None;
    }

    pub(crate) fn clear_viewport(&mut self) {
        self.fill(self.plotter.view, 0);
    }

    /// A statement's colour, with which DRAW then goes on.
    fn ink(&mut self, colour: Option<u8>) -> u8 {
        self.plotter.turtle.colour = self.clamp(colour.unwrap_or(self.plotter.foreground));
        self.plotter.turtle.colour
    }

    fn clamp(&self, colour: u8) -> u8 {
        colour.min(self.plotter.geometry.last_colour())
    }

    fn index(&self, (x, y): Point) -> usize {
        y as usize * self.plotter.geometry.width + x as usize
    }

    #[inline(always)]
    fn plot(&mut self, point: Point, colour: u8) {
        *self.version += 1;
        if self.plotter.in_view(point) {
            self.pixels[self.index(point)] = colour;
        }
    }

    /// The original always draws downwards, and a level line from its second point.
    fn segment(&mut self, from: Point, to: Point, colour: u8, style: &mut u16) {
        let ((mut x, mut y), to) = if from.1 < to.1 { (from, to) } else { (to, from) };
        let (across, down, step) = ((to.0 - x).abs(), to.1 - y, (to.0 - x).signum());
        let (major, minor) = (across.max(down), across.min(down));
        let mut sum = major / 2;
        for _ in 0..=major {
            *style = style.rotate_left(1);
            if *style & 1 != 0 {
                self.plot((x, y), colour);
            }
            sum += minor;
            let moves_both = sum >= major;
            sum -= if moves_both { major } else { 0 };
            x += if moves_both || across > down { step } else { 0 };
            y += i32::from(moves_both || across <= down);
        }
    }

    fn frame(&mut self, from: Point, to: Point, colour: u8, mut style: u16) {
        for y in [to.1, from.1] {
            self.segment((from.0, y), (to.0, y), colour, &mut style);
        }
        for x in [to.0, from.0] {
            self.segment((x, from.1), (x, to.1), colour, &mut style);
        }
    }

    fn fill(&mut self, (from, to): (Point, Point), colour: u8) {
        *self.version += 1;
        let (least, most) = self.plotter.view;
        let (left, right) = (from.0.max(least.0), to.0.min(most.0));
        for y in (from.1.max(least.1)..=to.1.min(most.1)).filter(|_| left <= right) {
            let row = self.index((left, y))..=self.index((right, y));
            self.pixels[row].fill(colour);
        }
    }
}

fn whole_screen(geometry: Geometry) -> (Point, Point) {
    ((0, 0), (geometry.width as i32 - 1, geometry.height as i32 - 1))
}

/// The top left and bottom right corners of a box.
fn corners(a: Point, b: Point) -> (Point, Point) {
    ((a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1)))
}

/// Coordinates have 16 bits.
fn wrapped(x: i32, y: i32) -> Point {
    ((x as i16).into(), (y as i16).into())
}

/// As CINT.
#[inline(always)]
fn round(value: f64) -> Result<i32, Fault> {
    // Most coordinates are whole, and this addition leaves such a value in the low bits.
    const SHIFTER: f64 = (3_u64 << 51) as f64;
    let low = (value + SHIFTER).to_bits() as i16;
    if f64::from(low) == value {
        return Ok(low.into());
    }
    let whole = (value + 0.5f64.copysign(value)) as i32;
    i16::try_from(whole).map(i32::from).map_err(|_| Fault::Overflow)
}

/// By a series, so that every host draws the same pixels and needs no maths library.
fn sine_and_cosine(degrees: f64) -> (f64, f64) {
    let sine = |degrees: f64| {
        let half_turns = ((degrees + 720.0) / 180.0) as i32;
        let angle = (90.0 - (degrees + 630.0 - 180.0 * f64::from(half_turns)).abs()).to_radians();
        let term = |sum: f64, n: i32| 1.0 - sum * angle * angle / f64::from(2 * n * (2 * n + 1));
        // Singles make the right angles and the halves exact.
        let magnitude = f64::from((angle * (1..10).rev().fold(1.0, term)) as f32);
        if half_turns % 2 == 0 { magnitude } else { -magnitude }
    };
    (sine(degrees), sine(degrees + 90.0))
}
