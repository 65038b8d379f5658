"""contrib/sweep, with a mock program and with the real one."""

import csv
import math
import os
import signal
import subprocess
import time
import unittest

from constructed import ROOT, ToolTest
from oldroyd_tools.sweep import name_for, parse_grid

MOCK = ROOT / "tests/python/mock_program.py"


class SweepTest(ToolTest):
    def setUp(self):
        super().setUp()
        self.file = self.scratch / "my run.prm"
        self.file.write_text("subsection Time\n  set End time = 1\nend\n")
        self.output = self.scratch / "output/my run-sweep"

    def sweep(self, *arguments, status=0):
        """Arguments with a "=" are settings."""
        return self.call("sweep", self.file, status=status, *(
            f"--set={text}" if "=" in text else text for text in arguments))

    def column(self, name):
        with (self.output / "sweep.csv").open() as table:
            return [row[name] for row in csv.DictReader(table)]


class WithMock(SweepTest):
    def setUp(self):
        super().setUp()
        self.environment["OLDROYD_SPHERES"] = str(MOCK)

    def starts(self, name="run"):
        """The times from which the mock has started in a directory."""
        text = (self.output / name / "starts").read_text()
        return [int(word) for word in text.split()]

    def test_a_grid_is_run_once_and_can_grow(self):
        fixed = "Time/End time=60", "Mock/Friction=0|0.2"
        self.sweep("Mock/Height=0.3|0.7", *fixed)
        self.assertEqual(self.column("Mock/Height"), 2 * ["0.3"] + 2 * ["0.7"])
        self.assertEqual(self.column("outcome"),
                         ["return", "return", "pass", "tumble"])
        self.sweep("Mock/Height=0.3|0.7", "Mock/Height=2", *fixed)
        self.assertEqual([self.starts(name) for name in self.column("name")],
                         6 * [[0]])
        header = (self.output / "sweep.csv").read_text().partition("\n")[0]
        self.assertIn(",wx,wy,wz,steady_from,", header)
        self.assertEqual({round(float(text), 9)
                          for text in self.column("viscosity")}, {1})

    def test_a_failed_run_spares_the_others_and_is_resumed(self):
        faults = "Mock/Fault=fail|none", "--stop-when-decided"
        self.assertIn("The mock has failed.", self.sweep(*faults, status=1))
        self.assertEqual(self.column("status"), ["failed", "finished"])
        self.assertEqual(self.column("outcome"), ["undecided", "pass"])
        self.sweep(*faults, "Mock/Fault=refuse", status=2)
        self.assertEqual(self.column("status"),
                         ["finished", "finished", "refused"])
        self.assertEqual(self.starts("Fault=fail"), [0, 5])

    def test_warnings_are_repeated_under_their_run_even_if_it_is_skipped(self):
        for ending in "", "; skipped":
            printed = self.sweep("Mock/Warning=Too coarse|", "-j1")
            self.assertRegex(printed, f"Too_coarse.*: finished.*{ending}\n"
                                      "    Warning: Too coarse\n")
            self.assertEqual(printed.count("Warning:"), 1)

    def test_a_decided_run_is_stopped_and_stays_so(self):
        for _ in range(2):
            self.sweep("Time/End time=500", "Mock/Pause=0.1",
                       "--stop-when-decided")
            self.assertEqual(self.column("status"), ["settled"])
            self.assertEqual(self.column("outcome"), ["pass"])
            self.assertLess(float(self.column("time")[0]), 500)
        self.assertEqual(self.starts(), [0])

    def test_changed_input_is_never_taken_for_finished(self):
        self.sweep("Time/End time=10")
        self.file.write_text("# A comment.\n" + self.file.read_text())
        self.sweep("Time/End time=20")
        self.assertEqual(self.starts(), [0, 10])
        self.sweep("Time/End time=20", "Mock/Height=1")
        self.file.write_text(self.file.read_text().replace("1", "2"))
        self.sweep("Time/End time=20", "Mock/Height=1")
        self.assertEqual([self.starts(name) for name in
                          ("run.previous-1", "run.previous-2", "run")],
                         [[0, 10], [0], [0]])

    def test_a_signal_stops_the_runs_with_a_checkpoint(self):
        with subprocess.Popen(
                [ROOT / "contrib/sweep", self.file, "--jobs=1",
                 "--set=Mock/Height=1|2", "--set=Mock/Pause=1"],
                cwd=self.scratch, env=self.environment,
                stdout=subprocess.DEVNULL) as sweep:
            while not (self.output / "Height=1/checkpoint").exists():
                self.assertIsNone(sweep.poll())
                time.sleep(0.05)
            sweep.send_signal(signal.SIGTERM)
        self.assertEqual(sweep.returncode, 3)
        self.assertEqual(self.column("status"), ["stopped", "waiting"])
        # `nice` acts within a session, and Ctrl-C on a process group.
        session, group = (self.output / "Height=1/session").read_text().split()
        self.assertEqual(int(session), os.getsid(0))
        self.assertNotEqual(int(group), os.getpgrp())

    def test_once_installed_it_finds_the_program_beside_it(self):
        command = self.install("sweep")
        command.with_name("oldroyd_spheres").symlink_to(MOCK)
        del self.environment["OLDROYD_SPHERES"]
        self.call(command, self.file)
        self.assertEqual(self.starts(), [0])

    def test_bad_arguments(self):
        self.assertIn("not of the form", self.sweep("Height=1", status=2))
        self.assertIn("--output", self.sweep("Output/Directory=a", status=2))

    def test_values_and_names_stay_distinct(self):
        values = ["1/2", "1*2", "1 2", "1_2", "t<1 || t>2", "1" * 300,
                  "1" * 301]
        self.assertEqual(parse_grid(["A/b=" + " | ".join(values)]),
                         {"A/b": values})
        names = {name_for({"A/b": value}) for value in values}
        self.assertEqual(len(names), len(values))


class WithProgram(SweepTest):
    def test_start_up_of_shear_against_the_exact_stress(self):
        for ranks in "1", "2":
            self.output = self.scratch / ranks
            self.sweep("Domain/Size=1, 1, 1", "Domain/Cells across the gap=8",
                       "Time/Step=0.01", "Fluid/Relaxation time=0.5|2",
                       "--ranks", ranks, "--jobs", "1", "--output", ranks)
            for stress, relaxation_time in zip(self.column("shear_stress"),
                                               (0.5, 2), strict=True):
                exact = 1 - 7 / 8 * math.exp(-1 / relaxation_time)
                self.assertAlmostEqual(float(stress) / exact, 1, delta=0.01)
            self.assertEqual(self.column("viscosity"), ["", ""])
            self.assertIn("drifts", self.column("doubts")[0])


if __name__ == "__main__":
    unittest.main()
