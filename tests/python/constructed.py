"""Output directories with known content, for testing the tools that read them.
"""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
RADIUS = 0.1
TIME = np.linspace(0, 10, 101)
SPHERE_COLUMNS = ("time,sphere,x,y,z,vx,vy,vz,wx,wy,wz,qw,qx,qy,qz,"
                  "fx,fy,fz,tx,ty,tz,sxx,sxy,sxz,syy,syz,szz").split(",")
FLOW_COLUMNS = ("time,step_size,iterations,shear_rate,strain,wall_stress,"
                "shear_stress,n1,n2,flow_rate,max_trace,min_eigenvalue,"
                "min_gap").split(",")

BARRIER = 0.16  # A toy pair needs z^2 / 2 above this to meet.


def toy_encounter(height, friction=0.0, end=80.0, step=0.05):
    """Times and separations, in radii, with a known phase portrait.

    The pair moves as x' = z, z' = -V'(x), over barriers of V at x = -4 and 4.
    So it returns if height^2 / 2 < BARRIER, and else passes, unless friction
    between the barriers traps it.
    """
    time = np.linspace(0, end, round(end / step) + 1)
    x, z, path = -10.0, height, []
    for _ in time:
        path.append((x, 0, z))
        s = (x / 4)**2
        z -= step * BARRIER * x / 8 * (1 - s) * np.exp(1 - s)
        z -= step * friction * z * np.exp(-x**2)
        x += step * z
    return time, np.array(path)


def pair(separation):
    """The centers of two spheres about the origin, by [step, sphere, axis]."""
    return RADIUS / 2 * np.stack([separation, -separation], axis=1)


def still(centers, time=TIME):
    """Spheres that stay where they are, by [step, sphere, axis]."""
    return np.tile(np.reshape(centers, (1, -1, 3)), (len(time), 1, 1))


def write_run(directory, time, centers, *, flow=(), spheres=(), settings=(),
              summary=()):
    """Write a run's files. The keywords replace columns and entries."""
    directory.mkdir(parents=True, exist_ok=True)
    count = centers.shape[1]
    settings = {
        "Domain/Size": "3, 2, 1", "Domain/Cells across the gap": "10",
        "Fluid/Viscosity": "1", "Flow/Pressure gradient": "0",
        "Spheres/Centers": "; ".join(", ".join(map(str, center))
                                     for center in centers[0]),
        "Spheres/Radii": RADIUS, **dict(settings)}
    _replace(directory / "parameters.prm", "".join(
        "subsection {}\n  set {} = {}\nend\n".format(*key.split("/"), value)
        for key, value in settings.items()))

    _write_table(directory / "spheres.csv", SPHERE_COLUMNS, (len(time), count),
                 {"time": time[:, None], "sphere": np.arange(count), "wy": 0.5,
                  "qw": np.cos(time / 4)[:, None],
                  "qy": np.sin(time / 4)[:, None],
                  **dict(zip("xyz", centers.transpose(2, 0, 1))),
                  **dict(spheres)})
    _write_table(directory / "flow.csv", FLOW_COLUMNS, time.shape,
                 {"time": time, "shear_rate": 1, "strain": time,
                  "shear_stress": 1, "wall_stress": 1, "max_trace": 3,
                  "min_eigenvalue": 1, "min_gap": 0.3 if count else np.inf,
                  **dict(flow)})
    _replace(directory / "summary.json", json.dumps({
        "status": "finished", "version": "0", "time": time[-1],
        "steps": len(time) - 1, "ranks": 1, "peak_memory_mb": 1,
        **dict(summary)}))
    return directory


def _write_table(path, names, shape, columns):
    rows = np.stack([np.broadcast_to(columns.get(name, 0), shape).ravel()
                     for name in names], axis=1)
    lines = [names, *(map(repr, row) for row in rows.tolist())]
    _replace(path, "".join(",".join(line) + "\n" for line in lines))


def _replace(path, text):
    path.with_suffix(".part").write_text(text)
    path.with_suffix(".part").replace(path)


class ToolTest(unittest.TestCase):
    """A test with a scratch directory whose name needs careful quoting."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="d'été & \"more\" ")
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.environment = dict(os.environ)

    def install(self, name):
        """Lay out a command as an installation does, and return its path."""
        shutil.copytree(ROOT / "contrib/oldroyd_tools",
                        self.scratch / "share/oldroyd_spheres/oldroyd_tools")
        command = self.scratch / f"bin/oldroyd_spheres-{name}"
        command.parent.mkdir()
        shutil.copy(ROOT / "contrib" / name, command)
        self.environment.pop("PYTHONPATH", None)
        return command

    def call(self, command, *arguments, status=0):
        """Run one of contrib's commands, and return all that it prints."""
        done = subprocess.run(
            [ROOT / "contrib" / command, *arguments], cwd=self.scratch,
            env=self.environment, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, timeout=300)
        self.assertEqual(done.returncode, status, done.stdout)
        self.assertNotIn("Traceback", done.stdout)
        return done.stdout
