//! Keeps the tones of a run for `--audio`: from the first to the last, with the gaps between.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::{Loudspeaker, SAMPLE_RATE, Tone, cut, samples};
use crate::clock::SECOND;
use crate::tape::cannot;

/// A virtual clock runs through hours in moments, so the file is cut here.
const LONGEST_MICROS: u64 = 30 * 60 * SECOND;
const MOST_TONES: usize = 1 << 20;

pub struct Recording {
    path: PathBuf,
    tones: VecDeque<Tone>,
}

impl Recording {
    pub fn new(path: PathBuf) -> Recording {
        Recording { path, tones: VecDeque::new() }
    }

    /// Writes 16-bit mono PCM.
    fn write(&self) -> io::Result<()> {
        let mut sample = self.tones.front().map_or(0, |tone| samples(tone.start));
        let count = self.tones.back().map_or(0, |tone| samples(tone.end) - sample);
        let (bytes, rate) = (2 * count as u32, SAMPLE_RATE as u32);
        let mut file = BufWriter::new(File::create(&self.path)?);
        let [riff, wave, format, data] =
            [b"RIFF", b"WAVE", b"fmt ", b"data"].map(|tag| u32::from_le_bytes(*tag));
        let (pcm_mono, two_bytes_16_bits) = (0x0001_0001, 0x0010_0002);
        let header = [
            riff,
            bytes + 36,
            wave,
            format,
            16,
            pcm_mono,
            rate,
            2 * rate,
            two_bytes_16_bits,
            data,
            bytes,
        ];
        file.write_all(header.map(u32::to_le_bytes).as_flattened())?;
        for tone in &self.tones {
            while sample < samples(tone.end) {
                let level = sample.checked_sub(samples(tone.start)).map_or(0, |at| tone.level(at));
                file.write_all(&level.to_le_bytes())?;
                sample += 1;
            }
        }
        file.flush()
    }
}

impl Loudspeaker for Recording {
    fn play(&mut self, tone: Tone) {
        let limit = self.tones.front().unwrap_or(&tone).start + LONGEST_MICROS;
        if tone.start < limit && self.tones.len() < MOST_TONES {
            self.tones.push_back(Tone { end: tone.end.min(limit), ..tone });
        }
    }

    fn cut(&mut self, now: u64) {
        cut(&mut self.tones, now);
    }

    fn is_audible(&self) -> bool {
        false
    }

    fn finish(&mut self) -> Result<(), String> {
        self.write().map_err(|error| cannot("write", &self.path, &error))
    }
}
