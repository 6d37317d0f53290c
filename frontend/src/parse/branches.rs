//! IF and ELSE as in Microsoft's BASICs: a branch runs to its ELSE or to the end of the line.

use super::builder::Builder;
use crate::ast::{Kind, Label};

/// The jumps of the current line that have no target yet.
#[derive(Default)]
pub struct Branches {
    /// Where each IF goes when it is false, until its ELSE is found.
    ifs: Vec<Label>,
    line_ends: Vec<Label>,
}

impl Branches {
    /// Opens an IF, and gives the place to go when it is false.
    pub fn open(&mut self, builder: &mut Builder) -> Label {
        let otherwise = builder.label();
        self.ifs.push(otherwise);
        otherwise
    }

    /// ELSE belongs to the nearest open IF. Running into it ends the line.
    pub fn otherwise(&mut self, builder: &mut Builder) {
        let line_end = builder.label();
        self.line_ends.push(line_end);
        builder.emit(Kind::Goto(line_end));
        if let Some(label) = self.ifs.pop() {
            builder.place(label);
        }
    }

    pub fn end_line(&mut self, builder: &mut Builder) {
        if !self.ifs.is_empty() || !self.line_ends.is_empty() {
            // The labels must not land on an empty statement at the line's end, which has hooks.
            builder.emit(Kind::Nothing);
        }
        self.ifs.drain(..).chain(self.line_ends.drain(..)).for_each(|label| builder.place(label));
    }
}
