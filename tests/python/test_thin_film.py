"""The thin-film solver and the gap's law, against theory for small De."""

import unittest
from unittest import mock

import numpy as np
from numpy.testing import assert_allclose

from oldroyd_tools.verification import gap
from oldroyd_tools.verification.thin_film import (
    NotConverged, flow, parting_force, start_up)
from oldroyd_tools.verification.thin_film.mesh import Mesh
from oldroyd_tools.verification.thin_film.polymer import STORED, Polymer

COARSE = 0.8
SMALL_DE = 0.02
TIMES = np.array([0.5, 1, 2, 4])
START_UP = 1 - (1 + TIMES) * np.exp(-TIMES)
# The steady force over De, by the sliding and the mean speed.
LIMITS = {(1, 0): np.pi / 4, (0, 1): 51 * np.pi / 125,
          (-2, 1): np.pi + 51 * np.pi / 125}


class FirstOrder(unittest.TestCase):
    def test_solver(self):
        for speeds, limit in LIMITS.items():
            with self.subTest(speeds=speeds):
                forces = parting_force(TIMES, SMALL_DE, *speeds,
                                       resolution=COARSE)
                assert_allclose(forces.values, limit * SMALL_DE * START_UP,
                                rtol=0.02)

    def test_law(self):
        deborah = 1e-4
        for speeds, limit in LIMITS.items():
            assert_allclose([gap.law(time, deborah, *speeds) for time in TIMES],
                            limit * deborah * START_UP, rtol=1e-5)


class Response(unittest.TestCase):
    """The force at first order does not depend on the flow's response."""

    def test_manufactured_flow(self):
        # A swirl with the stream function Y g, and a part without flux. The
        # pressure takes up the force's gradient part, grad g.
        mesh = Mesh(1.0)
        (x, y), c, h = mesh.position, mesh.c, mesh.thickness
        g, bulge = np.exp(-(x * x + y * y) / 2), 1 / 4 - c * c
        flux = np.array([1 - y * y, x * y]) * g
        odd = np.array([g / h, 0 * g])
        load = 12 * flux / h + 6 * c * odd - h**2 * mesh.position * g
        exact = [*(6 * bulge * flux / h + c * bulge * odd),
                 -x * g / h * bulge**2 / 4]
        velocity = flow.Response(mesh).velocity(load)
        assert_allclose(velocity[:2], exact[:2], atol=2e-3)
        assert_allclose(velocity[2], exact[2], atol=1e-5)

    def test_shear_stress_decays_in_the_retardation_time(self):
        # Between surfaces at rest, a weak stress that drives no flux makes the
        # fluid recoil. It then decays in s lambda, and not in lambda.
        mesh, deborah, share, weak = Mesh(COARSE), 2, 0.75, 1e-7
        polymer = Polymer(mesh, deborah, 0, 0, share)
        stress = (12 * mesh.c**2 - 1) / mesh.thickness
        state = polymer.at_rest.copy()
        state[STORED[0, 2]] = weak * stress
        assert_allclose(polymer.rate(state)[STORED[0, 2]] / weak,
                        -stress / ((1 - share) * deborah), atol=1e-5)


class Refusals(unittest.TestCase):
    def test_meshes_that_disagree(self):
        with self.assertRaisesRegex(NotConverged, "Two meshes"):
            parting_force([3], 4, 1, 0, resolution=0.5)

    def test_steps_that_run_out(self):
        with mock.patch.object(start_up, "MOST_EVALUATIONS", 20):
            with self.assertRaisesRegex(NotConverged, "steps ran out"):
                parting_force([4], 1, 1, 0, resolution=COARSE)

    def test_wrong_arguments(self):
        for arguments in [([], 1, 1, 0), ([2, 1], 1, 1, 0), ([1], 0, 1, 0),
                          ([1], 1, np.nan, 0), ([1], 1, 1, 0, 1),
                          ([1], 1, 1, 0, 0.5, 0.1)]:
            self.assertRaises(ValueError, parting_force, *arguments)


if __name__ == "__main__":
    unittest.main()
