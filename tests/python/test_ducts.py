"""Ducts, cylinders and a set flow rate, against exact flows and each other."""

import numpy as np
from scipy.special import jv

from oldroyd_tools.fields import list_fields, read_pieces
from oldroyd_tools.verification import benchmarks, ducts
from running import ProgramTest

NEWTONIAN = {"Fluid/Model": "Newtonian", "Fluid/Density": 0}
ONE_SOLVE = NEWTONIAN | {"Time/End time": 0}
POLYMER = {"Fluid/Relaxation time": 0.2, "Fluid/Retardation time": 0.1,
           "Fluid/Density": 0}
SQUARE = {"Domain/Cross-section": "rectangle"}
PIPE = {"Domain/Cross-section": "ellipse"}
SLIT = {"Domain/Size": "0.125, 0.125, 1", "Domain/Cells across the gap": 32}

# Everything at once, near the walls and off every plane of symmetry.
BUSY = {
    "Fluid/Model": "Giesekus", "Fluid/Relaxation time": 0.2,
    "Fluid/Inertia": "true", "Flow/Flow rate": "0.2 + 0.1 * sin(9 * t)",
    "Flow/Mean velocity": "0.1 * t", "Spheres/Roughness": 0.004,
    "Spheres/Radii": "",
    "Spheres/Semi-axes": "0.16, 0.16, 0.16; 0.2, 0.13, 0.13",
    "Spheres/Motion": "free, fixed across", "Time/Step": 1 / 128,
    "Time/End time": 6 / 128, "Method/Tolerance": 1e-11}
BUSY_CHANNELS = {
    "triangle": BUSY | {
        "Domain/Cross-section": "-0.6, -0.5; 0.6, -0.5; 0.1, 0.5",
        "Domain/Size": "1, 1.2, 1",
        "Spheres/Centers": "0, -0.2, -0.32; 0.3, 0.1, -0.05"},
    "cylinders": BUSY | {
        "Domain/Size": "1.5, 0.75, 1", "Flow/Shear rate": 0.3,
        "Domain/Cylinders": "0.7, 0.1, 0.2; -0.2, -0.2, 0.15",
        "Spheres/Centers": "0.33, 0.1, 0.15; -0.2, 0.3, 0.2"}}


