//! The little languages that a running program hands to PRINT USING, DRAW and PLAY.
//!
//! An input is a byte that picks the setting, and lines, which become the strings and numbers of a
//! program. The interpreter runs it on headless hardware.

use std::rc::Rc;

use basc_hal::{DateTime, Hardware, Options};
use basc_interp::SourceLibrary;
use basc_rt::chain::Program;
use basc_rt::{DialectId, Language, Machine};

/// The lines are the format and the values. baZic has `%` formats in place of USING.
pub fn using(input: &[u8]) {
    let [choice, rest @ ..] = input else { return };
    let mut lines = rest.split(|&byte| byte == b'\n');
    let format = lines.next().unwrap_or_default();
    let (dialect, start, separator) = match choice % 5 {
        0 => (DialectId::Ibm, [b"USING ", &literal(format)[..]].concat(), b";"),
        1 => (DialectId::Tdl, [b"USING ", &literal(format)[..]].concat(), b";"),
        2 => (DialectId::Cbasic, [b"USING ", &literal(format)[..]].concat(), b";"),
        3 => (DialectId::Cbasic1, [b"USING ", &literal(format)[..]].concat(), b";"),
        _ => (DialectId::Bazic, [b"%", &only(format, b"AC$+Z#IFE")[..]].concat(), b","),
    };
    let value = |line: &[u8]| match line.first() {
        Some(b'0'..=b'9' | b'-' | b'.') => only(line, b"+-.ED#!%"),
        _ => literal(line),
    };
    let items: Vec<_> = [start].into_iter().chain(lines.map(value)).collect();
    run(dialect, [b"10 PRINT ", &items.join(&separator[..])[..], b"\n"].concat());
}

pub fn draw(input: &[u8]) {
    let [choice, rest @ ..] = input else { return };
    let mode = [1, 2, 7, 8, 9][usize::from(choice % 5)];
    let view = ["", ":VIEW(20,20)-(90,70)", ":WINDOW(-1,-1)-(1,1)"][usize::from(choice / 5 % 3)];
    run_macro(&format!("SCREEN {mode}{view}:DRAW A$:DRAW B$"), rest);
}

pub fn play(input: &[u8]) {
    run_macro("PLAY A$:PLAY B$", input);
}

pub fn using_seeds() -> Vec<Vec<u8>> {
    let seeds = [
        "##.## +#.#^^^^ **$#,###.#- _#\n1.005\n-1.5D-30\n1234567",
        "! \\  \\ & / / 'LL 'RRR 'CC 'E\nONE\nTWO\nTHREE\nFOUR",
        "$$###.##- .### -##.# **#\n-12.345\n.00049\n9.9999E37\n0",
        "C$12F2\n1234567.8\n-.005",
        "Z#12E4\n1E-60\n9.9999999E62",
        "A+8I\n32767\n-1",
    ];
    (b'0'..b'5').flat_map(|it| seeds.map(|seed| [&[it], seed.as_bytes()].concat())).collect()
}

pub fn draw_seeds() -> Vec<Vec<u8>> {
    let seeds = [
        "BM50,50 C2 U20 R20 D20 L20 BE5 P1,2\nS8 A1 NE9 F9 G9 H9",
        "TA45 M+30,-10 XB$; R=N%; M=X;,=T(2);\nTA-=N%; U5; XS$(1);\nC=D#; S255 R999",
    ];
    (b'0'..b'?').map(|it| [&[it], seeds[usize::from(it % 2)].as_bytes()].concat()).collect()
}

pub fn play_seeds() -> Vec<Vec<u8>> {
    let seeds = [
        "MB T120 O3 L8 C D# E- F4. G+16 P4 >A <B\nMF ML N37 MS N0 MN C..",
        "XB$; O=N%; L=T(2); N=X;\nT255 XC$; XS$(1);\nC64 V9",
    ];
    seeds.map(Vec::from).into()
}

/// Runs statements with the first three lines as `A$`, `B$` and `C$`, among other variables.
fn run_macro(statements: &str, input: &[u8]) {
    let mut text = b"10 N%=3:X=40.5:D#=1D30:DIM T(3),S$(2):T(2)=7:S$(1)=\"C1\"\n".to_vec();
    for (name, line) in [b'A', b'B', b'C'].into_iter().zip(input.split(|&byte| byte == b'\n')) {
        text.extend([&[b'2', name - b'A' + b'0', b' ', name][..], b"$=", &literal(line)].concat());
        text.push(b'\n');
    }
    text.extend(format!("30 ON ERROR GOTO 50\n40 {statements}:END\n50 RESUME NEXT\n").bytes());
    run(DialectId::Ibm, text);
}

fn run(dialect: DialectId, text: Vec<u8>) {
    let language = Language::new(dialect.dialect());
    let clock = DateTime::parse("1982-05-07T09:00:00");
    let options = Options { clock, budget: Some(10_000), ..Options::default() };
    let hardware = Hardware::headless(&options, language.model, b"", Box::new(std::io::sink()));
    let library = Rc::new(SourceLibrary::default());
    let mut machine = Machine::new(language, options, hardware.expect("no file is named"), library);
    basc_rt::driver::run_on(&mut machine, Program { text: text.into(), ..Program::default() });
}

/// A string expression for any bytes.
fn literal(bytes: &[u8]) -> Vec<u8> {
    let mut text = vec![b'"'];
    for &byte in bytes {
        match byte {
            b' ' | b'!' | b'#'..=b'~' => text.push(byte),
            _ => text.extend(format!("\"+CHR$({byte})+\"").bytes()),
        }
    }
    text.push(b'"');
    text
}

/// The digits and the `marks` in a line, which cannot spell another statement.
fn only(line: &[u8], marks: &[u8]) -> Vec<u8> {
    line.iter().copied().filter(|byte| byte.is_ascii_digit() || marks.contains(byte)).collect()
}
