"""The result depends neither on the solver nor on the number of ranks."""

import unittest

import numpy as np

from paraview_files import read_fields
from running import PAIR, TIGHT, ProgramTest

WITH_FIELDS = {"Output/Field interval": 0}


class AgreementTest(ProgramTest):
    def compare_solvers(self, coupling):
        # One sphere has inertia and the other none.
        case = PAIR | WITH_FIELDS | {
            "Method/Coupling": coupling, "Method/Tolerance": 1e-10,
            "Domain/Cells across the gap": 12, "Spheres/Densities": "1, 0",
            "Fluid/Initial conformation": "steady", "Time/Scheme": "Lie",
            "Time/Step": 0.01, "Time/End time": 0.01}
        fourier = self.simulate(case)
        uzawa = self.simulate(case | {"Method/Solver": "Uzawa"})
        for prefix in "vw":
            self.assert_close(
                prefix, fourier.vectors(prefix), uzawa.vectors(prefix), 1e-6)

        a, b = read_fields(fourier), read_fields(uzawa)
        self.assert_close("velocity", a["velocity"], b["velocity"], 1e-6)

        # In a sphere, pressure and multipliers can stand in for each other.
        d = a["points"][:, None] - fourier.vectors()[-1]
        d[..., :2] -= np.rint(d[..., :2])
        outside = np.linalg.norm(d, axis=-1).min(1) > 0.16 + 2 / 12
        p, q = a["pressure"][outside], b["pressure"][outside]
        self.assert_close("pressure", p - p.mean(), q - q.mean(), 1e-6)

    def test_solvers_with_the_true_size_coupling(self):
        self.compare_solvers("true size")

    def test_solvers_with_the_published_coupling(self):
        self.compare_solvers("published")

    def test_a_large_published_sphere_at_a_loose_tolerance(self):
        # In single precision, this solve would never converge.
        case = {"Method/Coupling": "published", "Fluid/Model": "Newtonian",
                "Fluid/Density": 0.01, "Domain/Size": "10, 10, 10",
                "Domain/Cells across the gap": 60, "Spheres/Radii": 1,
                "Spheres/Centers": "0.91, 0, 2", "Time/End time": 0}
        loose, tight = (
            self.simulate(case | {"Method/Tolerance": tolerance})
            .flow["shear_stress"] - 1 for tolerance in (1e-5, 1e-8))
        self.assert_close("the sphere's stress", loose, tight, 1e-5)

    def compare_ranks(self, case, *counts):
        case = TIGHT | WITH_FIELDS | case
        serial = self.simulate(case)
        fields = read_fields(serial)
        for ranks in counts:
            with self.subTest(ranks=ranks):
                run = self.simulate(case, ranks=ranks)
                self.assertEqual(run.summary["ranks"], ranks)
                self.assert_same(run, serial, 1e-8)

                # The files have single precision.
                parallel = read_fields(run)
                for name in ("velocity", "conformation"):
                    self.assert_close(name, parallel[name], fields[name], 2e-7)

    def test_ranks_with_the_defaults(self):
        # These lie on the boundaries between ranks, and on periodic faces.
        self.compare_ranks(
            {"Spheres/Centers": "0, 0, 0; 0.3, 0.1, -0.12; 0.5, 0.5, 0.33"},
            2, 3)

    def test_ranks_with_the_published_method(self):
        self.compare_ranks(PAIR | {
            "Method/Coupling": "published", "Time/Scheme": "Lie",
            "Method/Tolerance": 1e-11, "Time/End time": 0.06}, 2, 3)

    def test_ranks_with_a_rough_crowd(self):
        # Gravity drives spheres, with their films, from rank to rank.
        self.compare_ranks({
            "Spheres/Centers": "", "Spheres/Random volume fraction": 0.3,
            "Spheres/Roughness": 0.004, "Spheres/Densities": 0,
            "Flow/Gravity": "0, 60, 40", "Time/End time": 0.12}, 3, 4)

    def test_more_ranks_than_planes(self):
        # There are more than columns of the Fourier solver, too.
        self.compare_ranks({
            "Domain/Size": "2, 2, 1", "Domain/Cells across the gap": 6,
            "Spheres/Centers": "0.9, 0.1, 0.07", "Spheres/Radii": 0.3,
            "Time/End time": 0.06}, 8)


if __name__ == "__main__":
    unittest.main()
