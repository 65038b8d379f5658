"""contrib/rheometer: on constructed runs, and with the real program."""

import csv
import math
import sys
import unittest
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose

from constructed import RADIUS, ROOT, TIME, ToolTest, still, write_run
from oldroyd_tools import mirror, viscometry
from oldroyd_tools.results import Results
from oldroyd_tools.rheometer import command, stages
from oldroyd_tools.rheometer.averages import block_average
from oldroyd_tools.rheometer.pairs import pair_distribution
from running import ENVIRONMENT, PROGRAM


class BlockAverageTest(unittest.TestCase):
    def test_uneven_steps_and_the_transient_do_not_count(self):
        time = 40 * np.linspace(0, 1, 2001)**2
        values = 3 + np.sin(2 * np.pi * time / 5) + 100 * (time < 9)
        mean, error = block_average(time, values)
        self.assertAlmostEqual(float(mean), 3, delta=1e-3)
        self.assertLess(error, 1e-3)

    def test_bars_match_the_scatter_of_correlated_series(self):
        # A series that forgets in the time tau has a mean over the time T with
        # the variance 2 tau / T. Independent steps would give a tenth of it.
        time, tau = np.linspace(0, 40, 2001), 0.1
        decay = np.exp(-time[1] / tau)
        values = np.random.default_rng(1).normal(size=(time.size, 500))
        for step in range(1, time.size):
            values[step] = (decay * values[step - 1]
                            + np.sqrt(1 - decay**2) * values[step])
        means, errors = block_average(time, values)
        expected = np.sqrt(2 * tau / 30)
        self.assertAlmostEqual(means.std() / expected, 1, delta=0.1)
        self.assertAlmostEqual(np.sqrt(np.mean(errors**2)) / expected, 1,
                               delta=0.1)


def write_profiles(directory, time, *columns):
    """The last profile is only half written."""
    rows = np.stack(np.broadcast_arrays(time[:, None], *columns), -1)
    np.savetxt(directory / "profiles.csv", rows.reshape(-1, 7)[:-9],
               header="time,z,volume_fraction,velocity,shear_stress,n1,n2",
               delimiter=",", comments="")


class Core(ToolTest):
    def layered_run(self, end):
        """A stress of 6, and a core in |z| < 0.3 of viscosity 12."""
        time, z = np.linspace(0, end, 401), np.linspace(-0.5, 0.5, 21)
        stress = 6 + 0.05 * np.random.default_rng(1).normal(size=time.size)
        write_run(self.scratch, time, still([[0, 0, 0], [1, 0, 0]], time),
                  flow={"shear_stress": stress})
        speed = np.interp(z, [-0.5, -0.3, 0.3, 0.5], [-0.5, -0.15, 0.15, 0.5])
        is_core = abs(z) < 0.31
        write_profiles(self.scratch, time, z, 0.1 + 0.2 * is_core, speed,
                       stress[:, None], -1 + 5 * ~is_core, -2 * is_core)
        return Results(self.scratch)

    def test_it_has_its_own_rate_and_fraction(self):
        readings = viscometry.measure(self.layered_run(40), wall_layer=1.1)
        for name, exact in {"viscosity": 6, "core_viscosity": 12,
                            "core_volume_fraction": 0.3, "core_n1": -1,
                            "core_shear_rate": 0.5, "core_n2": -2}.items():
            mean = readings[name]
            self.assertLess(abs(mean.value - exact), 3 * mean.error + 1e-9)
            self.assertLess(mean.error, 0.01)

    def test_what_is_missing_has_a_reason(self):
        row = viscometry.as_row(viscometry.measure(self.layered_run(15), 2.4))
        self.assertAlmostEqual(row["viscosity"], 6, 1)
        self.assertEqual([row["viscosity_error"], row["core_viscosity"]],
                         ["", ""])
        self.assertRegex(row["doubts"], "too short for a bar.*leave no core")


