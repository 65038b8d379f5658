"""Ellipsoids, against Jeffery, Oberbeck, Euler and plain geometry."""

import subprocess
import sys
import unittest

import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from oldroyd_tools import rheology, shapes
from oldroyd_tools.verification import spheroids
from paraview_files import read_snapshot
from running import (LOADS, PAIR, ROOT, TIGHT, VECTORS, ProgramTest, columns,
                     listed)

NEWTONIAN = {"Fluid/Model": "Newtonian", "Spheres/Densities": 0}
TRIAXIAL = np.array([0.25, 0.18, 0.125])
TURNED = {"Spheres/Orientations": "0.8, 0.3, -0.4, 0.33"}


def bodies(*semi_axes):
    return {"Spheres/Radii": "", "Spheres/Semi-axes": listed(semi_axes)}


# An ellipsoid and a sphere, close enough for lubrication and a film.
MIXED = bodies(TRIAXIAL, [0.14] * 3) | TURNED | {
    "Spheres/Centers": "-0.17, 0.03, 0.1; 0.15, -0.02, -0.1"}


def surfaces(run, step, n=3000):
    """Points all over each body, from SciPy's rotations."""
    z = np.linspace(-1, 1, n)
    angle, radius = np.arange(n) * 2.399963, np.sqrt(1 - z * z)
    unit = np.stack([radius * np.cos(angle), radius * np.sin(angle), z], -1)
    turns = Rotation.from_quat(columns(run.spheres,
                                       ["qx", "qy", "qz", "qw"])[step])
    return turns, [center + turn.apply(unit * axes) for center, turn, axes
                   in zip(run.vectors()[step], turns, run.semi_axes)]


class LoneBodyTest(ProgramTest):
    def alone(self, settings, edge=1):
        return self.simulate(NEWTONIAN | TURNED | bodies(TRIAXIAL) | {
            "Domain/Size": listed([[edge] * 3]), "Spheres/Centers": "0, 0, 0",
            "Domain/Cells across the gap": round(32 * edge),
            "Time/End time": 0} | settings)

    def test_it_turns_as_jeffery_says(self):
        run = self.alone({"Time/End time": 4}, 1.5)
        first = Rotation.from_quat([0.3, -0.4, 0.33, 0.8]).as_matrix()

        def change(_, values):
            axes = values.reshape(3, 3)
            return np.cross(spheroids.jeffery_spin(TRIAXIAL, axes), axes,
                            axisb=0, axisc=0).ravel()

        last = solve_ivp(change, (0, 4), first.ravel(), rtol=1e-9).y[:, -1]
        self.assert_close("axes", shapes.body_axes(run, -1)[0].ravel(), last,
                          0.05)

    def test_its_mobility_differs_from_axis_to_axis_as_oberbeck_says(self):
        # The box slows all directions of the body alike.
        force = 4 / 3 * np.pi * TRIAXIAL.prod()
        speeds = np.array([self.alone({
            "Flow/Shear rate": 0, "Flow/Gravity": "-1, 0, 0",
            "Spheres/Orientations": turn}, 2).spheres["vx"][0, 0] / force
            for turn in ("1, 0, 0, 0", "1, 0, 1, 0")])
        exact = 1 / spheroids.drags(TRIAXIAL)[::2]
        self.assert_close("difference", np.diff(speeds), np.diff(exact), 0.1)

    def test_a_heavy_body_follows_euler(self):
        spin = np.array([1, 2, -1.5])
        run = self.alone({
            "Domain/Cells across the gap": 16, "Flow/Shear rate": 0,
            "Spheres/Densities": 1e8, "Time/End time": 2, "Time/Step": 0.01,
            "Spheres/Initial angular velocities": listed([spin])})
        axes = shapes.body_axes(run)[:, 0]
        own_spins = np.einsum("tij,ti->tj", axes, run.vectors("w")[:, 0])
        moments = (TRIAXIAL**2).sum() - TRIAXIAL**2
        momenta = np.einsum("tij,tj->ti", axes, moments * own_spins)
        self.assertGreater(np.ptp(run.vectors("w")[:, 0], 0).max(), 0.1)
        self.assert_close("momentum", momenta - momenta[0], 0, 1e-3,
                          np.linalg.norm(momenta[0]))

    def test_nearly_round_is_nearly_a_sphere(self):
        # Under a cell, the two shells differ by up to 8% in squeezing.
        near_wall = {"Spheres/Centers": "0, 0, -0.31",
                     "Flow/Gravity": "0, 0, 100"}
        round_, nearly = (self.alone(near_wall | bodies([0.15, 0.15, c]))
                          for c in (0.15, 0.15001))
        for name in "vx", "vz", "wy":
            self.assert_close(name, nearly.spheres[name], round_.spheres[name],
                              0.03)

    def test_a_narrow_gap_resists_as_cox_says(self):
        gap, (a, b, c) = 1e-5, TRIAXIAL
        run = self.alone({"Spheres/Orientations": "1, 0, 0, 0",
                          "Spheres/Centers": listed([[0, 0, gap + c - 0.5]]),
                          "Flow/Shear rate": 0, "Flow/Gravity": "0, 0, -1"})
        k = c / np.array([a, b])**2
        resistance = 12 * np.pi / (gap * k.sum() * np.sqrt(k.prod()))
        self.assert_close("speed", run.spheres["vz"][0, 0],
                          4 / 3 * np.pi * a * b * c / resistance, 0.005)


