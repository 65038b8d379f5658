"""Close contacts: rough surfaces, the minimal gap, and the polymer in films."""

import unittest

import numpy as np

from oldroyd_tools.verification import gridless
from oldroyd_tools.verification.setups import (NO_INERTIA, STEADY_START, box,
                                               polymer, spheres, until)
from running import STRESSES, TIGHT, ProgramTest, columns

RADIUS = 0.16
ROUGHNESS = 0.01 * RADIUS
ROUGH = {"Spheres/Roughness": ROUGHNESS}
STOKES = {"Fluid/Model": "Newtonian", "Spheres/Densities": 0}
MEETING = {"Domain/Size": "2, 1, 1", "Time/End time": 14,
           "Spheres/Centers": "-0.35, 0, 0.07; 0.35, 0, -0.07"}


def pair(normal, gap):
    half = (RADIUS + gap / 2) * np.divide(normal, np.linalg.norm(normal))
    return spheres(-half, half)


class RoughnessTest(ProgramTest):
    def test_a_rough_pair_touches_and_leaves_higher(self):
        smooth = self.simulate(STOKES | MEETING)
        rough = self.simulate(STOKES | MEETING | ROUGH)
        self.assertLess(smooth.flow["min_gap"].min(), ROUGHNESS / 2)
        self.assert_close("gap", rough.flow["min_gap"].min(), ROUGHNESS, 1e-6)
        self.assertLessEqual(len(rough.time), len(smooth.time))
        self.assertGreater(rough.spheres["z"][-1, 0],
                           smooth.spheres["z"][-1, 0] + 0.01 * RADIUS)

        # The force never pulls: it ends as the pair passes the vertical.
        touching = rough.flow["min_gap"] < 1.001 * ROUGHNESS
        x = rough.spheres["x"][touching, 0]
        self.assertLess(x[0], -0.2 * RADIUS)
        self.assert_close("release", x[-1], 0, 0.05, RADIUS)

    def test_the_force_is_normal_and_counts_in_the_stresses(self):
        normal = np.array([-0.6, 0.48, 0.64])
        run = self.simulate(STOKES | ROUGH | pair(normal, ROUGHNESS) | TIGHT)
        centers, forces = run.vectors()[-1], run.vectors("f")[-1]
        r = centers[1] - centers[0]

        # The fluid's force balances the contact's, and has no torque to meet.
        push = -forces[1]
        self.assertGreater(push @ r, 0)
        self.assert_close("direction", np.cross(push, r), [0, 0, 0], 1e-8,
                          push @ r)
        self.assert_close("torques", run.vectors("t")[-1], 0 * forces, 1e-8,
                          push @ r)

        stress = {name: run.spheres["s" + name][-1].sum()
                  - r["xyz".index(name[0])] * push["xyz".index(name[1])]
                  for name in ("xx", "yy", "zz", "xz")}
        self.assert_close(
            "stresses", columns(run.flow, STRESSES)[-1],
            [1 + stress["xz"], 1 + stress["xz"], stress["xx"] - stress["zz"],
             stress["zz"] - stress["yy"]], 1e-8)

    def test_a_wall_carries_a_heavy_sphere(self):
        weight = 4 / 3 * np.pi * RADIUS**3 * 20
        for method in ({}, {"Method/Coupling": "published"},
                       {"Method/Solver": "Uzawa", "Time/Step": 0.16},
                       {"Time/Scheme": "Lie", "Time/Step": 0.02}):
            with self.subTest(method):
                run = self.simulate(ROUGH | method | {
                    "Fluid/Model": "Newtonian", "Flow/Shear rate": 0,
                    "Flow/Gravity": "0, 0, -20", "Spheres/Densities": 2,
                    "Spheres/Centers": "0, 0, -0.338", "Time/End time": 0.8})
                self.assert_close("gap", run.flow["min_gap"][-1], ROUGHNESS,
                                  1e-6)
                self.assert_close("the fluid's force", run.spheres["fz"][-1, 0],
                                  0, 0.01, weight)

    def test_a_rough_crowd(self):
        crowd = {"Spheres/Random volume fraction": 0.25, "Time/End time": 1.5,
                 "Spheres/Roughness": 0.04 * RADIUS, "Spheres/Densities": 0,
                 "Fluid/Model": "Giesekus"}
        flow = self.simulate(crowd).flow
        self.assert_close("gap", flow["min_gap"].min(), 0.04 * RADIUS, 1e-6)
        self.assert_close("walls", flow["wall_stress"], flow["shear_stress"],
                          1e-4)

    def test_bad_roughness_is_refused(self):
        for case, words in [
                (pair((1, 0, 0), ROUGHNESS / 2) | ROUGH, "from sphere 0"),
                ({"Spheres/Centers": "0, 0, 0.339"} | ROUGH, "from a wall"),
                ({"Spheres/Centers": "0, 0, 0", "Spheres/Roughness": 0.2},
                 "below the radius")]:
            run = self.simulate(case, status=2)
            self.assert_said_once(run, "Spheres/Roughness")
            self.assertIn(words, run.stderr)

    def test_a_minimal_gap_above_it_gets_a_warning(self):
        run = self.simulate(STOKES | ROUGH | MEETING | until(0)
                            | {"Method/Minimal gap": 0.1})
        self.assert_said_once(run, "never touch")


