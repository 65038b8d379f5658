"""An installed copy: its commands, and the worked examples built against it."""

import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

BUILD = Path(os.environ["OLDROYD_SPHERES"]).resolve().parent
CMAKE = os.environ.get("CMAKE_COMMAND", "cmake")

# Nothing may lead back to the checkout.
ENVIRONMENT = {name: value for name, value in os.environ.items()
               if name not in ("PYTHONPATH", "OLDROYD_SPHERES")}


def linear_ptt_in_shear(times, rate, epsilon):
    """C(t) from rest, with a relaxation time of 1."""
    gradient = np.zeros((3, 3))
    gradient[0, 2] = rate

    def change(_, entries):
        C = entries.reshape(3, 3)
        X = C - np.eye(3)
        return (gradient @ C + C @ gradient.T
                - (1 + epsilon * np.trace(X)) * X).ravel()

    return solve_ivp(change, times[[0, -1]], np.eye(3).ravel(), t_eval=times,
                     rtol=1e-10, atol=1e-12).y.reshape(3, 3, -1)


def mobility_on_mid_plane(radius, width):
    """With a gap and a viscosity of 1, in a square periodic box."""
    K = 2 * radius
    # Faxen's series, recalled.
    faxen = 1 - 1.004 * K + 0.418 * K**3 + 0.21 * K**4 - 0.169 * K**5
    # Derived: the mean flow of the box meets no back pressure, which adds half
    # of the Poiseuille part of its mobility, 3/16 for a point.
    images = 3 / 32 * (1 - K**2 / 3)**2 / width**2
    return faxen / (6 * np.pi * radius) + images


class Installed(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.scratch = Path(scratch.name)

        # The copy is moved, so that no path fixed at installation can serve.
        cls.call(CMAKE, "--install", BUILD, "--prefix", cls.scratch / "first")
        cls.prefix = (cls.scratch / "first").rename(cls.scratch / "my prefix")
        cls.data = cls.prefix / "share/oldroyd_spheres"

    @classmethod
    def call(cls, *command, status=0):
        done = subprocess.run(
            command, cwd=cls.scratch, text=True,
            env=ENVIRONMENT | {"TMPDIR": str(cls.scratch)},
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if done.returncode != status:
            raise AssertionError(f"{shlex.join(map(str, command))} gave "
                                 f"{done.returncode}:\n{done.stdout}")
        return done.stdout

    def build(self, name):
        """Return an example's program and its folder."""
        source, build = self.data / "doc/examples" / name, self.scratch / name
        self.call(CMAKE, "-S", source, "-B", build,
                  f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.assertNotIn("warning:", self.call(CMAKE, "--build", build))
        return build / name, source

    def flow(self, run):
        return np.genfromtxt(self.scratch / "output" / run / "flow.csv",
                             delimiter=",", names=True)

    def test_copyright_file_is_where_debian_wants_it(self):
        file = self.prefix / "share/doc/oldroyd-spheres/copyright"
        self.assertIn("FFTW", file.read_text())

    def test_program_and_plot(self):
        self.call(self.prefix / "bin/oldroyd_spheres",
                  self.data / "prm/quick.prm", "--set", "Time/End time=0.05")
        self.call(self.prefix / "bin/oldroyd_spheres-plot", "output/quick",
                  "--fields")
        for name in "paths", "fields":
            picture = self.scratch / f"output/quick/{name}.png"
            self.assertTrue(picture.read_bytes().startswith(b"\x89PNG"))

        script = ("import sys; sys.modules['vtkmodules'] = None\n"
                  "from oldroyd_tools import load, plot\n"
                  "print(load('output/quick').fields['velocity'][0, 0, -1, 0])")
        self.assertEqual(self.call("env", f"PYTHONPATH={self.data}",
                                   sys.executable, "-Bc", script), "0.5\n")

    def test_rheometer_asks_for_a_file(self):
        self.assertIn("Give a parameter file", self.call(
            self.prefix / "bin/oldroyd_spheres-rheometer", status=2))

    def test_sweep_finds_the_program(self):
        (self.scratch / "empty.prm").write_text(
            "set Domain/Cells across the gap = 4\n"
            "set Fluid/Model = Newtonian\nset Time/End time = 0.1\n")
        self.call(self.prefix / "bin/oldroyd_spheres-sweep", "empty.prm",
                  "--set", "Fluid/Viscosity=2|3")
        runs = (self.scratch / "output/empty-sweep").glob("*/flow.csv")
        stresses = [self.flow(run.parent)["shear_stress"][-1] for run in runs]
        assert_allclose(sorted(stresses), [2, 3])

    def test_converge_finds_the_program(self):
        (self.scratch / "channel.prm").write_text(
            "set Domain/Size = 1, 1, 1\nset Domain/Cells across the gap = 8\n"
            "set Flow/Pressure gradient = -12\nset Fluid/Model = Newtonian\n"
            "set Time/End time = 0\n")
        text = self.call(self.prefix / "bin/oldroyd_spheres-converge",
                         "channel.prm", "--only", "flow_rate")
        _, value, _, bar, _ = text[text.index("  flow_rate"):].split()[:5]
        self.assertLess(abs(float(value) - 1), float(bar))

    def test_fit_meets_the_measured_viscosity(self):
        tables = self.data / "doc/examples/rheometer"
        text = self.call(self.prefix / "bin/oldroyd_spheres-fit",
                         tables / "moduli.csv")
        viscosity = float(text.split("set Viscosity =")[1].split()[0])
        rate, stress = np.loadtxt(tables / "flow.csv", delimiter=",",
                                  skiprows=1, usecols=(1, 2), unpack=True)
        assert_allclose(viscosity, np.mean((stress / rate)[rate < 0.1]),
                        rtol=0.03)

    def test_new_model_follows_its_equation(self):
        program, source = self.build("linear_ptt")
        self.call(program, source / "shear.prm",
                  "--set", "Fluid/Linear PTT epsilon=0.15")
        flow = self.flow("shear")
        C = linear_ptt_in_shear(flow["time"], rate=2, epsilon=0.15)
        assert_allclose(flow["shear_stress"], 1 + C[0, 2] / 2, rtol=0.005)
        assert_allclose(flow["n1"], (C[0, 0] - C[2, 2]) / 2,
                        rtol=0.005, atol=1e-4)

        self.assertIn("from 0 to 1/3", self.call(
            program, source / "shear.prm",
            "--set", "Fluid/Linear PTT epsilon=0.5", status=2))

    def test_trap_relaxes_at_the_rate_of_faxens_drag(self):
        program, source = self.build("optical_trap")
        self.call(program, source / "release.prm")
        flow = self.flow("release")
        energy, stiffness = flow["trap_energy"], 10
        self.assertAlmostEqual(energy[0], stiffness / 2 * 0.3**2)

        decay = -np.polyfit(flow["time"], np.log(energy), 1)[0]
        mobility = mobility_on_mid_plane(radius=0.2, width=3)
        assert_allclose(decay, 2 * stiffness * mobility, rtol=0.03)


if __name__ == "__main__":
    unittest.main()
