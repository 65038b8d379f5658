"""Symmetries of the equations, and spheres in awkward places."""

import unittest

import numpy as np

from running import PAIR, TIGHT, ProgramTest, columns, listed

PRESSURE_CELL = 2 / 16
STRESSLET = "sxx sxy sxz sxy syy syz sxz syz szz".split()


class SymmetryTest(ProgramTest):
    def assert_image(self, image, run, shift=0, signs=(1, 1, 1), order=...):
        """`image` is `run` mirrored by `signs`, shifted and renumbered."""
        signs = np.array(signs)

        def compare(what, value, original):
            self.assert_close(what, value, original[:, order], 1e-8, scale=1)

        compare("centers", image.vectors() - shift, run.vectors() * signs)
        for prefix in "vfwt":
            handedness = signs.prod() if prefix in "wt" else 1
            compare(prefix, image.vectors(prefix),
                    run.vectors(prefix) * signs * handedness)
        compare("stresslet", columns(image.spheres, STRESSLET),
                columns(run.spheres, STRESSLET) * np.kron(signs, signs))
        for name in ("n1", "n2", "max_trace", "min_gap"):
            self.assert_close(name, image.flow[name], run.flow[name], 1e-8, 1)
        self.assert_close("wall_stress", image.flow["wall_stress"],
                          run.flow["wall_stress"] * signs[0] * signs[2], 1e-8)

    def test_seeded_symmetries(self):
        # Unequal spheres: a close pair, and one close to a wall.
        random = np.random.default_rng(7)
        centers = random.uniform(-0.005, 0.005, (3, 3)) + [
            [0.3, 0.45, 0.1], [0.62, 0.5, -0.02], [0.05, 0, -0.32]]
        radii = np.array([0.16, 0.17, 0.16])

        def simulate(shift=0, signs=(1, 1, 1), order=...):
            return self.simulate(TIGHT | {
                "Spheres/Centers": listed(centers[order] * signs + shift),
                "Spheres/Radii": listed([radii[order]]),
                "Flow/Shear rate": signs[0] * signs[2]})

        run = simulate()
        cells = random.integers(1, 8, 2)
        for name, change in {
            "pressure cells": {"shift": PRESSURE_CELL * np.append(cells, 0)},
            "periods": {"shift": np.array([-1000, 3, 0])},
            "mirror in y": {"signs": (1, -1, 1)},
            "mirror in x, reversed shear": {"signs": (-1, 1, 1)},
            "mirror in z, reversed shear": {"signs": (1, 1, -1)},
            "renumbered": {"order": [2, 1, 0]},
        }.items():
            with self.subTest(name):
                self.assert_image(simulate(**change), run, **change)

    def test_periodic_faces_edges_and_corners(self):
        # The center is a node, and the sphere is close to the upper wall.
        for coupling, shifts in (
                ("true size", ([0.5, 0, 0], [0, -0.5, 0], [-0.5, 0.5, 0])),
                ("published", ([0.5, 0.5, 0], [-7.5, 2.5, 0]))):
            case = TIGHT | {"Method/Coupling": coupling, "Time/End time": 0.06}
            center = np.array([[0, 0, 0.3125]])
            run = self.simulate(case | {"Spheres/Centers": listed(center)})
            for shift in shifts:
                with self.subTest(coupling=coupling, shift=shift):
                    image = self.simulate(
                        case | {"Spheres/Centers": listed(center + shift)})
                    self.assert_image(image, run, np.array(shift))

    def test_a_node_is_like_its_surroundings(self):
        on, beside = (
            self.simulate(TIGHT | {"Spheres/Centers": listed([[d, d, d]])})
            for d in (0, -1e-13))
        self.assert_image(beside, on)

    def test_a_sphere_wraps_many_times(self):
        run = self.simulate({
            "Fluid/Model": "Newtonian", "Spheres/Centers": "0, 0, 0.25",
            "Time/End time": 20, "Time/Step": 0.1})
        x, speed = run.spheres["x"][:, 0], run.spheres["vx"][:, 0]
        self.assertGreater(x[-1], 4)
        self.assert_close("steps", np.diff(x), 0.1 * speed[-1], 0.1)
        self.assert_close("height", run.spheres["z"], 0.25, 0.01, scale=0.16)

    def test_spheres_that_start_touching(self):
        # A pair that the shear presses together, and a sphere on each wall.
        case = {"Time/End time": 0.3, "Spheres/Centers":
                "-0.128, 0, 0.096; 0.128, 0, -0.096; "
                "0.5, 0.5, 0.34; 0.4, 0.5, -0.34"}
        for coupling in ("true size", "published"):
            with self.subTest(coupling):
                run = self.simulate(case | {"Method/Coupling": coupling})
                self.assert_apart(run)
                self.assertLess(np.abs(run.vectors("v")).max(), 0.51)
                self.assertLess(np.abs(run.vectors("w")).max(), 1)

    def test_held_spheres_stay(self):
        run = self.simulate(PAIR | {"Spheres/Motion": "fixed center, fixed"})
        self.assertTrue((run.vectors() == run.vectors()[0]).all())
        self.assertFalse(run.vectors("w")[:, 1].any())
        self.assertGreater(run.spheres["wy"][-1, 0], 0.1)


if __name__ == "__main__":
    unittest.main()
