"""contrib/reproduce: its bookkeeping with a mock, its input with the program.
"""

import json
import os
import shutil
import subprocess
import unittest
from dataclasses import asdict, replace
from types import SimpleNamespace

import numpy as np

from constructed import ROOT, ToolTest, pair, toy_encounter
from oldroyd_tools.paper.bound import BoundPairs
from oldroyd_tools.paper.film import film_figures, is_checked
from oldroyd_tools.paper.plan import QUICK, TRUE_SIZE, Plan
from oldroyd_tools.paper.stages import STAGES
from oldroyd_tools.paper.summaries import Summaries


class WithMock(ToolTest):
    def test_summaries_alone_make_the_page_and_its_prose_stays(self):
        self.environment["OLDROYD_SPHERES"] = str(
            ROOT / "tests/python/mock_program.py")
        quick = "reproduce", "--quick", "--output", self.scratch
        # Every pair of the mock passes. In the paper, those with D = 1 do.
        self.call(*quick, "encounters-default", "--match", "Wi1-")
        for run in self.scratch.glob("encounter-*"):
            run.rename(run.with_name(f"gone-{run.name}"))
        page = self.scratch / "paper.md"
        page.write_text("Before.\n<!-- begin generated: agreement -->\nStale.\n"
                        "<!-- end generated: agreement -->\nAfter.\n")
        self.call(*quick, "--redraw")

        text = page.read_text()
        self.assertRegex(text, r"(?s)^Before\..*agreement -->\nAfter\.")
        self.assertNotIn("Stale.", text)
        self.assertIn("| `true size` | 1 | 2 | 0 | 2 |", text)
        self.assertIn("| `published` | 0 | 0 | 0 | 5 |", text)

        summary = Summaries(self.scratch / "results").get(
            QUICK.encounter(1, 1, TRUE_SIZE))
        time, separation = toy_encounter(2.0, end=60)
        self.assertLess(len(summary.path), 30)
        np.testing.assert_allclose(summary.centers(time[::5]),
                                   pair(separation[::5]), atol=3.1e-4)


class BoundPairsTest(ToolTest):
    def test_the_film_of_a_pair_that_slides_steadily(self):
        # Both spin at 1/2 in place, so v = 1.005, and l = sqrt(0.01).
        time = np.linspace(0, 20, 401)
        rows = {"": [[-1.005, 0, 0], [1.005, 0, 0]], "v": np.zeros((2, 3)),
                "w": [[0, 0.5, 0], [0, 0.5, 0]]}
        figures = film_figures(SimpleNamespace(
            time=time, radii=np.ones(2),
            settings={"Fluid/Relaxation time": "0.4"},
            vectors=lambda name="": np.tile(rows[name], (time.size, 1, 1))))
        self.assertEqual(figures, {"de": 4.02, "stretch": 4.02, "duration": 50})
        self.assertFalse(is_checked(figures))

    def test_a_verdict_names_what_changes_the_outcome(self):
        passing = Summaries(ROOT / "doc/results").get(
            Plan().encounter(0, 1, TRUE_SIZE))
        summaries, case = Summaries(self.scratch), (1, 0.255)
        pairs = BoundPairs(QUICK, summaries)

        def store(run, outcome):
            summaries.add(run.name, replace(passing, settings=run.settings,
                                            outcome=outcome))

        self.assertEqual(pairs.verdict(case), "not all run")
        for kind in pairs.variants(case).values():
            for run in kind.values():
                store(run, "pass")
        self.assertEqual(pairs.verdict(case), "robust")
        store(pairs.variants(case)["law"]["Stretch limit 3"], "tumble")
        self.assertEqual(pairs.verdict(case), "rests on the law")


class CommittedSummaries(unittest.TestCase):
    def test_each_has_the_settings_that_the_plan_gives_its_name(self):
        summaries = Summaries(ROOT / "doc/results")
        runs = [run for stage in STAGES.values()
                for run in stage(Plan(), summaries)]
        names = set(summaries.by_name)
        self.assertEqual(names - {run.name for run in runs}, set())
        self.assertEqual([run.name for run in runs
                          if run.name in names and not summaries.get(run)], [])


class Tables(ToolTest):
    def test_a_released_summary_is_read_and_joins_its_table(self):
        run = Plan().encounter(0, 1, TRUE_SIZE)
        released = ROOT / f"tests/data/{run.name}.json"
        shutil.copy(released, self.scratch)
        summary = Summaries(self.scratch).get(run)
        old = json.loads(released.read_text())
        del old["parameters"]
        self.assertEqual(asdict(summary), old | {"film": {}})

        # Two commands at once must keep each other's rows.
        first, second = Summaries(self.scratch), Summaries(self.scratch)
        first.add("first", replace(summary, reason='a "quote", and a comma'))
        second.add("second", replace(summary, steps=7))
        (self.scratch / released.name).unlink()
        self.assertEqual([path.name for path in self.scratch.iterdir()],
                         ["encounters.csv"])
        self.assertEqual(Summaries(self.scratch).by_name, {
            run.name: summary, "second": replace(summary, steps=7),
            "first": replace(summary, reason='a "quote", and a comma')})


class WithProgram(ToolTest):
    def test_the_program_accepts_a_run_of_each_stage(self):
        for name, stage in STAGES.items():
            runs = stage(QUICK, Summaries(self.scratch))
            runs += [run for run in stage(Plan(), Summaries(self.scratch))
                     if run.memory < 5e8]
            command = [os.environ["OLDROYD_SPHERES"], "--check",
                       ROOT / "prm" / runs[-1].file]
            for key, value in runs[-1].settings.items():
                command += ["--set", f"{key}={value}"]
            done = subprocess.run(command, capture_output=True, text=True)
            self.assertEqual(done.returncode, 0, f"{name}: {done.stderr}")


if __name__ == "__main__":
    unittest.main()
