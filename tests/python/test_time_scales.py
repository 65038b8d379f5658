"""The step and the time scales of the spheres and the polymer."""

import unittest

import numpy as np
from scipy.linalg import expm

from running import EMPTY_BOX, ProgramTest

SMALL = {"Domain/Size": "1.5, 1, 1", "Spheres/Centers": "0, 0, 0",
         "Spheres/Radii": 0.17}
STILL = SMALL | {"Fluid/Model": "Newtonian", "Flow/Shear rate": 0}
THROWN = STILL | {"Spheres/Densities": 20, "Time/End time": 2,
                  "Spheres/Initial velocities": "0.05, 0, 0"}
TOO_LONG = "Time/Step is too long to follow "


class InertiaTest(ProgramTest):
    volume_times_mobility = None

    def stopping_time(self, density):
        """Mass times mobility. The latter takes one solve, and no step."""
        if self.volume_times_mobility is None:
            InertiaTest.volume_times_mobility = self.simulate(STILL | {
                "Spheres/Densities": 0, "Flow/Gravity": "-1, 0, 0",
                "Time/End time": 0}).spheres["vx"][0, 0]
        return density * self.volume_times_mobility

    def test_thrown_sphere_coasts(self):
        for density, extra in [(20, {}), (1e-4, {}),
                               (20, {"Flow/Shear rate": 0.01})]:
            with self.subTest(density=density, **extra):
                run = self.simulate(
                    THROWN | extra | {"Spheres/Densities": density})
                stop = self.stopping_time(density)
                self.assert_close("x", run.spheres["x"][:, 0],
                                  -0.05 * stop * np.expm1(-run.time / stop),
                                  0.005)
                self.assertLess(run.summary["steps"], 150)

    def test_sphere_coasts_when_the_flow_stops(self):
        # Walls that stop together leave a sphere as if it had been thrown.
        # It is then at the origin, where the grid gives the known mobility.
        case = THROWN | {"Flow/Mean velocity": 0.05, "Time/End time": 3,
                         "Spheres/Centers": "-0.05, 0, 0"}
        runs = {change: self.simulate(case | {"Flow/Mean velocity": change})
                for change in ("if(t < 1, 0.05, 0)",
                               "0.025 * (1 - tanh(1000 * (t - 1)))")}
        self.simulate(case | {"Time/End time": 1}, name="job")
        runs["resumed"] = self.simulate(
            case | {"Flow/Mean velocity": 0}, "--resume", name="job")

        coasting = 0.05 * self.stopping_time(20)
        for name, run in runs.items():
            self.assert_close(name, run.spheres["x"][-1, 0], coasting, 0.01)

    def test_sphere_swings_on_the_polymer(self):
        # In a linear fluid, stop V' = -(V + 7 m) / 8 and m' = V - m.
        run = self.simulate(THROWN | {
            "Fluid/Model": "Oldroyd-B", "Time/End time": 3,
            "Spheres/Initial velocities": "0.001, 0, 0"})
        stop = self.stopping_time(20)
        system = np.array([[0, 1, 0], [0, -1 / 8 / stop, -7 / 8 / stop],
                           [0, 1, -1]])
        self.assert_close("x", run.spheres["x"][:, 0],
                          [0.001 * expm(t * system)[0, 1] for t in run.time],
                          0.02)

    def test_fixed_step(self):
        for changes, count in [
            ({"Time/Step": 0.1}, 1),
            ({"Time/Step": 0.01}, 0),
            ({"Time/Step": 0.1, "Time/End time": 0.6,
              "Flow/Mean velocity": "if(t < 0.5, 0.05, 0)"}, 1),
            ({"Time/Step": 0.05, "Flow/Shear rate": 1, "Spheres/Densities": 1,
              "Spheres/Initial velocities": "0, 0, 0"}, 0),
        ]:
            run = self.simulate(THROWN | {"Time/End time": 0.2} | changes)
            self.assertEqual(run.stderr.count(TOO_LONG + "a sphere's inertia"),
                             count, changes)

    def test_fixed_step_and_fast_settling(self):
        run = self.simulate(STILL | {
            "Spheres/Densities": 0, "Flow/Gravity": "0, 500, 0",
            "Time/Step": 0.1, "Time/End time": 0.2})
        self.assert_said_once(run, TOO_LONG + "a sphere that turns or slips")


class RelaxationTest(ProgramTest):
    def test_n1_of_a_fast_polymer(self):
        for coupling in ("true size", "published"):
            for step, end in [(2e-4, 0.01), (0.1, 20)]:
                run = self.simulate(EMPTY_BOX | {
                    "Fluid/Relaxation time": 1e-4, "Time/Step": step,
                    "Time/End time": end, "Method/Coupling": coupling})
                self.assert_close(f"{coupling} {step}", run.flow["n1"][-1],
                                  2 * 7 / 8 * 1e-4, 1e-6)

    def test_step_beyond_the_relaxation_time(self):
        case = SMALL | {"Fluid/Density": 0, "Fluid/Relaxation time": 0.1,
                        "Spheres/Centers": "0, 0, 0.2"}
        for coupling, step, warns in [("true size", 0.05, True),
                                      ("published", 0.05, True),
                                      ("true size", 0.02, False)]:
            run = self.simulate(case | {
                "Time/Step": step, "Method/Coupling": coupling}, "--check")
            self.assertEqual(
                TOO_LONG + "Fluid/Relaxation time" in run.stderr, warns)

    def test_grid_too_coarse_for_the_stress(self):
        for changes, count in [
            ({"Fluid/Relaxation time": 5}, 1),
            ({"Fluid/Relaxation time": 5, "Method/Stencils": "published"}, 1),
            ({"Fluid/Relaxation time": 1}, 0),
        ]:
            run = self.simulate(SMALL | {"Time/End time": 4} | changes)
            self.assertEqual(run.stderr.count("no longer resolves"), count,
                             changes)


if __name__ == "__main__":
    unittest.main()
