//! Sound in a WAV file, and through a player.

use std::os::unix::fs::PermissionsExt;

use crate::Program;
use crate::terminal::Session;

const RATE: usize = 44_100;

/// The pitch of the samples that are not silent, and how many there are.
fn measure(samples: impl Iterator<Item = i16>) -> (usize, usize) {
    let sounding: Vec<i16> = samples.filter(|&sample| sample != 0).collect();
    let cycles = sounding.windows(2).filter(|pair| pair[0] > pair[1]).count();
    ((cycles * RATE + sounding.len() / 2) / sounding.len(), sounding.len())
}

#[test]
fn the_recording_has_the_pitch_and_length() {
    let program = Program::new("ibm", "10 N=34:PLAY \"MB ML T60 L2 N=N;\"");
    let flags = ["--audio", "a.wav", "--clock", "1982-05-07T09:00:00"];
    assert!(program.command().args(flags).status().unwrap().success());
    let mut reader = hound::WavReader::open(program.path("a.wav")).unwrap();
    assert_eq!(reader.spec().sample_rate as usize, RATE);
    assert_eq!(measure(reader.samples().map(Result::unwrap)), (440, 2 * RATE));
}

#[test]
fn at_a_terminal_the_sound_goes_to_a_player() {
    let program = Program::new("ibm", "10 PLAY \"MB ML L1 T255 O3 A\"\n20 IF INKEY$=\"\" THEN 20");
    std::fs::write(program.path("aplay"), "#!/bin/sh\nexec /bin/cat > heard\n").unwrap();
    std::fs::set_permissions(program.path("aplay"), PermissionsExt::from_mode(0o755)).unwrap();
    let _session = Session::start(program.command().env("PATH", program.path("")), 25, 80);
    let pitch = crate::eventually(|| {
        let heard = std::fs::read(program.path("heard")).ok()?;
        let samples = heard.chunks_exact(2).map(|pair| i16::from_le_bytes([pair[0], pair[1]]));
        (samples.clone().filter(|&sample| sample != 0).count() > RATE / 2)
            .then(|| measure(samples).0)
    });
    assert!(pitch.is_some_and(|hertz| hertz.abs_diff(880) <= 3), "{pitch:?}");
}
