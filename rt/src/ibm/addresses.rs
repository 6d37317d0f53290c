//! PEEK, POKE and their kin: segments, the addresses that are alive, variables' addresses, ports.

use super::checks::{byte, optional_byte, require, word};
use super::files::control_block;
use crate::memory::{DATA_SEGMENT, FIRST_VARIABLE};
use crate::prelude::*;

const DATA: u32 = 16 * DATA_SEGMENT as u32;
const SHIFT_STATE: u32 = 0x417;
const DATA_SEGMENT_AT: u32 = 0x510;
/// Places in BASIC's own segment.
const LINE_NUMBER: u32 = DATA + 0x2E;
const PROGRAM_START: u32 = DATA + 0x30;
const GRAPHICS_INK: u32 = DATA + 0x4E;
const UNREAD_KEY_TEXT: u32 = DATA + 0x6A;
const VARIABLES_START: u32 = DATA + 0x358;

/// What FRE gave with no program loaded.
const EMPTY_BYTES: usize = 60_300;
/// About how much of the memory that CLEAR allows was the interpreter's own.
const WORK_AREA: usize = 4_720;

/// What DEF SEG chose.
pub struct Segment(pub(super) u16);

impl Default for Segment {
    fn default() -> Segment {
        Segment(DATA_SEGMENT)
    }
}

pub(crate) fn segment(m: &Machine) -> u16 {
    m.ibm.segment.0
}

fn linear(segment: u16, offset: u16) -> u32 {
    (16 * u32::from(segment) + u32::from(offset)) & 0xF_FFFF
}

pub(crate) fn read(m: &mut Machine, segment: u16, offset: u16) -> Result<u8> {
    let address = linear(segment, offset);
    // The program's text is not in memory, so it starts with the link that ends it.
    let of_word = |word: u16| Ok(word.to_le_bytes()[address as usize & 1]);
    match (address & !1, address) {
        (LINE_NUMBER, _) => of_word(m.line() as u16),
        (PROGRAM_START, _) => of_word(FIRST_VARIABLE - 2),
        (VARIABLES_START, _) => of_word(FIRST_VARIABLE),
        (DATA_SEGMENT_AT, _) => of_word(DATA_SEGMENT),
        (_, GRAPHICS_INK) => Ok(m.hardware.console.screen.graphics_ink().map_or(7, |ink| *ink)),
        (_, UNREAD_KEY_TEXT) => Ok(m.hardware.keyboard.expansion.len() as u8),
        (_, SHIFT_STATE) => Ok(m.peek(address) & 0xF0 | m.hardware.shift_state()?),
        _ => {
            let live = m.hardware.peek_pc(address)?;
            let live = live.or_else(|| control_block::read(m, address.wrapping_sub(DATA)));
            Ok(live.unwrap_or_else(|| m.peek(address)))
        }
    }
}

pub(crate) fn write(m: &mut Machine, segment: u16, offset: u16, byte: u8) {
    match linear(segment, offset) {
        GRAPHICS_INK => _ = m.hardware.console.screen.graphics_ink().map(|ink| *ink = byte),
        UNREAD_KEY_TEXT => m.hardware.keyboard.expansion.truncate(byte.into()),
        address if m.hardware.poke_pc(address, byte) => {}
        address => {
            control_block::write(m, address.wrapping_sub(DATA), byte);
            m.poke(address, byte);
        }
    }
}

/// DEF SEG.
#[builtin]
pub fn set_segment(m: &mut Machine, segment: Option<Num>) -> Result {
    m.ibm.segment = Segment(segment.map_or(Ok(DATA_SEGMENT), word)?);
    Ok(())
}

#[builtin]
pub fn peek(m: &mut Machine, offset: Num) -> Result<i32> {
    Ok(read(m, m.ibm.segment.0, word(offset)?)?.into())
}

#[builtin]
pub fn poke(m: &mut Machine, offset: Num, value: i32) -> Result {
    write(m, m.ibm.segment.0, word(offset)?, byte(value)?);
    Ok(())
}

/// VARPTR. The original has no variable until one is assigned, and `is_assigned` is 0 where no
/// statement does that. It may still have come with CHAIN.
#[builtin(exposes)]
pub fn varptr(m: &mut Machine, place: Place, is_assigned: i32) -> Result<i32> {
    let has_value = match m.store.get(place) {
        Operand::Number(number) => number.sign() != 0,
        Operand::Text(text) => !text.is_empty(),
    };
    require(is_assigned != 0 || has_value)?;
    Ok(((m.address_of(place)? - DATA) as i16).into())
}

/// VARPTR$.
#[builtin(exposes)]
pub fn varptr_text(m: &mut Machine, place: Place, is_assigned: i32) -> Result<Vec<u8>> {
    let [low, high] = (varptr(m, place, is_assigned)? as u16).to_le_bytes();
    Ok(vec![m.element_size(place.symbol) as u8, low, high])
}

/// FRE: an estimate of what the original would have had left. Nothing here is limited by it.
#[builtin]
pub fn free_bytes(m: &mut Machine, _: Operand) -> Single {
    let allowed = m.ibm.memory_size.map(|size| usize::from(size).saturating_sub(WORK_AREA));
    let room = allowed.unwrap_or(EMPTY_BYTES);
    Single(Num::from_i64(Format::Single, room.saturating_sub(m.used_bytes()) as i64))
}

#[builtin]
pub fn inp(m: &mut Machine, port: Num) -> Result<i32> {
    Ok(m.hardware.read_pc_port(word(port)?)?.into())
}

#[builtin]
pub fn out(m: &mut Machine, port: Num, value: i32) -> Result {
    m.hardware.write_pc_port(word(port)?, byte(value)?);
    Ok(())
}

#[builtin(waits)]
pub fn wait(m: &mut Machine, port: Num, mask: i32, flipped: Option<i32>) -> Result {
    let (port, mask, flipped) = (word(port)?, byte(mask)?, optional_byte(flipped)?.unwrap_or(0));
    m.wait_for_port(|m| Ok(m.hardware.read_pc_port(port)?), mask, flipped)
}
