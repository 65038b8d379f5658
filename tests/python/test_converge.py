"""contrib/converge: its bars on known limits, and on the real program."""

import csv
import json
import math
import unittest
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import numpy as np

from constructed import ToolTest, still, write_run
from oldroyd_tools.convergence import quantities, steps
from oldroyd_tools.convergence.estimate import (Estimate, Sample, Verdict,
                                                estimate)
from oldroyd_tools.convergence.grids import check_grids, choose_grids
from oldroyd_tools.convergence.inputs import Overview
from oldroyd_tools.convergence.tables import with_bar
from oldroyd_tools.launch import UserError
from oldroyd_tools.results import Results
from running import ENVIRONMENT, PROGRAM

CELLS = 1 / 32, 1 / 48, 1 / 64  # The ratios differ.


def on_grids(*values, **options):
    return estimate(list(map(Sample, values, CELLS)), **options)


def sampled(law, step_of=lambda h: 0.02, **options):
    """The estimate for the values law(cell, step)."""
    runs = [(h, step_of(h)) for h in CELLS]
    runs.append((CELLS[1], step_of(CELLS[1]) / 2))
    *grids, shorter = (Sample(law(*run), *run) for run in runs)
    return estimate(grids, shorter, **options)


class Estimator(unittest.TestCase):
    def test_a_power_law_gives_its_order_and_a_bar_that_holds(self):
        for order in 0.6, 1, 1.5, 2, 3:
            result = sampled(lambda h, dt: 1 - 0.002 * (64 * h)**order)
            self.assertAlmostEqual(result.order, order, 4)
            self.assertTrue(result.holds(1), order)
            self.assertLess(result.bar, 10 * 0.002)
            self.assertEqual(result.verdict, Verdict.CONVERGED)

    def test_the_steps_error_is_not_taken_for_the_grids(self):
        result = sampled(lambda h, dt: 1 + 10 * h**2 - 30 * dt**2, lambda h: h)
        self.assertTrue(result.holds(1))
        self.assertGreater(result.step_error, 30 * CELLS[2]**2)

        # The two cancel in every run but that with the shorter step.
        result = sampled(lambda h, dt: 1 + 10 * h**2 - 10 * dt**2, lambda h: h)
        self.assertGreater(result.grid_error, 10 * CELLS[2]**2)

        result = sampled(lambda h, dt: 1 + 50 * h**2 + dt**2, lambda h: h)
        self.assertAlmostEqual(result.order, 2, 4)

    def test_a_step_of_either_order_is_covered(self):
        for q in 1, 2:
            for power in 0, 1, 3:
                result = sampled(lambda h, dt: 1 + 0.1 * dt**q,
                                 lambda h: 0.02 * (48 * h)**power)
                self.assertGreater(result.step_error, 1.2 * (result.value - 1))
                self.assertEqual(result.verdict, Verdict.CONVERGED)

    def test_scatter_and_mixed_orders_seldom_escape_the_bar(self):
        random = np.random.default_rng(1)
        held = []
        sizes = np.geomspace(1e-4, 1e-1, 2000)[:, np.newaxis]
        for first, second, timed in sizes * random.normal(size=(2000, 3)):
            result = sampled(
                lambda h, dt: 1 + first * 64 * h / 2 + second * (64 * h)**2
                + timed * 10 * dt + random.uniform(-0.0025, 0.0025),
                noise=0.005)
            held.append(result.holds(1))
        self.assertGreater(np.mean(held), 0.99)

    def test_alternating_values_get_three_times_their_range(self):
        result = on_grids(1.004, 0.998, 1.001)
        self.assertIsNone(result.order)
        self.assertAlmostEqual(result.bar, 0.018)
        self.assertTrue(result.converged)

    def test_growing_changes_have_not_converged_despite_a_narrow_bar(self):
        for values in (1, 1.001, 1.003), (1, 1.001, 0.998):
            self.assertEqual(on_grids(*values).verdict, Verdict.UNSETTLED)
            self.assertTrue(on_grids(*values, noise=0.005).converged)
        self.assertFalse(on_grids(1, math.nan, 1).converged)

    def test_values_that_agree_closely_have_converged_in_any_order(self):
        for values in permutations([51.116, 51.126, 51.105]):
            result = on_grids(*values)
            self.assertEqual(result.verdict, Verdict.CONVERGED, values)
            self.assertTrue(all(map(result.holds, values)))
        self.assertEqual(on_grids(*values, accuracy=1e-4).verdict,
                         Verdict.TOO_WIDE)
        # What is close enough depends on the accuracy that is asked for.
        self.assertTrue(on_grids(100, 100.1, 99.9).converged)
        self.assertEqual(on_grids(100, 100.1, 99.9, accuracy=0.01).verdict,
                         Verdict.UNSETTLED)

    def test_a_quantity_is_judged_by_its_own_size(self):
        self.assertTrue(on_grids(10.04, 10.02, 10.013).converged)
        self.assertEqual(on_grids(0.14, 0.12, 0.113).verdict, Verdict.TOO_WIDE)
        self.assertTrue(on_grids(0.14, 0.12, 0.113, accuracy=0.3).converged)
        self.assertEqual(on_grids(0.04, 0.02, 0.013).verdict,
                         Verdict.MAY_BE_ZERO)
        self.assertEqual(on_grids(1e-17, -3e-16, 2e-15, noise=1e-10).verdict,
                         Verdict.NEGLIGIBLE)

    def test_rounding_never_narrows_a_bar(self):
        for value, bar in ((0.49834, 0.00101), (-3.14159e-12, 2.2e-14),
                           (123456.7, 990), (1e-5, 0.3), (2, 1e-10)):
            shown, width = map(float, with_bar(
                Estimate(value, None, bar, 0, 0, Verdict.CONVERGED)))
            self.assertLessEqual(abs(shown - value) + bar, width * (1 + 1e-6))
            self.assertLess(width, 1.2 * bar)


