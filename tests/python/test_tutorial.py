"""The tutorial program and the main program, each as a check of the other.

They share no code: one assembles weak forms, and the other applies stencils.
"""

import unittest
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import draw_tutorial
from oldroyd_tools.results import read_settings, read_table
from paraview_files import read_fields
from running import (LOADS, PROGRAM, QUATERNION, ROOT, VECTORS, ProgramTest,
                     Run, columns, mpirun)

FOLDER = ROOT / "doc/tutorial"
PAPER = {
    "Method/Coupling": "published", "Method/Stencils": "published",
    "Time/Scheme": "Lie", "Time/Step": 0.05, "Time/End time": 0.15,
    "Method/Tolerance": 1e-10, "Domain/Cells across the gap": 8,
    "Spheres/Radii": 0.2, "Fluid/Retardation time": 0.4,
}

# Off every plane of symmetry, and across both periodic faces.
PAIR = PAPER | {
    "Domain/Size": "1.25, 1, 1", "Spheres/Radii": "0.23, 0.19",
    "Spheres/Centers": "0.55, 0.43, 0.14; -0.21, -0.38, -0.07",
    "Spheres/Densities": "auto, 3", "Flow/Gravity": "0.3, 0.2, -1",
    "Fluid/Density": 0.8, "Fluid/Viscosity": 1.3, "Flow/Shear rate": 1.5,
}


class TutorialTest(ProgramTest):
    program = Path(PROGRAM).resolve().with_name("oldroyd_spheres_tutorial")

    def run_file(self, file, ranks=1, status=0):
        run = Run([*(mpirun(ranks) if ranks > 1 else []), self.program, file],
                  self.scratch, self.scratch / f"output/{file.stem}-tutorial")
        self.addCleanup(run.close)
        run.wait(status)
        if status != 2:
            run.table = read_table(run.directory / "spheres.csv")
        return run

    def run_tutorial(self, case, **how):
        return self.run_file(self.write(case), **how)

    def run_main(self, case):
        return self.simulate(case | {"Method/Tolerance": 1e-12})

    def last_fields(self, run, reference):
        """On the grid of a run of the main program."""
        return read_fields(SimpleNamespace(
            directory=run.directory, size=reference.size,
            cell_size=reference.cell_size))

    def assert_agree(self, run, reference):
        expected = read_table(reference.directory / "spheres.csv")
        self.assertEqual(list(run.table), list(expected))
        for names in (["time", "sphere"], *VECTORS, QUATERNION, LOADS):
            self.assert_close(" ".join(names), columns(run.table, names),
                              columns(expected, names), 1e-6)