class FlowTest(ProgramTest):
    def test_flow_rates_are_exact(self):
        for name, (section, width, exact) in ducts.SECTIONS.items():
            run = self.simulate(ducts.empty_duct(section, 32, width) | ONE_SOLVE
                                | {"Flow/Pressure gradient": -1})
            self.assert_close(name, run.flow["flow_rate"], exact, 0.005)
            self.assertEqual(run.flow["shear_rate"], 0)
            self.assertNotIn("pressure_gradient", run.flow)

    def test_a_polymer_in_a_pipe(self):
        """At U = 1, the wall's shear rate is 8 and the mean square 32."""
        run = self.simulate(
            ducts.empty_duct("ellipse", 32) | POLYMER
            | {"Flow/Flow rate": np.pi / 4 + np.pi, "Flow/Mean velocity": 4,
               "Fluid/Initial conformation": "steady", "Time/End time": 0.05})
        self.assert_close("flow rate", run.flow["flow_rate"], 1.25 * np.pi,
                          1e-12)
        self.assert_close("gradient", run.flow["pressure_gradient"], -32, 0.006)
        self.assert_close("wall stress", run.flow["wall_stress"], 8, 0.006)
        # N1 is 2 eta_p lambda rate^2, less what the blurred wall takes.
        self.assert_close("N1", run.flow["n1"], 0.2 * 32, 0.12)
        self.assert_close("steady", run.flow["n1"], run.flow["n1"][0], 1e-3)

    def test_a_pump_starts_a_polymer(self):
        """The flow is steady at once, and the stress follows as exp(-t/λ)."""
        run = self.simulate(SLIT | POLYMER | {"Flow/Flow rate": 0.125,
                                              "Time/End time": 0.6})
        exact = -12 * (1 - 0.5 * np.exp(-run.flow["time"] / 0.2))
        self.assert_close("gradient", run.flow["pressure_gradient"], exact,
                          0.003)

    def test_an_oscillating_pump_in_a_pipe(self):
        """Womersley's solution, at a frequency times R^2 / nu of 10."""
        run = self.simulate(
            ducts.empty_duct("ellipse", 32) | NEWTONIAN
            | {"Fluid/Density": 40, "Fluid/Inertia": "true",
               "Flow/Flow rate": "0.1 * sin(t)", "Time/End time": 10})
        k = np.sqrt(-10j)
        amplitude = -40j * 0.4 / np.pi / (1 - 2 * jv(1, k) / (k * jv(0, k)))
        late = run.flow["time"] > 4
        exact = (amplitude * np.exp(1j * run.flow["time"][late])).imag
        self.assert_close("gradient", run.flow["pressure_gradient"][late],
                          exact,
                          0.01)

    def test_a_steady_start_at_a_set_flow_rate(self):
        """The pressure gradient that it finds must give that flow rate back."""
        fluid = SLIT | POLYMER | {
            "Fluid/Model": "Giesekus", "Fluid/Initial conformation": "steady",
            "Flow/Shear rate": 0, "Time/End time": 0}
        gradient, = self.simulate(
            fluid | {"Flow/Flow rate": 0.25}).flow["pressure_gradient"]
        self.assertGreater(gradient, -20)  # Without thinning it is -24.
        run = self.simulate(fluid | {"Flow/Pressure gradient": gradient})
        self.assert_close("flow rate", run.flow["flow_rate"], 0.25, 0.003)

    def test_secondary_flow(self):
        common = ducts.empty_duct("rectangle", 24) | POLYMER | {
            "Flow/Flow rate": 1, "Time/End time": 1, "Output/Field interval": 0}
        plain = ducts.section_velocity(self.simulate(common))
        self.assert_close("none", plain[..., 1:], 0, 1e-7, 1)
        psi = ducts.stream_function(
            self.simulate(common | {"Fluid/Model": "Giesekus"}))
        self.assertEqual(ducts.count_vortices(psi), 8)

    def test_the_confined_cylinder(self):
        for wi, cells, bound in (0, 20, 0.01), (0.5, 10, 0.025):
            run = self.simulate(benchmarks.cylinder_case(cells, wi)
                                | {"Time/Step": 0.015})
            self.assert_close(f"drag at Wi = {wi}",
                              benchmarks.cylinder_drag(run),
                              benchmarks.CYLINDER_DRAG[wi], bound)

    def test_the_torque_on_a_cylinder_in_shear(self):
        """In unbounded shear it is 2 pi eta R^2 for each unit of length."""
        run = self.simulate(ONE_SOLVE | {
            "Domain/Size": "32, 0.5, 32", "Domain/Cells across the gap": 256,
            "Domain/Cylinders": "3, 0, 1", "Flow/Shear rate": 1})
        self.assert_close("torque", run.obstacles["ty"], np.pi, 0.02)
        self.assert_close("force", run.obstacles["fx"], 0, 1e-4, 1)


