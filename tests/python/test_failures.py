"""Bad input and failing runs end with the right status and one message."""

import os
import re
import resource
import signal
import time
import unittest

import numpy as np

from paraview_files import list_series
from running import EMPTY_BOX, PAIR, ProgramTest


class BadInputTest(ProgramTest):
    def assert_refused(self, file, message, rank_counts=(1, 2)):
        for ranks in rank_counts:
            with self.subTest(ranks=ranks):
                run = self.launch(file, ranks=ranks).wait(2)
                self.assert_said_once(run, message)
                self.assertFalse((self.scratch / "output").exists())

    def test_missing_file(self):
        self.assert_refused("absent.prm", "absent.prm")
        self.assertFalse((self.scratch / "absent.prm").exists())

    def test_unknown_key(self):
        self.assert_refused(self.write({"Fluid/Viscosty": 1}), "Viscosity")

    def test_overlapping_spheres(self):
        self.assert_refused(
            self.write({"Spheres/Centers": "0.4, 0, 0; -0.4, 0, 0"}),
            "sphere 1 overlaps a periodic image of sphere 0")

    def test_sphere_through_a_wall(self):
        self.assert_refused(self.write({"Spheres/Centers": "0, 0, -0.4"}),
                            "past the wall at z = -0.5")

    def test_box_that_does_not_fit_the_cells(self):
        self.assert_refused(
            self.write({"Domain/Size": "1.03, 1, 1"}), "Domain/Size")

    def test_box_too_small_for_a_sphere(self):
        self.assert_refused(
            self.write({"Domain/Size": "1, 0.25, 1",
                        "Spheres/Centers": "0, 0, 0"}), "periodic image", [1])

    def test_problem_too_large(self):
        start = time.monotonic()
        self.assert_refused(self.write({"Domain/Cells across the gap": 8192}),
                            "Not enough memory: the run needs about", [1])
        self.assertLess(time.monotonic() - start, 20)

    def test_more_nodes_than_indices(self):
        # Rows have 8 nodes of padding, and 1630 * 1623^2 is just below 2^32.
        for cells, solver, count in [(1622, "Fourier", 0), (1624, "Fourier", 1),
                                     (1622, "Uzawa", 1)]:
            run = self.simulate({"Domain/Cells across the gap": cells,
                                 "Method/Solver": solver}, "--check", status=2)
            self.assertEqual(run.stderr.count("32-bit indices"), count)

    def test_initial_velocities_that_cannot_act(self):
        moving = PAIR | {"Spheres/Initial velocities": "1, 0, 0"}
        for settings, warns in [
            ({"Spheres/Densities": 0}, True),
            ({"Spheres/Motion": "fixed center"}, True),
            ({"Spheres/Motion": "fixed, free"}, False),
        ]:
            run = self.simulate(moving | settings, "--check")
            self.assertEqual("Initial velocities: this has no effect"
                             in run.stderr, warns, settings)

    def test_directory_inside_a_file(self):
        (self.scratch / "notes").write_text("mine")
        self.assert_refused(
            self.write({"Output/Directory": "notes/run"}), "Output/Directory")

    @unittest.skipIf(os.geteuid() == 0, "root may write anywhere")
    def test_read_only_directory(self):
        (self.scratch / "archive").mkdir(0o555)
        self.assert_refused(self.write({"Output/Directory": "archive"}),
                            "Output/Directory", [1])


class DoubtTest(ProgramTest):
    def test_polymer_in_a_gap_far_below_a_cell(self):
        for cells, model, count in [(0.05, "Oldroyd-B", 1),
                                    (0.05, "Newtonian", 0),
                                    (0.5, "Oldroyd-B", 0)]:
            run = self.simulate({
                "Spheres/Centers": f"0, 0, 0; 0, {0.32 + cells / 16}, 0",
                "Fluid/Model": model, "Time/End time": 0.02})
            self.assertEqual(run.stderr.count("a tenth of a cell"), count)

    def test_points_too_few_for_the_true_size(self):
        for spacing, count in (4, 1), (2, 0):
            run = self.simulate({
                "Domain/Cells across the gap": 20, "Spheres/Radii": 0.35,
                "Spheres/Centers": "0, 0, 0", "Fluid/Model": "Newtonian",
                "Method/Point spacing": spacing, "Time/End time": 0})
            self.assertEqual(run.stderr.count("too few points"), count)


