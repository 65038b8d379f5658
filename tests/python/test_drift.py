"""Small versions of the elastic studies in doc/verification.md."""

import unittest

import numpy as np

from oldroyd_tools.verification import exact
from oldroyd_tools.verification.setups import (NEWTONIAN, STEADY_START, WEAK,
                                               box, polymer, spheres, until)
from paraview_files import read_fields
from running import LOADS, PAIR, STRESSES, TIGHT, ProgramTest, columns

CREEPING = {"Fluid/Density": 0}


class DriftTest(ProgramTest):
    def drift(self, mean_velocity, stencils="auto"):
        """Per m Wi, at 2a from a wall. The sphere's speed is one less."""
        run = self.simulate(
            box((7.5, 7.5, 5.83), 4.8) | CREEPING | polymer(WEAK) | STEADY_START
            | spheres((0.1, 0.07, 2 - 14 / 4.8)) | until(0.8)
            | {"Flow/Mean velocity": mean_velocity,
               "Method/Stencils": stencils})
        start, end = np.interp([0.3, 0.8], run.time, run.spheres["z"][:, 0])
        return (end - start) / 0.5 / (7 / 8 * WEAK)

    def test_drift_from_a_wall_in_two_frames(self):
        left, right = self.drift(-3), self.drift(7)
        for drift in left, right:
            self.assert_close("drift", drift, exact.WALL_DRIFT[2], 0.004, 1)
        self.assert_close("frames", left, right, 0.003, 1)

    def test_published_stencils_are_too_coarse_for_it(self):
        self.assertLess(self.drift(-3, "published"), 0)

    def test_a_fast_polymer_is_a_viscosity(self):
        case = box((6.67, 6.67, 6.67), 4.8) | CREEPING | spheres((0.1, 0.2, 0))
        newtonian = self.simulate(case | NEWTONIAN | until(0))
        run = self.simulate(case | polymer(0.02) | STEADY_START | until(0.12))
        self.assert_close("stresslet", run.spheres["sxz"][-1],
                          newtonian.spheres["sxz"][-1], 0.005)
        self.assert_close("viscosity", run.flow["shear_stress"][-1] - 1,
                          newtonian.flow["shear_stress"][-1] - 1, 0.005)

    def test_order_in_time_of_a_viscoelastic_pair(self):
        a, b, c = (self.simulate(PAIR | CREEPING | {
            "Spheres/Centers": "-0.22, 0.03, 0.14; 0.21, -0.02, -0.12",
            "Fluid/Retardation time": 0.5, "Time/Step": step,
            "Time/End time": 0.8, "Method/Tolerance": 1e-10}).vectors()[-1]
            for step in (0.04, 0.02, 0.01))
        ratio = np.linalg.norm(a - b) / np.linalg.norm(b - c)
        self.assertGreater(np.log2(ratio), 1.8)

    def test_hardly_any_solvent(self):
        """An instability would show in the spin, and in the least of C."""
        run = self.simulate({"Spheres/Centers": "0, 0, 0", "Time/End time": 6,
                             "Fluid/Relaxation time": 0.5,
                             "Fluid/Retardation time": 0.005})
        self.assertGreater(run.flow["min_eigenvalue"].min(), 0.3)
        # The last steps are shorter, to land on the end.
        steady = (run.time > 4.5) & (run.time < 5.5)
        self.assertLess(np.ptp(run.spheres["wy"][steady]), 1e-4)

    def test_a_frame_that_moves_by_whole_cells_changes_nothing(self):
        # In each step of 0.02 it crosses one pressure cell, of 1/8. The upper
        # sphere is close enough to its wall for lubrication.
        speed = 6.25
        for name, fluid in {"Newtonian": NEWTONIAN, "Oldroyd-B": {}}.items():
            case = TIGHT | fluid | {
                "Spheres/Centers": PAIR["Spheres/Centers"] + "; 0.4, 0.4, 0.32",
                "Flow/Pressure gradient": -1, "Time/End time": 0.16,
                "Output/Field interval": 0}
            still = self.simulate(case)
            moving = self.simulate(case | {"Flow/Mean velocity": speed})
            frame = np.array([speed, 0, 0])
            with self.subTest(name):
                self.assert_close(
                    "centers",
                    moving.vectors() - moving.time[:, None, None] * frame,
                    still.vectors(), 1e-8)
                self.assert_close("velocities", moving.vectors("v") - frame,
                                  still.vectors("v"), 1e-8)
                self.assert_close("loads", columns(moving.spheres, LOADS),
                                  columns(still.spheres, LOADS), 1e-8)
                self.assert_close("stresses", columns(moving.flow, STRESSES),
                                  columns(still.flow, STRESSES), 1e-8)
                self.assert_close("flow rate", moving.flow["flow_rate"] - speed,
                                  still.flow["flow_rate"], 1e-8)
                self.assert_close(
                    "field", read_fields(moving)["velocity"] - frame,
                    read_fields(still)["velocity"], 1e-5)

    def test_one_wall_at_rest_in_oscillating_shear(self):
        case = {"Spheres/Centers": "0, 0, 0.1", "Time/End time": 2,
                "Spheres/Densities": 0, "Flow/Shear rate": "cos(2 * t)"}
        both = self.simulate(case)
        one = self.simulate(case | {"Flow/Mean velocity": "cos(2 * t) / 2"})
        self.assert_close("center", one.vectors()[-1] - both.vectors()[-1],
                          [[np.sin(4) / 4, 0, 0]], 0.005, 0.16)


if __name__ == "__main__":
    unittest.main()
