//! The headless console: transcripts, the screen, and a piped keyboard.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

use basc_hal::{DateTime, Hardware, Key, Model, Options, Stop};

#[derive(Clone, Default)]
struct Shared(Rc<RefCell<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gives the transcript and the screen after `program`.
fn run(model: Model, keys: &str, program: impl FnOnce(&mut Hardware)) -> (String, String) {
    let options = Options { clock: DateTime::parse("1982-05-07T09:00:00"), ..Options::default() };
    let out = Shared::default();
    let sink = Box::new(out.clone());
    let mut hardware = Hardware::headless(&options, model, keys.as_bytes(), sink).unwrap();
    program(&mut hardware);
    hardware.finish().unwrap();
    let screen = String::from_utf8(hardware.console.screen.to_text()).unwrap();
    (String::from_utf8(out.0.take()).unwrap(), screen.trim_end().to_owned())
}

#[test]
fn the_pc_wraps_as_soon_as_the_last_column_is_written() {
    let (transcript, screen) = run(Model::IbmPc, "", |pc| {
        pc.write(&[b'a'; 80]);
        assert_eq!(pc.column(), 0);
        pc.newline();
        pc.write(b"\x01\tb\x07\x1d\x1dc");
    });
    assert_eq!(transcript, "a".repeat(80) + "\n\n☺       bc");
    assert_eq!(screen, "a".repeat(80) + "\n\n☺      cb");
}

#[test]
fn terminal_codes_move_the_cursor_and_stay_out_of_the_transcript() {
    let codes = b"old\x1a\x1b=!\"adm\x1bY  vt52\x1bD\x1bK\x1b[3;2Hansi\r\n";
    let (transcript, screen) = run(Model::Terminal, "", |terminal| terminal.write(codes));
    assert_eq!(transcript, "oldadmvt52ansi\n");
    assert_eq!(screen, "vt5\n  adm\n ansi");
}

#[test]
fn piped_lines_are_echoed_whatever_their_line_ends() {
    let (transcript, _) = run(Model::IbmPc, "\u{feff}é\r\n\nb\rc", |pc| {
        for expected in [&b"\x82"[..], b"", b"b", b"c"] {
            assert_eq!(pc.read_line(true).unwrap(), expected);
        }
        assert_eq!(pc.read_line(true), Err(Stop::InputEnded));
    });
    assert_eq!(transcript, "é\n\nb\nc\n");
}

#[test]
fn polling_for_ever_ends_the_run_unless_something_is_shown() {
    run(Model::IbmPc, "y", |pc| {
        pc.drain_keys();
        assert_eq!(pc.poll_key(), Ok(Some(Key::Char(b'y'))));
        for _ in 0..2 {
            assert!((0..300_000).all(|_| pc.poll_key() == Ok(None)));
            pc.write(b".");
        }
        assert_eq!((0..600_000).find_map(|_| pc.poll_key().err()), Some(Stop::InputEnded));
    });
}

#[test]
fn the_virtual_clock_moves_only_with_the_program() {
    run(Model::IbmPc, "", |pc| {
        assert_eq!(pc.read_clock().unwrap().micros_since_midnight(), 9 * 3_600_000_000);
        pc.tick(2000).unwrap();
        pc.pace(1_000_000);
        assert_eq!(pc.read_clock().unwrap().second, 3);
    });
}
