"""The files that the program reads and writes, as a user meets them."""

import unittest

import numpy as np

from paraview_files import list_series, read_fields, read_snapshot
from running import EMPTY_BOX, PAIR, ROOT, ProgramTest

SINGLE_PRECISION = 1e-6


class FilesTest(ProgramTest):
    def test_every_example_passes_the_check(self):
        examples = sorted((ROOT / "prm").rglob("*.prm"))
        self.assertTrue(examples)
        for file in examples:
            with self.subTest(file.name):
                run = self.launch(file, "--check").wait()
                self.assertIn("Memory:", run.stdout)
                self.assertEqual(list(self.scratch.iterdir()), [])

    def test_the_parameter_reference_is_current(self):
        self.assertEqual(self.launch("--parameter-reference").wait().stdout,
                         (ROOT / "doc/parameters.md").read_text("utf-8"))

    def test_printed_parameters_are_valid(self):
        file = self.scratch / "defaults.prm"
        file.write_text(self.launch("--print-parameters").wait().stdout)
        self.assertEqual(self.launch(file, "--check").wait().stderr, "")

    def test_saved_parameters_repeat_the_run(self):
        table = self.scratch / "more.csv"
        table.write_text("x,y,z,density\n0.1,0.2,-0.3,2\n")
        run = self.simulate(
            {"Spheres/File": table.name, "Spheres/Random volume fraction": 0.05,
             "Flow/Shear rate": "1 + t/3", "Time/End time": 0.2},
            "--set", "Fluid/Model=Giesekus")
        table.unlink()
        again = self.launch(run.directory / "parameters.prm",
                            directory=self.scratch / "output/parameters").wait()
        self.assertEqual(again.sphere_count, 4)
        self.assert_same(again, run, 1e-11)

    def test_table_interval_only_thins_the_spheres(self):
        case = PAIR | {"Time/End time": 0.35, "Output/Field interval": 0.25}
        whole = self.simulate(case)
        thin = self.simulate(case | {"Output/Table interval": 0.1})
        np.testing.assert_array_equal(thin.flow["time"], whole.flow["time"])
        rows = np.searchsorted(whole.time, [0, 0.1, 0.2, 0.25, 0.3, 0.35])
        np.testing.assert_array_equal(thin.time, whole.time[rows])
        np.testing.assert_array_equal(thin.vectors(), whole.vectors()[rows])

    def test_a_thinned_table_resumes_between_its_rows(self):
        case = PAIR | {"Time/End time": 0.2, "Time/Step": 0.02,
                       "Output/Table interval": 0.1}
        self.simulate(case | {"Time/Wall time limit": 1e-6}, name="a", status=3)
        run = self.simulate(case, "--resume", name="a")
        self.assertNotRegex(run.stderr, "(?<!across the )gap")
        self.assert_close("times", run.time, [0, 0.1, 0.2], 1e-12)

    def test_end_time_zero(self):
        run = self.simulate(
            PAIR | {"Time/End time": 0, "Output/Field interval": 0})
        self.assertEqual(list(run.flow["time"]), [0])
        self.assertEqual(list(run.flow["step_size"]), [0])
        self.assertEqual(list_series(run, "fields")[0], [0])
        self.assertEqual(
            [run.summary[key] for key in ("status", "steps", "nodes")],
            ["finished", 0, 16 * 16 * 17])

    def test_odd_paths(self):
        odd = "it's \"R&D\" <été>"
        case = EMPTY_BOX | {"Output/Field interval": 0}
        for run in (self.simulate(case, name=odd),
                    self.simulate(case | {"Output/Directory": f"a/{odd}/b c"},
                                  ranks=2)):
            self.assertEqual(run.summary["status"], "finished")
            self.assertIn("velocity", read_fields(run))

    def test_earlier_results_move_aside(self):
        first = self.simulate(EMPTY_BOX, name="job")
        rows = (first.directory / "flow.csv").read_text()
        (first.directory / "notes.txt").write_text("mine")
        second = self.simulate(EMPTY_BOX | {"Time/End time": 0.3}, name="job")
        self.assertIn("previous-1", second.log)
        self.assertEqual(
            (first.directory / "previous-1/flow.csv").read_text(), rows)
        self.assertEqual((first.directory / "notes.txt").read_text(), "mine")
        self.assertEqual(second.flow["time"][-1], 0.3)

    def test_paraview_fields_of_start_up(self):
        run = self.simulate(EMPTY_BOX | {"Domain/Size": "2, 1.5, 1",
                                         "Output/Field interval": 0.4})
        times = list_series(run, "fields")[0]
        self.assert_close("times", times, [0, 0.4, 0.8, 1], 1e-12)
        for index, t in enumerate(times):
            fields = read_fields(run, index)
            self.assert_close("velocity", fields["velocity"],
                              np.outer(fields["points"][:, 2], [1, 0, 0]),
                              SINGLE_PRECISION)
            self.assert_close("pressure", fields["pressure"], 0, 1e-10)

            e = np.exp(-t)
            X = np.array([2 * (1 - e - t * e), 0, 1 - e, 0, 0, 0, 1 - e, 0, 0])
            self.assert_close("conformation", fields["conformation"]
                              - np.eye(3).ravel() - X, 0, 0.001)
            self.assert_close(
                "stress", fields["polymer_stress"] - 7 / 8 * X, 0, 0.001)

    def test_paraview_files_match_the_tables(self):
        run = self.simulate(
            PAIR | {"Output/Field interval": 0.1, "Time/End time": 0.2},
            ranks=2)
        self.assertEqual(list_series(run, "spheres")[0], [0, 0.1, 0.2])
        self.assertEqual(list_series(run, "fields")[0], [0, 0.1, 0.2])
        row = list(run.time).index(0.1)

        spheres = read_snapshot(run, "spheres", 1)
        number = spheres["id"].astype(int)
        self.assertEqual(set(number), {0, 1})
        for name, prefix in (("center", ""), ("velocity", "v"),
                             ("angular_velocity", "w")):
            self.assert_close(name, spheres[name],
                              run.vectors(prefix)[row, number],
                              SINGLE_PRECISION)
        self.assert_close(
            "surface", np.linalg.norm(spheres["points"] - spheres["center"],
                                      axis=1), 0.16, SINGLE_PRECISION)

        C = read_fields(run, 1)["conformation"].reshape(-1, 3, 3)
        self.assert_close("max_trace", np.trace(C, axis1=1, axis2=2).max(),
                          run.flow["max_trace"][row], SINGLE_PRECISION)
        self.assert_close("min_eigenvalue", np.linalg.eigvalsh(C).min(),
                          run.flow["min_eigenvalue"][row], SINGLE_PRECISION)


if __name__ == "__main__":
    unittest.main()
