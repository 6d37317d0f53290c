//! FIELD, and the statements that change a string in place.
//!
//! In the original a field points into its file's buffer. Here it is an ordinary string whose mark
//! says which part of which buffer it shows, and every change on one side is copied to the other.

use std::ops::Range;

use super::{Mode, select, with_file, with_selected};
use crate::ibm::checks::byte;
use crate::ibm::errors::{BAD_FILE_MODE, FIELD_OVERFLOW, ILLEGAL_FUNCTION_CALL};
use crate::prelude::*;
use crate::store::Store;

#[derive(Default)]
pub(super) struct Fields {
    /// Every string that has a mark, and perhaps some that have lost it.
    places: Vec<Place>,
    /// Where the running FIELD puts its next variable.
    offset: usize,
}

/// Starts FIELD.
#[builtin]
pub fn begin(m: &mut Machine, number: i32) -> Result {
    m.ibm.files.fields.offset = 0;
    select(m, number, |mode| mode == Mode::Random)
}

/// `width AS variable`.
#[builtin(exposes)]
pub fn define(m: &mut Machine, width: i32, place: Place) -> Result {
    let (number, offset) = (m.ibm.files.selected, m.ibm.files.fields.offset);
    let range = offset..offset + usize::from(byte(width)?);
    require_text(m, place)?;
    with_selected(m, |device, m| {
        let record = device.buffer().ok_or(BAD_FILE_MODE)?;
        let text = m.store.text_mut(place);
        text.set(record.get(range.clone()).ok_or(FIELD_OVERFLOW)?);
        text.mark = offset << 8 | usize::from(number);
        Ok(())
    })?;
    let fields = &mut m.ibm.files.fields;
    fields.offset = range.end;
    if !fields.places.contains(&place) {
        fields.places.push(place);
    }
    Ok(())
}

/// LSET, or RSET if `right` is not 0.
#[builtin]
pub fn justify(m: &mut Machine, place: Place, value: &[u8], right: i32) -> Result {
    change(m, place, |bytes| {
        let count = value.len().min(bytes.len());
        let start = if right == 0 { 0 } else { bytes.len() - count };
        bytes.fill(b' ');
        bytes[start..start + count].copy_from_slice(&value[..count]);
        Ok(())
    })
}

/// The MID$ statement. Without a value the string is its own source: the original copies byte by
/// byte, so the start of the string repeats.
#[builtin]
pub fn overwrite(
    m: &mut Machine,
    place: Place,
    start: i32,
    most: Option<i32>,
    value: Option<&[u8]>,
) -> Result {
    let (start, most) = (usize::from(byte(start)?), usize::from(most.map_or(Ok(255), byte)?));
    change(m, place, |bytes| {
        if start == 0 || start > bytes.len() && most > 0 {
            return Err(ILLEGAL_FUNCTION_CALL.into());
        }
        let count = most.min(value.map_or(255, <[u8]>::len));
        for (from, to) in (start - 1..bytes.len()).take(count).enumerate() {
            bytes[to] = value.map_or(bytes[from], |value| value[from]);
        }
        Ok(())
    })
}

/// Changes a string's bytes where they are, and so those of any buffer that it shows.
fn change(m: &mut Machine, place: Place, edit: impl FnOnce(&mut [u8]) -> Result) -> Result {
    require_text(m, place)?;
    let text = m.store.text_mut(place);
    text.edit(|bytes| edit(bytes))?;
    if text.mark != 0 {
        write_through(m, place);
    }
    Ok(())
}

/// A field of a closed file has only its own bytes.
fn write_through(m: &mut Machine, place: Place) {
    let mark = m.store.text(place).mark;
    let _closed = with_file(m, mark as u8, |file, m| {
        let record = file.device.buffer().ok_or(BAD_FILE_MODE)?;
        let range = copy_overlap(record.get_mut(mark >> 8..), m.store.text(place).bytes());
        show(m, mark as u8, record, (mark >> 8)..(mark >> 8) + range);
        Ok(())
    });
}

/// Brings all the fields of a file up to date, if it is a random one.
pub(super) fn show_record(m: &mut Machine, number: u8) {
    let _sequential = with_file(m, number, |file, m| {
        let record = file.device.buffer().ok_or(BAD_FILE_MODE)?;
        show(m, number, record, 0..record.len());
        Ok(())
    });
}

/// Brings up to date the fields that show a changed part of a file's buffer.
pub(super) fn show(m: &mut Machine, number: u8, record: &[u8], changed: Range<usize>) {
    let (places, store) = (&mut m.ibm.files.fields.places, &mut m.store);
    if std::mem::take(&mut store.marks_moved) {
        *places = marked_places(store);
    }
    for &place in places.iter() {
        if place.element as usize >= store.len(place.symbol) {
            continue;
        }
        let text = store.text_mut(place);
        let offset = text.mark >> 8;
        let overlaps = offset < changed.end && changed.start < offset + text.bytes().len();
        if text.mark as u8 == number && overlaps {
            text.edit(|bytes| copy_overlap(Some(bytes), &record[offset..]));
        }
    }
}

fn marked_places(store: &Store) -> Vec<Place> {
    let texts = store.symbols().filter(|&symbol| store.ty(symbol) == Type::Text);
    let elements =
        |symbol| (0..store.len(symbol) as u32).map(move |element| Place { symbol, element });
    texts.flat_map(elements).filter(|&place| store.text(place).mark != 0).collect()
}

/// Copies as much as both have: a file may have been opened again with shorter records.
fn copy_overlap(target: Option<&mut [u8]>, source: &[u8]) -> usize {
    let target = target.unwrap_or_default();
    let count = target.len().min(source.len());
    target[..count].copy_from_slice(&source[..count]);
    count
}

pub(in crate::ibm) fn require_text(m: &Machine, place: Place) -> Result {
    if m.store.ty(place.symbol) == Type::Text { Ok(()) } else { m.fail(Condition::TypeMismatch) }
}
