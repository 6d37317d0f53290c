//! Splices included files into the text, and remembers where each line came from.

use crate::diagnostic::Diagnostic;
use crate::parse::Settings;

const DEEPEST_INCLUDE: usize = 6;
const LONGEST_TEXT: usize = 4 << 20;
const DIRECTIVES: [&[u8]; 6] = [b"INCLUDE", b"LIST", b"NOLIST", b"PAGE", b"EJECT", b"CHAIN"];

/// The text as the original's listing showed it: each included file follows its `%INCLUDE`.
#[derive(Default)]
pub struct Source {
    pub text: Vec<u8>,
    pub lines: Vec<Line>,
}

pub struct Line {
    /// Offsets into the text, without the line end.
    pub start: usize,
    pub end: usize,
    pub is_directive: bool,
    /// Why a directive could not be obeyed.
    pub fault: Option<String>,
    /// Its number in the main file, or that of the `%INCLUDE` there.
    number: u32,
    /// The included file that holds it, and its number there.
    origin: Option<(String, u32)>,
}

impl Source {
    pub fn new(text: &[u8], settings: Settings) -> Source {
        let mut source = Source::default();
        source.add(text, &mut Vec::new(), 0, settings);
        source
    }

    /// Gives a diagnostic the line that the user's editor shows.
    pub fn locate(&self, diagnostic: &mut Diagnostic) {
        let Some(span) = diagnostic.span else { return };
        let index = self.lines.partition_point(|line| line.end < span.start);
        let Some(line) = self.lines.get(index).or(self.lines.last()) else { return };
        diagnostic.line = Some(line.number);
        if let Some((name, number)) = &line.origin {
            diagnostic.message += &format!(" (in line {number} of the included file {name})");
        }
    }

    /// `open` names the files that are being included, for line `outer` of the main file.
    fn add(&mut self, text: &[u8], open: &mut Vec<String>, outer: u32, settings: Settings) {
        for (line, own) in text.split_inclusive(|&byte| byte == b'\n').zip(1..) {
            let (start, line) = (self.text.len(), line.strip_suffix(b"\n").unwrap_or(line));
            self.text.extend(line.iter().chain(b"\n"));
            let (directive, index) = (directive(line), self.lines.len());
            let number = if open.is_empty() { own } else { outer };
            self.lines.push(Line {
                start,
                end: start + line.len(),
                is_directive: directive.is_some(),
                fault: None,
                number,
                origin: open.last().map(|name| (name.clone(), own)),
            });
            if let Some((b"INCLUDE", rest)) = directive {
                self.lines[index].fault = self.include(rest, open, number, settings).err();
            }
        }
    }

    fn include(
        &mut self,
        rest: &[u8],
        open: &mut Vec<String>,
        number: u32,
        settings: Settings,
    ) -> Result<(), String> {
        let mut words = rest.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let word = words.next().ok_or("%INCLUDE needs the name of a file")?;
        let name = word.to_ascii_uppercase().escape_ascii().to_string();
        if open.contains(&name) {
            return Err(format!("{name} includes itself"));
        }
        if open.len() == DEEPEST_INCLUDE {
            return Err(format!("includes are nested more than {DEEPEST_INCLUDE} deep"));
        }
        if self.text.len() > LONGEST_TEXT {
            return Err(format!("the includes make more than {LONGEST_TEXT} bytes of text"));
        }
        let text = (settings.include)(word).ok_or(format!("cannot find {name} to include"))?;
        open.push(name);
        self.add(&text, open, number, settings);
        open.pop();
        Ok(())
    }
}

/// The directive that a line holds, and what follows its name.
fn directive(line: &[u8]) -> Option<(&'static [u8], &[u8])> {
    let rest = line.trim_ascii_start().strip_prefix(b"%")?.trim_ascii_start();
    let (word, rest) = rest.split_at(rest.iter().take_while(|it| it.is_ascii_alphabetic()).count());
    Some((DIRECTIVES.into_iter().find(|name| name.eq_ignore_ascii_case(word))?, rest))
}
