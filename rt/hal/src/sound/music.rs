//! PLAY's little language.

use crate::clock::SECOND;
use crate::macros::{Macro, Variables};
use crate::{Fault, Hardware, require};

/// The highest octave, from C, in hertz. Each octave below halves it.
const TOP_OCTAVE: [u32; 12] =
    [4186, 4435, 4699, 4978, 5274, 5588, 5920, 6272, 6645, 7040, 7459, 7902];

/// What PLAY remembers between statements.
pub struct Style {
    octave: i32,
    /// 4 is a quarter note.
    length: i32,
    /// Quarter notes in a minute.
    tempo: i32,
    /// How much of a note sounds.
    eighths: u64,
    pub in_background: bool,
}

impl Default for Style {
    fn default() -> Style {
        Style { octave: 4, length: 4, tempo: 120, eighths: 7, in_background: false }
    }
}

impl Hardware {
    pub fn play(&mut self, text: &[u8], variables: &dyn Variables) -> Result<(), Fault> {
        let mut commands = Macro::new(text, variables);
        while let Some(command) = commands.command()? {
            let style = &mut self.speaker.style;
            match command {
                b'A'..=b'G' => {
                    let note = 12 * style.octave + semitone(command, &mut commands)? + 1;
                    let length = commands.optional_number()?.filter(|&length| length != 0);
                    self.play_note(note, length, &mut commands)?;
                }
                b'N' => self.play_note(commands.number(0..=84)?, None, &mut commands)?,
                b'P' => match commands.number(0..=64)? {
                    0 => {}
                    length => self.play_note(0, Some(length), &mut commands)?,
                },
                b'O' => style.octave = commands.number(0..=6)?,
                b'>' => style.octave = (style.octave + 1).min(6),
                b'<' => style.octave = (style.octave - 1).max(0),
                b'L' => style.length = commands.number(1..=64)?,
                b'T' => style.tempo = commands.number(32..=255)?,
                b'M' => match commands.command()? {
                    Some(b'F') => style.in_background = false,
                    Some(b'B') => style.in_background = true,
                    Some(b'L') => style.eighths = 8,
                    Some(b'N') => style.eighths = 7,
                    Some(b'S') => style.eighths = 6,
                    _ => return Err(Fault::IllegalCall),
                },
                _ => return Err(Fault::IllegalCall),
            }
        }
        if !self.speaker.style.in_background {
            self.await_silence()?;
        }
        Ok(())
    }

    /// Plays note 1 to 84, or rests for 0. Each dot that follows makes it half as long again.
    fn play_note(
        &mut self,
        note: i32,
        length: Option<i32>,
        commands: &mut Macro,
    ) -> Result<(), Fault> {
        let style = &self.speaker.style;
        let length = length.unwrap_or(style.length);
        require((1..=64).contains(&length))?;
        let mut micros = 4 * 60 * SECOND / (style.tempo * length) as u64;
        while commands.eat(b'.') {
            micros = micros * 3 / 2;
            require(micros < 120 * SECOND)?;
        }
        let hertz = usize::try_from(note - 1).map_or(0, |note| {
            let halvings = 6 - note / 12;
            (TOP_OCTAVE[note % 12] + (1 << halvings >> 1)) >> halvings
        });
        let sounding = micros * style.eighths / 8;
        Ok(self.note(hertz, sounding, micros - sounding)?)
    }
}

/// A note's place in the octave. A sharp or flat must be a black key.
fn semitone(letter: u8, commands: &mut Macro) -> Result<i32, Fault> {
    const WHITE_KEYS: [i32; 7] = [9, 11, 0, 2, 4, 5, 7];
    let white = WHITE_KEYS[usize::from(letter - b'A')];
    let black = if commands.eat(b'#') || commands.eat(b'+') {
        white + 1
    } else if commands.eat(b'-') {
        white - 1
    } else {
        return Ok(white);
    };
    require(!WHITE_KEYS.contains(&black.rem_euclid(12)))?;
    Ok(black)
}