class FeaturesTest(ProgramTest):
    def test_equal_semi_axes_make_a_sphere(self):
        self.assert_same(self.simulate(PAIR | TIGHT | bodies([0.16] * 3)),
                         self.simulate(PAIR | TIGHT), 0)

    def test_a_weak_polymer_gives_the_newtonian_stresslet(self):
        settings = TURNED | bodies(TRIAXIAL) | {
            "Spheres/Centers": "0, 0, 0", "Spheres/Densities": 0,
            "Domain/Cells across the gap": 32, "Time/End time": 0.04}
        newtonian, weak = (
            self.simulate(settings | fluid).spheres["sxz"][-1]
            for fluid in (NEWTONIAN, {"Fluid/Relaxation time": 0.004,
                                      "Fluid/Polymer viscosities": 0.5}))
        self.assert_close("stresslet", weak, newtonian, 0.02)

    def test_ranks_and_resuming(self):
        for name, method in [
                ("a", {"Fluid/Inertia": "true", "Fluid/Density": 20}),
                ("b", {"Method/Coupling": "published"})]:
            settings = MIXED | TIGHT | method
            self.simulate(settings | {"Time/End time": 0.1}, name=name, ranks=3)
            self.assert_same(self.simulate(settings, "--resume", name=name),
                             self.simulate(settings), 1e-6)

    def test_both_solvers(self):
        # Closer to a wall, the first instant would take three slow solves.
        settings = MIXED | NEWTONIAN | TIGHT | {
            "Time/End time": 0,
            "Spheres/Centers": "-0.21, 0.03, 0.02; 0.19, -0.02, -0.04"}
        uzawa = self.simulate(settings | {"Method/Solver": "Uzawa"})
        fourier = self.simulate(settings)
        for names in *VECTORS, LOADS:
            self.assert_close(names[0], columns(uzawa.spheres, names),
                              columns(fourier.spheres, names), 1e-6)

    def test_a_rough_rod_vaults_over_its_tip(self):
        run = self.simulate(NEWTONIAN | bodies([0.3, 0.12, 0.12]) | {
            "Spheres/Centers": "0, 0, -0.25", "Spheres/Roughness": 0.01,
            "Spheres/Orientations": listed([spheroids.pointing([-1, 0, 0.8])]),
            "Flow/Gravity": "0, 0, 10", "Time/End time": 3})
        lowest = [surfaces(run, step)[1][0][:, 2].min() + 0.5
                  for step in range(len(run.time))]
        self.assert_close("gap", run.flow["min_gap"], lowest, 1e-3, 1)
        self.assert_close("least gap", run.flow["min_gap"].min(), 0.01, 0.01)
        self.assertGreater(run.spheres["z"].max(), -0.191)
        self.assert_close("stress", run.flow["wall_stress"] - 1,
                          run.flow["shear_stress"] - 1, 0.01)

    def test_a_body_without_room_to_turn_ends_the_run(self):
        common = NEWTONIAN | {"Time/End time": 20, "Spheres/Orientations":
                              listed([spheroids.pointing([-1, 0, 0.8])])}
        wedged = self.simulate(common | bodies([0.55, 0.2, 0.2]) | {
            "Domain/Size": "1.5, 1.5, 1", "Spheres/Centers": "0, 0, 0"},
            status=1)
        self.assert_said_once(wedged, "may get wedged")
        self.assert_said_once(wedged, "needs room to turn")
        held = self.simulate(common | bodies([0.35, 0.16, 0.16]) | {
            "Spheres/Centers": "0, 0, 0.2", "Spheres/Motion": "fixed center"},
            status=1)
        self.assert_said_once(held, "has turned into a wall")

    def test_a_random_crowd_never_overlaps(self):
        run = self.simulate(
            NEWTONIAN | bodies([0.24, 0.08, 0.08], [0.16, 0.16, 0.08]) | {
                "Domain/Cells across the gap": 24, "Time/End time": 0.5,
                "Spheres/Random volume fraction": 0.2,
                "Spheres/Orientations": "random", "Output/Field interval": 0},
            ranks=2)
        self.assert_close("fraction", rheology.volume_fraction(run), 0.2, 0.03)
        self.assert_close("in layers", rheology.concentration(
            run, np.linspace(-0.5, 0.5, 9)).mean(1),
            rheology.volume_fraction(run), 1e-12)
        self.assert_close("isotropy", (shapes.directors(run)[0]**2).mean(0),
                          1 / 3, 0.2, 1)

        def levels(points, step, j):
            d = points - run.vectors()[step, j]
            d[:, :2] -= np.rint(d[:, :2])
            return ((turns[j].inv().apply(d) / run.semi_axes[j])**2).sum(1)

        for step in 0, -1:
            turns, points = surfaces(run, step, 500)
            self.assertLess(abs(np.array(points)[..., 2]).max(), 0.5)
            self.assertGreater(min(
                levels(np.vstack(points[:j] + points[j + 1:]), step, j).min()
                for j in range(run.sphere_count)), 1)

        shown = read_snapshot(run, "spheres")
        self.assert_close("ParaView's surface", levels(
            shown["points"][shown["id"] == 1], -1, 1), 1, 1e-5)

        subprocess.run([sys.executable, ROOT / "contrib/plot", run.directory],
                       check=True, capture_output=True)
        self.assertTrue((run.directory / "orbits.png").is_file())