class Placement(ToolTest):
    """Crowds of ten slabs, each of which keeps its own chance for good."""

    EDGES = np.linspace(-0.5, 0.5, 11)

    def profiles(self, random, z):
        """The volume fraction and the velocity, with layers at both walls."""
        excess = 0.03 * random.normal(size=10)
        excess -= excess.mean()  # The number of bodies is fixed.
        layers = np.array([-2, 1, 0, 0, 1, 1, 0, 0, 1, -2]) * 0.05
        rates = 1 - 4 * (layers + excess) + 0.03 * random.normal(size=10)
        slab = np.minimum((10 * (z + 0.5)).astype(int), 9)
        return (0.2 + (layers + excess)[slab],
                np.interp(z, self.EDGES, np.pad(rates.cumsum(), (1, 0)) / 10))

    def test_the_bars_of_single_runs_match_the_scatter_of_many(self):
        random, z = np.random.default_rng(1), np.linspace(-0.5, 0.5, 501)
        values, bars = [], []
        for _ in range(1000):
            fraction, speed = self.profiles(random, z)
            values.append([speed[-1], (speed[400] - speed[100]) / 0.6,
                           fraction[100:400].mean()])
            scatter = mirror.slab_scatter(z, fraction, speed, pairs=5)
            bars.append([scatter.rate_error(1), scatter.rate_error(0.6),
                         scatter.fraction_error(0.6)])
        assert_allclose(np.sqrt(np.mean(np.square(bars), 0)),
                        np.std(values, 0), rtol=0.07)

    def measure(self, **settings):
        """A steady run, whose core has the rate 0.5 and the stress 6."""
        time, z = np.linspace(0, 40, 41), np.linspace(-0.5, 0.5, 11)
        write_run(self.scratch, time, still(np.zeros((10, 3)), time),
                  flow={"shear_stress": 6},
                  settings={"Spheres/Radii": 0.05, **settings})
        rates = [1.75, 1.75, 0.6, 0.5, 0.5, 0.5, 0.5, 0.4, 1.75, 1.75]
        write_profiles(self.scratch, time, z, 0.2,
                       np.pad(np.cumsum(rates), (1, 0)) / 10, 6, 0, 0)
        return viscometry.measure(Results(self.scratch))

    def test_a_lopsided_crowd_has_a_bar_unless_gravity_explains_it(self):
        # One pair of five differs by 0.2, and one pair goes into the slope.
        slab = math.sqrt(0.2**2 / 2 / 4)
        readings = self.measure()
        self.assertAlmostEqual(readings["viscosity"].error, 6 * slab / 10**0.5)
        self.assertAlmostEqual(readings["core_viscosity"].error,
                               12 * slab / 0.5 / 6**0.5)
        settling = self.measure(**{"Flow/Gravity": "0, 0, -1"})
        self.assertLess(settling["core_viscosity"].error, 1e-9)


class Pairs(ToolTest):
    def distribution(self, centers):
        run = write_run(self.scratch, TIME[:len(centers)], centers,
                        settings={"Domain/Size": "1.2, 1, 1"})
        return pair_distribution([Results(run)], 0, math.inf)

    def test_independent_bodies_have_1_however_they_are_layered(self):
        centers = np.random.default_rng(1).uniform(-6, 6, (10, 200, 3))
        centers[..., 2] = 0.4 * np.sin(centers[..., 2] * np.pi / 12)
        pairs = self.distribution(centers)
        assert_allclose(pairs.radial[40:].reshape(-1, 10).mean(1), 1, atol=0.03)
        assert_allclose(pairs.in_plane.reshape(2, 25, 5, 10).mean((1, 3)), 1,
                        atol=0.08)

    def test_a_pair_across_the_periodic_face_has_its_direction(self):
        offset = 2 * RADIUS * np.array([-0.85, 0.1, 0.65])
        pairs = self.distribution(still([0.65, 0, 0] + np.outer([0, 1], offset),
                                        range(2)))
        assert_allclose(pairs.edges[np.argwhere(pairs.in_plane > 0)],
                        [[-0.9, 0.6], [0.8, -0.7]])


class Arguments(unittest.TestCase):
    def test_those_of_the_manuals_curves_lead_to_their_stages(self):
        for line, expected in {
                "": True, "checks -j 2": True, "--quick -o dir curves": True,
                "--redraw": True, "-o dir": True, "curves --help": True,
                "--help": False, "a.prm": False, "--rates 1 2": False}.items():
            with mock.patch.object(sys, "argv", ["rheometer", *line.split()]):
                self.assertEqual(command.asks_for_stages(command.make_parser()),
                                 expected, line)

    def test_each_run_of_a_stage_has_its_summary(self):
        text = "".join((ROOT / f"doc/results/{name}.json").read_text()
                       for name in ("suspension", "crowd", "thickening"))
        for stage in stages.STAGES.values():
            for sample in stage():
                self.assertIn(f'"{sample.name}"', text)


class Command(ToolTest):
    def setUp(self):
        super().setUp()
        self.environment = ENVIRONMENT | {"OLDROYD_SPHERES": PROGRAM}
        (self.scratch / "my run.prm").write_text(
            "set Domain/Size = 1, 1, 1\nset Domain/Cells across the gap = 4\n"
            "set Fluid/Viscosity = 4\nset Fluid/Relaxation time = 0.5\n"
            "set Fluid/Polymer viscosities = 3\nset Flow/Shear rate = 7\n"
            "set Time/End time = 1\n")

    def measure(self, *arguments, status=0):
        return self.call("rheometer", "my run.prm", *arguments, status=status)

    def row(self):
        table = self.scratch / "output/my run-rheometer/rheometer.csv"
        (row,) = csv.DictReader(table.read_text().splitlines())
        return row

    def test_a_set_stress_is_continued_until_it_is_steady(self):
        text = self.measure("--stresses", "8", "--strain", "1")
        self.assertRegex(text, "(?s)core minutes.*finished.*still drifts")
        self.assertEqual(self.row()["viscosity"], "")

        self.measure("--stresses", "8", "--strain", "20")
        log, = self.scratch.glob("output/*/*/log.txt")
        self.assertIn("Resuming", log.read_text())
        names = "mean_shear_rate", "viscosity", "relative_viscosity", "mean_n1"
        assert_allclose([float(self.row()[name]) for name in names],
                        [2, 4, 1, 2 * 3 * 0.5 * 2**2], rtol=1e-3)

    def test_a_channel_is_refused(self):
        self.assertIn("Remove Flow/Pressure gradient", self.measure(
            "--set", "Flow/Pressure gradient=-1", status=2))
        self.assertFalse((self.scratch / "output").exists())


if __name__ == "__main__":
    unittest.main()
