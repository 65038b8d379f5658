"""The tutorial's three extensions, each against something independent.

The folder is copied out, patched, and built against deal.II alone.
"""

import itertools
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.polynomial import Polynomial

from running import PROGRAM, columns
from test_tutorial import FOLDER, PAIR, PAPER, TutorialTest

CMAKE = os.environ.get("CMAKE_COMMAND", "cmake")
NEWTONIAN = PAPER | {"Fluid/Model": "Newtonian"}


def quadratic_matrices(n_cells, is_periodic):
    """Mass and stiffness of Q2 on a unit line, then (q, v) and (q, v') for Q1.

    The velocity has no unknowns on a wall.
    """
    x, width = Polynomial([0, 1]), 1 / n_cells
    v = [(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)]
    dv, q = [f.deriv() / width for f in v], [1 - x, x]

    def assemble(rows, others):
        def dofs(shapes, cell):
            size = (len(shapes) - 1) * n_cells + (not is_periodic)
            chosen = (len(shapes) - 1) * cell + np.arange(len(shapes))
            keep = slice(None) if is_periodic or shapes is q else slice(1, -1)
            return np.eye(size)[chosen % size, keep]

        local = [[width * (f * g).integ()(1) for g in others] for f in rows]
        return sum(dofs(rows, cell).T @ local @ dofs(others, cell)
                   for cell in range(n_cells))

    return assemble(v, v), assemble(dv, dv), assemble(q, v), assemble(q, dv)


