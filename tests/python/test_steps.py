"""The automatic step on flows that are slow, stiff, brief or crowded."""

import unittest

import numpy as np

from running import ProgramTest

SPHERE = {"Spheres/Centers": "0, 0, 0.1", "Spheres/Radii": 0.16}


class StepTest(ProgramTest):
    def assert_newtonian_stress(self, settings):
        """A polymer that is hardly stretched is a mere viscosity."""
        polymer = self.simulate(SPHERE | settings)
        plain = self.simulate(SPHERE | settings | {"Fluid/Model": "Newtonian"})
        self.assertLess(polymer.flow["max_trace"].max(), 3.01)
        self.assert_close("stress", polymer.flow["shear_stress"][-1],
                          plain.flow["shear_stress"][-1], 0.01)

    def test_slow_shear(self):
        self.assert_newtonian_stress(
            {"Flow/Shear rate": 1e-4, "Time/End time": 15})

    def test_relaxation_far_shorter_than_the_step(self):
        self.assert_newtonian_stress(
            {"Fluid/Relaxation time": 1e-7, "Time/End time": 1e-3,
             "Flow/Shear rate": 1, "Spheres/Densities": 0,
             "Time/Step": 1e-5})

    def test_steps_do_not_depend_on_the_end_time(self):
        # Only the last dozen are evened out, so as to meet the end.
        for settings in [
            {}, {"Fluid/Model": "Newtonian"},
            {"Fluid/Relaxation time": 5e-4},
            {"Flow/Shear rate": "cos(3*t)"},
            {"Flow/Shear rate": 0, "Flow/Gravity": "0, 0, -1",
             "Fluid/Inertia": "true", "Fluid/Density": 50,
             "Spheres/Densities": 100},
        ]:
            with self.subTest(**settings):
                short, long = (self.simulate(
                    SPHERE | settings | {"Time/End time": end}).time
                    for end in (1.2, 1.7))
                n = np.sum(short < 1.2 - 12 * np.diff(long).max())
                self.assertGreater(n, 12)
                self.assert_close("times", short[:n], long[:n], 1e-12)

    def test_pulses_give_their_strain(self):
        for rate, strain in [("exp(-(t-5)^2)", np.sqrt(np.pi)),
                             ("if(t>2, if(t<2.01, 100, 0), 0)", 1)]:
            run = self.simulate({"Fluid/Model": "Newtonian",
                                 "Flow/Shear rate": rate, "Time/End time": 10})
            self.assert_close(rate, run.flow["strain"][-1], strain, 0.005)

    def test_wall_under_a_sphere_is_only_sheared(self):
        # Shear at a rate r gives tr C = 3 + 2 (r lambda)^2 at most. The sphere
        # slips by less than the wall's speed, over at least a cell.
        run = self.simulate({
            "Spheres/Centers": "0, 0, -0.335", "Spheres/Radii": 0.16,
            "Time/End time": 4})
        self.assertLess(run.flow["max_trace"].max(), 3 + 2 * (0.5 * 16) ** 2)


if __name__ == "__main__":
    unittest.main()
