"""Count the bytes and messages that each rank sends in a step.

Open MPI's monitoring counts them, those inside collective calls included. A
step's share is the difference between a longer run and a shorter one. The
counts go to doc/results/traffic.json, and their tables to traffic.md beside it.
The machine need not be idle, and may have fewer cores than ranks.
"""

import argparse
import json
import re
import subprocess
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from .. import machine
from ..cases import Case, write_text
from ..launch import UserError
from ..pages import markdown, write_page
from ..results import Array, Results
from ..study_options import parse_study_options
from .parts import Settings, defaults, spheres

RANKS = (2, 4, 8, 16)
STEP, SHORT, LONG = 0.02, 4, 8  # The lengths of the runs are in steps.
CASES = {"pair": defaults()["two ranks"].settings,
         "crowd": spheres()["200 spheres"].settings}

# The cluster of the model.
CLUSTER_NODES = 1e9
CLUSTER_RANKS = (256, 1024)
BYTES_A_SECOND, SECONDS_A_MESSAGE = 1e9, 5e-6

INTRODUCTION = """\
The traffic of the busiest rank in one step of the
[benchmark's](../performance.md) pair and of its 200 spheres.
[On a cluster](../clusters.md#what-the-ranks-send) draws the conclusions."""

COUNTS = """\
Counts do not depend on the hardware, but those inside collective calls are Open
MPI 4.1's. Each sum over the ranks takes log₂ of their number in messages, and a
crowd adds the iterations on its spheres' own equations. The bytes fall more
slowly than a rank's nodes, as less of a field stays where it is and small tiles
have many ghosts."""

MODEL = """\
This is a **model**: nothing has run on more than one machine. It keeps the
bytes for each own node of 16 ranks, which overstates them for its larger tiles,
and lets the messages grow on as from 8 to 16. The network carries 1 GB/s for
each rank, and a message costs 5 µs. The crowd fills a tenth of the volume, with
200,000 spheres."""


@dataclass(frozen=True)
class Count:
    """In one step. The rank that sends most counts."""

    ranks: int
    nodes: int
    iterations: float
    bytes: int
    messages: int

    @property
    def bytes_per_own_node(self) -> float:
        return self.bytes * self.ranks / self.nodes


def read_counts(path: Path) -> list[int]:
    """The bytes and the messages that one rank has sent to others."""
    rows = re.findall(r"^[EI]\t(\d+)\t(\d+)\t(\d+) bytes\t(\d+) msgs",
                      path.read_text(), re.MULTILINE)
    return [sum(int(row[column]) for row in rows if row[0] != row[1])
            for column in (2, 3)]


def run_counted(settings: Settings, ranks: int, steps: int,
                directory: Path) -> tuple[Array, Results]:
    """The counts by [rank, kind], and the run's results."""
    settings = settings | {"Time/Step": STEP, "Time/End time": steps * STEP,
                           "Output/Field interval": "none"}
    case = Case(machine.ROOT / "prm/two_spheres.prm",
                {key: str(value) for key, value in settings.items()}, directory)
    directory.mkdir()
    monitoring = {"OMPI_MCA_pml_monitoring_enable": "2",
                  "OMPI_MCA_pml_monitoring_enable_output": "3",
                  "OMPI_MCA_pml_monitoring_filename": str(directory / "sent")}
    with case.log.open("wb") as log, machine.private_environment() as usual:
        status = subprocess.call(
            machine.program_command(ranks) + case.arguments(), stdout=log,
            stderr=log, stdin=subprocess.DEVNULL, env=usual | monitoring)
    if status:
        raise UserError(f"A run ended with status {status}:{case.quote_log(8)}")
    files = [directory / f"sent.{rank}.prof" for rank in range(ranks)]
    if not all(file.is_file() for file in files):
        raise UserError("Nothing was counted. This needs Open MPI, with its "
                        "monitoring components.")
    return np.array([read_counts(file) for file in files]), Results(directory)


def count(settings: Settings, ranks: int) -> Count:
    with tempfile.TemporaryDirectory() as scratch:
        (before, _), (after, run) = (
            run_counted(settings, ranks, steps, Path(scratch, str(steps)))
            for steps in (SHORT, LONG))
        sent = (after - before).max(0) // (LONG - SHORT)
        return Count(ranks, run.summary["nodes"],
                     run.flow["iterations"][SHORT + 1:].mean(), *map(int, sent))


def measured(counts: dict[str, list[Count]]) -> str:
    return markdown(
        ["Case", "Ranks", "Iterations", "MB", "Bytes for each own node",
         "Messages"],
        [[name.capitalize(), str(c.ranks), f"{c.iterations:.1f}",
          f"{c.bytes / 1e6:.1f}", f"{c.bytes_per_own_node:,.0f}",
          f"{c.messages:,}"] for name, case in counts.items() for c in case])


def modelled(counts: dict[str, list[Count]]) -> str:
    """Bytes follow a rank's nodes, and messages the number of ranks."""
    rows = []
    for name, (*_, fewer, most) in counts.items():
        slope = (most.messages - fewer.messages) / (most.ranks - fewer.ranks)
        for ranks in CLUSTER_RANKS:
            size = most.bytes_per_own_node * CLUSTER_NODES / ranks
            messages = most.messages + slope * (ranks - most.ranks)
            rows.append([name.capitalize(), f"{ranks:,}", f"{size / 1e6:,.0f}",
                         f"{size / BYTES_A_SECOND:.2f}",
                         f"{round(messages, -2):,.0f}",
                         f"{messages * SECONDS_A_MESSAGE:.2f}"])
    return markdown(["Case", "Ranks", "MB", "Seconds for those", "Messages",
                     "Seconds for those"], rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CASE",
                        help=f"default: {' and '.join(CASES)}")
    options = parse_study_options(parser, "traffic", CASES,
                                  quick="a coarse grid, on 2 and 4 ranks")
    record = options.documents / "results/traffic.json"
    stored = json.loads(record.read_bytes()) if record.is_file() else {}

    coarse: Settings = {"Domain/Cells across the gap": 24}
    for name in [] if options.redraw else options.names or CASES:
        print(f"Counting for the {name}", flush=True)
        stored[name] = [
            asdict(count(CASES[name] | (coarse if options.quick else {}), n))
            for n in (RANKS[:2] if options.quick else RANKS)]
        write_text(record, json.dumps(stored, indent=1) + "\n")

    counts = {name: [Count(**entry) for entry in case]
              for name, case in stored.items()}
    print(measured(counts))
    write_page(record.with_suffix(".md"), "The traffic between ranks",
               "contrib/traffic --redraw", INTRODUCTION, {
                   "Counts": [COUNTS, measured(counts)],
                   "A model for a billion nodes": [MODEL, modelled(counts)]})
    return 0
