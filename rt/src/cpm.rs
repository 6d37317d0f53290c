//! What programs can see of CP/M 2.2: where it lies in memory, and how it names files.

use crate::{Machine, Result};

/// The entry of the BDOS, which is also the top of a program's memory.
pub const BDOS: u16 = 0xE406;
/// The BIOS's table of jumps.
pub const BIOS: u16 = 0xF200;

pub const JUMP: u8 = 0xC3;

/// The jump to the warm start, the I/O byte, the current drive and the jump to the BDOS.
pub const PAGE_ZERO: [u8; 8] = {
    let (restart, bdos) = ((BIOS + 3).to_le_bytes(), BDOS.to_le_bytes());
    [JUMP, restart[0], restart[1], 0, 0, JUMP, bdos[0], bdos[1]]
};

/// The BIOS's 17 entries. Each jumps to itself, and is served when control gets there.
pub const BIOS_TABLE: [u8; 51] = {
    let (mut table, mut at) = ([JUMP; 51], 0);
    while at < table.len() {
        [table[at + 1], table[at + 2]] = (BIOS + at as u16).to_le_bytes();
        at += 3;
    }
    table
};

/// A file's unit of length, and the byte that fills its last one.
pub const SECTOR: u64 = 128;
pub const END_MARK: u8 = 0x1A;
pub const LARGEST_FILE: u64 = 8 << 20;

/// The path on the drives for `[D:]NAME[.TYPE]`: in upper case, and cut to 8 and 3 characters.
/// CP/M has no directories, so a slash is part of the name, and is stored as `_`.
pub fn path(name: &[u8]) -> Vec<u8> {
    let (drive, rest) = match name.trim_ascii() {
        whole @ [_, b':', ..] => whole.split_at(2),
        rest => (&[][..], rest),
    };
    let mut parts = rest.split(|&byte| byte == b'.');
    let mut part = |longest: usize| {
        let part = parts.next().unwrap_or_default();
        part[..part.len().min(longest)].trim_ascii()
    };
    let (stem, kind) = (part(8), part(3));
    let path = [drive, stem, if kind.is_empty() { b"" } else { b"." }, kind].concat();
    let stored = |byte: u8| if b"/\\".contains(&byte) { b'_' } else { byte.to_ascii_uppercase() };
    path.into_iter().map(stored).collect()
}

/// Waits for a key, and echoes it as the BDOS does: of the control codes, only those that move.
pub fn read_echoed(m: &mut Machine) -> Result<u8> {
    let byte = m.hardware.wait_key()?.byte();
    if byte >= b' ' || b"\x08\t\n\r".contains(&byte) {
        m.hardware.write(&[byte]);
    }
    Ok(byte)
}
