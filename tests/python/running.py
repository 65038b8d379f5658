"""Run the real program on small cases, each test in a directory of its own.

OLDROYD_SPHERES names the program. With VERBOSE set, every comparison prints
its measured error.
"""

import atexit
import functools
import os
import signal
import subprocess
import tempfile
import time
import unittest
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

from oldroyd_tools import machine
from oldroyd_tools.results import Results

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.path.abspath(
    os.environ.get("OLDROYD_SPHERES", ROOT / "oldroyd_spheres"))
PATIENCE = 120  # Seconds without progress, after which a run counts as hung.

# Let waiting ranks give way, and skip Open MPI's slow search for networks.
TUNING = {
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
}
ENVIRONMENT = TUNING | machine.mpi_environment()

DEFAULTS = {
    "Domain/Size": "1, 1, 1",
    "Domain/Cells across the gap": 16,
    "Spheres/Radii": 0.16,
    "Output/Field interval": "none",
}
EMPTY_BOX = {"Domain/Cells across the gap": 4}

# Off every plane of symmetry, and close enough for lubrication.
PAIR = {"Spheres/Centers": "-0.16, 0.03, 0.09; 0.15, -0.02, -0.06"}

# Runs that are to agree closely need the same steps and a converged solver.
TIGHT = {"Time/Step": 0.02, "Time/End time": 0.2, "Method/Tolerance": 1e-12}

# Columns of spheres.csv that share a unit, and so a scale for their errors.
VECTORS = [[prefix + axis for axis in "xyz"] for prefix in ("", "v", "w")]
QUATERNION = ["qw", "qx", "qy", "qz"]
LOADS = "fx fy fz tx ty tz sxx sxy sxz syy syz szz".split()
STRESSES = ["wall_stress", "shear_stress", "n1", "n2"]


@functools.cache
def preloadable(name):
    """Compile NAME.cc of this directory into a library for LD_PRELOAD."""
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    library = Path(folder.name, f"{name}.so")
    subprocess.run(
        [os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-o", library,
         Path(__file__).with_name(f"{name}.cc")], check=True)
    return library


def mpirun(ranks):
    """What starts ranks that sleep while they wait for each other."""
    libraries = [*os.environ.get("LD_PRELOAD", "").split(),
                 str(preloadable("sleeping_yield"))]
    return ["mpirun", "-np", str(ranks),
            "-x", f"LD_PRELOAD={':'.join(libraries)}"]


def listed(rows):
    """Rows of numbers as Spheres/Centers takes them."""
    return "; ".join(", ".join(repr(float(x)) for x in row) for row in rows)


def columns(table, names):
    return np.stack([table[name] for name in names], -1)


