"""Runs on two ranks, of which one sits on a machine that has a fault."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from running import PAIR, TIGHT, ProgramTest
from test_resume import contents

SHORT = PAIR | TIGHT | {"Time/End time": 0.04}


class FaultyMachineTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.library = Path(folder.name, "faulty_machine.so")
        subprocess.run(
            [os.environ.get("CXX", "c++"), "-shared", "-fPIC", "-o",
             cls.library, Path(__file__).with_name("faulty_machine.cc")],
            check=True)

    def simulate_with(self, variable, settings, *options, **how):
        return self.simulate(
            settings, *options, name="job", ranks=2,
            wrapper=["env", f"LD_PRELOAD={self.library}", variable], **how)

    def test_an_error_on_one_rank_ends_all_and_loses_nothing(self):
        self.simulate(SHORT, name="job")
        run = self.simulate_with("FAULT=memory", PAIR | TIGHT, "--resume",
                                 status=1)
        self.assert_said_once(run, "The run failed after t = 0.14.")
        self.assertEqual(run.summary["status"], "failed")
        self.assertIn("Memory ran out", run.summary["message"])
        self.assert_same(self.simulate(PAIR | TIGHT, "--resume", name="job"),
                         self.simulate(PAIR | TIGHT), 1e-11)

    def test_a_failed_factorization_names_its_remedy(self):
        for coupling in "published", "true size":
            with self.subTest(coupling):
                run = self.simulate_with(
                    "FAULT=Cholesky", SHORT | {"Method/Coupling": coupling},
                    status=1)
                self.assert_said_once(run, "definite. Raise Method/Point")
                self.assertEqual(run.summary["status"], "failed")

    def test_ranks_that_round_differently_take_the_same_decisions(self):
        case = {"Spheres/Centers": "-0.14, 0, 0.08; 0.14, 0, -0.08",
                "Spheres/Roughness": 0.0024, "Time/End time": 0.03,
                "Method/Tolerance": 1e-12}
        run, alone = (self.simulate_with("FAULT=rounding", case),
                      self.simulate(case))
        self.assert_close("gap", run.flow["min_gap"][-1], 0.0024, 0.01)
        # A rough contact's stiffness magnifies the fault of 1e-9 by 1e4.
        self.assert_same(run, alone, 1e-4)

    def test_a_read_error_is_no_damage(self):
        self.simulate(SHORT | {"Time/End time": 0.02}, name="job")
        directory = self.simulate(SHORT, "--resume", name="job").directory
        before = contents(directory)
        run = self.simulate_with("FAULT=reading", SHORT, "--resume", status=2)
        self.assert_said_once(run, "checkpoint.bin: cannot read")
        self.assertTrue(contents(directory) == before)

    def journal(self):
        """The actions on files, and their paths."""
        return np.array(
            [line.split(" ", 1) for line in
             (self.scratch / "journal").read_text().splitlines()]).T

    def test_checkpoints_suit_lustre_and_nfs(self):
        often = SHORT | {"Output/Checkpoint interval": 1e-9}
        self.simulate_with("JOURNAL=journal", often)
        self.simulate_with(
            "JOURNAL=journal", often | {"Time/End time": 0.08}, "--resume")
        actions, paths = self.journal()
        self.assertNotIn("linking", actions)

        written = [Path(path).name for path in paths[actions == "vacating"]
                   if path.endswith("checkpoint.partial")]
        self.assertGreaterEqual(len(written), 4)
        self.assertEqual(len(set(written)), len(written))
        self.assertLessEqual(
            set(written),
            {Path(path).name for path in paths[actions == "sharing"]})

    def test_a_snapshot_is_on_the_disk_before_it_is_listed(self):
        run = self.simulate_with(
            "JOURNAL=journal", SHORT | {"Output/Field interval": 0})
        actions, paths = self.journal()
        names = np.array([Path(path).name.removesuffix(".partial")
                          for path in paths])
        listing = np.flatnonzero(np.char.endswith(names, ".pvd"))[0]
        files = {file.name for file in (run.directory / "snapshots").iterdir()}
        self.assertEqual(len(files), 4)
        self.assertEqual(set(names[:listing][actions[:listing] == "synced"])
                         & {*files, "snapshots"}, {*files, "snapshots"})


if __name__ == "__main__":
    unittest.main()
