//! The screenshot and the recording, read back by independent decoders.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use basc_hal::{DateTime, Fault, Hardware, Model, Options, Place, Reference, Variables};

struct NoVariables;

impl Variables for NoVariables {
    fn number(&self, _: Reference) -> Result<i16, Fault> {
        Err(Fault::IllegalCall)
    }

    fn text(&self, _: Reference) -> Result<Vec<u8>, Fault> {
        Err(Fault::IllegalCall)
    }
}

/// Runs `program`, and gives the paths of its screenshot and its recording.
fn run(name: &str, program: impl FnOnce(&mut Hardware)) -> [PathBuf; 2] {
    let paths = ["png", "wav"]
        .map(|kind| Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension(kind));
    let [screenshot, audio] = paths.clone().map(Some);
    let clock = DateTime::parse("1982-05-07T09:00:00");
    let options = Options { screenshot, audio, clock, ..Options::default() };
    let mut pc = Hardware::headless(&options, Model::IbmPc, b"", Box::new(io::sink())).unwrap();
    program(&mut pc);
    pc.finish().unwrap();
    paths
}

/// The pitch and the milliseconds of each stretch of sound or silence.
fn notes(path: &Path) -> Vec<(usize, usize)> {
    let mut reader = hound::WavReader::open(path).unwrap();
    let rate = reader.spec().sample_rate as usize;
    let samples: Vec<i16> = reader.samples().map(Result::unwrap).collect();
    let measure = |stretch: &[i16]| {
        let crossings = stretch.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let cycles = crossings.div_ceil(2);
        (
            (cycles * rate + stretch.len() / 2) / stretch.len(),
            (stretch.len() * 1000 + rate / 2) / rate,
        )
    };
    samples.chunk_by(|a, b| (*a == 0) == (*b == 0)).map(measure).collect()
}

#[test]
fn a_screenshot_keeps_runs_of_every_length() {
    let at = |x: usize, y: usize| Place { x: x as f64, y: y as f64, is_step: false };
    let [path, _] = run("runs", |pc| {
        pc.set_mode([Some(9), None, None, None]).unwrap();
        let mut graphics = pc.console.graphics().unwrap();
        for y in 0..350 {
            let from = graphics.visit(at(0, y)).unwrap();
            graphics.visit(at(y, y)).unwrap();
            graphics.line(from, Some(6), u16::MAX);
        }
    });
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path).unwrap()));
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut pixels = vec![0; 640 * 350 * 3];
    let frame = decoder.read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert_eq!((frame.width, frame.height), (640, 350));
    for (index, pixel) in pixels.chunks(3).enumerate() {
        assert_eq!(pixel, if index % 640 <= index / 640 { [0xAA, 0x55, 0] } else { [0; 3] });
    }
}

#[test]
fn notes_have_their_pitch_and_length() {
    let [_, path] =
        run("notes", |pc| pc.play(b"T120 O2 MS A2 > L1 P4 MN A", &NoVariables).unwrap());
    assert_eq!(notes(&path), [(440, 750), (0, 750), (880, 1750), (0, 250)]);
}

#[test]
fn a_tone_can_be_cut_short_or_held_through_the_ports() {
    let [_, path] = run("ports", |pc| {
        pc.sound(500, 9_000_000).unwrap();
        pc.pace(1_000_000);
        pc.silence();
        pc.pace(100_000);
        for (port, byte) in [(0x43, 0xB6), (0x42, 0xA9), (0x42, 4), (0x61, 3)] {
            pc.write_pc_port(port, byte);
        }
        pc.pace(500_000);
    });
    assert_eq!(notes(&path), [(500, 1000), (0, 100), (1000, 500)]);
}
