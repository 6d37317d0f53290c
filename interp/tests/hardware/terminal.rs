//! Programs in a pty, seen through a terminal emulator.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use pty_process::blocking::{Pts, Pty};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, tcgetattr};
use vt100::Color;

use crate::{Program, Running, eventually};

pub struct Session {
    pty: Pty,
    /// Kept open, so that the terminal's settings outlast the program.
    pts: Pts,
    emulator: vt100::Parser,
    pub running: Running,
}

impl Session {
    pub fn start(command: &Command, rows: u16, columns: u16) -> Session {
        let (pty, pts) = pty_process::blocking::open().unwrap();
        pty.resize(pty_process::Size::new(rows, columns)).unwrap();
        rustix::io::ioctl_fionbio(&pty, true).unwrap();
        // A test run in a shell's background would pass on that it ignores Ctrl-C.
        let mut in_pty = pty_process::blocking::Command::new("/usr/bin/env")
            .arg("--default-signal=INT")
            .arg(command.get_program())
            .args(command.get_args())
            .current_dir(command.get_current_dir().unwrap());
        for (name, value) in command.get_envs() {
            in_pty = match value {
                Some(value) => in_pty.env(name, value),
                None => in_pty.env_remove(name),
            };
        }
        let running = Running(in_pty.spawn_borrowed(&pts).unwrap());
        Session { pty, pts, emulator: vt100::Parser::new(rows, columns, 100), running }
    }

    /// Waits until the terminal is in a state.
    pub fn until(&mut self, is_reached: impl Fn(&vt100::Screen) -> bool) -> &vt100::Screen {
        let reached = eventually(|| {
            let mut bytes = Vec::new();
            let _ = self.pty.read_to_end(&mut bytes);
            self.emulator.process(&bytes);
            is_reached(self.emulator.screen()).then_some(())
        });
        assert!(reached.is_some(), "the terminal shows:\n{}", self.emulator.screen().contents());
        self.emulator.screen()
    }

    pub fn shows(&mut self, text: &str) -> &vt100::Screen {
        self.until(|screen| screen.contents().contains(text))
    }

    pub fn press(&mut self, keys: &str) {
        self.pty.write_all(keys.as_bytes()).unwrap();
    }

    fn is_cooked(&self) -> bool {
        tcgetattr(&self.pts).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
    }
}

fn start(text: &str) -> (Program, Session) {
    let program = Program::new("ibm", text);
    let session = Session::start(&program.command(), 25, 80);
    (program, session)
}

#[test]
fn cells_have_their_place_colours_and_characters_while_the_program_computes() {
    let (_program, mut session) = start(
        "10 CLS:COLOR 14,1:LOCATE 5,10:PRINT CHR$(201);CHR$(1);:LOCATE 25,80:PRINT \"x\";
         20 A=A+1:GOTO 20",
    );
    let screen = session.shows("x");
    assert_eq!(screen.contents_between(4, 9, 4, 11), "╔☺");
    let corner = screen.cell(24, 79).unwrap();
    assert_eq!(
        (corner.contents(), corner.fgcolor(), corner.bgcolor()),
        ("x", Color::Idx(11), Color::Idx(4))
    );
    session.press("\x03");
    session.shows("Break in 20");
    assert!(session.running.status().success() && session.is_cooked());
}

#[test]
fn a_line_can_be_edited_and_plain_output_stays_in_view() {
    let (_program, mut session) =
        start("10 PRINT \"Hello\":INPUT \"Name\";N$:PRINT \"<\";N$;\">\"");
    session.shows("Name? ");
    session.press("junk\x1b");
    session.until(|screen| screen.cursor_position() == (1, 6));
    session.press("\x15Bdxa\x1b[D\x7f\x1b[HA\r");
    assert!(session.running.status().success());
    let screen = session.shows(">");
    assert_eq!(
        screen.contents().lines().map(str::trim_end).collect::<Vec<_>>(),
        ["Hello", "Name? Ada", "<Ada>"]
    );
}

#[test]
fn cursor_and_function_keys_give_extended_codes_or_fire_traps() {
    let (_program, mut session) = start(
        "10 KEY 2,\"\":ON KEY(1) GOSUB 50:KEY(1) ON:CLS:PRINT \"go\"
         20 K$=INKEY$:IF LEN(K$)<2 THEN 20
         30 PRINT ASC(RIGHT$(K$,1));:GOTO 20
         50 PRINT \"F1\";:RETURN",
    );
    session.shows("go");
    session.press("\x1b[A\x1bOQ\x1b[6~");
    session.shows(" 72  60  81");
    session.press("\x1bOP");
    session.shows(" 81 F1");
}

#[test]
fn the_mouse_is_the_pen() {
    let (_program, mut session) =
        start("10 ON PEN GOSUB 30:PEN ON\n20 GOTO 20\n30 PRINT \"at\";PEN(6);PEN(7):END");
    session.until(|screen| screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None);
    session.press("\x1b[<0;33;7M");
    session.shows("at 7  33");
    session.until(|screen| screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None);
}

#[test]
fn signals_leave_the_terminal_as_it_was() {
    for signal in [Signal::TERM, Signal::HUP, Signal::USR1] {
        let (_program, mut session) =
            start("10 COLOR 4,2:CLS:PRINT \"on\"\n20 IF INKEY$=\"\" THEN 20");
        assert!(session.shows("on").hide_cursor() && !session.is_cooked());
        kill_process(Pid::from_child(&session.running.0), signal).unwrap();
        let screen = session.until(|screen| !screen.hide_cursor());
        assert_eq!(screen.bgcolor(), Color::Default);
        assert!(!session.running.status().success() && session.is_cooked());
    }
}

#[test]
fn a_small_terminal_is_told_so() {
    let program = Program::new("ibm", "10 CLS:A$=INPUT$(1)");
    Session::start(&program.command(), 12, 60).shows("too small: the program needs 80x25");
}

#[test]
fn without_a_display_graphics_are_half_blocks() {
    let (_program, mut session) =
        start("10 SCREEN 7:LINE(0,0)-(159,99),4,BF:LOCATE 20,1:PRINT \"text\"");
    let screen = session.shows("text");
    assert_eq!(screen.cell(11, 39).unwrap().bgcolor(), Color::Idx(1));
    let edge = screen.cell(12, 39).unwrap();
    assert_eq!(
        (edge.contents(), edge.fgcolor(), edge.bgcolor()),
        ("▀", Color::Idx(1), Color::Idx(0))
    );
    assert_eq!(screen.cell(11, 40).unwrap().bgcolor(), Color::Default);
}

#[test]
fn a_closed_pipe_ends_an_endless_program() {
    let program = Program::new("ibm", "10 PRINT \"y\":GOTO 10");
    let mut command = program.command();
    let mut running =
        Running(command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
    drop(running.0.stdout.take());
    assert_eq!(running.status().code(), Some(1));
}
