"""The ways to run a BASIC program: basc's three, and other implementations."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .meter import Command, Meter

# From a source file and its dialect to the command that runs it.
Prepare = Callable[[Meter, Path, str], Command]

PEERS = ("pcbasic", "bwbasic", "fbc", "qb64pe")


@dataclass(frozen=True)
class Engine:
    name: str
    prepare: Prepare
    is_compiler: bool
    is_peer: bool = False
    enter: str = "\n"


def basc_engines(basc: Path) -> list[Engine]:
    def compiled(math: str) -> Prepare:
        def prepare(meter: Meter, source: Path, dialect: str) -> Command:
            out = meter.folder / f"{source.stem}.{math}"
            meter.run([basc, "build", source, "--dialect", dialect, "--math", math, "-o", out])
            return [out]

        return prepare

    def interpreted(_meter: Meter, source: Path, dialect: str) -> Command:
        return [basc, "interpret", source, "--dialect", dialect]

    return [
        Engine("exact", compiled("exact"), is_compiler=True),
        Engine("fast", compiled("fast"), is_compiler=True),
        Engine("interpreter", interpreted, is_compiler=False),
    ]


def peer_engines(peer: str, tool: Path) -> list[Engine]:
    """A peer at its fastest flags. FreeBASIC's two back ends each win on some programs."""

    def rewritten(meter: Meter, source: Path, text: str) -> Path:
        copy = meter.folder / f"{peer}-{source.name}"
        copy.write_text(text)
        return copy

    def pcbasic(_meter: Meter, source: Path, _dialect: str) -> Command:
        return [tool, source, "--interface=none", "--quit"]

    def bwbasic(meter: Meter, source: Path, _dialect: str) -> Command:
        return [tool, rewritten(meter, source, _loops_on_own_lines(source.read_text()))]

    def fbc(*flags: str) -> Prepare:
        def prepare(meter: Meter, source: Path, _dialect: str) -> Command:
            out = meter.folder / f"{source.stem}.fbc-{flags[1]}"
            copy = rewritten(meter, source, source.read_text())
            meter.run([tool, "-lang", "qb", *flags, copy, "-x", out])
            return [out]

        return prepare

    def qb64pe(meter: Meter, source: Path, _dialect: str) -> Command:
        out = meter.folder / f"{source.stem}.qb64"
        # Its END waits for a key.
        text = re.sub(r"(?m)^(\d+) END$", r"\1 SYSTEM", source.read_text())
        copy = rewritten(meter, source, "$CONSOLE:ONLY\n$CHECKING:OFF\n" + text)
        meter.run([tool, "-x", "-f:OptimizeCppProgram=true", copy, "-o", out])
        return [out]

    ways: dict[str, list[tuple[str, Prepare]]] = {
        "pcbasic": [("PC-BASIC", pcbasic)],
        "bwbasic": [("bwbasic", bwbasic)],
        "fbc": [("fbc -O 2", fbc("-gen", "gcc", "-O", "2")), ("fbc gas64", fbc("-gen", "gas64"))],
        "qb64pe": [("QB64-PE", qb64pe)],
    }
    is_compiler = peer in ("fbc", "qb64pe")
    enter = "\r" if peer == "pcbasic" else "\n"
    return [Engine(name, way, is_compiler, is_peer=True, enter=enter) for name, way in ways[peer]]


def _loops_on_own_lines(text: str) -> str:
    """bwbasic cannot run a FOR and its NEXT from one line."""
    lines = []
    for line in text.splitlines():
        number, _, rest = line.partition(" ")
        is_loop = re.search(r"\b(FOR|NEXT)\b", rest) and not re.search(r'\b(IF|REM)\b|"', rest)
        statements = rest.split(":") if is_loop else [rest]
        lines += [f"{int(number) + at} {statement}\n" for at, statement in enumerate(statements)]
    return "".join(lines)
