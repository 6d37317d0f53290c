//! DRAW's little language.

use super::{Graphics, Paint, Point, round, sine_and_cosine, wrapped};
use crate::macros::{Macro, Variables};
use crate::{Fault, require};

/// What DRAW remembers between statements.
pub struct Turtle {
    pub colour: u8,
    /// In quarters.
    scale: i32,
    degrees: i32,
}

impl Turtle {
    pub fn new(colour: u8) -> Turtle {
        Turtle { colour, scale: 4, degrees: 0 }
    }
}

impl Graphics<'_> {
    pub fn draw(&mut self, text: &[u8], variables: &dyn Variables) -> Result<(), Fault> {
        let mut commands = Macro::new(text, variables);
        let (mut is_blank, mut returns) = (false, false);
        while let Some(command) = commands.command()? {
            let direction = match command {
                b'U' => (0, -1),
                b'D' => (0, 1),
                b'L' => (-1, 0),
                b'R' => (1, 0),
                b'E' => (1, -1),
                b'F' => (1, 1),
                b'G' => (-1, 1),
                b'H' => (-1, -1),
                b'M' => (0, 0),
                _ => {
                    is_blank |= command == b'B';
                    returns |= command == b'N';
                    self.draw_setting(command, &mut commands)?;
                    continue;
                }
            };
            let to = if command == b'M' {
                self.move_target(&mut commands)?
            } else {
                let length = commands.optional_number()?.unwrap_or(1);
                self.stepped((direction.0 * length, direction.1 * length))?
            };
            if !std::mem::take(&mut is_blank) {
                self.segment(self.plotter.last, to, self.plotter.turtle.colour, &mut { u16::MAX });
            }
            if !std::mem::take(&mut returns) {
                self.plotter.last = to;
            }
        }
        Ok(())
    }

    fn draw_setting(&mut self, command: u8, commands: &mut Macro) -> Result<(), Fault> {
        match command {
            b'B' | b'N' => {}
            b'A' => self.plotter.turtle.degrees = 90 * commands.number(0..=3)?,
            b'T' => {
                require(commands.eat(b'A'))?;
                self.plotter.turtle.degrees = commands.number(-360..=360)?;
            }
            b'S' => {
                let scale = commands.number(0..=255)?;
                self.plotter.turtle.scale = if scale == 0 { 4 } else { scale };
            }
            b'C' => _ = self.ink(Some(commands.number(-32768..=65535)? as u8)),
            b'P' => {
                let colour = commands.number(0..=9999)?.min(255) as u8;
                require(commands.eat(b','))?;
                let border = commands.number(0..=9999)?.min(255) as u8;
                self.paint(Paint::Solid(Some(colour)), Some(border))?;
            }
            _ => return Err(Fault::IllegalCall),
        }
        Ok(())
    }

    /// M's point, which is a step if it starts with a sign.
    fn move_target(&self, commands: &mut Macro) -> Result<Point, Fault> {
        let is_step = matches!(commands.peek(), Some(b'+' | b'-'));
        let x = commands.number(-32768..=32767)?;
        require(commands.eat(b','))?;
        let y = commands.number(-32768..=32767)?;
        let origin = self.plotter.origin.unwrap_or((0, 0));
        if is_step { self.stepped((x, y)) } else { Ok((origin.0 + x, origin.1 + y)) }
    }

    /// Where a step leads, once scaled and turned so that it keeps its length on the glass.
    fn stepped(&self, (x, y): Point) -> Result<Point, Fault> {
        let turtle = &self.plotter.turtle;
        let (x, y) = wrapped(x * turtle.scale / 4, y * turtle.scale / 4);
        let (x, y) = (f64::from(x), f64::from(y));
        let aspect = f64::from(self.plotter.geometry.aspect) / 256.0;
        let (sin, cos) = sine_and_cosine(turtle.degrees.into());
        let step = (round(x * cos + y * sin / aspect)?, round(y * cos - x * sin * aspect)?);
        Ok(wrapped(self.plotter.last.0 + step.0, self.plotter.last.1 + step.1))
    }
}
