//! What goes wrong around a program: awkward names, full disks, closed pipes, signals and linkers.

#![cfg(unix)]

mod support;

use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Stdio;

use support::{ENGINES, Scratch, basc, children};

const HELLO: &str = "10 PRINT \"HELLO\"\n";
/// Writes a line to a file and leaves it open.
const OPENS_LOG: &str = "10 OPEN \"O\",1,\"LOG.TXT\":PRINT #1,\"KEPT\"\n";
const ODD_NAMES: [&[u8]; 6] =
    [b"two words", b"it's \"so\"", b"-dash", b"caf\xE9", b"$(touch ran);`touch ran`", b"@a,b"];
/// Starts a command for which permissions hold, even if the tests run as root.
const UNPRIVILEGED: &str = "$( ((EUID)) || echo setpriv --bounding-set=-dac_override)";

#[test]
fn any_file_name_works_in_every_command() {
    for name in ODD_NAMES {
        let file = [name, b".bas"].concat();
        let (name, file) = (OsStr::from_bytes(name), OsStr::from_bytes(&file));
        let (scratch, dotted) = (Scratch::with(file, HELLO), Path::new(".").join(file));
        let basc = |words: &[&str], path: &OsStr| {
            scratch.basc(words.iter().map(OsStr::new).chain([path])).expect(0)
        };
        for engine in ENGINES {
            assert_eq!(basc(&[engine], dotted.as_os_str()), "HELLO\n", "{file:?}");
        }
        assert_eq!(basc(&["list", "--"], file), HELLO);
        assert!(basc(&["check", "--format", "json", "--"], file).contains("\"compiled\""));
        assert!(basc(&["compare", "--"], file).contains("1 same"));
        let against = ["compare", "--against", "sed s/.*/HELLO/ {}", "--"];
        assert!(basc(&against, file).contains("1 same"));
        assert!(basc(&["batch", "-o", "out", "--"], file).contains("1 compiled"));
        basc(&["build", "-g", "--"], file);
        for folder in [".", "out"] {
            let mut built = scratch.command(Path::new(folder).join(name));
            assert_eq!(support::outcome(&mut built, b"").expect(0), "HELLO\n");
        }
        assert!(!scratch.path().join("ran").exists());
    }
}

#[test]
fn any_file_name_works_in_every_flag() {
    let script = r#"set -e
        echo '10 INPUT A$:OPEN "O",1,"B:F":PRINT #1,A$:LPRINT A$:RUN "NEXT"' >p.bas
        mkdir -- "$N"; echo '10 PRINT "CHAINED"' >"$N/NEXT.BAS"; echo TYPED >"$N.keys"
        "$BASC" build p.bas --output="$N.exe" --with="$N/NEXT.BAS"
        "$BASC" disk new -- "$N.img"
        "./$N.exe" --drive "B=$N.img" --printer="$N.prn" --screenshot="$N.png" <"$N.keys"
        "$BASC" disk get -- "$N.img" F "$N.got"; cat -- "$N.got" "$N.prn"; test -s "$N.png"
        "$BASC" disk put -- "$N.img" "$N/NEXT.BAS"; "$BASC" disk ls -- "$N.img"
        "$BASC" run "./$N.img/NEXT.BAS"
        "$BASC" batch --output="$N.out" --report="$N.json" -- "$N.img"; test -s "$N.json"
        "$BASC" compare --input="$N.keys" --save-keys="$N.saved" -- "$N"
        "$BASC" manual -- "$N.man"; test -d "$N.man/share"; test ! -e ran"#;
    for name in ODD_NAMES.map(OsStr::from_bytes) {
        let scratch = Scratch::new();
        let mut command = scratch.command("bash");
        command.args(["-c", script]).env("BASC", basc()).env("N", name);
        let said = support::outcome(&mut command, b"").expect(0);
        let counts = ["TYPED", "CHAINED", "2 files", "1 compiled", "1 same"];
        assert_eq!(counts.map(|it| said.matches(it).count()), [3, 2, 1, 1, 1], "{name:?}: {said}");
    }
}

