"""A fluid with inertia, against exact flows and the laws of mechanics."""

import unittest

import numpy as np

from oldroyd_tools.verification import inertia, unsteady
from oldroyd_tools.verification.inertia import FROM_REST, INERTIA, NO_SHEAR
from paraview_files import read_fields
from running import LOADS, PAIR, TIGHT, VECTORS, ProgramTest, columns

NEWTONIAN = {"Fluid/Model": "Newtonian"}
RADIUS = 0.16

# The spheres' Reynolds number is 1.3.
DENSE_PAIR = PAIR | TIGHT | INERTIA | {"Fluid/Density": 50}


class EmptyBoxTest(ProgramTest):
    def test_transients(self):
        for name, fluid in inertia.TRANSIENT_FLUIDS.items():
            for flow, (settings, exact, since) in inertia.transient_cases(
                    fluid).items():
                error = inertia.profile_error(self.simulate(settings), exact,
                                              since)
                self.assert_close(f"{name}, {flow}", error, 0, 0.005)

    def test_stress_on_an_oscillating_wall(self):
        w, density = 20, 4
        flow = self.simulate(NEWTONIAN | INERTIA | {
            "Domain/Size": "0.125, 0.125, 1", "Domain/Cells across the gap": 32,
            "Fluid/Density": density, "Flow/Shear rate": f"sin({w} * t)"}).flow
        k = np.sqrt(1j * w * density) / 2
        late = flow["time"] > 0.7
        exact = (k / np.tanh(k) * np.exp(1j * w * flow["time"][late])).imag
        self.assert_close("wall stress", flow["wall_stress"][late], exact, 0.01)


class LoneSphereTest(ProgramTest):
    def in_still_fluid(self, ratio, settings):
        """The unit of time is a^2 / nu."""
        density = 1 / RADIUS**2
        return self.simulate(NEWTONIAN | FROM_REST | NO_SHEAR | {
            "Domain/Size": "1.5, 1.5, 1.5", "Domain/Cells across the gap": 36,
            "Spheres/Centers": "0.01, 0.02, 0", "Fluid/Density": density,
            "Spheres/Densities": ratio * density, "Time/End time": 0.6}
            | settings)

    def test_light_and_heavy_spheres_fall_as_basset_says(self):
        for ratio in 0.1, 100:
            gravity = 4.5e-3 / (ratio - 1)
            run = self.in_still_fluid(ratio,
                                      {"Flow/Gravity": f"0, 0, {gravity}"})
            time, speed = run.time, run.spheres["vz"][:, 0]
            late = time > 0.3
            self.assert_close("speed", speed[late],
                              1e-3 * unsteady.falling_speed(time[late], ratio),
                              0.05)

            # The force in the table is what accelerates the sphere.
            volume = 4 / 3 * np.pi * RADIUS
            inertial = ratio * volume * np.gradient(speed, time, edge_order=2)
            weight = (ratio - 1) * volume * gravity
            self.assert_close("force", run.spheres["fz"][late, 0],
                              inertial[late] - weight, 0.005)

    def test_a_spin_fades_as_it_should(self):
        # The grid's torque errs as h^2, so extrapolate from two grids.
        times = np.array([0.1, 0.2, 0.4])
        coarse, fine = (
            np.interp(times, run.time, run.spheres["wy"][:, 0])
            for run in (self.in_still_fluid(5, {
                "Domain/Size": "1, 1, 1", "Domain/Cells across the gap": cells,
                "Spheres/Initial angular velocities": "0, 0.01, 0"})
                for cells in (24, 48)))
        self.assert_close("spin", (4 * fine - coarse) / 3,
                          0.01 * unsteady.fading_spin(times, 5), 0.02)

    def test_a_neutral_sphere_goes_with_an_accelerating_fluid(self):
        # Walls and pressure accelerate all of the fluid alike, at 2.
        run = self.simulate(NEWTONIAN | FROM_REST | NO_SHEAR | TIGHT | {
            "Fluid/Density": 30, "Flow/Mean velocity": "2 * t",
            "Flow/Pressure gradient": -60, "Spheres/Centers": "0, 0, 0.1"})
        self.assert_close("speed", run.spheres["vx"][:, 0], 2 * run.time, 1e-8)
        self.assert_close("force", run.spheres["fx"][1:],
                          60 * 4 / 3 * np.pi * RADIUS**3, 1e-8)

    def test_a_thrown_sphere_shares_its_momentum(self):
        # The walls are too far to take any in this time.
        run = self.in_still_fluid(3, {
            "Spheres/Initial velocities": "0.1, 0, 0", "Time/End time": 0.1})
        mass = 4 / 3 * np.pi * RADIUS**3
        self.assert_close(
            "momentum", 1.5 * run.flow["flow_rate"][-1]
            + 2 * mass * run.spheres["vx"][-1, 0], 3 * mass * 0.1, 0.02)

    def test_a_light_sphere_rises_steadily_at_a_reynolds_number_of_50(self):
        run = self.simulate(NEWTONIAN | FROM_REST | NO_SHEAR | {
            "Domain/Size": "1.25, 1.25, 1.25", "Spheres/Radii": 0.225,
            "Domain/Cells across the gap": 24, "Spheres/Centers": "0, 0, 0",
            "Fluid/Density": 222, "Spheres/Densities": 22.2,
            "Flow/Gravity": "0, -2, 0", "Time/End time": 3})

        # It has no more energy than buoyancy has given.
        speed, rise = run.spheres["vy"][1:, 0], run.spheres["y"][1:, 0]
        self.assertLess(np.max(0.1 * speed**2 / 2 / (0.9 * 2 * rise)), 1)
        self.assertGreater(np.diff(speed[run.time[1:] > 0.5]).min(), -0.01)
        self.assertGreater(run.flow["step_size"][-5], 0.003)

    def test_the_walls_feel_the_mean_stress(self):
        flow = self.simulate(NEWTONIAN | INERTIA | {
            "Spheres/Centers": "0, 0, 0", "Spheres/Radii": 0.2,
            "Domain/Cells across the gap": 20, "Fluid/Density": 100,
            "Time/End time": 25}).flow
        self.assert_close("the sphere's share", flow["wall_stress"][-1] - 1,
                          flow["shear_stress"][-1] - 1, 0.003)


