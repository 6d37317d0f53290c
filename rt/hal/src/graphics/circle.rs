//! CIRCLE: the original's stepping of one octant, mirrored eight ways and squeezed into an ellipse.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::{Graphics, round, sine_and_cosine};
use crate::{Fault, require};

/// CIRCLE's arguments after the centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct Arc {
    pub radius: f64,
    pub colour: Option<u8>,
    /// In radians. A negative angle is joined to the centre.
    pub start: Option<f64>,
    pub end: Option<f64>,
    pub aspect: Option<f64>,
}

/// An end of an arc, as a count of points around the circle.
#[derive(Clone, Copy)]
struct End {
    count: i32,
    has_spoke: bool,
}

impl Graphics<'_> {
    /// CIRCLE, around the last point.
    pub fn circle(&mut self, arc: Arc) -> Result<(), Fault> {
        let (radius, squeeze) = self.ellipse(arc)?;
        let colour = self.ink(arc.colour);
        let octant = octant_points(radius)?;
        let (start, end) = (End::at(arc.start, 0, radius)?, End::at(arc.end, i32::MAX, radius)?);
        let centre = self.plotter.last;
        let mut plot = |count: i32, (x, y): (i32, i32)| {
            let scale = |offset: i32, by: i32| offset.signum() * ((offset.abs() * by + 128) >> 8);
            let point = (centre.0 + scale(x, squeeze.0), centre.1 + scale(y, squeeze.1));
            let (is_after_start, is_before_end) = (count >= start.count, count <= end.count);
            if [start, end].iter().any(|end| end.count == count && end.has_spoke) {
                self.segment(centre, point, colour, &mut { u16::MAX });
            } else if (is_after_start && is_before_end)
                || (end.count < start.count && (is_after_start || is_before_end))
            {
                self.plot(point, colour);
            }
        };
        // x and y are in half pixels, and every second step is drawn.
        let (mut x, mut sum) = (2 * radius, 0);
        for y in 0.. {
            if y % 2 == 0 {
                let (far, near) = ((x + 1) / 2, y / 2);
                let (mut rising, mut falling) = ((far, -near), (near, -far));
                for quarter in 0..4 {
                    plot(2 * quarter * octant + near, rising);
                    plot(2 * (quarter + 1) * octant - near, falling);
                    (rising, falling) = ((rising.1, -rising.0), (falling.1, -falling.0));
                }
                if y >= x {
                    break;
                }
            }
            sum += 2 * y + 1;
            if sum >= 0 {
                sum -= 2 * x - 1;
                x -= 1;
            }
        }
        Ok(())
    }

    /// The longer radius in pixels, and what x and y are scaled by, in 256ths.
    fn ellipse(&self, arc: Arc) -> Result<(i32, (i32, i32)), Fault> {
        let [scale, _] = self.plotter.mapping();
        let (scale, squeeze) = match arc.aspect.map(f64::abs) {
            None => (scale.0, (256, self.plotter.geometry.aspect)),
            Some(aspect) if aspect > 1.0 => (scale.1, (round(256.0 / aspect)?, 256)),
            Some(aspect) => (scale.0, (256, round(256.0 * aspect)?)),
        };
        let radius = round(arc.radius * scale.abs())?;
        require(radius >= 0)?;
        Ok((radius, squeeze))
    }
}

impl End {
    fn at(angle: Option<f64>, default: i32, radius: i32) -> Result<End, Fault> {
        let Some(angle) = angle else { return Ok(End { count: default, has_spoke: false }) };
        // The manual allows 2*PI with PI=3.141593, which is a little more than a turn.
        require(angle.abs() as f32 <= 6.283_186)?;
        let turns = (angle.abs() / TAU).min(1.0);
        // Each step of an octant moves one pixel away from the nearer axis.
        let (sine, cosine) = sine_and_cosine(360.0 * turns);
        let steps = round(f64::from(radius) * sine.abs().min(cosine.abs()))?;
        let (octant, points) = ((8.0 * turns) as i32, octant_points(radius)?);
        let count =
            if octant % 2 == 0 { octant * points + steps } else { (octant + 1) * points - steps };
        Ok(End { count, has_spoke: angle < 0.0 })
    }
}

fn octant_points(radius: i32) -> Result<i32, Fault> {
    round(f64::from(radius) * FRAC_1_SQRT_2)
}
