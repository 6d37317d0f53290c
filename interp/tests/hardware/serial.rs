//! COM1 through a pty or a file, and the cassette.

use std::io::{Read, Write, read_to_string};
use std::process::Stdio;

use rustix::termios::{tcgetattr, ttyname};

use crate::{Program, Running, eventually};

#[test]
fn com1_talks_both_ways_at_the_speed_asked_for() {
    let program = Program::new(
        "ibm",
        "10 OPEN \"COM1:1200,N,8\" AS 1:PRINT EOF(1);LOC(1):PRINT#1,\"WHO\"
         20 LINE INPUT#1,A$:PRINT A$:ON COM(1) GOSUB 40:COM(1) ON:PRINT#1,\"MORE\";
         30 GOTO 30
         40 PRINT INPUT$(3,1):END",
    );
    let (mut line, port) = pty_process::blocking::open().unwrap();
    rustix::io::ioctl_fionbio(&line, true).unwrap();
    let flag = format!("--serial=1={}", ttyname(&port, Vec::new()).unwrap().to_str().unwrap());
    let mut command = program.command();
    command.arg(flag).stdin(Stdio::null()).stdout(Stdio::piped());
    let mut running = Running(command.spawn().unwrap());

    for (question, answer) in [("WHO\r", "ADA\r"), ("MORE", "abc")] {
        let mut heard = Vec::new();
        eventually(|| {
            let _ = line.read_to_end(&mut heard);
            (heard.len() >= question.len()).then_some(())
        });
        assert_eq!(heard, question.as_bytes());
        line.write_all(answer.as_bytes()).unwrap();
    }
    assert!(running.status().success());
    assert_eq!(tcgetattr(&port).unwrap().output_speed(), 1200);
    assert_eq!(read_to_string(running.0.stdout.take().unwrap()).unwrap(), "-1  0 \nADA\nabc\n");
}

#[test]
fn a_file_stands_for_a_port_and_a_tape_keeps_files() {
    let program = Program::new(
        "ibm",
        "10 WIDTH \"COM2:\",4:OPEN \"COM2:,,,,LF\" AS 1 LEN=3:FIELD 1,3 AS F$:GET 1,3:PRINT#1,F$+F$
         20 OPEN \"CAS1:A\" FOR OUTPUT AS 2:PRINT#2,7:CLOSE:X%=258:BSAVE \"CAS1:A\",VARPTR(X%),2
         30 OPEN \"CAS1:\" FOR INPUT AS 2:INPUT#2,N:Y%=0:BLOAD \"cas1:a\",VARPTR(Y%):PRINT N;Y%
         40 ON ERROR GOTO 50:OPEN \"COM1:\" AS 1:OPEN \"COM2:301\" AS 1:BLOAD \"CAS1:B\":END
         50 PRINT ERR;:RESUME NEXT",
    );
    std::fs::write(program.path("line"), "abcd").unwrap();
    let output = program.command().args(["--serial", "2=line", "--cassette", "tape"]).output();
    assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), " 7  258 \n 68  64  53 ");
    assert_eq!(std::fs::read_to_string(program.path("line")).unwrap(), "abcdabca\r\nbc\r\n");
}
