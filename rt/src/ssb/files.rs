//! Disk files, which are text: items parted by commas, lines ended by CR, and 1A at the end.

use basc_disk::{DiskError, File, Mode};
use basc_num::ssb;

use super::{errors, functions, print};
use crate::prelude::*;

const FILES: usize = 10;
pub(super) const END_OF_FILE: u8 = 0x1A;
const LONGEST_ITEM: usize = 80;

// What STATUS gives.
const NO_SUCH_FILE: i32 = 5;
const AT_END: i32 = 6;

#[derive(Default)]
pub struct Files([Option<Channel>; FILES]);

/// OPEN only notes the name. The first READ or WRITE decides the direction.
struct Channel {
    path: Vec<u8>,
    access: Access,
}

enum Access {
    Undecided,
    Reading { file: File, has_ended: bool },
    Writing(File),
}

/// The path of `[drive:]NAME[.EXT]`. Drive 0 is A.
pub(super) fn path_of(name: &[u8]) -> Vec<u8> {
    match name.trim_ascii() {
        [drive @ b'0'..=b'9', b':', rest @ ..] => [&[drive - b'0' + b'A', b':'], rest].concat(),
        name => name.to_vec(),
    }
}

/// `otherwise`, unless the drive is missing.
pub(super) fn failure(otherwise: Code) -> impl Fn(DiskError) -> Signal {
    move |error| {
        if error == DiskError::NoSuchDrive { errors::NO_SUCH_DRIVE } else { otherwise }.into()
    }
}

fn disk_failure(number: i32) -> impl Fn(DiskError) -> Signal {
    failure(Code(errors::DISK_FAILURE.0 + number as u16))
}

/// What DOS68 and then BASIC say of a file that is not there.
pub(super) fn report_missing(m: &mut Machine) -> Result {
    m.hardware.write(b"DISC ERR: 05");
    Err(errors::CANNOT_READ.into())
}

fn slot(m: &mut Machine, number: i32) -> Result<&mut Option<Channel>> {
    Ok(m.ssb.files.0.get_mut(number as usize).ok_or(errors::FILE_NUMBER)?)
}

fn channel(m: &mut Machine, number: i32, if_closed: Code) -> Result<&mut Channel> {
    Ok(slot(m, number)?.as_mut().ok_or(if_closed)?)
}

#[builtin]
pub fn open(m: &mut Machine, number: i32, name: &[u8]) -> Result {
    close(m, number)?;
    *slot(m, number)? = Some(Channel { path: path_of(name), access: Access::Undecided });
    Ok(())
}

#[builtin]
pub fn close(m: &mut Machine, number: i32) -> Result {
    let Some(Channel { access: Access::Writing(mut file), .. }) = slot(m, number)?.take() else {
        return Ok(());
    };
    file.write(&[END_OF_FILE]).and_then(|()| file.flush()).map_err(failure(errors::CANNOT_CLOSE))
}

pub(super) fn close_all(m: &mut Machine) -> Result {
    (0..FILES as i32).try_for_each(|number| close(m, number))
}

/// A file that is open when the program ends gets no end mark.
pub(super) fn flush_all(m: &mut Machine) -> Result {
    let results = std::mem::take(&mut m.ssb.files.0).map(|channel| match channel {
        Some(Channel { access: Access::Writing(mut file), .. }) => file.flush(),
        _ => Ok(()),
    });
    results.into_iter().try_for_each(|result| result.map_err(failure(errors::CANNOT_CLOSE)))
}

/// RESTORE #: closes the file, and opens it for reading.
#[builtin]
pub fn restore(m: &mut Machine, number: i32) -> Result {
    let path = channel(m, number, errors::NOT_READING)?.path.clone();
    open(m, number, &path)?;
    start_reading(m, number)
}

/// SCRATCH: replaces the file with an empty one, open for writing.
#[builtin(writes_files)]
pub fn scratch(m: &mut Machine, number: i32) -> Result {
    match channel(m, number, errors::NOT_WRITING)?.access {
        Access::Reading { .. } => Err(errors::CANNOT_DELETE.into()),
        _ => start_writing(m, number, Mode::Create),
    }
}

#[builtin]
pub fn status(m: &mut Machine, number: i32) -> Result<i32> {
    let path = match slot(m, number)? {
        Some(Channel { access: Access::Undecided, path }) => path.clone(),
        Some(Channel { access: Access::Reading { has_ended: true, .. }, .. }) => return Ok(AT_END),
        _ => return Ok(0),
    };
    Ok(if m.drives()?.entry(&path).is_ok() { 0 } else { NO_SUCH_FILE })
}

