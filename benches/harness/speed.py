"""Times each program of the suite in each engine against its C twin, and checks its result."""

import csv
import re
from dataclasses import dataclass, field
from pathlib import Path

from .engines import Engine
from .meter import Command, Failure, Meter, Usage

BENCHES = Path(__file__).resolve().parent.parent
PROGRAMS = BENCHES / "programs"
# An engine gets as many repeats as it can do in about this time, and no more than the twin.
SAMPLE_SECONDS = 0.25


@dataclass(frozen=True)
class Program:
    """A row of `suite.tsv`."""

    name: str
    dialect: str
    twin: str
    count: int
    check4: int
    is_classic: bool
    target: float | None


@dataclass
class Result:
    program: Program
    twin_seconds: float = float("inf")
    ratios: dict[str, float] = field(default_factory=dict)
    peak_kb: dict[str, int] = field(default_factory=dict)
    size_kb: dict[str, int] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)


def suite() -> list[Program]:
    with open(BENCHES / "suite.tsv", newline="") as table:
        return [
            Program(
                row["name"],
                row["dialect"],
                row["twin"],
                int(row["count"]),
                int(row["check4"]),
                row["group"] == "classic",
                None if row["target"] == "-" else float(row["target"]),
            )
            for row in csv.DictReader(table, delimiter="\t")
        ]


def start_up_seconds(meter: Meter, engine: Engine) -> float:
    source = meter.folder / "nothing.bas"
    source.write_text("10 END\n")
    return meter.best(engine.prepare(meter, source, "ibm"), 3).seconds


def measure(meter: Meter, program: Program, start_up: dict[Engine, float], rounds: int) -> Result:
    """The best of several rounds, in which the twin and the engines take turns."""
    result = Result(program)
    twin = _Twin(meter, program)
    entrants = []
    for engine, seconds in start_up.items():
        if engine.is_peer and program.dialect != "ibm":
            continue
        try:
            entrants.append(_Entrant(twin, engine, seconds))
        except Failure as failure:
            result.failures[engine.name] = str(failure)
    for _ in range(rounds):
        result.twin_seconds = min(result.twin_seconds, twin.run(program.count).seconds)
        for entrant in entrants:
            if entrant.engine.is_compiler:
                entrant.sample()
    for entrant in entrants:
        name = entrant.engine.name
        result.ratios[name] = entrant.seconds / entrant.repeats / result.twin_seconds * program.count
        result.peak_kb[name] = entrant.peak_kb
        if entrant.engine.is_compiler:
            result.size_kb[name] = Path(entrant.command[0]).stat().st_size // 1024
    return result


class _Twin:
    def __init__(self, meter: Meter, program: Program) -> None:
        self.meter = meter
        self.program = program
        self._checks: dict[int, int] = {}
        self._executable = meter.folder / f"{program.twin}.twin"
        meter.run(["gcc", "-O2", "-o", self._executable, PROGRAMS / f"{program.twin}.c", "-lm"])
        if self.check(4) != program.check4:
            raise Failure(f"{program.twin}.c prints {self.check(4)}, not {program.check4}")

    def run(self, repeats: int) -> Usage:
        return self.meter.run([self._executable], f"{repeats}\n")

    def check(self, repeats: int) -> int:
        if repeats not in self._checks:
            self._checks[repeats] = _check_in(self.run(repeats))
        return self._checks[repeats]


class _Entrant:
    """One program in one engine, with as many repeats as make a fair sample."""

    def __init__(self, twin: _Twin, engine: Engine, start_up: float) -> None:
        program = twin.program
        self.engine = engine
        self._twin = twin
        self._start_up = start_up
        source = PROGRAMS / f"{program.name}.bas"
        self.command: Command = engine.prepare(twin.meter, source, program.dialect)
        self.repeats = 1
        self.seconds, self.peak_kb = self._run()
        while self.seconds < SAMPLE_SECONDS / 2 and self.repeats < program.count:
            growth = min(SAMPLE_SECONDS / self.seconds, 100)
            self.repeats = min(int(self.repeats * growth), program.count)
            self.seconds, self.peak_kb = self._run()

    def sample(self) -> None:
        self.seconds = min(self.seconds, self._run()[0])

    def _run(self) -> tuple[float, int]:
        usage = self._twin.meter.run(self.command, f"{self.repeats}{self.engine.enter}")
        printed, expected = _check_in(usage), self._twin.check(self.repeats)
        if printed != expected:
            raise Failure(f"CHECK {printed} for {self.repeats} repeats, where C has {expected}")
        return max(usage.seconds - self._start_up, 1e-6), usage.peak_kb


def _check_in(usage: Usage) -> int:
    found = re.search(r"CHECK\s*(-?\d+)\s", usage.output)
    if not found:
        raise Failure(f"no whole CHECK in {usage.output[-200:]!r}")
    return int(found[1])
