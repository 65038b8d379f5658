"""Where the program is, and how many cores and how much memory there are."""

import argparse
import math
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .launch import UserError

NAME = "oldroyd_spheres"
ROOT = Path(__file__).resolve().parents[2]  # The source tree, or share/.


def find_program() -> Path:
    """The program of this source tree or installation, else that on PATH."""
    candidates = [ROOT / NAME, ROOT / "build" / NAME,
                  ROOT.parent / "bin" / NAME, Path(NAME)]
    if chosen := os.environ.get("OLDROYD_SPHERES"):
        candidates = [Path(chosen)]
    for candidate in candidates:
        if found := shutil.which(candidate):
            return Path(found).absolute()
    raise UserError(
        f"There is no program {chosen or NAME}. Build it with `contrib/run "
        "prm/quick.prm`, or set OLDROYD_SPHERES to its path.")


def program_command(ranks: int) -> list[str]:
    """What starts the program on that many ranks."""
    launcher = ["mpirun", "-np", str(ranks)] if ranks > 1 else []
    return [*launcher, str(find_program())]


def mpi_environment() -> dict[str, str]:
    """The environment for runs side by side, as root too."""
    return {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        # Open MPI 4 reads the first of each pair, and 5 the second.
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        # Each mpirun would bind its ranks to the same first cores.
        "OMPI_MCA_hwloc_base_binding_policy": "none",
        "PRTE_MCA_hwloc_default_binding_policy": "none",
        **os.environ,
        # Each core has a rank already, so a threaded BLAS would crowd them.
        **{f"{library}_NUM_THREADS": "1"
           for library in ("OMP", "OPENBLAS", "MKL", "BLIS")},
    }


@contextmanager
def private_environment() -> Iterator[dict[str, str]]:
    """That environment for one run, with a temporary directory of its own.

    Open MPI's runs share a directory in TMPDIR, and one that ends can delete
    it under one that starts. One that is killed leaves its files there.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as private:
        yield mpi_environment() | {"TMPDIR": private}


def count_cores() -> int:
    cores = len(os.sched_getaffinity(0))
    if quota := _cgroup_limit("cpu.max"):
        cores = min(cores, max(1, quota[0] // quota[1]))
    return cores


def available_memory() -> float:
    """In bytes."""
    line = re.findall(r"MemAvailable: *(\d+)",
                      Path("/proc/meminfo").read_text())
    return min([1024 * int(line[0]), *_cgroup_limit("memory.max")])


def add_core_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-j", "--jobs", type=positive_integer, metavar="N",
                        help="runs at a time (default: enough for all cores)")
    parser.add_argument("--ranks", type=positive_integer, default=1,
                        metavar="N", help="MPI ranks for each run (default: 1)")


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a positive integer")
    return int(text)


def positive_number(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text} is not a positive number")


def _cgroup_limit(name: str) -> list[int]:
    """The numbers of a container's limit, or none if it has no such limit."""
    try:
        words = Path("/sys/fs/cgroup", name).read_text().split()
        return [int(word) for word in words]
    except (OSError, ValueError):
        return []