class Agreement(TutorialTest):
    def compare(self, case, **how):
        """Both the table and the last fields. Returns the main run."""
        case = case | {"Output/Field interval": 0.1}
        run, reference = self.run_tutorial(case, **how), self.run_main(case)
        self.assert_agree(run, reference)

        fields = self.last_fields(run, reference)
        wanted = read_fields(reference)
        self.assert_close("u", fields["velocity"], wanted["velocity"], 1e-6)
        C = columns(fields, ["C_" + "".join(sorted(i + j))
                             for i in "xyz" for j in "xyz"])
        self.assert_close("C", C, wanted["conformation"], 1e-6)
        return reference

    def test_pair_with_a_short_last_step(self):
        self.compare(PAIR | {"Time/End time": 0.17})

    def test_sub_steps_on_three_ranks(self):
        # The fluid at the walls crosses 1.2 cells in a step.
        self.compare(PAPER | {
            "Spheres/Centers": "0.48, -0.45, 0.03", "Flow/Shear rate": -6,
            "Time/End time": 0.1, "Method/Tolerance": 1e-8}, ranks=3)

    def test_minimal_gap(self):
        # One sphere starts too close to a wall. One falls onto a held one.
        centers = self.compare(PAPER | {
            "Domain/Size": "1.5, 1, 1", "Time/End time": 0.1,
            "Spheres/Centers": "0.7, 0.3, -0.24; -0.33, 0.05, 0.2; 0.1, 0, 0",
            "Spheres/Motion": "free, free, fixed center",
            "Spheres/Densities": 4, "Flow/Gravity": "3, 0, -10",
            "Method/Minimal gap": 0.6, "Method/Point spacing": 2}).vectors()
        first, second, held = centers[1]
        self.assertAlmostEqual(first[2] + 0.5 - 0.2, 0.6 / 8)
        self.assertAlmostEqual(np.linalg.norm(second - held) - 0.4, 0.6 / 8)

    def test_newtonian_fluid_around_a_fixed_sphere(self):
        self.compare(PAIR | {"Fluid/Model": "Newtonian", "Time/End time": 0.05,
                             "Spheres/Motion": "fixed, free"})

    def test_light_sphere_meets_a_wide_tolerance(self):
        # Its first slip is huge, and must not set the scale of the error.
        case = PAPER | {"Spheres/Centers": "0.1, 0, 0.12",
                        "Spheres/Densities": 1e-5, "Method/Tolerance": 1e-3}
        table, expected = self.run_tutorial(case).table, self.run_main(case)
        self.assert_close("wy", table["wy"], expected.spheres["wy"][:, 0], 5e-3)

    def test_start_of_the_example(self):
        case = read_settings(FOLDER / "encounter.prm") | {"Time/End time": 0.05}
        table, expected = self.run_tutorial(case).table, self.run_main(case)
        for name in "vx", "wy", "sxz":  # Its tolerance is 1e-3.
            self.assert_close(name, table[name], expected.spheres[name].ravel(),
                              5e-3)


class Faults(TutorialTest):
    def test_what_it_lacks_is_refused(self):
        for key, value, message in [
            ("Method/Coupling", None, "Set Method/Coupling to published"),
            ("Time/Scheme", None, "Time/Scheme to Lie"),
            ("Time/Step", None, "Time/Step to a number"),
            ("Method/Stencils", "high order", "high order"),
            ("Fluid/Model", "Giesekus", "Giesekus"),
            ("Fluid/Inertia", "true", "Inertia"),
            ("Fluid/Retardation time", 2, "Fluid/Retardation time"),
            ("Flow/Shear rate", "2*cos(t)", "Shear rate"),
            ("Domain/Size", "1.3, 1, 1", "even number of cells"),
            ("Spheres/Radii", "0.2, 0.2, 0.2", "one for each"),
            ("Spheres/Densities", 0, "too light"),
            ("Spheres/Centers", "0.5, 0, 0; -0.5, 0, 0", "overlaps"),
        ]:
            with self.subTest(key=key):
                case = {k: v for k, v in (PAIR | {key: value}).items()
                        if v is not None}
                self.assertIn(message, self.run_tutorial(case, status=2).stderr)
        self.assertFalse((self.scratch / "output").exists())

    def test_include_is_refused_once(self):
        file = self.scratch / "outer.prm"
        file.write_text(f"include {self.write(PAIR)}\n")
        self.assert_said_once(self.run_file(file, ranks=2, status=2), "include")

    def test_results_of_the_main_program_are_kept(self):
        case = PAIR | {"Output/Directory": "both", "Time/End time": 0}
        table = self.run_main(case).directory / "spheres.csv"
        before = table.read_bytes()
        self.assertIn("main program", self.run_tutorial(case, status=2).stderr)
        self.assertEqual(table.read_bytes(), before)

    def test_unstable_run_warns_and_stops(self):
        run = self.run_tutorial(
            PAIR | {"Fluid/Retardation time": 0.001, "Time/End time": 5,
                    "Method/Tolerance": 1e-3}, ranks=2, status=1)
        self.assert_said_once(run, "Warning")
        self.assertEqual(run.stderr.count("Lower Time/Step"), 2)
        self.assertTrue(np.isfinite(list(run.table.values())).all())


class Pages(unittest.TestCase):
    def test_commented_program_is_current(self):
        self.assertTrue(
            (FOLDER / "program.md").read_text() == draw_tutorial.program_page(),
            "Run contrib/draw_tutorial.py.")


if __name__ == "__main__":
    unittest.main()