class MinimalGapTest(ProgramTest):
    def test_a_very_close_pass_is_symmetric(self):
        start = pair((-0.92, 0, 0.39), 0.006 * RADIUS)
        run = self.simulate(STOKES | start | {
            "Domain/Size": "1.5, 1, 1.5", "Domain/Cells across the gap": 30,
            "Time/End time": 5})
        gap, x = run.flow["min_gap"] / RADIUS, run.spheres["x"][:, 1]
        self.assertLess(gap.min(), 0.8e-4)
        self.assertGreater(x[-1], 0.9 * RADIUS)
        mirrored = np.interp(0.9 * RADIUS, x[x > 0], gap[x > 0])
        self.assert_close("gap", mirrored,
                          np.interp(-0.9 * RADIUS, x[x < 0], gap[x < 0]), 0.1)


class FilmTest(ProgramTest):
    def test_sliding_spheres_are_pushed_apart(self):
        """The grid's share depends on the place in a cell, so take a mean."""
        wi, m = 0.01, 0.5
        case = (box((7.5, 5.83, 5.83), 4.8) | polymer(wi, 1 - m) | STEADY_START
                | until(8 * wi) | {"Spheres/Motion": "fixed center"}
                | NO_INERTIA)
        runs = (self.simulate(case | spheres((x - 1.01, 0, 0),
                                             (x + 1.01, 0, 0)))
                for x in (0, 0.1, 0.2))
        forces = [np.diff(run.spheres["fx"][-1]) for run in runs]
        self.assert_close("force", np.mean(forces) / (2 * m * wi),
                          gridless.pair_force(2.02, "x", resolution=0.75), 0.25)

    def test_a_film_survives_a_checkpoint_on_other_ranks(self):
        case = TIGHT | ROUGH | {"Fluid/Model": "Giesekus"} | spheres(
            (0.1, 0.05, -0.33), (-0.092, 0.05, -0.071))
        whole = self.simulate(case)
        self.simulate(case | until(0.1), name="parts")
        parts = self.simulate(case, "--resume", name="parts", ranks=2)
        self.assert_same(parts, whole, 1e-8)

    def test_a_pair_takes_under_a_kilobyte_in_a_checkpoint(self):
        near, far = (
            (self.simulate(until(0.1) | spheres((0, 0, 0), (0.2, y, 0.03))
                           | {"Domain/Size": "1, 1.5, 1.5",
                              "Domain/Cells across the gap": 24})
             .directory / "checkpoint.bin").stat().st_size for y in (0.27, 0.7))
        self.assertIn(near - far, range(500, 1000))

    def test_no_film_depends_on_the_frame_or_the_spheres_order(self):
        a, b = (0.1, 0.05, -0.335), (-0.1, 0, -0.136)
        case = TIGHT | NO_INERTIA | {"Fluid/Relaxation time": 0.2}
        one = self.simulate(case | spheres(a, b)
                            | {"Spheres/Radii": "0.16, 0.12"})
        other = self.simulate(case | spheres(b, a) | {
            "Spheres/Radii": "0.12, 0.16", "Flow/Mean velocity": 6.25})
        self.assert_close("velocities", other.vectors("v")[:, ::-1],
                          one.vectors("v") + [6.25, 0, 0], 1e-6, 1)

    def test_a_film_that_is_torn_open_needs_no_shorter_step(self):
        for solvent in 0.125, 0.01:
            case = NO_INERTIA | until(2.4) | pair((-1, 0, 0.6), 0.003 * RADIUS)
            case |= {"Fluid/Retardation time": solvent}
            auto, fine = (
                self.simulate(case | {"Time/Step": step}).flow["min_gap"]
                for step in ("auto", 0.006))
            self.assertGreater(auto[-1], 50 * auto.min())
            self.assert_close("gap", np.log(auto[-1] / fine[-1]), 0, np.log(2))


if __name__ == "__main__":
    unittest.main()
