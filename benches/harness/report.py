"""Turns measurements into tables, and holds them against the project's targets."""

from dataclasses import dataclass
from statistics import geometric_mean

from .builds import Builds
from .engines import Engine
from .speed import Result

Table = list[list[str]]


@dataclass(frozen=True)
class Target:
    measure: str
    value: float
    limit: float


def figure(value: float) -> str:
    """Two or three digits, which is all that the noise leaves."""
    if value >= 100:
        return f"{float(f'{value:.3g}'):,.0f}"
    return f"{value:.0f}" if value >= 10 else f"{value:.2f}"


def markdown(table: Table) -> str:
    """Padded, so that it reads as well on a terminal."""
    widths = [max(3, *map(len, column)) for column in zip(*table)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]

    def line(row: list[str]) -> str:
        cells = [row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]
        return f"| {' | '.join(cells)} |\n"

    return "".join(map(line, [table[0], rule, *table[1:]]))


def speed_table(results: list[Result], engines: list[Engine]) -> Table:
    names = [engine.name for engine in engines]
    table = [["CPU time, to C", "C, ms", *names, "exact: file, KB", "exact: peak, KB"]]
    for result in results:
        ratios = [figure(result.ratios[name]) if name in result.ratios else "-" for name in names]
        sizes = [str(kb.get("exact", "-")) for kb in (result.size_kb, result.peak_kb)]
        table.append([result.program.name, f"{result.twin_seconds * 1000:.0f}", *ratios, *sizes])
    for label, group in _groups(results):
        means = []
        for name in names:
            ratios_of = _ratios(group, name)
            part = "" if len(ratios_of) == len(group) else f" (of {len(ratios_of)})"
            means.append(figure(geometric_mean(ratios_of)) + part if ratios_of else "-")
        table.append([f"**geometric mean, {label}**", "", *means, "", ""])
    return table


def build_table(builds: Builds) -> Table:
    table = [["Build", "CPU, ms", "peak, MB", "executable, KB", "its peak, KB"]]
    for build in (builds.c, builds.one_line, builds.short, builds.long):
        cost = [f"{build.cost.seconds * 1000:,.0f}", f"{build.cost.peak_kb / 1024:.0f}"]
        table.append([build.name, *cost, f"{build.size_kb:,}", f"{build.run_peak_kb:,}"])
    return table


def target_table(targets: list[Target]) -> Table:
    table = [["Target", "measured", "at most", "met"]]
    for target in targets:
        met = "yes" if target.value <= target.limit else "NO"
        table.append([target.measure, figure(target.value), f"{target.limit:g}", met])
    return table


def speed_targets(results: list[Result], engines: list[Engine]) -> list[Target]:
    targets = []
    for label, group in _groups(results):
        for name, limit in (("exact", 2.5), ("fast", 1.3)):
            if ratios := _ratios(group, name):
                targets.append(Target(f"{name} to C, {label}", geometric_mean(ratios), limit))
    exact = {it.program.name: it.ratios["exact"] for it in results if "exact" in it.ratios}
    for program in (result.program for result in results):
        if program.target and program.name in exact:
            targets.append(Target(f"{program.name}, exact", exact[program.name], program.target))
    if exact.keys() >= {"tally", "tally-trap"}:
        targets.append(Target("with ON ERROR to without", exact["tally-trap"] / exact["tally"], 1.2))
    for peer in (engine.name for engine in engines if engine.is_peer):
        shared = [it.ratios for it in results if it.ratios.keys() >= {peer, "exact", "fast"}]
        if shared:
            mean = geometric_mean(ratios["exact"] / ratios[peer] for ratios in shared)
            worst = max(ratios["fast"] / ratios[peer] for ratios in shared)
            targets.append(Target(f"exact to {peer}, mean", mean, 1))
            # A quarter is allowed for noise.
            targets.append(Target(f"fast to {peer}, worst program", worst, 1.25))
    return targets


def build_targets(builds: Builds) -> list[Target]:
    c, one, short, long = builds.c, builds.one_line, builds.short, builds.long
    return [
        Target("build of one line, to C", one.cost.seconds / c.cost.seconds, 1.5),
        Target(f"build of {short.name}, to one", short.cost.seconds / one.cost.seconds, 10),
        Target(f"build of {long.name}, to {short.name}", long.cost.seconds / short.cost.seconds, 12),
        Target(f"build of {long.name}, peak MB", long.cost.peak_kb / 1024, 1024),
        Target("one line's executable, KB", one.size_kb, 400),
        Target("one line's peak memory, MB", one.run_peak_kb / 1024, 4),
    ]


def _groups(results: list[Result]) -> list[tuple[str, list[Result]]]:
    classic = [result for result in results if result.program.is_classic]
    groups = [(f"{len(classic)} classic", classic)] if 0 < len(classic) < len(results) else []
    return [*groups, (f"all {len(results)}", results)]


def _ratios(results: list[Result], engine: str) -> list[float]:
    return [result.ratios[engine] for result in results if engine in result.ratios]