class FailingRunTest(ProgramTest):
    def assert_failed(self, run, *words):
        self.assert_said_once(run, "The run failed")
        self.assertEqual(run.summary["status"], "failed")
        for word in words:
            self.assertIn(word, run.stderr)
            self.assertIn(word, run.summary["message"])
        self.assertTrue(np.isfinite(run.flow["shear_stress"]).all())

    def test_forcing_that_turns_into_nan(self):
        run = self.simulate(
            EMPTY_BOX | {"Flow/Shear rate": "sqrt(0.5 - t)"}, status=1)
        self.assert_failed(run, "Flow/Shear rate", "t = ")

    def test_lost_conformation_keeps_the_earlier_results(self):
        case = PAIR | {"Time/Scheme": "Lie", "Time/Step": 0.01,
                       "Time/End time": 0.05, "Method/Stencils": "published"}
        good = self.simulate(case, name="job")
        table, checkpoint = (
            good.directory / name for name in ("flow.csv", "checkpoint.bin"))
        rows, state = table.read_bytes(), checkpoint.read_bytes()

        run = self.simulate(case | {"Time/Step": 2, "Time/End time": 100},
                            "--resume", name="job", ranks=2, status=1)
        self.assert_failed(run, "t = ", "positive definite at (", "Time/Step")
        self.assertTrue(table.read_bytes().startswith(rows))
        self.assertTrue(checkpoint.read_bytes() == state)

        mended = self.simulate(
            case | {"Time/End time": 0.1}, "--resume", name="job")
        self.assert_close("times", mended.flow["time"], np.arange(11) / 100,
                          1e-12)

    @unittest.skipUnless(hasattr(resource, "prlimit"), "needs Linux")
    def test_one_rank_cannot_write(self):
        case = PAIR | {"Time/End time": 1e6, "Output/Checkpoint interval": 0.01}
        note_pid = 'echo $$ > "pid$OMPI_COMM_WORLD_RANK"; exec "$@"'
        run = self.start(case, name="job", ranks=2,
                         wrapper=["sh", "-c", note_pid, "sh"])
        while not (run.directory / "checkpoint.bin").exists():
            run.let_it_step()

        # To rank 1 alone, the disk is now as good as full.
        resource.prlimit(int((self.scratch / "pid1").read_text()),
                         resource.RLIMIT_FSIZE, (1000, 1000))
        run.let_it_step().process.send_signal(signal.SIGUSR1)
        self.assert_failed(run.wait(1), "checkpoint.partial: cannot write")

        resumed = self.simulate(
            case | {"Time/End time": run.flow["time"][-1] + 0.1},
            "--resume", name="job")
        self.assertIn("Resuming at time", resumed.log)
        self.assertNotIn("damaged", resumed.log)

    @unittest.skipUnless(hasattr(resource, "prlimit"), "needs Linux")
    def test_no_room_for_the_fields(self):
        run = self.start(PAIR | {"Time/End time": 1e6,
                                 "Output/Field interval": 0.5}).let_it_step()
        resource.prlimit(run.process.pid, resource.RLIMIT_FSIZE, (10**5, 10**5))
        self.assert_failed(run.wait(1), "The fields could not be written")
        for file in list_series(run, "fields")[1]:
            self.assertTrue(file.is_file())

    def test_memory_estimate(self):
        run = self.simulate(PAIR | {
            "Domain/Size": "2, 1, 1", "Domain/Cells across the gap": 48,
            "Spheres/Radii": 0.1, "Time/End time": 0.01, "Time/Step": 0.01})
        estimate = float(re.search(r"about (\d+) MB", run.stdout)[1])
        self.assert_close("MB", estimate, run.summary["peak_memory_mb"], 0.3)


if __name__ == "__main__":
    unittest.main()