#[test]
fn an_outside_interpreter_leaves_no_process_behind() {
    // `cat` ends only when no process is left that could write to the pipe.
    let line = |ending: &str, meanwhile: &str| {
        format!(
            "mkdir p; mv p.bas p; mkfifo held; export HELD=$PWD/held
            $BASC compare p --against 'sh -c \"exec 3>$HELD; sleep 999 & echo HELLO; {ending}\"' &
            exec 3<held; {meanwhile} cat <&3; wait"
        )
    };
    let said = Scratch::with("p.bas", HELLO).shell(&line("exit", "")).expect(0);
    assert!(said.contains("1 same"), "{said}");
    for signal in ["TERM", "KILL"] {
        Scratch::with("p.bas", HELLO)
            .shell(&line("wait", &format!("kill -{signal} $!;")))
            .expect(0);
    }
}

#[test]
fn a_build_gives_the_same_bytes_anywhere() {
    let menu = "10 DIM A(9):FOR I=1 TO 9:A(I)=I/3:B$=B$+\"X\":GOSUB 30:NEXT\n\
        20 COMMON B$:CHAIN \"NEXT\"\n30 T=T+A(I):U#=U#+T:RETURN\n";
    for flags in ["", "-g", "--emit obj"] {
        let [first, second] = [("a", 1), ("some/other place", 4)].map(|(folder, threads)| {
            let scratch = Scratch::with(format!("{folder}/MENU.BAS"), menu);
            scratch.write(format!("{folder}/NEXT.BAS"), "10 COMMON B$:PRINT B$\n");
            let build = format!("RAYON_NUM_THREADS={threads} $BASC build MENU.BAS -o out {flags}");
            scratch.shell(&format!("cd '{folder}' && {build}")).expect(0);
            scratch.read(format!("{folder}/out"))
        });
        assert!(first == second, "with `{flags}`");
    }
}

#[test]
fn a_failed_build_leaves_the_old_executable() {
    let scratch = Scratch::with("p.bas", HELLO);
    scratch.basc(["build", "p.bas"]).expect(0);
    scratch.write("p.bas", "10 PRINT \"NEW\"\n");
    for (fault, words) in [
        ("BASC_CC=false", "the linker `false` failed"),
        ("BASC_CC=true", "the linker wrote no executable"),
        ("BASC_CC=./absent", "install gcc"),
        ("TMPDIR=absent", "could not be written"),
        ("trap '' XFSZ; ulimit -f 8;", "File too large"),
    ] {
        let said = scratch.shell(&format!("{fault} $BASC build p.bas")).expect(1);
        assert!(said.contains(words) && said.lines().count() == 1, "{fault}: {said}");
        assert_eq!(scratch.shell("./p").expect(0), "HELLO\n");
        assert_eq!(children(scratch.path()).len(), 2, "{fault} left a file");
    }
}

#[test]
fn a_linker_may_be_named_by_a_relative_path() {
    let scratch = Scratch::with("p.bas", HELLO);
    scratch.write("linker", "#!/bin/sh\nexec cc \"$@\"\n");
    let said = scratch.shell("chmod +x linker && BASC_CC=./linker $BASC run p.bas");
    assert_eq!(said.expect(0), "HELLO\n");
}

#[test]
fn a_build_overwrites_neither_source_nor_data() {
    let scratch = Scratch::with("p.bas", HELLO);
    scratch.write("p", "DATA");
    scratch.write("bare", HELLO);
    for line in ["build p.bas", "build p.bas -o ./p.bas", "build bare"] {
        assert!(scratch.basc(line.split(' ')).expect(1).contains("`-o`"), "{line}");
    }
    let kept = ["p", "p.bas", "bare"].map(|name| scratch.read(name));
    assert_eq!(kept, ["DATA", HELLO, HELLO].map(str::as_bytes));
}

#[test]
fn a_full_disk_is_the_originals_error() {
    let fills = "10 OPEN \"O\",1,\"BIG\"\n20 PRINT #1,STRING$(200,65):GOTO 20\n";
    each_engine(fills, |scratch, start| {
        let said = scratch.shell(&format!("ulimit -f 8; {start}")).expect(1);
        assert_eq!(said.trim(), "Disk full in 20");
    });
}

