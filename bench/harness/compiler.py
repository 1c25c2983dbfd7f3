"""Measures the compiler itself: the time from source to executable, and the size of its output."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

from .process import Clock, notice
from .programs import Program, read_program
from .report import Table, figure
from .systems import Effekt, Elab, System

TIMED_PROGRAM = "countdown"
WARM_UP_PROGRAM = "fibonacci_recursive"


def compile_time(elab: Elab, effekt: Effekt | None, runs: int, clock: Clock) -> Table:
    notice(f"timing the compilation of {TIMED_PROGRAM}")
    program = read_program(TIMED_PROGRAM)
    times: dict[System, list[float]] = {system: [] for system in (elab, effekt) if system}
    with tempfile.TemporaryDirectory() as scratch:
        # Each run gets a copy of a cache that has seen the runtime, but not this program.
        warm_cache = Path(scratch, "cache")
        elab.compile(read_program(WARM_UP_PROGRAM), Path(scratch), warm_cache)
        for _ in range(runs):
            directory = Path(tempfile.mkdtemp(dir=scratch))
            cache = shutil.copytree(warm_cache, directory / "cache")
            times[elab].append(elab.compile(program, directory, cache).seconds[clock])
            if effekt:
                times[effekt].append(effekt.compile(program, directory).seconds[clock])
    return Table(
        f"Source to executable for `{TIMED_PROGRAM}`, {clock} time",
        ["compiler", "seconds", "÷ Elab"],
        [
            [system.title, figure(median(seconds)), figure(median(seconds) / median(times[elab]))]
            for system, seconds in times.items()
        ],
    )


def code_size(programs: list[Program], optimised: Elab, unoptimised: Elab) -> Table:
    rows = []
    for program in programs:
        sizes = [len(elab.translate(program).splitlines()) for elab in (optimised, unoptimised)]
        rows.append([program.name, *map(str, sizes), figure(sizes[0] / sizes[1])])
    header = ["program", optimised.title, unoptimised.title, "ratio"]
    return Table("Lines of generated Rust", header, rows)


def tables(programs: list[Program], systems: list[System], runs: int, clock: Clock) -> list[Table]:
    elabs = [system for system in systems if isinstance(system, Elab)]
    effekt = next((system for system in systems if isinstance(system, Effekt)), None)
    found = [compile_time(elabs[0], effekt, runs, clock)] if elabs else []
    if len(elabs) == 2:
        found.append(code_size(programs, *elabs))
    return found
