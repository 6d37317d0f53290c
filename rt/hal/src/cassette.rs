//! The cassette: a host file that holds named files one after another.
//!
//! Each has a name of eight bytes padded with blanks, a kind, a 32-bit length and its data.

use std::io;
use std::path::PathBuf;

const NAME_BYTES: usize = 8;
const HEADER_BYTES: usize = NAME_BYTES + 5;

/// A tape, and how many files it has been wound past.
pub struct Cassette {
    path: PathBuf,
    position: usize,
}

impl Cassette {
    /// The kinds of file, by the letters that the PC showed for them.
    pub const DATA: u8 = b'D';
    pub const MEMORY: u8 = b'M';
    pub const PROGRAM: u8 = b'B';

    pub(crate) fn new(path: PathBuf) -> Cassette {
        Cassette { path, position: 0 }
    }

    /// The next file of this kind and name, or of any name if that is empty. The tape is a loop.
    pub fn find(&mut self, name: &[u8], kind: u8) -> io::Result<Option<Vec<u8>>> {
        let tape = self.contents()?;
        let files = split(&tape)?;
        let label = label(name, kind);
        let wanted = if name.is_empty() { NAME_BYTES } else { 0 }..=NAME_BYTES;
        let mut order = (0..files.len()).map(|step| (self.position + step) % files.len());
        let found = order.find(|&at| files[at][wanted.clone()] == label[wanted.clone()]);
        self.position = found.map_or(self.position, |at| at + 1);
        Ok(found.map(|at| files[at][HEADER_BYTES..].to_vec()))
    }

    /// Adds a file at the end, in place of any with its name and kind.
    pub fn record(&mut self, name: &[u8], kind: u8, data: &[u8]) -> io::Result<()> {
        let tape = self.contents()?;
        let (label, length) = (label(name, kind), (data.len() as u32).to_le_bytes());
        let mut pieces = split(&tape)?;
        pieces.retain(|file| name.is_empty() || !file.starts_with(&label));
        pieces.extend([&label[..], &length, data]);
        let draft = self.path.with_added_extension("new");
        std::fs::write(&draft, pieces.concat())?;
        std::fs::rename(draft, &self.path)
    }

    fn contents(&self) -> io::Result<Vec<u8>> {
        match std::fs::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            result => result,
        }
    }
}

fn label(name: &[u8], kind: u8) -> [u8; NAME_BYTES + 1] {
    let letter = |at| name.get(at).map_or(b' ', u8::to_ascii_uppercase);
    std::array::from_fn(|at| if at < NAME_BYTES { letter(at) } else { kind })
}

/// The files on a tape, each with its header.
fn split(mut tape: &[u8]) -> io::Result<Vec<&[u8]>> {
    let mut files = Vec::new();
    while !tape.is_empty() {
        let length = tape.get(NAME_BYTES + 1..).and_then(<[u8]>::first_chunk);
        let size = length.map(|&length| HEADER_BYTES + u32::from_le_bytes(length) as usize);
        files.push(size.and_then(|size| tape.split_off(..size)).ok_or(io::ErrorKind::InvalidData)?);
    }
    Ok(files)
}