#[test]
fn a_read_only_drive_is_the_originals_error() {
    each_engine("10 OPEN \"O\",1,\"B:NEW\"\n", |scratch, start| {
        scratch.shell("mkdir folder && $BASC disk new image && chmod a-w folder image").expect(0);
        let (image, dashes) = (scratch.read("image"), if start == "./p" { "" } else { "--" });
        for drive in ["folder", "image"] {
            let said = scratch.shell(&format!("{UNPRIVILEGED} {start} {dashes} --drive B={drive}"));
            assert_eq!(said.expect(1).trim(), "Permission Denied in 10");
        }
        assert!(scratch.read("image") == image);
    });
}

#[test]
fn a_command_that_cannot_write_says_so_in_one_line() {
    let scratch = Scratch::with("p.bas", HELLO);
    scratch.shell("mkdir locked && chmod a-w locked && $BASC disk new image").expect(0);
    scratch.basc(["disk", "put", "image", "p.bas"]).expect(0);
    for line in [
        "build p.bas -o locked/p",
        "build p.bas -o /dev/full",
        "batch p.bas -o locked/out",
        "disk new locked/image",
        "disk get image p.bas locked",
        "manual locked",
        "list p.bas >/dev/full",
        "check p.bas >/dev/full",
        "disk ls image >/dev/full",
        "build p.bas --emit ir >/dev/full",
    ] {
        let said = scratch.shell(&format!("{UNPRIVILEGED} $BASC {line}")).expect(1);
        assert!(said.starts_with("error: ") && said.lines().count() == 1, "{line}: {said}");
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let scratch = Scratch::with("p.bas", HELLO);
    for line in ["list p.bas", "check p.bas", "compare p.bas", "batch p.bas -o out", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = scratch.command(basc()).args(line.split(' ')).stdout(writer).output().unwrap();
        assert!(ran.status.success() && ran.stderr.is_empty(), "{line}: {ran:?}");
    }
}

#[test]
fn output_that_cannot_be_written_is_one_line() {
    each_engine(HELLO, |scratch, start| {
        let said = scratch.shell(&format!("{start} >/dev/full")).expect(1);
        assert!(said.contains("no storage space") && said.lines().count() == 1, "{said}");
    });
}

#[test]
fn a_closed_pipe_ends_a_program_quietly() {
    each_engine(&format!("{OPENS_LOG}20 PRINT \"Y\":GOTO 20\n"), |scratch, start| {
        assert_eq!(scratch.shell(&format!("{start} | head -1")).expect(0), "Y\n");
        assert!(scratch.read("LOG.TXT").starts_with(b"KEPT\r\n"));
    });
}

#[test]
fn an_untrapped_error_flushes_files() {
    each_engine(&format!("{OPENS_LOG}20 ERROR 5\n"), |scratch, start| {
        assert_eq!(scratch.shell(start).expect(1).trim(), "Illegal function call in 20");
        assert!(scratch.read("LOG.TXT").starts_with(b"KEPT\r\n"));
    });
}

#[test]
fn sigterm_flushes_files() {
    // Enough output to show that the file is open, and then a loop or a wait.
    let chatter = "20 FOR I=1 TO 2000:PRINT STRING$(70,65):NEXT\n";
    for ending in ["30 X=X+1:GOTO 30\n", "30 INPUT X\n"] {
        for engine in ENGINES {
            let scratch = Scratch::with("p.bas", [OPENS_LOG, chatter, ending].concat());
            // `timeout` passes the signal on.
            let mut command = scratch.command(basc());
            command.args([engine, "p.bas"]).stdin(Stdio::piped()).stdout(Stdio::piped());
            let mut child = command.spawn().unwrap();
            let (_keys, mut output) = (child.stdin.take(), child.stdout.take().unwrap());
            output.read_exact(&mut [0; 100_000]).unwrap();
            scratch.shell(&format!("kill -TERM {}", child.id())).expect(0);
            std::io::copy(&mut output, &mut std::io::sink()).unwrap();
            assert!(!child.wait().unwrap().success());
            assert!(scratch.read("LOG.TXT").starts_with(b"KEPT\r\n"), "{engine}: {ending}");
        }
    }
}

/// Gives `check` a fresh folder, and the shell words that start the program in it.
fn each_engine(program: &str, check: impl Fn(&Scratch, &str)) {
    for start in ["./p", "$BASC interpret p.bas"] {
        let scratch = Scratch::with("p.bas", program);
        scratch.basc(["build", "p.bas"]).expect(0);
        check(&scratch, start);
    }
}
