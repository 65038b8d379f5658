"""Coulomb's law, from the balance of the fluid's loads and the weights."""

import unittest

import numpy as np

from running import VECTORS, ProgramTest, columns

RADIUS, GAP = 0.16, 0.002
ROUGH = {"Fluid/Model": "Newtonian", "Spheres/Densities": 0,
         "Spheres/Roughness": GAP, "Method/Tolerance": 1e-6}
FORCE, TORQUE = ["fx", "fy", "fz"], ["tx", "ty", "tz"]


class SlopeTest(ProgramTest):
    """A sphere lies on a floor, and gravity has a part along it."""

    def on_slope(self, friction, walls):
        run = self.simulate(ROUGH | walls | {
            "Spheres/Friction": friction, "Flow/Shear rate": 0,
            "Spheres/Centers": f"0, 0, {RADIUS + GAP - 0.5}",
            "Flow/Gravity": "-0.6, 0, 1", "Time/End time": 1})
        weight = 4 / 3 * np.pi * RADIUS**3
        last = {name: values[-1, 0] for name, values in run.spheres.items()}
        return run, last, (0.6 * weight + last["fx"]) / weight, weight

    def test_it_slips_at_the_bound(self):
        _, last, friction, weight = self.on_slope(0.05, {})
        self.assert_close("force", friction, 0.05, 1e-4, 1)
        self.assert_close("torque", -last["ty"],
                          0.05 * (RADIUS + GAP) * weight, 2e-3)
        self.assertGreater(last["vx"], 1.5 * RADIUS * last["wy"])

    def test_it_rolls_below_the_bound(self):
        _, last, friction, _ = self.on_slope(0.5, {})
        self.assert_close("speed", last["vx"], (RADIUS + GAP) * last["wy"],
                          1e-3)
        self.assertTrue(0.05 < friction < 0.5)

    def test_a_ducts_wall_bears_the_whole_weight(self):
        run, _, friction, weight = self.on_slope(
            0.05, {"Domain/Cross-section": "rectangle"})
        self.assert_close("force", friction, 0.05, 1e-4, 1)
        self.assert_close("drag", 4 * run.flow["wall_stress"][-1], 0.6 * weight,
                          1e-3)


class ShearTest(ProgramTest):
    def test_a_pair_keeps_its_angular_momentum(self):
        """So the fluid's loads have no net torque, though it presses both."""
        run = self.simulate(ROUGH | {
            "Spheres/Friction": 0.3, "Spheres/Radii": "0.14, 0.18",
            "Spheres/Centers": "-0.13, 0.04, 0.09; 0.125, -0.03, -0.095",
            "Time/End time": 0.3})
        centers, forces, torques = (columns(run.spheres, names)[-1]
                                    for names in (VECTORS[0], FORCE, TORQUE))
        self.assertGreater(abs(torques).max(), 1e-3)
        self.assert_close("torque",
                          (np.cross(centers, forces) + torques).sum(0),
                          0, 1e-4, abs(torques).max())

    def test_it_counts_in_the_stresses_of_a_crowd(self):
        crowd = ROUGH | {"Spheres/Random volume fraction": 0.38,
                         "Method/Tolerance": 1e-5, "Time/End time": 1.2}
        smooth, rough = (self.simulate(crowd | {"Spheres/Friction": mu}).flow
                         for mu in (0, 1))
        gain = rough["shear_stress"][-1] - smooth["shear_stress"][-1]
        self.assertGreater(gain, 0.05 * smooth["shear_stress"][-1])
        self.assert_close("walls", rough["wall_stress"], rough["shear_stress"],
                          0.01, gain)

    def test_smooth_bodies_are_refused(self):
        run = self.simulate({"Spheres/Friction": 0.3}, status=2)
        self.assert_said_once(run, "Set Spheres/Roughness")


if __name__ == "__main__":
    unittest.main()