class BodiesTest(ProgramTest):
    def test_a_sphere_in_a_tube(self):
        run = self.simulate(benchmarks.tube_case(0.5, 5))
        self.assert_close("drag", 1 / run.spheres["vx"],
                          benchmarks.TUBE_FACTORS[0.5], 0.04)
        # The pressure and the wall bear the sphere's weight between them.
        force = (run.flow["pressure_gradient"] * run.channel.volume
                 + run.flow["wall_stress"] * 4 * np.pi * 8)
        self.assert_close("balance", force, 6 * np.pi, 1e-4)

    def test_a_duct_is_like_a_slit_at_its_floor(self):
        """A sphere under a slanted force, in a gap of a hundredth of a cell."""
        slit = ONE_SOLVE | {
            "Domain/Size": "1.5, 2, 1", "Domain/Cells across the gap": 24,
            "Spheres/Radii": 0.2, "Spheres/Densities": 0, "Fluid/Density": 1,
            "Spheres/Centers": "0, 0, -0.2996", "Flow/Shear rate": 0,
            "Flow/Gravity": "1, 0, 100"}
        turned = slit | SQUARE | {
            "Domain/Size": "1.5, 1, 2", "Domain/Cells across the gap": 48,
            "Spheres/Centers": "0, -0.2996, 0", "Flow/Gravity": "1, 100, 0"}
        expected = self.simulate(slit).vectors("v")[0, 0, ::2]
        for name, settings, axes in (("floor", slit | SQUARE, [0, 2]),
                                     ("side", turned, [0, 1])):
            velocity = self.simulate(settings).vectors("v")[0, 0, axes]
            self.assert_close(name, velocity / expected, 1, 0.04)

    def test_a_rough_sphere_rests_in_a_corner(self):
        run = self.simulate(SQUARE | NEWTONIAN | {
            "Spheres/Centers": "0, -0.3, -0.32", "Spheres/Roughness": 0.005,
            "Spheres/Densities": 1e-3, "Flow/Gravity": "0, -1e5, -2e5",
            "Flow/Flow rate": 0.1, "Time/End time": 1.2})
        self.assert_close("place", run.vectors()[-1, 0, 1:], -0.335, 1e-6)
        weight = 4 / 3 * np.pi * 0.16**3 * 100
        self.assert_close("at rest", run.vectors("v")[-1, 0, 1:], 0, 1e-4,
                          weight)
        self.assertGreater(run.spheres["vx"][-1, 0], 0)

    def test_a_cylinder_stops_a_rough_sphere(self):
        """It bears the sphere by contact, so the fluid's load on it fades."""
        run = self.simulate(NEWTONIAN | {
            "Domain/Cylinders": "0.25, 0, 0.2; -0.25, 0, 0.15",
            "Domain/Size": "1.25, 0.75, 1.25",
            "Domain/Cells across the gap": 20,
            "Spheres/Centers": "0, 0, 0.3", "Spheres/Roughness": 0.005,
            "Spheres/Densities": 1e-3, "Flow/Gravity": "0, 0, -2e5",
            "Time/End time": 2})
        x, _, z = run.vectors()[-1, 0]
        self.assert_close("gaps",
                          [np.hypot(x - 0.25, z), np.hypot(x + 0.25, z)],
                          [0.365, 0.315], 1e-5)
        loads = run.obstacles["fz"].sum(1)
        weight = 4 / 3 * np.pi * 0.16**3 * 200
        self.assertGreater(-loads.min(), weight / 2)
        self.assert_close("at rest", loads[-1], 0, 1e-3, weight)

    def test_random_bodies_fill_their_share_of_a_pipe(self):
        run = self.simulate(PIPE | ONE_SOLVE | {
            "Domain/Size": "3, 1, 1", "Spheres/Radii": 0.12,
            "Spheres/Random volume fraction": 0.35, "Flow/Flow rate": 1})
        self.assertEqual(run.sphere_count,
                         round(0.35 * 0.75 / (4 / 3 * 0.12**3)))
        gaps = 0.38 - np.linalg.norm(run.vectors()[0, :, 1:], axis=1)
        self.assertGreater(gaps.min(), 0.0023)
        self.assertGreater(run.flow["min_gap"], 0.0023)

    def test_a_held_body_feels_what_would_move_it(self):
        """And it starts with the undisturbed flow, here 2U (1 - r^2 / R^2)."""
        common = PIPE | POLYMER | {
            "Spheres/Centers": "0, 0, 0.2", "Spheres/Densities": 1e-3,
            "Flow/Flow rate": np.pi / 16, "Time/End time": 1.2}
        held = self.simulate(common | {"Spheres/Motion": "fixed across"})
        self.assert_close("start", held.spheres["vx"][0], 0.42, 0.01)
        np.testing.assert_array_equal(held.spheres["z"], 0.2)

        mobility = self.simulate(common | ONE_SOLVE | {
            "Fluid/Density": 3 / (4 * np.pi * 0.16**3), "Spheres/Densities": 0,
            "Flow/Gravity": "0, 0, -1", "Flow/Flow rate": 0}).spheres["vz"][0,
                                                                            0]
        free = self.simulate(common)
        self.assert_close("drift", free.spheres["vz"][free.time > 1].mean(),
                          mobility * held.spheres["fz"][held.time > 1].mean(),
                          0.1)


