"""The systems that are compared, and how each turns its version of a program into an executable."""

import hashlib
import json
import os
import shutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path

from .process import Command, Finished, execute, notice
from .programs import BENCH, Program

OUTPUT = BENCH.parent / "target" / "bench"
SYSTEMS = ("elab", "no-opt", "rust", "effekt", "ocaml")


class System(ABC):
    title: str
    folder: str
    suffix: str

    def __init__(self, name: str, compiler: Path) -> None:
        self.name = name
        self.compiler = compiler.absolute()

    def source(self, program: Program) -> Path:
        return BENCH / self.folder / f"{program.name}{self.suffix}"

    @cached_property
    def version(self) -> str:
        return execute([self.compiler, "--version"]).stdout.strip()

    @abstractmethod
    def compile(self, program: Program, directory: Path) -> Finished:
        """Leaves the executable in `directory`, under the program's name."""

    def build(self, program: Program) -> Path:
        directory = OUTPUT / self.name / program.name
        directory.mkdir(parents=True, exist_ok=True)
        self.compile(program, directory)
        return directory / program.name


class Elab(System):
    folder, suffix = "programs", ".elab"

    def __init__(self, name: str, compiler: Path, flags: Sequence[str] = ()) -> None:
        super().__init__(name, compiler)
        self.flags = flags
        self.title = " ".join(["Elab", *flags])

    def compile(
        self, program: Program, directory: Path, cache: Path = OUTPUT / "cache"
    ) -> Finished:
        command: Command = [self.compiler, "build", *self.flags, self.source(program)]
        return execute([*command, "-o", program.name], directory, {"ELAB_CACHE_DIR": str(cache)})

    def translate(self, program: Program) -> str:
        return execute([self.compiler, *self.flags, self.source(program)]).stdout


class Peer(System):
    """A system whose executables are kept until their sources, command or compiler change."""

    @abstractmethod
    def command(self, program: Program) -> Command:
        """What to run in a directory that holds the sources."""

    def sources(self, program: Program) -> list[Path]:
        """The program, and the modules beside it that are no programs themselves."""
        modules = [
            path
            for path in sorted((BENCH / self.folder).glob(f"*{self.suffix}"))
            if not (BENCH / Elab.folder / f"{path.stem}{Elab.suffix}").exists()
        ]
        return [*modules, self.source(program)]

    def compile(self, program: Program, directory: Path) -> Finished:
        # Copied because some compilers write their intermediate files beside the source.
        for source in self.sources(program):
            shutil.copy(source, directory)
        return execute(self.command(program), directory)

    def build(self, program: Program) -> Path:
        texts = [source.read_bytes() for source in self.sources(program)]
        key = hashlib.sha256(
            repr((self.version, self.command(program), texts)).encode()
        ).hexdigest()
        executable = OUTPUT / self.name / program.name / program.name
        stamp = executable.with_suffix(".stamp")
        if not (executable.exists() and stamp.exists() and stamp.read_text() == key):
            stamp.unlink(missing_ok=True)
            super().build(program)
            stamp.write_text(key)
        return executable


class Rust(Peer):
    title, folder, suffix = "plain Rust", "rust", ".rs"

    def command(self, program: Program) -> Command:
        tuning = ["-Copt-level=3", "-Ccodegen-units=1", "-Clto=fat", "-Cpanic=abort"]
        return [self.compiler, "--edition=2024", "-Dwarnings", *tuning, self.source(program).name]


class Effekt(Peer):
    title, folder, suffix = "Effekt", "effekt", ".effekt"

    def command(self, program: Program) -> Command:
        return [self.compiler, "--backend", "llvm", "--build", "-o", ".", self.source(program).name]


class OCaml(Peer):
    title, folder, suffix = "OCaml", "ocaml", ".ml"

    @cached_property
    def version(self) -> str:
        return f"OCaml {super().version}"

    def command(self, program: Program) -> Command:
        sources = [source.name for source in self.sources(program)]
        return [self.compiler, "-unsafe", "-inline", "200", *sources, "-o", program.name]


def release_elab2rs() -> Path:
    notice("building elab2rs")
    command = ["cargo", "build", "--release", "--bin", "elab2rs", "--message-format"]
    messages = execute([*command, "json-render-diagnostics"], BENCH.parent).stdout.splitlines()
    return next(Path(path) for line in messages if (path := json.loads(line).get("executable")))


def peer_compiler(name: str) -> Path:
    """Where `install-peers.sh` puts a compiler."""
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
    return Path(os.environ.get("ELAB_BENCH_PEERS") or data / "elab-bench-peers") / "bin" / name


def available_systems(names: Sequence[str], find_elab2rs: Callable[[], Path]) -> list[System]:
    """The named systems in the order of `SYSTEMS`, less the peers that are not installed."""
    systems: list[System] = []
    if "elab" in names or "no-opt" in names:
        elab2rs = find_elab2rs()
        systems += [Elab("elab", elab2rs), Elab("no-opt", elab2rs, ["--no-opt"])]
    if "rust" in names:
        systems.append(Rust("rust", Path(shutil.which("rustc") or "rustc")))
    for peer in (
        Effekt("effekt", peer_compiler("effekt")),
        OCaml("ocaml", peer_compiler("ocamlopt")),
    ):
        if peer.compiler.exists():
            systems.append(peer)
        elif peer.name in names:
            notice(f"skipping {peer.title}: no {peer.compiler}; bench/install-peers.sh installs it")
    return [system for system in systems if system.name in names]
