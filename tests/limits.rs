//! The limits of `docs/limits.md`: past each comes a refusal, in bounded memory.

#![cfg(unix)]

mod support;

use support::{ENGINES, Outcome, Scratch};

/// Address space, in KB. Each thread reserves some, so their number is fixed too.
const CONFINED: &str = "ulimit -v 1500000; export RAYON_NUM_THREADS=2 MALLOC_ARENA_MAX=2";

fn confined(scratch: &Scratch, arguments: &str) -> Outcome {
    scratch.shell(&format!("{CONFINED}; $BASC {arguments}"))
}

#[track_caller]
fn ends_with_error(dialect: &str, program: &str, words: &str) {
    let scratch = Scratch::with("p.bas", program);
    for engine in ENGINES {
        let said = confined(&scratch, &format!("{engine} p.bas --dialect {dialect}")).expect(1);
        assert!(said.contains(words), "{engine}: {said}");
    }
}

#[test]
fn source_size() {
    ends_with_error("ibm", &"10 REM\n".repeat(2_500_000), "16 MB");
    let said = confined(&Scratch::new(), "run /dev/zero").expect(1);
    assert!(said.contains("16 MB"), "{said}");
}

#[test]
fn nesting() {
    let nested = |depth| format!("10 PRINT {}7{}\n", "(".repeat(depth), ")".repeat(depth));
    for dialect in ["ibm", "cbasic", "tdl", "bazic", "ssb"] {
        let scratch = Scratch::with("p.bas", nested(100));
        assert_eq!(
            confined(&scratch, &format!("run p.bas --dialect {dialect}")).expect(0).trim(),
            "7"
        );
        for deep in [nested(20_000), format!("10 PRINT 1{}\n", "+1".repeat(20_000))] {
            scratch.write("p.bas", deep);
            let said = confined(&scratch, &format!("check p.bas --dialect {dialect}")).output;
            assert!(said.contains("more than 400 levels"), "{dialect}: {said:.300}");
            confined(&scratch, &format!("run p.bas --dialect {dialect}")).expect(1);
        }
    }
}

#[test]
fn includes() {
    let scratch = Scratch::new();
    (0..9).for_each(|n| scratch.write(format!("P{n}.BAS"), format!("%INCLUDE P{}\n", n + 1)));
    let said = confined(&scratch, "build P0.BAS --dialect cbasic").expect(1);
    assert!(said.contains("6 deep"), "{said}");
}

#[test]
fn functions_that_multiply() {
    let define = |n| format!("{n} DEF FNA{n}(X)=FNA{0}(X)+FNA{0}(X)+FNA{0}(X)\n", n - 1);
    let program =
        format!("1 DEF FNA1(X)=X\n{}99 PRINT FNA15(1)\n", String::from_iter((2..16).map(define)));
    let said = confined(&Scratch::with("p.bas", program), "build p.bas --dialect ibm").expect(1);
    assert!(said.contains("more than 200000 operations"), "{said}");
}

#[test]
fn programs_in_one_executable() {
    let scratch = Scratch::new();
    (0..4200).for_each(|n| scratch.write(format!("P{n}.BAS"), format!("10 RUN \"P{}\"\n", n + 1)));
    let said = confined(&scratch, "build P0.BAS --dialect ibm").expect(1);
    assert!(said.contains("limit of 4096 programs"), "{said}");
}

#[test]
fn archive_expansion() {
    for (fill, words) in [
        ("truncate -s 17M a/big", "larger than the limit of 16 MB"),
        ("truncate -s 16M a/{1..17}", "beyond the limit of 20,000 files and 256 MB"),
        ("touch a/{0..20000}", "beyond the limit of 20,000 files and 256 MB"),
    ] {
        let scratch = Scratch::new();
        scratch.shell(&format!("mkdir a && {fill} && python3 -m zipfile -c a.zip a")).expect(0);
        let said = confined(&scratch, "check a.zip").expect(1);
        assert!(said.contains(words), "{fill}: {said}");
    }
}

#[test]
fn array_elements() {
    ends_with_error("ibm", "10 DIM A(2000,2000)\n20 DIM B(500,500)\n", "Out of memory in 20");
    ends_with_error("ibm", "10 DIM A(32767,32767,32767,32767,32767)\n", "Out of memory in 10");
    ends_with_error("cbasic", "DIM A(30000,30000)\n", "ERROR OM");
    ends_with_error("bazic", "10 DIM A(60000,60000)\n", "MEMORY FULL");
}

#[test]
fn string_length() {
    ends_with_error("ibm", "10 A$=A$+A$+\"X\":GOTO 10\n", "String too long in 10");
    ends_with_error("cbasic", "10 A$=A$+A$+\"X\":GOTO 10\n", "ERROR SL");
}

#[test]
fn string_memory() {
    let fills = "10 DIM A$(700,700)\n\
        20 FOR I=0 TO 700:FOR J=0 TO 700:A$(I,J)=STRING$(255,65):NEXT:NEXT\n30 DIM B$(200,200)\n";
    ends_with_error("ibm", fills, "Out of memory in 30");
}

#[test]
fn stack_depth() {
    ends_with_error("ibm", "10 GOSUB 10\n", "Out of memory in 10");
    ends_with_error("ibm", "10 DEF FNA(X)=FNA(X)\n20 PRINT FNA(1)\n", "Out of memory in 20");
    ends_with_error("cbasic", "10 GOSUB 10\n", "ERROR OM");
    ends_with_error("tdl", "10 DEF FNA(X)=1+FNA(X)\n20 PRINT FNA(1)\n", "OUT OF MEMORY @ LINE 20");
    ends_with_error("bazic", "10 FOR I=1 TO 2\n20 GOTO 10\n30 NEXT\n", "MEMORY FULL");
    ends_with_error("ssb", "10 GOSUB 10\n", "ERROR # 09");

    let deep = "10 GOSUB 20:PRINT N:END\n20 IF N<16000 THEN N=N+1:GOSUB 20\n30 RETURN\n";
    assert_eq!(confined(&Scratch::with("p.bas", deep), "run p.bas").expect(0), " 16000 \n");
}

#[test]
fn excerpts() {
    let program: String = (1..=1000).map(|line| format!("{line} PRINT (\n")).collect();
    let scratch = Scratch::with("p.bas", program);
    for command in ["check", "build"] {
        let said = confined(&scratch, &format!("{command} p.bas --dialect ibm")).expect(0);
        assert_eq!(
            ["operand is missing", "PRINT ("].map(|it| said.matches(it).count()),
            [1000, 200]
        );
    }
}

#[test]
fn budget_ends_a_climb_from_far_below_zero() {
    let program = "10 FOR J=1 TO 2:I#=-9000000000000#\n20 I#=I#+2:IF I#<0 THEN 20\n30 NEXT\n";
    let scratch = Scratch::with("p.bas", program);
    for engine in ENGINES {
        confined(&scratch, &format!("{engine} p.bas --dialect ibm -- --budget 1000")).expect(4);
    }
}
