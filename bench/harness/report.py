"""The results as Markdown tables, padded so that they read well in a terminal too."""

import os
import platform
from collections.abc import Callable
from dataclasses import dataclass

from .measure import FLOOR_SECONDS, Results
from .programs import Program
from .systems import System


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]
    rows: list[list[str]]


def figure(value: float | None, decimals: int = 2, unit: float = 1) -> str:
    return "–" if value is None else f"{value / unit:.{decimals}f}"


def setting(results: Results) -> Table:
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    rows = [[system.title, system.version] for system in results.systems]
    return Table("Systems", ["system", "version"], [*rows, ["machine", machine]])


def by_system(results: Results, title: str, cell: Callable[[Program, System], str]) -> Table:
    header = ["program", *(system.title for system in results.systems)]
    rows = [[p.name, *(cell(p, system) for system in results.systems)] for p in results.programs]
    return Table(title, header, rows)


def compared_pairs(results: Results) -> list[tuple[System, System]]:
    """Elab against plain Rust and the others against Elab; without Elab, all against Rust."""
    elab, rust = results.system("elab"), results.system("rust")
    others = [system for system in results.systems if system not in (elab, rust)]
    if elab is None:
        return [(system, rust) for system in others] if rust else []
    return ([(elab, rust)] if rust else []) + [(system, elab) for system in others]


def ratios(results: Results, pairs: list[tuple[System, System]]) -> Table:
    rows = []
    for group, programs in results.groups().items():
        rows += [[p.name, *(figure(results.ratio(p, *pair)) for pair in pairs)] for p in programs]
        means = (figure(results.mean_ratio(programs, *pair)) for pair in pairs)
        rows.append([f"**{group}: geometric mean**", *means])
    title = f"Ratios of time, with less than {FLOOR_SECONDS * 1000:.0f} ms counted as that"
    return Table(title, ["program", *(f"{a.title} ÷ {b.title}" for a, b in pairs)], rows)


def tables(results: Results) -> list[Table]:
    times = by_system(
        results,
        f"Seconds of {results.clock} time, median of {results.runs}",
        lambda program, system: figure(results.seconds(program, system), decimals=3),
    )
    memory = by_system(
        results,
        "Peak memory in MB",
        lambda program, system: figure(results.peak_bytes(program, system), decimals=1, unit=1e6),
    )
    pairs = compared_pairs(results)
    return [setting(results), times, *([ratios(results, pairs)] if pairs else []), memory]


def table_markdown(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]

    def line(cells: list[str]) -> str:
        padded = [cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |\n"

    rule = ["-" * widths[0], *(":".rjust(width, "-") for width in widths[1:])]
    return f"### {table.title}\n\n" + "".join(map(line, [table.header, rule, *table.rows]))


def markdown(all_tables: list[Table]) -> str:
    return "\n".join(map(table_markdown, all_tables))
