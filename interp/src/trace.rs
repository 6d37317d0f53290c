//! Records, for `basc compare`, which lines ran and which line printed each part of the output.
//!
//! The file has one record a line: `P lines` when a program is loaded for the first time,
//! `R` when one of its lines is first reached, and `O offset line` when output from `offset` on
//! came from that line.

use std::collections::HashSet;
use std::fs::File;
use std::io::Write;
use std::path::Path;

pub(crate) struct Trace {
    file: File,
    reached: HashSet<u32>,
    line: Option<u32>,
    printing_line: Option<u32>,
    printed: u64,
}

impl Trace {
    /// Appends to the file. Only the first program's lines are counted.
    pub(crate) fn open(path: &Path, counted_lines: Option<usize>, printed: u64) -> Option<Trace> {
        let mut file = File::options().create(true).append(true).open(path).ok()?;
        file.write_all(format!("P {}\n", counted_lines.unwrap_or(0)).as_bytes()).ok()?;
        Some(Trace { file, reached: HashSet::new(), line: None, printing_line: None, printed })
    }

    /// Notes that a node of `line` is about to run, and that `printed` bytes are out.
    pub(crate) fn visit(&mut self, line: u32, printed: u64) {
        if printed != self.printed && self.line != self.printing_line {
            self.printing_line = self.line;
            self.record(&format!("O {} {}\n", self.printed, self.line.unwrap_or(line)));
        }
        self.printed = printed;
        if self.line.replace(line) != Some(line) && self.reached.insert(line) {
            self.record(&format!("R {line}\n"));
        }
    }

    fn record(&mut self, text: &str) {
        // The trace only adds detail to a report, so a failure must not change the run.
        let _ = self.file.write_all(text.as_bytes());
    }
}
