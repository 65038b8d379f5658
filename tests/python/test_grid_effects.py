"""What grad-div, the torque layer and the gaps' table free from the grid."""

import re
import unittest

import numpy as np

from oldroyd_tools.verification import exact, gridless
from oldroyd_tools.verification.setups import (NO_INERTIA, ONE_SOLVE,
                                               STEADY_START, box, polymer,
                                               spheres, until)
from running import ProgramTest

HELD = {"Spheres/Motion": "fixed center"} | NO_INERTIA


def pair(r, middle=0.0):
    return spheres((middle - r / 2, 0, 0), (middle + r / 2, 0, 0)) | HELD


def parting(run):
    return np.diff(run.spheres["fx"][-1])[0] / 2


class Newtonian(ProgramTest):
    def stresslet_range(self, grad_div):
        values = [self.simulate(
            box((7.5, 7.5, 7.5), 3.2) | ONE_SOLVE
            | spheres(np.full(3, cells / 3.2))
            | {"Method/Grad-div": grad_div}).spheres["sxz"][0, 0]
            for cells in (0, 0.5, 1)]
        return np.ptp(values) / np.mean(values)

    def test_the_stresslet_hardly_depends_on_the_place_in_a_cell(self):
        self.assertLess(self.stresslet_range("auto"), 0.02)
        self.assertGreater(self.stresslet_range(0), 0.03)

    def test_a_fixed_sphere_has_its_torque_on_any_grid(self):
        for resolution in 3.2, 4.8:
            run = self.simulate(box((10, 10, 10), resolution) | ONE_SOLVE
                                | spheres((0.1, 0.2, 0))
                                | {"Spheres/Motion": "fixed"})
            self.assert_close("torque", run.spheres["ty"][0, 0], 4 * np.pi,
                              0.02)

    def test_drag_toward_a_wall_where_the_grid_resists_too_much(self):
        """The force is 6 pi. The gap closes from 0.8 cells to about 0.3."""
        run = self.simulate(
            box((7.5, 7.5, 7.5), 4.8) | spheres((0.1, 0.2, 1.17 - 3.75))
            | NO_INERTIA | until(1.1)
            | {"Fluid/Model": "Newtonian", "Flow/Shear rate": 0,
               "Fluid/Density": 0.001, "Flow/Gravity": "0, 0, 4500"})
        drags = [gridless.drag_toward_wall(z + 3.75)
                 for z in run.spheres["z"][:, 0]]
        self.assert_close("speed", -run.spheres["vz"][:, 0] * drags, 1, 0.08)


class Viscoelastic(ProgramTest):
    def test_a_pair_along_the_vorticity_attracts_as_it_should(self):
        run = self.simulate(
            box((12.5, 10, 10), 4.8) | spheres((0, -1.25, 0), (0, 1.25, 0))
            | HELD | polymer(0.02, 1 / 2) | STEADY_START | until(0.14))
        self.assert_close("force", np.diff(run.spheres["fy"][-1])[0] / 0.02,
                          gridless.pair_force(2.5, "y"), 0.2)

    def test_migration_is_the_same_in_a_fast_frame(self):
        def rise(speed):
            run = self.simulate(
                box((7.5, 5, 7.5), 4.8) | spheres((0, 0, 1.5)) | until(5)
                | polymer(1, model="Giesekus") | {"Flow/Mean velocity": speed})
            return np.diff(np.interp([3, 5], run.time, run.spheres["z"][:, 0]))

        self.assert_close("rise", rise(3.5), rise(0), 0.05)

    def test_drift_close_to_a_wall(self):
        """The table of the gaps was not measured in shear at a wall."""
        for z, mean_velocity in (1.1, 3.75), (1.25, 3.75), (1.25, 0):
            run = self.simulate(
                box((7.5, 7.5, 7.5), 4.8) | spheres((0.1, 0.07, z - 3.75))
                | polymer(0.05, 1 / 2) | STEADY_START | NO_INERTIA | until(0.8)
                | {"Flow/Mean velocity": mean_velocity})
            rise = np.diff(np.interp([0.3, 0.8], run.time,
                                     run.spheres["z"][:, 0]))[0]
            self.assert_close("drift", rise / 0.5 / 0.025, exact.WALL_DRIFT[z],
                              0.012, 1)

    def test_no_checkerboard_grows_with_little_solvent(self):
        """The stress is Einstein's, with the fluid's own start-up."""
        run = self.simulate(box((5, 5, 5), 4.8) | spheres((0, 0, 0))
                            | polymer(2, 0.01) | until(7))
        self.assert_close("stress", run.flow["shear_stress"][-1],
                          (1 - 0.99 * np.exp(-3.5)) * 1.084, 0.05)
        self.assertGreater(run.flow["min_eigenvalue"].min(), 0.1)

    def test_a_fast_mode_loses_no_stress_at_a_jump(self):
        """It is a viscosity, so the jump is a Newtonian one."""
        case = (box((5, 5, 5), 3.2) | spheres((0, 0, 0.7)) | NO_INERTIA
                | {"Flow/Shear rate": "if(t < 1, 1, 1.0001)",
                   "Time/End time": 1.2})
        run = self.simulate(case | polymer(1e-4, 1 / 2))
        later = run.time > 0.9
        self.assert_close("stress", run.flow["shear_stress"][later],
                          run.flow["shear_stress"][later][0], 0.002)


