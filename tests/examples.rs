//! Every example builds without a warning, and runs as the interpreter runs it.

mod support;

use support::{CLOCK, Scratch, basc, children, outcome, project};

/// Answers that suit any prompt for numbers.
const KEYS: &[u8] = b"12\n5\n10\n7\n3\n1982,5\n0,0\n";
const LIMITS: [&str; 4] = ["--budget", "200000", "--screenshot", "screen.png"];

#[test]
fn examples_build_and_run() {
    let folders = children(&project("examples"));
    let programs: Vec<_> = folders.iter().flat_map(|folder| children(folder)).collect();
    assert!(programs.len() >= 5);
    for program in programs.iter().filter(|it| it.extension().is_some_and(|it| it == "bas")) {
        // With no flag, so that the dialect must be detected.
        let scratch = Scratch::new();
        let built = scratch.basc(["build", program.to_str().unwrap(), "-o", "example"]);
        assert_eq!(built.expect(0), "", "{program:?}");

        let native = outcome(scratch.command("./example").args(CLOCK).args(LIMITS), KEYS);
        let screen = scratch.read("screen.png");
        assert!(matches!(native.status, Some(0 | 3 | 4)), "{program:?}: {native:?}");

        let mut interpret = scratch.command(basc());
        interpret.arg("interpret").arg(program).arg("--").args(CLOCK).args(LIMITS);
        assert_eq!(native, outcome(&mut interpret, KEYS), "{program:?}");
        assert_eq!(screen, scratch.read("screen.png"), "{program:?}");
    }
}
