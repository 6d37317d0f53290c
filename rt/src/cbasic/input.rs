//! INPUT, READ and the keyboard. Fields come as text, which the parser passes to VAL for a number.

use super::errors::OUT_OF_DATA;
use super::{is_version_1, print, system};
use crate::cpm::END_MARK;
use crate::image::DatumKind;
use crate::items;
use crate::prelude::*;

/// About how long one of the original's polls of the keyboard took.
const POLL_MICROS: u64 = 100;

/// Starts INPUT: reads lines until one has `count` fields.
#[builtin(waits)]
pub fn ask(m: &mut Machine, prompt: &[u8], count: i32) -> Result {
    print::prompt(m, prompt)?;
    loop {
        let line = typed_line(m)?;
        let mut fields = items::split(&line);
        if line.is_empty() || fields.len() > 1 {
            fields.pop_if(|last| *last == (&[][..], DatumKind::Bare));
        }
        if fields.len() == count as usize {
            m.cbasic.answers = fields.iter().rev().map(|(text, _)| text.to_vec()).collect();
            return Ok(());
        }
        m.hardware.write(b"IMPROPER INPUT - REENTER");
        if !is_version_1(m) {
            m.hardware.write(b" ");
        }
    }
}

/// The next field of the line that `ask` accepted.
#[builtin]
pub fn answer(m: &mut Machine) -> Vec<u8> {
    m.cbasic.answers.pop().unwrap_or_default()
}

/// INPUT LINE.
#[builtin(waits)]
pub fn line(m: &mut Machine, prompt: &[u8]) -> Result<Vec<u8>> {
    print::prompt(m, prompt)?;
    typed_line(m)
}

/// A line that starts with Ctrl-Z acts as STOP.
fn typed_line(m: &mut Machine) -> Result<Vec<u8>> {
    let start = m.hardware.clock.elapsed();
    let mut line = m.hardware.read_line(true)?;
    // A run with piped answers must repeat exactly.
    let waited = if m.hardware.keyboard.is_live() { m.hardware.clock.elapsed() - start } else { 0 };
    m.cbasic.polls = m.cbasic.polls.wrapping_add((1 + waited / POLL_MICROS) as u16);
    if line.first() == Some(&END_MARK) {
        system::stop(m)?;
    }
    line.truncate(m.language.longest_text);
    Ok(line)
}

/// The next item of DATA.
#[builtin]
pub fn datum(m: &mut Machine) -> Result<Vec<u8>> {
    let mut text = m.buffer();
    text.extend_from_slice(&m.image.data.get(m.next_datum).ok_or(OUT_OF_DATA)?.text);
    m.next_datum += 1;
    Ok(text)
}

/// CONSTAT%.
#[builtin(waits)]
pub fn key_is_waiting(m: &mut Machine) -> Result<i32> {
    Ok(-i32::from(m.hardware.key_waiting()?))
}

/// CONCHAR%. Its echo does not count in POS.
#[builtin(waits)]
pub fn key(m: &mut Machine) -> Result<i32> {
    Ok(crate::cpm::read_echoed(m)?.into())
}
