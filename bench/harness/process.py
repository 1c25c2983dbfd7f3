"""Runs a command to its end, and measures it."""

import os
import resource
import shlex
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Clock = Literal["wall", "CPU"]
Command = Sequence[str | Path]


class Failure(Exception):
    """A build or a run went wrong. The message says how."""


@dataclass(frozen=True)
class Finished:
    stdout: str
    stderr: str
    seconds: Mapping[Clock, float]


def notice(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def cpu_time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def execute(
    command: Command,
    directory: Path | None = None,
    environment: Mapping[str, str] | None = None,
    timeout: float | None = None,
) -> Finished:
    words = [str(word) for word in command]
    shown = shlex.join(words)
    cpu_start, wall_start = cpu_time_of_children(), time.perf_counter()
    with subprocess.Popen(
        words,
        cwd=directory,
        env={**os.environ, **(environment or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
    ) as process:
        try:
            stdout, stderr = process.communicate(timeout=timeout)
            wall = time.perf_counter() - wall_start
        except subprocess.TimeoutExpired:
            raise Failure(f"`{shown}` took more than {timeout} s") from None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    if process.returncode != 0:
        raise Failure(f"`{shown}` exited with {process.returncode}\n{stdout}{stderr}".rstrip())
    return Finished(stdout, stderr, {"wall": wall, "CPU": cpu_time_of_children() - cpu_start})
