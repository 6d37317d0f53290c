//! Runs the commands that the README and the guides show, beside a copy of the examples.
//!
//! Those are a page's `sh` blocks, and the table cells that are a whole command on the examples.

#![cfg(unix)]

mod support;

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use support::{Scratch, basc, outcome, project};

/// Enough to end any game that a page starts.
const KEYS: &str = "yes 0";
/// Commands that a page shows but a test cannot run as they are.
const STAND_INS: [(&str, &str); 2] = [
    // This test is a part of `cargo test`, and has the `basc` that `cargo run` would build.
    ("cargo", r#"case $* in "run --release -- "*) shift 3; basc "$@";; test*) ;; *) exit 1; esac"#),
    ("pcbasic", r#"basc interpret "$3""#),
];

#[test]
fn readme() {
    check("README.md", &["%@@@", "9 compiled, 0 failed", "1 same"]);
}

#[test]
fn executables() {
    check("docs/executables.md", &["%@@@"]);
}

#[test]
fn library() {
    check("docs/library.md", &["9 compiled, 0 failed", "\"programs\"", "%@@@"]);
}

#[test]
fn comparing() {
    check("docs/comparing.md", &["2 same", "1 same"]);
}

#[test]
fn disks() {
    check("docs/disks.md", &["INTEREST EARNED"]);
}

#[test]
fn debugging() {
    check("docs/debugging.md", &["$1 = -52", "$2 = \" .,:;-=+*#%@\"", "230   T=X*X"]);
}

/// Each of the page's commands must succeed, and together they must print the `signs`.
fn check(page: &str, signs: &[&str]) {
    let scratch = Scratch::new();
    scratch.copy(&project("examples"), Path::new("examples"));
    for (name, script) in STAND_INS {
        scratch.write(format!("bin/{name}"), format!("#!/bin/sh\n{script}\n"));
        let path = scratch.path().join("bin").join(name);
        std::fs::set_permissions(path, PermissionsExt::from_mode(0o755)).unwrap();
    }
    symlink(basc(), scratch.path().join("bin/basc")).unwrap();

    let run = |line: &str| {
        let script = format!("PATH=$PWD/bin:$PATH; {KEYS} | ({line})");
        let ran = outcome(scratch.command("bash").args(["-c", &script]), b"");
        assert_eq!(ran.status, Some(0), "{line}\n{}", ran.output);
        ran.output
    };
    let said: String =
        commands(&std::fs::read_to_string(project(page)).unwrap()).map(run).collect();
    for sign in signs {
        assert!(said.contains(sign), "no {sign:?} in:\n{said}");
    }
}

fn commands(page: &str) -> impl Iterator<Item = &str> {
    let mut is_in_block = false;
    page.lines().filter_map(move |line| {
        if line.starts_with("```") {
            is_in_block = line == "```sh";
            return None;
        }
        let cell = || line.strip_prefix("| `")?.split('`').next();
        let is_whole = |it: &&str| it.starts_with("basc ") && it.contains(" examples");
        if is_in_block { Some(line) } else { cell().filter(is_whole) }
    })
}
