//! DOS-style paths, 8.3 names and wildcards.

use crate::drive::Name;
use crate::error::{DiskError, Result};

/// Splits `A:REST` into the upper-case letter and the rest.
pub fn split_letter(path: &[u8]) -> (Option<u8>, &[u8]) {
    match path.trim_ascii_start() {
        [letter, b':', rest @ ..] if letter.is_ascii_alphabetic() => {
            (Some(letter.to_ascii_uppercase()), rest)
        }
        rest => (None, rest),
    }
}

pub fn is_separator(byte: &u8) -> bool {
    matches!(byte, b'\\' | b'/')
}

/// Splits a path after its last separator.
pub fn split_last(path: &[u8]) -> (&[u8], &[u8]) {
    path.split_at(path.iter().rposition(is_separator).map_or(0, |at| at + 1))
}

/// Splits a name at its last dot.
pub fn split_extension(name: &[u8]) -> (&[u8], &[u8]) {
    match name.iter().rposition(|&byte| byte == b'.') {
        Some(dot) => (&name[..dot], &name[dot + 1..]),
        None => (name, b""),
    }
}

/// `STEM.EXT`, or `STEM` alone when there is no extension.
pub fn join_extension(stem: &[u8], extension: &[u8]) -> Name {
    if extension.is_empty() { stem.to_vec() } else { [stem, b".", extension].concat() }
}

/// Checks a name and removes its padding: programs cut `NAME    .EXT` out of fixed fields.
pub fn clean_name(name: &[u8]) -> Result<Name> {
    let (stem, extension) = split_extension(name);
    let name = join_extension(stem.trim_ascii(), extension.trim_ascii());
    if name.iter().all(|byte| b". ".contains(byte)) || name.iter().any(is_forbidden) {
        return Err(DiskError::BadName);
    }
    Ok(name)
}

pub fn is_forbidden(byte: &u8) -> bool {
    *byte < b' ' || b"\"*?<>|:\\/".contains(byte)
}

/// The name as DOS would have cut it.
pub fn short_name(name: &[u8]) -> Name {
    cut_name(name, 8)
}

pub fn cut_name(name: &[u8], stem_len: usize) -> Name {
    let (stem, extension) = split_extension(name);
    join_extension(&stem[..stem.len().min(stem_len)], &extension[..extension.len().min(3)])
}

pub fn has_wildcards(pattern: &[u8]) -> bool {
    pattern.iter().any(|byte| b"*?".contains(byte))
}

/// Whether `name` fits `pattern` by the rules of DOS and CP/M: stem and extension match
/// separately, `?` is one character or the padding after the end, and `*` is all the rest.
pub fn matches(pattern: &[u8], name: &[u8]) -> bool {
    let (pattern, name) = (split_extension(pattern), split_extension(name));
    part_matches(pattern.0.trim_ascii(), name.0) && part_matches(pattern.1.trim_ascii(), name.1)
}

fn part_matches(pattern: &[u8], part: &[u8]) -> bool {
    for (at, wanted) in pattern.iter().enumerate() {
        match wanted {
            b'*' => return true,
            b'?' => {}
            _ if part.get(at).is_some_and(|byte| byte.eq_ignore_ascii_case(wanted)) => {}
            _ => return false,
        }
    }
    part.len() <= pattern.len()
}
