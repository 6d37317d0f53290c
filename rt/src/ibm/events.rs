//! Event traps, and the pen and joysticks.

use basc_hal::{Event, Switch};

use super::checks::{at_most, byte, require};
use crate::prelude::*;
use crate::stack::FrameKind;

/// The keywords of the events and of their switches, by the numbers that the parser passes.
pub const SOURCES: [&str; 6] = ["COM", "KEY", "PEN", "PLAY", "STRIG", "TIMER"];
pub const SWITCHES: [(&str, Switch); 3] =
    [("ON", Switch::On), ("OFF", Switch::Off), ("STOP", Switch::Stop)];

/// The event that a keyword and a number name. Some numbers are legal and name none.
fn event(source: i32, number: i32) -> Result<Option<Event>> {
    Ok(match SOURCES[source as usize] {
        "COM" => Some(Event::Com(at_most(number, 2)?)).filter(|_| number != 0),
        "KEY" => Some(Event::Key(at_most(number, 20)?)).filter(|_| number != 0),
        "STRIG" => {
            Some(Event::Button(byte(number)? / 2)).filter(|_| number % 2 == 0 && number <= 6)
        }
        "PEN" => Some(Event::Pen),
        "PLAY" => Some(Event::Play),
        _ => Some(Event::Timer),
    })
}

/// `ON event(number) GOSUB`. Line 0 has no handler.
#[builtin]
pub fn on_event(m: &mut Machine, source: i32, number: Num, handler: Option<NodeId>) -> Result {
    let is_timer = SOURCES[source as usize] == "TIMER";
    let whole = if is_timer { 0 } else { m.index(number)? };
    let Some(event) = event(source, whole)? else { return require(false) };
    let traps = &mut m.hardware.traps;
    if event == Event::Play {
        require((1..=32).contains(&whole))?;
        traps.low_notes = whole as u64;
    } else if is_timer {
        require(number.sign() > 0 && number.to_f64() <= 86_400.0)?;
        traps.timer_micros = (number.to_f64() * 1e6) as u64;
    }
    traps.set_handler(event, handler);
    Ok(())
}

/// `event(number) ON`, `OFF` or `STOP`.
#[builtin]
pub fn switch_event(m: &mut Machine, source: i32, number: i32, switch: i32) -> Result {
    let Some(event) = event(source, number)? else { return Ok(()) };
    let (_, switch) = SWITCHES[switch as usize];
    if (event, switch) == (Event::Pen, Switch::On) {
        m.hardware.enable_pen();
    }
    m.hardware.switch_trap(event, switch);
    Ok(())
}

/// Runs before each statement of a program that traps events.
#[builtin(resumes)]
pub fn check_events(m: &mut Machine) -> Result {
    if !m.hardware.traps.are_watched() || m.ibm.trap.is_handling() {
        return Ok(());
    }
    m.hardware.watch_events()?;
    let Some((trap, handler)) = m.hardware.traps.enter() else { return Ok(()) };
    m.event_ended = Some(|m, trap| m.hardware.traps.leave(trap as usize));
    m.push_frame(FrameKind::Event, m.node(), [trap as u64, 0, 0])?;
    Err(Signal::Jump(handler))
}

/// Runs in a line that only jumps to itself, and so waits for an event or for Ctrl-C. Gives 0.
#[builtin(waits)]
pub fn idle(m: &mut Machine) -> Result<i32> {
    m.hardware.idle()?;
    Ok(0)
}

/// The PEN function.
#[builtin(waits)]
pub fn pen(m: &mut Machine, which: i32) -> Result<i32> {
    Ok(m.hardware.read_pen(at_most(which, 9)?)?.into())
}

#[builtin(waits)]
pub fn stick(m: &mut Machine, axis: i32) -> Result<i32> {
    Ok(m.hardware.read_stick(at_most(axis, 3)?)?.into())
}

/// The STRIG function.
#[builtin(waits)]
pub fn button(m: &mut Machine, which: i32) -> Result<i32> {
    Ok(-i32::from(m.hardware.read_button(at_most(which, 7)?)?))
}
