"""Run one case by itself and time a stretch of its steps."""

import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import machine
from ..cases import Case
from ..launch import UserError
from ..results import Array, Results

POLL_SECONDS = 0.005
NEAR_CONTACT = 0.1  # A gap, in radii.


@dataclass(frozen=True)
class Timing:
    settings: dict[str, str]  # Over those of prm/two_spheres.prm.
    ranks: int
    nodes: int
    spheres: int
    seconds_setup: float
    peak_memory_mb: float
    phases: dict[str, float]  # Their shares of all steps of the run.
    # The rest is of the timed stretch.
    stretch: list[float]  # Its first and last simulated time.
    steps: int
    seconds: float
    iterations: float  # A step.
    iterations_near_contact: float | None
    least_gap: float  # In radii.
    time_of_least_gap: float

    @property
    def seconds_per_step(self) -> float:
        return self.seconds / self.steps

    @property
    def seconds_per_strain(self) -> float:
        """The shear rate is 1."""
        return self.seconds / (self.stretch[1] - self.stretch[0])

    @property
    def bytes_per_node(self) -> float:
        return self.peak_memory_mb * 2**20 / self.nodes


def time_case(case: Case, ranks: int, start: float) -> Timing:
    """Time the steps from the first row at or after the time `start`."""
    clock = _run(case, ranks)
    results = Results(case.directory)
    flow, summary = results.flow, results.summary
    first = int(np.searchsorted(flow["time"], start * (1 - 1e-9)))
    times, iterations = (flow[name][first + 1:]
                         for name in ("time", "iterations"))
    gaps = flow["min_gap"][first + 1:] / results.radii.mean()
    near = iterations[gaps < NEAR_CONTACT]
    return Timing(
        settings=case.settings, ranks=ranks, nodes=summary["nodes"],
        spheres=results.sphere_count,
        seconds_setup=brief(summary["seconds_setup"]),
        peak_memory_mb=brief(summary["peak_memory_mb"]),
        phases=_phases(case.log),
        stretch=[brief(flow["time"][first]), brief(times[-1])],
        steps=times.size, seconds=brief(clock[-1] - clock[first]),
        iterations=brief(iterations.mean()),
        iterations_near_contact=brief(near.mean()) if near.size else None,
        least_gap=brief(gaps.min()),
        time_of_least_gap=brief(times[gaps.argmin()]))


def brief(number: float) -> float:
    return float(f"{number:.4g}")


def _run(case: Case, ranks: int) -> Array:
    """The wall time at which each row of flow.csv was first seen.

    The program's own mean includes the short, easy steps of the start-up.
    """
    command = machine.program_command(ranks) + case.arguments()
    case.directory.mkdir()
    table = case.directory / "flow.csv"
    moments, sizes = [], []
    with (case.log.open("wb") as log,
          machine.private_environment() as environment,
          subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log,
                           stderr=log, env=environment) as process):
        while process.returncode is None:
            time.sleep(POLL_SECONDS)
            process.poll()
            moments.append(time.monotonic())
            sizes.append(table.stat().st_size if table.exists() else 0)
    if process.returncode:
        raise UserError(f"{case.name} ended with status {process.returncode}:"
                        + case.quote_log(12))
    ends = np.cumsum([len(line) for line in
                      table.read_bytes().splitlines(keepends=True)])
    return np.array(moments)[np.searchsorted(sizes, ends[1:])]


def _phases(log: Path) -> dict[str, float]:
    """From the timing table at the end of the log."""
    rows = re.findall(r"^\| (\S.*?) *\| *\d+ \| *(\S+)s \|",
                      log.read_text(errors="replace"), re.MULTILINE)
    seconds = {name: float(text) for name, text in rows
               if name != "Write checkpoints"}
    return {name: brief(value / sum(seconds.values()))
            for name, value in seconds.items()}
