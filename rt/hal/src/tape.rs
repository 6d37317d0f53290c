//! Devices that are plain streams of bytes: the printer, the punch and the reader.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

/// A device that writes to a file, which is made on first use.
pub struct OutputTape {
    path: PathBuf,
    file: Option<Box<dyn Write>>,
    /// The first failure, which is reported again when the run ends.
    failure: Option<String>,
}

impl OutputTape {
    pub(crate) fn new(path: Option<&Path>, default: &str) -> OutputTape {
        OutputTape { path: path.unwrap_or(default.as_ref()).to_owned(), file: None, failure: None }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let result = self.file().and_then(|file| file.write_all(bytes));
        if let Err(error) = &result {
            self.failure.get_or_insert_with(|| cannot("write", &self.path, error));
        }
        result
    }

    fn file(&mut self) -> io::Result<&mut Box<dyn Write>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => Box::new(BufWriter::new(File::create(&self.path)?)),
        };
        Ok(self.file.insert(file))
    }

    pub(crate) fn finish(&mut self) -> Result<(), String> {
        if let Some(file) = &mut self.file {
            file.flush().map_err(|error| cannot("write", &self.path, &error))?;
        }
        self.failure.take().map_or(Ok(()), Err)
    }
}

/// A device that reads from a file. Without one it is always at its end.
pub struct InputTape(Option<BufReader<File>>);

impl InputTape {
    pub(crate) fn open(path: Option<&Path>) -> Result<InputTape, String> {
        let open = |path| File::open(path).map_err(|error| cannot("read", path, &error));
        Ok(InputTape(path.map(open).transpose()?.map(BufReader::new)))
    }

    pub fn read(&mut self) -> Option<u8> {
        let mut byte = [0];
        self.0.as_mut()?.read_exact(&mut byte).ok().map(|()| byte[0])
    }
}

pub(crate) fn cannot(verb: &str, path: &Path, error: &io::Error) -> String {
    format!("cannot {verb} {}: {error}", path.display())
}
