//! Writes a BASIC program with labels, and numbers its lines at the end.

use std::fmt;

#[derive(Default)]
pub struct Listing {
    lines: Vec<String>,
    /// The index of each label's line.
    labels: Vec<usize>,
}

/// Stands for a line number in the text of a line.
#[derive(Clone, Copy)]
pub struct Label(usize);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "@{}@", self.0)
    }
}

impl Listing {
    /// Adds a line, or several.
    pub fn push(&mut self, text: impl AsRef<str>) {
        self.lines.extend(text.as_ref().lines().map(String::from));
    }

    /// Adds a statement to the last line, unless that is long or a label points past it.
    pub fn join(&mut self, statement: &str) {
        let is_labelled = self.labels.contains(&self.lines.len());
        match self.lines.last_mut().filter(|last| last.len() + statement.len() < 70) {
            Some(last) if !is_labelled => *last += &format!(":{statement}"),
            _ => self.push(statement),
        }
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(usize::MAX);
        Label(self.labels.len() - 1)
    }

    /// Points a label at the next line.
    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = self.lines.len();
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub fn finish(self) -> String {
        let number = |index: usize| (index + 10).to_string();
        let mut text = String::new();
        for (index, line) in self.lines.iter().enumerate() {
            let pieces = line.split('@').enumerate().map(|(at, piece)| match at % 2 {
                0 => piece.to_string(),
                _ => number(self.labels[piece.parse::<usize>().unwrap()]),
            });
            text += &format!("{} {}\n", number(index), pieces.collect::<String>());
        }
        text
    }
}