class CloseSpheres(ProgramTest):
    CASE = box((7.5, 5, 5), 4.8) | STEADY_START | pair(2.2)

    def needed_cells(self, settings):
        """What the warnings and the rest of --check ask for."""
        run = self.simulate(self.CASE | settings, "--check")
        return [[int(cells) for cells in re.findall(
            r"close bodies.*at least (\d+)", text)]
            for text in (run.stderr, run.stdout)]

    def test_the_check_says_how_many_cells_they_need(self):
        self.assertEqual(self.needed_cells(polymer(1)), [[72], []])
        self.assertEqual(self.needed_cells(polymer(3)), [[96], []])
        self.assertEqual(self.needed_cells(polymer(1) | pair(3)), [[], [72]])
        for quiet in (polymer(0.5), polymer(1) | spheres((0, 0, 0)),
                      polymer(1) | {"Domain/Cells across the gap": 72}):
            self.assertEqual(self.needed_cells(quiet), [[], []])

    def test_they_attract_at_wi_2_and_the_run_warns_once(self):
        run = self.simulate(self.CASE | polymer(2, 1 / 2) | until(10))
        self.assertLess(parting(run), 0)
        self.assert_said_once(run, "pull close bodies together")

    def test_a_pair_that_comes_close_is_warned_of_then(self):
        run = self.simulate(
            box((7.5, 5, 5), 3.2) | polymer(1) | STEADY_START | until(1.5)
            | spheres((-1.25, 0, 0.6), (1.25, 0, -0.6)))
        self.assertRegex(run.stderr, r"From t = 0\.\d+, two bodies are within")

    def test_the_keys_that_vary_the_film(self):
        """In a narrow gap, the film's force is (pi/4) m Wi v^2 / gap."""
        case = (box((7.5, 5, 5), 3.2) | polymer(0.01, 1 / 2) | STEADY_START
                | pair(2.002) | until(0.1))
        whole, none, double, limited = (
            self.simulate(case | {f"Method/Film {key}": value})
            for key, value in [("force", 1), ("force", 0), ("force", 2),
                               ("stretch limit", 0.02)])
        film = parting(whole) - parting(none)
        v = 2 * whole.spheres["wy"][-1, 0]
        self.assert_close("film", film, np.pi / 4 * 0.005 * v**2 / 0.002, 0.15)
        self.assert_close("twice", parting(double) - parting(none), 2 * film,
                          0.01)
        stretch = 0.01 * v / np.sqrt(0.002)
        self.assert_close("limited", parting(limited) - parting(none),
                          film * (0.02 / stretch)**2, 0.05)


if __name__ == "__main__":
    unittest.main()