class TogetherTest(ProgramTest):
    def assert_all_same(self, run, reference, bound):
        self.assert_same(run, reference, bound)
        self.assert_close("gradient", run.flow["pressure_gradient"],
                          reference.flow["pressure_gradient"], bound)
        if reference.channel.cylinders.size:
            self.assert_close("loads", *(list(each.obstacles.values())
                                         for each in (run, reference)), bound)

    def test_any_number_of_ranks_and_a_checkpoint(self):
        for name, settings in BUSY_CHANNELS.items():
            whole = self.simulate(settings)
            # The short channel then has more ranks than columns.
            self.simulate(settings | {"Time/End time": 3 / 128}, name=name,
                          ranks=6 if name == "triangle" else 3)
            resumed = self.simulate(settings, "--resume", name=name, ranks=2)
            self.assert_all_same(resumed, whole, 1e-7)

    def test_a_resumed_run_repeats_an_unbroken_one(self):
        settings = BUSY_CHANNELS["triangle"] | {"Method/Tolerance": "auto"}
        self.simulate(settings | {"Time/End time": 3 / 128}, name="run")
        self.assert_all_same(self.simulate(settings, "--resume", name="run"),
                             self.simulate(settings), 0)

    def test_both_solvers(self):
        small = {"Spheres/Semi-axes": "0.2, 0.2, 0.2", "Spheres/Motion": "free",
                 "Domain/Cells across the gap": 12, "Time/End time": 1 / 128,
                 "Spheres/Roughness": 0, "Method/Tolerance": 1e-8,
                 "Method/Grad-div": 0}
        for walls in (
                PIPE | {"Spheres/Centers": "0, 0.1, 0.05"},
                {"Domain/Cylinders": "0.3, 0.1, 0.2",
                 "Spheres/Centers": "-0.2, 0, 0", "Flow/Shear rate": 0.3}):
            settings = BUSY | small | walls
            self.assert_all_same(
                self.simulate(settings | {"Method/Solver": "Uzawa"}),
                self.simulate(settings), 1e-5)

    def test_the_files_show_the_walls(self):
        run = self.simulate(PIPE | ONE_SOLVE | {
            "Flow/Flow rate": 1, "Output/Field interval": 0}, name="run")
        (_, file), = list_fields(run)
        (points, shares), = read_pieces(file, "fluid_fraction")
        (_, velocity), = read_pieces(file, "velocity")
        distance = np.hypot(*points[:, 1:].T)
        np.testing.assert_array_equal(shares[distance < 0.45], 1)
        np.testing.assert_array_equal(velocity[distance > 0.55], 0)
        self.assertIn(b"<VTKFile", (run.directory / "walls.vtu").read_bytes())

        self.simulate(ONE_SOLVE, name="run")
        self.assertTrue((run.directory / "previous-1/walls.vtu").is_file())
        self.assertFalse((run.directory / "walls.vtu").exists())

    def test_a_fin_that_the_grid_blurs(self):
        for half, is_thin in (0.01, True), (0.07, False):
            run = self.simulate({"Domain/Cross-section": (
                f"0.5, 0.5; {half}, 0.5; {half}, 0; -{half}, 0; -{half}, 0.5; "
                "-0.5, 0.5; -0.5, -0.5; 0.5, -0.5")}, "--check")
            self.assertEqual("so thin a fin" in run.stderr, is_thin)

    def test_refusals(self):
        polygon, cylinders = "Domain/Cross-section", "Domain/Cylinders"
        for settings, words in [
            (SQUARE | {"Flow/Shear rate": 1}, "cannot shear"),
            (SQUARE | {cylinders: "0, 0, 0.2"}, "cylinders need a slit"),
            ({"Flow/Flow rate": 1, "Flow/Pressure gradient": -1}, "Remove one"),
            ({"Flow/Flow rate": "1 / t"}, "not finite at t = 0"),
            ({polygon: "rectangel"}, 'Did you mean "rectangle"'),
            ({polygon: "0, 0; 0.5, 0.5"}, "from 3 to"),
            ({polygon: "0, 0; 1, 0; 0, 1"}, "outside Domain/Size"),
            ({polygon: "-0.5, -0.5; 0.5, 0.5; 0.5, -0.5; -0.5, 0.5"}, "cross"),
            ({polygon: "-0.5, 0; 0.5, 0; 0, 0.05"}, "cells wide"),
            ({cylinders: "0, 0.4, 0.2"}, "crosses a wall"),
            ({cylinders: "0.4, 0, 0.2; -0.4, 0, 0.2"}, "crosses cylinder 0"),
            ({cylinders: "0, 0, 0.05"}, "to at least 40"),
            (PIPE | {"Spheres/Centers": "0, 0.3, 0.3"}, "into the duct's wall"),
            ({cylinders: "0.4, 0, 0.2", "Spheres/Centers": "-0.4, 0, 0"},
             "into cylinder 0"),
        ]:
            with self.subTest(words):
                run = self.simulate(settings, "--check", status=2)
                self.assertRegex(run.stderr, rf"^\S+\.prm:\d+: .*{words}.*\n$")
