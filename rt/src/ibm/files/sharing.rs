//! What one file number may do while another is open to the same file: ACCESS, SHARED and LOCK.
//! Other processes are not kept out.

use std::ops::RangeInclusive;

use super::random::record_number;
use super::{Mode, OpenFile, with_file};
use crate::ibm::checks::byte;
use crate::ibm::errors::{ACCESS_ERROR, FILE_ALREADY_OPEN, PERMISSION_DENIED};
use crate::prelude::*;

pub const READ: u8 = 1;
pub const WRITE: u8 = 2;

/// The clauses of an OPEN, as sets of [`READ`] and [`WRITE`].
#[derive(Clone, Copy, Default)]
pub struct Sharing {
    /// Empty without ACCESS.
    pub access: u8,
    /// What LOCK denies to others; empty for SHARED. With neither, only such OPENs may join.
    pub denies: Option<u8>,
}

impl Sharing {
    pub fn code(self) -> i32 {
        i32::from(self.access | self.denies.map_or(0, |denies| 16 | denies << 2))
    }

    pub(super) fn from_code(code: i32) -> Sharing {
        let code = code as u8;
        Sharing { access: code & 3, denies: (code & 16 != 0).then_some(code >> 2 & 3) }
    }

    fn admits(self, other: Sharing) -> bool {
        match (self.denies, other.denies) {
            (Some(ours), Some(theirs)) => ours & other.access == 0 && theirs & self.access == 0,
            (ours, theirs) => ours == theirs,
        }
    }
}

/// An open file's hold on its name and on its records. A device has none.
#[derive(Default)]
pub(super) struct Claim {
    identity: Vec<u8>,
    sharing: Sharing,
    locks: Vec<RangeInclusive<u64>>,
}

impl Claim {
    pub fn new(m: &mut Machine, path: &[u8], mode: Mode, asked: Sharing) -> Result<Claim> {
        let identity = identity(m, path)?;
        let others = || m.ibm.files.iter().filter(|file| file.claim.identity == identity);
        let choices: &[u8] = match (mode, asked.access) {
            (Mode::Output | Mode::Append, _) if others().next().is_some() => {
                return Err(FILE_ALREADY_OPEN.into());
            }
            // Appending has to look for the end mark.
            (Mode::Append, WRITE) => return Err(ACCESS_ERROR.into()),
            (Mode::Input, _) => &[READ],
            (Mode::Output, _) => &[WRITE],
            (_, 0) => &[READ | WRITE, WRITE, READ],
            _ => &[asked.access],
        };
        let sharing = (choices.iter().map(|&access| Sharing { access, ..asked }))
            .find(|&sharing| others().all(|other| other.claim.sharing.admits(sharing)))
            .ok_or(PERMISSION_DENIED)?;
        Ok(Claim { identity, sharing, locks: Vec::new() })
    }

    /// Checks a GET or a PUT, while the file is out of the table.
    pub fn permit(&self, m: &Machine, access: u8, record: Option<u64>) -> Result {
        if self.sharing.access & access == 0 {
            return Err(ACCESS_ERROR.into());
        }
        match record {
            Some(record) if self.others(m).any(|other| other.overlaps(&(record..=record))) => {
                Err(PERMISSION_DENIED.into())
            }
            _ => Ok(()),
        }
    }

    fn others<'a>(&self, m: &'a Machine) -> impl Iterator<Item = &'a Claim> {
        let locking = m.ibm.files.iter().map(|file| &file.claim).filter(|it| !it.locks.is_empty());
        locking.filter(|other| other.identity == self.identity)
    }

    fn overlaps(&self, range: &RangeInclusive<u64>) -> bool {
        self.locks.iter().any(|lock| lock.start() <= range.end() && range.start() <= lock.end())
    }
}

/// The original tells files apart by drive and name, whatever their directories.
fn identity(m: &mut Machine, path: &[u8]) -> Result<Vec<u8>> {
    let letter = match path.trim_ascii() {
        [letter, b':', ..] => *letter,
        _ => m.drives()?.default_letter(),
    };
    let name = path.rsplit(|byte| b":\\/".contains(byte)).next().unwrap_or(path);
    let name = name.iter().filter(|&&byte| byte != b' ');
    Ok([&letter].into_iter().chain(name).map(u8::to_ascii_uppercase).collect())
}

/// LOCK.
#[builtin]
pub fn lock(m: &mut Machine, number: i32, first: Option<Num>, last: Option<Num>) -> Result {
    with_file(m, byte(number)?, |file, m| {
        let range = locked_range(file, first, last)?;
        if file.claim.overlaps(&range) || file.claim.others(m).any(|it| it.overlaps(&range)) {
            return Err(PERMISSION_DENIED.into());
        }
        file.claim.locks.push(range);
        Ok(())
    })
}

/// UNLOCK, which must name just what a LOCK did.
#[builtin]
pub fn unlock(m: &mut Machine, number: i32, first: Option<Num>, last: Option<Num>) -> Result {
    with_file(m, byte(number)?, |file, _| {
        let range = locked_range(file, first, last)?;
        let index = file.claim.locks.iter().position(|lock| *lock == range);
        file.claim.locks.remove(index.ok_or(PERMISSION_DENIED)?);
        Ok(())
    })
}

/// A sequential file is locked whole.
fn locked_range(
    file: &OpenFile,
    first: Option<Num>,
    last: Option<Num>,
) -> Result<RangeInclusive<u64>> {
    let [first, last] = [first, last].map(|bound| bound.map(record_number).transpose());
    Ok(match (file.mode, first?, last?) {
        (Mode::Random, Some(first), last) => first..=last.unwrap_or(first),
        (Mode::Random, None, Some(last)) => 1..=last,
        _ => 1..=u64::MAX,
    })
}
