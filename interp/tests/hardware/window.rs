//! A window on a virtual X display.

use std::io::{BufRead, BufReader, read_to_string};
use std::process::{Command, Stdio};

use crate::{Program, Running, eventually, has_tool};

/// A pixel of Xvfb's frame buffer, which is an XWD file.
fn pixel(file: &[u8], x: usize, y: usize) -> [u8; 3] {
    let field =
        |index: usize| u32::from_be_bytes(file[4 * index..][..4].try_into().unwrap()) as usize;
    let (header_bytes, row_bytes, colours) = (field(0), field(12), field(19));
    let at = header_bytes + 12 * colours + y * row_bytes + 4 * x;
    [file[at + 2], file[at + 1], file[at]]
}

#[test]
fn a_window_shows_the_picture_and_takes_keys_and_clicks() {
    if !["Xvfb", "xdotool"].iter().all(|tool| has_tool(tool, "the window test")) {
        return;
    }
    let program = Program::new(
        "ibm",
        "10 SCREEN 7:PEN ON:LINE(0,0)-(159,99),12,BF:LINE(160,100)-(319,199),1,BF
         20 IF PEN(0)=0 THEN 20 ELSE PRINT PEN(1);PEN(2)
         30 K$=INKEY$:IF K$=\"\" THEN 30
         40 PRINT ASC(RIGHT$(K$,1));:IF K$<>\"Q\" THEN 30",
    );
    let mut xvfb = Command::new("Xvfb");
    xvfb.args([
        "-displayfd",
        "1",
        "-terminate",
        "-nolisten",
        "tcp",
        "-screen",
        "0",
        "640x480x24",
        "-fbdir",
    ]);
    xvfb.arg(program.path("")).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = Running(xvfb.spawn().unwrap());
    let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let display = format!(":{number}");

    let mut command = program.command();
    command.args(["--display", "window"]).env("DISPLAY", &display);
    let mut running = Running(command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap());
    let expected = [[0xFF, 0x55, 0x55], [0, 0, 0], [0, 0, 0xAA]];
    let is_drawn = eventually(|| {
        let file = std::fs::read(program.path("Xvfb_screen0")).ok()?;
        ([(319, 239), (320, 239), (639, 479)].map(|(x, y)| pixel(&file, x, y)) == expected)
            .then_some(())
    });
    assert!(is_drawn.is_some(), "the picture should have appeared");

    let input = "mousemove 200 120 click 1 key a Up shift+q";
    let typed = Command::new("xdotool").args(input.split(' ')).env("DISPLAY", &display).status();
    assert!(typed.unwrap().success() && running.status().success());
    let transcript = read_to_string(running.0.stdout.take().unwrap()).unwrap();
    assert_eq!(transcript, " 100  50 \n 97  72  81 ");
    // It ends with its last client, and only then removes its socket.
    server.status();
}
