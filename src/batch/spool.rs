//! Keeps a batch's entries in a temporary file, so that memory does not grow with them.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use crate::entry::{Entry, Status};

pub struct Spool {
    file: File,
    /// Each entry's source and status, and the offset and length of its JSON.
    index: Vec<(String, Status, u64, usize)>,
}

impl Spool {
    pub fn new() -> io::Result<Spool> {
        Ok(Spool { file: tempfile::tempfile()?, index: Vec::new() })
    }

    pub fn push(&mut self, entry: &Entry) -> io::Result<()> {
        let (json, offset) = (serde_json::to_vec(entry)?, self.file.seek(SeekFrom::End(0))?);
        self.index.push((entry.source.clone(), entry.status, offset, json.len()));
        self.file.write_all(&json)
    }

    pub fn count(&self, status: Status) -> usize {
        self.index.iter().filter(|it| it.1 == status).count()
    }

    /// In the order of their sources' names.
    pub fn entries(&self) -> impl Iterator<Item = io::Result<Entry>> {
        let mut index: Vec<_> = self.index.iter().collect();
        index.sort_by_key(|it| &it.0);
        index.into_iter().map(|&(_, _, offset, length)| {
            let (mut file, mut json) = (&self.file, vec![0; length]);
            file.seek(SeekFrom::Start(offset))?;
            file.read_exact(&mut json)?;
            Ok(serde_json::from_slice(&json)?)
        })
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"{\"programs\": [")?;
        for (number, entry) in self.entries().enumerate() {
            out.write_all(if number == 0 { b"\n" } else { b",\n" })?;
            serde_json::to_writer(&mut *out, &entry?)?;
        }
        out.write_all(b"\n]}\n")
    }
}
