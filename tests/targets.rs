//! `--target` without any cross tools: objects, and what is said about a missing or stale runtime.
//! `tests/cross/run` tests the executables.

mod support;

use support::{Scratch, children, project};

const ARM: &str = "aarch64-unknown-linux-gnu";
const WINDOWS: &str = "x86_64-pc-windows-gnu";

/// What a command says when it is refused, with the runtimes in `lib` and no cross linker.
fn refusal(scratch: &Scratch, command: &str, triple: &str) -> String {
    let before = children(scratch.path());
    let line = format!("BASC_RUNTIMES=lib BASC_CROSS_CC=no-cc $BASC {command} --target {triple}");
    let said = scratch.shell(&line).expect(1);
    assert_eq!((said.lines().count(), children(scratch.path())), (1, before), "{said}");
    said
}

#[test]
fn each_missing_part_is_named_with_its_remedy() {
    for (triple, package) in [(ARM, "gcc-aarch64-linux-gnu"), (WINDOWS, "gcc-mingw-w64-x86-64")] {
        if triple.starts_with(std::env::consts::ARCH) && triple.contains(std::env::consts::OS) {
            continue;
        }
        let scratch = Scratch::with("in/p.bas", "10 PRINT 1\n");
        let expect = |parts: &[&str]| {
            for command in ["build in/p.bas", "run in/p.bas", "batch in -o out"] {
                let said = refusal(&scratch, command, triple);
                assert!(parts.iter().all(|part| said.contains(part)), "{said}");
            }
        };
        let remedy = format!("cargo run -p basc-cross runtime {triple}");
        expect(&[&format!("there is no runtime for {triple} in lib"), &remedy]);

        let install = |name: &str, text: &str| scratch.write(format!("lib/{triple}/{name}"), text);
        install("native.a", "");
        install("interpreting.a", "");
        install("version", "0.0.1+00\n");
        expect(&["has version 0.0.1+00", &remedy]);

        install("version", &basc_cross::version().unwrap());
        expect(&["the linker `no-cc` was not found", package, "BASC_CROSS_CC"]);
    }
}

#[test]
fn a_target_that_cannot_be_linked_names_those_that_can() {
    let scratch = Scratch::with("p.bas", "10 PRINT 1\n");
    let said = refusal(&scratch, "build p.bas", "x86_64-pc-windows-msvc");
    assert!(said.contains(ARM) && said.contains(WINDOWS), "{said}");
}

#[test]
fn each_example_becomes_an_object_for_each_target() {
    // Where each format names the processor.
    let machines = [(ARM, 18, [0xB7, 0]), (WINDOWS, 0, [0x64, 0x86])];
    let programs: Vec<_> =
        children(&project("examples")).iter().flat_map(|it| children(it)).collect();
    assert!(!programs.is_empty());
    for program in programs {
        let scratch = Scratch::new();
        scratch.copy(&program, "p.bas".as_ref());
        for (triple, at, machine) in machines {
            scratch.basc(["build", "p.bas", "--emit", "obj", "--target", triple]).expect(0);
            assert_eq!(scratch.read("p.o")[at..at + 2], machine);
        }
    }
}
