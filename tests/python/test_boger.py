"""Rough crowds in Oldroyd-B fluid keep smooth stresses over long strains."""

import unittest

from hard_cases import HardCaseTest, time_mean


class BogerCrowdTest(HardCaseTest):
    def assert_stress_near(self, name, expected, bound):
        run = self.run_healthy(f"boger-crowd-{name}")
        later = run.flow["shear_stress"][run.time > run.time[-1] / 3]
        self.assert_close("mean", time_mean(run, "shear_stress",
                                            run.time[-1] / 3), expected, 0.1)
        self.assert_close("swings", later, later.mean(), bound)

    def test_dilute(self):
        self.assert_stress_near("dilute", 240, 0.05)

    def test_dense(self):
        self.assert_stress_near("dense", 230, 0.2)

    def test_at_half_the_rate(self):
        # Batchelor and Green's 1 + 2.5 phi + 6.2 phi^2, for a Newtonian fluid.
        self.assert_stress_near("spike", 114, 0.05)

    def test_on_a_finer_grid(self):
        self.assert_stress_near("fine", 300, 0.1)


if __name__ == "__main__":
    unittest.main()