def taylor_hood_loads(center, radius, n):
    """Force and torque on a fixed sphere in unit shear, in a unit box.

    The matrices are Kronecker products, and the solve is direct.
    """
    M, K, Q, D = zip(*(quadratic_matrices(n // 2, d < 2) for d in range(3)))

    def along(axis, special, usual):
        x, y, z = ((special if d == axis else usual)[d] for d in range(3))
        return np.kron(x, np.kron(y, z))

    line = np.arange(n) / n - 0.5
    nodes = np.array(list(itertools.product(line, line, line[1:])))
    is_inner = np.linalg.norm(nodes - center, axis=1) <= radius - 0.5 / n

    # So small a sphere has 2 by 2 points on each face of the cube.
    t = np.tan(np.pi / 8)
    arms = np.array([np.roll(corner, d) for d in range(3) for corner
                     in itertools.product((1, -1), (t, -t), (t, -t))])
    arms *= radius / np.linalg.norm(arms[0])
    s = n * np.abs(center + arms[:, None] - nodes)
    s[..., :2] = np.minimum(s[..., :2], n - s[..., :2])
    root = np.sqrt(1 + 4 * (s % 1) * (1 - s % 1))
    delta = np.select([s < 1, s < 2], [3 - 2 * s + root, 5 - 2 * s - root]) / 8
    J = np.vstack([delta.prod(-1), np.eye(len(nodes))[is_inner]])
    arms = np.vstack([arms, nodes[is_inner] - center])

    inverse = np.linalg.inv(sum(along(d, K, M) for d in range(3)))
    rows = [np.vstack([np.kron(J, np.eye(3)[:, [d]]), along(d, D, Q)])
            for d in range(3)]
    shear = np.zeros(len(rows[0]))
    shear[:3 * len(arms):3] = center[2] + arms[:, 2]
    solution = np.linalg.lstsq(
        sum(R @ inverse @ R.T for R in rows), shear, rcond=1e-12)[0]
    forces = solution[:3 * len(arms)].reshape(-1, 3)
    return np.hstack([forces.sum(0), np.cross(arms, forces).sum(0)])


class Patches(TutorialTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        copy = shutil.copytree(FOLDER, Path(scratch.name, "my copy"),
                               ignore=shutil.ignore_patterns("build", "output"))

        def call(*command):
            done = subprocess.run(
                command, cwd=copy, text=True, stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
            if done.returncode != 0:
                raise AssertionError(f"{command}:\n{done.stdout}")

        # Each applies alone. Each has a key, so one program tests them all.
        for options in ["--dry-run"], []:
            for name in "wall_slip", "taylor_hood", "giesekus":
                call("patch", "--fuzz=0", *options, "-i", f"{name}.patch")
        with (copy / "CMakeLists.txt").open("a") as file:
            file.write("target_compile_options(oldroyd_spheres_tutorial "
                       "PRIVATE -Og -g0)\n")

        cache = Path(PROGRAM).resolve().with_name("CMakeCache.txt")
        same_tools = re.findall(r"^(?:deal\.II_DIR|CMAKE_CXX_COMPILER):.*",
                                cache.read_text(), re.M)
        call(CMAKE, "-B", "build", *("-D" + entry for entry in same_tools))
        call(CMAKE, "--build", "build")
        cls.program = copy / "build/oldroyd_spheres_tutorial"

    def test_giesekus_agrees_with_the_main_program(self):
        case = PAIR | {"Fluid/Model": "Giesekus", "Fluid/Mobility factor": 0.35}
        self.assert_agree(self.run_tutorial(case), self.run_main(case))

    def test_slip_obeys_naviers_law_with_the_whole_stress(self):
        case = PAPER | {"Domain/Cells across the gap": 4, "Time/End time": 0.5,
                        "Output/Field interval": 0}
        run = self.run_tutorial(case | {"Flow/Slip length": 0.3})
        fields = self.last_fields(run, self.run_main(case))

        # The flow stays a uniform shear, and the stress is that of the last C:
        # 0.4 rate + 0.6 C_xz = (1 - rate) / 0.3.
        C, dt = np.eye(3), 0.05
        for _ in range(10):
            rate = (1 / 0.3 - 0.6 * C[0, 2]) / (0.4 + 1 / 0.3)
            F = np.linalg.inv(
                (1 + dt / 2) * np.eye(3) - dt * rate * np.eye(3, k=2))
            C = F @ C @ F.T + dt * np.eye(3)
        self.assert_close("u", fields["velocity"][:, 0],
                          rate * (fields["points"][:, 2] + 0.5) - 0.5, 1e-6)

    def test_wall_without_friction_is_a_mirror(self):
        case = NEWTONIAN | {"Flow/Shear rate": 0, "Flow/Gravity": "1, 0.5, 0",
                            "Spheres/Densities": 3, "Time/End time": 0.1}
        table = self.run_tutorial(case | {
            "Flow/Slip length": 1e12, "Spheres/Centers": "0.1, 0, 0.15"}).table
        pair = self.run_main(case | {
            "Domain/Size": "1, 1, 2", "Domain/Cells across the gap": 16,
            "Spheres/Centers": "0.1, 0, -0.35; 0.1, 0, 0.35"})
        for prefix in "vw":
            names = [prefix + axis for axis in "xyz"]
            self.assert_close(prefix, columns(table, names),
                              pair.vectors(prefix)[:, 0], 1e-6)

    def test_taylor_hood_agrees_with_a_direct_solve(self):
        table = self.run_tutorial(NEWTONIAN | {
            "Method/Element": "Taylor-Hood", "Time/End time": 0,
            "Spheres/Centers": "0.04, -0.07, 0.11", "Spheres/Motion": "fixed",
        }).table
        self.assert_close(
            "loads", columns(table, "fx fy fz tx ty tz".split())[0],
            taylor_hood_loads(np.array([0.04, -0.07, 0.11]), 0.2, 8), 1e-6)

    def test_taylor_hood_carries_a_polymer(self):
        # The elements differ by their errors, which are some percent here.
        case = PAPER | {
            "Domain/Cells across the gap": 12, "Time/End time": 0.5,
            "Spheres/Centers": "0.04, -0.07, 0.05", "Method/Tolerance": 1e-3}
        run = self.run_tutorial(case | {"Method/Element": "Taylor-Hood"},
                                ranks=2)
        expected = self.run_main(case).spheres
        for name in "wy", "sxz":
            self.assert_close(
                name, run.table[name], expected[name].ravel(), 0.06)


if __name__ == "__main__":
    unittest.main()
