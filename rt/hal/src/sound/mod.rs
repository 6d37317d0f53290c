//! The speaker: a queue of tones in time, for BEEP, SOUND and PLAY.

mod music;
mod player;
mod recording;

use std::collections::VecDeque;

use music::Style;
pub(crate) use recording::Recording;

use crate::clock::SECOND;
use crate::{Hardware, Stop};

/// How many notes may wait in the background.
const QUEUE_NOTES: usize = 32;
const SAMPLE_RATE: u64 = 44_100;
/// The longest that a tone switched on through a port lasts.
const HELD_MICROS: u64 = 60 * SECOND;

/// A square wave, between two times of the run's clock.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tone {
    start: u64,
    end: u64,
    hertz: u32,
}

impl Tone {
    /// The level at a time given in samples. Programs use pitches beyond hearing for silence.
    fn level(self, sample: u64) -> i16 {
        const LOUDNESS: i16 = 6000;
        match self.hertz {
            0 | 20_000.. => 0,
            hertz if (sample * 2 * u64::from(hertz) / SAMPLE_RATE).is_multiple_of(2) => LOUDNESS,
            _ => -LOUDNESS,
        }
    }
}

fn samples(micros: u64) -> u64 {
    micros * SAMPLE_RATE / SECOND
}

/// Where tones are heard or kept.
pub(crate) trait Loudspeaker {
    /// Tones come in order, and never overlap.
    fn play(&mut self, tone: Tone);
    /// Drops whatever would sound from `now` on.
    fn cut(&mut self, now: u64);
    /// Whether a person can hear it.
    fn is_audible(&self) -> bool;
    fn finish(&mut self) -> Result<(), String>;
}

#[derive(Default)]
pub(crate) struct Speaker {
    outputs: Vec<Box<dyn Loudspeaker>>,
    has_sought_player: bool,
    /// When each note in the queue ends.
    ends: VecDeque<u64>,
    /// Whether a port has switched a tone on.
    is_held: bool,
    style: Style,
}

impl Speaker {
    pub fn new(recording: Option<Recording>) -> Speaker {
        let outputs = recording.into_iter().map(|recording| Box::new(recording) as _).collect();
        Speaker { outputs, ..Speaker::default() }
    }

    fn busy_until(&self) -> u64 {
        self.ends.back().copied().unwrap_or(0)
    }

    fn is_audible(&self) -> bool {
        self.outputs.iter().any(|output| output.is_audible())
    }

    fn play(&mut self, tone: Tone) {
        self.outputs.iter_mut().for_each(|output| output.play(tone));
    }
}

impl Hardware {
    /// BEEP.
    pub fn beep(&mut self) -> Result<(), Stop> {
        self.seek_player();
        self.await_silence()?;
        self.ring();
        Ok(())
    }

    /// Sounds the bell, without waiting for it.
    pub(crate) fn ring(&mut self) {
        if self.queued_notes() < QUEUE_NOTES {
            self.enqueue(800, SECOND / 4, 0);
        }
        if !self.speaker.is_audible() {
            self.console.ring_terminal_bell();
        }
    }

    /// SOUND: waits for its turn, starts the tone and goes on.
    pub fn sound(&mut self, hertz: u32, micros: u64) -> Result<(), Stop> {
        self.note(hertz, micros, 0)
    }

    /// Stops the tone that is sounding, and forgets those that wait.
    pub fn silence(&mut self) {
        let now = self.clock.elapsed();
        self.speaker.outputs.iter_mut().for_each(|output| output.cut(now));
        self.speaker.ends.clear();
        self.speaker.is_held = false;
    }

    /// Stops all sound, and forgets what PLAY has set.
    pub fn reset_sound(&mut self) {
        self.silence();
        self.speaker.style = Style::default();
    }

    /// How many notes have not yet ended.
    pub fn queued_notes(&mut self) -> usize {
        let now = self.clock.elapsed();
        while self.speaker.ends.pop_front_if(|end| *end <= now).is_some() {}
        self.speaker.ends.len()
    }

    /// Sounds a tone until it is silenced, as the timer chip does when gated to the speaker.
    pub(crate) fn hold_tone(&mut self, hertz: u32) {
        self.seek_player();
        self.silence();
        let start = self.clock.elapsed();
        self.speaker.play(Tone { start, end: start + HELD_MICROS, hertz });
        self.speaker.is_held = true;
    }

    /// Lets the last notes be heard, and writes the recording.
    pub(crate) fn finish_sound(&mut self) -> Result<(), String> {
        if self.speaker.is_held || (self.speaker.is_audible() && self.await_silence().is_err()) {
            self.silence();
        }
        self.speaker.outputs.drain(..).map(|mut output| output.finish()).fold(Ok(()), Result::and)
    }

    fn note(&mut self, hertz: u32, micros: u64, rest: u64) -> Result<(), Stop> {
        self.seek_player();
        let room = if self.speaker.style.in_background { QUEUE_NOTES } else { 1 };
        // Joining the queue before waiting leaves no gap between notes.
        self.enqueue(hertz, micros, rest);
        match self.queued_notes().checked_sub(room + 1) {
            Some(blocking) => self.wait_until(self.speaker.ends[blocking]),
            None => Ok(()),
        }
    }

    fn enqueue(&mut self, hertz: u32, micros: u64, rest: u64) {
        if self.speaker.is_held {
            self.silence();
        }
        let start = self.speaker.busy_until().max(self.clock.elapsed());
        self.speaker.play(Tone { start, end: start + micros, hertz });
        if rest > 0 {
            self.speaker.play(Tone { start: start + micros, end: start + micros + rest, hertz: 0 });
        }
        self.speaker.ends.push_back(start + micros + rest);
    }

    fn await_silence(&mut self) -> Result<(), Stop> {
        self.wait_until(self.speaker.busy_until())
    }

    /// The host's speakers are used when a person is there, and time is real.
    fn seek_player(&mut self) {
        let is_first_sound = !std::mem::replace(&mut self.speaker.has_sought_player, true);
        if is_first_sound && self.is_attended() && !self.clock.is_virtual() {
            self.speaker.outputs.extend(player::start(self.clock.elapsed()));
        }
    }
}

/// Ends a list of tones at `now`.
fn cut(tones: &mut VecDeque<Tone>, now: u64) {
    while tones.pop_back_if(|tone| tone.start >= now).is_some() {}
    if let Some(last) = tones.back_mut() {
        last.end = last.end.min(now);
    }
}
