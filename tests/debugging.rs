//! Drives gdb, perf and valgrind on executables built with `-g`.

mod support;

use support::{Scratch, outcome};

const LOOP: &str = r#"10 DIM T(3),N$(1):N$(1)="ADA"
20 A$="HELLO":D#=-1#/4:K%=-7:K=.5
30 FOR I=1 TO 3
40 X=X+I/2
50 PRINT:GOSUB 100
60 PRINT:GOSUB 100
70 NEXT I
80 PRINT X;T(3);A$;D#;K%;K;N$(1)
90 END
100 T(I)=T(I)+I
110 RETURN
"#;

/// What gdb says to some commands.
fn gdb(program: &str, dialect: &str, commands: &[&str]) -> String {
    let scratch = Scratch::with("p.bas", program);
    scratch.basc(["build", "p.bas", "-g", "--dialect", dialect]).expect(0);
    let mut gdb = scratch.command("gdb");
    gdb.args(["-nx", "-batch", "-ex", "set startup-with-shell off"]);
    gdb.args(commands.iter().flat_map(|command| ["-ex", command])).arg("./p");
    outcome(&mut gdb, b"").expect(0)
}

/// The values that `print` gave.
fn printed(session: &str) -> Vec<&str> {
    let values = session.lines().filter(|line| line.starts_with('$'));
    values.map(|line| line.split_once(" = ").unwrap().1).collect()
}

#[test]
fn variables_print_by_name() {
    let prints = ["p I", "p X", "p A$", "p D", "p K_int", "p K", "p T", "p N$[1].length", "p line"];
    let commands = [&["break p.bas:5", "run", "continue"], &prints[..]].concat();
    let session = gdb(LOOP, "ibm", &commands);
    let expected = ["2", "1.5", "\"HELLO\"", "-0.25", "-7", "0.5", "{0, 2, 0, 0}", "3", "50"];
    assert_eq!(printed(&session), expected, "{session}");
}

#[test]
fn a_tight_loop_shows_its_current_values() {
    let program = "10 FOR I=1 TO 9\n20 S=S+I\n30 NEXT\n40 PRINT S\n";
    let session = gdb(program, "ibm", &["break p.bas:2 if I==4", "run", "p S"]);
    assert_eq!(printed(&session), ["6"], "{session}");
}

#[test]
fn decimals_print_with_their_own_digits() {
    let program = "PRICE=-19.95\nTHIRD=1.0/3\nPRINT PRICE;THIRD\n";
    let session = gdb(program, "cbasic", &["break p.bas:3", "run", "p PRICE", "p THIRD"]);
    assert_eq!(printed(&session), ["-19.95", "0.33333333333333"], "{session}");
}

#[test]
fn a_breakpoint_is_in_every_copy_of_a_subroutine() {
    let mut commands = vec!["break p.bas:10", "run"];
    commands.extend(["p I", "continue"].repeat(6));
    let session = gdb(LOOP, "ibm", &commands);
    assert_eq!(printed(&session), ["1", "1", "2", "2", "3", "3"], "{session}");
    assert!(session.contains("exited normally"), "{session}");
}

#[test]
fn stepping_goes_into_a_loop_and_out_of_it() {
    let program = "10 X=1.5\n20 FOR I=1 TO 2\n30 X=X*X\n40 PRINT X\n50 NEXT\n60 PRINT \"DONE\"\n";
    for step in ["step", "next"] {
        let mut commands = vec!["break p.bas:1", "run"];
        commands.extend([step, "p line"].repeat(8));
        let session = gdb(program, "ibm", &commands);
        let expected = ["20", "30", "40", "50", "30", "40", "50", "60"];
        assert_eq!(printed(&session), expected, "{session}");
    }
}

#[test]
fn stepping_stops_at_each_statement_of_a_line() {
    let program = "10 A=1:B=2:C=3\n20 FOR I=1 TO 2:X=X+I/4:PRINT X:NEXT\n30 PRINT A:PRINT B;C\n";
    for step in ["step", "next"] {
        let mut commands = vec!["break p.bas:1", "run", "p line+statement"];
        commands.extend([step, "p line+statement"].repeat(11));
        let session = gdb(program, "ibm", &commands);
        let expected = ["11", "12", "13", "21", "22", "23", "24", "22", "23", "24", "31", "32"];
        assert_eq!(printed(&session), expected, "{session}");
    }
    // A breakpoint is at the first statement alone, and each step does one more.
    let commands = ["break p.bas:1", "run", "p A+B+C", "step", "p A+B+C", "step", "p A+B+C", "c"];
    let session = gdb(program, "ibm", &commands);
    assert_eq!(printed(&session), ["0", "1", "3"], "{session}");
    assert!(session.contains("exited normally"), "{session}");
}

#[test]
fn valgrind_finds_no_fault_and_gives_costs_to_lines() {
    let program = "10 A$=\"X\"+STR$(1)\n20 FOR I=1 TO 9000\n30 X=X/3+I/7\n40 NEXT\n50 PRINT A$;X\n";
    let scratch = Scratch::with("p.bas", program);
    scratch.basc(["build", "p.bas", "-g"]).expect(0);
    let plain = scratch.basc(["run", "p.bas"]).expect(0);
    assert_eq!(scratch.shell("valgrind -q --error-exitcode=9 ./p").expect(0), plain);

    scratch.shell("valgrind --tool=cachegrind --cachegrind-out-file=costs ./p").expect(0);
    let costs = String::from_utf8(scratch.read("costs")).unwrap();
    let ours = costs.split("\nfl=").filter(|it| it.lines().next().unwrap().ends_with("p.bas"));
    let rows = ours.flat_map(str::lines).filter_map(|row| {
        let mut numbers = row.split(' ').map(|it| it.parse::<u64>().ok());
        numbers.next()?.zip(numbers.next()?)
    });
    assert_eq!(rows.max_by_key(|row| row.1).map(|row| row.0), Some(3), "the costliest line");
}

#[test]
fn perf_gives_time_to_lines() {
    let program =
        "10 FOR J=1 TO 2000\n20 FOR I=1 TO 9000\n30 X=X/3+I/7\n40 NEXT:NEXT\n50 PRINT X\n";
    let scratch = Scratch::with("p.bas", program);
    if scratch.shell("perf record -N -o trial -e cpu-clock:u true").status != Some(0) {
        return eprintln!("left out: perf cannot sample here");
    }
    scratch.basc(["build", "p.bas", "-g"]).expect(0);
    scratch.shell("perf record -N -o perf.data -e cpu-clock:u ./p").expect(0);
    let report =
        scratch.shell("perf report -i perf.data -q --stdio --dsos p --sort srcline").expect(0);
    let costliest = report.lines().find(|row| row.contains('%'));
    assert!(costliest.is_some_and(|row| row.contains("p.bas:3")), "{report}");
}