class Run(Results):
    """A started program and, once it has ended, its output."""

    def __init__(self, command, scratch, directory):
        self.directory = directory
        self.streams = [tempfile.TemporaryFile("w+") for _ in range(2)]
        self.cleanup = ExitStack()
        environment = self.cleanup.enter_context(machine.private_environment())
        self.process = subprocess.Popen(
            command, cwd=scratch, stdin=subprocess.DEVNULL,
            env=TUNING | environment,
            stdout=self.streams[0], stderr=self.streams[1])

    def progress(self):
        """The time in flow.csv's last row, or before that, the log's length.

        Use of the processor would not do, as ranks in a deadlock keep polling.
        Nor would the number of rows, which grows under a collapsed step too.
        """
        table = self.directory and self.directory / "flow.csv"
        with suppress(FileNotFoundError):  # A new run moves the old one's away.
            rows = table.read_bytes().split(b"\n")[1:-1] if table else []
            if rows:
                return rows[-1].partition(b",")[0]
        return sum(os.fstat(stream.fileno()).st_size for stream in self.streams)

    def watch(self):
        """Yield for as long as the run lives, and fail if it hangs."""
        last, since = None, time.monotonic()
        next_look = since
        while self.process.poll() is None:
            if (now := time.monotonic()) >= next_look:
                next_look = now + PATIENCE / 100
                if (progress := self.progress()) != last:
                    last, since = progress, now
                elif now - since > PATIENCE:
                    self.close()
                    raise AssertionError(
                        f"The run has made no progress for {PATIENCE} s.")
            yield
            time.sleep(0.005)

    def wait(self, status=0):
        for _ in self.watch():
            pass
        for stream in self.streams:
            stream.seek(0)
        self.stdout, self.stderr = (stream.read() for stream in self.streams)
        self.log = self.stdout + self.stderr
        if self.process.returncode != status:
            raise AssertionError(f"Exit status {self.process.returncode}, "
                                 f"not {status}:\n{self.log}")
        return self

    def count_rows(self):
        table = self.directory / "flow.csv"
        return table.read_bytes().count(b"\n") if table.exists() else 0

    def let_it_step(self, steps=5):
        """Return once flow.csv has grown by that many rows."""
        goal = self.count_rows() + steps
        for _ in self.watch():
            if self.count_rows() >= goal:
                break
        if self.count_rows() < goal:
            raise AssertionError("The run has ended before these steps.")
        return self

    def kill(self):
        self.process.kill()
        return self.wait(-signal.SIGKILL)

    def close(self):
        # mpirun takes its ranks with it only if it is asked politely.
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        for stream in self.streams:
            stream.close()
        self.cleanup.close()


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.n_files = 0

    def write(self, settings, name=None):
        """Write NAME.prm, by default under a new name."""
        self.n_files += 1
        file = self.scratch / f"{name or f'run{self.n_files}'}.prm"
        file.write_text("".join(
            "subsection {}\n  set {} = {}\nend\n".format(*key.split("/"), value)
            for key, value in (DEFAULTS | settings).items()), encoding="utf-8")
        return file

    def launch(self, *arguments, ranks=1, directory=None, wrapper=()):
        launcher = mpirun(ranks) if ranks > 1 else []
        run = Run([*launcher, *wrapper, PROGRAM, *map(str, arguments)],
                  self.scratch, directory)
        self.addCleanup(run.close)
        return run

    def start(self, settings, *options, name=None, **how):
        """Runs of the same name share their output directory."""
        file = self.write(settings, name)
        directory = settings.get("Output/Directory", f"output/{file.stem}")
        return self.launch(
            file, *options, directory=self.scratch / directory, **how)

    def simulate(self, settings, *options, status=0, **how):
        return self.start(settings, *options, **how).wait(status)

    def assert_close(self, what, value, expected, bound, scale=None):
        """The error is relative to `scale`, or the largest expected size."""
        if np.ndim(expected) > 0:
            self.assertEqual(np.shape(value), np.shape(expected), what)
        if scale is None:
            scale = np.max(np.abs(expected)) or 1
        error = np.max(np.abs(np.subtract(value, expected)) / scale)
        if "VERBOSE" in os.environ:
            print(f"measured,{self.id()}: {what},{error:.3g}")
        self.assertLessEqual(error, bound, what)

    def assert_same(self, run, reference, bound):
        """Compare both tables, in every row."""
        groups = [["time"], ["step_size"], STRESSES,
                  ["strain", "flow_rate", "max_trace", "min_eigenvalue"]]
        for names in groups:
            self.assert_close(" ".join(names), columns(run.flow, names),
                              columns(reference.flow, names), bound)
        for names in (*VECTORS, QUATERNION, LOADS):
            self.assert_close(" ".join(names), columns(run.spheres, names),
                              columns(reference.spheres, names), bound)

    def assert_said_once(self, run, pattern):
        lines = [line for line in run.stderr.splitlines() if pattern in line]
        self.assertEqual(len(lines), 1, f"{pattern!r} in:\n{run.stderr}")

    def assert_apart(self, run):
        """Find the gaps by brute force, and check the min_gap column."""
        centers, radii, size = run.vectors(), run.radii, run.size
        i, j = np.triu_indices(len(radii), 1)
        d = centers[:, i] - centers[:, j]
        d[..., :2] -= size[:2] * np.rint(d[..., :2] / size[:2])
        gaps = np.hstack([np.linalg.norm(d, axis=-1) - radii[i] - radii[j],
                          size[2] / 2 - np.abs(centers[..., 2]) - radii])
        self.assertGreater(gaps[1:].min(), 0)
        self.assert_close("min_gap", run.flow["min_gap"], gaps.min(1), 1e-12, 1)
