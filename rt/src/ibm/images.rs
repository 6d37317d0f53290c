//! BSAVE and BLOAD: a stretch of memory in a file.

use basc_disk::DiskError;
use basc_hal::Cassette;

use super::addresses::{read, write};
use super::checks::word;
use super::errors::BAD_FILE_MODE;
use super::files::open::file_name;
use super::files::{cassette, disk_error};
use super::program::paths;
use crate::prelude::*;

/// A file starts with this, then the segment, offset and length as words.
const IMAGE_MARK: u8 = 0xFD;

#[builtin(writes_files)]
pub fn bsave(m: &mut Machine, name: &[u8], offset: Num, length: Num) -> Result {
    let (segment, offset, length) = (m.ibm.segment.0, word(offset)?, word(length)?);
    let mut image = vec![IMAGE_MARK];
    image.extend([segment, offset, length].map(u16::to_le_bytes).as_flattened());
    for step in 0..length {
        image.push(read(m, segment, offset.wrapping_add(step))?);
    }
    image.push(0x1A);
    match cassette::name_on_tape(name) {
        Some(name) => cassette::record(m, name, Cassette::MEMORY, &image),
        None => m.drives()?.write(&paths(file_name(name)?)[0], &image).map_err(disk_error),
    }
}

/// BLOAD, to an offset in the current segment or else to where the image came from.
#[builtin]
pub fn bload(m: &mut Machine, name: &[u8], offset: Option<Num>) -> Result {
    let offset = offset.map(word).transpose()?;
    let image = match cassette::name_on_tape(name) {
        Some(name) => cassette::find(m, name, Cassette::MEMORY)?,
        None => {
            let drives = m.drives()?;
            let mut reads = paths(file_name(name)?).into_iter().map(|path| drives.read(&path));
            let found = reads.find(|read| *read != Err(DiskError::NotFound));
            found.unwrap_or(Err(DiskError::NotFound)).map_err(disk_error)?
        }
    };
    let Some((header @ [IMAGE_MARK, ..], data)) = image.split_first_chunk::<7>() else {
        return Err(BAD_FILE_MODE.into());
    };
    let [segment, start, length] =
        [1, 3, 5].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
    let (segment, start) = offset.map_or((segment, start), |offset| (m.ibm.segment.0, offset));
    for (step, &byte) in (0..length).zip(data) {
        write(m, segment, start.wrapping_add(step), byte);
    }
    Ok(())
}
