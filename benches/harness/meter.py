"""Runs a command in a scratch folder, and measures its CPU time and peak memory."""

import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


class Failure(Exception):
    """A command failed, or printed the wrong result."""


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_kb: int
    output: str


class Meter:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._tool = folder / "usage"
        source = Path(__file__).with_name("usage.c")
        subprocess.run(["gcc", "-O2", "-o", self._tool, source], check=True)

    def run(self, command: Command, keys: str = "") -> Usage:
        """User plus system time, of the command and of its children."""
        report = self.folder / "usage.txt"
        done = subprocess.run(
            [self._tool, report, *command],
            cwd=self.folder,
            input=keys.encode(),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        output = done.stdout.decode(errors="replace")
        if done.returncode != 0:
            name = Path(command[0]).name
            raise Failure(f"{name} exited with {done.returncode}: {output.strip()[-300:]}")
        seconds, peak_kb = report.read_text().split()
        return Usage(float(seconds), int(peak_kb), output)

    def best(self, command: Command, rounds: int) -> Usage:
        return min((self.run(command) for _ in range(rounds)), key=lambda usage: usage.seconds)
