//! How each dialect laid its variables out in memory.

use std::ops::Range;

use super::{DATA_SEGMENT, FIRST_VARIABLE};
use crate::routines::{m6800, pc, z80};
use crate::{DialectId, cpm};

pub struct Plan {
    pub size: u32,
    /// What memory holds at the start, besides zeros.
    pub contents: &'static [(u32, &'static [u8])],
    /// What a pointer to a string counts from.
    pub base: u32,
    /// The room for variables. Programs put machine code above it.
    pub variables: Range<u32>,
    /// What stands before a variable, given its name, its elements' size and its extents.
    pub header: fn(&[u8], u8, &[u32]) -> Vec<u8>,
    pub descriptor_size: usize,
    /// Where a descriptor has its pointer.
    pub pointer_at: usize,
    /// Whether a string's length stands before its characters, rather than in its descriptor.
    pub length_comes_first: bool,
    /// Whether a string's mark is the size that it was dimensioned with.
    pub strings_have_sizes: bool,
}

const DATA: u32 = 16 * DATA_SEGMENT as u32;

const PAGE_ZERO: (u32, &[u8]) = (0, &cpm::PAGE_ZERO);
const BIOS: (u32, &[u8]) = (cpm::BIOS as u32, &cpm::BIOS_TABLE);

const PC_CONTENTS: [(u32, &[u8]); basc_hal::PC_MEMORY.len() + 2] = {
    let mut contents = [pc::VECTORS; _];
    contents[1] = pc::HANDLER_CODE;
    contents.split_at_mut(2).1.copy_from_slice(&basc_hal::PC_MEMORY);
    contents
};

const IBM: Plan = Plan {
    size: 1 << 20,
    contents: &PC_CONTENTS,
    base: DATA,
    variables: DATA + FIRST_VARIABLE as u32..DATA + 0xF000,
    header: ibm_header,
    descriptor_size: 3,
    pointer_at: 1,
    length_comes_first: false,
    strings_have_sizes: false,
};
const TDL: Plan = Plan {
    size: 1 << 16,
    contents: &[PAGE_ZERO, BIOS, (z80::USR_JUMP_AT as u32, &z80::USR_JUMP)],
    base: 0,
    variables: 0x5000..0xD000,
    header: |_, _, _| Vec::new(),
    descriptor_size: 6,
    pointer_at: 2,
    ..IBM
};
/// The interpreter keeps its line length, its turnkey flag, the address of its table of columns,
/// its page length and its backspace character near its start.
const BAZIC: Plan = Plan {
    contents: &[
        PAGE_ZERO,
        BIOS,
        (270, &[80, 1]),
        (273, &crate::bazic::memory::COLUMNS_AT.to_le_bytes()),
        (275, &[24]),
        (279, &[8]),
    ],
    strings_have_sizes: true,
    ..TDL
};
const CBASIC: Plan = Plan {
    contents: &[PAGE_ZERO, BIOS, (crate::cbasic::print::CONSOLE_WIDTH_AT, &[80])],
    descriptor_size: 2,
    pointer_at: 0,
    length_comes_first: true,
    ..TDL
};
const SSB: Plan =
    Plan { contents: &[(m6800::ROUTINE_AT as u32, &m6800::BASIC.to_be_bytes())], ..TDL };

impl Plan {
    pub fn of(dialect: DialectId) -> &'static Plan {
        match dialect {
            DialectId::Ibm => &IBM,
            DialectId::Cbasic | DialectId::Cbasic1 => &CBASIC,
            DialectId::Tdl => &TDL,
            DialectId::Ssb => &SSB,
            DialectId::Bazic => &BAZIC,
        }
    }
}

/// The type, two letters, and the count of the rest, which have their top bits set.
/// An array goes on with its size in bytes, its rank, and its extents from the last.
fn ibm_header(name: &[u8], size: u8, extents: &[u32]) -> Vec<u8> {
    let letter = |at| name.get(at).copied().unwrap_or(0);
    let mut header = vec![size, letter(0), letter(1), name.len().saturating_sub(2) as u8];
    header.extend(name.iter().skip(2).map(|letter| letter | 0x80));
    if !extents.is_empty() {
        let bytes =
            extents.iter().product::<u32>() * u32::from(size) + 2 * extents.len() as u32 + 1;
        header.extend((bytes as u16).to_le_bytes());
        header.push(extents.len() as u8);
        header.extend(extents.iter().rev().flat_map(|&extent| (extent as u16).to_le_bytes()));
    }
    header
}
