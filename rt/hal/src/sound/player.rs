//! The host's speakers. A thread feeds them, so that music goes on while the program computes.
//!
//! On Unix they are reached through whichever player is installed, so no library is needed.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::{Loudspeaker, Tone, cut};

const STEP: Duration = Duration::from_millis(10);

struct Player {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

struct Shared {
    tones: Mutex<VecDeque<Tone>>,
    is_finishing: AtomicBool,
    /// A moment, and what the run's clock said then.
    epoch: (Instant, u64),
}

/// Starts the speakers, if the host seems to have any. `now` is the run's clock.
pub fn start(now: u64) -> Option<Box<dyn Loudspeaker>> {
    let epoch = (Instant::now(), now);
    let shared = Arc::new(Shared { tones: Mutex::default(), is_finishing: false.into(), epoch });
    let feed = host::open(Arc::clone(&shared))?;
    let thread = Some(thread::Builder::new().spawn(feed).ok()?);
    Some(Box::new(Player { shared, thread }))
}

impl Loudspeaker for Player {
    fn play(&mut self, tone: Tone) {
        if self.is_audible() {
            self.shared.tones().push_back(tone);
        }
    }

    fn cut(&mut self, now: u64) {
        cut(&mut self.shared.tones(), now);
    }

    fn is_audible(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    fn finish(&mut self) -> Result<(), String> {
        self.shared.is_finishing.store(true, Relaxed);
        // A player that hangs must not keep the program from ending.
        for _ in 0..50 {
            if self.is_audible() {
                thread::sleep(STEP);
            }
        }
        Ok(())
    }
}

impl Shared {
    fn tones(&self) -> MutexGuard<'_, VecDeque<Tone>> {
        self.tones.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn now(&self) -> u64 {
        self.epoch.1 + self.epoch.0.elapsed().as_micros() as u64
    }

    /// The tone that sounds at a time. Earlier ones are dropped.
    fn tone_at(&self, micros: u64) -> Option<Tone> {
        let mut tones = self.tones();
        while tones.pop_front_if(|tone| tone.end <= micros).is_some() {}
        tones.front().copied().filter(|tone| tone.start <= micros)
    }
}

#[cfg(unix)]
mod host {
    use std::io::Write;
    use std::process::{Child, Command, Stdio};

    use super::*;
    use crate::clock::SECOND;
    use crate::sound::{SAMPLE_RATE, samples};

    /// Commands that play 16-bit mono samples from their standard input.
    const PLAYERS: [&str; 4] = [
        "pacat --format=s16le --rate=44100 --channels=1 --latency-msec=60",
        "aplay -q -t raw -f S16_LE -r 44100 -c 1 -B 80000",
        "pw-cat -p --raw --format=s16 --rate=44100 --channels=1 -",
        "play -q --buffer 2048 -t raw -e signed -b 16 -r 44100 -c 1 -",
    ];

    pub fn open(shared: Arc<Shared>) -> Option<impl FnOnce() + Send> {
        let mut players = PLAYERS.into_iter().filter_map(spawn);
        let first = players.next()?;
        Some(move || {
            // A player that finds no device exits, and the next one gets its turn.
            for mut player in [first].into_iter().chain(players) {
                let is_done = player.stdin.take().is_some_and(|pipe| feed(pipe, &shared));
                let _ = player.wait();
                if is_done {
                    break;
                }
            }
        })
    }

    fn spawn(command: &str) -> Option<Child> {
        let mut words = command.split(' ');
        let mut player = Command::new(words.next()?);
        player.args(words).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        player.spawn().ok()
    }

    /// Sends each sample just after its time, when no statement can change it any more.
    fn feed(mut pipe: impl Write, shared: &Shared) -> bool {
        let mut sent = samples(shared.now().saturating_sub(5 * STEP.as_micros() as u64));
        loop {
            thread::sleep(STEP);
            let is_last = shared.is_finishing.load(Relaxed);
            let due = samples(shared.now());
            let level =
                |at| shared.tone_at(at * SECOND / SAMPLE_RATE).map_or(0, |tone| tone.level(at));
            let from = sent.max(due.saturating_sub(SAMPLE_RATE));
            let bytes: Vec<u8> = (from..due).flat_map(|at| level(at).to_le_bytes()).collect();
            sent = due;
            let is_sent = pipe.write_all(&bytes).is_ok();
            if is_last || !is_sent {
                return is_last;
            }
        }
    }
}

#[cfg(windows)]
mod host {
    use super::*;

    pub fn open(shared: Arc<Shared>) -> Option<impl FnOnce() + Send> {
        Some(move || {
            while !shared.is_finishing.load(Relaxed) {
                let now = shared.now();
                match shared.tone_at(now).filter(|tone| tone.level(0) != 0) {
                    Some(tone) => {
                        crate::sys::beep(tone.hertz, (tone.end - now).div_ceil(1000).min(1000))
                    }
                    None => thread::sleep(STEP),
                }
            }
        })
    }
}
