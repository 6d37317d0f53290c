//! The string operators and functions that dialects share.

use std::cmp::Ordering;

use crate::prelude::*;
use crate::store::append;

impl Machine {
    pub fn compare_texts(&self, left: &[u8], right: &[u8]) -> Ordering {
        match (left.first(), right.first()) {
            _ if self.language.shorter_text_is_less && left.len() != right.len() => {
                left.len().cmp(&right.len())
            }
            // Most comparisons end here, without a call to `memcmp`.
            (a, b) if a != b => a.cmp(&b),
            _ if left.len() == 1 => 1.cmp(&right.len()),
            _ => left.cmp(right),
        }
    }

    /// Fails if a string may not be this long.
    #[inline]
    pub fn check_length(&self, length: usize) -> Result {
        if length > self.language.longest_text {
            return self.fail(Condition::StringTooLong);
        }
        Ok(())
    }
}

/// `left + right`.
#[builtin]
pub fn join(m: &mut Machine, left: &[u8], right: &[u8]) -> Result<Vec<u8>> {
    m.check_length(left.len() + right.len())?;
    let mut joined = m.buffer();
    append(&mut joined, left);
    append(&mut joined, right);
    Ok(joined)
}

/// -1, 0 or 1.
#[builtin]
pub fn compare(m: &mut Machine, left: &[u8], right: &[u8]) -> i32 {
    m.compare_texts(left, right) as i32
}

/// LEN, which generated code has inline.
#[builtin]
pub fn length(_: &mut Machine, text: &[u8]) -> i32 {
    text.len() as i32
}

/// CHR$, of the low byte.
#[builtin(is_character)]
pub fn character(m: &mut Machine, code: i32) -> Vec<u8> {
    let mut text = m.buffer();
    text.push(code as u8);
    text
}
