"""Many spheres: as they pass from rank to rank, and the step that they take."""

import unittest

import numpy as np

from running import ProgramTest, listed


class CrowdTest(ProgramTest):
    def test_resumes_to_the_last_bit_while_spheres_change_owners(self):
        # Two ranks cut this box in z, and buoyancy drives the spheres upward.
        case = {"Domain/Size": "2, 1.5, 2", "Domain/Cells across the gap": 32,
                "Spheres/Random volume fraction": 0.3,
                "Spheres/Roughness": 0.004, "Spheres/Densities": "0",
                "Flow/Gravity": "0, 0, -200", "Time/Step": 1 / 64,
                "Time/End time": 8 / 64}
        unbroken = self.simulate(case, ranks=2)
        self.simulate(case | {"Time/End time": 4 / 64}, name="job", ranks=2)
        resumed = self.simulate(case, "--resume", name="job", ranks=2)

        is_above = unbroken.spheres["z"] > 1 / 32
        self.assertTrue((is_above[0] != is_above[4]).any())
        self.assertTrue((is_above[4] != is_above[-1]).any())
        self.assert_same(resumed, unbroken, 0)

    def test_one_peak_of_stress_does_not_slow_a_crowd(self):
        # The first sphere all but touches a wall, and the others float freely.
        centers = [(0, 0, -0.335)] + [
            (x, y, 0.1) for x in np.arange(4) / 2 for y in np.arange(4) / 2]
        case = {"Domain/Size": "2, 2, 1", "Time/End time": 1,
                "Fluid/Relaxation time": 2, "Fluid/Retardation time": 0.1,
                "Spheres/Motion": ", ".join(["fixed"] + 16 * ["free"]),
                "Spheres/Centers": listed(centers)}
        crowd = self.simulate(case)
        alone = self.simulate(case | {"Spheres/Centers": listed(centers[:1]),
                                      "Spheres/Motion": "fixed"})
        short = self.simulate(case | {"Time/Step": 0.004})
        self.assertLess(crowd.summary["steps"], 0.7 * alone.summary["steps"])
        self.assert_close("centers", crowd.vectors()[-1], short.vectors()[-1],
                          0.01, 0.16)


if __name__ == "__main__":
    unittest.main()
