//! The text screen and the keyboard.

use basc_hal::{Key, key_glyph};

use super::checks::{at_most, byte, optional_byte, require};
use super::errors::TYPE_MISMATCH;
use crate::prelude::*;

const LONGEST_KEY_TEXT: usize = 15;

#[builtin]
pub fn cls(m: &mut Machine, what: Option<i32>) -> Result {
    Ok(m.hardware.console.cls(optional_byte(what)?)?)
}

/// LOCATE. The terminal chooses the cursor's shape, so its scan lines are only checked.
#[builtin]
pub fn locate(
    m: &mut Machine,
    row: Option<i32>,
    column: Option<i32>,
    shown: Option<i32>,
    first_line: Option<i32>,
    last_line: Option<i32>,
) -> Result {
    require(first_line.is_some() || last_line.is_none())?;
    first_line.into_iter().chain(last_line).try_for_each(|line| at_most(line, 31).map(drop))?;
    let (row, column) = (optional_byte(row)?, optional_byte(column)?);
    Ok(m.hardware.console.locate(row, column, optional_byte(shown)?)?)
}

#[builtin]
pub fn colour(
    m: &mut Machine,
    first: Option<i32>,
    second: Option<i32>,
    third: Option<i32>,
) -> Result {
    let arguments = [optional_byte(first)?, optional_byte(second)?, optional_byte(third)?];
    Ok(m.hardware.console.colour(arguments)?)
}

/// The SCREEN statement.
#[builtin]
pub fn set_mode(
    m: &mut Machine,
    mode: Option<i32>,
    burst: Option<i32>,
    active: Option<i32>,
    visible: Option<i32>,
) -> Result {
    let [mode, burst, active, visible] = [mode, burst, active, visible].map(optional_byte);
    Ok(m.hardware.set_mode([mode?, burst?, active?, visible?])?)
}

/// WIDTH, for the screen.
#[builtin]
pub fn set_size(m: &mut Machine, columns: Option<i32>, rows: Option<i32>) -> Result {
    require(rows.is_none_or(|rows| rows == 25))?;
    optional_byte(columns)?.map_or(Ok(()), |columns| Ok(m.hardware.console.set_width(columns)?))
}

#[builtin]
pub fn view_print(m: &mut Machine, top: Option<i32>, bottom: Option<i32>) -> Result {
    Ok(m.hardware.console.set_text_area(optional_byte(top)?.zip(optional_byte(bottom)?))?)
}

/// PCOPY.
#[builtin]
pub fn copy_page(m: &mut Machine, from: i32, to: i32) -> Result {
    Ok(m.hardware.console.copy_page(byte(from)?, byte(to)?)?)
}

/// PALETTE. Only a colour's low byte counts.
#[builtin]
pub fn set_palette(m: &mut Machine, attribute: i32, colour: i32) -> Result {
    Ok(m.hardware.console.set_palette(byte(attribute)?, colour as u8)?)
}

#[builtin]
pub fn reset_palette(m: &mut Machine) {
    m.hardware.console.reset_palette();
}

/// PALETTE USING: a colour for each attribute, from an element of an integer array on.
#[builtin]
pub fn palette_using(m: &mut Machine, first: Place) -> Result {
    if m.store.ty(first.symbol) != Type::INTEGER {
        return Err(TYPE_MISMATCH.into());
    }
    let count = m.hardware.console.screen.colour_count();
    require(first.element as usize + count <= m.store.len(first.symbol))?;
    for attribute in 0..count as u32 {
        let colour =
            m.index(m.store.number(Place { element: first.element + attribute, ..first }))?;
        set_palette(m, attribute as i32, colour)?;
    }
    Ok(())
}

/// CSRLIN.
#[builtin]
pub fn cursor_row(m: &mut Machine) -> i32 {
    m.hardware.console.screen.cursor().0 as i32 + 1
}

/// The SCREEN function.
#[builtin]
pub fn read_cell(m: &mut Machine, row: i32, column: i32, wants_colour: Option<i32>) -> Result<i32> {
    let (character, attribute) = m.hardware.console.read_cell(byte(row)?, byte(column)?)?;
    Ok(if optional_byte(wants_colour)?.unwrap_or(0) == 0 { character } else { attribute }.into())
}

/// KEY ON, or KEY OFF for 0.
#[builtin]
pub fn show_keys(m: &mut Machine, is_shown: i32) {
    let texts = (is_shown != 0).then_some(&m.hardware.keyboard.function_texts);
    m.hardware.console.set_key_line(texts);
}

/// KEY LIST.
#[builtin]
pub fn list_keys(m: &mut Machine) {
    for (number, text) in (1..).zip(m.hardware.keyboard.function_texts.clone()) {
        let shown: Vec<u8> = text.into_iter().map(|byte| key_glyph(Some(byte))).collect();
        m.hardware.write(format!("F{number} ").as_bytes());
        m.hardware.write(&shown);
        m.hardware.newline();
    }
}

/// KEY: a function key's text, or the shift state and scan code of a key to trap.
#[builtin]
pub fn define_key(m: &mut Machine, number: i32, text: &[u8]) -> Result {
    match (usize::from(byte(number)?), text) {
        (number @ 1..=10, _) => {
            let kept = text.iter().copied().take_while(|&byte| byte != 0).take(LONGEST_KEY_TEXT);
            m.hardware.keyboard.function_texts[number - 1] = kept.collect();
            show_keys(m, m.hardware.console.shows_key_line().into());
        }
        (number @ 15..=20, &[shifts, code]) => {
            m.hardware.traps.own_keys[number - 15] = (shifts, code)
        }
        // The original accepts two bytes for any other number too.
        (number, _) => require(number != 0 && text.len() == 2)?,
    }
    Ok(())
}

/// INKEY$.
#[builtin(waits)]
pub fn inkey(m: &mut Machine) -> Result<Vec<u8>> {
    let key = m.hardware.poll_key()?;
    let mut text = m.buffer();
    match key {
        Some(Key::Char(byte)) => text.push(byte),
        Some(Key::Extended(code)) => text.extend([0, code]),
        None => {}
    }
    Ok(text)
}

/// INKEY$ in a loop that only empties the key buffer.
#[builtin(waits)]
pub fn drain_keys(m: &mut Machine) -> Result<Vec<u8>> {
    m.hardware.drain_keys();
    m.hardware.tick(1)?;
    Ok(m.buffer())
}
