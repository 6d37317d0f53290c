//! Typed data files, which are stored as `NAME.TTT`.
//!
//! A number is its bytes in memory, whose first is at least 10 hex. A string is 03 and its
//! length, or 02 and a length of two bytes, high first. 01 is the end mark.

use basc_disk::{DiskError, File, Mode};
use basc_num::Rounding;

use super::errors;
use crate::prelude::*;

const DRIVES: u8 = 16;
const CHANNELS: usize = 8;
const BLOCK: u64 = 256;
/// CP/M lengthens a file by whole records.
const RECORD: u64 = 128;
const LONGEST_FILE: u64 = 65535 * BLOCK;
const LONGEST_NAME: usize = 8;

const PROGRAM: i32 = 2;
const DATA: i32 = 3;
const HIGHEST_TYPE: i32 = 127;

const END_MARK: u8 = 1;
const LONG_STRING: u8 = 2;
const SHORT_STRING: u8 = 3;
const LOWEST_NUMBER: u8 = 0x10;

#[derive(Default)]
pub struct Channels([Option<Channel>; CHANNELS]);

struct Channel {
    file: File,
    can_grow: bool,
}

/// The path, without an extension, of `NAME[,drive]`. Drive 1 is A.
/// A name may hold any mark, so it is spelled as a disk's listing would spell it.
pub(super) fn stem_of(name: &[u8]) -> Result<Vec<u8>> {
    let mut parts = name.splitn(2, |&byte| byte == b',').map(<[u8]>::trim_ascii);
    let stem = parts.next().filter(|stem| stem.len() <= LONGEST_NAME).ok_or(errors::SYNTAX)?;
    let stem = basc_disk::name_from_fields(stem, b"");
    match parts.next().map(|digits| str::from_utf8(digits).ok()?.parse::<u8>().ok()) {
        None | Some(Some(0)) => Ok(stem),
        Some(Some(drive @ 1..=DRIVES)) => Ok([&[b'A' + drive - 1, b':'], &stem[..]].concat()),
        _ => Err(errors::FILE.into()),
    }
}

fn path_of(stem: &[u8], kind: i32) -> Vec<u8> {
    [stem, format!(".{kind:03}").as_bytes()].concat()
}

/// The types under which a name exists.
fn types_of(m: &mut Machine, stem: &[u8]) -> Result<Vec<i32>> {
    let entries = m.drives()?.list(&[stem, b".???"].concat()).map_err(failure)?;
    let kind = |name: &[u8]| {
        let digits = name.last_chunk::<3>().filter(|it| it.iter().all(u8::is_ascii_digit))?;
        str::from_utf8(digits).ok()?.parse().ok().filter(|&kind| kind <= HIGHEST_TYPE)
    };
    Ok(entries.iter().filter_map(|entry| kind(&entry.name)).collect())
}

fn failure(error: DiskError) -> Signal {
    Signal::Error(if error == DiskError::Io { errors::HARD_DISK } else { errors::FILE })
}

/// FILE: the type, or -1. A program that is kept as text counts as a program.
#[builtin]
pub fn file_type(m: &mut Machine, name: &[u8]) -> Result<i32> {
    let stem = stem_of(name)?;
    let typed = types_of(m, &stem)?.first().copied();
    let is_text = m.drives()?.entry(&[&stem, &b".BAS"[..]].concat()).is_ok();
    Ok(typed.unwrap_or(if is_text { PROGRAM } else { -1 }))
}

#[builtin(writes_files)]
pub fn create(m: &mut Machine, name: &[u8], blocks: Option<i32>, kind: Option<i32>) -> Result {
    let (stem, kind) = (stem_of(name)?, kind.unwrap_or(DATA));
    if kind > HIGHEST_TYPE {
        return Err(errors::OUT_OF_BOUNDS.into());
    }
    if !types_of(m, &stem)?.is_empty() {
        return Err(errors::FILE.into());
    }
    let zeros = vec![0; blocks.unwrap_or(0) as usize * BLOCK as usize];
    m.drives()?.write(&path_of(&stem, kind), &zeros).map_err(failure)
}

/// Removes every type of that name.
#[builtin]
pub fn destroy(m: &mut Machine, name: &[u8]) -> Result {
    let stem = stem_of(name)?;
    let kinds = types_of(m, &stem)?;
    if kinds.is_empty() {
        return Err(errors::FILE.into());
    }
    let drives = m.drives()?;
    kinds.into_iter().try_for_each(|kind| drives.remove(&path_of(&stem, kind))).map_err(failure)
}

#[builtin]
pub fn open(m: &mut Machine, channel: i32, kind: Option<i32>, name: &[u8]) -> Result {
    let (stem, kind) = (stem_of(name)?, kind.unwrap_or(DATA));
    let kinds = types_of(m, &stem)?;
    if slot(m, channel)?.is_some() || kinds.is_empty() {
        return Err(errors::FILE.into());
    }
    if !kinds.contains(&kind) {
        return Err(errors::TYPE.into());
    }
    let (drives, path) = (m.drives()?, path_of(&stem, kind));
    let file = drives.open(&path, Mode::Update).map_err(failure)?;
    let can_grow = drives.files_grow(&path).map_err(failure)?;
    *slot(m, channel)? = Some(Channel { file, can_grow });
    Ok(())
}

/// A channel that is not open may be closed too.
#[builtin]
pub fn close(m: &mut Machine, channel: i32) -> Result {
    slot(m, channel)?.take().map_or(Ok(()), |mut open| open.file.flush().map_err(failure))
}