class Grids(unittest.TestCase):
    def own(self, cells, *resolution):
        return Overview(cells, 1, resolution, True, 1e-4, 0, Path(), "")

    def test_they_are_coarser_only_while_the_spheres_are_resolved(self):
        own = self.own((144, 96, 48))
        for resolution, expected in ((7.2, [24, 34, 48]), (4.8, [34, 48, 70]),
                                     (3.2, [48, 70, 102]), (2, [72, 104, 150])):
            self.assertEqual(
                choose_grids(replace(own, resolution=(resolution, 9))),
                expected)

    def test_every_edge_holds_an_even_number_of_cells(self):
        for cells in (72, 60, 48), (50, 48, 48), (4, 4, 48), (4, 4, 4):
            grids = choose_grids(self.own(cells))
            edges = np.outer(grids, cells) / cells[2]
            self.assertTrue(np.all(edges % 2 == 0) and edges.min() >= 4, grids)
            self.assertGreaterEqual((edges[1:] / edges[:-1]).min(), 1.25)

    def test_named_grids_must_fit_and_differ(self):
        own = self.own((72, 60, 48))
        self.assertEqual(check_grids(own, [72, 32, 48]), [32, 48, 72])
        self.assertRaisesRegex(UserError, "multiple of 8.*Try --cells",
                               check_grids, own, [36, 48, 72])
        self.assertRaises(UserError, check_grids, own, [48, 48, 72])


class Measuring(ToolTest):
    def test_the_shorter_step_undercuts_a_slow_stretch(self):
        sizes = np.array([0] + 70 * [0.1] + 100 * [0.03])
        time = sizes.cumsum()
        run = Results(write_run(self.scratch, time, still([0, 0, 0], time),
                                flow={"step_size": sizes}))
        self.assertAlmostEqual(steps.typical_step(run), 0.079)
        self.assertAlmostEqual(steps.shorter_step(run), 0.015, 4)

    def test_means_and_displacements_start_between_steps(self):
        time = np.array([0, 1, 3, 4.0])
        run = Results(write_run(
            self.scratch, time, np.outer(time, [1, 0, -2])[:, np.newaxis],
            flow={"n1": time}, spheres={"wy": 2 * time[:, np.newaxis]}))
        values = quantities.measure(run, 2)
        self.assertEqual([values[name] for name in ("n1", "wy", "dx", "dz")],
                         [3, 6, 2, -4])


