"""What earlier versions stored still opens, and the paper's method stays.

tests/data/checkpoint-N has a checkpoint of format N, written at t = 0.06, the
parameters saved with it, and the last rows that its writer gave at t = 0.2.
Format 1 is from version 0.1.0. The one of format 2 has a film. That of format 3
has an ellipsoid with a film, two modes and inertia. Those of formats 4 to 6
have a rough contact too.

tests/data/published has the last rows that version 0.1 gave for CASES.
"""

import shutil
import unittest

import numpy as np

from checkpoint_file import CheckpointFile
from oldroyd_tools.results import read_table
from running import (LOADS, PAIR, ROOT, STRESSES, TIGHT, VECTORS, ProgramTest,
                     columns)

DATA = ROOT / "tests/data"
FORMATS = range(1, 7)
AS_WRITTEN = "--set", "Method/Grad-div=0"  # None of them had that term.

PUBLISHED = PAIR | TIGHT | {"Method/Coupling": "published"}
CASES = {
    "pair": PUBLISHED | {"Time/Step": "auto"},
    "lie": PUBLISHED | {"Time/Scheme": "Lie", "Time/Step": 0.004,
                        "Time/End time": 0.04},
    "inertia": PUBLISHED | {
        "Fluid/Model": "Giesekus", "Fluid/Inertia": "true", "Fluid/Density": 20,
        "Spheres/Densities": "10, 40", "Flow/Gravity": "0, 1, -1"},
    "ellipsoid": PUBLISHED | {
        "Spheres/Radii": "", "Spheres/Semi-axes": "0.22, 0.13, 0.13",
        "Spheres/Centers": "0, 0.03, 0.1"},
}


class StoredRunTest(ProgramTest):
    def assert_last_rows(self, run, stored, bound):
        spheres, flow = (read_table(stored / f"{name}.csv")
                         for name in ("spheres", "flow"))
        for names in (*VECTORS, LOADS):
            self.assert_close(names[0], columns(run.spheres, names)[-1],
                              columns(spheres, names), bound)
        self.assert_close("stresses", columns(run.flow, STRESSES)[-1:],
                          columns(flow, STRESSES), bound)


class PublishedCouplingTest(StoredRunTest):
    def test_it_keeps_its_results(self):
        for name, case in CASES.items():
            with self.subTest(name):
                self.assert_last_rows(self.simulate(case),
                                      DATA / "published" / name, 1e-8)


class CheckpointTest(StoredRunTest):
    def go_on(self, number, end, *options, **how):
        stored, directory = DATA / f"checkpoint-{number}", self.scratch / "out"
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir()
        shutil.copy(stored / "checkpoint.bin", directory)
        return self.launch(
            stored / "parameters.prm", "--set", "Output/Directory=out",
            "--set", f"Time/End time={end}", *options, directory=directory,
            **how).wait()

    def test_all_that_was_stored_is_loaded(self):
        # With no time left to run, the program writes out what it has read.
        for number in FORMATS:
            with self.subTest(format=number):
                run = self.go_on(number, 0.06, "--resume", ranks=2)
                stored, loaded = (
                    CheckpointFile(directory / "checkpoint.bin") for directory
                    in (DATA / f"checkpoint-{number}", run.directory))
                self.assertEqual((stored.format, loaded.format),
                                 (number, FORMATS[-1]))
                np.testing.assert_array_equal(loaded.fields, stored.fields)
                self.assertEqual(loaded.clock, stored.clock)
                self.assertEqual(loaded.bodies, stored.bodies)
                self.assertEqual(loaded.pairs, stored.pairs)

    def test_a_run_goes_on_much_as_it_would_have(self):
        # The default method may improve, so its results are not pinned.
        for number in FORMATS:
            with self.subTest(format=number):
                run = self.go_on(number, 0.2, "--resume", *AS_WRITTEN, *(
                    ["--set", "Method/Stencils=published"] * (number == 1)))
                self.assertIn("Resuming at time 0.06", run.log)
                self.assertNotIn("Changed: Method", run.log)
                self.assert_last_rows(run, DATA / f"checkpoint-{number}", 0.03)

    def test_format_1_resumes_with_the_new_stencils(self):
        run = self.go_on(1, 0.2, "--resume", *AS_WRITTEN)
        self.assertIn("Changed: Method/Stencils: published -> auto", run.log)
        self.assert_close("centers", run.vectors()[-1], columns(
            read_table(DATA / "checkpoint-1/spheres.csv"), VECTORS[0]), 0.002)

    def test_each_resumes_with_grad_div_and_says_so(self):
        for number in FORMATS:
            with self.subTest(format=number):
                run = self.go_on(number, 0.2, "--resume", "--set",
                                 "Method/Grad-div=auto")
                self.assertIn("Changed: Method/Grad-div: 0 -> auto", run.log)
                stored = read_table(DATA / f"checkpoint-{number}/spheres.csv")
                self.assert_close("centers", run.vectors()[-1],
                                  columns(stored, VECTORS[0]), 0.03)

    def test_a_film_keeps_its_memory(self):
        for number in FORMATS[1:]:
            with self.subTest(format=number):
                resumed, unbroken = (
                    columns(self.go_on(number, 0.2, *AS_WRITTEN, *how).spheres,
                            LOADS)[-1]
                    for how in (["--resume"], []))
                self.assert_close("loads", resumed, unbroken, 0.003)

    def test_warnings_are_kept(self):
        for number in FORMATS[3:]:
            run = self.go_on(number, 0.06, "--resume")
            self.assertIn("From t = 0, sphere", " ".join(run.warnings))


if __name__ == "__main__":
    unittest.main()
