#!/usr/bin/env python3
"""Builds the benchmarks for each system, checks their results, and compares their speed."""

import argparse
import sys
from pathlib import Path

from harness import compiler, report
from harness.chart import chart
from harness.measure import Results, measure
from harness.process import Clock, Failure, notice
from harness.programs import Program, all_programs
from harness.systems import SYSTEMS, available_systems, release_elab2rs


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def parse_arguments(programs: list[Program]) -> argparse.Namespace:
    groups = list(dict.fromkeys(program.group for program in programs))
    names = groups + [program.name for program in programs]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "-p",
        "--programs",
        nargs="+",
        choices=names,
        default=groups,
        metavar="NAME",
        help=f"groups or programs to run (default: all): {', '.join(names)}",
    )
    add(
        "-s",
        "--systems",
        nargs="+",
        choices=SYSTEMS,
        default=SYSTEMS,
        metavar="NAME",
        help=f"systems to run (default: all): {', '.join(SYSTEMS)}",
    )
    add(
        "-r",
        "--runs",
        type=positive,
        default=5,
        metavar="N",
        help="runs of each executable (default: 5)",
    )
    add("--cpu", action="store_true", help="report CPU time in place of wall time")
    add(
        "--elab2rs",
        type=Path,
        metavar="PATH",
        help="the compiler to measure (default: a release build of this checkout)",
    )
    add(
        "--timeout",
        type=positive,
        default=120,
        metavar="SECONDS",
        help="when to give up on a run (default: 120)",
    )
    add(
        "--compiler",
        action="store_true",
        help="measure compile time and code size too, as a run of all programs does",
    )
    add("--markdown", type=Path, metavar="FILE", help="write the tables here too")
    add("--svg", type=Path, metavar="FILE", help="write a chart of the ratios to plain Rust")
    arguments = parser.parse_args()
    if arguments.svg and "rust" not in arguments.systems:
        parser.error("--svg needs `rust` among the systems")
    return arguments


def benchmark() -> Results:
    programs = all_programs()
    arguments = parse_arguments(programs)
    chosen = [p for p in programs if {p.name, p.group} & set(arguments.programs)]
    systems = available_systems(arguments.systems, lambda: arguments.elab2rs or release_elab2rs())
    if not systems:
        raise Failure("none of the chosen systems is installed")
    clock: Clock = "CPU" if arguments.cpu else "wall"

    results = measure(chosen, systems, arguments.runs, clock, arguments.timeout)
    tables = report.tables(results)
    print(report.markdown(tables), flush=True)
    if not results.failures and (arguments.compiler or chosen == programs):
        compiler_tables = compiler.tables(chosen, systems, arguments.runs, clock)
        print(report.markdown(compiler_tables))
        tables += compiler_tables

    if arguments.markdown:
        arguments.markdown.write_text(report.markdown(tables), encoding="utf-8")
    if arguments.svg:
        arguments.svg.write_text(chart(results), encoding="utf-8")
    return results


def main() -> int:
    try:
        failures = benchmark().failures
    except (Failure, OSError) as error:
        failures = [str(error)]
    except KeyboardInterrupt:
        return 130
    for failure in failures:
        notice(f"error: {failure}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
