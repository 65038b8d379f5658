"""Small versions of the studies with spheres in doc/verification.md."""

import unittest

import numpy as np

from running import LOADS, PAIR, STRESSES, ProgramTest, columns

RADIUS = 0.16
STOKES = {"Fluid/Model": "Newtonian", "Spheres/Densities": 0}


class SphereTest(ProgramTest):
    def lone_sphere(self, radius):
        """With 4.8 cells to a radius."""
        return self.simulate(STOKES | {
            "Domain/Size": "2, 2, 1", "Time/End time": 0,
            "Domain/Cells across the gap": round(4.8 / radius),
            "Spheres/Centers": "0, 0, 0", "Spheres/Radii": radius})

    def test_rotation_between_walls(self):
        # (1 - 0.42764 K^3) / 2 at K = 0.4, derived to leading order.
        self.assert_close("omega", self.lone_sphere(0.2).vectors("w")[0, 0],
                          [0, 0.4863, 0], 0.003, scale=1)

    def test_einstein_coefficient(self):
        run = self.lone_sphere(0.15)
        fraction = 4 / 3 * np.pi * 0.15**3 / 4
        walls = 1 + 1.78113 * 0.3**3  # Derived, like the above.
        for name in ("shear_stress", "wall_stress"):
            self.assert_close(
                name, (run.flow[name] - 1) / fraction / walls, 2.5, 0.03)
        self.assert_close("stresslet", run.spheres["sxz"] / walls,
                          10 / 3 * np.pi * 0.15**3, 0.03)

    def test_walls_feel_the_mean_stress(self):
        near_wall = {
            "Spheres/Centers": PAIR["Spheres/Centers"] + "; 0.4, 0.4, -0.335"}
        for name, case in {
            "Newtonian": near_wall | STOKES,
            "Oldroyd-B": near_wall,
            "published": PAIR | {"Method/Coupling": "published",
                                 "Time/End time": 0.3},
        }.items():
            with self.subTest(name):
                # The balance holds for spheres without a net force or torque.
                # Those with inertia first have to find their velocities.
                flow = self.simulate(case).flow
                rows = flow["time"] >= (0 if name == "Newtonian" else 0.1)
                mean = flow["shear_stress"][rows]
                self.assert_close(
                    name, flow["wall_stress"][rows], mean, 0.01, scale=mean)

    def test_order_in_time_of_a_pair(self):
        for scheme, order in (("second order", 2), ("Lie", 1)):
            a, b, c = (self.simulate(STOKES | PAIR | {
                "Time/Scheme": scheme, "Time/Step": step, "Time/End time": 0.8,
                "Method/Tolerance": 1e-10}).vectors()[-1]
                for step in (0.04, 0.02, 0.01))
            ratio = np.linalg.norm(a - b) / np.linalg.norm(b - c)
            self.assert_close(scheme, np.log2(ratio), order, 0.2, scale=1)

    def test_automatic_step_against_a_quarter_of_it(self):
        case = PAIR | {"Fluid/Relaxation time": 0.5, "Time/End time": 2}
        auto = self.simulate(case)
        step = np.median(auto.flow["step_size"]) / 4
        fine = self.simulate(case | {"Time/Step": step})
        self.assert_close(
            "paths", auto.vectors()[-1], fine.vectors()[-1], 0.01, RADIUS)
        self.assert_close(
            "omega", auto.vectors("w")[-1], fine.vectors("w")[-1], 0.001, 1)

    def test_reversed_shear_retraces_a_near_pass(self):
        run = self.simulate(STOKES | {
            "Domain/Size": "1.5, 1, 1", "Time/End time": 12,
            "Spheres/Centers": "-0.3, 0, 0.08; 0.3, 0, -0.08",
            "Flow/Shear rate": "if(t < 6, 1, -1)"})
        self.assertLess(run.flow["min_gap"].min(), 0.1 * RADIUS)
        self.assert_close(
            "return", run.vectors()[-1], run.vectors()[0], 0.02, RADIUS)

    def test_only_an_elastic_fluid_moves_a_sphere_to_the_wall(self):
        def drift(model):
            z = self.simulate({
                "Fluid/Model": model, "Spheres/Centers": "0, 0, 0.2",
                "Domain/Cells across the gap": 24,
                "Time/End time": 5}).spheres["z"]
            return (z[-1, 0] - z[0, 0]) / RADIUS

        self.assert_close("Newtonian", drift("Newtonian"), 0, 0.002)
        self.assertGreater(drift("Giesekus"), 0.02)

    def test_drag_carries_the_excess_weight(self):
        run = self.simulate({
            "Fluid/Model": "Newtonian", "Flow/Shear rate": 0,
            "Flow/Gravity": "0, -3, 0", "Spheres/Densities": "3, 0.5, 3",
            "Spheres/Centers": "-0.3, 0, 0; 0.2, 0.5, 0; 0.2, 0, 0",
            "Spheres/Motion": "free, free, fixed", "Time/End time": 0.5})
        weight = 4 / 3 * np.pi * RADIUS**3 * 3 * np.array([2, -0.5])
        self.assert_close("drag", run.spheres["fy"][-1, :2], weight, 0.01)
        heavy, light, fixed = run.spheres["vy"][-1]
        self.assertLess(heavy, min(light, 0))
        self.assertEqual(fixed, 0)

    def test_si_units(self):
        # A radius of 50 micrometers, 20 Pa s and 3 / s.
        length, viscosity, rate = 50e-6 / RADIUS, 20, 3
        stress = viscosity * rate

        def pair(density, length=1, viscosity=1, rate=1):
            x, y, z = np.array([0.155, -0.025, -0.075]) * length
            return self.simulate({
                "Domain/Size": f"{length}, {length}, {length}",
                "Spheres/Centers": f"{-x}, {-y}, {-z}; {x}, {y}, {z}",
                "Spheres/Radii": RADIUS * length, "Fluid/Density": density,
                "Fluid/Viscosity": viscosity, "Flow/Shear rate": rate,
                "Fluid/Relaxation time": 1 / rate, "Time/End time": 1 / rate})

        si = pair(1000, length, viscosity, rate)
        plain = pair(1000 * length**2 * rate / viscosity)
        for prefix, unit in (("", length), ("v", length * rate), ("w", rate)):
            self.assert_close(prefix + "x", si.vectors(prefix) / unit,
                              plain.vectors(prefix), 1e-6)
        self.assert_close("stress", columns(si.flow, STRESSES) / stress,
                          columns(plain.flow, STRESSES), 1e-6)
        self.assert_close(
            "stresslet", columns(si.spheres, LOADS[6:]) / stress / length**3,
            columns(plain.spheres, LOADS[6:]), 1e-6)
        self.assert_close("iterations", si.flow["iterations"].mean(),
                          pair(0, length, viscosity, rate).flow[
                              "iterations"].mean(), 0.2)

    def test_spheres_never_overlap(self):
        dense = {"Spheres/Random volume fraction": 0.3, "Time/End time": 2}
        for seed, case in enumerate((
                STOKES, {"Fluid/Model": "Giesekus"},
                STOKES | {"Method/Coupling": "published", "Time/Step": 0.1,
                          "Spheres/Random volume fraction": 0.1})):
            with self.subTest(case):
                run = self.simulate(
                    dense | case | {"Spheres/Random seed": seed})
                self.assert_apart(run)
                self.assertGreater(run.flow["min_eigenvalue"].min(), 0)


if __name__ == "__main__":
    unittest.main()