class Command(ToolTest):
    EMPTY = {"Domain/Size": "1, 1, 1", "Domain/Cells across the gap": 8}

    def setUp(self):
        super().setUp()
        self.environment = ENVIRONMENT | {"OLDROYD_SPHERES": PROGRAM}
        self.output = self.scratch / "output/my run-converge"

    def write(self, settings, name="my run.prm"):
        (self.scratch / name).write_text("".join(
            f"set {key} = {value}\n" for key, value in settings.items()))

    def converge(self, *arguments, status=0):
        return self.call("converge", "my run.prm", *arguments, status=status)

    def rows(self, sphere=""):
        with (self.output / "convergence.csv").open() as table:
            return {row["quantity"]: row for row in csv.DictReader(table)
                    if row["sphere"] == sphere}

    def assert_holds(self, row, exact, widest):
        self.assertLessEqual(abs(float(row["value"]) - exact),
                             float(row["bar"]), row)
        self.assertLess(float(row["bar"]), widest * abs(exact), row)

    def test_start_up_of_shear_is_held_and_resumed(self):
        def check(t):
            rows, e, m = self.rows(), math.exp(-t), 7 / 8
            self.assert_holds(rows["shear_stress"], 1 - m * e, 0.001)
            self.assert_holds(rows["n1"], 2 * m * (1 - e - t * e), 0.01)
            self.assertEqual(rows["n2"]["verdict"], "negligible")

        # The default stencils would leave no error to find.
        self.write(self.EMPTY | {"Method/Stencils": "published",
                                 "Time/End strain": 1})
        grids = "--cells", "4", "6", "8"
        text = self.converge(*grids, "--set", "Time/Wall time limit=1e-9",
                             status=3)
        self.assertIn("The same command resumes", text)
        text = self.converge(*grids, "--accuracy", "1e-4", status=4)
        self.assertRegex(text, r"(?m)^  n1 .*NOT CONVERGED")
        self.assertIn("Set a shorter Time/Step", " ".join(text.split()))
        self.assertLess(text.index("Memory"), text.index("finished"))
        self.assertIn("Resuming", (self.output / "cells-4/log.txt").read_text())
        check(1)
        self.assertTrue((self.output / "convergence.png").is_file())
        self.assertFalse((self.scratch / "output/my run").exists())

        self.assertEqual(self.converge(*grids).count("skipped"), 4)
        self.converge(*grids, "--set", "Time/End strain=0.5")
        check(0.5)

    def test_a_channels_flow_rate_is_held_and_an_include_is_watched(self):
        (self.scratch / "my run.prm").write_text("include base.prm\n")
        for gradient in 3, 6:
            self.write(self.EMPTY | {
                "Fluid/Model": "Newtonian", "Flow/Shear rate": 0,
                "Flow/Pressure gradient": -gradient, "Time/End time": 0},
                "base.prm")
            self.converge()
            row = self.rows()["flow_rate"]
            self.assert_holds(row, gradient / 12, 0.02)
            self.assertAlmostEqual(float(row["order"]), 2, 2)

    def test_a_lone_sphere_has_no_complaint_about_its_symmetries(self):
        (self.scratch / "my run.prm").write_text(json.dumps({
            "Domain": {"Size": "1, 1, 1", "Cells across the gap": 20},
            "Fluid": {"Model": "Newtonian"}, "Time": {"End time": 0},
            "Spheres": {"Centers": "0, 0, 0", "Radii": 0.16, "Densities": 0}}))
        self.converge("--cells", "20", "24", "28", "--accuracy", "1e-6",
                      status=4)
        rows = self.rows("0")
        self.assertEqual({name for name in rows
                          if rows[name]["converged"] == "false"},
                         {"wy", "sxz"})

    def test_random_spheres_and_their_gap_are_the_same_on_every_grid(self):
        self.write({
            "Domain/Size": "1, 1, 1", "Domain/Cells across the gap": 16,
            "Fluid/Model": "Newtonian", "Time/End time": 0,
            "Spheres/Radii": 0.16, "Spheres/Random volume fraction": 0.1,
            "Method/Minimal gap": 0.02})
        text = self.converge("--cells", "12", "16", "20", status=4)
        self.assertIn("a/h below 3", text)
        self.assertRegex(text, r"sxz .* NOT CONVERGED: \d of 6")
        self.assertIn("sxz", self.rows("5"))
        for cells in 12, 20:
            run = Results(self.output / f"cells-{cells}")
            np.testing.assert_array_equal(
                run.vectors(), Results(self.output / "cells-16").vectors())
            self.assertAlmostEqual(
                run.numbers("Method/Minimal gap")[0] * run.cell_size, 0.02 / 16)

    def test_the_cost_and_bad_input_leave_nothing_behind(self):
        self.write(self.EMPTY | {"Time/Step": 0.1})
        self.assertRegex(self.converge("--cost", "--cells", "4", "8", "16"),
                         r"16 cells +- +4,352 +\d+ MB +7.6\n")
        (self.scratch / "mine").mkdir()
        (self.scratch / "mine/flow.csv").touch()
        for arguments, remedy in [
                (["--set", "Fluid/Viscosty=2"], "Viscosity"),
                (["--cells", "8", "12", "4000"], "Name coarser grids"),
                (["--output", "mine"], "Name another directory"),
                (["--cells", "4", "6", "8", "--only", "dz"], "Choose from")]:
            text = self.converge(*arguments, status=2)
            self.assertEqual(text.count(remedy), 1, text)
        self.assertFalse((self.scratch / "output").exists())


if __name__ == "__main__":
    unittest.main()