fn start_reading(m: &mut Machine, number: i32) -> Result {
    let path = channel(m, number, errors::NOT_READING)?.path.clone();
    let mut file = m.drives()?.open(&path, Mode::Read).map_err(failure(errors::CANNOT_READ))?;
    file.seek_text();
    *slot(m, number)? = Some(Channel { path, access: Access::Reading { file, has_ended: false } });
    Ok(())
}

fn start_writing(m: &mut Machine, number: i32, mode: Mode) -> Result {
    let path = channel(m, number, errors::NOT_WRITING)?.path.clone();
    let file = m.drives()?.open(&path, mode).map_err(failure(errors::CANNOT_WRITE))?;
    *slot(m, number)? = Some(Channel { path, access: Access::Writing(file) });
    Ok(())
}

/// READ #. At the end of the file the variable keeps its value.
#[builtin]
pub fn read(m: &mut Machine, number: i32, target: Place) -> Result {
    if matches!(channel(m, number, errors::NOT_READING)?.access, Access::Undecided) {
        start_reading(m, number)?;
    }
    let Access::Reading { file, has_ended } = &mut channel(m, number, errors::NOT_READING)?.access
    else {
        return Err(errors::NOT_READING.into());
    };
    let item = next_item(file).map_err(disk_failure(number))?;
    *has_ended = item.is_none();
    let Some(item) = item else { return Ok(()) };
    functions::assign_item(m, target, &item, errors::ILLEGAL_CHARACTER).map(drop)
}

/// An item ends at a comma, a semicolon or a control character. CR LF counts as one.
fn next_item(file: &mut File) -> std::result::Result<Option<Vec<u8>>, DiskError> {
    let mut item = vec![];
    while let Some(byte) = file.peek_byte()?.filter(|byte| !matches!(*byte, 0 | END_OF_FILE)) {
        file.read_byte()?;
        if byte == b'\r' && file.peek_byte()? == Some(b'\n') {
            file.read_byte()?;
        }
        if matches!(byte, b',' | b';' | ..b' ') {
            return Ok(Some(item));
        }
        item.extend((item.len() < LONGEST_ITEM).then_some(byte));
    }
    Ok((!item.is_empty()).then_some(item))
}

/// An item or a separator of WRITE #.
#[builtin(writes_files)]
pub fn write_text(m: &mut Machine, number: i32, text: &[u8]) -> Result {
    if matches!(channel(m, number, errors::NOT_WRITING)?.access, Access::Undecided) {
        start_writing(m, number, Mode::CreateNew)?;
    }
    match &mut channel(m, number, errors::NOT_WRITING)?.access {
        Access::Writing(file) => file.write(text).map_err(disk_failure(number)),
        _ => Err(errors::NOT_WRITING.into()),
    }
}

#[builtin(writes_files)]
pub fn write_number(m: &mut Machine, number: i32, value: Num) -> Result {
    let mut text = m.buffer();
    ssb::print(value, m.ssb.settings.digits, &mut text);
    text.push(b' ');
    write_text(m, number, &text)?;
    m.recycle(text);
    Ok(())
}

/// FDEL. DOS68 has no wildcards.
#[builtin]
pub fn delete(m: &mut Machine, name: &[u8]) -> Result {
    let (drives, path) = (m.drives()?, path_of(name));
    match drives.entry(&path).and_then(|_| drives.remove(&path)) {
        Err(DiskError::NotFound) => report_missing(m),
        other => other.map_err(failure(errors::CANNOT_DELETE)),
    }
}

/// FREN.
#[builtin(writes_files)]
pub fn rename(m: &mut Machine, old: &[u8], new: &[u8]) -> Result {
    m.drives()?.rename(&path_of(old), &path_of(new)).map_err(failure(errors::CANNOT_RENAME))
}

/// FLIST: two names a line, without the DOS's commands, whose extension is `$`.
#[builtin]
pub fn list(m: &mut Machine, drive: Option<i32>) -> Result {
    let drive = u8::try_from(drive.unwrap_or(0)).ok().filter(|&drive| drive <= 9);
    let path = path_of(&[b'0' + drive.ok_or(errors::NO_SUCH_DRIVE)?, b':']);
    let mut entries = m.drives()?.list(&path).map_err(failure(errors::DIRECTORY))?;
    entries.retain(|entry| !entry.is_dir && !entry.name.ends_with(b".$"));
    print::end_line(m)?;
    for pair in entries.chunks(2) {
        let mut line = vec![];
        for entry in pair {
            let mut parts = entry.name.splitn(2, |&byte| byte == b'.');
            for (width, after) in [(6, &b"."[..]), (3, b"   ")] {
                let part = parts.next().unwrap_or_default();
                line.extend(
                    [part, &b"      "[..usize::saturating_sub(width, part.len())], after].concat(),
                );
            }
        }
        m.ssb.terminal.selected.write(m, &line)?;
        print::end_line(m)?;
    }
    Ok(())
}
