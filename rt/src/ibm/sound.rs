//! BEEP, SOUND and PLAY.

use super::checks::{byte, require};
use super::scope::Scope;
use crate::prelude::*;

/// SOUND counts in ticks of the PC's timer.
const TICK_MICROS: f64 = 54_925.4;

#[builtin(waits)]
pub fn beep(m: &mut Machine) -> Result {
    Ok(m.hardware.beep()?)
}

/// SOUND. A pitch of 0 is a rest, and no length stops the speaker.
#[builtin(waits)]
pub fn sound(m: &mut Machine, hertz: i32, ticks: Num) -> Result {
    let ticks = ticks.to_f64();
    if ticks == 0.0 || (ticks < 0.0 && hertz == 0) {
        m.hardware.silence();
        return Ok(());
    }
    require((0.0..65536.0).contains(&ticks) && (hertz == 0 || hertz >= 37))?;
    Ok(m.hardware.sound(hertz as u32, (ticks * TICK_MICROS) as u64)?)
}

#[builtin(waits, reads_variables)]
pub fn play(m: &mut Machine, commands: &[u8]) -> Result {
    let (scope, hardware) = Scope::of(m);
    Ok(hardware.play(commands, &scope)?)
}

/// The PLAY function, which programs watch as they would a clock.
#[builtin(waits)]
pub fn queued_notes(m: &mut Machine, voice: i32) -> Result<i32> {
    byte(voice)?;
    m.hardware.read_clock()?;
    Ok(m.hardware.queued_notes() as i32)
}
