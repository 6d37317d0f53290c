//! Runs every case under `tests/cases`, natively and interpreted. Adding a test is adding a file.
//!
//! Beside `DIALECT[-KIND]/NAME.bas` lie `NAME.out`, its transcript, and if it needs them `NAME.in`
//! (keys), `NAME.args` (flags), `NAME.with/` (files to start with) and `NAME.files/` (files that
//! it must write).

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Failed, Trial};
use support::{ENGINES, Scratch, basc, children, difference, outcome, project};

const CONTROL_Z: u8 = 0x1A;

fn main() {
    let mut trials = Vec::new();
    for folder in children(&project("tests/cases")) {
        let is_program = |path: &PathBuf| path.extension().is_some_and(|it| it == "bas");
        for program in children(&folder).into_iter().filter(is_program) {
            for engine in ENGINES {
                let stem = program.with_extension("");
                let name = format!("{}/{}::{engine}", name_of(&folder), name_of(&stem));
                let program = program.clone();
                trials.push(Trial::test(name, move || check(&program, engine)));
            }
        }
    }
    assert!(!trials.is_empty());
    libtest_mimic::run(&Arguments::from_args(), trials).exit()
}

fn check(program: &Path, engine: &str) -> Result<(), Failed> {
    let optional = |extension| fs::read(program.with_extension(extension)).unwrap_or_default();
    let scratch = Scratch::new();
    for input in children(&program.with_extension("with")).iter().chain([&program.into()]) {
        scratch.copy(input, input.file_name().unwrap().as_ref());
    }
    let dialect = name_of(program.parent().unwrap()).split('-').next().unwrap();
    let mut command = scratch.command(basc());
    command.args([engine, name_of(program), "--dialect", dialect]);
    command.args(String::from_utf8(optional("args"))?.split_whitespace());

    let ran = outcome(&mut command, &optional("in"));
    // The end, a BASIC error, or the end of the keys.
    if !matches!(ran.status, Some(0 | 1 | 3)) {
        return Err(format!("exit status {:?}\n{}", ran.status, ran.output).into());
    }
    let transcript = fs::read_to_string(program.with_extension("out"))?;
    if let Some(text) = difference(&visible_lines(&transcript), &visible_lines(&ran.output)) {
        return Err(format!("the transcript differs {text}").into());
    }
    let written = children(scratch.path());
    for model in children(&program.with_extension("files")) {
        let name = name_of(&model);
        let file = written.iter().find(|it| name_of(it).eq_ignore_ascii_case(name));
        let file = file.ok_or_else(|| format!("{name} was not written"))?;
        if let Some(text) = difference(&pieces(&model)?, &pieces(file)?) {
            return Err(format!("{name} differs {text}").into());
        }
    }
    Ok(())
}

fn name_of(path: &Path) -> &str {
    path.file_name().unwrap().to_str().unwrap()
}

/// A screen shows neither trailing blanks nor blank lines at either end.
fn visible_lines(text: &str) -> Vec<&str> {
    let lines = text.trim_end().split('\n').map(str::trim_end);
    lines.skip_while(|line| line.is_empty()).collect()
}

/// A file without its final Ctrl-Z bytes, in short printable pieces.
fn pieces(path: &Path) -> std::io::Result<Vec<String>> {
    let mut bytes = fs::read(path)?;
    while bytes.pop_if(|last| *last == CONTROL_Z).is_some() {}
    let pieces = bytes.split_inclusive(|&byte| byte == b'\n').flat_map(|line| line.chunks(48));
    Ok(pieces.map(|piece| piece.escape_ascii().to_string()).collect())
}
