//! CP/M's `.LBR` libraries: a directory, and files in whole records of 128 bytes.
//!
//! An entry of 32 bytes is a status (0 when in use), the name (11), the first record and the
//! count of records; byte 26 may give the padding. The first entry is the directory's own.

const RECORD: usize = 128;
const ENTRY: usize = 32;
const OWN_ENTRY: &[u8] = b"\0           \0\0";

/// Each member's name field and, unless the library ends too soon, its contents.
pub fn members(bytes: &[u8]) -> Option<impl Iterator<Item = (&[u8], Option<&[u8]>)>> {
    let own = bytes.get(..ENTRY).filter(|own| own.starts_with(OWN_ENTRY))?;
    let entries = contents(bytes, own)?.chunks_exact(ENTRY).skip(1);
    Some(entries.filter(|entry| entry[0] == 0).map(|entry| (&entry[1..12], contents(bytes, entry))))
}

fn contents<'a>(bytes: &'a [u8], entry: &[u8]) -> Option<&'a [u8]> {
    let records = |at: usize| usize::from(u16::from_le_bytes([entry[at], entry[at + 1]])) * RECORD;
    let len = records(14).saturating_sub(usize::from(entry[26]) % RECORD);
    bytes.get(records(12)..)?.get(..len)
}
