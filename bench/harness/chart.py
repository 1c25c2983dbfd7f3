"""An SVG chart of each system's time as a multiple of plain Rust's, on a logarithmic axis."""

import math
from dataclasses import dataclass
from html import escape

from .measure import Results
from .process import Failure
from .systems import System

WIDTH, PLOT_LEFT, PLOT_RIGHT, PLOT_TOP, ROW_HEIGHT = 830, 260, 800, 66, 24
COLOURS = {"elab": "#d55e00", "no-opt": "#e6b800", "effekt": "#0072b2", "ocaml": "#009e73"}


@dataclass(frozen=True)
class Row:
    label: str
    is_mean: bool
    ratios: list[float | None]


def rows_of(results: Results, systems: list[System], rust: System) -> list[Row]:
    rows = []
    for group, programs in results.groups().items():
        rows += [Row(p.name, False, [results.ratio(p, s, rust) for s in systems]) for p in programs]
        means = [results.mean_ratio(programs, system, rust) for system in systems]
        rows.append(Row(f"{group}: geometric mean", True, means))
    return rows


def ticks_around(ratios: list[float]) -> list[float]:
    """The numbers 1, 2 and 5 times a power of ten that enclose `ratios` and 1."""
    ladder = [digit * 10.0**power for power in range(-6, 7) for digit in (1, 2, 5)]
    first = max(tick for tick in ladder if tick < min([1, *ratios]))
    last = min(tick for tick in ladder if tick > max([1, *ratios]))
    return [tick for tick in ladder if first <= tick <= last]


def text(x: float, y: float, content: str, anchor: str = "start", bold: bool = False) -> str:
    style = f'text-anchor="{anchor}" font-weight="{"bold" if bold else "normal"}"'
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" {style}>{escape(content)}</text>'


def dot(x: float, y: float, system: System) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="{COLOURS[system.name]}" stroke="white"/>'


def chart(results: Results) -> str:
    rust = results.system("rust")
    if rust is None:
        raise Failure("the chart needs the times of plain Rust")
    systems = [system for system in results.systems if system is not rust]
    rows = rows_of(results, systems, rust)
    ticks = ticks_around([ratio for row in rows for ratio in row.ratios if ratio])
    bottom = PLOT_TOP + ROW_HEIGHT * len(rows)

    def x_of(ratio: float) -> float:
        fraction = math.log(ratio / ticks[0], ticks[-1] / ticks[0])
        return PLOT_LEFT + (PLOT_RIGHT - PLOT_LEFT) * fraction

    shapes = [text(PLOT_LEFT, 20, "Time as a multiple of plain Rust's (less is better)", bold=True)]
    for index, system in enumerate(systems):
        x = PLOT_LEFT + 130 * index
        shapes += [dot(x + 5, 46, system), text(x + 16, 46, system.title)]
    for top in range(PLOT_TOP, bottom, 2 * ROW_HEIGHT):
        shapes.append(f'<rect y="{top}" width="{WIDTH}" height="{ROW_HEIGHT}" fill="#f4f4f4"/>')
    for tick in ticks:
        stroke = "#333" if tick == 1 else "#ddd"
        shapes.append(f'<path d="M{x_of(tick):.1f} {PLOT_TOP}V{bottom}" stroke="{stroke}"/>')
        shapes.append(text(x_of(tick), bottom + 14, f"{tick:g}×", "middle"))
    for index, row in enumerate(rows):
        middle = PLOT_TOP + ROW_HEIGHT * (index + 0.5)
        shapes.append(text(PLOT_LEFT - 12, middle, row.label, "end", row.is_mean))
        for lane, (system, ratio) in enumerate(zip(systems, row.ratios, strict=True)):
            if ratio:
                # A lane for each system keeps equal times from hiding one another.
                offset = 4 * (lane - (len(systems) - 1) / 2)
                shapes.append(dot(x_of(ratio), middle + offset, system))

    size = f'width="{WIDTH}" height="{bottom + 32}"'
    font = 'font-family="sans-serif" font-size="13"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {font}>'
    return "\n".join([opening, f'<rect {size} fill="white"/>', *shapes, "</svg>\n"])