class PairTest(ProgramTest):
    def test_vanishing_density(self):
        for method in {}, {"Method/Stencils": "published"}:
            settings = PAIR | TIGHT | method | {
                "Fluid/Density": 1e-8, "Spheres/Densities": 0}
            self.assert_same(self.simulate(settings | INERTIA),
                             self.simulate(settings), 1e-6)

    def test_second_order_in_time(self):
        settings = DENSE_PAIR | NEWTONIAN | {
            "Spheres/Centers": "-0.25, 0, 0.15; 0.25, 0.05, -0.1",
            "Spheres/Densities": "5, 200", "Flow/Shear rate": "1 - cos(4 * t)",
            "Time/End time": 0.8, "Method/Tolerance": 1e-8}
        coarse, medium, fine = (
            self.simulate(settings | {"Time/Step": step}).vectors("v")[-1]
            for step in (0.02, 0.01, 0.005))
        self.assert_close("order", np.log2(
            np.linalg.norm(coarse - medium) / np.linalg.norm(medium - fine)),
            2, 0.1)

    def test_both_solvers(self):
        for method in {}, {"Method/Coupling": "published"}:
            settings = DENSE_PAIR | method | {
                "Domain/Cells across the gap": 12, "Time/End time": 0.04,
                "Method/Tolerance": 1e-8}
            uzawa = self.simulate(settings | {"Method/Solver": "Uzawa"})
            fourier = self.simulate(settings)
            for names in *VECTORS, LOADS:
                self.assert_close(names[0], columns(uzawa.spheres, names),
                                  columns(fourier.spheres, names), 1e-4)

    def test_stencils_agree_where_they_add_viscosity(self):
        settings = DENSE_PAIR | {
            "Spheres/Centers": "", "Fluid/Relaxation time": 0.1,
            "Flow/Pressure gradient": "-10 * t", "Output/Field interval": 0,
            "Fluid/Density": 1, "Time/End time": 0.6}
        published, high_order = (
            read_fields(self.simulate(settings | {"Method/Stencils": kind}))
            for kind in ("published", "high order"))
        self.assert_close("velocity", published["velocity"],
                          high_order["velocity"], 0.005)

    def test_resuming_on_other_ranks(self):
        for name, fluid in ("a", NEWTONIAN), ("b", {}):
            settings = DENSE_PAIR | fluid | {
                "Spheres/Densities": "5, 200", "Flow/Shear rate": "1 + t"}
            self.simulate(settings | {"Time/End time": 0.1}, name=name, ranks=3)
            self.assert_same(self.simulate(settings, "--resume", name=name),
                             self.simulate(settings), 1e-8)

        refused = self.simulate(settings | {"Fluid/Inertia": "false"},
                                "--resume", name=name, status=2)
        self.assert_said_once(refused, "to or from one with inertia")
        refused = self.simulate(settings | {"Fluid/Density": 40},
                                "--resume", name=name, status=2)
        self.assert_said_once(refused, "cannot change its density")


class WarningsTest(ProgramTest):
    def test_warnings(self):
        lone = NEWTONIAN | INERTIA | {"Spheres/Centers": "0, 0, 0",
                                      "Time/End time": 0.01}
        self.assertEqual(self.simulate(lone | {"Fluid/Density": 100}).stderr,
                         "")
        for settings, message in [
                ({"Fluid/Density": 1000}, "a sphere's boundary layer"),
                ({"Fluid/Density": 3000}, "tested only up to 50"),
                ({"Flow/Shear rate": "cos(1e4 * t)"}, "layer at the walls"),
                ({"Spheres/Initial velocities": "0, 100, 0",
                  "Time/End time": 0}, "sphere 0 is too fast"),
                ({"Fluid/Inertia": "false", "Fluid/Initial velocity": "rest"},
                 "has no effect")]:
            with self.subTest(message):
                self.assert_said_once(self.simulate(lone | settings), message)


if __name__ == "__main__":
    unittest.main()
