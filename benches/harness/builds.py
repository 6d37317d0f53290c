"""Measures what a build costs, for a one-line program and for two long generated ones."""

import random
from dataclasses import dataclass
from pathlib import Path

from .meter import Failure, Meter, Usage

SHORT, LONG = 2_500, 25_000
ROUTINE_LINES = 20


@dataclass(frozen=True)
class Build:
    name: str
    cost: Usage
    size_kb: int
    run_peak_kb: int


@dataclass(frozen=True)
class Builds:
    c: Build
    one_line: Build
    short: Build
    long: Build


def measure(meter: Meter, basc: Path, rounds: int) -> Builds:
    def build(name: str, file: str, text: str, times: int) -> Build:
        source, out = meter.folder / file, meter.folder / "built"
        source.write_text(text)
        compiler = ["gcc", "-O2"] if source.suffix == ".c" else [str(basc), "build"]
        cost = meter.best([*compiler, source, "-o", out], times)
        ran = meter.run([out])
        if source.suffix != ".c" and ran.output != meter.run([basc, "interpret", source]).output:
            raise Failure(f"{name}: the executable and the interpreter print different text")
        return Build(name, cost, out.stat().st_size // 1024, ran.peak_kb)

    hello = '#include <stdio.h>\nint main(void) { puts("HELLO"); }\n'
    return Builds(
        build("C hello world, gcc -O2", "hello.c", hello, 3 * rounds),
        build("one line", "hello.bas", '10 PRINT "HELLO"\n', 3 * rounds),
        build(f"{SHORT:,} lines", "short.bas", generated(SHORT), rounds),
        build(f"{LONG:,} lines", "long.bas", generated(LONG), rounds),
    )


def generated(lines: int) -> str:
    """Subroutines of loops, tests, arrays and text on shared variables, each called once."""
    rng = random.Random(lines)
    routines = (lines - 2) // (ROUTINE_LINES + 1)
    starts = [routines + 3 + at * ROUTINE_LINES for at in range(routines)]
    text = ["DIM T(50),G(10,10)", *(f"GOSUB {start}" for start in starts), "END"]
    for start in starts:
        a, b, c, d = (f"{letter}{rng.randrange(10)}" for letter in rng.sample("ABCDEFHKLM", 4))
        n = rng.randrange(2, 10)
        text += [
            f"REM STEP {start}",
            f"{a}={n}:{b}=0",
            f"FOR I=1 TO {n * 5}",
            f"T(I)=T(I-1)/2+I*{a}",
            f"IF T(I)>{n * 20} THEN {b}={b}+1",
            "NEXT I",
            f"IF {b}<{n} THEN {start + 9}",
            f'PRINT "OVER THE LIMIT:";{b};"OF";{n * 5}',
            f"{c}=INT({c}/3+{b}*1.5)",
            f'N$="ITEM"+STR$({a})',
            f'IF LEN(N$)>{n} THEN N$=LEFT$(N$,{n}) ELSE N$=N$+"."',
            f"{d}=0",
            f"{d}={d}+1:G({d},{n})=G({n},{d})/4+{c}",
            f"IF {d}<{n} THEN {start + 12}",
            f"ON {b}-INT({b}/2)*2+1 GOTO {start + 15},{start + 17}",
            f'PRINT N$;TAB(20);"BALANCE";G({n},{n})',
            f"GOTO {start + 18}",
            f'PRINT USING "######.##";{c}/{n}',
            f"{a}=ABS({c}-{d})",
            "RETURN",
        ]
    text += ["REM"] * (lines - len(text))
    return "".join(f"{number} {line}\n" for number, line in enumerate(text, 1))