pub(super) fn close_all(m: &mut Machine) -> Result {
    let results: [Result; CHANNELS] = std::array::from_fn(|channel| close(m, channel as i32));
    results.into_iter().collect()
}

pub(super) fn flush_all(m: &mut Machine) -> Result {
    m.bazic.channels.0.iter_mut().flatten().try_for_each(|it| it.file.flush().map_err(failure))
}

fn slot(m: &mut Machine, channel: i32) -> Result<&mut Option<Channel>> {
    Ok(m.bazic.channels.0.get_mut(channel as usize).ok_or(errors::OUT_OF_BOUNDS)?)
}

fn opened(m: &mut Machine, channel: i32) -> Result<&mut Channel> {
    Ok(slot(m, channel)?.as_mut().ok_or(errors::FILE)?)
}

/// FILESIZE, in blocks.
#[builtin]
pub fn size(m: &mut Machine, channel: i32) -> Result<i32> {
    Ok(opened(m, channel)?.file.len().div_ceil(BLOCK) as i32)
}

/// FILEPTR.
#[builtin]
pub fn pointer(m: &mut Machine, channel: i32) -> Result<i32> {
    Ok(opened(m, channel)?.file.position() as i32)
}

/// `%address`
#[builtin]
pub fn seek(m: &mut Machine, channel: i32, address: Num) -> Result {
    let file = &mut opened(m, channel)?.file;
    let address = u64::try_from(address.to_i64(Rounding::Floor)).ok();
    file.seek(address.filter(|&it| it <= LONGEST_FILE).ok_or(errors::OUT_OF_BOUNDS)?);
    Ok(())
}

/// TYP: 0 for the end mark, 1 for a string and 2 for a number.
#[builtin]
pub fn next_type(m: &mut Machine, channel: i32) -> Result<i32> {
    Ok(match opened(m, channel)?.peek()? {
        END_MARK => 0,
        0 | LONG_STRING | SHORT_STRING => 1,
        _ => 2,
    })
}

#[builtin]
pub fn read_byte(m: &mut Machine, channel: i32) -> Result<i32> {
    let mut byte = [0];
    opened(m, channel)?.read(&mut byte)?;
    Ok(byte[0].into())
}

#[builtin]
pub fn read_number(m: &mut Machine, channel: i32) -> Result<Real> {
    let (format, mut bytes) = (m.language.real, [0; 8]);
    let channel = opened(m, channel)?;
    if channel.peek()? < LOWEST_NUMBER {
        return Err(errors::TYPE.into());
    }
    channel.read(&mut bytes[..format.size()])?;
    Ok(Real(Num::from_bytes(format, &bytes[..format.size()])))
}

#[builtin]
pub fn read_text(m: &mut Machine, channel: i32) -> Result<Vec<u8>> {
    let mut text = m.buffer();
    let channel = opened(m, channel)?;
    let mut header = [0; 3];
    let length = match channel.peek()? {
        SHORT_STRING => channel.read(&mut header[..2]).map(|()| header[1].into())?,
        LONG_STRING => {
            channel.read(&mut header).map(|()| u16::from_be_bytes([header[1], header[2]]))?
        }
        _ => return Err(errors::TYPE.into()),
    };
    text.resize(length.into(), 0);
    channel.read(&mut text)?;
    Ok(text)
}

#[builtin(writes_files)]
pub fn write_byte(m: &mut Machine, channel: i32, value: i32) -> Result {
    opened(m, channel)?.write(&[errors::byte(value)?])
}

#[builtin(writes_files)]
pub fn write_number(m: &mut Machine, channel: i32, number: Num) -> Result {
    let mut bytes = [0; 8];
    number.to_bytes(&mut bytes);
    // Zero is known by its last byte, so its first can mark it as a number.
    bytes[0] = bytes[0].max(LOWEST_NUMBER);
    opened(m, channel)?.write(&bytes[..number.format.size()])
}

#[builtin(writes_files)]
pub fn write_text(m: &mut Machine, channel: i32, text: &[u8]) -> Result {
    let channel = opened(m, channel)?;
    match (text.len() as u16).to_be_bytes() {
        [0, low] => channel.write(&[SHORT_STRING, low])?,
        [high, low] => channel.write(&[LONG_STRING, high, low])?,
    }
    channel.write(text)
}

/// The pointer stays on the mark, so that the next item replaces it.
#[builtin(writes_files)]
pub fn write_end_mark(m: &mut Machine, channel: i32) -> Result {
    let channel = opened(m, channel)?;
    channel.write(&[END_MARK])?;
    channel.file.seek(channel.file.position() - 1);
    Ok(())
}

impl Channel {
    fn peek(&mut self) -> Result<u8> {
        Ok(self.file.peek_byte().map_err(failure)?.ok_or(errors::OUT_OF_BOUNDS)?)
    }

    fn read(&mut self, buffer: &mut [u8]) -> Result {
        let count = self.file.read(buffer).map_err(failure)?;
        if count == buffer.len() { Ok(()) } else { Err(errors::OUT_OF_BOUNDS.into()) }
    }

    fn write(&mut self, bytes: &[u8]) -> Result {
        let (start, length) = (self.file.position(), self.file.len());
        let end = start + bytes.len() as u64;
        if end > length && (!self.can_grow || end > LONGEST_FILE) {
            return Err(errors::OUT_OF_BOUNDS.into());
        }
        self.file.write(bytes).map_err(failure)?;
        if end > length {
            let padding = (end.next_multiple_of(RECORD) - end) as usize;
            self.file.write(&[0; RECORD as usize][..padding]).map_err(failure)?;
            self.file.seek(end);
        }
        Ok(())
    }
}
