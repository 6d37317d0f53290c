//! INPUT and LINE INPUT at the keyboard, and READ.

use basc_num::Reading;

use super::errors::{OUT_OF_DATA, SYNTAX_ERROR};
use super::files::fields::require_text;
use crate::image::DatumKind;
use crate::prelude::*;

/// The INPUT that is running. It assigns nothing until it has a whole good line.
#[derive(Default)]
pub struct Inquiry {
    types: Vec<Type>,
    /// The items that are still to be assigned, last first.
    answers: Vec<Vec<u8>>,
}

/// Announces the next variable of an INPUT.
#[builtin]
pub fn expect(m: &mut Machine, variable: SymbolId) {
    m.ibm.inquiry.types.push(m.store.ty(variable));
}

/// Asks until the line has one good item for each variable. `stays` keeps the cursor on the line.
#[builtin(waits)]
pub fn ask(m: &mut Machine, prompt: &[u8], stays: i32) -> Result {
    let types = std::mem::take(&mut m.ibm.inquiry.types);
    loop {
        m.hardware.write(prompt);
        let line = m.hardware.read_line(stays == 0)?;
        let items = split_items(&line);
        let fits = |((text, kind), &ty): (&(&[u8], DatumKind), &Type)| is_readable(text, *kind, ty);
        if items.len() == types.len() && items.iter().zip(&types).all(fits) {
            m.ibm.inquiry.answers = items.iter().rev().map(|(text, _)| text.to_vec()).collect();
            return Ok(());
        }
        if stays != 0 {
            m.hardware.newline();
        }
        m.hardware.write(b"?Redo from start\r");
    }
}

/// Assigns the next item of the line.
#[builtin]
pub fn take(m: &mut Machine, place: Place) -> Result {
    let text = m.ibm.inquiry.answers.pop().unwrap_or_default();
    store_item(m, place, &text)
}

/// LINE INPUT.
#[builtin(waits)]
pub fn line(m: &mut Machine, prompt: &[u8], stays: i32, place: Place) -> Result {
    m.hardware.write(prompt);
    require_text(m, place)?;
    let line = m.hardware.read_line(stays == 0)?;
    m.assign(place, Operand::Text(&line))
}

/// One variable of READ. An item that fails stays unread.
#[builtin(reads_data)]
pub fn read(m: &mut Machine, place: Place) -> Result {
    let image = std::rc::Rc::clone(&m.image);
    let datum = image.data.get(m.next_datum).ok_or(OUT_OF_DATA)?;
    if !is_readable(&datum.text, datum.kind, m.store.ty(place.symbol)) {
        m.blamed = Some(datum.node);
        return Err(SYNTAX_ERROR.into());
    }
    store_item(m, place, &datum.text)?;
    m.next_datum += 1;
    Ok(())
}

/// The items of a typed line or of DATA. A bare one loses its trailing blanks too.
pub fn split_items(text: &[u8]) -> Vec<(&[u8], DatumKind)> {
    let mut items = crate::items::split(text);
    for (text, _) in items.iter_mut().filter(|(_, kind)| *kind == DatumKind::Bare) {
        *text = text.trim_ascii_end();
    }
    items
}

/// Reads a number for a variable of this format.
fn read_number(text: &[u8], format: Format) -> Reading {
    if format == Format::Double {
        basc_num::ibm::read_double(text)
    } else {
        basc_num::ibm::read(text)
    }
}

fn is_readable(text: &[u8], kind: DatumKind, ty: Type) -> bool {
    match ty {
        Type::Text => kind != DatumKind::Malformed,
        Type::Number(format) => {
            kind == DatumKind::Bare && read_number(text, format).length == text.len()
        }
    }
}

pub(super) fn store_item(m: &mut Machine, place: Place, text: &[u8]) -> Result {
    let value = match m.store.ty(place.symbol) {
        Type::Text => Operand::Text(text),
        Type::Number(format) => Operand::Number(m.resolve(read_number(text, format).value)?),
    };
    m.assign(place, value)
}