class InputTest(ProgramTest):
    def test_a_table_and_the_saved_input_give_the_same_run(self):
        listed_run = self.simulate(MIXED | TIGHT)
        (self.scratch / "bodies.csv").write_text(
            "x,y,z,a,b,c,qw,qx,qy,qz\n"
            "-0.17,0.03,0.1,0.25,0.18,0.125,0.8,0.3,-0.4,0.33\n"
            "0.15,-0.02,-0.1,0.14,0.14,0.14,0.8,0.3,-0.4,0.33\n")
        self.assert_same(self.simulate(TIGHT | {"Spheres/File": "bodies.csv"}),
                         listed_run, 0)
        self.assert_same(self.launch(
            listed_run.directory / "parameters.prm",
            directory=self.scratch / "output/parameters").wait(), listed_run, 0)

    def test_refusals_and_warnings(self):
        rod = bodies([0.3, 0.1, 0.1]) | {"Spheres/Centers": "0, 0, 0.3"}
        crossed = {"Spheres/Centers": "0, 0, 0; 0.2, 0, 0.15"}
        for settings, status, message in [
                ({}, 0, "the smallest sphere"),
                ({"Domain/Cells across the gap": 26}, 0, "tips or rim"),
                ({"Spheres/Radii": 0.1}, 2, "Semi-axes sets the sizes too"),
                (bodies([0.3, 0.1, 0.03]), 2, "aspect ratio of 10"),
                (bodies([0.3, 0.1, 0.08]), 2, "semi-axis 0.08 of sphere 0"),
                ({"Spheres/Orientations": "0, 0, 0, 0"}, 2, "is zero"),
                ({"Spheres/Orientations": "1, 0, 1, 0"}, 2, "reaches z = 0.6"),
                ({"Method/Point spacing": 3}, 2, "at most 2 cells"),
                (crossed, 2, "sphere 1 overlaps sphere 0"),
                ({"Spheres/Centers": "0, 0, 0; 0.2, 0, 0.2"}, 0, "resolve")]:
            with self.subTest(message):
                self.assert_said_once(
                    self.simulate(rod | settings, "--check", status=status),
                    message)


if __name__ == "__main__":
    unittest.main()
