"""Builds the programs, and runs the systems in turn so that noise falls on all of them alike."""

import shutil
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean, median

from .process import Clock, Command, Failure, execute, notice
from .programs import Program
from .systems import System

# Below this, a time is mostly the start of a process, and a ratio of two means nothing.
FLOOR_SECONDS = 0.010

# A child of this script inherits the interpreter's peak memory, so a small process stands between.
GNU_TIME = shutil.which("gtime") or shutil.which("time")


@dataclass(frozen=True)
class Sample:
    seconds: float
    peak_bytes: int | None


@dataclass
class Results:
    programs: list[Program]
    systems: list[System]
    runs: int
    clock: Clock
    samples: dict[tuple[Program, System], list[Sample]] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)

    def system(self, name: str) -> System | None:
        return next((system for system in self.systems if system.name == name), None)

    def groups(self) -> dict[str, list[Program]]:
        groups: dict[str, list[Program]] = {}
        for program in self.programs:
            groups.setdefault(program.group, []).append(program)
        return groups

    def seconds(self, program: Program, system: System) -> float | None:
        samples = self.samples.get((program, system))
        return median(sample.seconds for sample in samples) if samples else None

    def peak_bytes(self, program: Program, system: System) -> int | None:
        samples = self.samples.get((program, system), [])
        return max((sample.peak_bytes for sample in samples if sample.peak_bytes), default=None)

    def ratio(self, program: Program, system: System, base: System) -> float | None:
        seconds, base_seconds = self.seconds(program, system), self.seconds(program, base)
        if seconds is None or base_seconds is None:
            return None
        return max(seconds, FLOOR_SECONDS) / max(base_seconds, FLOOR_SECONDS)

    def mean_ratio(self, programs: list[Program], system: System, base: System) -> float | None:
        """The geometric mean over those of `programs` that both systems ran."""
        ratios = [ratio for program in programs if (ratio := self.ratio(program, system, base))]
        return geometric_mean(ratios) if ratios else None


def sample(program: Program, executable: Path, clock: Clock, timeout: float) -> Sample:
    wrapper: Command = [GNU_TIME, "-f", "%M"] if GNU_TIME else []
    finished = execute([*wrapper, executable, *program.arguments], timeout=timeout)
    if finished.stdout != program.expected:
        raise Failure(f"printed {finished.stdout!r}, not {program.expected!r}")
    peak_bytes = int(finished.stderr.split()[-1]) * 1024 if GNU_TIME else None
    return Sample(finished.seconds[clock], peak_bytes)


def measure(
    programs: list[Program], systems: list[System], runs: int, clock: Clock, timeout: float
) -> Results:
    """A version that fails to build, or in any run, has no figures but an entry in `failures`."""
    results = Results(programs, systems, runs, clock)
    executables: dict[tuple[Program, System], Path] = {}

    def fail(program: Program, system: System, failure: Failure) -> None:
        notice(f"{program.name} in {system.title}: {failure}")
        results.failures.append(f"{program.name} failed in {system.title}")
        executables.pop((program, system), None)
        results.samples.pop((program, system), None)

    if not GNU_TIME:
        notice("skipping peak memory: GNU time is not installed")
    for program in programs:
        notice(f"building {program.name}")
        for system in systems:
            try:
                if system.source(program).exists():
                    executables[program, system] = system.build(program)
            except Failure as failure:
                fail(program, system, failure)
    for run in range(runs):
        notice(f"run {run + 1} of {runs}")
        for (program, system), executable in list(executables.items()):
            try:
                taken = sample(program, executable, clock, timeout)
                results.samples.setdefault((program, system), []).append(taken)
            except Failure as failure:
                fail(program, system, failure)
    return results
