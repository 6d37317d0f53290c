//! CP/M's squeezed files (`.?Q?`): runs are shortened, and the result is Huffman coded.
//!
//! The header is 76 FF, a checksum, the original name and a zero, and the count of tree nodes.
//! A node is two words: a node's index, or the complement of a symbol.

use crate::DecodeError;

const MAGIC: [u8; 2] = [0x76, 0xFF];
const END_SYMBOL: i16 = 256;
/// A count follows: the length of a run of the byte before, or zero for this byte itself.
const RUN: u8 = 0x90;
/// The longest file of CP/M 2.2.
const LONGEST_FILE: usize = 8 << 20;

/// A file's name and contents.
type Original<'a> = (&'a [u8], Vec<u8>);

/// The original, if `bytes` are a squeezed file.
pub fn unsqueeze(bytes: &[u8]) -> Option<Result<Original<'_>, DecodeError>> {
    let damaged = || DecodeError::new("this squeezed file is damaged");
    bytes.strip_prefix(&MAGIC).map(|body| expand(body).ok_or_else(damaged))
}

fn expand(body: &[u8]) -> Option<Original<'_>> {
    let (checksum, rest) = body.split_first_chunk()?;
    let (name, rest) = rest.split_at(rest.iter().position(|&byte| byte == 0)?);
    let (count, rest) = rest[1..].split_first_chunk()?;
    let (tree, coded) = rest.split_at_checked(4 * usize::from(u16::from_le_bytes(*count)))?;
    let data = if tree.is_empty() { vec![] } else { expand_runs(&symbols(tree, coded)?)? };
    let sum = data.iter().fold(0u16, |sum, &byte| sum.wrapping_add(byte.into()));
    (sum == u16::from_le_bytes(*checksum)).then_some((name, data))
}

fn symbols(tree: &[u8], coded: &[u8]) -> Option<Vec<u8>> {
    let mut symbols = vec![];
    let mut node = 0;
    for bit in coded.iter().flat_map(|byte| (0..8).map(move |at| usize::from(byte >> at & 1))) {
        let branch = i16::from_le_bytes(*tree.get(4 * node + 2 * bit..)?.first_chunk()?);
        node = usize::try_from(branch).unwrap_or(0);
        match !branch {
            END_SYMBOL => return Some(symbols),
            symbol @ 0.. => symbols.push(symbol as u8),
            _ => {}
        }
    }
    None
}

fn expand_runs(symbols: &[u8]) -> Option<Vec<u8>> {
    let mut data: Vec<u8> = vec![];
    let mut symbols = symbols.iter().copied();
    while let Some(symbol) = symbols.next() {
        match if symbol == RUN { symbols.next()? } else { 0 } {
            0 => data.push(symbol),
            count => data.resize(data.len() + usize::from(count) - 1, *data.last()?),
        }
        if data.len() > LONGEST_FILE {
            return None;
        }
    }
    Some(data)
}
