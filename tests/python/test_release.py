"""What earlier versions stored and computed still holds.

tests/data/checkpoint-N has a checkpoint of format N, written at t = 0.06, the
parameters saved with it, and the last rows that its writer gave at t = 0.2.
Format 1 is from version 0.1.0. The one of format 2 has a film. That of format 3
has an ellipsoid with a film, two modes and inertia. That of format 4 has a
rough contact too.
"""

import shutil
import unittest

from oldroyd_tools.results import read_table
from running import LOADS, ROOT, STRESSES, VECTORS, ProgramTest, columns

PUBLISHED = "--set", "Method/Stencils=published"


class StoredRunTest(ProgramTest):
    def go_on(self, *options, **how):
        directory = self.scratch / "out"
        shutil.rmtree(directory, ignore_errors=True)
        directory.mkdir()
        shutil.copy(self.stored / "checkpoint.bin", directory)
        return self.launch(
            self.stored / "parameters.prm", "--set", "Output/Directory=out",
            "--set", "Time/End time=0.2", *options, directory=directory,
            **how).wait()

    def assert_as_released(self, run, bound):
        spheres, flow = (read_table(self.stored / f"{name}.csv")
                         for name in ("spheres", "flow"))
        for names in (*VECTORS, LOADS):
            self.assert_close(names[0], columns(run.spheres, names)[-1],
                              columns(spheres, names), bound)
        self.assert_close("stresses", columns(run.flow, STRESSES)[-1:],
                          columns(flow, STRESSES), bound)


class Format1Test(StoredRunTest):
    stored = ROOT / "tests/data/checkpoint-1"

    def test_published_stencils_keep_their_results(self):
        self.assert_as_released(self.go_on(*PUBLISHED), 1e-8)

    def test_format_1_resumes_as_it_would_have(self):
        run = self.go_on("--resume", *PUBLISHED)
        self.assertIn("Resuming at time 0.06", run.log)
        self.assertNotIn("Changed: Method", run.log)
        self.assert_as_released(run, 1e-8)

    def test_format_1_resumes_with_the_new_default(self):
        run = self.go_on("--resume")
        self.assertIn("Changed: Method/Stencils: published -> auto", run.log)
        self.assert_close("centers", run.vectors()[-1], columns(
            read_table(self.stored / "spheres.csv"), VECTORS[0]), 0.002)


class Format2Test(StoredRunTest):
    stored = ROOT / "tests/data/checkpoint-2"

    def test_its_film_goes_on_under_the_closed_form_law(self):
        run = self.go_on("--resume", ranks=2)
        self.assertIn("Resuming at time 0.06", run.log)
        self.assertNotIn("Changed: Method", run.log)
        self.assert_as_released(run, 0.03)
        self.assert_close("loads", columns(run.spheres, LOADS)[-1],
                          columns(self.go_on().spheres, LOADS)[-1], 0.003)


class Format3Test(Format2Test):
    stored = ROOT / "tests/data/checkpoint-3"


class Format4Test(StoredRunTest):
    stored = ROOT / "tests/data/checkpoint-4"

    def test_format_4_resumes_as_it_would_have(self):
        run = self.go_on("--resume", ranks=2)
        self.assertIn("Resuming at time 0.06", run.log)
        self.assertIn("From t = 0, sphere", " ".join(run.warnings))
        self.assert_as_released(run, 1e-8)


if __name__ == "__main__":
    unittest.main()
