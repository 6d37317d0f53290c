//! INPUT, LINE INPUT and READ, of text.

use std::collections::VecDeque;

use super::errors::{INVALID_UNIT, OUT_OF_DATA, RECORD_TOO_LARGE, SYNTAX_ERROR, file_ended};
use super::files;
use super::units::Unit;
use crate::cpm::END_MARK;
use crate::image::DatumKind;
use crate::items;
use crate::prelude::*;

/// What is left of the line that INPUT is working on.
#[derive(Default)]
pub struct Answers {
    items: VecDeque<(Vec<u8>, DatumKind)>,
    /// Whether the line went on after a colon, which ends its items.
    has_tail: bool,
}

/// Starts INPUT, and reads its first line.
#[builtin(waits)]
pub fn ask(m: &mut Machine, unit: i32, prompt: &[u8]) -> Result {
    let line = read_line(m, unit, prompt)?;
    let list = items::list(&line);
    let items = items::split(list).into_iter().map(|(text, kind)| (text.to_vec(), kind));
    m.tdl.answers = Answers { items: items.collect(), has_tail: list.len() < line.len() };
    Ok(())
}

/// One variable of INPUT. A bad answer, even from a file, starts the statement `again`.
#[builtin(waits)]
pub fn take(m: &mut Machine, unit: i32, again: NodeId, place: Place) -> Result {
    if m.tdl.answers.items.is_empty() {
        ask(m, unit, b"?")?;
    }
    let (text, kind) = m.tdl.answers.items.pop_front().unwrap_or((Vec::new(), DatumKind::Bare));
    if store_item(m, place, &text, kind)? {
        return Ok(());
    }
    Unit::Console.write(m, b"*INVALID INPUT\n")?;
    Err(Signal::Jump(again))
}

/// Ends INPUT.
#[builtin]
pub fn drop_surplus(m: &mut Machine) -> Result {
    let Answers { items, has_tail } = std::mem::take(&mut m.tdl.answers);
    if has_tail || !items.is_empty() {
        Unit::Console.write(m, b"*EXTRA LOST\n")?;
    }
    Ok(())
}

/// One variable of LINE INPUT.
#[builtin(waits)]
pub fn line(m: &mut Machine, unit: i32, prompt: &[u8], place: Place) -> Result {
    if m.store.ty(place.symbol) != Type::Text {
        return m.fail(Condition::TypeMismatch);
    }
    let line = read_line(m, unit, prompt)?;
    m.assign(place, Operand::Text(&line))
}

/// One variable of READ.
#[builtin(reads_data)]
pub fn read(m: &mut Machine, place: Place) -> Result {
    let image = std::rc::Rc::clone(&m.image);
    let datum = image.data.get(m.next_datum).ok_or(OUT_OF_DATA)?;
    if !store_item(m, place, &datum.text, datum.kind)? {
        m.blamed = Some(datum.node);
        return Err(SYNTAX_ERROR.into());
    }
    m.next_datum += 1;
    Ok(())
}

/// Assigns an item if it suits the variable, and says whether it did.
fn store_item(m: &mut Machine, place: Place, text: &[u8], kind: DatumKind) -> Result<bool> {
    let value = match (m.store.ty(place.symbol), kind) {
        (Type::Text, DatumKind::Bare | DatumKind::Quoted) => Operand::Text(text),
        (Type::Number(_), DatumKind::Bare) => {
            let reading = basc_num::tdl::read(text);
            if reading.length < text.trim_ascii_end().len() {
                return Ok(false);
            }
            Operand::Number(m.resolve(reading.value)?)
        }
        _ => return Ok(false),
    };
    m.assign(place, value).map(|()| true)
}

fn read_line(m: &mut Machine, unit: i32, prompt: &[u8]) -> Result<Vec<u8>> {
    match Unit::numbered(unit)? {
        Unit::Console => typed_line(m, prompt),
        Unit::File => file_line(m),
        Unit::Printer => Err(INVALID_UNIT.into()),
    }
}

fn typed_line(m: &mut Machine, prompt: &[u8]) -> Result<Vec<u8>> {
    Unit::Console.write(m, &[prompt, b"? "].concat())?;
    let mut line = m.hardware.read_line(true)?;
    line.truncate(m.language.longest_text);
    let mut padding = Vec::new();
    Unit::Console.settings(m).pad(&mut padding);
    Unit::Console.write_bytes(m, &padding).map(|()| line)
}

/// CR ends a line, and so does an LF that follows no CR. Nulls and rubouts are padding.
fn file_line(m: &mut Machine) -> Result<Vec<u8>> {
    let mut line = Vec::new();
    loop {
        match files::peek(m)? {
            None | Some(END_MARK) if line.is_empty() => return Err(file_ended(m)),
            None | Some(END_MARK) => return Ok(line),
            _ => {}
        }
        match files::next_byte(m)? {
            b'\r' if files::peek(m)? == Some(b'\n') => {}
            b'\r' | b'\n' => return Ok(line),
            0 | 0x7F => {}
            _ if line.len() == m.language.longest_text => return Err(RECORD_TOO_LARGE.into()),
            byte => line.push(byte),
        }
    }
}
