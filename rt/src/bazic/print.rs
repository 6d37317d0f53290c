//! PRINT, and the eight devices with their columns and line lengths.

use super::errors;
use super::format::Layout;
use crate::attachment::Attachment;
use crate::prelude::*;

const DEVICES: usize = 8;
const LINE_LENGTHS: std::ops::RangeInclusive<i32> = 10..=165;

#[derive(Default)]
pub struct Printing {
    pub(super) devices: [Device; DEVICES],
    /// The device of the running PRINT or INPUT.
    selected: u8,
    layout: Layout,
    default_layout: Layout,
}

#[derive(Clone, Copy)]
pub(super) struct Device {
    pub column: usize,
    pub width: usize,
    pub wraps: bool,
}

impl Default for Device {
    fn default() -> Self {
        Device { column: 0, width: 80, wraps: true }
    }
}

impl Printing {
    pub(super) fn device(&mut self) -> &mut Device {
        &mut self.devices[usize::from(self.selected)]
    }

    pub(super) fn forget_format(&mut self) {
        self.default_layout = Layout::default();
    }
}

/// What a device number is attached to.
pub(super) fn attachment_of(m: &Machine, device: i32) -> Result<Attachment> {
    Ok(match checked(device)? {
        0 => Attachment::Console,
        2 => Attachment::Punch.or_serial(m, 2),
        number => Attachment::Printer.or_serial(m, number),
    })
}

pub(super) fn attachment(m: &Machine) -> Result<Attachment> {
    attachment_of(m, m.bazic.printing.selected.into())
}

fn checked(device: i32) -> Result<u8> {
    if device < DEVICES as i32 { Ok(device as u8) } else { Err(errors::OUT_OF_BOUNDS.into()) }
}

/// Starts a PRINT or an INPUT, in the default format.
#[builtin]
pub fn select(m: &mut Machine, device: i32) -> Result {
    let printing = &mut m.bazic.printing;
    printing.selected = checked(device)?;
    printing.layout = printing.default_layout;
    Ok(())
}

/// A `%` item, as [`Layout::to_word`] gives it.
#[builtin]
pub fn set_format(m: &mut Machine, word: i32) {
    let printing = &mut m.bazic.printing;
    printing.layout = Layout::from_word(word);
    if printing.layout.becomes_default() {
        printing.default_layout = printing.layout;
    }
}

/// A number that would pass the end of the line starts a new one, and is never split.
#[builtin]
pub fn number(m: &mut Machine, number: Num) -> Result {
    let mut text = m.buffer();
    m.bazic.printing.layout.write(number, &mut text)?;
    let device = *m.bazic.printing.device();
    if device.wraps && device.column + text.len() > device.width {
        end_line(m)?;
    }
    put(m, &text)?;
    m.recycle(text);
    Ok(())
}

/// A full line ends only when one more character arrives.
#[builtin]
pub fn text(m: &mut Machine, mut text: &[u8]) -> Result {
    while let [first, rest @ ..] = text {
        let device = m.bazic.printing.device();
        let room =
            if device.wraps { device.width.saturating_sub(device.column) } else { usize::MAX };
        if *first < b' ' {
            match first {
                b'\r' => device.column = 0,
                b'\x08' => device.column = device.column.saturating_sub(1),
                _ => {}
            }
            attachment(m)?.write(m, &[*first])?;
            text = rest;
        } else if room == 0 {
            end_line(m)?;
        } else {
            let count = text.iter().take(room).take_while(|&&byte| byte >= b' ').count();
            put(m, &text[..count])?;
            text = &text[count..];
        }
    }
    Ok(())
}

#[builtin]
pub fn end_line(m: &mut Machine) -> Result {
    m.bazic.printing.device().column = 0;
    attachment(m)?.write(m, b"\r\n")
}

/// TAB, which counts from 0 and neither goes back nor wraps.
#[builtin]
pub fn tab(m: &mut Machine, column: i32) -> Result {
    let count = usize::from(errors::byte(column)?).saturating_sub(m.bazic.printing.device().column);
    put(m, &[b' '; 255][..count])
}

/// `@(row, column)`, both from 1. Another device than the console gets the ADM-3A's codes.
#[builtin]
pub fn move_cursor(m: &mut Machine, row: i32, column: i32) -> Result {
    let (row, column) =
        (errors::byte(row)?.saturating_sub(1), errors::byte(column)?.saturating_sub(1));
    m.bazic.printing.device().column = column.into();
    match attachment(m)? {
        Attachment::Console => m.hardware.console.move_to(row.into(), column.into()),
        other => {
            other.write(m, &[0x1B, b'=', row.wrapping_add(b' '), column.wrapping_add(b' ')])?
        }
    }
    Ok(())
}

/// CLS.
#[builtin]
pub fn clear(m: &mut Machine, device: i32) -> Result {
    m.bazic.printing.devices[usize::from(checked(device)?)].column = 0;
    attachment_of(m, device)?.clear(m)
}

/// LINE.
#[builtin]
pub fn set_line(m: &mut Machine, device: i32, width: i32, wraps: Option<Num>) -> Result {
    let device = &mut m.bazic.printing.devices[usize::from(checked(device)?)];
    if !LINE_LENGTHS.contains(&width) {
        return Err(errors::OUT_OF_BOUNDS.into());
    }
    device.width = width as usize;
    device.wraps = wraps.map_or(device.wraps, |flag| flag.sign() != 0);
    Ok(())
}

/// OUTSTAT. Every device is always ready.
#[builtin]
pub fn is_ready(_: &mut Machine, device: i32) -> Result<i32> {
    checked(device).map(|_| 1)
}

/// STR$, which also puts a PRINT around it back in the default format.
#[builtin]
pub fn number_text(m: &mut Machine, number: Num) -> Result<Vec<u8>> {
    let mut text = m.buffer();
    let printing = &mut m.bazic.printing;
    printing.layout = printing.default_layout;
    printing.layout.write(number, &mut text)?;
    Ok(text)
}

/// Writes printable characters.
fn put(m: &mut Machine, text: &[u8]) -> Result {
    m.bazic.printing.device().column += text.len();
    attachment(m)?.write(m, text)
}

pub(super) fn end_console_line(m: &mut Machine) {
    m.bazic.printing.devices[0].column = 0;
    m.hardware.newline();
}

pub(super) fn start_console_line(m: &mut Machine) {
    if m.bazic.printing.devices[0].column > 0 {
        end_console_line(m);
    }
}
