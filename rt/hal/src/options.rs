//! The flags that every executable takes.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::DateTime;

/// The run-time flags, parsed.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Upper-case drive letters, and their folders or images.
    pub drives: Vec<(u8, PathBuf)>,
    /// Upper-case drive letters, and the names of their images' formats.
    pub disk_formats: Vec<(u8, String)>,
    pub printer: Option<PathBuf>,
    pub serial: Vec<(u8, PathBuf)>,
    pub display: DisplayChoice,
    pub screenshot: Option<PathBuf>,
    pub screen_text: Option<PathBuf>,
    pub audio: Option<PathBuf>,
    /// Where the virtual clock starts. Without it the clock is the host's.
    pub clock: Option<DateTime>,
    pub allow_shell: bool,
    pub reader: Option<PathBuf>,
    pub punch: Option<PathBuf>,
    pub cassette: Option<PathBuf>,
    /// The program's own command line.
    pub arguments: Vec<OsString>,
    /// How many backward jumps, polls and clock reads the run may make.
    pub budget: Option<u64>,
}

/// Where the screen appears.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DisplayChoice {
    #[default]
    Auto,
    Terminal,
    Window,
    None,
}

/// A command line that does not start the program, and what to print for it.
#[derive(Debug, PartialEq, Eq)]
pub enum Usage {
    Help(String),
    Wrong(String),
}

const HELP: &str = "\
A BASIC program, compiled by basc.

Usage: PROGRAM [FLAGS] [--] [ARGUMENTS]

  --drive A=PATH        mount a folder or disk image (default: the current folder)
  --disk-format A=NAME  name the format of that drive's image
  --printer FILE        receive the printer's output (default: printer.txt)
  --serial N=PATH       use a serial port, pty or file as port N
  --reader FILE         feed the paper-tape reader
  --punch FILE          receive the punch's output (default: punch.txt)
  --cassette FILE       use FILE as the cassette
  --display WHERE       auto, terminal, window or none
  --screenshot FILE     save the last screen as a PNG picture
  --screen-text FILE    save the last screen as text
  --audio FILE          save the sound as a WAV file
  --clock DATE-TIME     start a virtual clock there, as in 1982-05-07T09:00:00
  --budget N            stop after N backward jumps, polls and clock reads
  --allow-shell         let the program run host commands
  --help                print this
";

impl Options {
    /// Parses a command line, without the executable's own name.
    pub fn parse(args: Vec<OsString>) -> Result<Options, Usage> {
        let mut options = Options::default();
        let mut parser = lexopt::Parser::from_args(args);
        loop {
            // There are no short flags, so `-5` belongs to the program.
            let is_plain = |arg: &std::ffi::OsStr| !arg.as_encoded_bytes().starts_with(b"--");
            let Some(mut rest) = parser.try_raw_args() else {
                return Err(wrong("--allow-shell takes no value"));
            };
            while let Some(argument) = rest.next_if(is_plain) {
                options.arguments.push(argument);
            }
            if rest.next_if(|arg| arg == "--").is_some() {
                options.arguments.extend(rest);
                return Ok(options);
            }
            let Ok(Some(lexopt::Arg::Long(flag))) = parser.next() else { return Ok(options) };
            let flag = flag.to_owned();
            options.set(&flag, &mut parser)?;
        }
    }

    fn set(&mut self, flag: &str, parser: &mut lexopt::Parser) -> Result<(), Usage> {
        let mut value = || parser.value().map_err(|_| wrong(&format!("--{flag} needs a value")));
        let needs = |form: &str| wrong(&format!("--{flag} needs {form}"));
        match flag {
            "help" => return Err(Usage::Help(HELP.to_owned())),
            "allow-shell" => self.allow_shell = true,
            "printer" => self.printer = Some(value()?.into()),
            "reader" => self.reader = Some(value()?.into()),
            "punch" => self.punch = Some(value()?.into()),
            "cassette" => self.cassette = Some(value()?.into()),
            "screenshot" => self.screenshot = Some(value()?.into()),
            "screen-text" => self.screen_text = Some(value()?.into()),
            "audio" => self.audio = Some(value()?.into()),
            "drive" => {
                let pair = keyed(value()?, u8::is_ascii_alphabetic);
                let (letter, path) = pair.ok_or_else(|| needs("LETTER=PATH, as in A=games"))?;
                self.drives.push((letter, path.into()));
            }
            "disk-format" => {
                let pair = keyed(value()?, u8::is_ascii_alphabetic);
                let (letter, name) = pair.ok_or_else(|| needs("LETTER=NAME"))?;
                self.disk_formats.push((letter, name.to_string_lossy().into_owned()));
            }
            "serial" => {
                let pair = keyed(value()?, u8::is_ascii_digit);
                let (digit, path) = pair.ok_or_else(|| needs("DIGIT=PATH, as in 1=/dev/ttyS0"))?;
                self.serial.push((digit - b'0', path.into()));
            }
            "display" => {
                self.display = match value()?.as_encoded_bytes() {
                    b"auto" => DisplayChoice::Auto,
                    b"terminal" => DisplayChoice::Terminal,
                    b"window" => DisplayChoice::Window,
                    b"none" => DisplayChoice::None,
                    _ => return Err(needs("auto, terminal, window or none")),
                }
            }
            "clock" => {
                let start = value()?.to_str().and_then(DateTime::parse);
                self.clock = Some(start.ok_or_else(|| needs("a time like 1982-05-07T09:00:00"))?);
            }
            "budget" => {
                let count = value()?.to_str().and_then(|text| text.parse().ok());
                self.budget = Some(count.ok_or_else(|| needs("a whole number"))?);
            }
            _ => return Err(wrong(&format!("there is no flag --{flag}"))),
        }
        Ok(())
    }
}

fn wrong(cause: &str) -> Usage {
    Usage::Wrong(format!("{cause}; see --help"))
}

/// Splits `K=VALUE`, where the key is one character.
fn keyed(pair: OsString, is_key: fn(&u8) -> bool) -> Option<(u8, OsString)> {
    match pair.as_encoded_bytes() {
        [key, b'=', value @ ..] if is_key(key) && !value.is_empty() => {
            Some((key.to_ascii_uppercase(), crate::sys::os_string(value)))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Options, Usage> {
        Options::parse(line.split(' ').map(OsString::from).collect())
    }

    #[test]
    fn flags_mix_with_the_programs_arguments() {
        let options = parse("one --drive b=x=y -5 --serial=2=p --budget 9 -- --help").unwrap();
        assert_eq!(options.drives, [(b'B', PathBuf::from("x=y"))]);
        assert_eq!(options.serial, [(2, PathBuf::from("p"))]);
        assert_eq!(options.budget, Some(9));
        assert_eq!(options.arguments, ["one", "-5", "--help"]);
    }

    #[test]
    fn wrong_usage_names_the_flag() {
        for line in [
            "--drive AB=x",
            "--audio",
            "--display tv",
            "--clock 1982-02-30T09:00:00",
            "--allow-shell=1",
            "--colour",
        ] {
            let flag = line.split([' ', '=']).next().unwrap();
            assert!(
                matches!(parse(line), Err(Usage::Wrong(text)) if text.contains(flag)),
                "{line}"
            );
        }
        assert!(matches!(parse("--help"), Err(Usage::Help(_))));
    }
}
