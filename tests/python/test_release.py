"""What version 0.1.0 stored and computed still holds.

tests/data/checkpoint-1 has a checkpoint of format 1 that it wrote at t = 0.06,
the parameters that it saved, and the last rows that it gave at t = 0.2.
"""

import shutil
import unittest

from oldroyd_tools.results import read_table
from running import LOADS, ROOT, STRESSES, VECTORS, ProgramTest, columns

STORED = ROOT / "tests/data/checkpoint-1"
PUBLISHED = "--set", "Method/Stencils=published"


class ReleaseTest(ProgramTest):
    def go_on(self, *options):
        directory = self.scratch / "out"
        directory.mkdir()
        shutil.copy(STORED / "checkpoint.bin", directory)
        return self.launch(
            STORED / "parameters.prm", "--set", "Output/Directory=out",
            "--set", "Time/End time=0.2", *options, directory=directory).wait()

    def assert_as_released(self, run, bound):
        spheres, flow = (read_table(STORED / f"{name}.csv")
                         for name in ("spheres", "flow"))
        for names in (*VECTORS, LOADS):
            self.assert_close(names[0], columns(run.spheres, names)[-1],
                              columns(spheres, names), bound)
        self.assert_close("stresses", columns(run.flow, STRESSES)[-1:],
                          columns(flow, STRESSES), bound)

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
            read_table(STORED / "spheres.csv"), VECTORS[0]), 0.002)


if __name__ == "__main__":
    unittest.main()
