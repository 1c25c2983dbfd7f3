#!/usr/bin/env python3
"""Times the compiler on large programs.

Each program is built and run, and must print what a calculation here gives. With --scaling, one
program is only translated, at 1,000, 10,000 and 100,000 lines. Times are CPU seconds.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

Program = tuple[str, int]

PRELUDE = """use std;
effect Count { tick() Int }
effect Coin { toss() Bool }
# Known only at run time, so that the optimiser cannot simply work out the results.
let never = parse_int("0") == maybe::Nothing();
let count = handler(n = if never { 1 } else { 0 }) { tick() { resume(n, n + 1) } };
let heads = handler { toss() { resume(!never) + 0 } };
"""


def statements() -> Program:
    body = "".join(f"let x{i + 1} = x{i} + tick();\n" for i in range(2000))
    return f"let main = handle[count] {{ let x0 = 0;\n{body}x2000 }};", sum(range(2000))


def captured_statements() -> Program:
    body = "".join(f"let x{i + 1} = x{i} + (if toss() {{ 1 }} else {{ 2 }});\n" for i in range(2000))
    return f"let main = handle[heads] {{ let x0 = 0;\n{body}x2000 }};", 2000


def waiting_results() -> Program:
    body = "".join(f"let x{i} = if toss() {{ {i} }} else {{ 0 }};\n" for i in range(2000))
    total = " + ".join(f"x{i}" for i in range(2000))
    return f"let main = handle[heads] {{\n{body}{total} }};", sum(range(2000))


def conditionals() -> Program:
    body = "if toss() { tick(); tick() } else { tick() };\n" * 200
    return f"let main = handle[heads] handle[count] {{\n{body}tick() }};", 400


def else_if() -> Program:
    chain = "".join(f"if n == {i} {{ tick() + {i} }} else\n" for i in range(500))
    total = "list::sum(list::map(pick, list::range(0, 501)))"
    return f"fn pick(n) {{\n{chain}{{ 0 }} }}\nlet main = handle[count] {total};", 2 * sum(range(500))


def list_literal() -> Program:
    return f"let main = list::sum([{', '.join(map(str, range(10000)))}]);", sum(range(10000))


def list_of_pairs() -> Program:
    items = ",\n".join(f'({i}, "item {i}")' for i in range(10000))
    return f"let main = list::len([{items}]);", 10000


def long_sum() -> Program:
    terms = " + ".join(f"n * {i}" for i in range(5000))
    return f"fn total(n) {{ {terms} }}\nlet main = total(list::len(io::args()) + 1);", sum(range(5000))


def function_chain() -> Program:
    chain = "".join(f"fn f{i + 1}(n) {{ f{i}(n + tick()) + 1 }}\n" for i in range(3000))
    return f"fn f0(n) {{ n }}\n{chain}let main = handle[count] f3000(0);", sum(range(3001))


def triple_calls() -> Program:
    call = "fn f{next}(n) {{ if n == 0 {{ tick() }} else {{ f{i}(n - 1) + f{i}(n - 1) + f{i}(n - 1) }} }}\n"
    chain = "".join(call.format(next=i + 1, i=i) for i in range(30))
    start = "fn f0(n) { if toss() { tick() } else { n } }\n"
    return f"{start}{chain}let main = handle[heads] handle[count] f30(6);", sum(range(3**6))


PROGRAMS: list[Callable[[], Program]] = [
    statements,
    captured_statements,
    waiting_results,
    conditionals,
    else_if,
    list_literal,
    list_of_pairs,
    long_sum,
    function_chain,
    triple_calls,
]


def of_lines(lines: int) -> str:
    """Ten lines to a part, each with data, a closure, a match and a handler, and all of it used."""
    part = """type T{i} {{ A{i}(Int), B{i}(String, T{i}) }}
fn size{i}(t) {{ match t {{
    A{i}(n) => n + tick(),
    B{i}(s, rest) => length(s) + size{i}(rest),
}} }}
fn part{next}(n) {{
    let sizes = list::map(fn(k) {{ size{i}(B{i}("x", A{i}(k + n))) }}, [1, 2]);
    let own = handle[handler {{ toss() {{ resume(true) + resume(false) }} }}] if toss() {{ n }} else {{ 1 }};
    part{i}(list::sum(sizes) % 100) + own
}}
"""
    parts = lines // 10
    chain = "".join(part.format(i=i, next=i + 1) for i in range(parts))
    return f"fn part0(n) {{ n }}\n{chain}let main = handle[count] part{parts}(0);"


def measure(command: list[str]) -> tuple[float, int]:
    """The CPU seconds and the peak megabytes of a command that must succeed."""
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        messages = child.stderr and child.stderr.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}\n{messages}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def parse_arguments() -> argparse.Namespace:
    known = [program.__name__ for program in PROGRAMS]
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("elab2rs", help="the command to time, such as target/release/elab2rs")
    add("names", nargs="*", metavar="NAME", help=f"programs (default: all): {', '.join(known)}")
    add("--no-opt", action="store_true", help="turn Elab's optimiser off")
    add("--scaling", action="store_true", help="time translation alone; each NAME is a number of lines")
    arguments = parser.parse_intermixed_args()
    for name in arguments.names:
        if arguments.scaling and not name.isdecimal():
            parser.error(f"{name!r} is not a number of lines")
        if not arguments.scaling and name not in known:
            parser.error(f"there is no program {name!r}")
    if shutil.which(arguments.elab2rs) is None:
        parser.error(f"cannot run {arguments.elab2rs!r}")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    tool, names = arguments.elab2rs, arguments.names
    flags = ["--no-opt"] if arguments.no_opt else []
    with tempfile.TemporaryDirectory() as folder:
        os.environ["ELAB_CACHE_DIR"] = f"{folder}/cache"
        source, output = Path(folder, "large.elab"), f"{folder}/output"
        translate = [tool, *flags, str(source), "-o", output]
        build = [tool, "build", *translate[1:]]
        if arguments.scaling:
            for lines in map(int, names or ["1000", "10000", "100000"]):
                source.write_text(PRELUDE + of_lines(lines))
                seconds, megabytes = measure(translate)
                print(f"{lines:>7} lines {seconds:7.2f} s {megabytes:6} MB", flush=True)
            return
        source.write_text("let main = 0;")
        measure(build)
        for program in (each for each in PROGRAMS if each.__name__ in names or not names):
            text, result = program()
            source.write_text(PRELUDE + text)
            (translating, _), (building, megabytes) = measure(translate), measure(build)
            printed = subprocess.run([output], capture_output=True, text=True, check=False).stdout
            if printed != f"{result}\n":
                sys.exit(f"{program.__name__} printed {printed!r}, not {result}")
            figures = f"translation {translating:6.2f} s, with rustc {building:6.2f} s {megabytes:5} MB"
            print(f"{program.__name__:20} {figures}", flush=True)


if __name__ == "__main__":
    main()
