"""The reference without a grid, against theory that it does not use."""

import unittest

import numpy as np
from numpy.testing import assert_allclose

from oldroyd_tools.verification import exact, gridless, theory
from oldroyd_tools.verification.gridless import geometry, quadrature, stress
from oldroyd_tools.verification.gridless.flows import (
    SHEAR, LoneSphere, PointForces, SimpleShear)
from oldroyd_tools.verification.gridless.stokes import Stokes

COARSE = 0.75
POINTS = np.array([[1.1, 0.3, 0.4], [-0.5, 1.2, 2.0], [3.0, -2.0, 0.1]])
OBLIQUE = np.array([2.0, -1.0, 2.0]) / 3


class NewtonianFlow(unittest.TestCase):
    def test_drag_and_torque_of_stokes(self):
        loads = [6 * np.pi, 0, 0, 0, 0, 8 * np.pi]
        solution = Stokes([geometry.lone()]).solve(False, loads=loads)
        assert_allclose(solution.motions, [[1, 0, 0, 0, 0, 1]], atol=1e-7)

    def test_stresslet_of_einstein(self):
        flow = Stokes([geometry.lone()]).solve(True).flow
        moment = -flow.positions.T @ flow.forces
        self.assertAlmostEqual(moment[0, 2], theory.LONE_STRESSLET, 5)
        closed = LoneSphere(SHEAR)
        assert_allclose(flow.velocity(POINTS), closed.velocity(POINTS),
                        atol=1e-6)
        assert_allclose(flow.gradient(POINTS), closed.gradient(POINTS),
                        atol=1e-5)

    def test_images_stop_the_flow_on_the_wall(self):
        flow = PointForces(SHEAR, POINTS[:2] + 1, POINTS[1:] * 10, wall=True)
        assert_allclose(flow.velocity(POINTS * [1, 1, 0]), 0, atol=1e-14)
        differences = [flow.velocity(POINTS + h) - flow.velocity(POINTS - h)
                       for h in 1e-5 * np.eye(3)]
        assert_allclose(flow.gradient(POINTS), np.stack(differences, 2) / 2e-5,
                        atol=1e-8)

    def test_wall_of_goldman_cox_and_brenner(self):
        for z, expected in theory.NEAR_WALL.items():
            assert_allclose(gridless.free_near_wall(z, COARSE), expected,
                            atol=1e-4)

    def test_pair_of_batchelor_and_green(self):
        for r in 2.025, 3.0:
            assert_allclose(gridless.pair_mobility(r, COARSE), theory.PAIR[r],
                            atol=1e-5)

    def test_no_slip_holds_between_the_fitted_points(self):
        spheres = geometry.pair(1.52 * OBLIQUE, (1.0, 0.5))
        solution = Stokes(spheres, COARSE).solve(True)
        normals = np.random.default_rng(1).normal(size=(300, 3))
        normals /= np.linalg.norm(normals, axis=1)[:, None]
        for sphere, motion in zip(spheres, solution.motions):
            arms = sphere.radius * normals
            assert_allclose(solution.flow.velocity(sphere.center + arms),
                            motion[:3] + np.cross(motion[3:], arms), atol=2e-4)


class Ingredients(unittest.TestCase):
    def test_quadrature_fills_the_fluid_around_an_unequal_pair(self):
        spheres = geometry.pair(1.52 * OBLIQUE, (1.0, 0.5))
        fluid = quadrature.up_to_planes(spheres, 30, 30, 6)
        r = np.linalg.norm(fluid.points - spheres[0].center, axis=1)
        # 1/r^4 gives 4 pi outside the first sphere. The second takes its share.
        d, b = 1.52, 0.5
        share = 2 * np.pi * (b / (d**2 - b**2) - np.arctanh(b / d) / d)
        self.assertAlmostEqual(fluid.integrate(r**-4), 4 * np.pi - share, 6)

    def test_stress_in_simple_shear(self):
        tau = stress.along_paths(SimpleShear(), POINTS[:1], 2.0, 1.0)[0]
        assert_allclose(tau, np.diag([4.0, 0, 0]), atol=1e-4)

    def test_overlaps_and_wrong_arguments_are_refused(self):
        for function, *arguments in [
                (gridless.wall_drift, 1.0), (gridless.pair_force, 2.0, "x"),
                (gridless.pair_force, 3.0, "z"), (gridless.spin_change, 0.0)]:
            self.assertRaises(ValueError, function, *arguments)


class Elasticity(unittest.TestCase):
    def test_spin_at_small_wi(self):
        wi = 0.05
        self.assertAlmostEqual(gridless.spin_change(wi) / wi**2,
                               -1 / 4 + 0.088031 * wi**2, delta=1e-4)

    def test_wall_drift_and_its_error(self):
        drift, error = gridless.with_error(gridless.wall_drift, 2.0)
        self.assertAlmostEqual(drift, exact.WALL_DRIFT[2.0], delta=5e-5)
        self.assertTrue(0 < error < 1e-6)

    def test_paths_near_a_wall_agree_with_first_order(self):
        self.assertAlmostEqual(gridless.wall_drift_at(2.0, 0.01, 0.6) / 0.01,
                               exact.WALL_DRIFT[2.0], delta=2e-4)

    def test_pair_force(self):
        self.assertAlmostEqual(gridless.pair_force(3.0, "x", COARSE),
                               exact.PAIR_FORCE["x"][3.0], delta=5e-4)

    def test_unequal_pair_scales_and_swaps(self):
        # Force goes as length squared, and the order of the spheres is moot.
        small = gridless.pair_forces(2 * OBLIQUE, (1.0, 0.5), COARSE)
        large = gridless.pair_forces(-4 * OBLIQUE, (1.0, 2.0), COARSE)
        self.assertGreater(np.abs(small).min(), 0.01)
        assert_allclose(large[::-1], 4 * small, atol=2e-3)

    def test_dilute_suspension(self):
        expected = gridless.Dilute(**exact.DILUTE)
        assert_allclose(gridless.dilute_coefficients(), expected, atol=1e-5)
        wi = 0.01
        assert_allclose(gridless.dilute_stresses(wi, COARSE),
                        expected * wi**np.array([2, 1, 1, 2, 1, 1]), rtol=3e-3)


if __name__ == "__main__":
    unittest.main()
