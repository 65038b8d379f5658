"""What the program makes of an input, found without simulating it."""

import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .. import machine
from ..launch import UserError
from ..results import read_settings

BYTES = {"MB": 2**20, "GB": 2**30, "TB": 2**40, "PB": 2**50}
POLL_SECONDS = 0.01
STOPPED = 3  # The exit status at a wall time limit.


@dataclass(frozen=True)
class Overview:
    """What --check prints."""

    cells: tuple[int, int, int]  # In a duct, y repeats z, as any width will do.
    nodes: int
    resolution: tuple[float, ...]  # The range of a/h; empty with no spheres.
    has_polymer: bool
    tolerance: float
    memory: float  # In bytes.
    directory: Path
    refusal: str  # Why it cannot run although it could be read, or nothing.
    fraction: float = 0.0  # Of the volume, that the bodies take.
    # At the flow's typical rate, if it depends on the rate. Otherwise 0.
    typical_viscosity: float = 0.0


def check(file: Path, assignments: Sequence[str], ranks: int) -> Overview:
    """Raises UserError with the program's words if it cannot read the input."""
    done = _call([*_command(file, assignments, ranks), "--check"])
    complaint = _complaint(done)

    def find(pattern: str) -> tuple[str, ...]:
        if found := re.search(pattern, done.stdout, re.MULTILINE):
            return found.groups()
        raise UserError(complaint or (
            f"{machine.find_program()} --check gave no overview of the run. "
            "Rebuild the program, or correct OLDROYD_SPHERES."))

    nx, ny, nz, nodes = map(int, find(
        r"^Grid: +(\d+) x (\d+) x (\d+) cells.* (\d+) nodes"))
    if duct := re.search(r"^Walls:.* (\d+) cells high", done.stdout, re.M):
        ny = nz = int(duct[1])
    radii = find(r"^Spheres:(?:.*?a/h = ([^\s,]+)(?: to ([^\s,]+))?)?")
    amount, unit = find(r"^Memory: +about (\S+) (\w+)")
    model, viscosity = find(r"^Fluid: +([^,]+)(?:, with a viscosity of (\S+))?")
    return Overview(
        (nx, ny, nz), nodes, tuple(float(text) for text in radii if text),
        has_polymer=model != "Newtonian" and not viscosity,
        tolerance=float(find(r"solver to ([^\s,]+)")[0]),
        memory=float(amount) * BYTES[unit],
        directory=Path(find(r"^Output directory: (.*)")[0]),
        refusal=complaint if done.returncode else "",
        fraction=float(
            find(r"^Spheres:(?:.*volume fraction ([^\s,]+))?")[0] or 0),
        typical_viscosity=float(viscosity or 0))


def resolve(file: Path, assignments: Sequence[str],
            ranks: int) -> dict[str, str]:
    """Every setting, with the includes read and all spheres under Centers.

    The program saves these before it computes anything, and is ended there.
    """
    with (tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
          machine.private_environment() as environment):
        saved, log = Path(scratch, "parameters.prm"), Path(scratch, "log.txt")
        command = _command(
            file, [*assignments, f"Output/Directory={scratch}"], ranks)
        with log.open("wb") as stream, subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                stderr=stream, env=environment) as process:
            try:
                while process.poll() is None and not saved.exists():
                    time.sleep(POLL_SECONDS)
            finally:
                # The program would finish its set-up before it obeyed SIGTERM,
                # while mpirun needs that signal to take its ranks with it.
                (process.terminate if ranks > 1 else process.kill)()
        if not saved.exists():
            raise UserError(log.read_text(errors="replace").strip())
        return read_settings(saved)


def simulate(file: Path, output: Path) -> None:
    """Run a generated input that takes a moment, on one rank.

    Raises UserError with the program's words if it is refused or fails.
    """
    done = _call(_command(file, [f"Output/Directory={output}"], 1))
    if done.returncode not in (0, STOPPED):
        raise UserError(re.sub(rf"{re.escape(str(file))}[:\d]* ", "",
                               _complaint(done)))


def beside(directory: Path, command: str) -> Path:
    """Where a command keeps its runs of the input that has this directory."""
    if directory.name in ("", ".."):
        return directory / command
    return directory.with_name(f"{directory.name}-{command}")


def _call(command: list[str]) -> "subprocess.CompletedProcess[str]":
    with machine.private_environment() as environment:
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True,
            errors="replace", env=environment)


def _complaint(done: "subprocess.CompletedProcess[str]") -> str:
    # mpirun appends a notice of its own, under a row of dashes.
    return "\n".join(
        line for line in done.stderr.split("\n-----")[0].splitlines()
        if not line.startswith("Warning:")).strip()


def _command(file: Path, assignments: Sequence[str], ranks: int) -> list[str]:
    command = [*machine.program_command(ranks), str(file)]
    for assignment in assignments:
        command += ["--set", assignment]
    return command
