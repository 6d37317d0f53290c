"""Draws the compilers' ratios to C as an SVG bar chart on a logarithmic scale."""

from html import escape
from math import ceil, floor, log2

from .report import figure
from .speed import Result

COLOURS = ("#1f5fa8", "#e8912d", "#6b6b6b", "#a3a3a3", "#7d5ba6")
WIDTH, LEFT, RIGHT, TOP, BAR, GAP = 720, 100, 50, 56, 10, 7


def svg(results: list[Result], engines: list[str]) -> str:
    """Bars start at the C twin's time, so one that points left is faster than C."""
    ratios = [1, *(it.ratios[name] for it in results for name in engines if name in it.ratios)]
    low, high = floor(log2(min(ratios))), max(ceil(log2(max(ratios))), 1)
    pitch = BAR * len(engines) + GAP
    bottom = TOP + pitch * len(results)

    def x(ratio: float) -> float:
        return LEFT + (log2(ratio) - low) / (high - low) * (WIDTH - LEFT - RIGHT)

    parts = [_box(0, 0, WIDTH, bottom + 24, "white")]
    parts.append(_text(LEFT, 18, "CPU time, as a multiple of the C twin's at gcc -O2"))
    for at, name in enumerate(engines):
        left = LEFT + at * 110
        parts += [_box(left, 31, BAR, BAR, COLOURS[at]), _text(left + 15, 40, name)]
    for power in range(low, high + 1):
        parts.append(_box(x(2**power), TOP - 4, 1, bottom - TOP + 4, "#ddd" if power else "black"))
        parts.append(_text(x(2**power), bottom + 15, f"{2**power:g}", 'text-anchor="middle"'))
    for row, result in enumerate(results):
        top = TOP + row * pitch
        parts.append(_text(LEFT - 8, top + pitch / 2, result.program.name, 'text-anchor="end"'))
        for at, name in enumerate(engines):
            if ratio := result.ratios.get(name):
                start, end = sorted((x(1), x(ratio)))
                parts.append(_box(start, top + at * BAR, end - start, BAR - 1, COLOURS[at]))
                parts.append(_text(end + 4, top + at * BAR + 8, figure(ratio), 'font-size="9"'))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {bottom + 24}" '
        f'width="{WIDTH}" font-family="sans-serif" font-size="12">'
    )
    return "\n".join([opening, *parts, "</svg>\n"])


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(text)}</text>'
