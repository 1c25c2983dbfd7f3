"""The benchmark programs, each with the input and result that its Elab source states."""

from dataclasses import dataclass
from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent

# The programs of effect-handlers-bench. Any other file in `programs` is an application.
SUITE = (
    "countdown",
    "fibonacci_recursive",
    "product_early",
    "iterator",
    "nqueens",
    "generator",
    "tree_explore",
    "triples",
    "parsing_dollars",
    "resume_nontail",
    "handler_sieve",
)


@dataclass(frozen=True)
class Program:
    name: str
    group: str
    arguments: tuple[str, ...]
    expected: str


def read_program(name: str) -> Program:
    lines = (BENCH / "programs" / f"{name}.elab").read_text(encoding="utf-8").splitlines()

    def directives(prefix: str) -> list[str]:
        return [line.removeprefix(prefix) for line in lines if line.startswith(prefix)]

    return Program(
        name=name,
        group="suite" if name in SUITE else "applications",
        arguments=tuple(" ".join(directives("#args ")).split()),
        expected="".join(f"{line}\n" for line in directives("#> ")),
    )


def all_programs() -> list[Program]:
    names = {path.stem for path in (BENCH / "programs").glob("*.elab")}
    return [read_program(name) for name in (*SUITE, *sorted(names - set(SUITE)))]
