"""The header and --check tell what a run will do, before it does."""

import re
import unittest

from running import ProgramTest

LONE = {"Spheres/Centers": "0, 0, 0"}
SAND = LONE | {"Fluid/Model": "Newtonian", "Fluid/Viscosity": 1000,
               "Spheres/Densities": 2650, "Flow/Gravity": "-9.81, 0, 0"}


def warnings(run):
    """Without their numbers, some of which only the solved flow gives."""
    return {re.sub(r"\d[\d.e+-]*", "", line)
            for line in run.stderr.splitlines()}


class HeaderTest(ProgramTest):
    def header(self, settings):
        run = self.simulate(settings, "--check")
        return " ".join(run.stdout.split()), run.stderr

    def test_defaults_that_change_the_flow_are_named(self):
        header, doubts = self.header(SAND)
        for text in ("viscosity 1000, density 1 (default)", "density 2650",
                     "gravity (-9.81, 0, 0), shear rate 1 (default)",
                     "The walls move too", "images, which are 6.25 radii"):
            self.assertIn(text, header)
        self.assertIn("Fluid/Density is left at 1", doubts)

        header, doubts = self.header(SAND | {
            "Fluid/Density": 1, "Flow/Shear rate": 0, "Domain/Size": "4, 4, 1"})
        self.assertIn("driven by gravity (-9.81, 0, 0) Spheres:", header)
        self.assertNotIn("Note:", header)
        self.assertEqual(doubts, "")

    def test_a_pressure_gradient_beside_the_default_shear(self):
        header, _ = self.header({"Fluid/Model": "Giesekus",
                                 "Flow/Pressure gradient": -8})
        self.assertIn("if Flow/Pressure gradient alone", header)
        self.assertIn("mobility factor 0.2 (default)", header)
        self.assertIn("retardation time 0.125 (default)", header)


class ForecastTest(ProgramTest):
    def test_the_first_warnings_are_those_of_the_run(self):
        # A narrow gap, and a step too long for a body that is thrown.
        case = {"Spheres/Centers": "0, 0, 0.338", "Spheres/Densities": 50,
                "Spheres/Initial velocities": "5, 0, 0",
                "Time/Step": 0.05, "Time/End time": 0.05}
        foretold = warnings(self.simulate(case, "--check"))
        self.assertEqual(foretold, warnings(self.simulate(case)))
        self.assertEqual(len(foretold), 2)

    def test_steps_files_and_the_loss_of_resolution(self):
        # The fields of a centered sphere would compress unusually well.
        case = {"Spheres/Centers": "0.03, 0.02, 0.01", "Time/End time": 2.5,
                "Fluid/Relaxation time": 120, "Fluid/Retardation time": 60,
                "Output/Field interval": 0.25}
        check, run = self.simulate(case, "--check"), self.simulate(case)
        steps, megabytes = map(float, re.search(
            r"about (\d+) steps.* (\d+) MB of files", check.stdout).groups())
        self.assert_close("steps", steps, run.summary["steps"], 0.25)
        self.assert_close("files", megabytes * 2**20, sum(
            file.stat().st_size for file in run.directory.rglob("*")), 0.25)

        # The trace of the stress grows as t^2, and the layers need 2 Wi < a/h.
        since = r"t = ([\d.]+), the grid no longer resolves"
        foretold, found = (float(re.search(since, each.stderr)[1])
                           for each in (check, run))
        self.assert_close("theory", foretold, 2.56 / 2**0.5, 0.03)
        self.assert_close("run", foretold, found, 0.1)

    def test_fields_that_are_due_at_every_instant(self):
        run = self.simulate({"Output/Field interval": 1e-30}, "--check")
        self.assertIn("about 1e+30 steps", run.stdout)
        self.assert_said_once(run, "Output/Field interval is shorter")


if __name__ == "__main__":
    unittest.main()
