//! INPUT #, LINE INPUT # and INPUT$.
//!
//! CR ends a line, and takes an LF after it along. LF ends nothing, and hides a CR after it.
//! But in a text file that has no CR, which the original could not read, LF ends a line.

use super::fields::require_text;
use super::{Device, Mode, open_as, with_file, with_selected};
use crate::ibm::checks::positive_byte;
use crate::ibm::errors::INPUT_PAST_END;
use crate::ibm::input::store_item;
use crate::prelude::*;

const LONGEST_ITEM: usize = 255;

/// One variable of INPUT #. A word is read as the number 0.
#[builtin]
pub fn item(m: &mut Machine, place: Place) -> Result {
    let ty = m.store.ty(place.symbol);
    read_into(m, place, |device, m, item| read_item(device, m, ty, item))
}

/// LINE INPUT #.
#[builtin]
pub fn line(m: &mut Machine, place: Place) -> Result {
    require_text(m, place)?;
    read_into(m, place, read_line)
}

/// INPUT$, from a file or from the keyboard. It does not echo.
#[builtin]
pub fn characters(m: &mut Machine, count: i32, number: Option<i32>) -> Result<Vec<u8>> {
    let count = positive_byte(count)?;
    let mut text = m.buffer();
    let number = number.map(|number| open_as(m, number, Mode::can_read)).transpose()?;
    for _ in 0..count {
        text.push(match number {
            Some(number) => {
                with_file(m, number, |file, m| next(&mut *file.device, m))?.ok_or(INPUT_PAST_END)?
            }
            None => m.hardware.wait_key()?.byte(),
        });
    }
    Ok(text)
}

fn read_into(
    m: &mut Machine,
    place: Place,
    read: impl FnOnce(&mut dyn Device, &mut Machine, &mut Vec<u8>) -> Result,
) -> Result {
    let mut text = m.buffer();
    with_selected(m, |device, m| read(device, m, &mut text))?;
    store_item(m, place, &text)?;
    m.recycle(text);
    Ok(())
}

fn read_line(device: &mut dyn Device, m: &mut Machine, line: &mut Vec<u8>) -> Result {
    let line_end = device.begin_text()?;
    if device.peek(m)?.is_empty() {
        return Err(INPUT_PAST_END.into());
    }
    while line.len() < LONGEST_ITEM {
        let unread = device.peek(m)?;
        let unread = &unread[..unread.len().min(LONGEST_ITEM - line.len())];
        let plain = memchr::memchr3(b'\r', b'\n', 0, unread).unwrap_or(unread.len());
        line.extend_from_slice(&unread[..plain]);
        let (stop, is_at_end) = (unread.get(plain).copied(), unread.is_empty());
        device.consume(plain + usize::from(stop.is_some()));
        match stop {
            Some(b'\r') if line.last() != Some(&b'\n') => {
                take_if(device, m, b'\n');
                break;
            }
            Some(b'\n') if line_end == b'\n' => break,
            None if is_at_end => break,
            None | Some(0) => {}
            Some(control) => line.push(control),
        }
    }
    Ok(())
}

fn read_item(device: &mut dyn Device, m: &mut Machine, ty: Type, item: &mut Vec<u8>) -> Result {
    let (is_text, line_end) = (ty == Type::Text, device.begin_text()?);
    let mut current = Some(b' ');
    while current == Some(b' ') {
        current = Some(next(device, m)?.ok_or(INPUT_PAST_END)?);
    }
    let is_quoted = is_text && current == Some(b'"');
    if is_quoted {
        current = next(device, m)?;
    }
    let mut previous = 0;
    while let Some(byte) = current {
        match byte {
            0 => {}
            b'"' if is_quoted => return pass_separator(device, m, line_end),
            _ if is_quoted => item.push(byte),
            b' ' if !is_text => return pass_separator(device, m, line_end),
            b',' => break,
            b'\r' if previous != b'\n' => {
                take_if(device, m, b'\n');
                break;
            }
            b'\n' if line_end == b'\n' => break,
            b'\r' | b'\n' => {}
            _ => item.push(byte),
        }
        previous = byte;
        current = if item.len() < LONGEST_ITEM { next(device, m)? } else { None };
    }
    while !is_quoted && item.pop_if(|byte| *byte == b' ').is_some() {}
    Ok(())
}

/// After a closing quote or a number's blank, more blanks and a comma or a line end go too.
fn pass_separator(device: &mut dyn Device, m: &mut Machine, line_end: u8) -> Result {
    while take_if(device, m, b' ') {}
    if !take_if(device, m, b',') && take_if(device, m, line_end) && line_end == b'\r' {
        take_if(device, m, b'\n');
    }
    Ok(())
}

fn next(device: &mut dyn Device, m: &mut Machine) -> Result<Option<u8>> {
    let byte = device.peek(m)?.first().copied();
    device.consume(byte.is_some().into());
    Ok(byte)
}

fn take_if(device: &mut dyn Device, m: &mut Machine, wanted: u8) -> bool {
    let is_next = device.look_ahead(m) == Some(wanted);
    device.consume(is_next.into());
    is_next
}
